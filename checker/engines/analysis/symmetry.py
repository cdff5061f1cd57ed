"""Which renamings of agents and items leave a statement as it is, read off its whole tree."""

from collections.abc import Callable, Iterable
from itertools import combinations_with_replacement, islice, product
from typing import NamedTuple

from checker.language.models import GOODS
from checker.language.operations import operation
from checker.language.runs import Owners
from checker.language.scope import Size
from checker.language.tree import Node, walk

Classes = tuple[tuple[int, ...], ...]

_MOST_CANDIDATES = 5000


def _is_blind(node: Node) -> bool:
    # Whether a product with an infinite factor is defined depends on the order of its factors.
    return operation(node.op).anonymous and not (node.op == "product" and node.may_be_infinite)


def _ordered_sort(node: Node) -> str | None:
    """The sort whose order it reads, if that is all that sets its members apart."""
    return "item" if node.op == "greedy" else node.args[0].sort if node.op in ("position", "pick") else None


def items_are_interchangeable(root: Node) -> bool:
    """Whether reordering the columns of a table never changes the value."""
    return all(_is_blind(node) or "agent" in (node.op, _ordered_sort(node)) for node in walk(root))


class Symmetry(NamedTuple):
    """Agents in one class can be renamed among themselves, and so can items."""

    agents: Classes
    items: Classes

    @classmethod
    def none(cls, size: Size) -> "Symmetry":
        return cls(*(tuple((member,) for member in range(count)) for count in size))

    @classmethod
    def of(cls, root: Node, size: Size) -> "Symmetry":
        special = [node for node in walk(root) if not _is_blind(node)]
        if any(node.op not in ("agent", "item") and not _ordered_sort(node) for node in special):
            return cls.none(size)
        ordered, apart = set(map(_ordered_sort, special)), cls.none(size)
        symmetry = cls(
            apart.agents if "agent" in ordered else (tuple(range(size.agents)),),
            apart.items if "item" in ordered else (tuple(range(size.items)),),
        )
        if weights := (root.model or GOODS).listed_weights:  # only agents with equal weights are alike
            symmetry = symmetry._replace(agents=_refined(symmetry.agents, lambda i: weights[i : i + 1]))
        for node in special:
            symmetry = symmetry if _ordered_sort(node) else symmetry.naming(node.op, node.data)
        return symmetry

    def naming(self, sort: str, member: int) -> "Symmetry":
        """What is left once an agent or an item is singled out."""
        if sort == "agent":
            return self._replace(agents=_refined(self.agents, lambda agent: agent == member))
        return self._replace(items=_refined(self.items, lambda item: item == member))

    def representatives(self, sort: str) -> list[tuple[int, "Symmetry"]]:
        """One agent or item of each class, with what is left once it is singled out."""
        classes = self.agents if sort == "agent" else self.items
        return [(peers[0], self.naming(sort, peers[0])) for peers in classes]

    def allocating(self, owners: Owners) -> "Symmetry":
        """Renamings that keep this allocation."""
        return Symmetry(
            _refined(self.agents, lambda agent: agent if agent in owners else None),
            _refined(self.items, owners.__getitem__),
        )

    def allocations(self, partial: bool) -> list[Owners] | None:
        """Allocations such that every other is a renaming of one of them. None if they are too many."""
        takers: list[int | None] = [*range(sum(map(len, self.agents)))]
        if partial:
            takers.append(None)
        shares = [list(islice(combinations_with_replacement(takers, len(c)), _MOST_CANDIDATES)) for c in self.items]
        candidates = list(islice(product(*shares), _MOST_CANDIDATES))
        if len(candidates) == _MOST_CANDIDATES:
            return None
        found: dict[object, Owners] = {}
        for parts in candidates:
            owner = {
                o: i for items, part in zip(self.items, parts, strict=True) for o, i in zip(items, part, strict=True)
            }
            # How many items of each class the agents of each class hold determines an allocation up to renaming.
            shape = tuple(tuple(sorted(tuple(part.count(i) for part in parts) for i in peers)) for peers in self.agents)
            found.setdefault(shape, tuple(owner[item] for item in range(len(owner))))
        return list(found.values())


def _refined(classes: Iterable[tuple[int, ...]], kind: Callable[[int], object]) -> Classes:
    parts: dict[tuple[int, object], list[int]] = {}
    for number, members in enumerate(classes):
        for member in members:
            parts.setdefault((number, kind(member)), []).append(member)
    return tuple(sorted(map(tuple, parts.values())))
