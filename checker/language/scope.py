"""The sizes that a claim covers, and whether its statement fits them."""

import operator
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import islice
from math import factorial
from typing import Any, NamedTuple

from checker.language.copies import distinct_allocations, kinds_of, unseen_by
from checker.language.errors import ClaimError, mistake
from checker.language.exact import describe
from checker.language.limits import (
    MAX_AGENTS,
    MAX_ENUMERATED,
    MAX_EXPONENT,
    MAX_ITEMS,
    MAX_OUTCOMES,
    MAX_STATES,
    MAX_TOWER,
)
from checker.language.models import ANY, GOODS
from checker.language.operations import operation
from checker.language.tree import AGENTS, ALLOCATIONS, BINDERS, ENDLESS, Node, mentions, walk

_FEW_AGENTS, _FEW_ITEMS, _FEW_MEMBERS = 4, 6, 1000  # the small sizes that are searched for ANY
_STEPPED = ("only", "join", "choose", "rotations", "states", "runs")
_LONG = (8, 16, 32, 64)


class Size(NamedTuple):
    agents: int
    items: int

    def __str__(self) -> str:
        return f"{self.agents}×{self.items}"

    def within(self, other: "Size") -> bool:
        return self.agents <= other.agents and self.items <= other.items


class Span(NamedTuple):
    """What a general proof covers. None is every number from 1 up."""

    agents: int | None
    items: int | None

    def covers(self, other: "Span | Size") -> bool:
        return all(own is None or own == theirs for own, theirs in zip(self, other, strict=True))


def smallest_first(sizes: Iterable[Size]) -> tuple[Size, ...]:
    return tuple(sorted(set(sizes), key=lambda size: (size.agents + size.items, size.agents)))


def read_counts(noun: str, value: Any) -> list[int]:
    """The numbers of agents or of items that `agents=` or `items=` lists."""
    limit = MAX_AGENTS if noun == "agents" else MAX_ITEMS
    usage = f"{noun}= takes a whole number or several, as in {noun}=2 or {noun}=range(2, 5)"
    if value is None:
        raise mistake(f"{noun}= is missing; {usage}")
    if value is ANY:
        raise mistake(f"{noun}=ANY is for @always, @sometimes and @worst_case; here {usage}")
    listed = list(islice(value, 100 * limit)) if isinstance(value, Iterable) else [value]
    if not listed:
        raise mistake(f"{noun}= is empty, so there is nothing to decide; {usage}")
    for number in listed:
        if number is ANY:
            raise mistake(f"ANY is every number from 1 up, so it stands alone; write {noun}=ANY")
        if isinstance(number, bool) or not hasattr(number, "__index__"):
            raise mistake(f"{usage}, but got {describe(number)}")
        if number < 1:
            raise mistake(f"{noun}= includes {number}; start from 1")
        if number > limit:
            raise mistake(f"{noun}= includes {number}, beyond the limit of {limit} {noun}; use fewer")
    if len(listed) == 100 * limit:
        raise mistake(f"{noun}= does not end; {usage}")
    return sorted(set(map(operator.index, listed)))


def read_scope(agents: object, items: object) -> tuple[Span, ...]:
    """One span for each pair of the numbers that are given."""
    columns = [None] if items is ANY else read_counts("items", items)
    rows = [None] if agents is ANY else read_counts("agents", agents)
    return tuple(Span(n, m) for n in rows for m in columns)


def sizes_to_search(root: Node, spans: Iterable[Span]) -> tuple[Size, ...]:
    """Where to look for a witness: at small sizes, and at long thin ones if no domain grows exponentially."""
    found = []
    for n, m in spans:
        rows, columns = [n] if n else range(1, _FEW_AGENTS + 1), [m] if m else range(1, _FEW_ITEMS + 1)
        least = Size(n or 2, m or 2)
        for size in (Size(i, o) for i in rows for o in columns):
            if enumerated(root, size) <= (MAX_ENUMERATED if size.within(least) else _FEW_MEMBERS):
                found.append(size)
        thin = [Size(i, long) for i in rows[:2] for long in _LONG if not m]
        thin += [Size(long, o) for o in columns[:2] for long in _LONG if not n]
        thin += [Size(_LONG[0], _LONG[0])] * (not n and not m)
        found += [size for size in thin if enumerated(root, size) <= max(size)]
    return smallest_first(size for size in found if (root.model or GOODS).fits(*size))


