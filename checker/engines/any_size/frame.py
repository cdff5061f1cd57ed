"""The laws that tie the atoms together, for the names so far.

A sum is the terms of the named members, each counted once, and a rest. The guards of the sums sort the unnamed items
into cells, and each cell's share of a measure is one lump. A lump is not an item: all that is said of it is its sign.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, product
from math import prod
from typing import Any, NamedTuple

from checker.engines.any_size.logic import PARTIAL, Name
from checker.engines.any_size.reasons import Fact, Reason
from checker.engines.any_size.sums import Sums
from checker.engines.formulas.formulas import FALSE, NON_NEGATIVE, POSITIVE, TRUE, Formula, Monomial, Polynomial
from checker.engines.formulas.rewriting import Rewriting
from checker.kernel.values import rational
from checker.language.tree import AGENT, ALLOCATION, ITEM

_MOST_CELLS = 700
_FUNCTIONS = "same", "owns", "is_owned", "contains", "utility", "weight", "worth", "sum", "factors", "position", "paid"
Cell = tuple[tuple[int, Formula], ...]  # what each atom of the guards is on its members


class Summed(NamedTuple):
    """Where the premise holds, no member within the guard has a positive term. So no sum of such terms is positive."""

    premise: Formula
    variable: Name
    guard: Formula
    summand: Polynomial


class Frame:
    def __init__(self, f: Sums, names: Sequence[Name]) -> None:
        self.f, self.laws = f, dict[Formula, Fact]()
        self.named = {sort: [name for name in names if name.sort == sort] for sort in (AGENT, ITEM)}
        self.lumps: dict[Monomial, list[dict[Cell, Polynomial]]] = {}  # of items, for each way to sort them
        self.cells: dict[int, tuple[Name, Formula, Monomial]] = {}  # what each lump adds up, of the unnamed members
        self._rests: dict[int, Polynomial] = {}
        self._agents: dict[tuple[Name, Name], list[int]] = {}  # the flags for each allocation and item
        self._placed: list[Name] = []  # the names whose positions are spoken of
        self._seen: set[int] = set()
        self._lumped: set[tuple[int, ...]] = set()
        self._distinct_numbers()

    def cover(self, atoms: Iterable[int], summed: Iterable[Summed]) -> None:
        """Add the laws that these need."""
        f = self.f
        self._add(atoms)
        for each in summed:
            premise, variable, guard, summand = each
            rest = f.rest(variable, guard, summand, self.named[variable.sort])
            self._assert(Reason.SUMMED, f.either(-premise, -f.is_positive(rest)), about=(each,))
        self._cells()

    def _assert(self, reason: Reason, *laws: Formula, about: tuple[Any, ...] = ()) -> None:
        self._state(reason, *laws, about=about)
        self._add(laws)

    def _state(self, reason: Reason, *laws: Formula, about: tuple[Any, ...] = ()) -> None:
        """For laws whose atoms need no laws of their own."""
        for law in laws:
            self.laws.setdefault(law, Fact(law, reason, about))

    def _add(self, roots: Iterable[int]) -> None:
        f = self.f
        f.budget.tick()
        for atom in f.reached(roots, self._seen):
            kind = f.kind(atom)
            if kind in _FUNCTIONS:
                self._congruence(atom)
            if f.signs.get(atom) == POSITIVE and kind in ("weight", "sum"):
                self._state(Reason.POSITIVE, f.node("positive", f.variable(atom)))
            if kind == "owns":
                self._one_owner(atom)
            elif kind == "position":
                self._assert(Reason.NUMBERING, *self._numbering(*f.parts(atom)))
            elif kind == "sum":
                self._split(atom)

    def _congruence(self, atom: int) -> None:
        """Equal names can stand for each other."""
        f = self.f
        for name in f.leaves(atom):
            for older in self.named.get(name.sort, ()):
                if older.serial < name.serial and older not in name.apart_from:
                    if f.nodes[atom][0] == "flag":
                        agree = f.iff(atom, f.instance(atom, {name: older}))
                    else:
                        own = f.variable(atom)
                        agree = f.equal(own, f.polynomial_instance(own, {name: older}))
                    self._assert(Reason.EQUAL_NAMES, f.either(-f.same(name, older), agree), about=(atom, name, older))

    def _one_owner(self, atom: int) -> None:
        f, (allocation, item, agent) = self.f, self.f.parts(atom)
        others = list(flags := self._agents.setdefault((allocation, item), []))
        flags.append(atom)
        self._assert(Reason.ONE_OWNER, *(f.any([-atom, -x, f.same(agent, f.parts(x)[2])]) for x in others))
        if allocation.sort == PARTIAL:
            self._assert(Reason.ONE_OWNER, f.either(-atom, f.is_owned(allocation, item)))
        if f.agents and allocation.sort == ALLOCATION and not others:
            self._assert(Reason.AN_OWNER, f.any(f.owns(allocation, item, j) for j in range(f.agents)))

    def _numbering(self, name: Name) -> list[Formula]:
        f, own, size = self.f, self.f.position(name), self.f.size(name.sort)
        laws = [-f.greater(f.sum([own, f.one]), size)]
        laws += [f.iff(f.equal(own, f.position(x)), f.same(name, x)) for x in self._placed if x.sort == name.sort]
        self._placed.append(name)
        for (sort, number), numbered in f.numbered.items():
            if sort == name.sort:
                is_it = f.iff(f.equal(own, f.position(number)), f.same(name, numbered))
                laws.append(f.either(-f.greater(size, f.position(number)), is_it))
        return laws

    def _split(self, atom: int) -> None:
        f, (variable, guard, measure) = self.f, self.f.parts(atom)
        rest = self._rests[atom] = f.rest(variable, guard, f.product(measure), self.named[variable.sort])
        self._add(rest.variables)
        self._add(x for (x,) in f.total(variable, TRUE, f.product(measure)).terms if guard != TRUE and not measure)
        if f.signs[atom]:
            self._assert(Reason.REST, -f.is_negative(rest), about=(atom,))
        if not measure:  # a count is whole, and no problem is empty
            self._assert(Reason.WHOLE, f.either(-f.is_positive(rest), -f.greater(f.one, rest)), about=(atom,))
            self._assert(
                Reason.WHOLE, -f.greater(f.one, f.variable(atom)) if guard == TRUE else TRUE, about=(f.variable(atom),)
            )

    def _distinct_numbers(self) -> None:
        f = self.f
        for ((sort, k), first), ((other, j), second) in combinations(f.numbered.items(), 2):
            if sort == other:
                both_exist = f.greater(f.size(sort), f.constant(rational(max(k, j))))
                self._assert(Reason.NUMBERING, f.either(-both_exist, -f.same(first, second)))

    # Cells

    def _cells(self) -> None:
        f, by_measure = self.f, dict[tuple[Name, Monomial], list[int]]()
        for atom in list(self._rests):
            variable, guard, measure = f.parts(atom)
            if guard != TRUE:
                by_measure.setdefault((variable, measure), []).append(atom)
        for (variable, measure), atoms in by_measure.items():
            whole = f.rest(variable, TRUE, f.product(measure), self.named[variable.sort])
            self._add(whole.variables)
            for groups, members in self._clusters(variable, atoms):
                options = [self._options(group, sorted(flags)) for group, flags in groups.items()]
                if prod(map(len, options)) <= _MOST_CELLS and (key := tuple(sorted(members))) not in self._lumped:
                    self._lumped.add(key)
                    self._lump(
                        variable,
                        measure,
                        whole,
                        members,
                        {
                            sum((cell for cell, _ in chosen), ()): [members for _, members in chosen]
                            for chosen in product(*options)
                        },
                    )

    def _lump(
        self,
        variable: Name,
        measure: Monomial,
        whole: Polynomial,
        atoms: list[int],
        members_of: dict[Cell, list[Formula]],
    ) -> None:
        cells = list(members_of)
        f, sign = self.f, min(NON_NEGATIVE, self.f.sign(self.f.product(measure)))
        lumps = {cell: f.real(sign, "lump", sign, len(self._lumped), cell) for cell in cells}
        for cell, lump in lumps.items():
            self.cells[lump.variables[0]] = variable, f.all(members_of[cell]), measure
        if variable.sort == ITEM:
            self.lumps.setdefault(measure, []).append(lumps)
        self._state(
            Reason.CELLS,
            f.is_zero(f.sum([whole], lumps.values())),
            about=(variable, TRUE, measure, dict.fromkeys(lumps.values(), TRUE)),
        )
        within = {cell: Rewriting(f, dict(cell).get).formula for cell in cells}
        for atom in atoms:
            guard = f.parts(atom)[1]
            counted = {lump: within[cell](guard) for cell, lump in lumps.items()}
            shares = (f.choose(counts, lump, f.zero) for lump, counts in counted.items())
            self._state(
                Reason.CELLS, f.is_zero(f.sum([self._rests[atom]], shares)), about=(variable, guard, measure, counted)
            )

    def _clusters(self, variable: Name, atoms: list[int]) -> list[tuple[dict[object, set[int]], list[int]]]:
        """Sums whose guards share nothing need no common cells, which only leaves them freer."""
        clusters: list[tuple[dict[object, set[int]], list[int]]] = []
        for atom in atoms:
            groups: dict[object, set[int]] = {}
            for flag in self._varying(variable, self.f.parts(atom)[1]):
                groups.setdefault(self._group(variable, flag), set()).add(flag)
            members = [atom]
            for cluster in [cluster for cluster in clusters if groups.keys() & cluster[0].keys()]:
                clusters.remove(cluster)
                members += cluster[1]
                for group, flags in cluster[0].items():
                    groups.setdefault(group, set()).update(flags)
            clusters.append((groups, members))
        return clusters

    def _varying(self, variable: Name, guard: Formula) -> Iterator[int]:
        if variable in self.f.leaves(guard):
            if self.f.kind(guard) != "and":
                yield abs(guard)
            else:
                yield from (flag for part in self.f.children(guard) for flag in self._varying(variable, part))

    def _group(self, variable: Name, flag: int) -> object:
        """Who owns the item in one allocation is one question. Any other atom is its own."""
        if self.f.kind(flag) == "owns":
            allocation, item, agent = self.f.parts(flag)
            if item is variable and variable not in (*allocation.leaves, *getattr(agent, "leaves", ())):
                return allocation
        return flag

    def _options(self, group: object, flags: list[int]) -> list[tuple[Cell, Formula]]:
        """Each with the condition on its members."""
        f = self.f
        if not isinstance(group, Name):
            return [(((flags[0], TRUE),), flags[0]), (((flags[0], FALSE),), -flags[0])]
        # An item's cell is that of the first name that its owner has.
        agents = [f.parts(flag)[2] for flag in flags]
        owned = [tuple((flag, f.same(j, owner)) for flag, j in zip(flags, agents, strict=True)) for owner in agents]
        has_others = group.sort != ALLOCATION or len(agents) != f.agents
        firsts = [(cell, f.all([flags[k], *(-flag for flag in flags[:k])])) for k, cell in enumerate(owned)]
        others = tuple((flag, FALSE) for flag in flags), -f.any(flags)
        return [*firsts, others] if has_others else firsts
