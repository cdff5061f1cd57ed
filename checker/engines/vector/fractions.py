"""Arrays of exact fractions. int64 wraps silently, so each carries a bound, above which Python's ints take over."""

from collections.abc import Callable
from fractions import Fraction
from math import lcm
from typing import Any, NamedTuple

import numpy as np

from checker.engines.budget import GaveUpError

_SAFE = 2**62


class UnsupportedError(GaveUpError):
    """Only the kernel can evaluate this. That includes every undefined term."""


class Whole(NamedTuple):
    """An int or an array of them, none above `bound` in size."""

    values: Any
    bound: int


def whole(number: int) -> Whole:
    return Whole(number, abs(number))


ONE = whole(1)


def _is_array(values: Any) -> bool:
    return isinstance(values, np.ndarray)


def _apply(operation: Callable[[Any, Any], Any], bound: Callable[[int, int], int], x: Whole, y: Whole) -> Whole:
    if max(bound(x.bound, y.bound), x.bound, y.bound) >= _SAFE:
        x, y = (
            Whole(z.values, int(np.abs(z.values).max(initial=0)) if _is_array(z.values) else z.bound) for z in (x, y)
        )
        kind = object if max(bound(x.bound, y.bound), x.bound, y.bound) >= _SAFE else np.int64
        x, y = (Whole(z.values.astype(kind), z.bound) if _is_array(z.values) else z for z in (x, y))
    return Whole(operation(x.values, y.values), bound(x.bound, y.bound))


def times(x: Whole, y: Whole) -> Whole:
    for one, other in ((x, y), (y, x)):
        if not _is_array(one.values) and one.values == 1:
            return other
    return _apply(lambda a, b: a * b, int.__mul__, x, y)


def _select(condition: Any, x: Whole, y: Whole) -> Whole:
    if not _is_array(x.values) and not _is_array(y.values) and x.values == y.values:
        return x
    bound = max(x.bound, y.bound)
    kind = object if bound >= _SAFE else np.int64
    return Whole(np.where(condition, np.asarray(x.values, kind), np.asarray(y.values, kind)), bound)


class Quotient(NamedTuple):
    """top / bottom, with the bottom above 0. Infinity is 1/0, which compares rightly, and allows nothing else."""

    top: Whole
    bottom: Whole = ONE

    @classmethod
    def of(cls, number: Fraction | int) -> "Quotient":
        return cls(whole(int(number.numerator)), whole(int(number.denominator)))

    def take(self, rows: Any) -> "Quotient":
        return Quotient(*(Whole(part.values[rows], part.bound) if _is_array(part.values) else part for part in self))

    def spread(self, size: int) -> "Quotient":
        """With an array as its top."""
        if _is_array(self.top.values):
            return self
        kind = object if self.top.bound >= _SAFE else np.int64
        return Quotient(Whole(np.full(size, self.top.values, kind), self.top.bound), self.bottom)

    def finite(self) -> "Quotient":
        if np.any(self.bottom.values == 0):
            raise UnsupportedError("arithmetic on an infinite price")
        return self


ZERO, INFINITE = Quotient(whole(0)), Quotient(ONE, whole(0))


