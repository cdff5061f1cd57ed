"""An incremental SAT solver. It is CaDiCaL or Glucose, and the other one where cvc5 stands in for Z3 in replay."""

from collections.abc import Iterator
from itertools import islice

from checker.engines.budget import Budget, spend
from checker.engines.formulas.solvers.models import backend

NAME, OTHER_NAME = ("glucose4", "cadical195") if backend.NAME == "cvc5" else ("cadical195", "glucose4")
_CLAUSES_AT_ONCE = 20_000
_CONFLICTS_AT_ONCE = 5000
_WORK_FOR_A_CLAUSE, _WORK_FOR_A_PROPAGATION = 2e-6, 5e-7


class SatSolver:
    """It keeps what it has learnt, also from a call that ran out of time."""

    def __init__(self, clauses: Iterator[list[int]], on_bundles: bool = False, pace: float = 1) -> None:
        """On comparisons of bundles Glucose measured three times as fast."""
        from pysat.solvers import Solver

        self._solver, self._unsent = Solver(name=OTHER_NAME if on_bundles else NAME), clauses
        self._propagations, self._pace = 0, pace  # the work of one, against the usual

    def add(self, clauses: list[list[int]]) -> None:
        self._solver.append_formula(clauses)
        spend(_WORK_FOR_A_CLAUSE * len(clauses))

    def model(self, assumptions: list[int], budget: Budget) -> set[int] | None:
        """The true literals of a model, or None if there is none. Raises GaveUpError at the budget."""
        while clauses := list(islice(self._unsent, _CLAUSES_AT_ONCE)):
            self.add(clauses)
            budget.tick()
        while True:  # CaDiCaL cannot be interrupted, so it gets a few conflicts at a time
            budget.tick()
            self._solver.conf_budget(_CONFLICTS_AT_ONCE)
            answer = self._solver.solve_limited(assumptions)
            before, self._propagations = self._propagations, self._solver.accum_stats()["propagations"]
            spend(self._pace * _WORK_FOR_A_PROPAGATION * (self._propagations - before))
            if answer is not None:
                return set(self._solver.get_model()) if answer else None

    def needed(self, assumptions: list[int], budget: Budget) -> list[int]:
        """Of assumptions without a model, some that have none, and of which none can be dropped. The last go first."""
        kept: list[int] = []
        untried = list(assumptions)
        while untried:
            last = untried.pop()
            if self.model(kept + untried, budget) is None:
                core = set(self._solver.get_core() or ())
                untried = [literal for literal in untried if literal in core]
            else:
                kept.insert(0, last)
        return kept
