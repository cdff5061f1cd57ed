"""What a formula says, or implies, in comparisons of two bundles in the eyes of one agent.

Each step gives a consequence of the formula, which is all that a proof needs.
"""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from math import lcm
from typing import NamedTuple

from checker.engines.budget import Budget, GaveUpError
from checker.engines.formulas.atoms import Atoms
from checker.engines.formulas.formulas import FALSE, TRUE, Formula, Formulas
from checker.engines.formulas.solvers.models import solve
from checker.engines.one_size.shortcuts.preferences import preferences_of
from checker.engines.one_size.shortcuts.sorting import Unknowns
from checker.language.models import Model
from checker.language.runs import Owners

_WORK_FOR_AN_IMPLICATION = 0.2
_MOST_COMPARED = 30  # conjuncts, each with each


class Comparison(NamedTuple):
    agent: int
    larger: int
    smaller: int

    def implies(self, other: "Comparison") -> bool:
        """Where more items never come to less."""
        return self.agent == other.agent and not (self.larger & ~other.larger or other.smaller & ~self.smaller)


class Circuit(NamedTuple):
    """Its wires are numbered: first the comparisons, then the gates. It asserts the clauses."""

    comparisons: list[Comparison]
    gates: list[tuple[bool, list[int]]]  # an "and" if true, or else an "or", of earlier wires
    clauses: list[list[int]]


