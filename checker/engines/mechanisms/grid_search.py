"""The search of one grid for a family without a deterministic mechanism."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from checker.engines.budget import Budget, GaveUpError
from checker.engines.mechanisms.families import Family
from checker.engines.mechanisms.grids import Grid, Position
from checker.engines.mechanisms.growing import Growth, core
from checker.engines.mechanisms.menus import Menus
from checker.engines.mechanisms.solving import accepted, needed
from checker.engines.outcomes import Impossible
from checker.language.demands import Demand
from checker.language.scope import Size

_MOST_TABLES, _MOST_FOR_THE_KERNEL = 1_100_000, 1500
_FRESH_STARTS, _WORK_FOR_FRESH_STARTS = 20, 0.5


def by_menus(demand: Demand, size: Size, grid: Grid, start: Position, budget: Budget) -> Impossible | Position | None:
    """A position if the budget ran out there, and None if the grid is of no use."""
    family, stage = list(start["family"]), start["stage"]
    try:
        menus = _menus(demand, size, grid, budget)
        family = [table for table in dict.fromkeys(family) if 0 <= table < len(menus.tables)]
        if not (menus.links and len(menus.tables)):
            return None
        if stage == "growing":
            if Growth(menus, family).mechanism(budget) is not None:
                return None
            stage = "shrinking"
        if stage == "shrinking":
            family, stage = core(menus, family, budget), "checking"
            family = _least_of_several(menus, family, budget.part(_WORK_FOR_FRESH_STARTS))
        return accepted(demand, map(menus.entries, sorted(family)), budget)
    except GaveUpError:
        return None if budget.left else Position(family=family, stage=stage)


def _least_of_several(menus: Menus, least: list[int], budget: Budget) -> list[int]:
    with suppress(GaveUpError):
        for seed in range(1, _FRESH_STARTS):
            if (growth := Growth(menus, [], seed)).mechanism(budget) is None:
                least = min(least, core(menus, growth.family, budget), key=len)
    return least


def by_the_kernel(demand: Demand, sizes: Sequence[Size], grid: Grid, budget: Budget) -> Impossible | None:
    """For what menus leave out: other sizes, and the parts of a statement that are of neither of their kinds."""
    grids = [_menus(replace(demand, online=False), size, grid, budget, _MOST_FOR_THE_KERNEL) for size in sizes]
    if len(grids) == 1 and grids[0].is_complete:
        return None
    tables = [menus.entries(table) for menus in grids for table in range(len(menus.tables))]
    return accepted(demand, fewer, budget) if (fewer := needed(Family(demand, tables, budget))) else None


def _menus(demand: Demand, size: Size, grid: Grid, budget: Budget, most: int = _MOST_TABLES) -> Menus:
    rows = grid.rows(size.items, demand.model)
    if not 0 < len(rows) ** size.agents <= (_MOST_TABLES if demand.assumption else most):
        raise GaveUpError("the grid is too large")
    menus = Menus(demand, rows, np.indices([len(rows)] * size.agents).reshape(size.agents, -1).T, budget)
    if len(menus.tables) > most:
        raise GaveUpError("the grid is too large")
    return menus
