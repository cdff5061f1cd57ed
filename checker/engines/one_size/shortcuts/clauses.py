"""Dropping arithmetic altogether: "agent i prefers bundle A to B" is a Boolean, bound to the others by a few laws.

It takes a formula that only ever asserts strict comparisons of two bundles in the eyes of one agent. Its models then
form an open set, and the model's tables form a convex set with an interior, as they still do under an order that forces
no tie. So if there is a witness, there is one without ties, and that obeys the laws. For additive values a model of the
clauses shows nothing. For other values it is a table, which the kernel then judges.
"""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from itertools import count

from checker.engines.budget import Budget
from checker.engines.formulas.atoms import Atoms
from checker.engines.formulas.formulas import FALSE, TRUE, Formula, Formulas
from checker.engines.formulas.solvers.models import Solution
from checker.engines.formulas.solvers.with_sat import SatSolver
from checker.engines.one_size.shortcuts.preferences import Clause, Pair, Preferences, preferences_of
from checker.engines.one_size.shortcuts.sorting import Order, Unknowns
from checker.language.models import Model
from checker.language.scope import Size

_MOST_ADDITIVE_ITEMS, _MOST_OTHER_ITEMS = 9, 7


def fits(model: Model, size: Size) -> bool:
    if model.additive:
        return model.sign != 0 and size.items <= _MOST_ADDITIVE_ITEMS
    return size.items <= _MOST_OTHER_ITEMS


class Comparisons:
    """Reads atoms as comparisons of bundles. Agents with the very same unknowns count as one."""

    def __init__(self, formulas: Formulas, values: Unknowns, model: Model) -> None:
        self.formulas = formulas
        rows = list(dict.fromkeys(map(tuple, values)))
        self.agents = [preferences_of(row, model) for row in rows]
        self.agent_of = {unknown: agent for agent in self.agents for unknown in agent.bundle}
        self._are_apart = len(self.agent_of) == sum(map(len, rows))

    def read(self, atom: Formula) -> tuple[Preferences, Pair] | None:
        """Who is said to put which bundle above which."""
        kind, content, *_ = self.formulas.nodes[atom]
        if kind != "positive" or not (first := next(iter(content.terms))) or first[0] not in self.agent_of:
            return None
        sides = (agent := self.agent_of[first[0]]).sides(content.terms)
        return (agent, sides) if sides else None

    def beyond_the_model(self, assumed: Formula) -> list[Formula]:
        """Its conjuncts, but for those that say that a bundle is not above one that contains it."""

        def is_given(literal: Formula) -> bool:
            read = self.read(-literal) if literal < 0 else None
            return read is not None and read[0].is_surely_above(read[1][1], read[1][0])

        return [literal for literal in sorted(self.formulas.asserted(assumed)) if not is_given(literal)]

    def suffice(self, assumed: Formula, wanted: Formula) -> bool:
        if not self._are_apart:
            return False
        atoms = Atoms(self.formulas, *self.beyond_the_model(assumed), wanted)
        return atoms.simple and atoms.strict and all(map(self.read, atoms.polynomials))


class Clauses:
    """A formula for which comparisons suffice, in one solver for all its cases. `order` holds in each of them."""

    def __init__(self, comparisons: Comparisons, assumed: Formula, wanted: Formula, order: Order) -> None:
        self.has_proved = False
        self._comparisons, self._fresh = comparisons, count(TRUE + 1)
        self._above = {agent: agent.literals(self._fresh) for agent in comparisons.agents}
        self._solver = SatSolver(self._clauses([*comparisons.beyond_the_model(assumed), wanted], order))

    def model(self, order: Order, budget: Budget) -> set[int] | None:
        """Under an order that forces no tie. It is only assumed, so all that is learnt holds in the next case too."""
        found = self._solver.model(self._literals(order), budget)
        self.has_proved |= found is None
        return found

    def values(self, literals: set[int]) -> Solution:
        """With an unknown for each bundle: its place in the agent's order, counted from the empty bundle."""
        values: dict[int, Fraction] = {}
        for agent, above in self._above.items():
            place = Counter(bundle for (bundle, _), literal in above.items() if literal in literals)
            values |= {unknown: Fraction(place[bundle] - place[0]) for unknown, bundle in agent.bundle.items()}
        return Solution(values, [])

    def _literals(self, order: Order) -> list[int]:
        agent_of = self._comparisons.agent_of
        own = ((agent_of[x], x, y) for x, y in order if x != y and agent_of[x] is agent_of[y])
        return [self._above[agent][agent.bundle[x], agent.bundle[y]] for agent, x, y in own]

    def _clauses(self, roots: list[Formula], order: Order) -> Iterator[Clause]:
        yield from ([literal] for literal in (TRUE, *self._literals(order)))
        for agent, above in self._above.items():
            yield from agent.laws(above)
        yield from self._asserting(roots)

    def _asserting(self, roots: list[Formula]) -> Iterator[Clause]:
        """An "and" inside an "or" gets a variable that implies it."""
        nodes, names = self._comparisons.formulas.nodes, dict[Formula, int]()
        pending: list[tuple[Clause, Formula]] = [([], root) for root in roots]

        def name(formula: Formula) -> int:
            if formula not in names:
                if formula > 0 and (read := self._comparisons.read(formula)):
                    names[formula] = self._above[read[0]][read[1]]
                else:
                    assert nodes[abs(formula)][0] == "and"
                    names[formula] = next(self._fresh)
                    pending.append(([-names[formula]], formula))
            return names[formula]

        while pending:
            unless, formula = pending.pop()
            kind, parts, *_ = nodes[abs(formula)]
            if kind != "and":
                yield [*unless, name(formula)]
            elif formula == FALSE:
                yield [FALSE, *unless]
            elif formula < 0:
                yield unless + [name(-part) for part in sorted(parts)]
            elif unless:
                yield from ([*unless, name(part)] for part in sorted(parts))
            else:
                pending += [([], part) for part in sorted(parts, reverse=True)]
