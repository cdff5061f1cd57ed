"""At most one item each, for the notions that then are a sum of costs of agent and item, over a constant.

For the two indices this is the polynomial case of Aleksandrov, Ge and Walsh (2018). The best such allocation need not
be the best of all.
"""

from collections.abc import Callable

from checker.language.runs import Owners
from checker.notions.indices import envy, subjective_gini
from checker.notions.welfare import utilitarian

# What an agent adds to the notion, given her value for her own bundle and her values for all the bundles.
Cost = Callable[[int, list[int]], int]
_INDEX_COSTS: dict[object, Cost] = {
    subjective_gini: lambda own, bundles: sum(abs(other - own) for other in bundles),
    envy: lambda own, bundles: sum(other - own for other in bundles if other > own),
}


def cost_of(notion: object, agents: int, items: int) -> Cost | None:
    """When items are left over, the bundles and an index's denominator depend on which, so that is no such sum."""
    if notion is utilitarian:
        return lambda own, bundles: own
    return _INDEX_COSTS.get(notion) if items <= agents else None


def best_assignment(rows: list[list[int]], cost: Cost, sign: int) -> Owners | None:
    """The cheapest of those with as many pairs as possible. None if the numbers are too large for the library."""
    from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

    n, m = len(rows), len(rows[0])
    flow, pairs = SimpleMinCostFlow(), {}
    for agent, row in enumerate(rows):
        bundles = row + [0] * (n - m)
        costs = {own: cost(own, bundles) for own in {0, *row}}
        if (
            max(map(abs, costs.values())) * (n + m + 3) ** 2 >= 2**61
        ):  # its prices grow by the square of the number of nodes
            return None
        for item, own in enumerate(row):  # an agent without an item still has a cost, so only the change counts
            arc = flow.add_arc_with_capacity_and_unit_cost(agent, n + item, 1, sign * (costs[own] - costs[0]))
            pairs[arc] = item, agent
    for node in range(n + m):
        flow.set_node_supply(node, 1 if node < n else -1)
    if flow.solve_max_flow_with_min_cost() != flow.OPTIMAL:
        return None
    return tuple(map(dict(pair for arc, pair in pairs.items() if flow.flow(arc)).get, range(m)))
