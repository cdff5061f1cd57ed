"""What deciding a claim yields."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from checker.deciding.steps import Explanation
from checker.engines.bounds import Bound, Extended
from checker.language.cases import Case, Interval
from checker.language.claims import Claim
from checker.language.families import Entries, InEps
from checker.language.runs import Records
from checker.language.scope import Size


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

    @property
    def size(self) -> Size:
        return Size(len(self.utilities), len(self.utilities[0]))


@dataclass(frozen=True)
class Coverage:
    """How far a search for a witness got."""

    proved: tuple[Size, ...] = ()  # sizes with no witness, by proof
    empty: tuple[Size, ...] = ()  # those of them at which no problem meets the assumption
    open: tuple[tuple[Size, str], ...] = ()  # sizes that were not decided, and why
    tested: tuple[tuple[Size, int], ...] = ()  # those of them at which tables were tried, and how many


@dataclass(frozen=True)
class Supremum:
    """What is known of a worst case. None is "not known"."""

    lower: Extended | None
    upper: Extended | None
    attained: bool | None = None
    attained_by: Bound | None = None  # where the witness is the author's family

    @property
    def value(self) -> Extended | None:
        return self.lower if self.lower == self.upper else None


@dataclass(frozen=True)
class Result:
    claim: Claim
    verdict: str
    witness: Finding | None = None
    rejected: Finding | None = None
    coverage: Coverage = Coverage()
    notices: tuple[str, ...] = ()
    seconds: float = 0.0
    supremum: Supremum | None = None

    @property
    def as_expected(self) -> bool:
        return self.verdict == self.claim.expect
