"""What terms evaluate to. Agents and items are ints, nobody is None, and a finite domain is a tuple."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple, Self, cast

from gmpy2 import mpq

from checker.language.copies import Kinds, if_several, kinds_of
from checker.language.exact import Rows
from checker.language.families import Entries, InEps
from checker.language.models import ANY, GOODS, Model
from checker.language.rows import Row, bundles_of, make_row, mapped, values_of, weight_of, weighted
from checker.language.surds import Surd
from checker.language.tree import Node

Scope = dict[Node, Any]  # the value of each variable


class UndecidedError(Exception):
    """The value depends on infinitely many reports, or on outcomes that were not seen, and nothing settled it."""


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


def rational(number: Any) -> Any:
    """An element of sympy's QQ. Naming its type directly spares each run the half second that sympy takes to load."""
    return number if isinstance(number, Surd) else mpq(number.numerator, number.denominator)


def plain(number: Any) -> Fraction | float:
    """A kernel number as a Fraction, or as math.inf. One with a square root stays a Surd."""
    if isinstance(number, Surd):
        return cast(Fraction, number)
    return math.inf if number is INFINITY else Fraction(int(number.numerator), int(number.denominator))


class Table:
    """A problem, or a view of one. Tables compare by identity, which keeps remembered results cheap to look up.

    A view has every row and column. An absent item is worth 0 and has no owner, and an absent agent owns nothing.
    """

    is_a_view = False
    weights: tuple[Any, ...] | None = None  # the entitlements, where a view has changed them
    _zero: Any = None

    def __init__(self, rows: Iterable[Iterable[Any]]) -> None:
        self.rows = tuple(row if isinstance(row, Row) else tuple(row) for row in rows)
        self.n, self.m = len(self.rows), len(self.rows[0])  # how many are present
        self.columns = self.m

    @cached_property
    def agents(self) -> tuple[int, ...]:
        return tuple(range(self.n))

    @cached_property
    def items(self) -> tuple[int, ...]:
        return tuple(range(self.m))

    @classmethod
    def of(cls, rows: Entries, eps: Any = None) -> "Table":
        return cls(mapped(row, lambda x: x.at(eps) if isinstance(x, InEps) else rational(x)) for row in rows)

    @cached_property
    def kinds(self) -> Kinds | None:
        """None unless it has copies of an item."""
        return None if self.is_a_view else if_several(kinds_of(self.rows))

    @property
    def outline(self) -> tuple[Any, ...]:
        """All but its rows' contents."""
        return len(self.rows), self.columns, self.agents, self.items, self.weights

    def restricted(self, agents: Iterable[int], items: Iterable[int], zero: Any) -> "Table":
        """The view with only these agents and items."""
        kept = tuple(items)
        view = Table(self.rows if len(kept) == self.columns else (_only(row, kept, zero) for row in self.rows))
        view.agents, view.items, view.weights, view._zero, view.is_a_view = (
            tuple(agents),
            kept,
            self.weights,
            zero,
            True,
        )
        view.n, view.m = len(view.agents), len(kept)
        return view

    def first(self, arrived: int, zero: Any) -> "Table":
        """The problem as an online mechanism sees it."""
        return self.restricted(self.agents, (item for item in self.items if item < arrived), zero)

    def with_entitlements(self, weights: Iterable[Any]) -> "Table":
        view = self.restricted(self.agents, self.items, self._zero)
        view.weights = tuple(weights)
        return view

    def like(self, other: "Table") -> "Table":
        """The same view of another table, if that is of the same size."""
        if not self.is_a_view or (len(other.rows), other.columns) != (len(self.rows), self.columns):
            return other
        view = other.restricted(self.agents, self.items, self._zero)
        view.weights = self.weights
        return view

    def alone(self, model: Model) -> tuple[tuple[tuple[Any, ...], ...], Model]:
        """As a problem of its own, numbered from 0: what an algorithm is given."""
        if not self.is_a_view:
            return self.rows, model
        masks = [0]
        for item in () if model.additive else self.items:
            masks += [mask | 1 << item for mask in masks]
        rows = []
        for agent in self.agents:
            row, bundles = self.rows[agent], bundles_of(self.rows[agent])
            values = [bundles[mask] for mask in masks] if bundles else [row[item] for item in self.items]
            rows.append(make_row(values, bool(bundles), self.weights[agent] if self.weights else weight_of(row)))
        listed = tuple(model.listed_weights[agent] for agent in self.agents) if model.listed_weights else model.weights
        return tuple(rows), model._replace(weights=ANY if self.weights else listed)

    def placed(self, owners: Sequence[int | None]) -> "Assignment":
        """An allocation of the problem alone, as one of this table."""
        if not self.is_a_view:
            return self.assign(tuple(owners))
        given = {item: self.agents[i] for item, i in zip(self.items, owners, strict=True) if i is not None}
        return Assignment(self, tuple(map(given.get, range(self.columns))))

    def assign(self, owners: tuple[int | None, ...]) -> "Assignment":
        owners += (None,) * (self.columns - len(owners))
        if self.is_a_view:
            owners = tuple([i if o in self.items and i in self.agents else None for o, i in enumerate(owners)])
        return Assignment(self, owners)

    def fractions(self) -> Rows:
        return tuple(mapped(row, plain) for row in self.rows)

    def value(self, agent: int, items: Iterable[int], zero: Any) -> Any:
        if bundles := bundles_of(row := self.rows[agent]):
            return bundles[sum(1 << item for item in items)]
        result = zero
        for item in items:
            result = result + row[item]
        return result

    def entitlements(self, model: Model | None, number: Callable[[Any], Any]) -> list[Any]:
        """One for each row, even that of an absent agent."""
        if self.weights:
            return list(self.weights)
        if model and model.listed_weights:
            return list(map(number, model.listed_weights))
        return [number(1) if weight is None else weight for weight in map(weight_of, self.rows)]


