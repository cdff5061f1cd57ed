"""Which further agents and items to name. Each name rests on a law of finite sums, stated where it is made."""

from collections.abc import Iterator
from itertools import combinations, permutations

from checker.engines.any_size.candidate import Candidate
from checker.engines.any_size.frame import Summed
from checker.engines.any_size.logic import Member, Name
from checker.engines.any_size.sums import Sums
from checker.engines.formulas.formulas import FALSE, TRUE, Formula, Monomial, Polynomial, without
from checker.language.tree import AGENT, ALLOCATION, ITEM


class Namings:
    def __init__(self, f: Sums, candidate: Candidate, names: list[Name]) -> None:
        self.f, self.candidate = f, candidate
        self.named = {sort: [name for name in names if name.sort == sort] for sort in (AGENT, ITEM)}
        self.agents = [name for name in candidate.names if name.sort == AGENT]
        self.allocations = [name for name in candidate.names if name.sort == ALLOCATION]
        self._new_items: list[Name] = []
        self.laws: list[Formula] = []  # identities that the new names need

    def positive_term(self, variable: Name, guard: Formula, summand: Polynomial, apart: list[Name]) -> Name:
        """If the sum over the other members is positive, one of them has a positive term."""
        f = self.f
        premise = f.is_positive(f.rest(variable, guard, summand, apart))
        name = f.chosen(variable, premise, f.all([guard, f.is_positive(summand), f.outside(variable, apart)]))
        name.apart_from |= set(apart)
        name.generation = 1 + max((x.generation for x in f.leaves(f.both(guard, f.is_positive(summand)))), default=0)
        return name

    def _sums(self, sort: str) -> list[tuple[Name, Formula, Monomial]]:
        return [parts for atom in self.candidate.sums if (parts := self.f.parts(atom))[0].sort == sort]

    def _universals(self, sort: str) -> Iterator[tuple[Formula, Formula, list[Formula]]]:
        """Each "there is no" over the sort: its flag, the part that says where, and the other conditions."""
        f = self.f
        for flag in self.candidate.universals:
            if f.ranges_over(flag) == sort:
                parts = sorted(f.conjuncts(f.parts(flag)[1]))
                places = [x for x in parts if all(f.kind(y) in ("and", "owns", "contains") for y in f.reached([x]))]
                yield flag, f.all(places), [part for part in parts if part not in places]

    # Items

    def regions(self, moves_items: bool) -> Iterator[tuple[Formula, Monomial, int]]:
        """Where to name an item with a share of a measure, and how long that can wait.

        First comes where "for every item" speaks of the measure, and then wherever it is added up.
        """
        f, item = self.f, self.f.bound(ITEM)
        sums, spoken_of = self._sums(ITEM), dict[Monomial, dict[Formula, None]]()
        for _, place, conditions in self._universals(ITEM):
            inside: list[Monomial] = [
                (x,) for x in f.reached(conditions) if f.kind(x) == "utility" and item in f.leaves(x)
            ]
            for measure in inside or [measure for _, _, measure in sums]:
                spoken_of.setdefault(measure, {})[place] = None
        for measure, places in spoken_of.items():
            pairs = [(x, y) for x, y in combinations(places, 2) if self._may_hold(f.both(x, y)) and TRUE not in (x, y)]
            yield from ((f.both(x, y), measure, 0) for x, y in pairs)
            for place in places:
                has_parts = place == TRUE or any(place in pair for pair in pairs)  # which come first
                yield place, measure, 1 if has_parts else 0
        for _, guard, measure in sums:
            places = spoken_of.get(measure, {})
            delay = 0 if moves_items or TRUE in places else 3
            if guard == TRUE:
                delay += 1
            if not measure:  # a mere count
                delay += 1
            yield guard, measure, delay
            yield from ((f.both(guard, place), measure, 3) for place in places if self._may_hold(f.both(guard, place)))
            if guard != TRUE:
                yield -guard, measure, 2 if TRUE in places else 3

    def _may_hold(self, region: Formula) -> bool:
        f = self.f
        owned = [f.parts(part) for part in f.conjuncts(region) if part > 0 and f.kind(part) == "owns"]
        return region != FALSE and len({allocation for allocation, _, _ in owned}) == len(owned)

    def item_from(self, region: Formula, measure: Monomial) -> Name | None:
        """One more, if the unnamed ones have a share of the measure in the model."""
        f, item = self.f, self.f.bound(ITEM)
        if not (rest := self.candidate.value(f.rest(item, region, f.product(measure), self.named[ITEM]))):
            return None
        summand = f.scale(f.product(measure), 1 if rest > 0 else -1)
        self._new_items.append(self.positive_term(item, region, summand, self.named[ITEM] + self._new_items))
        return self._new_items[-1]

    def best_ratios(self) -> Iterator[Name]:
        """Of the items of a set with a positive measure, one has at least the set's own ratio of it to another.

        For if each had less, adding them up would put the set's ratio below itself. Neither measure is negative.
        """
        f, sums = self.f, [parts for parts in self._sums(ITEM) if self.f.sign(self.f.product(parts[2]))]
        for (item, guard, first), (_, other, second) in permutations(sums, 2):
            if guard == other != TRUE:
                x, y = f.product(first), f.product(second)
                whole_x, whole_y = f.total(item, guard, x), f.total(item, guard, y)
                below = f.greater(f.times(y, whole_x), f.times(x, whole_y))
                yield f.chosen(item, f.is_positive(whole_x), f.all([guard, f.is_positive(x), -below]))

    def evenest_cut(self, measure: Monomial) -> Name:
        """An allocation whose bundles have the least sum of squares under the measure.

        Moving an item worth x from a bundle worth y to one worth z would change that sum by 2x(z - y + x), so that is
        never below 0.
        """
        f = self.f
        cut, item, x = f.fresh(ALLOCATION), f.bound(ITEM), f.product(measure)

        def improves(giver: Member, taker: Member) -> Formula:
            y, z = (f.total(item, f.owns(cut, item, agent), x) for agent in (giver, taker))
            gap = f.sum([y], [z, x])
            same_sign = f.any(f.both(*(f.is_positive(f.scale(each, way)) for each in (x, gap))) for way in (1, -1))
            return f.both(-f.same(giver, taker), f.some(item, f.both(f.owns(cut, item, giver), same_sign)))

        return f.chosen(cut, TRUE, -f.some_agent(lambda giver: f.some_agent(lambda taker: improves(giver, taker))))

    def cut_measures(self, flags: list[Formula]) -> Iterator[Monomial]:
        """The measures that are all that one of these quantifiers over allocations asks about."""
        f = self.f

        def within(formula: Formula, allocation: Name) -> Iterator[Monomial]:
            for index in f.reached([formula]):
                if f.kind(index) == "some":
                    yield from within(f.parts(index)[1], allocation)
                elif f.kind(index) == "sum" and allocation in f.leaves(index) and f.ranges_over(index) == ITEM:
                    yield f.parts(index)[2]

        for flag in [flag for flag in flags if f.ranges_over(flag) == ALLOCATION]:
            if len(measures := set(within(f.parts(flag)[1], f.parts(flag)[0]))) == 1:
                variables = {leaf for measure in measures for x in measure for leaf in f.leaves(x) if leaf.is_variable}
                yield from measures if variables == {f.bound(ITEM)} else ()

    def broken_inclusions(self) -> Iterator[Formula]:
        """All that is known without additivity: equal sets have one worth, and with a sign a subset has no more."""
        f, item = self.f, self.f.bound(ITEM)
        sets = [(f.variable(atom), f.parts(atom)[1], f.parts(atom)[2]) for atom in self.candidate.worths]
        sets += [(f.zero, FALSE, agent) for agent in dict.fromkeys(agent for _, _, agent in sets)]
        for (x, within, i), (y, around, j) in permutations(sets, 2):
            if self.candidate.value(gap := f.sum([x], [y])) > 0 and self.candidate.truth(f.same(i, j)) is not False:
                differs = f.both(within, -around) if f.model.sign else f.iff(within, -around)
                yield f.any([-f.is_positive(gap), -f.same(i, j), f.some(item, differs)])

    def summed(self) -> Iterator[Summed]:
        """A "for every" of one comparison, added up."""
        f = self.f
        for sort in (AGENT, ITEM):
            for flag, place, conditions in self._universals(sort):
                variable, condition = f.parts(flag)[0], conditions[0] if len(conditions) == 1 else TRUE
                if f.kind(condition) not in ("positive", "zero") or (f.kind(condition) == "zero" and condition > 0):
                    continue
                term = f.nodes[abs(condition)][1]
                fixed = [key for key in term.terms if key and not any(variable in f.leaves(x) for x in key)]
                if len(term.terms) < 2 or (fixed and sort == ITEM and term.is_linear):
                    continue  # it would say nothing, or bring in a product
                # No member has term > 0, or none has term <= 0, or none has term != 0.
                ways = [1, -1] if f.kind(condition) == "zero" else [1 if condition > 0 else -1]
                for region in {TRUE, *(guard for _, guard, _ in self._sums(sort))}:
                    yield from (Summed(-flag, variable, f.both(place, region), f.scale(term, way)) for way in ways)

    # Agents

    @property
    def has_sums_over_agents(self) -> bool:
        return any(parts[1:] != (TRUE, ()) for parts in self._sums(AGENT))

    def owners(self) -> Iterator[Name]:
        """In a complete allocation each item has an owner."""
        f, agent = self.f, self.f.bound(AGENT)
        for item in [name for name in self.candidate.names if name.sort == ITEM]:
            for allocation in self.allocations:
                if not any(self.candidate.truth(f.owns(allocation, item, j)) for j in self.agents):
                    yield f.chosen(agent, TRUE, f.owns(allocation, item, agent))

    def average_bundles(self) -> Iterator[Name]:
        """Some bundle of a complete allocation is worth at least the mean, and some at most."""
        f, agent = self.f, self.f.bound(AGENT)
        for item, guard, measure in self._sums(ITEM):
            for allocation in self.allocations if guard == TRUE else ():
                bundle = f.total(item, f.owns(allocation, item, agent), f.product(measure))
                gap = f.sum([f.times(f.size(AGENT), bundle)], [f.total(item, TRUE, f.product(measure))])
                yield from (f.chosen(agent, TRUE, -f.is_positive(f.scale(gap, way))) for way in (1, -1))

    def deciding_agents(self, comparison: Formula, symmetric: bool) -> Iterator[Name]:
        """The comparison read as one sum over the agents, and an agent whose term has the sign of that sum."""
        f, agent = self.f, self.f.bound(AGENT)
        whole = self._without_common_factor(self.candidate.resolved(f.nodes[abs(comparison)][1]))
        if not any(self._is_over_agents(x) for x in whole.variables):
            return
        summands = [self._summand(whole, agent, allocation) for allocation in [None, *self.allocations]]
        for summand in dict.fromkeys(summands):
            total = f.total(agent, TRUE, summand)
            apart = [] if total is whole and self.candidate.value(whole) else self.agents
            if symmetric:
                if (swapped := self._swapped(agent, summand)) is summand:
                    continue
                self.laws.append(f.equal(total, f.total(agent, TRUE, swapped)))
                summand = f.sum([summand, swapped])
            rest = self.candidate.value(f.rest(agent, TRUE, summand, apart) if apart else total)
            if rest is None:
                rest = self.candidate.value(whole) or (1 if comparison < 0 else 0)
            if rest:
                yield self.positive_term(agent, TRUE, f.scale(summand, 1 if rest > 0 else -1), apart)

    def _is_over_agents(self, index: int) -> bool:
        return self.f.kind(index) == "sum" and self.f.ranges_over(index) == AGENT

    def _without_common_factor(self, polynomial: Polynomial) -> Polynomial:
        ((size,),) = self.f.size(AGENT).terms
        if not polynomial.terms or not all(size in monomial for monomial in polynomial.terms):
            return polynomial
        return self.f.polynomial({without(monomial, size): c for monomial, c in polynomial.terms.items()})

    def _inner_sum(self, monomial: Monomial) -> int | None:
        """Its one sum over the agents, of which n is the plainest."""
        sums = [x for x in monomial if self._is_over_agents(x)]
        proper = [x for x in sums if self.f.parts(x)[1:] != (TRUE, ())]
        return None if len(proper) > 1 else next(iter(proper + sums), None)

    def _summand(self, polynomial: Polynomial, agent: Name, allocation: Name | None) -> Polynomial:
        """A term for each agent that adds up to much of the polynomial. Any is sound, as its sum is formed anew."""
        f, parts = self.f, []
        for monomial, coefficient in polynomial.terms.items():
            if inner := self._inner_sum(monomial):
                variable, guard, measure = f.parts(inner)
                term = f.term(variable, guard, f.product(measure), agent)
                parts.append(f.scale(f.times(f.product(without(monomial, inner)), term), coefficient))
            elif allocation and len(monomial) == 1 and f.kind(monomial[0]) == "sum" and f.parts(monomial[0])[1] == TRUE:
                item, _, measure = f.parts(monomial[0])
                parts.append(f.scale(f.total(item, f.owns(allocation, item, agent), f.product(measure)), coefficient))
        return f.sum(parts)

    def _swapped(self, agent: Name, summand: Polynomial) -> Polynomial:
        """With the same total, since the order of two finite sums can be swapped."""
        f, parts, other = self.f, [], self.f.fresh(AGENT)
        for monomial, coefficient in summand.terms.items():
            term = f.product(monomial)
            if inner := self._inner_sum(monomial):
                variable, guard, measure = f.parts(inner)
                pair = f.times(f.product(without(monomial, inner)), f.term(variable, guard, f.product(measure), other))
                term = f.total(other, TRUE, f.polynomial_instance(pair, {agent: other, other: agent}))
            parts.append(f.scale(term, coefficient))
        return f.sum(parts)
