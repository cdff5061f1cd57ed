"""Every path of a user's function on a symbolic table.

The function runs on one point at a time, with numbers that note each comparison. For each decision that it makes,
either a point is found that goes a new way there, or it is proved that there is none. So the paths, once all are
followed, cover every table, ties included.
"""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

from checker.engines.budget import Budget, GaveUpError, spend
from checker.engines.formulas.algorithms.rational_points import Point, Points
from checker.engines.formulas.algorithms.traced_numbers import MOST_DECISIONS, Path, TooLong, Traced
from checker.engines.formulas.arithmetic import Ratio
from checker.engines.formulas.formulas import FALSE, POSITIVE, Formula, Formulas, Polynomial
from checker.engines.formulas.solvers.models import Solution
from checker.engines.formulas.unknown_rows import has_its_signs
from checker.kernel.values import plain
from checker.language import models
from checker.language.rows import mapped, numbers_of, weight_of, weighted
from checker.language.runs import Owners
from checker.programs.lotteries import Result
from checker.programs.program import Program, ProgramError
from checker.programs.standins import ROUNDS, Field, StandIn
from checker.programs.watching import Watch

_WORK_FOR_A_PATH = 2e-4
_SECONDS_ON_A_FAULT = 0.2
_MOST_ROWS = 10_000
# Allocations, each with the top and bottom of its probability.
Odds = tuple[tuple[Owners, Polynomial, Polynomial], ...]


class End(NamedTuple):
    """What the function returns on a path."""

    odds: Odds
    payments: tuple[tuple[Polynomial, Polynomial], ...]  # a top and a bottom for each agent, or none


class _Fork(NamedTuple):
    """The tables on which a run starts with these decisions, and its next is none of those that were followed."""

    prefix: tuple[Formula, ...]
    followed: tuple[Formula, ...]
    near: Point | None  # it meets all but the last fact

    @property
    def denials(self) -> list[Formula]:
        return [-decision for decision in self.followed]

    def admits(self, decisions: tuple[Formula, ...]) -> bool:
        start, following = decisions[: len(self.prefix)], decisions[len(self.prefix) :]
        goes_on = not self.followed or (bool(following) and following[0] not in self.followed)
        return start == self.prefix and goes_on and FALSE not in decisions

    def rest(self, decisions: tuple[Formula, ...], point: Point) -> list["_Fork"]:
        """With the path of these decisions, they cover it."""
        return [
            _Fork(decisions[:k], (*followed, decisions[k]), point)
            for k in range(len(self.prefix), len(decisions))
            for followed in [self.followed if k == len(self.prefix) else ()]
            if -decisions[k] not in followed  # both ways of one comparison leave nothing
        ]


def _end(result: Result, field: Field) -> End:
    quotients = {owners: field.number(chance).quotient() for owners, chance in result.chances.items()}
    odds = tuple((owners, top, bottom) for owners, (top, bottom) in quotients.items())
    return End(odds, tuple(field.number(payment).quotient() for payment in result.payments))


def _at_the_point(result: Result, field: Field) -> Result:
    def value(number: Fraction) -> Fraction:
        return Fraction(plain(field.number(number).value)) if type(number) is StandIn else number

    return Result({x: value(chance) for x, chance in result.chances.items()}, tuple(map(value, result.payments)))


