"""A bracket for the best egalitarian welfare, which is slow to prove with many items."""

import math
from typing import Any

import numpy as np

from checker.tables.solving.judge import has_cp_sat

_WORK = 0.03  # in CP-SAT's deterministic time, so that a busy machine gives the same numbers


def egalitarian_bracket(utilities: Any) -> tuple[int, int]:
    """The welfare of an allocation that was found, and a proved ceiling."""
    (n, m), rows = utilities.shape, utilities.tolist()
    owners = _greedy(utilities)
    low, high = (
        _welfare(utilities, owners),
        min(int(utilities.max(0).sum()) // n, int(utilities.sum(1).min())) * (m >= n),
    )
    if not has_cp_sat():
        return low, high
    from ortools.sat.python import cp_model

    model: Any = cp_model.CpModel()
    owns = [[model.new_bool_var("") for _ in range(m)] for _ in range(n)]
    least = model.new_int_var(low, high, "")
    for column in zip(*owns, strict=True):
        model.add_exactly_one(column)
    for row, variables in zip(rows, owns, strict=True):
        model.add(cp_model.LinearExpr.weighted_sum(variables, row) >= least)
    model.maximize(least)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.max_deterministic_time = 1, _WORK
    solver.parameters.cp_model_presolve, solver.parameters.cp_model_probing_level = False, 0
    if solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        found = np.array([[solver.boolean_value(x) for x in row] for row in owns]).argmax(0)
        low, high = max(low, _welfare(utilities, found)), min(high, math.floor(solver.best_objective_bound + 0.5))
    return low, high


def _welfare(utilities: Any, owners: Any) -> int:
    return int(_own(utilities, owners).min())


def _own(utilities: Any, owners: Any) -> Any:
    return (utilities * (np.arange(len(utilities))[:, None] == owners)).sum(1)


def _greedy(utilities: Any) -> Any:
    """Each item to whoever values it most, then the best move or swap for the worst off, while one helps."""
    owners = utilities.argmax(0)
    while True:
        own = _own(utilities, owners)
        poorest = own.argmin()
        mine = np.flatnonzero(owners == poorest)
        given = np.c_[utilities[:, mine], np.zeros(len(own), int)]  # the last is to give nothing
        gains = utilities[poorest][:, None] - given[poorest]
        losses = utilities[owners, np.arange(len(owners))][:, None] - given[owners]
        helps = (gains > 0) & (own[owners][:, None] - losses > own[poorest]) & (owners != poorest)[:, None]
        if not helps.any():
            return owners
        taken, returned = np.unravel_index(
            np.where(helps, (losses + 1) / np.maximum(gains, 1), np.inf).argmin(), helps.shape
        )
        owners[mine[returned : returned + 1]], owners[taken] = owners[taken], poorest
