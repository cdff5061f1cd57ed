"""A proof by induction as plain data, and what is left of one that failed."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from checker.engines.induction.procedures import OfAState, Procedure
from checker.engines.outcomes import NotApplicable, OutOfBudget, Proved
from checker.engines.question import Question

Role = Literal["start", "step", "potential", "conclusion"]


class Invariant(NamedTuple):
    procedure: Procedure
    name: str
    statement: OfAState
    is_guessed: bool = False  # and no part of the claim


class Obligation(NamedTuple):
    """A question that runs no procedure, and must have no witness and no undefined term."""

    role: Role
    purpose: str  # what it shows, in words
    question: Question
    procedure: Procedure | None = None  # a conclusion may be about several
    invariant: Invariant | None = None
    potential: tuple[OfAState, ...] = ()


@dataclass(frozen=True)
class ProvedByInduction(Proved):
    procedures: tuple[Procedure, ...] = ()
    invariants: tuple[Invariant, ...] = ()
    obligations: tuple[Obligation, ...] = ()


@dataclass(frozen=True)
class NotInductive(NotApplicable):
    """The obligation is about a step, and has a witness. That is no witness of the claim: no run need get there."""

    obligation: Obligation


@dataclass(frozen=True)
class NotInductiveYet(OutOfBudget):
    """Likewise, but with more work some guessed invariants might mend it."""

    obligation: Obligation = field(kw_only=True)
