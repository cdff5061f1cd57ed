"""One agent's strict order of her bundles as Boolean variables, and laws that every such order without ties obeys.

A bundle is a bit mask. It is above another if its unknowns come to more: its value for goods, its cost for chores.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from functools import reduce
from itertools import combinations
from operator import or_
from typing import Any

from checker.engines.formulas.formulas import FALSE, TRUE, Monomial
from checker.language.models import Model

Clause = list[int]
Pair = tuple[int, int]


def subsets(mask: int) -> Iterator[int]:
    subset = 0
    yield subset
    while subset != mask:
        yield (subset := (subset - mask) & mask)


def compared_bundles(terms: Mapping[Monomial, Any], bundle: Mapping[int, int]) -> Pair | None:
    """The bundles of which these terms are the difference, if there are such. Each unknown stands for its `bundle`."""
    larger = smaller = 0
    for monomial, coefficient in terms.items():
        if len(monomial) != 1 or monomial[0] not in bundle or abs(coefficient) != 1:
            return None
        if coefficient > 0:
            larger += bundle[monomial[0]]
        else:
            smaller += bundle[monomial[0]]
    return larger, smaller


class Preferences(ABC):
    def __init__(self, bundle: dict[int, int], monotone: bool) -> None:
        self.bundle, self._monotone = bundle, monotone  # the bundle that each unknown stands for
        self._everything = reduce(or_, bundle.values(), 0)

    @abstractmethod
    def pairs(self) -> Iterator[Pair]:
        """Those that can be compared, each with the greater mask first."""

    @abstractmethod
    def laws(self, above: dict[Pair, int], most_items: int | None = None) -> Iterator[Clause]:
        """It may leave out those that compare two bundles with more items between them."""

    def sides(self, terms: Mapping[Monomial, Any]) -> Pair | None:
        return compared_bundles(terms, self.bundle)

    def is_surely_above(self, first: int, second: int) -> bool:
        return self._monotone and first & second == second

    def literals(self, fresh: Iterator[int]) -> dict[Pair, int]:
        """For each two bundles, that the first is above the second."""
        above = {pair: TRUE if self.is_surely_above(*pair) else next(fresh) for pair in self.pairs()}
        return above | {(b, a): -literal for (a, b), literal in above.items()}


class Sums(Preferences):
    """Additive values, with an unknown for each item that is not negative. Shared items cancel from a comparison."""

    def __init__(self, row: Sequence[int]) -> None:
        super().__init__({unknown: 1 << item for item, unknown in enumerate(row)}, monotone=True)

    def pairs(self) -> Iterator[Pair]:
        return ((a, b) for a in subsets(self._everything) for b in subsets(self._everything ^ a) if a > b)

    def laws(self, above: dict[Pair, int], most_items: int | None = None) -> Iterator[Clause]:
        """An extra item helps, so does a better item in the place of a worse, and no three bundles form a circle."""
        singles = list(self.bundle.values())
        most = most_items or len(singles)
        for a, b in above:
            if not (a and b) or (items := (a | b).bit_count()) > most:
                continue
            rest, below, own = self._everything ^ a ^ b, above[b, a], [y for y in singles if y & a]
            for x in singles:
                if x & rest:
                    if items < most:
                        yield [below, above[a | x, b]]
                    yield from [[below, above[y, x], above[a ^ x ^ y, b]] for y in own]
                elif x & b:
                    yield from [[below, above[y, x], above[a ^ x ^ y, b ^ x ^ y]] for y in own]
            if a < b:  # each circle once, from its first bundle
                room = most - max(a.bit_count(), b.bit_count())
                yield from [[below, above[c, b], above[a, c]] for c in subsets(rest) if c > a and c.bit_count() <= room]


class Ranking(Preferences):
    """An unknown for each bundle but the empty one. Every order that obeys these laws is that of some values."""

    def __init__(self, row: Sequence[int], monotone: bool) -> None:
        super().__init__({unknown: mask for mask, unknown in enumerate(row, 1)}, monotone)

    def sides(self, terms: Mapping[Monomial, Any]) -> Pair | None:
        return super().sides(terms) if len(set(terms.values())) == len(terms) else None  # one unknown a side at most

    def pairs(self) -> Iterator[Pair]:
        return ((a, b) for b, a in combinations(range(self._everything + 1), 2))

    def laws(self, above: dict[Pair, int], most_items: int | None = None) -> Iterator[Clause]:
        """No three bundles form a circle."""
        for a, b, c in combinations(range(self._everything + 1), 3):
            circle = [above[a, b], above[b, c], above[c, a]]
            if TRUE not in circle:
                yield circle
            if FALSE not in circle:
                yield [-literal for literal in circle]


def preferences_of(row: Sequence[int], model: Model) -> Preferences:
    return Sums(row) if model.additive else Ranking(row, monotone=bool(model.sign))
