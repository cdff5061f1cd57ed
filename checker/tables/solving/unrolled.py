"""Leximin and subsidies for a known number of agents, in sums, minima and maxima, which every search can take."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from checker.language.binders import maximum, minimum
from checker.language.problems import Allocation
from checker.notions.welfare import egalitarian
from checker.tables.solving.optimum import Aim, Notion
from checker.tables.subsidies import weights_of
from checker.tables.table import NamedTable


def leximin_aims(agents: int) -> list[Aim]:
    """The lowest utility, then the second lowest, and so on."""

    def level(rank: int) -> Notion:
        def utility(a: Allocation) -> Any:
            values: list[Any] = [a.value(i) for i in range(agents)]
            for low in range(rank + 1):
                for k in range(low + 1, agents):
                    values[low], values[k] = minimum(values[low], values[k]), maximum(values[low], values[k])
            return values[rank]

        ending = {1: "st", 2: "nd", 3: "rd"}.get(0 if (rank + 1) % 100 in (11, 12, 13) else (rank + 1) % 10, "th")
        utility.__name__ = f"{rank + 1}{ending} lowest utility"
        return utility

    return [Aim(egalitarian, -1), *(Aim(level(rank), -1) for rank in range(1, agents))]


def _chains(table: NamedTable, a: Allocation, steps: int) -> list[Any]:
    """The most envy along so many steps from each agent. A step may stay, which adds 0."""
    weights, agents = weights_of(table), range(len(table.rows))
    views = [[a.value(i, j) if weights[j] == 1 else a.value(i, j) * (1 / weights[j]) for j in agents] for i in agents]
    chains: list[Any] = [0 * a.value(0) for _ in agents]
    for _ in range(steps):
        chains = [
            maximum(chains[i], *(views[i][j] - views[i][i] + chains[j] for j in agents if j != i)) for i in agents
        ]
    return chains


def total_subsidy(table: NamedTable) -> Aim:
    """It is right only where the allocation is envy-freeable: no chain then needs to visit an agent twice."""

    def total_subsidy(a: Allocation) -> Any:
        return sum(x * w for x, w in zip(_chains(table, a, len(table.rows) - 1), weights_of(table), strict=True))

    return Aim(total_subsidy, 1, Fraction(0))


def envy_freeable(table: NamedTable) -> Callable[[Allocation], Any]:
    def envy_freeable(a: Allocation) -> Any:
        """Chains go on growing just if some cycle has a sum above 0."""
        n = len(table.rows)
        return sum(_chains(table, a, n if n > 1 else 0)) <= sum(_chains(table, a, n - 1))

    return envy_freeable