class Paths:
    """It goes on where it stopped if it runs out of time. `known` holds wherever the result is used."""

    def __init__(
        self, formulas: Formulas, program: Any, rows: Sequence[Any], model: models.Model, known: Iterable[Formula]
    ) -> None:
        if not isinstance(program, Program):
            raise GaveUpError(program.absence)
        entries = [entry for row in rows for entry in numbers_of(row)]
        are_polynomials = all(isinstance(x, Ratio) and not x.factors and x.infinite == FALSE for x in entries)
        unknowns = {x for entry in entries if are_polynomials for monomial in entry.top.terms for x in monomial}
        if not are_polynomials or any(formulas.nodes[x][0] != "unknown" for x in unknowns):
            raise GaveUpError(f"{program.name} cannot be followed on a table of quotients")
        self.formulas, self.program, self.model = formulas, program, model
        self.rows = [mapped(row, lambda entry: entry.top) for row in rows]
        self._weights = (
            [formulas.one if weight_of(row) is None else weight_of(row) for row in self.rows]
            if model.weights is models.ANY
            else []
        )
        # A table is only ever used where it is of the model, and the function must not be called on any other.
        of_the_model = [
            *map(formulas.is_positive, self._weights),
            *(has_its_signs(formulas, model, row) for row in rows),
        ]
        known = [*known, *(fact for facts in of_the_model for fact in formulas.asserted(facts))]
        # Comparisons are simplified by the signs that are known, so each point must have them.
        signs = [formulas.node("positive", formulas.variable(x)) for x in unknowns if formulas.signs[x] == POSITIVE]
        self._points = Points(formulas, unknowns, [*known, *signs])
        self._path = Path(formulas, formulas.sum(self._weights))
        self._unknowns = [sorted({x for entry in numbers_of(row) for x in entry.variables}) for row in self.rows]
        self._row = lru_cache(_MOST_ROWS)(self._row_at)
        self._start(follows_round=False)

    def _start(self, follows_round: bool) -> None:
        self._watch, self._follows_round = Watch(self.program.where.file), follows_round
        self._pending = [_Fork((), (), None)]
        self._ends: dict[End | None, list[Formula]] = {}  # None where it fails

    def explore(self, budget: Budget) -> tuple[list[tuple[Formula, End]], Formula]:
        """Each result with its condition (no two hold at once), and one that holds wherever the function fails."""
        while self._pending:
            budget.tick()
            spend(_WORK_FOR_A_PATH)
            fork = self._pending[-1]
            if fork.near is None:
                point = self._points.first(budget)
            else:
                point = self._points.find(fork.prefix, fork.denials, fork.near, budget)
            following = [] if point is None else self._follow(fork, point, budget)
            if following is None:
                self._start(follows_round=True)
            else:
                self._pending[-1:] = following
        ends = {end: self.formulas.any(paths) for end, paths in self._ends.items()}
        return [(guard, end) for end, guard in ends.items() if end is not None], ends.get(None, FALSE)

    def _refuse(self, reason: object) -> None:
        if reason:
            raise GaveUpError(f"{reason}, so {self.program.name} can only be tested")

    def _row_at(self, agent: int, *values: Any) -> tuple[Sequence[Traced], Sequence[Fraction]]:
        """Her row for each of the two runs, where her unknowns have these values."""
        point = Solution(dict(zip(self._unknowns[agent], values, strict=True)), [])
        row = mapped(self.rows[agent], lambda x: Traced(self._path, x, self.formulas.one, point.value(x)))
        return row, mapped(row, lambda x: plain(x.value))

    def _tables(self, point: Point) -> tuple[list[Sequence[Traced]], list[Sequence[Fraction]]]:
        pairs = [self._row(agent, *[point.get(x, 0) for x in hers]) for agent, hers in enumerate(self._unknowns)]
        rows, values = [row for row, _ in pairs], [row for _, row in pairs]
        for agent, weight in enumerate(self._weights):
            at = Solution(point, []).value
            share = Traced(self._path, weight, self.formulas.one, at(weight) / at(self._path.whole), -1)
            rows[agent], values[agent] = weighted(rows[agent], share), weighted(values[agent], plain(share.value))
        return rows, values

    def _follow(self, fork: _Fork, point: Point, budget: Budget) -> list[_Fork] | None:
        """None if the function turns out to read what `round` gives."""
        (rows, values), path, found = self._tables(point), self._path, None
        path.restart()
        try:
            (expected, way), fails = self.program.call(values, self.model, budget.tick), False
        except ProgramError:
            expected, way, fails = None, 0, True
        field, end = Field(path.constant, self._watch, path), None
        field.follows_round = self._follows_round
        try:
            seconds = _SECONDS_ON_A_FAULT if fails else math.inf
            found = self.program.call_on_stand_ins(rows, self.model, field, budget.tick, seconds)
        except (ProgramError, TooLong):
            pass
        decisions = tuple(path.decisions)
        if self._watch.notice and self._watch.notice.what == ROUNDS and not self._follows_round:
            return None
        if fails:
            # All that starts like this counts as failing. The kernel says whether any of it in scope really does.
            self._watch = Watch(self.program.where.file)
            if not fork.admits(decisions) or len(decisions) >= 50:
                self._ends.setdefault(None, []).append(self.formulas.all([*fork.prefix, *fork.denials]))
                return []
        else:
            self._refuse(self._watch.notice)
            self._refuse(
                path.too_long and f"{self.program.where} makes over {MOST_DECISIONS:,} comparisons in one call"
            )
            agrees = found and _at_the_point(found, field) == expected
            if not agrees or self._watch.way != way or not fork.admits(decisions):
                self._refuse(f"{self.program.where} does not act on symbols as it does on numbers")
            end = _end(found, field) if found else None
        self._ends.setdefault(end, []).append(self.formulas.all(decisions))
        return sorted(fork.rest(decisions, point), key=lambda rest: rest.followed[-1] in path.limits)
