"""At most one item each, for the notions that then are a sum of costs of agent and item, over a constant.

For the two indices this is the polynomial case of Aleksandrov, Ge and Walsh (2018). The best such allocation need not
be the best of all.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from checker.language.runs import Owners
from checker.notions.indices import envy, subjective_gini
from checker.notions.welfare import utilitarian
from checker.tables.subsidies import total_subsidy
from checker.tables.table import NamedTable

# What an agent adds to the notion, given her value for her own bundle and her values for all the bundles.
Cost = Callable[[int, Any], int]
_COSTS_WITHOUT_SPARE_ITEMS: dict[object, Cost] = {
    subjective_gini: lambda own, bundles: int(abs(bundles - own).sum()),
    envy: lambda own, bundles: int(np.maximum(bundles - own, 0).sum()),
}


def most_welfare(own: int, bundles: Any) -> int:
    return -own


def cost_of(notion: object, table: NamedTable) -> Cost | None:
    """When items are left over, the bundles and an index's denominator depend on which, so that is no such sum."""
    if notion is utilitarian:
        return lambda own, bundles: own
    if len(table.items) > len(table.agents):
        return None
    if notion is total_subsidy and len(set(table.weights)) == 1:
        # Payments can end the envy just in the matchings with the most welfare (Halpern and Shah, 2019). Prices of
        # the items that end it in one of those do so in all, so they all need the same total.
        return most_welfare
    return _COSTS_WITHOUT_SPARE_ITEMS.get(notion)


def best_assignment(table: NamedTable, cost: Cost, sign: int, tick: Callable[[], None]) -> Owners | None:
    """The cheapest of those with as many pairs as possible. None if each of them has a forbidden pair."""
    n, m, changes = len(table.agents), len(table.items), []
    for row in table.integers:
        tick()
        bundles = _exact_array(row + [0] * (n - m), n)
        idle = cost(0, bundles)  # an agent without an item still has a cost, so only the change counts
        changes.append([sign * (cost(own, bundles) - idle) for own in row])
    costs = np.array(changes, object)
    is_forbidden = np.array([[table.forbids(i, o) for o in range(m)] for i in range(n)])
    costs[is_forbidden] = 2 * abs(costs).sum() + 1
    costs = _exact_array(costs, 4 * (n + m))
    pairs = _hungarian(costs, tick) if n <= m else [(i, o) for o, i in _hungarian(costs.T, tick)]
    if any(is_forbidden[pair] for pair in pairs):
        return None
    return tuple(map({item: agent for agent, item in pairs}.get, range(m)))


def _exact_array(numbers: Any, terms: int) -> Any:
    """Of machine integers if a sum of so many differences fits in them, and else of Python's."""
    array = np.array(numbers, object)
    return array.astype(np.int64) if abs(array).max() * terms < 2**62 else array


def _hungarian(costs: Any, tick: Callable[[], None]) -> list[tuple[int, int]]:
    """A column for each row, at the least total cost. Each row in turn joins along a shortest alternating path."""
    prices, holders = np.zeros_like(costs[0]), np.full(costs.shape[1], -1)
    for row in range(len(costs)):
        tick()
        distances, before = costs[row] + prices, np.full_like(holders, -1)
        is_open = np.ones(len(holders), bool)
        while holders[column := np.flatnonzero(is_open)[distances[is_open].argmin()]] >= 0:
            is_open[column] = False
            offers = costs[holders[column]] + prices  # to its holder, who has the cheapest and would move on
            onward = distances[column] + offers - offers[column]
            is_shorter = onward < distances
            distances[is_shorter], before[is_shorter] = onward[is_shorter], column
        prices[~is_open] += distances[column] - distances[~is_open]
        while before[column] >= 0:
            holders[column], column = holders[before[column]], before[column]
        holders[column] = row
    return [(int(row), column) for column, row in enumerate(holders) if row >= 0]