def _members(root: Node, size: Size, copies: Sequence[int] = ()) -> dict[Node, int]:
    """At most how many members each finite domain has."""
    n, m = size
    members: dict[Node, int] = {}
    plain = {"agents": n, "items": m, "bundle": m, "union": m, "allocations": n**m, "partial_allocations": (n + 1) ** m}
    if copies:
        plain["allocations"] = distinct_allocations(copies, n)
        plain["partial_allocations"] = distinct_allocations(copies, n, partial=True)
    # These are never enumerated ahead: a mechanism has its own limit, and reports go to a solver.
    plain |= dict.fromkeys(["greedy", "algorithm", "mechanism", "given", "payments", "reals", "outcomes", *ENDLESS], m)
    for node in walk(root):
        if not node.sort.endswith("*"):
            continue
        if node.op == "subsets":
            members[node] = 2 ** min(members[node.args[0]], 1000)
        elif node.op in ("listed", "variable"):
            members[node] = len(node.args) if node.op == "listed" else max(n, m) if node.sort == AGENTS else m
        elif node.op in _STEPPED:  # the kernel counts them as it goes, so their bound refuses no table
            members[node] = min(_stepped(node, members, size), (n + 1) ** m, MAX_STATES)
        elif operation(node.op).narrows or node.op == "lotteries":
            members[node] = members[node.args[0]]
            if node.op == "lotteries" and node.args[0].bare.op in plain and members[node] > MAX_OUTCOMES:
                members[node] += MAX_ENUMERATED  # a narrowed domain may yet be small, which the kernel finds out
        else:
            members[node] = plain.get(node.op, MAX_ENUMERATED + 1)
    return members


def _stepped(node: Node, members: dict[Node, int], size: Size) -> int:
    match node.op:
        case "only":
            return 1
        case "join":
            return members[node.args[0]] + members[node.args[1]]
        case "choose":
            return members[node.args[0]] * members[node.args[2]]
        case "rotations":
            return factorial(size.agents)
    return MAX_STATES


def enumerated(root: Node, size: Size) -> int:
    """At most how many members the statement's largest finite domain has."""
    return max(_members(root, size).values(), default=0)


def enumerated_on(root: Node, table: Sequence[Sequence[Any]]) -> int:
    """Likewise on one table, where allocations count once if the statement cannot tell them apart."""
    lists_all = (
        root.sort.endswith("*")
        or mentions(root, "lotteries")
        or any(node.op in ("product", "subsets", *_STEPPED) and node.args[0].sort == ALLOCATIONS for node in walk(root))
    )
    kinds = None if lists_all else unseen_by(root, kinds_of(table))
    return max(_members(root, Size(len(table), len(table[0])), [*map(len, kinds or ())]).values(), default=0)


def check_table(root: Node, table: Sequence[Sequence[Any]]) -> None:
    size = Size(len(table), len(table[0]))
    if enumerated(root, size) > MAX_ENUMERATED and enumerated_on(root, table) > MAX_ENUMERATED:
        raise mistake(beyond_the_limit(size))


def check_powers(root: Node) -> None:
    """Refuse a tower of powers before any engine multiplies it out. An exponent that is a term may be the largest."""
    degree: dict[Node, int] = {}
    for node in walk(root):
        parts = [degree[arg] for arg in node.operands]
        degree[node] = sum(parts) if node.op in ("multiply", "divide") else max(parts, default=1)
        if node.op == "power":
            degree[node] = parts[0] * MAX_EXPONENT
        if degree[node] > MAX_TOWER:
            limit = f"the limit of {MAX_TOWER:,}, where one that is a term counts as {MAX_EXPONENT:,}"
            raise ClaimError(f"the exponents of these powers of powers multiply to more than {limit}", node.where)


@lru_cache(maxsize=256)
def effort(root: Node, size: Size) -> int:
    """Roughly how many steps an evaluation takes if it never stops early."""
    members, steps = _members(root, size), dict[Node, int]()
    for node in walk(root):
        steps[node] = 1 + sum(steps[arg] for arg in node.operands)
        if node.op in ("states", "runs"):
            steps[node] += members[node] * steps[node.args[2]]
        elif node.op in BINDERS:
            steps[node] += members.get(node.args[0], size.agents * size.items) * steps[node.args[2]]
        if node.op == "heaviest_walk":
            steps[node] += size.agents**3
        elif node.op == "count":
            steps[node] += members[node.args[0]]
    return steps[root]


def _most(scope: Sequence[Size | Span]) -> Size:
    return Size(max(each.agents or MAX_AGENTS for each in scope), max(each.items or MAX_ITEMS for each in scope))


def check_enumerable(root: Node, sizes: Sequence[Size]) -> None:
    most = _most(sizes)
    for size in [most] if most in sizes else sizes:
        if enumerated(root, size) > MAX_ENUMERATED:
            raise mistake(beyond_the_limit(size))


def beyond_the_limit(size: Size) -> str:
    return (
        f"with {size.agents} agents and {size.items} items this ranges over more than the limit of "
        f"{MAX_ENUMERATED:,} allocations or subsets, or of {MAX_OUTCOMES:,} in a lottery; use fewer agents or items"
    )


def check_numbered(root: Node, scope: Sequence[Size | Span]) -> None:
    most = _most(scope)
    for node in walk(root):
        if node.op in ("agent", "item"):
            available = most.agents if node.op == "agent" else most.items
            if node.data >= available:
                raise ClaimError(lacking(node.op, node.data, available), node.where)


def lacking(noun: str, number: int, available: int) -> str:
    return (
        f"there is no {noun} {number} in a problem with {available} {noun}{'s' * (available != 1)}; "
        f"{noun}s count from 0, so use a number below {available} or larger sizes"
    )