class Comparisons:
    """Agents with the very same unknowns share their preferences."""

    def __init__(self, formulas: Formulas, values: Unknowns, model: Model, assumed: Formula) -> None:
        self.formulas, self.model, self._assumed = formulas, model, assumed
        distinct = {row: preferences_of(row, model) for row in map(tuple, values)}
        self.agents = [distinct[tuple(row)] for row in values]
        self.agent_of = {unknown: agent for agent, row in enumerate(values) for unknown in row}
        self._are_apart = len(self.agent_of) == sum(map(len, distinct))
        self._logic = Formulas()  # in which each comparison is a flag
        self._circuits: dict[tuple[Formula, Owners], Circuit] = {}

    def read(self, atom: Formula) -> Comparison | None:
        kind, content, *_ = self.formulas.nodes[atom]
        if kind != "positive" or not (first := next(iter(content.terms))) or first[0] not in self.agent_of:
            return None
        sides = self.agents[agent := self.agent_of[first[0]]].sides(content.terms)
        return Comparison(agent, *sides) if sides else None

    def beyond_the_model(self) -> list[Formula]:
        """What is assumed, but for the conjuncts that say that a bundle is not above one that contains it."""

        def is_given(literal: Formula) -> bool:
            read = self.read(-literal) if literal < 0 else None
            return read is not None and self.agents[read.agent].is_surely_above(read.smaller, read.larger)

        return [literal for literal in sorted(self.formulas.asserted(self._assumed)) if not is_given(literal)]

    def suffice(self, formula: Formula, in_sums: bool = False) -> bool:
        """Whether it only ever asserts comparisons, or with `in_sums` also sums of a few by one agent."""
        if not self._are_apart:
            return False
        atoms = Atoms(self.formulas, formula)
        unread = (atom for atom in atoms.polynomials if not self.read(atom))
        return atoms.flat and atoms.strict and all(in_sums and self._multiples(atom) for atom in unread)

    def circuit(self, formula: Formula, owners: Owners, budget: Budget) -> Circuit:
        """Of a formula for which they suffice. A sum is taken apart along the bundles of the allocation."""
        if (formula, owners) not in self._circuits:
            budget.tick()
            root = self._in_logic(self._without_needless_sums(formula, budget), owners)
            self._circuits[formula, owners] = self._wired(root)
        return self._circuits[formula, owners]

    def _multiples(self, atom: Formula) -> dict[int, int] | None:
        """How often it counts each unknown, if they are one agent's items and none counts more than once an agent."""
        terms = self.formulas.nodes[atom][1].terms
        if not self.model.additive or () in terms or len({self.agent_of.get(x, -x) for (x,) in terms}) > 1:
            return None
        scale = lcm(*(int(coefficient.denominator) for coefficient in terms.values()))
        found = {x: int(scale * coefficient) for (x,), coefficient in terms.items()}
        is_small = max(map(abs, found.values())) <= len(self.agents)
        return found if is_small and found.keys() <= self.agent_of.keys() else None

    def _summands(self, atom: Formula, owners: Owners) -> Iterator[Comparison]:
        """Comparisons whose gaps add up to a multiple of the atom's. If that is positive, so is one of them."""
        multiples = self._multiples(atom)
        assert multiples
        agent = self.agent_of[next(iter(multiples))]
        lots: dict[tuple[int, int | None], int] = defaultdict(int)  # the items that count alike and have one owner
        for unknown, times in multiples.items():
            item = self.agents[agent].bundle[unknown]
            lots[times, owners[item.bit_length() - 1]] |= item
        larger, smaller = ([0] * max(map(abs, multiples.values())) for _ in range(2))
        for (times, _), items in sorted(lots.items(), key=lambda lot: (-lot[1].bit_count(), lot[1])):
            side = larger if times > 0 else smaller
            side.sort(key=int.bit_count)
            side[: abs(times)] = [bundle | items for bundle in side[: abs(times)]]
        return (Comparison(agent, *sides) for sides in zip(larger, smaller, strict=True))

    def _without_needless_sums(self, formula: Formula, budget: Budget) -> Formula:
        """An "or" without its alternatives that have sums, if the solver shows that they imply the others."""
        f = self.formulas
        plain = f.any(-part for part in f.asserted(-formula) if self.suffice(-part))
        if plain not in (formula, FALSE) and not self.suffice(formula):
            with suppress(GaveUpError):
                if not solve(f, f.all([self._assumed, formula, -plain]), budget.part(_WORK_FOR_AN_IMPLICATION)):
                    return plain
            budget.tick()
        return formula

    def _in_logic(self, formula: Formula, owners: Owners) -> Formula:
        """As no atom is used negated, each node is used one way: as an "and" of its parts, or as an "or"."""
        image = {TRUE: TRUE, FALSE: FALSE}
        for index in self.formulas.reached([formula]):
            kind, parts, *_ = self.formulas.nodes[index]
            if kind == "positive":
                read = self.read(index)
                image[index] = self._any([self._flag(x) for x in ([read] if read else self._summands(index, owners))])
            elif kind == "and" and parts <= image.keys():
                image[index] = self._all([image[part] for part in parts])
            elif kind == "and":
                image[-index] = self._any([image[-part] for part in parts])
        return image[formula]

    def _flag(self, comparison: Comparison) -> Formula:
        agent, larger, smaller = comparison
        if self.agents[agent].is_surely_above(smaller, larger) or larger == smaller:
            return FALSE
        return TRUE if self.agents[agent].is_surely_above(larger, smaller) else self._logic.node("flag", comparison)

    def _all(self, parts: list[Formula]) -> Formula:
        """Without the comparisons that follow from another."""
        logic = self._logic
        kept = logic.conjuncts(whole := logic.all(parts))
        if not self.model.sign or len(kept) > _MOST_COMPARED:
            return whole
        flags = {x: logic.nodes[x][1] for x in kept if x > 0 and logic.nodes[x][0] == "flag"}
        return logic.all(kept - {x for x in flags for y in flags if x != y and flags[y].implies(flags[x])})

    def _any(self, parts: list[Formula]) -> Formula:
        """Without the alternatives that have another as a conjunct."""
        logic = self._logic
        kept = {-x for x in logic.conjuncts(-logic.any(parts))}
        return logic.any(x for x in kept if kept.isdisjoint(logic.conjuncts(x) - {x}))

    def _wired(self, root: Formula) -> Circuit:
        logic = self._logic
        clauses = [sorted(-x for x in logic.conjuncts(-fact)) for fact in sorted(logic.asserted(root))]
        reached = logic.reached(x for clause in clauses for x in clause)
        flags = [index for index in reached if logic.nodes[index][0] == "flag"]
        wire, gates = {index: number for number, index in enumerate(flags)}, []
        for index in reached:
            kind, parts = logic.nodes[index]
            if kind == "and":
                way = 1 if parts <= wire.keys() else -1
                gates.append((way > 0, [wire[way * part] for part in sorted(parts)]))
                wire[way * index] = len(wire)
        return Circuit([logic.nodes[x][1] for x in flags], gates, [[wire[x] for x in clause] for clause in clauses])
