"""A family of tables on which no mechanism exists, made small and explained."""

from dataclasses import dataclass, field

from checker.findings.steps import Explanation
from checker.language.cases import Interval
from checker.language.families import Entries
from checker.language.models import GOODS, Model
from checker.language.printing import Math, numbered


@dataclass(frozen=True)
class FamilyFinding:
    tables: tuple[Entries, ...]
    is_irreducible: bool = False
    explanation: Explanation = field(default_factory=Explanation)
    eps: Interval | None = None  # the interval, if the tables are in ε
    model: Model = GOODS  # set when it is shown


def table_name(place: int) -> Math:
    return numbered("T", place)
