"""Telling numbers that label rows or columns from numbers that are utilities."""

import re
from collections.abc import Iterable, Sequence

from checker.tables.reading.cells import Cell


def counts(cells: Sequence[Cell], starts: Iterable[int] = (0, 1)) -> bool:
    texts = [cell.text for cell in cells]
    return any(texts == [str(start + k) for k in range(len(texts))] for start in starts)


def whole_numbers(cells: Sequence[Cell]) -> list[int]:
    """Empty, unless every cell is plain digits."""
    plain = all(re.fullmatch("[0-9]{1,30}", cell.text) for cell in cells)
    return [int(cell.text) for cell in cells] if plain else []


def could_be_labels(cells: Sequence[Cell]) -> bool:
    return len({cell.text for cell in cells if cell.text.isdigit()}) == len(cells)


def is_run(cells: Sequence[Cell]) -> bool:
    """Whether they count up from any number."""
    return len(cells) > 1 and counts(cells, whole_numbers(cells)[:1])


def largest(cells: Iterable[Cell]) -> int:
    """The greatest whole part, roughly: enough to compare scales."""
    return max((int(found[0]) for cell in cells if (found := re.search("[0-9]{1,30}", cell.text))), default=0)


def look_like_codes(cells: Sequence[Cell], others: Iterable[Cell], factor: int) -> bool:
    """Whether they are like 101, 205: distinct, of one length, not round, and padded or far above the others."""
    numbers = whole_numbers(cells)
    if len(numbers) < 2 or not could_be_labels(cells) or len({len(cell.text) for cell in cells}) > 1:
        return False
    if any(re.match("0[0-9]", cell.text) for cell in cells):
        return True
    return any(number % 5 for number in numbers) and min(numbers) > max(100, factor * largest(others))
