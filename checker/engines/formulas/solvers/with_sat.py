"""An incremental SAT solver. It is CaDiCaL, or Glucose where cvc5 stands in for Z3, so that replay shares neither."""

import time
from collections.abc import Iterator
from itertools import islice

from checker.engines.budget import Budget
from checker.engines.formulas.solvers.models import backend

NAME = "glucose4" if backend.NAME == "cvc5" else "cadical195"
_CLAUSES_AT_ONCE = 20_000
_FEWEST_CONFLICTS = 1000
_SECONDS_AT_ONCE = 0.5


class SatSolver:
    """It keeps what it has learnt, also from a call that ran out of time."""

    def __init__(self, clauses: Iterator[list[int]]) -> None:
        from pysat.solvers import Solver

        self._solver, self._unsent = Solver(name=NAME), clauses
        self._conflicts_a_second = 0.0

    def model(self, assumptions: list[int], budget: Budget) -> set[int] | None:
        """The true literals of a model, or None if there is none. Raises GaveUpError at the budget."""
        while clauses := list(islice(self._unsent, _CLAUSES_AT_ONCE)):
            self._solver.append_formula(clauses)
            budget.tick()
        while True:  # CaDiCaL cannot be interrupted, so it gets a few conflicts at a time
            budget.tick()
            conflicts = _FEWEST_CONFLICTS + int(self._conflicts_a_second * min(_SECONDS_AT_ONCE, budget.left))
            started = time.perf_counter()
            self._solver.conf_budget(conflicts)
            if (answer := self._solver.solve_limited(assumptions)) is not None:
                return None if answer is False else set(self._solver.get_model())
            self._conflicts_a_second = conflicts / (time.perf_counter() - started)
