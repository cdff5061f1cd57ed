"""One goal under some conditions, and the best allocation known for it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from checker.kernel.values import INFINITY, plain
from checker.language.runs import Owners
from checker.language.tree import NUMBER, TRUTH, Node
from checker.tables.solving.judge import Judge


class Goal(NamedTuple):
    name: str
    number: Node
    sign: int  # 1 to minimize, -1 to maximize
    limit: Fraction | None = None  # a value that no allocation can beat
    truth: Node | None = None  # if the number is 1 where this holds, and else 0

    def as_good_as(self, value: Fraction, strictly: bool = False) -> Node:
        if self.truth:
            return self.truth if value or strictly else Node("truth", TRUTH, data=True)
        relation = "<>"[self.sign < 0] + "=" * (not strictly)
        return Node("compare", TRUTH, (self.number, Node("number", NUMBER, data=value)), relation)


@dataclass
class Stage:
    judge: Judge
    goal: Goal
    conditions: list[Node]
    progress: Callable[[str], None] = lambda activity: None
    one_each: bool = False  # the conditions ask for as many pairs of one agent and one item as possible
    best: Owners | None = None
    value: Fraction | None = None
    bound: Fraction | None = None  # no allocation that meets the conditions is better
    is_settled: bool = False  # the best is optimal, or there is provably none
    tried: dict[Owners, None] = field(default_factory=dict)
    obstacle: str = ""

    @property
    def leaves_items(self) -> bool:
        return self.one_each and self.judge.table.m > self.judge.table.n

    def value_of(self, owners: Owners) -> Fraction | None:
        """None if it is infinite."""
        value = self.judge.value(self.goal.number, owners)
        return None if value is INFINITY else Fraction(plain(value))

    def follow(self, earlier: "Stage") -> None:
        """Start from the best of the earlier stage, and keep its value."""
        assert earlier.best is not None
        kept = [] if earlier.value is None else [earlier.goal.as_good_as(earlier.value)]
        self.conditions = [*kept, *earlier.conditions]
        with self.judge.overtime():
            self.best, self.value, self.tried = earlier.best, self.value_of(earlier.best), {earlier.best: None}
        self.tighten(self.goal.limit)

    def offer(self, owners: Owners) -> bool:
        """Whether the kernel finds it better than the best so far, and within the conditions."""
        if (value := self.value_of(owners)) is None:
            return False
        if self.value is not None and self.goal.sign * (value - self.value) >= 0:
            return False
        if not all(self.judge.value(condition, owners) for condition in self.conditions):
            return False
        self.best, self.value = owners, value
        self.tighten(self.goal.limit)
        self.progress(f"{self.goal.name}, best so far {Decimal(value.numerator) / value.denominator:.6}")
        return True

    def offer_all(self, candidates: Iterable[Owners]) -> None:
        for owners in candidates:
            if owners not in self.tried and not self.is_settled:
                self.tried[owners] = None
                self.offer(owners)

    def try_all(self, every_allocation: Iterable[Owners]) -> None:
        for owners in every_allocation:
            if self.is_settled:
                break
            self.offer(owners)
        self.settle()

    def tighten(self, bound: Fraction | None) -> None:
        if bound is not None and (self.bound is None or self.goal.sign * (bound - self.bound) > 0):
            self.bound = bound
        if self.value is not None and self.bound is not None and self.goal.sign * (self.value - self.bound) <= 0:
            self.settle()

    def settle(self) -> None:
        self.is_settled, self.bound = True, self.value
