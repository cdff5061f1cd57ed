"""Linear bounds on one sorted row as Booleans, and the laws that hold between them.

A sorted row is a sum of steps (1, ..., 1, 0, ..., 0), each taken by an amount that is not negative. In terms of those
amounts, a bound implies any other whose coefficients are all as large. The sum of two bounds is a bound too, and if it
implies that the sum of two others fails, the four are a trade: two bundles reach a share, and two that hold as much
between them do not. What trades miss is left to a linear program. Each law holds for any amounts, so it holds of every
row, whichever row it was learnt from.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import combinations_with_replacement
from operator import add, sub
from random import Random
from typing import Any

from checker.engines.budget import Budget, spend
from checker.engines.formulas.formulas import TRUE, Formula, Formulas
from checker.engines.formulas.solvers.models import backend
from checker.engines.formulas.solvers.smtlib import Script, symbol
from checker.kernel.values import rational

# A coefficient for each amount, then a constant, and last 0 if their sum is above 0, or 1 if it may also be 0.
Bound = tuple[int, ...]
_TRADES_AT_ONCE = 30
_NAMED_AFTER = 3  # trades with the same sum
_MOST_PAIRED = 150
_WORK_FOR_A_COEFFICIENT = 4e-7


def negation(bound: Bound) -> Bound:
    return (*[-x for x in bound[:-1]], 1 - bound[-1])


def is_lower(bound: Bound) -> bool:
    """True of exactly one of a bound and its negation."""
    return next((x > 0 for x in bound[:-1] if x), bound[-1] == 1)


def _sum(one: Bound, other: Bound) -> Bound:
    return (*map(add, one[:-1], other[:-1]), one[-1] & other[-1])


def _members(mask: int) -> Iterator[int]:
    while mask:
        yield (lowest := mask & -mask).bit_length() - 1
        mask ^= lowest


def _implied(premises: Sequence[Bound], conclusions: Sequence[Bound]) -> list[int]:
    """For each premise, a bit for each conclusion that is nowhere smaller."""
    found = [(1 << len(conclusions)) - 1] * len(premises)
    for given, wanted in zip(zip(*premises, strict=True), zip(*conclusions, strict=True), strict=False):
        if max(given) <= min(wanted):
            continue
        at_least, so_far = dict.fromkeys(sorted({*given, *wanted}, reverse=True), 0), 0
        for place, x in enumerate(wanted):
            at_least[x] |= 1 << place
        for x in at_least:
            so_far = at_least[x] = so_far | at_least[x]
        found = [mask & at_least[x] for mask, x in zip(found, given, strict=True)]
        spend(_WORK_FOR_A_COEFFICIENT * (len(premises) + len(conclusions)))
    return found


class Laws:
    """Of some bounds and their negations. A conflict lists, by their places, some that cannot all hold.

    A sum that is given a name takes a place after those of `bounds`, and so does its negation.
    """

    def __init__(self, bounds: Iterable[Bound]) -> None:
        # Each comes before those that it implies.
        self.bounds = sorted({x for bound in bounds for x in (bound, negation(bound))}, key=lambda x: (sum(x), x))
        self.place = {bound: place for place, bound in enumerate(self.bounds)}
        self.opposite = [self.place[negation(bound)] for bound in self.bounds]
        self.lower = list(map(is_lower, self.bounds))
        self._implies = _implied(self.bounds, self.bounds)
        self._random = Random(0)
        self._met, self._sums = Counter[Bound](), dict[Bound, int]()

    def _strongest(self, mask: int) -> Iterator[int]:
        """Those that imply all the others."""
        while mask:
            yield (place := (mask & -mask).bit_length() - 1)
            mask &= ~self._implies[place]

    def most_telling(self, places: list[int]) -> list[int]:
        """First those that settle many others, whether they hold or fail."""
        settled = [mask.bit_count() for mask in self._implies]
        return sorted(places, key=lambda place: -settled[place] * settled[self.opposite[place]])

    def conflicts_of_two(self) -> Iterator[list[int]]:
        """Enough of them for the rest to follow."""
        for place, implied in enumerate(self._implies):
            for weaker in self._strongest(implied ^ 1 << place):
                if place <= self.opposite[weaker]:  # each is met from both ends
                    yield [place, self.opposite[weaker]]

    def conflicts(self, held: Iterable[int], budget: Budget) -> list[list[int]]:
        """Some among these bounds. There are none only if a row meets them all."""
        strongest = list(self._strongest(sum(1 << place for place in held)))
        return self._trades(strongest) or self._program.conflicts(strongest, budget)

    def _trades(self, held: list[int]) -> list[list[int]]:
        sides = ([x for x in held if self.lower[x] == side][:_MOST_PAIRED] for side in (True, False))
        lower, upper = (list(combinations_with_replacement(side, 2)) for side in sides)
        premises = [_sum(self.bounds[x], self.bounds[y]) for x, y in lower]
        denials = [negation(_sum(self.bounds[x], self.bounds[y])) for x, y in upper]
        clashes = [(pair, mask) for pair, mask in zip(lower, _implied(premises, denials), strict=True) if mask]
        found = [(pair, other) for pair, mask in clashes for other in _members(mask)]
        chosen = self._random.sample(found, min(len(found), _TRADES_AT_ONCE))
        conflicts: list[list[int]] = []
        for pair, other in chosen:
            conflicts.append([*self._named(pair, conflicts), *self._named(upper[other], conflicts)])
        return conflicts

    def _named(self, pair: tuple[int, int], conflicts: list[list[int]]) -> set[int]:
        """The pair, or its sum once that has often been met. One trade then serves all the pairs with that sum."""
        total = _sum(self.bounds[pair[0]], self.bounds[pair[1]])
        self._met[total] += 1
        if self._met[total] < _NAMED_AFTER:
            return set(pair)
        if total not in self._sums:
            self._sums[total] = named = len(self.opposite)
            self.opposite += named + 1, named
            for place, bound in enumerate(self.bounds):
                rest = tuple(map(sub, total[:-1], bound))
                for weak in (0, 1):
                    if (other := self.place.get((*rest, weak), -1)) >= place and bound[-1] & weak <= total[-1]:
                        conflicts.append([*{place, other}, named + 1])
            spend(_WORK_FOR_A_COEFFICIENT * len(self.bounds) * len(total) / 2)
        return {self._sums[total]}

    @cached_property
    def _program(self) -> "_LinearProgram":
        return _LinearProgram(self.bounds)


class _LinearProgram:
    """One solver for all the rows, in which a flag switches on each bound."""

    def __init__(self, bounds: Sequence[Bound]) -> None:
        self._bounds, self._formulas = bounds, Formulas()
        self._amounts = [(self._formulas.unknown(),) for _ in bounds[0][:-2]]
        self._solver: Any = backend.Solver("QF_LRA", "cores", 0)
        self._script, self._flags = Script(self._formulas, TRUE), dict[int, str]()

    def conflicts(self, held: list[int], budget: Budget) -> list[list[int]]:
        f, text = self._formulas, list[str]()
        for place in held:
            if place not in self._flags:
                self._flags[place] = symbol(flag := f.node("flag", place))
                switched = f.either(-flag, self._holds(self._bounds[place]))
                text += self._script.definitions(flag), self._script.assertion(switched)
        core = self._solver.core("\n".join(text), [self._flags[place] for place in held], budget)
        return [] if core is None else [[place for place in held if self._flags[place] in core]]

    def _holds(self, bound: Bound) -> Formula:
        f, terms = self._formulas, zip([*self._amounts, ()], bound[:-1], strict=True)
        total = f.polynomial({monomial: rational(x) for monomial, x in terms if x})
        return -f.is_negative(total) if bound[-1] else f.is_positive(total)
