"""Looking for the wanted allocation among those with the most Nash welfare. It proves, and never refutes.

With goods, some allocation gives a positive value to as many agents as possible, and then has the greatest product of
those values. No allocation dominates it, and moving one item does not improve it. If no allocation at all meets a
condition then that one does not, so it is sound to prove that those facts imply the condition. Which allocation it is
does not depend on the scale of a row, and it is renamed with the agents and items.
"""

from collections.abc import Collection, Iterator
from functools import reduce
from itertools import product

from checker.engines.budget import Budget
from checker.engines.formulas.formulas import Formula, Formulas, Polynomial
from checker.engines.one_size.shortcuts.sorting import Unknowns
from checker.language.runs import Owners


class Best:
    """What holds of additive goods if this allocation is that one."""

    def __init__(self, f: Formulas, unknowns: Unknowns, owners: Owners) -> None:
        self.formulas, self.unknowns, self.owners = f, unknowns, owners
        self.values = self._values(owners)

    def _values(self, owners: Owners) -> list[Polynomial]:
        f = self.formulas
        return [
            f.sum(f.variable(x) for x, owner in zip(row, owners, strict=True) if owner == agent)
            for agent, row in enumerate(self.unknowns)
        ]

    def undominated(self, budget: Budget) -> Formula:
        f, facts = self.formulas, []
        for rival in product(range(len(self.unknowns)), repeat=len(self.owners)):
            budget.tick()
            pairs = list(zip(self.values, self._values(rival), strict=True))
            loses = f.any(f.greater(own, other) for own, other in pairs)
            facts.append(f.either(loses, -f.any(f.greater(other, own) for own, other in pairs)))
        return f.all(facts)

    def cases(self, relevant: Collection[int], scalable: Collection[int]) -> Iterator[Formula]:
        """One for each way in which the values at stake are 0 or not. A positive one is 1 if its agent's row scales.

        An item is moved only to an agent whose unknown for it is relevant.
        """
        f = self.formulas
        moves = [
            (item, giver, taker)
            for item, giver in enumerate(self.owners)
            for taker, row in enumerate(self.unknowns)
            if giver is not None and giver != taker and row[item] in relevant
        ]
        agents = sorted({agent for _, *pair in moves for agent in pair})
        for signs in product((True, False), repeat=len(agents)):
            worth = {
                agent: (f.one if agent in scalable else self.values[agent]) if is_positive else f.zero
                for agent, is_positive in zip(agents, signs, strict=True)
            }
            facts = [f.equal(self.values[agent], worth[agent]) for agent in agents]
            facts += [f.is_positive(self.values[agent]) for agent in agents if worth[agent] is not f.zero]
            yield f.all([*facts, *(-self._improves(worth, *move) for move in moves)])

    def _improves(self, worth: dict[int, Polynomial], item: int, giver: int, taker: int) -> Formula:
        f = self.formulas
        after = {
            giver: f.sum([worth[giver]], [f.variable(self.unknowns[giver][item])]),
            taker: f.sum([worth[taker], f.variable(self.unknowns[taker][item])]),
        }
        served = [agent for agent in after if worth[agent] is not f.zero]
        new, old = (reduce(f.times, (values[agent] for agent in served), f.one) for values in (after, worth))
        serves_more = f.any(f.is_positive(after[agent]) for agent in after if agent not in served)
        keeps = f.all(f.is_positive(after[agent]) for agent in served)
        return f.both(keeps, f.either(serves_more, f.greater(new, old)))
