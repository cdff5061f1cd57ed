"""Which laws a model calls for, and on what. This is guidance alone: `laws` answers for their truth."""

from collections import Counter
from collections.abc import Iterator, Mapping
from functools import partial
from itertools import combinations, permutations
from math import lcm
from typing import Any

from checker.engines.any_size import laws
from checker.engines.any_size.candidate import Candidate
from checker.engines.any_size.frame import Summed
from checker.engines.any_size.logic import PARTIAL, Name
from checker.engines.any_size.reasons import Fact
from checker.engines.any_size.sums import Sums
from checker.engines.any_size.welfare import welfare
from checker.engines.formulas.formulas import FALSE, TRUE, Formula, Monomial, Polynomial, without
from checker.language.tree import AGENT, ALLOCATION, ITEM

_MOST_CHANGED = 3


def _sign(number: Any) -> int:
    return 1 if number > 0 else -1 if number < 0 else 0


def _quotient(monomial: Monomial, divisor: Monomial) -> Monomial | None:
    rest = Counter(monomial) - Counter(divisor)
    return tuple(sorted(rest.elements())) if rest.total() == len(monomial) - len(divisor) else None


class Namings:
    def __init__(self, f: Sums, candidate: Candidate, names: list[Name]) -> None:
        self.f, self.candidate = f, candidate
        self.named = {sort: [name for name in names if name.sort == sort] for sort in (AGENT, ITEM)}
        self.agents = [name for name in candidate.names if name.sort == AGENT]
        self.allocations = [name for name in candidate.names if name.sort == ALLOCATION]
        self._new_items: list[Name] = []
        self.identities: list[Fact] = []  # that the new names need

    def _sums(self, sort: str) -> list[tuple[Name, Formula, Monomial]]:
        return [parts for atom in self.candidate.sums if (parts := self.f.parts(atom))[0].sort == sort]

    def _universals(self, sort: str) -> Iterator[tuple[Formula, Formula, list[Formula]]]:
        """Each "there is no" over the sort: its flag, the part that says where, and the other conditions."""
        f = self.f
        for flag in self.candidate.universals:
            if f.ranges_over(flag) == sort:
                parts = sorted(f.conjuncts(f.parts(flag)[1]))
                places = [
                    x
                    for x in parts
                    if all(f.kind(y) in ("and", "owns", "is_owned", "contains") for y in f.reached([x]))
                ]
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
        self._new_items.append(laws.positive_term(f, item, region, summand, self.named[ITEM] + self._new_items))
        return self._new_items[-1]

    def best_ratios(self) -> Iterator[Name]:
        f, sums = self.f, [parts for parts in self._sums(ITEM) if self.f.sign(self.f.product(parts[2]))]
        for (item, guard, first), (_, other, second) in permutations(sums, 2):
            if guard == other != TRUE:
                yield laws.best_ratio(f, item, guard, f.product(first), f.product(second))

    def most_welfare(self) -> Name:
        """The plainest allocation that no other improves on."""
        return laws.best_allocation(self.f, partial(welfare, self.f))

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

    def broken_inclusions(self) -> Iterator[Fact]:
        f, value = self.f, self.candidate.value
        for first in self.candidate.worths:
            f.budget.tick()
            for second in [None, *self.candidate.worths]:
                gap = f.variable(first) if second is None else f.sum([f.variable(first)], [f.variable(second)])
                is_same = second is None or self.candidate.truth(f.same(f.parts(first)[2], f.parts(second)[2]))
                if value(gap) > 0 and is_same is not False:
                    yield laws.inclusion(f, first, second)

    def broken_laws(self) -> Iterator[Fact]:
        """Those that the model may break, and that seldom need a new name."""
        f, value = self.f, self.candidate.value
        yield from (
            fact for fact in self.broken_inclusions() if all(f.kind(x) != "some" for x in f.reached([fact.formula]))
        )
        for comparison in self.candidate.comparisons:
            number = f.nodes[abs(comparison)][1]
            number = f.scale(number, lcm(*(int(c.denominator) for c in number.terms.values())))
            if f.is_whole(number) and 0 < abs(amount := value(number) or 0) < 1:
                yield laws.whole(f, number if amount > 0 else f.scale(number, -1))
        yield from (laws.product_sign(f, product) for product in self.candidate.products)

    def few_changes(self) -> Iterator[Fact]:
        """For two sums or products that may differ only in the terms of the agents whom the question names."""
        f, agent = self.f, self.f.bound(AGENT)
        members = [name for name in self.agents if name.generation == 0][:_MOST_CHANGED]
        for comparison in self.candidate.comparisons:
            gap = self.candidate.resolved(f.nodes[abs(comparison)][1])
            products = [x for x in gap.variables if f.kind(x) == "factors" and f.parts(x)[0] is agent]
            sums = [x for x in gap.variables if self._is_over_agents(x) and f.parts(x)[1:] != (TRUE, ())]
            if len(products) == 2:
                # The one that the comparison calls no smaller might be shown to be the smaller.
                sides = sorted(products, key=lambda x: gap.terms.get((x,), 0), reverse=comparison > 0)
                yield laws.few_factors(f, sides[0], sides[1], members)
            elif len(sums) >= 2 and gap.is_linear:
                ways = [1, -1] if f.kind(comparison) == "zero" else [1 if comparison > 0 else -1]
                yield from (laws.few_terms(f, {x: way * gap.terms[x,] for x in sums}, self.agents) for way in ways)

    def broken_products(self, products: Mapping[Monomial, Polynomial]) -> Iterator[Fact]:
        """A comparison times an unknown, a count less 1 or a difference, wherever that needs no further product."""
        f, value = self.f, self.candidate.value
        known = [monomial for monomial in products if all(map(f.is_atom, monomial))]
        gaps = [self.candidate.resolved(f.nodes[abs(x)][1]) for x in self.candidate.comparisons] if known else []
        gaps += [f.variable(x) for monomial in known for x in monomial if f.kind(x) == "weight"]
        for gap in dict.fromkeys(gaps):
            if not gap.terms or (amount := value(gap)) is None:
                continue
            longest = max(gap.terms, key=len)
            multipliers = {rest for monomial in known if (rest := _quotient(monomial, longest))}
            fitting = [
                f.product(x)
                for x in sorted(multipliers)
                if all(len(key) + len(x) < 2 or tuple(sorted(key + x)) in products for key in gap.terms)
            ]
            one_less = [f.sum([x], [f.one]) for x in fitting if f.is_whole(x)]
            for other in [*fitting, *one_less, *(f.sum([x], [y]) for x, y in combinations(fitting, 2))]:
                factor, together = value(other), value(f.times(gap, other))
                if factor is not None and together is not None and _sign(together) != _sign(amount) * _sign(factor):
                    yield laws.sign_of_product(f, gap, other)

    @property
    def compares_ratios(self) -> bool:
        """Whether some "for every item" multiplies her value by another."""
        f = self.f
        atoms = f.reached(x for _, _, conditions in self._universals(ITEM) for x in conditions)
        monomials = (key for x in atoms if f.kind(x) == "positive" for key in f.nodes[x][1].terms)
        return any({"utility", "sum"} <= {f.kind(x) for x in key if not f.is_whole(f.variable(x))} for key in monomials)

    def summed(self, with_products: bool) -> Iterator[Summed]:
        """A "for every" of one comparison, added up."""
        f = self.f
        for sort in (AGENT, ITEM):
            for flag, place, conditions in self._universals(sort):
                for variable, guard, measure in self._sums(sort):
                    if guard == f.parts(flag)[1]:  # it has no member
                        yield from (Summed(-flag, variable, guard, f.scale(f.product(measure), way)) for way in (1, -1))
                variable, condition = f.parts(flag)[0], conditions[0] if len(conditions) == 1 else TRUE
                if f.kind(condition) not in ("positive", "zero") or (f.kind(condition) == "zero" and condition > 0):
                    continue
                term = f.nodes[abs(condition)][1]
                fixed = [key for key in term.terms if key and not any(variable in f.leaves(x) for x in key)]
                if len(term.terms) < 2 or (fixed and term.is_linear and (sort == ITEM or not with_products)):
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
        f, truth = self.f, self.candidate.truth
        for item in [name for name in self.candidate.names if name.sort == ITEM]:
            for allocation in [name for name in self.candidate.names if name.sort in (ALLOCATION, PARTIAL)]:
                if truth(f.is_owned(allocation, item)) and not any(
                    truth(f.owns(allocation, item, j)) for j in self.agents
                ):
                    yield laws.owner(f, allocation, item)

    def average_bundles(self) -> Iterator[Name]:
        for item, guard, measure in self._sums(ITEM):
            for allocation in self.allocations if guard == TRUE else ():
                yield from (
                    laws.average_bundle(self.f, allocation, item, self.f.product(measure), way) for way in (1, -1)
                )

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
                swapped, identity = laws.swapped(f, agent, summand)
                if swapped is summand:
                    continue
                self.identities.append(identity)
                summand = f.sum([summand, swapped])
            rest = self.candidate.value(f.rest(agent, TRUE, summand, apart) if apart else total)
            if rest is None:
                rest = self.candidate.value(whole) or (1 if comparison < 0 else 0)
            if rest:
                yield laws.positive_term(f, agent, TRUE, f.scale(summand, 1 if rest > 0 else -1), apart)

    def _is_over_agents(self, index: int) -> bool:
        return self.f.kind(index) == "sum" and self.f.ranges_over(index) == AGENT

    def _without_common_factor(self, polynomial: Polynomial) -> Polynomial:
        ((size,),) = self.f.size(AGENT).terms
        if not polynomial.terms or not all(size in monomial for monomial in polynomial.terms):
            return polynomial
        return self.f.polynomial({without(monomial, size): c for monomial, c in polynomial.terms.items()})

    def _summand(self, polynomial: Polynomial, agent: Name, allocation: Name | None) -> Polynomial:
        """A term for each agent that adds up to much of the polynomial. Any is sound, as its sum is formed anew."""
        f, parts = self.f, []
        for monomial, coefficient in polynomial.terms.items():
            if inner := f.sum_over_agents(monomial):
                parts.append(f.scale(f.summand_of(monomial, inner, agent), coefficient))
            elif allocation and len(monomial) == 1 and f.kind(monomial[0]) == "sum" and f.parts(monomial[0])[1] == TRUE:
                item, _, measure = f.parts(monomial[0])
                parts.append(f.scale(f.total(item, f.owns(allocation, item, agent), f.product(measure)), coefficient))
        return f.sum(parts)
