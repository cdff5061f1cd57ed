"""One run of CP-SAT."""

import math
import threading
from fractions import Fraction
from typing import Any, NamedTuple

from ortools.sat.python import cp_model

from checker.engines.budget import Deadline
from checker.language.runs import Owners
from checker.tables.solving.cpsat.linear_forms import Form, Linear, UnsupportedError
from checker.tables.solving.interruption import Interrupted, running_solvers

_GRACE = 1.0
_SAFE_TO_PRESOLVE = 10**7  # with sums near 10^10, the presolve of OR-Tools 9.15 has cut off the optimum
_THREADS = 8  # its mix of strategies pays even on fewer cores
_SECONDS_IN_A_HURRY = 0.3


class Outcome(NamedTuple):
    found: list[Owners]  # the best last
    is_complete: bool  # whether it is proved that none is better, or that there is none
    bound: Fraction | None = None  # the objective is never below this


class _Collector(cp_model.CpSolverSolutionCallback):
    def __init__(self, owns: list[list[Any]]) -> None:
        super().__init__()
        self.owns, self.found = owns, list[Owners]()

    def on_solution_callback(self) -> None:
        columns = zip(*self.owns, strict=True)
        holders = ((i for i, x in enumerate(column) if self.boolean_value(x)) for column in columns)
        self.found.append(tuple(next(holder, None) for holder in holders))


class _Search(threading.Thread):
    """So that the main thread hears Ctrl-C, and can leave a search that does not stop."""

    def __init__(self, solver: Any, model: Any, collector: _Collector) -> None:
        super().__init__(daemon=True)
        self.solver, self.model, self.collector = solver, model, collector
        self.status: Any = None
        # On Python 3.11, a `join` that Ctrl-C interrupts marks a running thread as finished.
        self.ended = threading.Event()

    def run(self) -> None:
        running_solvers.add(self)
        try:
            self.status = self.solver.solve(self.model, self.collector)
        finally:
            running_solvers.remove(self)
            self.ended.set()

    def stop(self) -> None:
        """It asks again and again, since CP-SAT ignores a request that comes before it has begun."""
        grace = Deadline(_GRACE)
        while grace.left and not self.ended.is_set():
            self.solver.stop_search()
            self.ended.wait(0.05)

    def bound(self, least: Form | None) -> Fraction | None:
        if least is None or not least.terms or self.status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return None
        return least.step * math.floor(float(self.solver.best_objective_bound))


def run(
    linear: Linear, owns: list[list[Any]], least: Form | None, seconds: float, hint: Owners | None, hurry: bool
) -> Outcome:
    """In a hurry, it stops soon after it has found any allocation."""
    model, solver, collector = linear.model, cp_model.CpSolver(), _Collector(owns)
    if least is not None and least.terms:
        model.minimize(linear.expression(least, least.step))
    model.clear_hints()
    for item, owner in enumerate(hint or ()):
        for agent, row in enumerate(owns):
            model.add_hint(row[item], int(agent == owner))
    settings = solver.parameters
    settings.max_time_in_seconds, settings.num_workers = max(seconds, 0.001), _THREADS
    settings.absolute_gap_limit, settings.catch_sigint_signal = 0, False
    settings.cp_model_presolve = linear.magnitude <= _SAFE_TO_PRESOLVE
    search, overdue = _Search(solver, model, collector), Deadline(seconds + _GRACE)
    try:
        search.start()
        while not search.ended.wait(_SECONDS_IN_A_HURRY) and overdue.left and not (hurry and collector.found):
            pass
        search.stop()
    except KeyboardInterrupt:
        search.stop()
        raise Interrupted(list(collector.found), search.bound(least)) from None
    if not search.ended.is_set():
        return Outcome(list(collector.found), False)
    if search.status in (None, cp_model.MODEL_INVALID):
        raise UnsupportedError("the numbers are too large for CP-SAT")
    return Outcome(collector.found, search.status in (cp_model.OPTIMAL, cp_model.INFEASIBLE), search.bound(least))
