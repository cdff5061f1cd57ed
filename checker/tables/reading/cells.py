"""Cells, and the numbers that people write in them."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from checker.language.errors import ClaimError
from checker.language.exact import exact
from checker.language.limits import MAX_TABLE_CELLS
from checker.tables.forbidden import FORBIDDEN
from checker.tables.reading.hints import Hints
from checker.tables.table import NamedTable

_DASHES = frozenset({"-", "--", "---"})
_MISSING = frozenset({"na", "n/a", "nan", "null", "none", "?", "true", "false"})
_INFINITY = re.compile(r"[+-]?(inf|infinity|∞)", re.IGNORECASE)
_PLAIN_SIGNS = str.maketrans("−‐‑‒–—﹣－⁄’．，", "--------/'.,")
# A minus sign with a gap after it, as LaTeX's dash, or as accountants write one: (5) and 5-.
_NEGATIVE = re.compile(r"(?:- +|--)([\d.,].*)|\( *([\d.,][^()]*)\)|([\d.,]+) ?-")
_VULGAR = re.compile("[¼-¾⅐-⅞]")
_NUMERAL = re.compile(r"[+-]?[\d.,][\d.,/' ]*(e[+-]?\d+)? ?%?", re.IGNORECASE | re.ASCII)
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")  # a decimal, or thousands
_FULL_DOUBLE = re.compile(r"[+-]?\d{1,30}[.,]\d{1,80}([eE][+-]?\d{1,3})?", re.ASCII)
_DOUBLE_DIGITS = 15  # so many survive the trip through a double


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
        if self.text.isdecimal():  # by far the commonest
            return True
        numeral = _numeral(self.text)
        spelled = _NUMERAL.fullmatch(numeral) or _INFINITY.fullmatch(numeral) or numeral in _DASHES
        spelled = spelled or self.text.lower() in _MISSING
        return bool(spelled or self.fault or self.number is not None)

    @property
    def is_omitted(self) -> bool:
        """Blank or a dash, which the accounting format writes beside a currency sign."""
        return not self.fault and (not self.text or _numeral(self.text) in _DASHES)

    def refusal(self, problem: str) -> ClaimError:
        return ClaimError(f"{self.place}: {problem}")


Grid = list[list[Cell]]


def is_words(row: list[Cell]) -> bool:
    return not any(cell.is_numeric for cell in row)


def _numeral(text: str) -> str:
    """In ASCII, without a currency, and with any minus sign right in front."""
    if not text.isascii() or "$" in text:
        text = _VULGAR.sub(lambda found: " " + unicodedata.normalize("NFKC", found[0]), text)
        text = "".join(str(unicodedata.decimal(c, c)) for c in text if unicodedata.category(c) != "Sc")
        text = text.translate(_PLAIN_SIGNS).strip()
    negative = _NEGATIVE.fullmatch(text)
    return "-" + "".join(negative.groups("")).strip() if negative else text


def check_count(cells: int) -> None:
    if cells > MAX_TABLE_CELLS:
        raise ClaimError(f"the table is beyond the limit of {MAX_TABLE_CELLS:,} cells; use a part of it")


def table_of(
    body: Grid, agents: Sequence[Cell], items: Sequence[Cell], hints: Hints, doubt_points: bool = False
) -> NamedTable:
    """`doubt_points` is for a file from a place where 1.234 may well be a whole number."""
    if not body or not body[0]:
        raise ClaimError("the table has no utilities; give a row of numbers for each agent")
    check_count(len(body) * len(body[0]))
    cells = [cell for row in body for cell in row]
    numerals = {c.text: _numeral(c.text) for c in cells if c.number is None}
    marks = {hints.decimal} if hints.decimal else set(map(_decimal_mark, numerals.values())) - {None}
    mark = marks.pop() if len(marks) == 1 else None
    _check_units(cells)
    notices = []
    open_points = [] if mark else [c for c in cells if c.number is None and _EITHER.fullmatch(numerals[c.text])]
    trust_points = not (marks or doubt_points or _may_be_thousands(open_points, cells))
    if doubles := {cell: short for cell in cells if (short := _shortest(cell, mark)) is not None}:
        first = next(iter(doubles))
        notices.append(
            f"A double printed in full counts as its shortest form: {float(doubles[first])!r} at {first.place}"
            + (f", and {len(doubles) - 1:,} more." if len(doubles) > 1 else ".")
        )
        body = [[cell._replace(number=doubles[cell]) if cell in doubles else cell for cell in row] for row in body]
    rows = tuple(tuple(_entry(cell, mark, trust_points, hints) for cell in row) for row in body)
    if open_points:
        cell = open_points[0]
        notices.append(f"{cell.text} at {cell.place} is read as a decimal. If it is thousands, give --decimal comma.")
    if omitted := [cell for cell in cells if cell.is_omitted]:
        if _blanks_forbid(hints):
            notices.append(f"{_counted(omitted)} as forbidden. If 0 is meant, give --blanks-are-zero.")
        else:
            notices.append(f"{_counted(omitted)} as 0.")
    return NamedTable(rows, _names(agents), _names(items), tuple(notices))


def _counted(omitted: list[Cell]) -> str:
    if omitted[1:]:
        return f"{len(omitted):,} omitted values, the first at {omitted[0].place}, count"
    return f"The omitted value at {omitted[0].place} counts"


def _blanks_forbid(hints: Hints) -> bool:
    """As 0, a chore that someone cannot do would be the first that she gets."""
    return (hints.costs or hints.signs == "chores") and not hints.blanks_are_zero


def _entry(cell: Cell, mark: str | None, trust_points: bool, hints: Hints) -> Fraction:
    """Every entry of every format passes here."""
    if cell.fault:
        raise cell.refusal(cell.fault)
    if cell.is_omitted:
        return FORBIDDEN if _blanks_forbid(hints) else Fraction(0)
    if _INFINITY.fullmatch(numeral := _numeral(cell.text)):
        if hints.signs == "goods" or numeral.startswith("-") == hints.costs:
            raise cell.refusal(
                f"{cell.text!r} is not a number; a forbidden pair is inf with --costs, "
                "or -inf with --values chores or mixed"
            )
        return FORBIDDEN
    value = _value(cell, numeral, mark, trust_points) if cell.number is None else cell.number
    if value.numerator < 0 and hints.signs == "goods":
        problem = "is negative; utilities must be 0 or more without --values chores or mixed"
    elif value.numerator < 0 and hints.signs == "chores" and hints.costs:
        problem = "is negative, and --costs are 0 or more; leave it out, or add --values mixed"
    elif value.numerator > 0 and hints.signs == "chores" and not hints.costs:
        problem = "is positive, and chores are 0 or less; give --costs or --values mixed"
    else:
        return value
    raise cell.refusal(f"{cell.text[:40]} {problem}")


def _currency(cell: Cell) -> str:
    is_plain = cell.text.isascii() and "$" not in cell.text
    return (
        ""
        if is_plain
        else "".join(c for c in unicodedata.normalize("NFKC", cell.text) if unicodedata.category(c) == "Sc")
    )


def _check_units(cells: list[Cell]) -> None:
    """A bare number may share a currency that is written elsewhere, but hardly cents."""
    units: dict[str, Cell] = {}
    for cell in cells:
        if re.search("[1-9]", cell.text):
            units.setdefault(_currency(cell), cell)
    if len(found := [cell for unit, cell in units.items() if unit or "¢" in units]) > 1:
        first, second = found[:2]
        raise second.refusal(
            f"{second.text[:40]!r} is in another unit than {first.text[:40]!r} at {first.place}; use one unit"
        )


def _may_be_thousands(open_points: list[Cell], cells: list[Cell]) -> bool:
    """Money seldom has three decimals. Nor is 1.200 written beside 8, or 1.234 beside 800, if it is a decimal."""
    if not open_points:
        return False
    digits = max((len(text) for cell in cells if (text := _numeral(cell.text).lstrip("+-0")).isdigit()), default=0)
    is_padded = any(_numeral(cell.text).endswith("0") for cell in open_points)
    return any(map(_currency, cells)) or digits > 2 or (is_padded and digits > 0)


def _shortest(cell: Cell, mark: str | None) -> Fraction | None:
    """The number behind 2.999999999999999889e-01, if the cell is a double to its last digit and has a shorter form."""
    if len(cell.text) <= _DOUBLE_DIGITS or cell.fault or not _FULL_DOUBLE.fullmatch(cell.text):
        return None
    written = Decimal(text := cell.text.replace(",", "."))
    digits = len(written.as_tuple().digits)
    if digits <= _DOUBLE_DIGITS or (mark or ".") not in cell.text or not 1e-60 < abs(double := float(text)) < 1e60:
        return None
    is_double = Decimal(f"{double:.{digits - 1}e}") == written
    return Fraction(repr(double)) if is_double and Decimal(repr(double)) != written else None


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


def _value(cell: Cell, numeral: str, mark: str | None, trust_points: bool) -> Fraction:
    if numeral.isdecimal() and len(numeral) < _DOUBLE_DIGITS:  # by far the commonest
        return Fraction(int(numeral))
    own = _decimal_mark(numeral)
    if not (mark or own) and ("," in numeral or ("." in numeral and not trust_points)):
        raise cell.refusal(f"{cell.text!r} may be a decimal or thousands; give --decimal point or --decimal comma")
    try:
        return _number(numeral, mark or own or ".")
    except ClaimError as error:
        reason = error.message if "limit" in error.message or "zero" in error.message else None
        raise cell.refusal(reason or f"{cell.text[:40]!r} is not a number; write it like 2, 0.1 or 3/2") from None


def _number(numeral: str, mark: str) -> Fraction:
    if numeral.endswith("%"):
        return _number(numeral.rstrip("% "), mark) / 100
    if mixed := re.fullmatch(r"([+-]?)(\d+) +(\d+/\d+)", numeral):
        return exact(mixed[1] + mixed[2]) + exact(mixed[1] + mixed[3])
    whole, point, rest = numeral.replace("//", "/").partition(mark)
    if re.fullmatch(r"[+-]?[1-9]\d{0,2}([.,' ])\d{3}(\1\d{3})*", whole):
        whole = re.sub("[.,' ]", "", whole)
    elif re.search("[.,]", whole):
        raise ClaimError("it has the other decimal mark")
    return exact(whole + "." * len(point) + rest)
