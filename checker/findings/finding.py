"""A table as it is reported."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from checker.engines.optimising.bounds import Extended
from checker.findings.families import FamilyFinding
from checker.findings.steps import Explanation
from checker.language.cases import Case, Interval
from checker.language.families import Entries, InEps
from checker.language.models import GOODS, Model
from checker.language.runs import Records
from checker.language.scope import Size

Bundles = tuple[tuple[int, ...], ...]


@dataclass(frozen=True)
class Failure:
    """Where a family fails."""

    family: Case
    at: Fraction
    region: str


@dataclass(frozen=True)
class Finding:
    """A table on which the kernel has evaluated the statement, and its reasons."""

    utilities: Entries
    lies: tuple[Entries, ...] = ()
    by_proof: bool = False
    by_author: bool = False
    explanation: Explanation = field(default_factory=Explanation)
    eps: Interval | None = None  # the interval, if this is a family
    failure: Failure | None = None  # if this is a failing member of a family
    by_numpy: bool = False
    value: Extended | None = None  # of a worst case, here or in the limit
    formula: InEps | None = None  # that tends to the value
    runs: Mapping[str, Records] = field(default_factory=dict)  # what each algorithm returned, by its token
    model: Model = GOODS  # set when it is shown
    shape: str | None = None  # in which it was found, before it was shrunk

    @property
    def size(self) -> Size:
        return Size(len(self.utilities), len(self.utilities[0]))


Shown = Finding | FamilyFinding


@dataclass(frozen=True)
class FailingStep:
    """A step at which an induction fails. The finding has its table."""

    finding: Finding
    before: Bundles
    after: Bundles
    broken: str | None  # the part of the invariant, or None if it is the potential that does not rise
    is_reached: bool  # whether some run on this table gets to the state before