def _aligned(x: Quotient, y: Quotient) -> tuple[Whole, Whole, Whole | None]:
    """Tops that compare as the numbers do, and their common bottom if that is at hand."""
    first, second = x.bottom.values, y.bottom.values
    if not _is_array(first) and not _is_array(second) and first and second:
        common = lcm(first, second)
        return times(x.top, whole(common // first)), times(y.top, whole(common // second)), whole(common)
    return times(x.top, y.bottom), times(y.top, x.bottom), None


def compare(relation: Callable[[Any, Any], Any], x: Quotient, y: Quotient) -> Any:
    first, second, _ = _aligned(x, y)
    return _apply(relation, max, first, second).values


def add(x: Quotient, y: Quotient) -> Quotient:
    if x is ZERO:
        return y
    first, second, bottom = _aligned(x, y)
    return _lowest(
        Quotient(_apply(lambda a, b: a + b, int.__add__, first, second), bottom or times(x.bottom, y.bottom))
    )


def negate(x: Quotient) -> Quotient:
    return Quotient(Whole(-x.top.values, x.top.bound), x.bottom)


def absolute(x: Quotient) -> Quotient:
    return Quotient(Whole(abs(x.top.values), x.top.bound), x.bottom)


def floor(x: Quotient) -> Quotient:
    return Quotient(Whole(_apply(lambda a, b: a // b, max, *x).values, x.top.bound))


def multiply(x: Quotient, y: Quotient) -> Quotient:
    return _lowest(Quotient(times(x.top, y.top), times(x.bottom, y.bottom)))


def divide(x: Quotient, y: Quotient) -> Quotient:
    negative = y.top.values < 0
    if np.any(y.top.values == 0):
        raise UnsupportedError("a division by zero")
    inverse = Quotient(y.bottom, absolute(y).top)
    return multiply(x, select(negative, negate(inverse), inverse) if np.any(negative) else inverse)


def _lowest(x: Quotient) -> Quotient:
    """Cancelled, once the bottom has grown enough for that to pay."""
    if x.bottom.bound < 2**40 or not (_is_array(x.bottom.values) and _is_array(x.top.values)):
        return x
    common = np.gcd(x.top.values, x.bottom.values)
    parts = x.top.values // common, x.bottom.values // common
    return Quotient(*(Whole(part, int(np.abs(part).max(initial=0))) for part in parts))


def select(condition: Any, x: Quotient, y: Quotient) -> Quotient:
    if not _is_array(condition):
        return x if condition else y
    first, second, bottom = (
        _aligned(x, y) if not (_is_array(x.bottom.values) or _is_array(y.bottom.values)) else (x.top, y.top, None)
    )
    if bottom:
        return Quotient(_select(condition, first, second), bottom)
    return Quotient(_select(condition, x.top, y.top), _select(condition, x.bottom, y.bottom))


def least(x: Quotient, y: Quotient) -> Quotient:
    return select(compare(lambda a, b: a <= b, x, y), x, y)


def greatest(x: Quotient, y: Quotient) -> Quotient:
    return select(compare(lambda a, b: a >= b, x, y), x, y)


def scattered(x: Quotient, rows: Any, size: int) -> Quotient:
    """`size` numbers, of which those at the rows are x. The others mean nothing."""
    positions = np.zeros(size, np.intp)
    positions[rows] = np.arange(len(rows))
    return x.take(positions)


Combine = Callable[[Quotient, Quotient], Quotient]


def fold(combine: Combine, rows: Any, x: Quotient) -> tuple[Any, Quotient]:
    """The distinct rows of a sorted array, and the combination of each one's numbers."""
    x = x.spread(len(rows))
    starts = np.flatnonzero(np.r_[True, rows[1:] != rows[:-1]])
    ufuncs: dict[Combine, Any] = {least: np.minimum, greatest: np.maximum, add: np.add}
    quick = ufuncs.get(combine)
    bound = x.top.bound * (len(rows) if combine is add else 1)
    if quick and not _is_array(x.bottom.values) and bound < _SAFE:
        return rows[starts], Quotient(Whole(quick.reduceat(x.top.values, starts), bound), x.bottom)
    if quick and combine is not add and max(x.top.bound, x.bottom.bound) < _SAFE and np.all(x.bottom.values):
        # Floats only drop the numbers that are too far from the best for rounding to explain it.
        rough = x.top.values.astype(float) / np.asarray(x.bottom.values, float)
        best = np.repeat(quick.reduceat(rough, starts), np.diff(np.r_[starts, len(rows)]))
        near = np.flatnonzero(np.abs(rough - best) <= 1e-9 * np.abs(best))
        rows, x = rows[near], x.take(near)
    while len(starts) < len(rows):
        index = np.arange(len(rows))
        rank = index - np.maximum.accumulate(np.where(np.r_[True, rows[1:] != rows[:-1]], index, 0))
        left = index[rank % 2 == 0]
        right = np.minimum(left + 1, len(rows) - 1)
        paired = (right != left) & (rows[right] == rows[left])
        rows, x = rows[left], select(paired, combine(x.take(left), x.take(right)), x.take(left))
    return rows, x