def _only(row: tuple[Any, ...], items: tuple[int, ...], zero: Any) -> tuple[Any, ...]:
    if bundles := bundles_of(row):
        present = sum(1 << item for item in items)
        return make_row([bundles[mask & present] for mask in range(len(bundles))], True, weight_of(row))
    return make_row([value if item in items else zero for item, value in enumerate(row)], False, weight_of(row))


class Assignment(NamedTuple):
    """An allocation: the owner of each item of a table."""

    table: Table
    owners: tuple[int | None, ...]

    def bundle(self, agent: int) -> tuple[int, ...]:
        return tuple([item for item, owner in enumerate(self.owners) if owner == agent])

    def give(self, item: int, agent: int | None) -> "Assignment":
        return self.table.assign((*self.owners[:item], agent, *self.owners[item + 1 :]))

    def rotated(self, cycle: Sequence[int]) -> "Assignment":
        """Each agent of the cycle takes the next one's bundle."""
        taker: dict[int | None, int] = {agent: cycle[place - 1] for place, agent in enumerate(cycle)}
        return self.table.assign(tuple([taker.get(owner, owner) for owner in self.owners]))


@dataclass(frozen=True)
class Assignments:
    """Every allocation of a table, without holding them all."""

    table: Table
    partial: bool

    def __iter__(self) -> Iterator[Assignment]:
        owners = [*range(self.table.n), *[None] * self.partial]
        return map(self.table.placed, product(owners, repeat=self.table.m))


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
    """Values for real unknowns: a number for each agent, item, pair of the two, or allocation."""

    keys: tuple[Any, ...]
    numbers: tuple[Any, ...]


def key_of(members: Sequence[Any]) -> Any:
    """Of the real unknown for these members, one from each domain."""
    return members[0] if len(members) == 1 else tuple(members)


@dataclass(frozen=True)
class Points:
    """The infinitely many ways to give each key a number of 0 or more. Those of a lottery sum to 1."""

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
        if report.outline != self.truth.outline or self.model.violation(report.rows):
            return False
        pairs = zip(*(map(self.model.completed, table.rows) for table in (report, self.truth)), strict=True)
        return all(
            weight_of(told) == weight_of(true) and (agent in self.liars or values_of(told) == values_of(true))
            for agent, (told, true) in enumerate(pairs)
        )

    def with_rows_of(self, other: Table) -> Table:
        """The member in which the liars bid as in the other table. Nobody lies about her weight."""
        rows = enumerate(self.truth.rows)
        told = Table(weighted(other.rows[i], weight_of(row)) if i in self.liars else row for i, row in rows)
        return self.truth.like(told)
