"""Clauses that put alike agents in order, by how they rank their bundles. `sorting` does so for the items.

Any table without ties can be renamed into this form. Follow the agents' rankings of the items from the top, staying
each time with the most agents who still agree. Of those who are left, take the one with the greatest profile as the
first agent, and sort the items for her. Then sort the other agents by their profiles, which puts their favourites in
the order that `splitting` takes them in.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise

from checker.engines.analysis.symmetry import Symmetry
from checker.engines.formulas.formulas import TRUE
from checker.engines.one_size.shortcuts.preferences import Clause, Pair

_MOST_RIVALS = 6  # of the first agent, as the clauses go through their subsets


class AgentOrder:
    def __init__(self, above: Sequence[dict[Pair, int]], symmetry: Symmetry, fresh: Iterator[int]) -> None:
        self._above, self._symmetry, self._fresh = above, symmetry, fresh
        self._items = [1 << item for item in range(sum(map(len, symmetry.items)))]
        self._clauses: list[Clause] = []

    def clauses(self, may_choose_the_first: bool) -> list[Clause]:
        rivals = self._symmetry.agents[0][1:]
        chooses = may_choose_the_first and len(self._symmetry.items) == 1 and len(rivals) <= _MOST_RIVALS
        if chooses:
            self._with_the_most(rivals)
        for peers in self._symmetry.agents:
            ordered = [agent for agent in peers if agent or chooses]
            for first, second in pairwise(map(self._profile, ordered) if len(ordered) > 1 else ()):
                self._no_less(first, second)
        return self._clauses

    def _all(self, literals: list[int]) -> int:
        name = next(self._fresh)
        self._clauses += [[name, *(-x for x in literals)], *([-name, x] for x in literals)]
        return name

    def _is_best(self, agent: int, item: int, among: list[int], given: int = TRUE) -> int:
        return self._all([given, *(self._above[agent][item, other] for other in among if other != item)])

    def _profile(self, agent: int) -> list[int]:
        """Her favourite, her next favourite, and more comparisons. The sorted ranking comes before every other."""
        items, above = self._items, self._above[agent]
        best = {x: self._is_best(agent, x, items) for x in items}
        rest = {x: [y for y in items if y != x] for x in items}
        second = [-self._all([-self._is_best(agent, y, rest[x], best[x]) for x in rest[y]]) for y in items]
        pairs = [above[pair] for pair in combinations(items, 2)]
        return [*best.values(), *second, *pairs, *(above[x, y | z] for x, y, z in combinations(items, 3))]

    def _no_less(self, first: list[int], second: list[int]) -> None:
        """Lexicographically."""
        equal = TRUE  # so far
        for x, y in zip(first, second, strict=True):
            still = next(self._fresh)
            self._clauses += [[-equal, x, -y], [-equal, x, still], [-equal, -y, still]]
            equal = still

    def _with_the_most(self, rivals: Sequence[int]) -> None:
        """Of those who agree with the first agent so far, no more go on with another item than with hers."""
        agrees = dict.fromkeys(rivals, TRUE)
        for place in range(len(self._items) - 1):
            left = self._items[place:]
            hers, *others = ({i: self._is_best(i, x, left, agrees[i]) for i in rivals} for x in left)
            for size in range(2, len(rivals) + 1):
                for group in combinations(rivals, size):
                    rest = [i for i in rivals if i not in group]  # of whom at least size - 1 go on with her
                    for some in combinations(rest, max(0, len(rest) - size + 2)):
                        self._clauses += [[*(-x[i] for i in group), *(hers[i] for i in some)] for x in others]
            agrees = hers
