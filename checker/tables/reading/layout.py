"""Finding the title, the names and the utilities in a grid of cells."""

import re
from dataclasses import replace

from checker.language.errors import ClaimError
from checker.tables.reading.cells import Cell, Grid, check_count, table_of
from checker.tables.reading.hints import Hints
from checker.tables.table import NamedTable

_CORNER = re.compile(
    r"((agent|name|player|person|people|student|bidder|participant|respondent|heir|item|good|object|id|index)s?[\W_]*"
    r"((no|nr|number)\W*)?)+|#|unnamed: 0",
    re.IGNORECASE,
)


def arrange(grid: Grid, hints: Hints, doubt_points: bool = False) -> NamedTable:
    rows, notices = _without_margins(grid)
    header = rows.pop(0) if (_is_header(rows) if hints.header is None else hints.header) else []
    if not rows:
        raise header[-1].refusal("this is the only row, and it is not all numbers; give a row for each agent")
    named = _has_names(header, rows) if hints.names is None else hints.names
    if header and named and len(header) == len(rows[0]) - 1 and not is_corner(header[0].text):
        header = [Cell("", ""), *header]  # as R writes it
    width = len(header or rows[0])
    for row in rows:
        if len(row) != width:
            other = "the header" if header else "the first row"
            raise row[min(width, len(row) - 1)].refusal(
                f"this row has {len(row)} cells, but {other} has {width}; give each row one cell for each column"
            )
    agents = [row[0] for row in rows] if named else []
    table = table_of([row[named:] for row in rows], agents, header[named:], hints.decimal, doubt_points)
    if not header and hints.header is None and rows[1:] and width > 2 and _counts(rows[0][named:], anywhere=True):
        notices.append("The first row counts up, and is read as utilities. If it numbers the items, give --header.")
    if header and not named and hints.names is None and rows[1:] and width > 1 and _counts([row[0] for row in rows]):
        notices.append("The first column counts up, and is read as utilities. If it numbers the agents, give --names.")
    return replace(table, notices=(*notices, *table.notices))


def _filled(row: list[Cell]) -> int:
    return sum(bool(cell.text or cell.fault) for cell in row)


def _is_words(row: list[Cell]) -> bool:
    return not any(cell.is_numeric for cell in row)


def is_corner(text: str) -> bool:
    return not text or bool(_CORNER.fullmatch(text))


def _without_margins(grid: Grid) -> tuple[Grid, list[str]]:
    """Without blank rows and columns, the lines above the table, and a note set off below it."""
    numbered = [(number, row) for number, row in enumerate(grid) if _filled(row)]
    if not numbered:
        raise ClaimError("the table is empty; give a row of numbers for each agent")
    rows, notices = [row for _, row in numbered], []
    check_count(sum(map(_filled, rows)) // 2)
    end = len(rows)
    while end > 1 and _filled(rows[end - 1]) == 1 and _is_words(rows[end - 1]):
        end -= 1
    if end < len(rows) and numbered[end][0] > numbered[end - 1][0] + 1 and not _is_words(rows[end - 1]):
        notices.append(f"The text from {rows[end][0].place} on is taken as a note.")
        rows = rows[:end]
    if start := _title_rows(rows):
        notices.append(f"The text above {rows[start][0].place} is taken as a title.")
        rows = rows[start:]
    used = {k for row in rows for k, cell in enumerate(row) if cell.text or cell.fault}
    # A row may end in spare separators, but an empty column inside the table may be an item that nobody values.
    return [row[min(used) : max(used) + 1] or row[-1:] for row in rows], notices


def _title_rows(rows: Grid) -> int:
    """Lines above the header that are narrower than it, or single cells of text above the table."""
    widest = max(map(_filled, rows))
    for k, row in enumerate(rows[:-1]):
        if _is_words(row) and _filled(row) > 1 and not _is_words(rows[k + 1]) and _filled(row) >= widest - 1:
            if all(_filled(above) < _filled(row) or _is_words(above) for above in rows[:k]):
                return k
            break
    k = 0
    left = min(next(column for column, cell in enumerate(row) if cell.text or cell.fault) for row in rows)
    while k < len(rows) - 1 and widest > 1 and _filled(rows[k]) == 1 and _is_words(rows[k]):
        if not any(cell.text for cell in rows[k][: left + 1]):
            break  # the header of a single item
        k += 1
    if k and len(rows[k - 1]) == len(rows[k]) > 1 and not _is_header([row[left:] for row in rows[k:]]):
        first = rows[k][left]
        if first.text and not first.is_numeric:
            raise rows[k - 1][left].refusal("this may be a title or an agent without values; delete it, or write 0s")
    return k


def _counts(cells: list[Cell], anywhere: bool = False) -> bool:
    """Whether they count up from 0 or 1, or from any number."""
    texts = [cell.text for cell in cells]
    starts = [int(texts[0])] if anywhere and re.fullmatch("[0-9]{1,9}", texts[0]) else [0, 1]
    return any(texts == [str(start + k) for k in range(len(texts))] for start in starts)


def _could_be_labels(cells: list[Cell]) -> bool:
    return len({cell.text for cell in cells if cell.text.isdigit()}) == len(cells)


def _is_header(rows: Grid) -> bool:
    first, rest = rows[0], rows[1:]
    if _is_words(first) and (any(cell.text for cell in first[1:]) or len(first) == 1):
        return True
    column = [row[0] for row in rest]
    if not rest or not is_corner(first[0].text) or (first[0].text and first[0].text == column[0].text):
        return False
    if any(cell.text and not cell.is_numeric for cell in [*first, *column]):
        return True
    # An empty corner, and numbers everywhere else.
    if not (_could_be_labels(first[1:]) and _could_be_labels(column)):
        return False
    if not _counts(first[1:]) or len(first) == 2:
        raise first[0].refusal(
            "this may be an omitted value or a corner above numbered rows; write 0, or give --header"
        )
    return True


def _has_names(header: list[Cell], rows: Grid) -> bool:
    column = [row[0] for row in rows]
    if len(header) > 1 and (header[0].text in ("", "i") or (is_corner(header[0].text) and not _is_item(header))):
        return True
    words = [cell for cell in column if cell.text and not cell.is_numeric]
    if words and (numbers := [cell for cell in column if cell.is_numeric and re.search(r"\d", cell.text)]):
        odd = words[0] if len(words) <= len(numbers) else numbers[0]
        raise odd.refusal(f"{odd.text[:40]!r} is in a column of both names and numbers; correct it, or give --names")
    if header and not words and len(header) == len(rows[0]) - 1 and _counts(column):
        return True
    return bool(words)


def _is_item(header: list[Cell]) -> bool:
    """Whether a word such as "item" heads every column, and so is no corner."""
    return all(is_corner(cell.text) for cell in header)
