"""Every path of a user's function on a symbolic table.

The function runs on one point at a time, with numbers that note each comparison. For each comparison that it makes,
the solver either finds a point that goes the other way there or proves that there is none. So the paths, once all are
followed, cover every table, ties included.
"""

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from checker.engines.budget import Deadline, GaveUpError
from checker.engines.smt.algorithms.rational_points import Points
from checker.engines.smt.solvers.models import Model
from checker.engines.smt.translation.formulas import FALSE, POSITIVE, TRUE, Formula, Formulas, Polynomial
from checker.engines.smt.translation.unknown_rows import has_its_signs
from checker.kernel.values import Table, plain, rational
from checker.language import models
from checker.language.rows import mapped, numbers_of, weight_of, weighted
from checker.language.runs import Owners, arrived
from checker.programs.lotteries import Chances, Result
from checker.programs.program import Program, ProgramError
from checker.programs.standins import Field
from checker.programs.watching import Watch

_MOST_DECISIONS = 2000  # on one path
_SECONDS_ON_A_FAULT = 0.2
# Allocations, each with the top and bottom of its probability.
Odds = tuple[tuple[Owners, Polynomial, Polynomial], ...]


class _TooLong(BaseException):  # noqa: N818
    pass


class _Path:
    """The comparisons of one run, each as it came out."""

    def __init__(self, formulas: Formulas, gaps: dict[tuple[Any, ...], Formula], whole: Polynomial) -> None:
        self.formulas, self._gaps, self.whole = formulas, gaps, whole  # the last is the sum of the weights
        self.decisions: dict[Formula, None] = {}
        self.too_long = False

    def constant(self, value: Fraction) -> "_Traced":
        return _Traced(self, self.formulas.constant(rational(value)), self.formulas.one, rational(value))

    def decide(self, equal: bool, left: "_Traced", right: "_Traced", outcome: bool) -> bool:
        f, key = self.formulas, (equal, left.top, left.bottom, right.top, right.bottom)
        if (atom := self._gaps.get(key)) is None:
            gap = f.sum([f.times(right.top, left.bottom)], minus=[f.times(left.top, right.bottom)])
            atom = self._gaps[key] = f.is_zero(gap) if equal else f.is_positive(gap)
        if (literal := atom if outcome else -atom) != TRUE:
            self.decisions[literal] = None
        if len(self.decisions) > _MOST_DECISIONS:
            self.too_long = True
            raise _TooLong
        return outcome


class _Traced:
    """top / bottom * whole^power, where the bottom is above 0 on this path, and its value at the point.

    The sum of the weights is above 0. It is kept apart so that it cancels, which keeps comparisons of weights linear.
    """

    __slots__ = ("bottom", "path", "power", "top", "value")

    def __init__(self, path: _Path, top: Polynomial, bottom: Polynomial, value: Any, power: int = 0) -> None:
        self.path, self.top, self.bottom, self.value, self.power = path, top, bottom, value, power

    def _beside(self, other: "_Traced") -> "_Traced":
        """The same number, with the power that both can have."""
        if self.power == other.power:
            return self
        f, top = self.path.formulas, self.top
        power = min((x.power for x in (self, other) if x.top.terms), default=0)  # 0 has any power
        for _ in range(self.power - power):
            top = f.times(top, self.path.whole)
        return _Traced(self.path, top, self.bottom, self.value, power)

    def quotient(self) -> tuple[Polynomial, Polynomial]:
        f, parts = self.path.formulas, [self.top, self.bottom]
        for _ in range(abs(self.power)):
            parts[self.power < 0] = f.times(parts[self.power < 0], self.path.whole)
        return parts[0], parts[1]

    def __add__(self, other: "_Traced") -> "_Traced":
        self, other = self._beside(other), other._beside(self)
        f, value = self.path.formulas, self.value + other.value
        if self.bottom is other.bottom:
            return _Traced(self.path, f.sum([self.top, other.top]), self.bottom, value, self.power)
        top = f.sum([f.times(self.top, other.bottom), f.times(other.top, self.bottom)])
        return _Traced(self.path, top, f.times(self.bottom, other.bottom), value, self.power)

    def __neg__(self) -> "_Traced":
        return _Traced(self.path, self.path.formulas.scale(self.top, -1), self.bottom, -self.value, self.power)

    def __mul__(self, other: "_Traced") -> "_Traced":
        f = self.path.formulas
        return _Traced(
            self.path,
            f.times(self.top, other.top),
            f.times(self.bottom, other.bottom),
            self.value * other.value,
            self.power + other.power,
        )

    def __truediv__(self, other: "_Traced") -> "_Traced":
        zero = self.path.constant(Fraction(0))
        if other < zero:
            return -self / -other
        if not zero < other:
            raise ZeroDivisionError("division by zero")
        f, leading = self.path.formulas, other.top.constant
        inverse = (other.bottom, other.top) if leading is None else (f.scale(other.bottom, 1 / leading), f.one)
        return self * _Traced(self.path, *inverse, 1 / other.value, -other.power)

    def __lt__(self, other: "_Traced") -> bool:
        self, other = self._beside(other), other._beside(self)
        if self.bottom is other.bottom and self.bottom is not (one := self.path.formulas.one):  # it cancels
            return _Traced(self.path, self.top, one, self.value) < _Traced(self.path, other.top, one, other.value)
        return self.path.decide(False, self, other, bool(self.value < other.value))

    def __eq__(self, other: Any) -> bool:
        self, other = self._beside(other), other._beside(self)
        if self.bottom is other.bottom and self.bottom is not (one := self.path.formulas.one):
            return _Traced(self.path, self.top, one, self.value) == _Traced(self.path, other.top, one, other.value)
        return self.path.decide(True, self, other, bool(self.value == other.value))


