"""The least payments that end all envy in one allocation, or a cycle of envy that no payments end."""

from collections.abc import Callable
from fractions import Fraction
from math import lcm
from operator import add
from typing import NamedTuple

from checker.language.binders import total
from checker.language.problems import Allocation
from checker.language.runs import Owners
from checker.language.terms import Number
from checker.notions.money import least_subsidy
from checker.tables.table import NamedTable


class Cycle(NamedTuple):
    agents: list[int]
    envy: Fraction  # of each for the next, added up


def total_subsidy(a: Allocation) -> Number:
    """It is infinite if no payments end the envy."""
    return total(a.problem.agents, lambda i: least_subsidy(a, i))


def envy_step(table: NamedTable) -> Fraction:
    """A value divided by a weight is a whole multiple of this, and so is any sum of envies."""
    return table.unit / lcm(*(weight.numerator for weight in table.weights))


def least_subsidies(table: NamedTable, owners: Owners, tick: Callable[[], None]) -> list[Fraction] | Cycle:
    """By Bellman and Ford: the most envy along a chain from each agent."""
    step, bundles, agents = envy_step(table), table.bundles(owners), range(len(table.rows))
    scales = [int(table.unit / weight / step) for weight in table.weights]
    views = [[sum(row[o] for o in bundles[j]) * scales[j] for j in agents] for row in table.integers]
    chain, follows, raised = [0 for _ in agents], list(agents), list[int]()
    for _ in agents:
        tick()
        raised = []
        for i in agents:
            onward = list(map(add, views[i], chain))
            if (longest := max(onward)) > onward[i]:
                chain[i], follows[i] = longest - views[i][i], onward.index(longest)
                raised.append(i)
        if not raised:
            return [weight * x * step for weight, x in zip(table.weights, chain, strict=True)]
    start = raised[-1]
    for _ in agents:  # this many steps end on the cycle
        start = follows[start]
    cycle = [start]
    while follows[cycle[-1]] != start:
        cycle.append(follows[cycle[-1]])
    envy = sum(views[i][follows[i]] - views[i][i] for i in cycle)
    assert envy > 0
    return Cycle(cycle, envy * step)
