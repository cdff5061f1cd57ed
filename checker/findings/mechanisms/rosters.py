"""Names for the tables of a family, for their views, and for what a mechanism chooses."""

import re
from collections.abc import Iterable

from checker.engines.mechanisms.families import Family
from checker.findings import members
from checker.findings.families import table_name
from checker.findings.steps import Parts, text_of
from checker.kernel.values import Table
from checker.language import printing
from checker.language.printing import Math
from checker.language.runs import Owners
from checker.language.tree import ALLOCATION, PROBLEM


class Roster:
    """It numbers the tables as they come up in the proof."""

    def __init__(self, family: Family) -> None:
        self.family, self._numbers = family, dict[int, int]()

    @property
    def order(self) -> list[int]:
        """The place in the family of T1, of T2, and so on."""
        return list(dict.fromkeys([*self._numbers, *range(len(self.family.tables))]))

    def at(self, place: int) -> Math:
        return table_name(self._numbers.setdefault(place, len(self._numbers)))

    def name(self, table: Table, home: int = 0) -> Math:
        """As in "T2", or "T2 without o1". Of several names for a view, that which has the table at `home`."""
        family = self.family
        if not table.is_a_view and (place := family.members.get(family.profile(table))) is not None:
            return self.at(place)
        for place in (home, *range(len(family.tables))):
            whole = family.tables[place]
            if table.is_a_view and (same := table.like(whole)).is_a_view and same.rows == table.rows:
                text = text_of((self.at(place), *members.relation_to(whole, table)))
                return tidied(printing.name(text.replace(", with", " with")))
        return members.shown(table, PROBLEM)

    def first_seen(self, table: Table) -> Table:
        """The one that stands for all that a mechanism cannot tell from this one."""
        family = self.family
        place = family.members.get(family.profile(table))
        return family.seen[family.decisions(table)[-1]] if place is None else family.tables[place]


def tidied(math: Math) -> Math:
    """Names that stand for agents, items, tables and views, as LaTeX has them elsewhere."""
    latex = math.latex
    for pattern, replacement in (
        (r"\\mathrm\{([ao])(\d+)\}", r"\1_{\2}"),
        (
            r"\\mathrm\{(?:f\()?T\d+ with[^{}]*",
            lambda view: re.sub(r"\b([ao])(\d+)", r"\1_{\2}", view[0]).replace(" ", r"\ "),
        ),
        (r"\\mathrm\{f\((T\d+)\)\}", r"f(\\mathrm{\1})"),
        (r"(\\mathrm\{T\d+\})_", r"{v}^{\1}_"),
        (r"_\{a_(\{\d+\})\}", r"_\1"),
    ):
        latex = re.sub(pattern, replacement, latex)
    return Math(math.text, latex)


def agent(i: int | None) -> Math:
    return printing.name("nobody") if i is None else printing.numbered("a", i)


def allocation(table: Table, owners: Owners) -> Math:
    return members.shown(table.placed(owners), ALLOCATION)


def listed(several: Iterable[Parts | Math], last: str = "or") -> Parts:
    """As in "x, y or z"."""
    each = [(one,) if isinstance(one, Math) else one for one in several]
    joints = ["", *[", "] * (len(each) - 2), f" {last} "]
    return tuple(part for joint, one in zip(joints, each, strict=False) for part in (joint, *one) if part)
