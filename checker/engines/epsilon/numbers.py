"""Numbers for the kernel that are functions of ε, and compare as they do at one place."""

import operator
from collections.abc import Callable
from typing import Any

from sympy.polys.densearith import dup_add, dup_mul, dup_neg, dup_sub
from sympy.polys.densetools import dup_diff, dup_eval
from sympy.polys.domains import QQ
from sympy.polys.euclidtools import dup_inner_gcd

from checker.engines.epsilon.roots import Polynomial, Root, real_roots
from checker.kernel.values import INFINITY, UndecidedError
from checker.language.families import Entry, quotient
from checker.language.surds import Surd

_ONE = [QQ(1)]
_CANCEL_FROM_DEGREE = 4
_ANYWHERE = QQ(1_000_000_007, 998_244_353)


class Place:
    """ε at a root, or just above it. It notes each polynomial whose sign an evaluation has depended on."""

    def __init__(self, root: Root, just_above: bool) -> None:
        self.root, self.just_above = root, just_above
        self._signs: dict[Polynomial, int] = {}
        self.eps = Varying([QQ(1), QQ(0)], _ONE, self)

    def sign(self, polynomial: list[Any]) -> int:
        if len(polynomial) <= 1:
            return 0 if not polynomial else 1 if polynomial[0] > 0 else -1
        key = tuple(polynomial)
        if key not in self._signs:
            while (sign := self.root.sign_of(tuple(polynomial))) == 0 and self.just_above:
                polynomial = dup_diff(polynomial, 1, QQ)
            self._signs[key] = sign
        return self._signs[key]

    def next_change(self, end: Root) -> Root:
        """Up to here every noted sign stays as it is, so the evaluation would take the very same steps."""
        return min([end, *(root for polynomial in self._signs for root in real_roots(polynomial) if self.root < root)])


def _comparison(relation: Callable[[int, int], bool]) -> Callable[["Varying", Any], Any]:
    def compare(self: "Varying", other: Any) -> Any:
        if other is INFINITY:
            return relation(0, 1)
        return relation(self.place.sign(self._combine(other, dup_sub)[0]), 0)

    return compare


class Varying:
    """top / bottom, where the bottom is above 0 at the place."""

    __slots__ = ("bottom", "place", "top")

    def __init__(self, top: list[Any], bottom: list[Any], place: Place) -> None:
        self.top, self.bottom, self.place = top, bottom, place

    def _like(self, other: Any) -> "Varying":
        if isinstance(other, Surd):
            raise UndecidedError("`sqrt` cannot be followed along ε without a solver")
        return other if isinstance(other, Varying) else Varying([QQ(other)] if other else [], _ONE, self.place)

    def _new(self, top: list[Any], bottom: list[Any]) -> "Varying":
        if bottom is not _ONE:
            if len(bottom) > _CANCEL_FROM_DEGREE:
                _, top, bottom = dup_inner_gcd(top, bottom, QQ)
            if (sign := self.place.sign(bottom)) == 0:
                raise ZeroDivisionError
            if len(bottom) == 1:
                top, bottom = [coefficient / bottom[0] for coefficient in top], _ONE
            elif sign < 0:
                top, bottom = dup_neg(top, QQ), dup_neg(bottom, QQ)
        return Varying(top, bottom, self.place)

    def _combine(self, other: Any, combine: Any) -> tuple[list[Any], list[Any]]:
        other = self._like(other)
        if self.bottom == other.bottom:
            return combine(self.top, other.top, QQ), self.bottom
        top = combine(_times(self.top, other.bottom), _times(other.top, self.bottom), QQ)
        return top, _times(self.bottom, other.bottom)

    def __add__(self, other: Any) -> "Varying":
        if not isinstance(other, Varying) and other == 0:  # as at the start of every sum
            return self
        return self._new(*self._combine(other, dup_add))

    def __mul__(self, other: Any) -> "Varying":
        other = self._like(other)
        return self._new(_times(self.top, other.top), _times(self.bottom, other.bottom))

    def __truediv__(self, other: Any) -> "Varying":
        other = self._like(other)
        if other == 0:
            raise ZeroDivisionError
        return self._new(_times(self.top, other.bottom), _times(self.bottom, other.top))

    def __rtruediv__(self, other: Any) -> "Varying":
        return self._like(other) / self

    def __neg__(self) -> "Varying":
        return Varying(dup_neg(self.top, QQ), self.bottom, self.place)

    def __sub__(self, other: Any) -> "Varying":
        return self._new(*self._combine(other, dup_sub))

    def __rsub__(self, other: Any) -> "Varying":
        return self._like(other) - self

    def __abs__(self) -> "Varying":
        return -self if self < 0 else self

    __radd__, __rmul__ = __add__, __mul__
    __lt__, __le__, __ge__, __gt__ = map(_comparison, (operator.lt, operator.le, operator.ge, operator.gt))
    __eq__: Any = _comparison(operator.eq)
    __ne__: Any = _comparison(operator.ne)

    def __hash__(self) -> int:
        """Just above a root, equal numbers are one function. So they are equal anywhere, and to a constant too."""
        if not self.place.just_above:
            raise TypeError("a number at one ε has no hash")
        return hash(dup_eval(self.top, _ANYWHERE, QQ) / dup_eval(self.bottom, _ANYWHERE, QQ))

    def entry(self) -> Entry:
        return quotient(self.top[::-1], self.bottom[::-1])

    def __str__(self) -> str:
        return str(self.entry())


def _times(left: list[Any], right: list[Any]) -> list[Any]:
    return left if right is _ONE else right if left is _ONE else dup_mul(left, right, QQ)
