"""Why no randomized mechanism exists on a family: a sum of inequalities that no lotteries can meet."""

from typing import Any, NamedTuple

from checker.engines.mechanisms.families import Requirement
from checker.kernel.values import Scope, Table
from checker.language.runs import Owners
from checker.language.tree import Node


class Chance(NamedTuple):
    """An unknown: how likely the mechanism is to return this allocation on this table."""

    table: int
    owners: Owners  # of the table alone; `Table.placed` makes an allocation of them


class Constraint(NamedTuple):
    """The constant plus the coefficients times the chances is at least 0, or above 0 if it is strict."""

    coefficients: dict[Chance, Any]
    constant: Any
    strict: bool
    requirement: Requirement  # it follows from this alone
    comparison: tuple[Node, Scope, str] | None = None  # the one that it restates, and the relation that must hold


class WeightedSum(NamedTuple):
    """The sum is at most `most` for each deterministic mechanism that avoids what is barred, online if it must be.

    A randomized mechanism is a mixture of those. And `most` is below 0, or it is 0 and some part is strict.
    """

    tables: tuple[Table, ...]  # those of the family in order, then any views of them that are not in it
    parts: tuple[tuple[Any, Constraint], ...]  # each with its multiplier, which is above 0
    barred: dict[Chance, Requirement]  # each must be 0
    most: Any  # None if no deterministic mechanism avoids what is barred; then there are no parts
