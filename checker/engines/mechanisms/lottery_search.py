"""The search for a family without a randomized mechanism, grid after grid.

Online, a grid is the tree of all sequences of its columns, and a weighted sum is a random input in Yao's sense.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from checker.engines.budget import Budget, GaveUpError
from checker.engines.mechanisms import float_programs
from checker.engines.mechanisms.cutting_planes import CuttingPlanes
from checker.engines.mechanisms.families import Family
from checker.engines.mechanisms.grids import VALUES, Grid
from checker.engines.mechanisms.lotteries import tables_needed
from checker.engines.mechanisms.menus import Menus
from checker.engines.mechanisms.solving import accepted
from checker.engines.outcomes import Impossible
from checker.language.demands import Demand
from checker.language.families import Entries
from checker.language.scope import Size
from checker.language.tree import TRUTH, Node, ranges_over_reports, walk

_MOST_TABLES = 1_100_000
_MOST_CHANCES, _MOST_CHANCES_WITH_LIES = 150_000, 7000  # of a grid that the kernel reads in full


def search(demand: Demand, sizes: Sequence[Size], start: int, budget: Budget) -> Impossible | int | None:
    """At the last of the sizes. The number of a grid if the budget ran out there, and None if no grid is left."""
    grids = [(values, as_shares) for values in VALUES for as_shares in (False, True)[: 1 + bool(demand.assumption)]]
    for number in range(start, len(grids)):
        try:
            for tables in _proposals(demand, sizes, *grids[number], budget):
                if tables and (found := accepted(demand, tables, budget)):
                    return found
        except GaveUpError:
            if not budget.left:
                return number
    return None


def _proposals(
    demand: Demand, sizes: Sequence[Size], values: Sequence[int], as_shares: bool, budget: Budget
) -> Iterator[list[Entries]]:
    def in_scope(size: Size) -> Menus:
        rows = Grid(values, as_shares).rows(size.items, demand.model)
        if not 0 < len(rows) ** size.agents <= _MOST_TABLES:
            raise GaveUpError("the grid is too large")
        tables = np.indices([len(rows)] * size.agents).reshape(size.agents, -1).T
        return Menus(replace(demand, statement=statement, online=False), rows, tables, budget)

    statement = Node("truth", TRUTH, data=True, model=demand.statement.model)  # so that only the assumption is read
    if not len((last := in_scope(sizes[-1])).tables):
        return
    has_lies = any(map(ranges_over_reports, walk(demand.statement)))
    if has_lies and float_programs.is_available():
        yield (proposed := list(map(last.entries, CuttingPlanes(demand, last).family())))
        if not (proposed or demand.online or sizes[:-1]):
            return
    grids = [*map(in_scope, sizes[:-1]), last]
    chances = sum(len(grid.tables) * len(grid.options) for grid in grids)
    if chances <= (_MOST_CHANCES_WITH_LIES if has_lies else _MOST_CHANCES):
        yield tables_needed(Family(demand, (x.entries(k) for x in grids for k in range(len(x.tables))), budget))
