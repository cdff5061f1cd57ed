"""One item each, for the two indices that then are a sum of costs of agent and item, over a constant.

Whoever has the other items, agent i compares her own with each of them once. This is the polynomial case of
Aleksandrov, Ge and Walsh (2018). The best such allocation need not be the best of all.
"""

from collections.abc import Callable

from checker.language.runs import Owners
from checker.notions.indices import envy, subjective_gini

# What an agent adds to the index for each other item, given by how much she prefers it to her own.
COSTS: dict[object, Callable[[int], int]] = {subjective_gini: abs, envy: lambda gain: max(0, gain)}


def best_assignment(rows: list[list[int]], cost: Callable[[int], int], sign: int) -> Owners | None:
    """None if the numbers are too large for the library."""
    from ortools.graph.python.linear_sum_assignment import SimpleLinearSumAssignment

    if max(map(max, rows)) * len(rows) >= 2**62:
        return None
    solver = SimpleLinearSumAssignment()
    for agent, row in enumerate(rows):
        costs = {own: sum(cost(other - own) for other in row) for own in set(row)}
        for item, own in enumerate(row):
            solver.add_arc_with_cost(item, agent, sign * costs[own])
    return tuple(map(solver.right_mate, range(len(rows)))) if solver.solve() == solver.OPTIMAL else None
