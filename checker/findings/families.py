"""A family of tables on which no mechanism exists, made small and explained."""

from dataclasses import dataclass, field

from checker.findings.steps import Explanation
from checker.language.families import Entries


@dataclass(frozen=True)
class FamilyFinding:
    tables: tuple[Entries, ...]
    is_irreducible: bool = False
    explanation: Explanation = field(default_factory=Explanation)
