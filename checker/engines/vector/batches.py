"""A batch is many scopes at once. Each of its rows continues one row of the batch that it came from."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import combinations_with_replacement, count
from math import comb, gcd, lcm, prod
from typing import Any

import numpy as np

from checker.engines.vector.fractions import Quotient, UnsupportedError, Whole, whole
from checker.language.copies import Kinds
from checker.language.rows import bundles_of, sums_by_bundle, weight_of

MOST_ROWS = 1 << 15
_BITS = 12  # items in one table of subset sums
_MOST_BITS = 62


class Bundles(tuple[Any, ...]):
    """An allocation: for each agent a bit mask of items, or an array of masks."""


def take(value: Any, rows: Any) -> Any:
    if isinstance(value, Quotient):
        return value.take(rows)
    if isinstance(value, Bundles):
        return Bundles(take(mask, rows) for mask in value)
    return value[rows] if isinstance(value, np.ndarray) else value


class Batch:
    def __init__(self, size: int, parent: "Batch | None" = None, rows: Any = None) -> None:
        self.size, self.parent, self.rows = size, parent, rows
        self.depth: int = parent.depth + 1 if parent else 0
        self.known: dict[Any, Any] = {}

    def part(self, rows: Any) -> "Batch":
        return Batch(len(rows), self, rows)

    def rows_in(self, ancestor: "Batch") -> Any:
        if self is ancestor:
            return np.arange(self.size)
        assert self.parent is not None
        if self.parent is not ancestor and ancestor not in self.known:
            self.known[ancestor] = self.parent.rows_in(ancestor)[self.rows]
        return self.rows if self.parent is ancestor else self.known[ancestor]

    def fetch(self, value: Any, home: "Batch") -> Any:
        """A value of an ancestor's, for these rows."""
        if home is self or isinstance(value, int):
            return value
        if id(value) not in self.known:
            self.known[id(value)] = value, take(value, self.rows_in(home))  # held, so that its id stays its own
        return self.known[id(value)][1]


class Tables:
    """Integer tables of one size, which stand for values and weights after division by `scale`.

    An entry is for an item, or with `by_bundle` for a bit mask. Without `weights`, each is 1.
    """

    def __init__(self, entries: Any, scale: int = 1, by_bundle: bool = False, weights: Any = None) -> None:
        self.count, self.n, width = entries.shape
        self.m: int = width.bit_length() - 1 if by_bundle else width
        if max(self.n, self.m) > _MOST_BITS:
            raise UnsupportedError("too many agents or items")
        self.most, self.scale = max(int(entries.max()), -int(entries.min())), whole(scale)
        entries = entries.astype(object if self.most * self.m >= 2**62 else np.int64)
        self.entries = entries[:, :, 1 << np.arange(self.m)] if by_bundle else entries
        self._heaviest = 1 if weights is None else int(weights.max())
        self._weights = None if weights is None else weights.astype(object if self._heaviest >= 2**62 else np.int64)
        self._sums = [np.ascontiguousarray(entries)] if by_bundle else []
        for start in () if by_bundle else range(0, self.m, _BITS):
            sums = np.zeros((self.count, self.n, 1), self.entries.dtype)
            for item in range(start, min(start + _BITS, self.m)):
                sums = np.concatenate([sums, sums + self.entries[:, :, item : item + 1]], axis=2)
            self._sums.append(sums)

    @classmethod
    def of(cls, tables: Sequence[Sequence[Sequence[Any]]]) -> "Tables":
        """From rational tables of one size, with their bundles and weights."""
        rows = [row for table in tables for row in table]
        by_bundle = any(map(bundles_of, rows))
        numbers = [[*(bundles_of(r) or (sums_by_bundle(r) if by_bundle else r)), weight_of(r) or 1] for r in rows]
        if not all(hasattr(x, "denominator") for row in numbers for x in row):
            raise UnsupportedError("a table with irrational entries")
        scale = lcm(*(int(x.denominator) for row in numbers for x in row))
        scaled = np.array([[int(x * scale) for x in row] for row in numbers], object)
        scaled = scaled.reshape(len(tables), len(tables[0]), -1)
        return cls(scaled[:, :, :-1], scale, by_bundle, scaled[:, :, -1])

    def entitlement(self, table: Any, agent: int) -> Quotient:
        return Quotient.of(1) if self._weights is None else self._number(self._weights[table, agent], self._heaviest)

    def _number(self, values: Any, bound: int) -> Quotient:
        return Quotient(Whole(values if isinstance(values, np.ndarray) else int(values), bound), self.scale)

    def utility(self, table: Any, agent: Any, item: int) -> Quotient:
        return self._number(self.entries[table, agent, item], self.most)

    def value(self, table: Any, agent: Any, items: Any) -> Quotient:
        parts = []
        for group, sums in enumerate(self._sums):
            bits = items if len(self._sums) == 1 else (items >> group * _BITS) & (2**_BITS - 1)
            parts.append(sums.reshape(-1)[(table * self.n + agent) * sums.shape[2] + bits])
        return self._number(sum(parts[1:], parts[0]), self.most * self.m)


