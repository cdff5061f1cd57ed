"""Items that nobody tells apart, and the terms that cannot tell them apart either."""

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from itertools import islice
from math import comb, prod
from typing import Any

from checker.language.errors import mistake
from checker.language.exact import describe
from checker.language.limits import MAX_ITEMS
from checker.language.operations import operation
from checker.language.rows import bundles_of
from checker.language.tree import AGENT, ENDLESS, Node, walk

Kinds = tuple[tuple[int, ...], ...]  # a partition of the items, in order


def read_copies(copies: Any) -> list[int]:
    usage = "copies= lists how many items each column stands for, as in copies=[3, 1]"
    if not isinstance(copies, Iterable) or isinstance(copies, str | bytes | dict | set | frozenset):
        raise mistake(f"{usage}, but got {describe(copies)}")
    listed = list(islice(copies, MAX_ITEMS + 1))
    for count in listed:
        if isinstance(count, bool) or not hasattr(count, "__index__") or count < 1:
            raise mistake(f"{usage}; each is a whole number from 1, but one is {describe(count)}")
    if not 0 < sum(counts := [int(count) for count in listed]) <= MAX_ITEMS:
        raise mistake(f"copies= must come to at least 1 item, and at most the limit of {MAX_ITEMS}")
    return counts


def distinct_allocations(copies: Iterable[int], agents: int, partial: bool = False) -> int:
    """How many allocations differ by more than an exchange of copies."""
    return prod(comb(count + agents + partial - 1, count) for count in copies)


def kinds_of(rows: Sequence[Sequence[Any]]) -> Kinds:
    """Exchanging two items of one kind leaves the table as it is. Only rational tables have kinds of several."""
    items = range(len(rows[0]))
    if not all(hasattr(x, "denominator") for row in rows for x in bundles_of(row) or row):
        return tuple((item,) for item in items)
    by_bundle = [bundles for row in rows if (bundles := bundles_of(row))]

    def exchangeable(x: int, y: int) -> bool:
        both = 1 << x | 1 << y
        return all(v[s] == v[s ^ both] for v in by_bundle for s in range(len(v)) if s & both == 1 << x)

    columns: dict[tuple[Any, ...], list[list[int]]] = {}
    for item in items:
        alike = columns.setdefault(tuple(row[item] for row in rows), [])
        if kind := next((kind for kind in alike if exchangeable(kind[0], item)), None):
            kind.append(item)
        else:
            alike.append([item])
    return tuple(sorted(tuple(kind) for alike in columns.values() for kind in alike))


def split(kinds: Kinds, mark: Callable[[int], object]) -> Kinds:
    """Items stay of one kind if they have the same mark."""
    parts: dict[tuple[int, object], list[int]] = {}
    for kind in kinds:
        for item in kind:
            parts.setdefault((kind[0], mark(item)), []).append(item)
    return tuple(sorted(map(tuple, parts.values())))


def common(kinds: Kinds, others: Kinds) -> Kinds:
    return split(kinds, {item: kind[0] for kind in others for item in kind}.get)


def if_several(kinds: Kinds) -> Kinds | None:
    return kinds if any(len(kind) > 1 for kind in kinds) else None


@lru_cache(maxsize=1024)
def unseen_by(root: Node, kinds: Kinds) -> Kinds | None:
    """What is left of the kinds once the term has singled out its items. None if nothing is."""
    for node in walk(root):
        if node.op == "item":
            kinds = split(kinds, node.data.__eq__)
        elif node.op == "allocate":
            kinds = split(kinds, {item: i for i, bundle in enumerate(node.data) for item in bundle}.get)
        elif node.op == "table":
            if len(node.data[0]) != sum(map(len, kinds)):
                return None
            kinds = common(kinds, kinds_of(node.data))
        elif not _is_blind(node):
            return None
    return if_several(kinds)


def _is_blind(node: Node) -> bool:
    if node.op in ("position", "pick"):
        return node.args[0].sort == AGENT
    # A lie that is proposed suits one allocation, and not its images. And whether a product with an infinite factor
    # is defined depends on the order of its factors.
    if node.op in ENDLESS or (node.op == "product" and node.may_be_infinite):
        return False
    return node.op == "agent" or operation(node.op).anonymous


def source_of(domain: Node) -> Node | None:
    """The domain of all allocations that this one narrows, if there is one."""
    while domain.op in ("named", "where", "argmin", "argmax"):
        domain = domain.args[0]
    return domain if domain.op in ("allocations", "partial_allocations") else None
