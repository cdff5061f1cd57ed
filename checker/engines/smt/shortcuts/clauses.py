"""Dropping arithmetic altogether: "agent i prefers bundle A to B" is a Boolean, bound to the others by a few laws.

The laws are that an extra item helps, that a better item in the place of a worse helps, and that no three bundles beat
each other in a circle. Sound for proofs where ties can be ignored, because every table without ties obeys them. A
model shows nothing. It takes unknowns that are not negative, one for each item: values of goods, or costs of chores.
"""

from collections.abc import Iterator
from functools import lru_cache

from checker.engines.smt.shortcuts.atoms import Atoms
from checker.engines.smt.shortcuts.ranks import subsets
from checker.engines.smt.shortcuts.sorting import Order, Unknowns
from checker.engines.smt.solvers.smtlib import Script
from checker.engines.smt.translation.formulas import Formula, Formulas, Polynomial

_MOST_ITEMS = 9


def applies(atoms: Atoms, unknowns: Unknowns) -> bool:
    """Whether each atom compares two bundles in the eyes of the same agent."""
    agent = {unknown: number for number, row in enumerate(unknowns) for unknown in row}
    if not (atoms.simple and atoms.linear and atoms.unsigned and len(unknowns[0]) <= _MOST_ITEMS):
        return False
    return len(agent) == sum(map(len, unknowns)) and all(
        all(monomial and monomial[0] in agent and abs(c) == 1 for monomial, c in polynomial.terms.items())
        and len({agent[unknown] for (unknown,) in polynomial.terms}) == 1
        for polynomial in atoms.polynomials.values()
    )


class ClauseScript(Script):
    def __init__(self, formulas: Formulas, root: Formula, unknowns: Unknowns) -> None:
        super().__init__(formulas, root)
        self._place = {x: (agent, 1 << item) for agent, row in enumerate(unknowns) for item, x in enumerate(row)}
        laws = _laws(len(unknowns[0]))
        self._text = "\n".join([*(laws.replace("@", str(i)) for i in range(len(unknowns))), self.assertion(root)])

    def text(self, order: Order) -> str:
        pairs = ((self._place[large], self._place[small]) for large, small in order)
        known = (_prefers(x, y).replace("@", str(i)) for (i, x), (j, y) in pairs if i == j and x != y)
        return "\n".join([self._text, *(f"(assert {fact})" for fact in known)])

    def _declaration(self, unknown: int) -> str:
        return ""

    def _comparison(self, kind: str, polynomial: Polynomial) -> str:
        sides = [0, 0]
        for (unknown,), coefficient in polynomial.terms.items():
            agent, item = self._place[unknown]
            sides[coefficient < 0] += item
        return _prefers(*sides).replace("@", str(agent))


def _prefers(first: int, second: int) -> str:
    """Of two different bundles with no item in common, as bit masks. @ stands for the agent."""
    if not (first and second):
        return "true" if first else "false"
    return f"p@_{first}_{second}" if first > second else f"(not p@_{second}_{first})"


@lru_cache(1)
def _laws(items: int) -> str:
    everything = (1 << items) - 1
    pairs = [(a, b) for a in subsets(everything) for b in subsets(everything ^ a) if a and b]
    says = {pair: _prefers(*pair) for pair in pairs}
    singles = [1 << item for item in range(items)]

    def clauses() -> Iterator[str]:
        for a, b in pairs:
            rest, not_above = everything ^ a ^ b, says[b, a]
            for x in singles:
                if x & rest:
                    yield f"{not_above} {says[a | x, b]}"
                    yield from (f"{not_above} {says[y, x]} {says[a ^ x ^ y, b]}" for y in singles if y & a)
                elif x & b:
                    yield from (f"{not_above} {says[y, x]} {says[a ^ x ^ y, b ^ x ^ y]}" for y in singles if y & a)
            if a < b:  # each circle once, from its first bundle
                yield from (f"{not_above} {says[c, b]} {says[a, c]}" for c in subsets(rest) if c > a)

    declarations = (f"(declare-const {says[a, b]} Bool)" for a, b in pairs if a > b)
    return "\n".join([*declarations, *(f"(assert (or {clause}))" for clause in clauses())])
