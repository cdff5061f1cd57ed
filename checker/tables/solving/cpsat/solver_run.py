"""One run of CP-SAT."""

import math
import threading
from fractions import Fraction
from typing import Any, NamedTuple

from ortools.sat.python import cp_model

from checker.engines.budget import Deadline
from checker.language.runs import Owners
from checker.tables.solving.cpsat.linear_forms import Form, Linear, UnsupportedError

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
            model.add_hint(row[item], agent == owner)
    settings = solver.parameters
    settings.max_time_in_seconds, settings.num_workers = max(seconds, 0.001), _THREADS
    settings.absolute_gap_limit, settings.catch_sigint_signal = 0, False
    settings.cp_model_presolve = linear.magnitude <= _SAFE_TO_PRESOLVE
    statuses: list[Any] = []
    thread = threading.Thread(target=lambda: statuses.append(solver.solve(model, collector)), daemon=True)
    overdue = Deadline(seconds + _GRACE)
    thread.start()  # so that this thread hears Ctrl-C, and can leave a search that does not stop
    try:
        while thread.is_alive() and overdue.left:
            thread.join(_SECONDS_IN_A_HURRY)
            if hurry and collector.found:
                solver.stop_search()
    finally:
        solver.stop_search()
        thread.join(_GRACE)
    if thread.is_alive():
        return Outcome(list(collector.found), False)
    if not statuses or statuses[0] == cp_model.MODEL_INVALID:
        raise UnsupportedError("the numbers are too large for CP-SAT")
    bounded = least is not None and least.terms and statuses[0] in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    bound = least.step * math.floor(solver.best_objective_bound) if least and bounded else None
    return Outcome(collector.found, statuses[0] in (cp_model.OPTIMAL, cp_model.INFEASIBLE), bound)
