"""Sums and products over all items or all agents, in a normal form. Each rewriting is an identity of finite sums."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

from checker.engines.any_size.logic import Images, Logic, Member, Name
from checker.engines.formulas.formulas import (
    FALSE,
    NON_NEGATIVE,
    POSITIVE,
    TRUE,
    Formula,
    Monomial,
    Polynomial,
    without,
)
from checker.engines.formulas.rewriting import Rewriting
from checker.kernel.evaluation import ONE
from checker.language.tree import AGENT, ALLOCATION, ITEM


class Sums(Logic):
    """An atom "sum" has a variable, a guard and a measure, which is a product of factors that depend on it."""

    @cached_property
    def _rests(self) -> dict[tuple[object, ...], Polynomial]:
        return {}

    def size(self, sort: str) -> Polynomial:
        if sort == AGENT and self.agents:
            return self.constant(ONE * self.agents)
        return self.real(POSITIVE, "sum", self.bound(sort), TRUE, ())

    def total(self, variable: Name, guard: Formula, summand: Polynomial) -> Polynomial:
        """Sums are linear, and a factor that ignores the variable stands outside."""
        parts = []
        for monomial, coefficient in summand.terms.items():
            inner = tuple(x for x in monomial if variable in self.leaves(x))
            outer = self.product(x for x in monomial if x not in inner)
            parts.append(self.scale(self.times(outer, self._total(variable, guard, inner)), coefficient))
        return self.sum(parts)

    def factors(self, variable: Name, factor: Polynomial) -> Polynomial:
        """The product over the variable's whole sort."""
        if factor is self.one:
            return factor
        own = self.bound(variable.sort, {leaf for x in factor.variables for leaf in self.leaves(x)} - {variable})
        factor = self.polynomial_instance(factor, {variable: own})
        return self.real(min(NON_NEGATIVE, self.sign(factor)), "factors", own, factor)

    def is_whole(self, number: Polynomial) -> bool:
        """Whether it is plainly a whole number."""

        def is_whole(index: int) -> bool:
            if (kind := self.kind(index)) == "choice":
                return all(map(self.is_whole, self.nodes[index][2:]))
            return kind == "position" or (kind == "sum" and all(map(is_whole, self.parts(index)[2])))

        return all(c.denominator == 1 for c in number.terms.values()) and all(map(is_whole, number.variables))

    def sum_over_agents(self, monomial: Monomial) -> int | None:
        """Its one factor that is such a sum, of which n is the plainest."""
        sums = [x for x in monomial if self.kind(x) == "sum" and self.ranges_over(x) == AGENT]
        proper = [x for x in sums if self.parts(x)[1:] != (TRUE, ())]
        return None if len(proper) > 1 else next(iter(proper + sums), None)

    def summand_of(self, monomial: Monomial, inner: int, member: Name) -> Polynomial:
        """A member's share of a monomial that has this sum as a factor."""
        variable, guard, measure = self.parts(inner)
        return self.times(
            self.product(without(monomial, inner)), self.term(variable, guard, self.product(measure), member)
        )

    def term(self, variable: Name, guard: Formula, summand: Polynomial, member: Member) -> Polynomial:
        at = {variable: member}
        return self.choose(self.instance(guard, at), self.polynomial_instance(summand, at), self.zero)

    def rest(self, variable: Name, guard: Formula, summand: Polynomial, names: Sequence[Name]) -> Polynomial:
        """The sum over the members that none of the names that count stands for. Two names may stand for one."""
        if (key := (variable, guard, summand, tuple(names))) not in self._rests:
            if names:
                term = self.term(variable, guard, summand, names[-1])
                once = self.choose(self.is_first(names[-1], names[:-1]), term, self.zero)
                self._rests[key] = self.sum([self.rest(variable, guard, summand, names[:-1])], [once])
            else:
                self._rests[key] = self.total(variable, guard, summand)
        return self._rests[key]

    def outside(self, member: Name, names: Iterable[Name]) -> Formula:
        return self.all(-self.both(name.counts, self.same(member, name)) for name in names)

    def is_first(self, name: Name, earlier: Iterable[Name]) -> Formula:
        return self.both(name.counts, self.outside(name, (x for x in earlier if x not in name.apart_from)))

    def _total(self, variable: Name, guard: Formula, measure: Monomial) -> Polynomial:
        if guard == FALSE:
            return self.zero
        if outer := [part for part in self.conjuncts(guard) if variable not in self.leaves(part)]:
            inner = self.all(self.conjuncts(guard).difference(outer))
            return self.choose(self.all(outer), self._total(variable, inner, measure), self.zero)
        for rewrite in (self._by_cases, self._split_off, self._by_agents, self._over_bundles):
            if (found := rewrite(variable, guard, measure)) is not None:
                return found
        if guard == TRUE and not measure:
            return self.size(variable.sort)
        own = self.bound(variable.sort, {leaf for x in (guard, *measure) for leaf in self.leaves(x)} - {variable})
        if own is not variable:
            renamed = self.polynomial_instance(self.product(measure), {variable: own})
            return self.total(own, self.instance(guard, {variable: own}), renamed)
        sign = self.sign(self.product(measure))  # no sort is empty, so all of its positive terms have a positive sum
        return self.real(sign if guard == TRUE else min(NON_NEGATIVE, sign), "sum", own, guard, measure)

    def factor_with_cases(self, variable: Name, measure: Monomial) -> int | None:
        """A term that is 0 outside some items is a sum over those items, unless that would hide its sign."""
        choices = (x for x in measure if variable.sort == ITEM and self.kind(x) == "choice")
        return next((x for x in choices if not self.signs[x] or all(map(self.sign, self.nodes[x][2:]))), None)

    def _by_cases(self, variable: Name, guard: Formula, measure: Monomial) -> Polynomial | None:
        if (factor := self.factor_with_cases(variable, measure)) is None:
            return None
        (_, condition, *options), others = self.nodes[factor], self.product(without(measure, factor))
        cases = zip((condition, -condition), options, strict=True)
        return self.sum(self.total(variable, self.both(guard, c), self.times(others, x)) for c, x in cases)

    def _split_off(self, variable: Name, guard: Formula, measure: Monomial) -> Polynomial | None:
        """Where one member is treated apart: treat it like the others, then correct its term."""
        for atom in self.reached([guard, *measure]):
            if special := self.equated(atom, variable):
                apart = Rewriting(self, {atom: FALSE}.get)
                usual = variable, apart.formula(guard), apart.term(measure)
                own = self.term(variable, guard, self.product(measure), special)
                return self.sum([self.total(*usual), own], [self.term(*usual, special)])
        return None

    def _by_agents(self, item: Name, guard: Formula, measure: Monomial) -> Polynomial | None:
        return self.by_agents(item, guard, lambda case: self._total(item, case, measure)) if item.sort == ITEM else None

    def bundle_in(self, agent: Name, guard: Formula, measure: Monomial) -> Formula | None:
        """That she owns the item, if this adds up one measure of each bundle of a complete allocation."""
        if agent.sort != AGENT or guard != TRUE or len(measure) != 1 or self.kind(measure[0]) != "sum":
            return None
        item, within, worth = self.parts(measure[0])
        varying = [x for x in (*self.conjuncts(within), *worth) if agent in self.leaves(x)]
        if len(varying) != 1 or varying[0] < 0 or self.kind(varying[0]) != "owns":
            return None
        allocation, owned, owner = self.parts(varying[0])
        if allocation.sort != ALLOCATION or (owned, owner) != (item, agent) or {agent, item} & set(allocation.leaves):
            return None
        return Formula(varying[0])

    def _over_bundles(self, agent: Name, guard: Formula, measure: Monomial) -> Polynomial | None:
        """The bundles hold each item once."""
        if (owns := self.bundle_in(agent, guard, measure)) is None:
            return None
        item, within, worth = self.parts(measure[0])
        return self.total(item, self.all(self.conjuncts(within) - {owns}), self.product(worth))

    def with_bundles_joined(self, polynomial: Polynomial) -> Polynomial:
        """The same, for a fixed number of agents. It lets equal denominators cancel."""
        for monomial, coefficient in polynomial.terms.items():
            if self.agents and len(monomial) == 1 and self.kind(monomial[0]) == "sum":
                item, guard, measure = self.parts(monomial[0])
                if guard > 0 and self.kind(guard) == "owns" and self.parts(guard)[1:] == (item, 0):
                    allocation, worth = self.parts(guard)[0], self.product(measure)
                    each = self.sum(self.total(item, self.owns(allocation, item, j), worth) for j in range(self.agents))
                    is_whole = allocation.sort == ALLOCATION and item not in allocation.leaves
                    if is_whole and all(polynomial.terms.get(key) == coefficient for key in each.terms):
                        change = self.scale(self.sum([self.total(item, TRUE, worth)], [each]), coefficient)
                        return self.with_bundles_joined(self.sum([polynomial, change]))
        return polynomial

    def _rebuild(self, index: int, images: Images) -> Any:
        if self.kind(index) == "factors":
            own, inner = self.under(self.parts(index)[0], images)
            return self.factors(own, self.polynomial_instance(self.parts(index)[1], inner))
        if self.kind(index) != "sum":
            return super()._rebuild(index, images)
        variable, guard, measure = self.parts(index)
        own, inner = self.under(variable, images)
        return self.total(own, self.instance(guard, inner), self.polynomial_instance(self.product(measure), inner))
