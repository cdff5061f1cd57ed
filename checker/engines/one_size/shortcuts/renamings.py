"""Encoding one allocation for all that are alike, and renaming what it says for the others.

Sound because every renaming of a witness is a witness. So what holds of all witnesses still does once it is renamed.
"""

from collections.abc import Iterator
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from checker.engines.analysis.symmetry import Symmetry
from checker.language.runs import Owners

_MOST_REMEMBERED = 12_000  # ways to cut the items into bundles


class Renaming(NamedTuple):
    """It turns the representative into another allocation."""

    representative: Owners
    agents: list[int]  # what becomes of each
    bundles: list[int]  # and of each bit mask


class Renamings:
    def __init__(self, symmetry: Symmetry, partial: bool) -> None:
        self._symmetry, self._partial = symmetry, partial
        self._agents, self._items = (sum(map(len, classes)) for classes in symmetry)
        masks = [sum(1 << item for item in peers) for peers in symmetry.items]
        self._rank = [([(x & mask).bit_count() for mask in masks], x) for x in range(1 << self._items)]
        self._of_items = lru_cache(_MOST_REMEMBERED)(self._compute_of_items)

    def representatives(self) -> list[Owners] | None:
        """None if they are too many."""
        found = self._symmetry.allocations(self._partial)
        return found and [self.to(owners).representative for owners in found]

    def __iter__(self) -> Iterator[Renaming]:
        """One for each allocation."""
        return map(self.to, product([*range(self._agents), *[None] * self._partial], repeat=self._items))

    def to(self, owners: Owners) -> Renaming:
        held, agents = [0] * self._agents, list(range(self._agents))
        for item, owner in enumerate(owners):
            if owner is not None:
                held[owner] |= 1 << item
        ranks = [self._rank[bundle] for bundle in held]
        for peers in self._symmetry.agents:
            for place, agent in zip(peers, sorted(peers, key=ranks.__getitem__), strict=True):
                agents[place] = agent
        representative, bundles = self._of_items(tuple([held[agent] for agent in agents]))
        return Renaming(representative, agents, bundles)

    def _compute_of_items(self, held: tuple[int, ...]) -> tuple[Owners, list[int]]:
        """In the representative, alike items come in the order of their owners."""
        owner = {item: i for i, bundle in enumerate(held) for item in range(self._items) if bundle >> item & 1}
        images = list(range(self._items))
        for peers in self._symmetry.items:
            for place, item in zip(peers, sorted(peers, key=lambda item: owner.get(item, len(held))), strict=True):
                images[place] = item
        bundles = [0]
        for item in images:
            bundles += [bundle | 1 << item for bundle in bundles]
        return tuple(map(owner.get, images)), bundles
