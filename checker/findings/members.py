"""The kernel's values as a reader sees them: numbers, bundles, prices, shares and related problems."""

from collections.abc import Iterable
from itertools import groupby
from typing import Any

from checker.engines.epsilon.sweep import entry
from checker.kernel.values import Point, Table
from checker.language import printing
from checker.language.printing import Math, sequence
from checker.language.surds import Surd
from checker.language.tree import AGENT, ALLOCATION, ITEM, LOTTERY, NUMBER, PAYMENTS, PROBLEM, UNKNOWNS, Node


def number(value: Any) -> Math:
    return printing.number(entry(value))


def with_decimals(value: Any) -> list[str | Math]:
    return [number(value), f" (about {float(value):.6g})"] if isinstance(value, Surd) else [number(value)]


def shown(value: Any, sort: str) -> Math:
    if sort == NUMBER:
        return number(value)
    if sort == PAYMENTS:
        return _by_member(AGENT, zip(value.keys, map(number, value.numbers), strict=True))
    if sort == UNKNOWNS:
        return _unknowns(value)
    if sort == LOTTERY:
        chances = zip(value.numbers, value.keys, strict=True)
        pairs = [(number(x), shown(a, ALLOCATION)) for x, a in chances if x > 0]
        return sequence(Math(f"{x.text} on {a.text}", rf"{x.latex}\text{{ on }}{a.latex}") for x, a in pairs)
    if sort.endswith("*"):
        return sequence((shown(member, sort[:-1]) for member in value), "{", "}")
    if sort == ALLOCATION:
        return printing.bundles(tuple(map(value.bundle, range(len(value.table.rows)))))
    if sort == PROBLEM:
        return sequence((sequence(map(number, row), "[", "]") for row in value.rows), "[", "]")
    return printing.formula(Node(sort, sort, data=value))


def _by_member(sort: str, entries: Iterable[tuple[int, Math]]) -> Math:
    """A list, which names the agents or items only if one is missing before its end."""
    listed = dict(entries)
    if list(listed) == list(range(len(listed))):
        return sequence(listed.values(), "[", "]")
    return sequence((printing.join(": ", r"\colon ", [shown(key, sort), x]) for key, x in listed.items()), "[", "]")


def _unknowns(point: Point) -> Math:
    pairs = list(zip(point.keys, map(number, point.numbers), strict=True))
    if point.keys == ((),):
        return pairs[0][1]
    if not is_fractional(point):
        return _by_member(ITEM, pairs)
    rows = groupby(pairs, lambda pair: pair[0][0])
    return _by_member(AGENT, ((i, _by_member(ITEM, ((o, x) for (_, o), x in row))) for i, row in rows))


def is_fractional(point: Point) -> bool:
    return any(isinstance(key, tuple) and len(key) == 2 for key in point.keys)


def unknown(name: Math, sort: str, key: Any) -> Math:
    """One of the numbers of some payments, prices or shares."""
    if key == ():
        return name
    members, sorts = (key, (AGENT, ITEM)) if isinstance(key, tuple) else ([key], [AGENT if sort == PAYMENTS else ITEM])
    index = printing.join(", ", ", ", list(map(shown, members, sorts)))
    return printing.fill("{0}[{1}]", "{{{0}}}_{{{1}}}", [name, index])


def relation_to(problem: Table | None, table: Table) -> list[str | Math]:
    """How the table that an allocation belongs to differs from the problem."""
    absent = [shown(i, AGENT) for i in range(len(table.rows)) if i not in table.agents]
    absent += [shown(o, ITEM) for o in range(table.columns) if o not in table.items]
    is_true = table is problem or (problem and table.is_a_view and table.rows == table.like(problem).rows)
    parts: list[str | Math] = [] if is_true else [" by the bids"]
    if absent:
        parts += [", without ", printing.join(", ", ", ", absent)]
    if table.weights:
        parts += [", with the weights ", sequence(map(number, table.weights), "[", "]")]
    return parts