def _owners(agents: int, partial: bool) -> int:
    """In a partial allocation, nobody counts as one more."""
    return agents + 1 if partial else agents


def _masks(agents: int, owners: int, items: range, numbers: Any) -> list[Any]:
    """The bundles of the allocations with these numbers."""
    masks = [0 * numbers] * agents
    for item in reversed(items):
        numbers, owner = divmod(numbers, owners)
        masks = [mask | (owner == agent) * (1 << item) for agent, mask in enumerate(masks)]
    return masks


@lru_cache(maxsize=8)
def _last_items(agents: int, owners: int, items: range) -> list[Any]:
    return _masks(agents, owners, items, np.arange(owners ** len(items)))


def allocation_blocks(agents: int, items: int, partial: bool, most: int) -> Iterator[Bundles]:
    """Every allocation, at most `most` at a time."""
    owners, varied = _owners(agents, partial), 1
    while varied < items and owners ** (varied + 1) <= most:
        varied += 1
    low = _last_items(agents, owners, range(items - varied, items))
    blocks = owners ** (items - varied)
    # Scattered, since the first allocations in order give nearly all to one agent, and rarely end a search.
    stride = next(step for step in count(blocks * 5 // 8) if gcd(step, blocks) == 1)
    for number in range(1, blocks + 1):
        high = _masks(agents, owners, range(items - varied), number * stride % blocks)
        yield Bundles(x | y for x, y in zip(low, high, strict=True))


@lru_cache(maxsize=32)
def _shares(agents: int, owners: int, kind: tuple[int, ...]) -> Any:
    """For each agent, her masks in the ways to share out these copies."""
    if comb(len(kind) + owners - 1, len(kind)) > 32 * MOST_ROWS:
        raise UnsupportedError("too many ways to share out copies")
    takers = np.array(list(combinations_with_replacement(range(owners), len(kind))), np.int8)
    return [(takers == agent) @ (1 << np.array(kind)) for agent in range(agents)]


def orbit_blocks(agents: int, kinds: Kinds, partial: bool, most: int) -> Iterator[Bundles]:
    """The first allocation of each orbit, at most `most` at a time."""
    shares = [_shares(agents, _owners(agents, partial), kind) for kind in kinds]
    if (total := prod(len(share[0]) for share in shares)) >= 2**62:
        raise UnsupportedError("too many allocations")
    blocks = -(-total // most)
    stride = next(step for step in count(blocks * 5 // 8) if gcd(step, blocks) == 1)
    for block in range(1, blocks + 1):
        start = block * stride % blocks * most
        numbers, masks = np.arange(start, min(start + most, total)), [0] * agents
        for share in reversed(shares):
            numbers, way = divmod(numbers, len(share[0]))
            masks = [mask | own[way] for mask, own in zip(masks, share, strict=True)]
        yield Bundles(masks)


def orbit_sizes(bundles: Bundles, kinds: Kinds) -> Quotient:
    """How many allocations each of these stands for."""
    bound = (len(bundles) + 1) ** sum(map(len, kinds))
    sizes: Any = 1
    for kind in kinds:
        counts, left = range(len(kind) + 1), len(kind)
        choices = np.array([[comb(n, k) for k in counts] for n in counts], object if bound >= 2**62 else np.int64)
        for mask in bundles:
            held = sum(mask >> item & 1 for item in kind)
            sizes, left = sizes * choices[left, held], left - held
    return Quotient(Whole(sizes, bound))
