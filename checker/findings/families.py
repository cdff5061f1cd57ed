"""A family of tables on which no mechanism exists, made small and explained."""

from dataclasses import dataclass, field
from typing import NamedTuple

from checker.findings.steps import Explanation, Parts
from checker.language.cases import Interval
from checker.language.families import Entries, Entry
from checker.language.models import GOODS, Model
from checker.language.printing import Math, name


class Move(NamedTuple):
    """An adversary shows the next item."""

    column: tuple[Math, ...]  # its value to each agent
    answers: tuple["Answer", ...]


class Answer(NamedTuple):
    owners: tuple[Math, ...]  # any of them
    then: Move | Parts  # the next move, or a few words on why none is shown


@dataclass(frozen=True)
class FamilyFinding:
    tables: tuple[Entries, ...]
    is_irreducible: bool = False
    explanation: Explanation = field(default_factory=Explanation)
    eps: Interval | None = None  # the interval, if the tables are in ε
    formula: Entry | None = None  # the lower bound that they then force
    tree: Move | None = None  # to draw; the explanation says the same
    model: Model = GOODS  # set when it is shown


def table_name(place: int) -> Math:
    return name(f"T{place + 1}")
