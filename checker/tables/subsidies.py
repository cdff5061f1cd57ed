"""The least payments that end all envy in one allocation, or a cycle of envy that no payments end."""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from checker.language.runs import Owners
from checker.tables.table import NamedTable


class Cycle(NamedTuple):
    agents: list[int]
    envy: Fraction  # of each for the next, added up


def weights_of(table: NamedTable) -> list[Fraction]:
    return list(table.model.listed_weights or [Fraction(1)] * len(table.rows))


def least_subsidies(table: NamedTable, owners: Owners, tick: Callable[[], None]) -> list[Fraction] | Cycle:
    """By Bellman and Ford: the most envy along a chain from each agent."""
    weights, bundles, agents = weights_of(table), table.bundles(owners), range(len(table.rows))
    views = [[table.worth(i, bundles[j]) / weights[j] for j in agents] for i in agents]
    chain, follows, raised = [Fraction(0) for _ in agents], list(agents), list[int]()
    for _ in agents:
        raised = []
        for i in agents:
            tick()
            for j in agents:
                if (longer := views[i][j] - views[i][i] + chain[j]) > chain[i]:
                    chain[i], follows[i] = longer, j
                    raised.append(i)
        if not raised:
            return [weight * x for weight, x in zip(weights, chain, strict=True)]
    start = raised[-1]
    for _ in agents:  # this many steps end on the cycle
        start = follows[start]
    cycle = [start]
    while follows[cycle[-1]] != start:
        cycle.append(follows[cycle[-1]])
    envy = sum((views[i][follows[i]] - views[i][i] for i in cycle), Fraction(0))
    assert envy > 0
    return Cycle(cycle, envy)
