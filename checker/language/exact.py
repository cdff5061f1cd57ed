"""Users' numbers and tables, read as exact fractions."""

import math
import numbers
import re
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Any, TypeVar

from checker.language.errors import ClaimError, Location, mistake
from checker.language.limits import MAX_AGENTS, MAX_COMPUTED_DIGITS, MAX_DIGITS, MAX_FLOAT_DIGITS, MAX_ITEMS

Rows = tuple[tuple[Fraction, ...], ...]
Entry = TypeVar("Entry")

_WRITTEN = re.compile(r"[+-]?(\d+\s*/\s*\d+|(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?)", re.ASCII)
_TOO_LARGE = 10**MAX_DIGITS
_MOST_BITS = int(MAX_COMPUTED_DIGITS * math.log2(10))


def exact(value: object) -> Fraction:
    """The number that the user meant: 0.1 is 1/10."""
    if isinstance(value, bool):
        raise mistake(f"{value} is not a number; write 1 or 0")
    if isinstance(value, numbers.Rational):
        # int() because a Fraction of numpy integers wraps silently.
        number = Fraction(int(value.numerator), int(value.denominator))
    elif isinstance(value, float):
        number = _from_float(float(value))
    elif isinstance(value, str | Decimal):
        number = _from_text(str(value).strip())
    else:
        raise mistake(f'expected an exact number such as 2, Fraction(1, 3) or "3/2", but got {describe(value)}')
    if max(abs(number.numerator), number.denominator) >= _TOO_LARGE:
        raise mistake(f"a number has more digits than the limit of {MAX_DIGITS}; scale it down")
    return number


def _from_float(value: float) -> Fraction:
    if not math.isfinite(value):
        raise mistake(f"{value} is not an exact number; write an int or a Fraction")
    if len(Decimal(repr(value)).normalize().as_tuple().digits) > MAX_FLOAT_DIGITS:
        guess = Fraction(value).limit_denominator(10_000)
        # A fraction that is merely near would change the claim, and could make a tight theorem false.
        example = f"Fraction({guess.numerator}, {guess.denominator})"
        if not math.isclose(guess, value, rel_tol=1e-14):
            example = "Fraction(1, 3), or (sqrt(5) - 1) / 2 with the sqrt of checker and not that of math"
        raise mistake(
            f"the float {value!r} has more than {MAX_FLOAT_DIGITS} significant digits, so it was probably rounded; "
            f"write it exactly, as in {example}"
        )
    return Fraction(repr(value))


@lru_cache(maxsize=4096)  # a table with a value for each bundle repeats a few numbers
def _from_text(text: str) -> Fraction:
    if len(text) > 2 * MAX_DIGITS + 2 or not _WRITTEN.fullmatch(text):
        raise mistake(f'{text[:40]!r} is not a number; write it like "3/2" or "0.1"')
    try:
        return Fraction("".join(text.split()))
    except ZeroDivisionError:
        raise mistake(f"{text[:40]!r} divides by zero; correct its denominator") from None


def check_length(number: Any, where: Location | None, exponent: int = 1) -> None:
    """Refuse a rational whose power would be too long. Each level of a tower of powers multiplies the digits."""
    if hasattr(number, "denominator"):
        bits = max(number.numerator.bit_length(), number.denominator.bit_length()) - 1
        if bits * abs(exponent) > _MOST_BITS:
            too_long = f"a product or a power has more than the limit of {MAX_COMPUTED_DIGITS:,} digits"
            raise ClaimError(f"{too_long}; use smaller exponents", where)


def describe(value: object) -> str:
    """What a value is, for an error message."""
    if value is None:
        return "None (is a `return` missing?)"
    if isinstance(value, int | float | str | Fraction) and not hasattr(value, "noun"):
        return repr(value)[:40]
    if callable(value) and hasattr(value, "__name__"):
        return f"the function {value.__name__} (call it)"
    return str(getattr(value, "noun", f"a {type(value).__name__}"))


def utility(value: object) -> Fraction:
    number = exact(value)
    if number < 0:
        raise mistake(f"the table has the negative entry {number}; utilities and bids must be 0 or more")
    return number


def read_rows(table: Any, read: Callable[[object], Entry]) -> tuple[tuple[Entry, ...], ...]:
    """A rectangular table with one row for each agent."""
    rows = [_sequence(row) for row in _sequence(table)]
    if not rows or not rows[0]:
        raise mistake("the table is empty; give at least one agent and one item, as in [[1, 2], [3, 1]]")
    for number, row in enumerate(rows, 1):
        if len(row) != len(rows[0]):
            raise mistake(
                f"row {number} of the table has length {len(row)}, but row 1 has length {len(rows[0])}; "
                "give every agent one entry for each item"
            )
    return tuple(tuple(map(read, row)) for row in rows)


def _sequence(value: Any) -> list[Any]:
    if not isinstance(value, Iterable) or isinstance(value, str | bytes | Mapping | set | frozenset):
        raise mistake(f"a table is a list of rows, as in [[1, 2], [3, 1]], but this one has {describe(value)}")
    return list(value)


def check_size(agents: int, items: int) -> None:
    for noun, number, limit in (("agents", agents, MAX_AGENTS), ("items", items, MAX_ITEMS)):
        if number > limit:
            raise mistake(f"{number} {noun} are beyond the limit of {limit}; use fewer")


def simplest_between(low: Fraction, high: Fraction) -> Fraction:
    """The fraction with the least denominator strictly between two others."""
    whole = math.floor(low)
    if whole + 1 < high:
        return Fraction(max(whole + 1, min(0, math.ceil(high) - 1)))
    if low == whole:
        return whole + Fraction(1, math.floor(1 / (high - whole)) + 1)
    return whole + 1 / simplest_between(1 / (high - whole), 1 / (low - whole))
