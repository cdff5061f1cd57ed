"""The search for a family without a deterministic mechanism, grid after grid."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TypedDict

import numpy as np

from checker.engines.budget import Budget, GaveUpError
from checker.engines.mechanisms.families import Family
from checker.engines.mechanisms.grids import VALUES, rows_over
from checker.engines.mechanisms.growing import Growth, core
from checker.engines.mechanisms.menus import Menus
from checker.engines.mechanisms.solving import accepted, needed
from checker.engines.outcomes import Impossible
from checker.language.demands import Demand
from checker.language.families import Entries
from checker.language.scope import Size

_MOST_TABLES, _MOST_FOR_THE_KERNEL = 1_100_000, 1500


class Position(TypedDict):
    grid: int
    family: list[int]


def search(demand: Demand, sizes: Sequence[Size], start: Position, budget: Budget) -> Impossible | Position | None:
    """At the last of the sizes. A position if the budget ran out there, and None if no grid is left."""
    grids = [(values, as_shares) for values in VALUES for as_shares in (False, True)[: 1 + bool(demand.assumption)]]
    family = list(start["family"])
    for number in range(start["grid"], len(grids)):
        with suppress(GaveUpError):
            tables = _without_a_mechanism(demand, sizes, *grids[number], family, budget)
            if tables and (found := accepted(demand, tables, budget)):
                return found
        if not budget.left:
            return Position(grid=number, family=family)
        family = []
    return None


def _without_a_mechanism(
    demand: Demand, sizes: Sequence[Size], values: Sequence[int], as_shares: bool, family: list[int], budget: Budget
) -> Sequence[Entries]:
    def on_the_grid(demand: Demand, size: Size) -> Menus:
        rows = rows_over(values, size.items, demand.model, as_shares)
        if not 0 < len(rows) ** size.agents <= _MOST_TABLES:
            raise GaveUpError("the grid is too large")
        return Menus(demand, rows, np.indices([len(rows)] * size.agents).reshape(size.agents, -1).T, budget)

    menus = on_the_grid(demand, sizes[-1])
    if not len(menus.tables):
        return ()
    family[:] = [table for table in dict.fromkeys(family) if 0 <= table < len(menus.tables)]
    if menus.links and Growth(menus, family).mechanism(budget) is None:
        family[:] = core(menus, family, budget)
        return list(map(menus.entries, family))
    smaller = sizes[:-1]
    if (menus.is_complete and menus.links and not smaller) or len(menus.tables) > _MOST_FOR_THE_KERNEL:
        return ()
    grids = [*(on_the_grid(replace(demand, online=False), size) for size in smaller), menus]
    return needed(Family(demand, (grid.entries(k) for grid in grids for k in range(len(grid.tables))), budget))
