"""What terms evaluate to. Agents and items are ints, nobody is None, and a finite domain is a tuple."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple, Self

from gmpy2 import mpq

from checker.language.copies import Kinds, if_several, kinds_of
from checker.language.exact import Rows
from checker.language.families import Entries, InEps
from checker.language.models import GOODS, Model
from checker.language.rows import Row, bundles_of, mapped, values_of, weight_of, weighted
from checker.language.tree import Node

Scope = dict[Node, Any]  # the value of each variable


class Infinity:
    """An infinite price. It compares above every number; the kernel does its arithmetic."""

    def __lt__(self, other: object) -> bool:
        return False

    def __le__(self, other: object) -> bool:
        return other is self

    def __gt__(self, other: object) -> bool:
        return other is not self

    def __ge__(self, other: object) -> bool:
        return True


INFINITY = Infinity()


def rational(number: Fraction | int) -> Any:
    """An element of sympy's QQ. Naming its type directly spares each run the half second that sympy takes to load."""
    return mpq(number.numerator, number.denominator)


def plain(number: Any) -> Fraction | float:
    """A kernel number as a Fraction, or as math.inf."""
    return math.inf if number is INFINITY else Fraction(int(number.numerator), int(number.denominator))


class Table:
    """A problem. Tables compare by identity, which keeps remembered results cheap to look up."""

    def __init__(self, rows: Iterable[Iterable[Any]]) -> None:
        self.rows = tuple(row if isinstance(row, Row) else tuple(row) for row in rows)
        self.n, self.m = len(self.rows), len(self.rows[0])
        self.columns = self.m  # more than m while items are still to arrive

    @classmethod
    def of(cls, rows: Entries, eps: Any = None) -> "Table":
        return cls(mapped(row, lambda x: x.at(eps) if isinstance(x, InEps) else rational(x)) for row in rows)

    @cached_property
    def kinds(self) -> Kinds | None:
        """None unless it has copies of an item."""
        return if_several(kinds_of(self.rows)) if self.m == self.columns else None

    def first(self, arrived: int, zero: Any) -> "Table":
        """The problem as an online mechanism sees it. An item that has not arrived is worth 0 and has no owner."""
        table = Table(weighted(row[:arrived] + (zero,) * (self.columns - arrived), weight_of(row)) for row in self.rows)
        table.m = arrived
        return table

    def assign(self, owners: tuple[int | None, ...]) -> "Assignment":
        return Assignment(self, owners + (None,) * (self.columns - len(owners)))

    def fractions(self) -> Rows:
        return tuple(mapped(row, lambda entry: Fraction(plain(entry))) for row in self.rows)

    def value(self, agent: int, items: Iterable[int], zero: Any) -> Any:
        if bundles := bundles_of(row := self.rows[agent]):
            return bundles[sum(1 << item for item in items)]
        return sum([row[item] for item in items], zero)

    def entitlements(self, model: Model | None, number: Callable[[Any], Any]) -> list[Any]:
        if model and model.listed_weights:
            return list(map(number, model.listed_weights))
        return [number(1) if weight is None else weight for weight in map(weight_of, self.rows)]


class Assignment(NamedTuple):
    """An allocation: the owner of each item of a table."""

    table: Table
    owners: tuple[int | None, ...]

    def bundle(self, agent: int) -> tuple[int, ...]:
        return tuple([item for item, owner in enumerate(self.owners) if owner == agent])

    def give(self, item: int, agent: int | None) -> "Assignment":
        return Assignment(self.table, (*self.owners[:item], agent, *self.owners[item + 1 :]))

    def rotated(self, cycle: Sequence[int]) -> "Assignment":
        """Each agent of the cycle takes the next one's bundle."""
        taker: dict[int | None, int] = {agent: cycle[place - 1] for place, agent in enumerate(cycle)}
        return Assignment(self.table, tuple([taker.get(owner, owner) for owner in self.owners]))


@dataclass(frozen=True)
class Assignments:
    """Every allocation of a table, without holding them all."""

    table: Table
    partial: bool

    def __iter__(self) -> Iterator[Assignment]:
        owners = [*range(self.table.n), *[None] * self.partial]
        return map(self.table.assign, product(owners, repeat=self.table.m))


class Distribution(tuple[Assignment, ...]):
    """Outcomes that are not equally likely."""

    chances: list[Any]

    @classmethod
    def of(cls, outcomes: Iterable[Assignment], chances: Iterable[Any]) -> Self:
        distribution = cls(outcomes)
        distribution.chances = list(chances)
        return distribution


@dataclass(frozen=True, eq=False)
class Point:
    """Payments or a lottery: a number for each agent or allocation."""

    keys: tuple[Any, ...]
    numbers: tuple[Any, ...]


@dataclass(frozen=True)
class Points:
    """The infinitely many payments to these agents, or lotteries over these allocations."""

    keys: tuple[Any, ...]
    are_lotteries: bool

    def __contains__(self, point: Point) -> bool:
        is_whole = not self.are_lotteries or sum(point.numbers) == 1
        return point.keys == self.keys and is_whole and all(number >= 0 for number in point.numbers)


@dataclass(frozen=True)
class ReportsOf:
    """The infinitely many tables that differ from `truth` in the liars' rows at most."""

    truth: Table
    liars: Sequence[int]
    model: Model = GOODS

    def __contains__(self, report: Table) -> bool:
        if (report.n, report.columns) != (self.truth.n, self.truth.m) or self.model.violation(report.rows):
            return False
        pairs = zip(*(map(self.model.completed, table.rows) for table in (report, self.truth)), strict=True)
        return all(
            weight_of(told) == weight_of(true) and (agent in self.liars or values_of(told) == values_of(true))
            for agent, (told, true) in enumerate(pairs)
        )

    def with_rows_of(self, other: Table) -> Table:
        """The member in which the liars bid as in the other table. Nobody lies about her weight."""
        rows = enumerate(self.truth.rows)
        return Table(weighted(other.rows[i], weight_of(row)) if i in self.liars else row for i, row in rows)
