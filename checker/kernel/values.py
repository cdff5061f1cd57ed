"""What terms evaluate to. Agents and items are ints, nobody is None, and a finite domain is a tuple."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from typing import Any, NamedTuple

from gmpy2 import mpq

from checker.language.exact import Rows
from checker.language.families import Entries, InEps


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
        self.rows = tuple(map(tuple, rows))
        self.n, self.m = len(self.rows), len(self.rows[0])
        self.columns = self.m  # more than m while items are still to arrive

    @classmethod
    def of(cls, rows: Entries, eps: Any = None) -> "Table":
        return cls([x.at(eps) if isinstance(x, InEps) else rational(x) for x in row] for row in rows)

    def first(self, arrived: int, zero: Any) -> "Table":
        """The problem as an online mechanism sees it. An item that has not arrived is worth 0 and has no owner."""
        table = Table(row[:arrived] + (zero,) * (self.columns - arrived) for row in self.rows)
        table.m = arrived
        return table

    def assign(self, owners: tuple[int | None, ...]) -> "Assignment":
        return Assignment(self, owners + (None,) * (self.columns - len(owners)))

    def fractions(self) -> Rows:
        return tuple(tuple(Fraction(plain(entry)) for entry in row) for row in self.rows)


class Assignment(NamedTuple):
    """An allocation: the owner of each item of a table."""

    table: Table
    owners: tuple[int | None, ...]

    def bundle(self, agent: int) -> tuple[int, ...]:
        return tuple([item for item, owner in enumerate(self.owners) if owner == agent])


@dataclass(frozen=True)
class Assignments:
    """Every allocation of a table, without holding them all."""

    table: Table
    partial: bool

    def __iter__(self) -> Iterator[Assignment]:
        owners = [*range(self.table.n), *[None] * self.partial]
        return map(self.table.assign, product(owners, repeat=self.table.m))


class Lottery(tuple[Assignment, ...]):
    """Outcomes that are not equally likely."""

    chances: list[Any]


@dataclass(frozen=True)
class ReportsOf:
    """The infinitely many tables that differ from `truth` in the liars' rows at most."""

    truth: Table
    liars: Sequence[int]

    def __contains__(self, report: Table) -> bool:
        return len(report.rows) == self.truth.n and all(
            len(row) == self.truth.m and min(row) >= 0 if agent in self.liars else row == self.truth.rows[agent]
            for agent, row in enumerate(report.rows)
        )

    def with_rows_of(self, other: Table) -> Table:
        """The member in which the liars bid as in the other table."""
        return Table((other if agent in self.liars else self.truth).rows[agent] for agent in range(self.truth.n))
