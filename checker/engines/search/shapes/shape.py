"""A shape: which entries of a table are equal, and whether the rows agree on the order."""

from collections.abc import Iterable
from functools import reduce
from itertools import accumulate
from math import prod
from typing import Any, NamedTuple

from checker.language.runs import Owners
from checker.language.scope import Size

Lesson = tuple[int, Owners]  # a prohibition, by its number, and an allocation that broke it on a table of some shape
Place = tuple[int, int]  # among a shape's small tables: the sum of the unknowns, and how many with it have been tried
Walks = dict[str, list[Any]]  # where the local searches in a shape stand, as plain data


def tries(walks: Walks) -> int:
    """How many a shape that ties items has had. Each starts afresh."""
    return int(walks.get("tries", [0])[0])


Counts = tuple[int, ...]  # a bundle, as how many it has of each type of item


class Cycle(NamedTuple):
    """Types of item that the rotation takes one to the next."""

    types: int
    copies: int  # of each type


class Shape(NamedTuple):
    """Agents of one kind have one row. The first `rotated` kinds have the same row, each turned one step further.

    If there is a rotation, it leaves the rows of the other kinds as they are.
    """

    kinds: tuple[int, ...]  # how many agents each has
    cycles: tuple[Cycle, ...]
    rotated: int = 1
    ordered: bool = False  # whether every row falls from the first item to the last

    @property
    def key(self) -> str:
        """Its name in a hunt's state."""
        cycles = " ".join(f"{cycle.types}x{cycle.copies}" for cycle in self.cycles)
        key = f"{_listed(self.kinds)}/{cycles}/{self.rotated}"
        return f"{key}/ordered" if self.ordered else key

    @property
    def size(self) -> Size:
        return Size(sum(self.kinds), sum(self.copies))

    @property
    def copies(self) -> list[int]:
        return [cycle.copies for cycle in self.cycles for _ in range(cycle.types)]

    @property
    def item_types(self) -> list[int]:
        return [number for number, copies in enumerate(self.copies) for _ in range(copies)]

    @property
    def first_types(self) -> list[int]:
        """Of each cycle."""
        return [0, *accumulate(cycle.types for cycle in self.cycles)][:-1]

    def unknowns(self, additive: bool) -> int:
        """How many it has. Without additivity, roughly."""
        per_row = len(self.copies) if additive else prod(copies + 1 for copies in self.copies) - 1
        return per_row + (len(self.kinds) - self.rotated) * (len(self.cycles) if additive else per_row // self.rotated)

    def entries(self, additive: bool) -> list[list[tuple[int, Counts]]]:
        """For each agent and item, or bundle but the empty one: a label, the same for entries that are equal."""
        types = range(len(self.copies))
        bundles = [tuple(int(each == own) for each in types) for own in self.item_types]
        if not additive:
            bundles = reduce(_with_and_without, bundles, [(0,) * len(types)])[1:]
        starts = zip(self.first_types, self.cycles, strict=True)
        turn = [first + (k + 1) % cycle.types for first, cycle in starts for k in range(cycle.types)]
        turned = [bundles]
        for _ in range(self.rotated - 1):
            turned.append([tuple(bundle[each] for each in turn) for bundle in turned[-1]])
        rows = [[(0, bundle) for bundle in row] for row in turned]
        unmoved = list(map(min, zip(*turned, strict=True)))
        rows += [[(kind, bundle) for bundle in unmoved] for kind in range(self.rotated, len(self.kinds))]
        return [row for row, agents in zip(rows, self.kinds, strict=True) for _ in range(agents)]

    @property
    def places(self) -> list[list[int]]:
        """For each agent and item, the number of its unknown, if values add up."""
        numbers: dict[object, int] = {}
        return [[numbers.setdefault(label, len(numbers)) for label in row] for row in self.entries(True)]

    def __str__(self) -> str:
        parts = [f"items in copies of {_listed(self.copies)}"] if max(self.copies) > 1 else []
        if max(self.kinds) > 1:
            parts.append(f"agents in kinds of {_listed(self.kinds)}" if self.kinds[1:] else "identical agents")
        if self.rotated > 1:
            who = f"{self.rotated} {'kinds' if max(self.kinds) > 1 else 'agents'}"
            what = "types" if max(self.copies) > 1 else "items"
            parts.append(f"{who} rotated by cycles of {_listed(cycle.types for cycle in self.cycles)} {what}")
        if self.ordered:
            parts.append("a common order")
        return ", ".join(parts)

    @property
    def ties_items(self) -> bool:
        return self.rotated > 1 or max(self.copies) > 1

    @property
    def family(self) -> tuple[bool, bool, bool]:
        """Shapes of one family differ in their numbers alone."""
        return self.rotated > 1, max(self.copies) > 1, self.ordered

    def leaders(self) -> Iterable[tuple[int, int]]:
        """Pairs of types. By renaming items, any table of this shape can have the first row rank them so."""
        last: dict[Cycle, int] = {}
        for first, cycle in zip(self.first_types, self.cycles, strict=True):
            yield from ((first, first + k) for k in range(1, cycle.types))
            if cycle in last:
                yield last[cycle], first
            last[cycle] = first


def _with_and_without(bundles: list[Counts], item: Counts) -> list[Counts]:
    return bundles + [tuple(map(int.__add__, bundle, item)) for bundle in bundles]


def _listed(numbers: Iterable[int]) -> str:
    return "+".join(map(str, numbers))
