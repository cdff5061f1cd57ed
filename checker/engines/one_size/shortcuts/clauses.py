"""Dropping arithmetic altogether: "agent i prefers bundle A to B" is a Boolean, bound to the others by a few laws.

It takes a formula that only ever asserts strict comparisons of two bundles in the eyes of one agent. Its models then
form an open set, and the model's tables form a convex set with an interior, as they still do under an order that forces
no tie. So if there is a witness, there is one without ties, and that obeys the laws. It can be taken so near that it
lies in no case but the first one's, and so can all its renamings at once. For additive values a model of the clauses
shows nothing. For other values it is a table, which the kernel then judges.
"""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from itertools import chain, count
from typing import NamedTuple

from checker.engines.analysis.symmetry import Symmetry
from checker.engines.budget import Budget, spend
from checker.engines.formulas.formulas import FALSE, TRUE
from checker.engines.formulas.solvers.models import Solution
from checker.engines.formulas.solvers.with_sat import SatSolver
from checker.engines.one_size.shortcuts.agent_order import AgentOrder
from checker.engines.one_size.shortcuts.comparisons import Circuit, Comparisons
from checker.engines.one_size.shortcuts.preferences import Clause
from checker.engines.one_size.shortcuts.renamings import Renaming, Renamings
from checker.engines.one_size.shortcuts.sorting import Order
from checker.language.models import Model
from checker.language.runs import Owners
from checker.language.scope import Size

_MOST_ADDITIVE_ITEMS, _MOST_OTHER_ITEMS = 9, 7
_WORK_FOR_A_RENAMING, _WORK_FOR_A_WIRE = 8e-6, 5e-7


def fits(model: Model, size: Size) -> bool:
    if model.additive:
        return model.sign != 0 and size.items <= _MOST_ADDITIVE_ITEMS
    return size.items <= _MOST_OTHER_ITEMS


class Fact(NamedTuple):
    """A circuit for each representative, and the renamings that give the other allocations. Or else one circuit."""

    circuits: dict[Owners, Circuit]
    renamings: Renamings | None


class Clauses:
    """Facts in one solver for all their cases. `order` holds in each of them."""

    def __init__(
        self, comparisons: Comparisons, facts: list[Fact], order: Order, symmetry: Symmetry, chooses_the_first: bool
    ) -> None:
        self.has_proved = False
        self._comparisons, self._fresh = comparisons, count(TRUE + 1)
        self._literals_of = {agent: agent.literals(self._fresh) for agent in dict.fromkeys(comparisons.agents)}
        self._above = [self._literals_of[agent] for agent in comparisons.agents]
        self._names: dict[tuple[bool, frozenset[int]], int] = {}
        compared = {x for fact in facts for circuit in fact.circuits.values() for x in circuit.comparisons}
        # Laws on more items than any comparison has are most of them, and are seldom needed.
        self._most_items: int | None = max([2, *((x.larger | x.smaller).bit_count() for x in compared)])
        first = [[literal] for literal in (TRUE, *self._literals(order))]
        if len(self._literals_of) == len(self._above):
            first += AgentOrder(self._above, symmetry, self._fresh).clauses(chooses_the_first)
        clauses = chain(first, self._laws(), *map(self._asserting, facts))
        self._solver = SatSolver(clauses, on_bundles=True)

    def model(self, order: Order, budget: Budget) -> set[int] | None:
        """Under an order that forces no tie. It is only assumed, so all that is learnt holds in the next case too."""
        found = self._solver.model(self._literals(order), budget)
        if found and self._most_items and self._comparisons.model.additive:
            self._most_items = None
            self._solver.add(list(self._laws()))
            return self.model(order, budget)
        self.has_proved |= found is None
        return found

    def values(self, literals: set[int]) -> Solution:
        """With an unknown for each bundle: its place in the agent's order, counted from the empty bundle."""
        values: dict[int, Fraction] = {}
        for agent, above in self._literals_of.items():
            place = Counter(bundle for (bundle, _), literal in above.items() if literal in literals)
            values |= {unknown: Fraction(place[bundle] - place[0]) for unknown, bundle in agent.bundle.items()}
        return Solution(values, [])

    def _literals(self, order: Order) -> list[int]:
        agents, agent_of = self._comparisons.agents, self._comparisons.agent_of
        own = ((agents[agent_of[x]], x, y) for x, y in order if x != y and agent_of[x] == agent_of[y])
        return [self._literals_of[agent][agent.bundle[x], agent.bundle[y]] for agent, x, y in own]

    def _laws(self) -> Iterator[Clause]:
        for agent, above in self._literals_of.items():
            yield from agent.laws(above, self._most_items)

    def _asserting(self, fact: Fact) -> Iterator[Clause]:
        """Each gate gets a variable that implies it."""
        names, above = self._names, self._above
        unchanged = [Renaming((), list(range(len(above))), list(range(1 << _MOST_ADDITIVE_ITEMS)))]
        for representative, agents, bundles in fact.renamings or unchanged:
            comparisons, gates, clauses = fact.circuits[representative]
            wires = [above[agents[i]][bundles[a], bundles[b]] for i, a, b in comparisons]
            for is_and, inputs in gates:
                parts = [wires[x] for x in inputs]
                if (name := names.get(key := (is_and, frozenset(parts)))) is None:
                    name = names[key] = next(self._fresh)
                    yield from [[-name, x] for x in parts] if is_and else [[-name, *parts]]
                wires.append(name)
            spend(_WORK_FOR_A_RENAMING + _WORK_FOR_A_WIRE * len(wires))
            for clause in clauses:
                yield [wires[x] for x in clause] or [FALSE]
