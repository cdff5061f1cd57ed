"""Closing in on a worst case at one size, by asking a plain solver about thresholds."""

import math
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

from checker.engines.analysis.symmetry import Symmetry
from checker.engines.budget import Budget, GaveUpError
from checker.engines.formulas.arithmetic import Ratio
from checker.engines.formulas.formulas import POSITIVE
from checker.engines.formulas.solvers.models import solve
from checker.engines.one_size.shortcuts import sorting
from checker.engines.one_size.symbolic_problem import SymbolicProblem
from checker.engines.optimising.bounds import Bound, Extended, Objective, between
from checker.engines.optimising.family_search import find_family
from checker.kernel.evaluation import UndecidedError
from checker.kernel.values import rational
from checker.language.scope import Size
from checker.language.surds import Surd

_NARROWEST = Fraction(1, 10**14)
_LARGEST = 10**40
_SLACK = 1000  # how many ε a family may stay below its limit
_POWERS = [range(2), range(3), range(-1, 1), range(-1, 2), range(4)]


class Progress(NamedTuple):
    best: Bound | None
    ceiling: Extended  # no problem of this size has more, by proof; -inf if none meets the assumption
    stuck: str = ""


def tighten(
    objective: Objective, size: Size, best: Bound | None, ceiling: Extended, guess: Extended | None, budget: Budget
) -> Progress:
    """Raise the best value and lower the ceiling until they meet, or the time is up."""
    search = _Thresholds(objective, size, Progress(best, ceiling), budget)
    try:
        search.run(guess)
    except (GaveUpError, UndecidedError) as error:
        return Progress(search.best, search.ceiling, str(error))
    return Progress(search.best, search.ceiling)


class _Thresholds:
    def __init__(self, objective: Objective, size: Size, known: Progress, budget: Budget) -> None:
        self.objective, self.budget = objective, budget
        self.best, self.ceiling = known.best, known.ceiling
        self.problem = SymbolicProblem(objective.anything, size, budget)
        self.numbers = self.problem.encoder.numbers
        self.value, fault = self.problem.encoder.isolated(objective.number, {})
        self.problem.check_defined(fault)
        if objective.anything.uses("sorting"):
            f, symmetry = self.problem.formulas, Symmetry.of(objective.anything.goal, size)
            order = sorting.sorted_items(self.problem.unknowns, symmetry)
            self.problem.assumed = f.both(self.problem.assumed, sorting.holds(f, order))
        self._tidy_left = 3  # small integers often hit the answer, but are slow to ask for at every step

    @property
    def floor(self) -> Extended:
        return self.best.value if self.best else -math.inf

    def run(self, guess: Extended | None) -> None:
        if solve(self.problem.formulas, self.problem.assumed, self.budget) is None:
            self.ceiling = -math.inf
            return
        if self.objective.number.may_be_infinite and self.ceiling == math.inf and self._reaches(">=", math.inf):
            return
        if self.best is None:
            self._reaches("<=", math.inf)
        if guess is not None and self.floor <= guess < self.ceiling:
            self._try(guess)
        elif self.floor < self.ceiling < math.inf:
            self._close()
        turn = 0
        while self.floor < self.ceiling:
            if self.ceiling < self.floor + _NARROWEST or _LARGEST < self.floor < self.ceiling == math.inf:
                raise GaveUpError("no table attains the supremum and no family was found for it; it may be irrational")
            if turn % 2 == 0:
                self._try(self.floor)
            if turn == 2 and self.floor < self.ceiling == math.inf:
                self._close()
            if self.floor < self.ceiling:
                self._try(between(self.floor, self.ceiling, turn))
            turn += 1

    def _try(self, threshold: Extended) -> None:
        if not self._reaches(">", threshold):
            self.ceiling = threshold
            self._close()

    def _reaches(self, relation: str, threshold: Extended) -> bool:
        limit = self.numbers.infinity if threshold == math.inf else self.numbers.constant(rational(threshold))
        wanted = self.numbers.compare(relation, self.value, limit)
        witness = self.problem.find(wanted, self.objective.question(relation, threshold), tidy=self._tidy_left > 0)
        if witness:
            self._tidy_left -= 1
            self._offer(self.objective.of_table(witness.utilities, self.budget))
        return witness is not None

    def _offer(self, bound: Bound | None) -> None:
        if bound and bound.beats(self.best):
            self.best = bound

    def _close(self) -> None:
        """Look for a table that attains the ceiling, or else a family that tends to it."""
        if self.floor >= self.ceiling:
            return
        if self.ceiling < math.inf:
            with suppress(GaveUpError):
                if self._reaches(">=", self.ceiling):
                    return
        if isinstance(self.ceiling, Surd):  # a family tends to a rational
            return
        near = _SLACK if self.ceiling == math.inf else self.ceiling - (self.ceiling - self.floor) / 10**4
        if not self._reaches(">", near):
            self.ceiling = self.ceiling if self.ceiling < math.inf else Fraction(near)
            return
        f, numbers = self.problem.formulas, self.numbers
        eps = f.unknown()
        slack = Ratio(f.scale(f.variable(eps), rational(_SLACK)))
        if self.ceiling == math.inf:
            f.signs[eps] = POSITIVE
            target = numbers.divide(numbers.one, slack)
        else:
            target = numbers.flat(
                numbers.add([numbers.constant(rational(Fraction(self.ceiling))), numbers.negate(slack)])
            )
        root = f.both(self.problem.assumed, numbers.less(target, self.value))
        for powers in _POWERS:
            with suppress(GaveUpError):
                brief = self.budget.part(self.budget.left / 4)
                if self.floor < self.ceiling and (family := find_family(self.problem, root, eps, powers, brief)):
                    self._offer(self.objective.of_proposed_family(family, self.budget))