def _chances(result: Result | None) -> Chances:
    return {} if result is None else result if isinstance(result, dict) else {result: Fraction(1)}


class Paths:
    """It goes on where it stopped if it runs out of time. `known` holds wherever the result is used."""

    def __init__(
        self, formulas: Formulas, program: Any, table: Table, model: models.Model, known: Iterable[Formula]
    ) -> None:
        if not isinstance(program, Program):
            raise GaveUpError(program.absence)
        entries = [entry for row in table.rows for entry in numbers_of(row)]
        unknowns = {x for entry in entries for monomial in entry.top.terms for x in monomial}
        if any(entry.factors for entry in entries) or any(formulas.nodes[x][0] != "unknown" for x in unknowns):
            raise GaveUpError(f"{program.name} cannot be followed on a table of quotients")
        self.formulas, self.program, self.model = formulas, program, model
        self.rows = [mapped(row, lambda entry: entry.top) for row in arrived(table.rows, table.m)]
        self._weights = (
            [formulas.one if weight_of(row) is None else weight_of(row) for row in self.rows]
            if model.weights is models.ANY
            else []
        )
        # A table is only ever used where it is of the model, and the function must not be called on any other.
        of_the_model = [
            *map(formulas.is_positive, self._weights),
            *(has_its_signs(formulas, model, row) for row in table.rows),
        ]
        known = [*known, *(fact for facts in of_the_model for fact in formulas.asserted(facts))]
        # Comparisons are simplified by the signs that are known, so each point must have them.
        signs = [formulas.node("positive", formulas.variable(x)) for x in unknowns if formulas.signs[x] == POSITIVE]
        self._points = Points(formulas, [*known, *signs])
        self._gaps: dict[tuple[Any, ...], Formula] = {}
        self._watch = Watch(program.where.file)
        self._pending: list[tuple[tuple[Formula, ...], Model | None]] = [((), None)]
        self._ends: dict[Odds | None, list[Formula]] = {}  # None where it fails

    def explore(self, deadline: Deadline) -> tuple[list[tuple[Formula, Odds]], Formula]:
        """Each lottery with its condition (no two hold at once), and one that holds wherever the function fails."""
        while self._pending:
            deadline.tick()
            prefix, near = self._pending[-1]
            point = self._points.find(prefix, near, deadline)
            following = self._follow(prefix, point, deadline) if point else []
            self._pending[-1:] = following
        ends = {odds: self.formulas.any(paths) for odds, paths in self._ends.items()}
        return [(guard, odds) for odds, guard in ends.items() if odds is not None], ends.get(None, FALSE)

    def _refuse(self, reason: object) -> None:
        if reason:
            raise GaveUpError(f"{reason}, so {self.program.name} can only be tested")

    def _follow(
        self, prefix: tuple[Formula, ...], point: Model, deadline: Deadline
    ) -> list[tuple[tuple[Formula, ...], Model | None]]:
        path, one, found = _Path(self.formulas, self._gaps, self.formulas.sum(self._weights)), self.formulas.one, None
        rows = [mapped(row, lambda x: _Traced(path, x, one, point.value(x))) for row in self.rows]
        for agent, weight in enumerate(self._weights):
            share = _Traced(path, weight, one, point.value(weight) / point.value(path.whole), -1)
            rows[agent] = weighted(rows[agent], share)
        values = [mapped(row, lambda x: Fraction(plain(x.value))) for row in rows]
        try:
            expected = self.program.call(values, self.model, deadline.tick)
        except ProgramError:
            expected = None
        field = Field(path.constant, self._watch)
        odds: Odds | None = None
        try:
            seconds = _SECONDS_ON_A_FAULT if expected is None else math.inf
            found = self.program.call_on_stand_ins(rows, self.model, field, deadline.tick, seconds)
        except (ProgramError, _TooLong):
            pass
        decisions = tuple(path.decisions)
        if expected is None:
            # All that starts like this counts as failing. The kernel says whether any of it in scope really does.
            self._watch = Watch(self.program.where.file)
            decisions = decisions if decisions[: len(prefix)] == prefix and len(decisions) < 50 else prefix
        else:
            self._refuse(self._watch.notice)
            self._refuse(
                path.too_long and f"{self.program.where} makes over {_MOST_DECISIONS:,} comparisons in one call"
            )
            chances = {owners: field.number(chance) for owners, chance in _chances(found).items()}
            odds = tuple((owners, top, bottom) for owners, x in chances.items() for top, bottom in [x.quotient()])
            agrees = {owners: plain(chance.value) for owners, chance in chances.items()} == _chances(expected)
            if not agrees or decisions[: len(prefix)] != prefix or FALSE in decisions:
                self._refuse(f"{self.program.where} does not act on symbols as it does on numbers")
        self._ends.setdefault(odds, []).append(self.formulas.all(decisions))
        return [((*decisions[:k], -decisions[k]), point) for k in range(len(prefix), len(decisions))]
