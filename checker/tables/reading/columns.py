"""A column, what its cells look like, and how the user names one."""

import csv
import re
from dataclasses import dataclass
from functools import cached_property

from checker.language.errors import ClaimError
from checker.tables.reading import headings
from checker.tables.reading.cells import Cell, Grid

_DATE = re.compile(r"\d{4}([-/.])\d\d?\1\d\d?(?!\d)|\d\d?([-/.])\d\d?\2(\d\d){1,2}(?!\d)|\d\d?:\d\d")
_WORDED = "eps|epsilon|tbd|high|medium|low|zero|one|two|three|four|five|six|seven|eight|nine|ten"
_ATTEMPTED_VALUE = re.compile(rf"[-+=~<>≈(\[*$€£ ]*\.?\d(?!.*@)|[=\\#]|({_WORDED})$", re.IGNORECASE)
_MOST_LISTED = 8


@dataclass(frozen=True, eq=False)
class Column:
    number: int  # from 1
    head: Cell | None
    cells: list[Cell]

    @property
    def heading(self) -> str:
        return self.head.text if self.head else ""

    @property
    def title(self) -> str:
        return repr(self.heading[:40]) if self.heading else f"column {self.number}"

    @cached_property
    def filled(self) -> list[Cell]:
        return [cell for cell in self.cells if cell.text or cell.fault]

    @cached_property
    def words(self) -> list[Cell]:
        return [cell for cell in self.filled if not cell.is_numeric]

    @cached_property
    def numbers(self) -> list[Cell]:
        return [cell for cell in self.filled if cell.is_numeric and re.search(r"\d", cell.text)]

    @cached_property
    def is_distinct(self) -> bool:
        return len({cell.text for cell in self.filled}) == len(self.cells)

    @cached_property
    def is_times(self) -> bool:
        """A spreadsheet turns a typed 3/2 into a date, so a date at midnight needs a heading that says so."""
        if not self.filled or not all(_DATE.match(cell.text) for cell in self.filled):
            return False
        has_clock = any(re.search(r"\d:\d", cell.text) and "00:00:00" not in cell.text for cell in self.filled)
        are_typed = all(not cell.fault and re.search(r"\d{4}", cell.text) for cell in self.filled)
        return headings.of_times(self.heading) or has_clock or are_typed

    @cached_property
    def is_text(self) -> bool:
        """Whether it was never meant to hold values, unlike a column of `5 pts`, of `x` or of ε."""
        if not self.words:
            return False
        tests = headings.of_details, headings.of_agents, headings.of_identifiers
        if any(test(self.heading) for test in tests):
            return len(self.words) >= len(self.numbers)
        if self.numbers or len(self.cells) < 2 or all(_ATTEMPTED_VALUE.match(cell.text) for cell in self.words):
            return False
        if len(self.words) < len(self.cells):
            return any(" " in cell.text for cell in self.words)
        return any(re.search(r"[^\W\d_]{2}|^[A-W]\d*$|^[a-z]\d+$", cell.text) for cell in self.words)


def columns_of(header: list[Cell], rows: Grid) -> list[Column]:
    return [Column(k + 1, header[k] if header else None, [row[k] for row in rows]) for k in range(len(rows[0]))]


def listed(columns: list[Column]) -> str:
    more = f" and {len(columns) - _MOST_LISTED:,} more" if columns[_MOST_LISTED:] else ""
    return ", ".join(column.title for column in columns[:_MOST_LISTED]) + more


def pick(wanted: str, columns: list[Column]) -> list[Column]:
    """The columns in a list of headings, numbers, ranges such as 3-7 or lamp..rug, and patterns such as Q*."""
    parts = next(csv.reader([" ".join(wanted.split())], skipinitialspace=True), [])
    picked = [column for part in parts if part.strip() for column in _matching(part.strip(), columns)]
    if not picked:
        raise ClaimError(f"--columns lists nothing; choose among {listed(columns)}")
    if len(set(picked)) < len(picked):
        twice = next(column for column in picked if picked.count(column) > 1)
        raise ClaimError(f"--columns has {twice.title} twice; list it once")
    return picked


def find(wanted: str, columns: list[Column]) -> Column:
    """By its heading, or failing that by its number."""
    wanted = Cell.of(wanted, "").text
    found = (
        [column for column in columns if column.heading == wanted]
        or [column for column in columns if column.heading.casefold() == wanted.casefold()]
        or [column for column in columns if str(column.number) == wanted]
    )
    if found[1:]:
        raise ClaimError(f"{wanted[:40]!r} heads columns {found[0].number} and {found[1].number}; give its number")
    if not found:
        raise ClaimError(
            f"there is no column {wanted[:40]!r}; give a number up to {len(columns)}, or "
            + (f"one of {listed(columns)}" if columns[0].head else "--header if the first row has names")
        )
    return found[0]


def _matching(part: str, columns: list[Column]) -> list[Column]:
    if any(column.heading == part for column in columns):
        return [find(part, columns)]
    if span := re.fullmatch("([0-9]{1,6})-([0-9]{1,6})?", part):
        first, last = int(span[1]), int(span[2] or len(columns))
        if not 1 <= first <= last <= len(columns):
            raise ClaimError(f"there are no columns {part}; give a range within 1-{len(columns)}")
        return columns[first - 1 : last]
    if ".." in part:
        first, last = sorted(find(end, columns).number for end in part.split("..", 1))
        return columns[first - 1 : last]
    start, star, end = part.partition("*")
    matches = [c for c in columns if star and c.heading.startswith(start) and c.heading.endswith(end)]
    return matches or [find(part, columns)]
