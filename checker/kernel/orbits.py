"""One allocation for each orbit: the allocations that exchanges of copies turn into each other.

Take a binder over allocations, and an exchange of items that keeps every table, free variable and numbered item in
it. If each of its operations treats all items alike, then by induction on the term the exchange maps the domain to
itself, and keeps the body's value, or its lack of one. So one member speaks for its orbit. A binder inside it asks
the same question afresh, with the outer variable among those to keep.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from heapq import merge
from math import factorial, prod

from checker.kernel.values import Assignment, Scope, Table
from checker.language.copies import Kinds, common, if_several, split, unseen_by
from checker.language.tree import AGENT, AGENTS, ALLOCATION, ITEM, ITEMS, PAYMENTS, PROBLEM, Node


def kinds_within(binder: Node, scope: Scope, table: Table, problem: Table | None) -> Kinds | None:
    """The items of the table that this binder cannot tell apart here. None if there are none."""
    if table.kinds is None or (kinds := unseen_by(binder, table.kinds)) is None:
        return None
    tables = [problem] if problem and binder.on_input else []
    for variable in binder.free:
        value = scope[variable]
        if variable.sort in (ALLOCATION, PROBLEM):
            tables.append(value.table if variable.sort == ALLOCATION else value)
        elif variable.sort in (ITEM, ITEMS):
            kinds = split(kinds, (value if variable.sort == ITEMS else (value,)).__contains__)
        elif variable.sort not in (AGENT, AGENTS, PAYMENTS):
            return None
    for other in tables:
        if other.kinds is None or other.m != table.m:
            return None
        kinds = kinds if other is table else common(kinds, other.kinds)
    for variable in binder.whole:
        if variable.sort == ALLOCATION:
            kinds = split(kinds, scope[variable].owners.__getitem__)
    return if_several(kinds)


def representatives(table: Table, partial: bool, kinds: Kinds) -> Iterator[Assignment]:
    """The first allocation of each orbit, in order: within a kind, the owners never fall."""
    takers = [*range(table.n), *[None] * partial]
    before = {item: earlier for kind in kinds for earlier, item in zip(kind, kind[1:], strict=False)}
    digits = [0] * table.m
    while True:
        yield Assignment(table, tuple([takers[digit] for digit in digits]))
        last = next((item for item in reversed(range(table.m)) if digits[item] < len(takers) - 1), None)
        if last is None:
            return
        digits[last] += 1
        for item in range(last + 1, table.m):
            digits[item] = digits[before[item]] if item in before else 0


def orbit_size(member: Assignment, kinds: Kinds) -> int:
    shares = (Counter(member.owners[item] for item in kind) for kind in kinds if len(kind) > 1)
    return prod(factorial(share.total()) // prod(map(factorial, share.values())) for share in shares)


@dataclass(frozen=True, eq=False)
class Orbits:
    """Every allocation in the orbits of these, in the order of all allocations, without holding them."""

    table: Table
    members: Sequence[Assignment]
    kinds: Kinds

    @property
    def size(self) -> int:
        return sum(orbit_size(member, self.kinds) for member in self.members)

    def __iter__(self) -> Iterator[Assignment]:
        takers = [*range(self.table.n), None]
        for digits in merge(*map(self._orbit, self.members)):
            yield Assignment(self.table, tuple([takers[digit] for digit in digits]))

    def _orbit(self, member: Assignment) -> Iterator[tuple[int, ...]]:
        digits = [self.table.n if owner is None else owner for owner in member.owners]
        later = {item: kind[k + 1 :] for kind in self.kinds for k, item in enumerate(kind)}
        while True:
            yield tuple(digits)
            for item in reversed(range(len(digits))):
                if greater := [other for other in later[item] if digits[other] > digits[item]]:
                    break
            else:
                return
            other = min(greater, key=digits.__getitem__)
            digits[item], digits[other] = digits[other], digits[item]
            for kind in self.kinds:
                rest = [o for o in kind if o > item]
                for o, digit in zip(rest, sorted(digits[o] for o in rest), strict=True):
                    digits[o] = digit
