"""A table of utilities with its names."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from math import gcd, lcm

from checker.language.exact import Rows
from checker.language.models import GOODS, Model
from checker.language.runs import Owners


@dataclass(frozen=True)
class NamedTable:
    """A side without names has none listed."""

    rows: Rows
    agent_names: tuple[str, ...] = ()
    item_names: tuple[str, ...] = ()
    notices: tuple[str, ...] = ()
    model: Model = GOODS
    forbidden: Fraction | None = None  # the entry that stands for a forbidden pair, if there are any

    @cached_property
    def agents(self) -> tuple[str, ...]:
        return self.agent_names or tuple(f"a{i + 1}" for i in range(len(self.rows)))

    @cached_property
    def items(self) -> tuple[str, ...]:
        return self.item_names or tuple(f"o{o + 1}" for o in range(len(self.rows[0])))

    @cached_property
    def weights(self) -> list[Fraction]:
        return list(self.model.listed_weights or [Fraction(1)] * len(self.rows))

    def forbids(self, agent: int, item: int) -> bool:
        return self.forbidden is not None and self.rows[agent][item] == self.forbidden

    def after(self, notices: Iterable[str]) -> "NamedTable":
        """With these notices before its own."""
        return replace(self, notices=(*notices, *self.notices))

    def transposed(self) -> "NamedTable":
        rows = tuple(zip(*self.rows, strict=True))
        return replace(self, rows=rows, agent_names=self.item_names, item_names=self.agent_names)

    @cached_property
    def unit(self) -> Fraction:
        """The largest number of which every entry is a whole multiple."""
        entries = [entry for row in self.rows for entry in row]
        return Fraction(gcd(*(x.numerator for x in entries)) or 1, lcm(*(x.denominator for x in entries)))

    @cached_property
    def integers(self) -> list[list[int]]:
        top, bottom = self.unit.as_integer_ratio()
        return [[x.numerator * bottom // (x.denominator * top) for x in row] for row in self.rows]

    def bundles(self, owners: Owners) -> list[list[int]]:
        return [[item for item, owner in enumerate(owners) if owner == agent] for agent in range(len(self.rows))]

    def worth(self, agent: int, items: list[int]) -> Fraction:
        return sum((self.rows[agent][item] for item in items), Fraction(0))
