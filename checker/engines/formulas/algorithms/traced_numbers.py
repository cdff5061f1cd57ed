"""Numbers that have both a formula and a value at one point, and note on their path what a run learns of them."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from operator import attrgetter
from typing import Any

from checker.engines.formulas.formulas import FALSE, TRUE, Formula, Formulas, Polynomial
from checker.kernel.values import rational
from checker.programs.standins import Precedence

MOST_DECISIONS = 2000  # on one path
_FORM = attrgetter("top", "bottom", "power")  # all of a number but its value


class TooLong(BaseException):  # noqa: N818
    pass


class Path:
    """The decisions of one run, as they came out. Each is a comparison, or the result of a `max` or a sort."""

    value: Any = attrgetter("value")

    def __init__(self, formulas: Formulas, whole: Polynomial) -> None:
        self.formulas, self.whole = formulas, whole  # the last is the sum of the weights
        self._gaps: dict[tuple[Any, ...], Formula] = {}
        self._settled: dict[tuple[Any, ...], Formula] = {}
        self._constants: dict[Any, Traced] = {}
        # Most runs compute what an earlier one did.
        self.negated = cache(lambda top: formulas.scale(top, -1))
        self.sum, self.times = cache(lambda *tops: formulas.sum(tops)), cache(formulas.times)
        self.restart()

    def restart(self) -> None:
        self.decisions: dict[Formula, None] = {}
        self.too_long = False
        self.limits: set[Formula] = set()  # decisions whose other way ends the search

    def constant(self, value: Fraction) -> "Traced":
        if (found := self._constants.get(key := value.as_integer_ratio())) is None:
            number = rational(value)
            found = self._constants[key] = Traced(self, self.formulas.constant(number), self.formulas.one, number)
        return found

    def atom(self, equal: bool, left: "Traced", right: "Traced") -> Formula:
        """That the left is equal to the right, or else that it is less."""
        f, key = self.formulas, (equal, _FORM(left), _FORM(right))
        if (atom := self._gaps.get(key)) is None:
            left, right = left.beside(right), right.beside(left)
            if left.bottom is right.bottom:  # it cancels
                gap = f.sum([right.top], minus=[left.top])
            else:
                gap = f.sum([f.times(right.top, left.bottom)], minus=[f.times(left.top, right.bottom)])
            atom = self._gaps[key] = f.is_zero(gap) if equal else f.is_positive(gap)
        return atom

    def decide(self, fact: Formula, outcome: bool = True) -> bool:
        if (literal := fact if outcome else -fact) != TRUE:
            self.decisions[literal] = None
        if len(self.decisions) > MOST_DECISIONS:
            self.too_long = True
            raise TooLong
        return outcome

    def settle(self, columns: Sequence[Sequence["Traced"]], facts: tuple[Precedence, ...]) -> None:
        key = facts, *[tuple(map(_FORM, column)) for column in columns]
        if (fact := self._settled.get(key)) is None:
            fact = self._settled[key] = self.formulas.all(self._precedes(columns, each) for each in facts)
        self.decide(fact)

    def is_within(self, number: "Traced", limit: int) -> bool:
        bound = self.constant(Fraction(limit))
        self.limits.add(fact := self.formulas.both(self.atom(False, -bound, number), self.atom(False, number, bound)))
        return self.decide(fact, bool(abs(number.value) < limit))

    def _precedes(self, columns: Sequence[Sequence["Traced"]], fact: Precedence) -> Formula:
        f, holds = self.formulas, FALSE if fact.strictly else TRUE  # where all the later places are equal
        for column in reversed(columns):
            low, high = column[fact.low], column[fact.high]
            if holds == FALSE:
                holds = self.atom(False, low, high)
            elif holds == TRUE:
                holds = -self.atom(False, high, low)
            else:
                holds = f.either(self.atom(False, low, high), f.both(-self.atom(False, high, low), holds))
        return holds


class Traced:
    """top / bottom * whole^power, where the bottom is above 0 on this path, and its value at the point.

    The sum of the weights is above 0. It is kept apart so that it cancels, which keeps comparisons of weights linear.
    """

    __slots__ = ("bottom", "path", "power", "top", "value")

    def __init__(self, path: Path, top: Polynomial, bottom: Polynomial, value: Any, power: int = 0) -> None:
        self.path, self.top, self.bottom, self.value, self.power = path, top, bottom, value, power

    def beside(self, other: "Traced") -> "Traced":
        """The same number, with the power that both can have."""
        if self.power == other.power:
            return self
        f, top = self.path.formulas, self.top
        power = min((x.power for x in (self, other) if x.top.terms), default=0)  # 0 has any power
        for _ in range(self.power - power):
            top = f.times(top, self.path.whole)
        return Traced(self.path, top, self.bottom, self.value, power)

    def quotient(self) -> tuple[Polynomial, Polynomial]:
        f, parts = self.path.formulas, [self.top, self.bottom]
        for _ in range(abs(self.power)):
            parts[self.power < 0] = f.times(parts[self.power < 0], self.path.whole)
        return parts[0], parts[1]

    def __add__(self, other: "Traced") -> "Traced":
        self, other = self.beside(other), other.beside(self)
        path, value = self.path, self.value + other.value
        if self.bottom is other.bottom:
            return Traced(path, path.sum(self.top, other.top), self.bottom, value, self.power)
        top = path.sum(path.times(self.top, other.bottom), path.times(other.top, self.bottom))
        return Traced(path, top, path.times(self.bottom, other.bottom), value, self.power)

    def __neg__(self) -> "Traced":
        return Traced(self.path, self.path.negated(self.top), self.bottom, -self.value, self.power)

    def __mul__(self, other: "Traced") -> "Traced":
        top, bottom = self.path.times(self.top, other.top), self.path.times(self.bottom, other.bottom)
        return Traced(self.path, top, bottom, self.value * other.value, self.power + other.power)

    def __truediv__(self, other: "Traced") -> "Traced":
        zero = self.path.constant(Fraction(0))
        if other < zero:
            return -self / -other
        if not zero < other:
            raise ZeroDivisionError("division by zero")
        f, leading = self.path.formulas, other.top.constant
        inverse = (other.bottom, other.top) if leading is None else (f.scale(other.bottom, 1 / leading), f.one)
        return self * Traced(self.path, *inverse, 1 / other.value, -other.power)

    def __lt__(self, other: "Traced") -> bool:
        return self.path.decide(self.path.atom(False, self, other), bool(self.value < other.value))

    def __eq__(self, other: Any) -> bool:
        return self.path.decide(self.path.atom(True, self, other), bool(self.value == other.value))
