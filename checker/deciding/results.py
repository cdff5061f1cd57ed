"""What deciding a claim yields."""

from dataclasses import dataclass, field
from typing import NamedTuple

from checker.engines.induction.proofs import ProvedByInduction
from checker.engines.optimising.bounds import Bound, Extended
from checker.engines.outcomes import Possible
from checker.engines.question import Question
from checker.findings.families import FamilyFinding
from checker.findings.finding import FailingStep, Finding
from checker.findings.steps import Step
from checker.language.claims import Claim
from checker.language.scope import Size, Span


class GeneralProof(NamedTuple):
    """What the general engine was asked when it succeeded, which is enough to find the proof again."""

    question: Question
    span: Span
    lemmas: tuple["Result", ...]
    induction: ProvedByInduction | None
    bound: Extended | None = None  # that a worst case does not exceed


class Argument(NamedTuple):
    """A general proof in words."""

    span: Span
    steps: tuple[Step, ...] = ()
    missing: str = ""  # why there are no steps


@dataclass(frozen=True)
class Coverage:
    """How far a search for a witness got."""

    proved: tuple[Size, ...] = ()  # sizes with no witness, by proof
    empty: tuple[Size, ...] = ()  # those of them at which no problem meets the assumption
    open: tuple[tuple[Size, str], ...] = ()  # sizes that were not decided, and why
    tested: tuple[tuple[Size, int], ...] = ()  # those of them at which tables were tried, and how many
    only_zero: tuple[Size, ...] = ()  # proved sizes at which the assumption leaves the table of zeros alone
    in_general: tuple[Span, ...] = ()  # with no witness, by a general proof
    unproved: tuple[tuple[Span, str], ...] = ()  # spans with ANY that were not decided, and why
    shapes_ruled_out: tuple[tuple[Size, tuple[str, ...]], ...] = ()  # at sizes that are not proved
    inductions: tuple[tuple[Span, ProvedByInduction], ...] = ()  # the general proofs that are about procedures
    general_proofs: tuple[GeneralProof, ...] = field(default=(), compare=False, repr=False)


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
class Mechanisms:
    """The evidence on a claim about every mechanism."""

    family: FamilyFinding | None = None  # on which there is none
    possible: tuple[Possible, ...] = ()
    witness: tuple["Result", ...] = ()  # of the claims about the author's mechanism
    tried: tuple[tuple[Size, str, str], ...] = ()  # at the open sizes: each method, and why it did not decide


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
    lemmas: tuple["Result", ...] = ()  # of the lemmas that a proof was given
    lemma_gaps: tuple[tuple["Result", tuple[Span, ...]], ...] = ()  # lemmas, and where they did not count
    step_that_fails: FailingStep | None = None  # where induction left the verdict unknown
    arguments: tuple[Argument, ...] = ()  # only where they were asked for
    still_trusted: tuple[str, ...] | None = None  # what check.py leaves of its certificate, if one was written
    mechanisms: Mechanisms | None = None

    @property
    def as_expected(self) -> bool:
        return self.verdict == self.claim.expect
