"""Allocations and sets that are a step away from named ones, to try "for every" on.

Each step takes an allocation to an allocation, and a complete one to a complete one, whatever the names stand for.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import combinations, islice, permutations, product
from typing import cast

from checker.engines.any_size import moves
from checker.engines.any_size.logic import PARTIAL, PAYMENTS, SUBSET, Derived, Member, Name
from checker.engines.any_size.sums import Sums
from checker.engines.any_size.welfare import own_value, welfare
from checker.engines.formulas.formulas import FALSE, TRUE, Formula, Polynomial
from checker.language.tree import AGENT, ALLOCATION, ITEM

_MOST_PERMUTED, _MOST_SUGGESTED = 4, 30


class Variations:
    """The same arguments give the same object, so that an instance is known again."""

    def __init__(self, f: Sums) -> None:
        self.f, self._made = f, cache(lambda step, *arguments: step(*arguments))
        self._item, self._agent = f.fresh(ITEM), f.fresh(AGENT)

    def suggested(self, names: Sequence[Name]) -> Iterator[Member]:
        """The allocations that the statement and its lemmas build, from each choice of names."""
        f, item, agents = self.f, self._item, range(self.f.agents) if self.f.agents else [self._agent]
        shapes = ((f.is_owned(a, item), *(f.owns(a, item, j) for j in agents)) for a in f.suggested)
        for shape in dict.fromkeys(shapes):
            leaves = dict.fromkeys(x for part in shape for x in f.leaves(part) if x.is_variable)
            free = [x for x in leaves if x not in (item, self._agent)]
            options = (
                [x for x in names if x.sort == leaf.sort or (x.sort, leaf.sort) == (ALLOCATION, PARTIAL)]
                for leaf in free
            )
            for chosen in islice(product(*options), _MOST_SUGGESTED):
                images = dict(zip(free, chosen, strict=True))
                yield self._made(self._of_shape, *(f.instance(part, images) for part in shape))

    def _of_shape(self, owned: Formula, *owns: Formula) -> Derived:
        def holds(item: Member, agent: Member) -> Formula:
            return self.f.instance(owns[agent if isinstance(agent, int) else 0], {self._item: item, self._agent: agent})

        return Derived(holds, lambda item: self.f.instance(owned, {self._item: item}))

    def valued_sets(self, worths: Iterable[int]) -> Iterator[Member]:
        """Without additivity, the sets whose values are spoken of."""
        return (self._made(self._guarded, *self.f.parts(worth)[:2]) for worth in worths)

    def _guarded(self, variable: Name, guard: Formula) -> Derived:
        return Derived(lambda item: self.f.instance(guard, {variable: item}))

    def of(self, sort: str, names: Sequence[Name], steps: int, last: Name | None) -> Iterator[Member]:
        agents: Sequence[Member] = range(self.f.agents) if self.f.agents else [x for x in names if x.sort == AGENT]
        items, subsets = ([name for name in names if name.sort == each] for each in (ITEM, SUBSET))
        allocations = [x for x in names if x.sort == ALLOCATION or (x.sort == PARTIAL and sort != ALLOCATION)]
        if sort == PAYMENTS:
            yield self._made(self._no_money)
            if steps == 1:
                yield from (self._made(self._levelling, allocation) for allocation in allocations)
            return
        if sort == SUBSET:
            starts: list[Member] = [*subsets, *(self._made(self._complement, subset) for subset in subsets)]
            starts += [self._made(self._constant, truth) for truth in (TRUE, FALSE)]
            starts += [self._made(self._bundle, a, j) for a in allocations for j in agents]
            toggles = [(self._toggled, item, truth) for item in items for truth in (TRUE, FALSE)]
            if steps == 1:
                yield from starts
            yield from self._changed(starts, toggles, steps)
            return
        monopolies = [self._made(self._monopoly, j) for j in agents]
        regroupings = list(self._regroupings(allocations, agents, subsets))
        receivers = [*agents, None] if sort == PARTIAL else [*agents]
        gifts = [(self._moved, item, j) for item in items for j in receivers]
        if last and steps == 1 and allocations:  # an induction rearranges the bundles, and then places the last item
            yield from self._changed([*allocations, *regroupings], [gift for gift in gifts if gift[1] is last], 1)
            return
        if steps == 1:
            yield from (*monopolies, *regroupings)
            if sort == PARTIAL:
                yield self._made(self._monopoly, None)
        yield from self._changed(allocations or monopolies, gifts, steps)

    def _changed(self, starts: Sequence[Member], changes: Sequence[tuple[object, ...]], steps: int) -> Iterator[Member]:
        for member, chosen in product(starts, combinations(changes, steps)):
            if len({change[1] for change in chosen}) == steps:
                for step, *arguments in chosen:
                    member = self._made(step, member, *arguments)
                yield member

    def _regroupings(self, bases: list[Name], agents: Sequence[Member], subsets: list[Name]) -> Iterator[Member]:
        for base, (j, k) in product(bases, permutations(agents, 2)):
            for part in [self._made(self._constant, TRUE), *subsets]:
                yield self._made(self._redivided, base, j, k, part)
        for base, (j, k) in product(bases, combinations(agents, 2)):
            yield self._made(moves.swapped, self.f, base, j, k)
        if self.f.agents and 2 < self.f.agents <= _MOST_PERMUTED:
            orders = (x for x in permutations(range(self.f.agents)) if sum(i != j for i, j in enumerate(x)) > 2)
            yield from (self._made(self._permuted, base, order) for base, order in product(bases, orders))

    def _no_money(self) -> Derived:
        return Derived(lambda agent: self.f.zero)

    def _levelling(self, allocation: Member) -> Derived:
        """Payments that top everyone up to one level. They are cut off at 0, since no payment is negative."""
        f = self.f

        def top_up(agent: Member) -> Polynomial:
            lack = f.sum([welfare(f, allocation)], [own_value(f, allocation, agent)])
            return f.choose(f.is_positive(lack), lack, f.zero)

        return Derived(top_up)

    # Sets

    def _constant(self, truth: Formula) -> Derived:
        return Derived(lambda item: truth)

    def _complement(self, subset: Member) -> Derived:
        return Derived(lambda item: -self.f.contains(subset, item))

    def _bundle(self, allocation: Member, agent: Member) -> Derived:
        return Derived(lambda item: self.f.owns(allocation, item, agent))

    def _toggled(self, subset: Member, special: Name, truth: Formula) -> Derived:
        return Derived(lambda item: self.f.branch(self.f.same(item, special), truth, self.f.contains(subset, item)))

    # Allocations. None is nobody.

    def _monopoly(self, receiver: Member | None) -> Derived:
        if receiver is None:
            return moves.unassigned()
        return Derived(lambda item, agent: self.f.same(agent, receiver), lambda item: TRUE)

    def _moved(self, base: Member, special: Name, receiver: Member | None) -> Derived:
        if receiver is None:
            return moves.given(self.f, base, special, lambda agent: FALSE, FALSE)
        return moves.given(self.f, base, special, lambda agent: self.f.same(agent, receiver), TRUE)

    def _permuted(self, base: Member, order: tuple[int, ...]) -> Derived:
        return moves.permuted(self.f, base, lambda agent: order[cast(int, agent)])

    def _redivided(self, base: Member, first: Member, second: Member, part: Member) -> Derived:
        """Of the items of two agents, the first gets those in the part, and the second the others."""
        f = self.f

        def holds(item: Member, agent: Member) -> Formula:
            theirs = f.either(f.owns(base, item, first), f.owns(base, item, second))
            gets = f.branch(f.contains(part, item), f.same(agent, first), f.same(agent, second))
            involved = f.either(f.same(agent, first), f.same(agent, second))
            return f.branch(involved, f.both(theirs, gets), f.owns(base, item, agent))

        return Derived(holds, lambda item: f.is_owned(base, item))
