"""Cells, and the numbers that people write in them."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

from checker.language.errors import ClaimError
from checker.language.exact import exact
from checker.language.limits import MAX_TABLE_CELLS
from checker.tables.table import NamedTable

_OMITTED = frozenset({"", "-", "--", "---", "–", "—"})
_MISSING = frozenset({"na", "n/a", "nan", "null", "none", "inf", "infinity", "?", "true", "false"})
_VULGAR = re.compile("[¼-¾⅐-⅞]")
_NUMERAL = re.compile(r"[+-]?[\d.,][\d.,/' ]*(e[+-]?\d+)? ?%?", re.IGNORECASE | re.ASCII)
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")  # a decimal, or thousands


class Cell(NamedTuple):
    text: str
    place: str  # as a message names it
    number: Fraction | None = None  # if the format itself says so
    fault: str = ""  # why it cannot be a number, if the format knows

    @classmethod
    def of(cls, text: str, place: str) -> "Cell":
        visible = re.sub("[\u200b\u200e\u200f\u2060\u202a-\u202e]", "", unicodedata.normalize("NFC", text))
        return cls(" ".join(visible.split()), place)

    @property
    def is_numeric(self) -> bool:
        """Whether it is meant as a value, valid or not."""
        numeral = _numeral(self.text)
        spelled = _NUMERAL.fullmatch(numeral) or self.text.lower() in _MISSING or self.text in _OMITTED - {""}
        return bool(spelled or self.fault or self.number is not None)

    def refusal(self, problem: str) -> ClaimError:
        return ClaimError(f"{self.place}: {problem}")


Grid = list[list[Cell]]


def _numeral(text: str) -> str:
    if text.isascii() and "$" not in text:
        return text
    text = _VULGAR.sub(lambda found: " " + unicodedata.normalize("NFKC", found[0]), text)
    text = "".join(str(unicodedata.decimal(c, c)) for c in text if unicodedata.category(c) != "Sc")
    return text.translate(str.maketrans("−⁄’．，", "-/'.,")).strip()


def check_count(cells: int) -> None:
    if cells > MAX_TABLE_CELLS:
        raise ClaimError(f"the table is beyond the limit of {MAX_TABLE_CELLS:,} cells; use a part of it")


def table_of(
    body: Grid, agents: Sequence[Cell], items: Sequence[Cell], decimal: str | None, doubt_points: bool = False
) -> NamedTable:
    """`doubt_points` is for a file from a place where 1.234 may well be a whole number."""
    if not body or not body[0]:
        raise ClaimError("the table has no utilities; give a row of numbers for each agent")
    check_count(len(body) * len(body[0]))
    cells = [cell for row in body for cell in row]
    marks = {decimal} if decimal else {_decimal_mark(_numeral(c.text)) for c in cells if c.number is None} - {None}
    mark = marks.pop() if len(marks) == 1 else None
    rows = tuple(tuple(_utility(cell, mark, not (marks or doubt_points)) for cell in row) for row in body)
    notices = []
    if omitted := [cell for cell in cells if cell.text in _OMITTED and not cell.fault]:
        many = (
            f"{len(omitted):,} omitted values count as 0; the first is"
            if omitted[1:]
            else "An omitted value counts as 0,"
        )
        notices.append(f"{many} at {omitted[0].place}.")
    return NamedTable(rows, _names(agents), _names(items), tuple(notices))


def _names(cells: Iterable[Cell]) -> tuple[str, ...]:
    first: dict[str, Cell] = {}
    for cell in cells:
        if not cell.text:
            raise cell.refusal("a name is missing; name every row and column, or none")
        if (other := first.setdefault(cell.text, cell)) is not cell:
            raise cell.refusal(f"the name {cell.text[:40]!r} is also at {other.place}; rename one")
    return tuple(first)


def _decimal_mark(numeral: str) -> str | None:
    """The mark that this numeral shows its writer to use."""
    marks = re.findall("[.,]", numeral)
    if not marks or _EITHER.fullmatch(numeral.strip("+-% ")):
        return None
    return marks[-1] if marks.count(marks[-1]) == 1 else ",."[marks[-1] == ","]


def _utility(cell: Cell, mark: str | None, trust_points: bool) -> Fraction:
    if cell.fault:
        raise cell.refusal(cell.fault)
    if cell.text in _OMITTED:
        return Fraction(0)
    numeral = _numeral(cell.text)
    own = _decimal_mark(numeral)
    if cell.number is None and not (mark or own) and ("," in numeral or ("." in numeral and not trust_points)):
        raise cell.refusal(f"{cell.text!r} may be a decimal or thousands; give --decimal point or --decimal comma")
    try:
        value = cell.number if cell.number is not None else _number(numeral, mark or own or ".")
    except ClaimError as error:
        reason = error.message if "limit" in error.message or "zero" in error.message else None
        raise cell.refusal(reason or f"{cell.text[:40]!r} is not a number; write it like 2, 0.1 or 3/2") from None
    if value < 0:
        raise cell.refusal(f"{cell.text[:40]} is negative; utilities must be 0 or more")
    return value


def _number(numeral: str, mark: str) -> Fraction:
    if numeral.endswith("%"):
        return _number(numeral.rstrip("% "), mark) / 100
    if mixed := re.fullmatch(r"(\d+) +(\d+/\d+)", numeral):
        return exact(mixed[1]) + exact(mixed[2])
    whole, point, rest = numeral.partition(mark)
    if re.fullmatch(r"[+-]?[1-9]\d{0,2}([.,' ])\d{3}(\1\d{3})*", whole):
        whole = re.sub("[.,' ]", "", whole)
    elif re.search("[.,]", whole):
        raise ClaimError("it has the other decimal mark")
    return exact(whole + "." * len(point) + rest)
