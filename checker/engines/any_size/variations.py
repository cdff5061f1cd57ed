"""Allocations and sets that are a step away from named ones, to try "for every" on.

Each step takes an allocation to an allocation, and a complete one to a complete one, whatever the names stand for.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import combinations, permutations, product

from checker.engines.any_size.logic import PARTIAL, SUBSET, Derived, Member, Name
from checker.engines.any_size.sums import Sums
from checker.engines.formulas.formulas import FALSE, TRUE, Formula
from checker.language.tree import AGENT, ALLOCATION, ITEM

_MOST_PERMUTED = 4


class Variations:
    """The same arguments give the same object, so that an instance is known again."""

    def __init__(self, f: Sums) -> None:
        self.f, self._made = f, cache(lambda step, *arguments: Derived(step(*arguments)))

    def of(self, sort: str, names: Sequence[Name], steps: int, last: Name | None) -> Iterator[Member]:
        agents: Sequence[Member] = range(self.f.agents) if self.f.agents else [x for x in names if x.sort == AGENT]
        items, subsets = ([name for name in names if name.sort == each] for each in (ITEM, SUBSET))
        allocations = [x for x in names if x.sort == ALLOCATION or (x.sort == PARTIAL and sort != ALLOCATION)]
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
        moves = [(self._moved, item, j) for item in items for j in receivers]
        if last and steps == 1 and allocations:  # an induction rearranges the bundles, and then places the last item
            yield from self._changed([*allocations, *regroupings], [move for move in moves if move[1] is last], 1)
            return
        if steps == 1:
            yield from (*monopolies, *regroupings)
            if sort == PARTIAL:
                yield self._made(self._monopoly, None)
        yield from self._changed(allocations or monopolies, moves, steps)

    def _changed(self, starts: Sequence[Member], moves: Sequence[tuple[object, ...]], steps: int) -> Iterator[Member]:
        for member, chosen in product(starts, combinations(moves, steps)):
            if len({move[1] for move in chosen}) == steps:
                for step, *arguments in chosen:
                    member = self._made(step, member, *arguments)
                yield member

    def _regroupings(self, bases: list[Name], agents: Sequence[Member], subsets: list[Name]) -> Iterator[Member]:
        for base, (j, k) in product(bases, permutations(agents, 2)):
            for part in [self._made(self._constant, TRUE), *subsets]:
                yield self._made(self._redivided, base, j, k, part)
        for base, (j, k) in product(bases, combinations(agents, 2)):
            yield self._made(self._redivided, base, j, k, self._made(self._bundle, base, k))
        if self.f.agents and 2 < self.f.agents <= _MOST_PERMUTED:
            orders = (x for x in permutations(range(self.f.agents)) if sum(i != j for i, j in enumerate(x)) > 2)
            yield from (self._made(self._permuted, base, order) for base, order in product(bases, orders))

    # Sets

    def _constant(self, truth: Formula) -> Callable[..., Formula]:
        return lambda item: truth

    def _complement(self, subset: Member) -> Callable[..., Formula]:
        return lambda item: -self.f.contains(subset, item)

    def _bundle(self, allocation: Member, agent: Member) -> Callable[..., Formula]:
        return lambda item: self.f.owns(allocation, item, agent)

    def _toggled(self, subset: Member, special: Name, truth: Formula) -> Callable[..., Formula]:
        return lambda item: self.f.branch(self.f.same(item, special), truth, self.f.contains(subset, item))

    # Allocations. None is nobody.

    def _is(self, agent: Member, receiver: Member | None) -> Formula:
        return FALSE if receiver is None else self.f.same(agent, receiver)

    def _monopoly(self, receiver: Member | None) -> Callable[..., Formula]:
        return lambda item, agent: self._is(agent, receiver)

    def _moved(self, base: Member, special: Name, receiver: Member | None) -> Callable[..., Formula]:
        f = self.f
        return lambda item, agent: f.branch(f.same(item, special), self._is(agent, receiver), f.owns(base, item, agent))

    def _permuted(self, base: Member, order: tuple[int, ...]) -> Callable[..., Formula]:
        return lambda item, agent: self.f.owns(base, item, order[agent])

    def _redivided(self, base: Member, first: Member, second: Member, part: Member) -> Callable[..., Formula]:
        """Of the items of two agents, the first gets those in the part, and the second the others."""
        f = self.f

        def holds(item: Member, agent: Member) -> Formula:
            theirs = f.either(f.owns(base, item, first), f.owns(base, item, second))
            gets = f.branch(f.contains(part, item), f.same(agent, first), f.same(agent, second))
            involved = f.either(f.same(agent, first), f.same(agent, second))
            return f.branch(involved, f.both(theirs, gets), f.owns(base, item, agent))

        return holds
