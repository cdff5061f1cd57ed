"""The record of what is known of one question, and of the work that has gone into it."""

from __future__ import annotations

import math
import secrets
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import count, groupby
from random import Random
from typing import NamedTuple

from checker.deciding import lemmas
from checker.deciding.results import Coverage, GeneralProof, Result
from checker.deciding.settings import Settings
from checker.engines.budget import OUT_OF_TIME
from checker.engines.induction.proofs import NotInductive, NotInductiveYet, Obligation, ProvedByInduction
from checker.engines.outcomes import Found, Outcome, Part, Proved, Split
from checker.engines.question import Question
from checker.engines.search.shapes.shape import Lesson, Place, Shape, Walks
from checker.kernel.witness import Witness
from checker.language.errors import ClaimError
from checker.language.limits import MAX_AGENTS, MAX_ENUMERATED, MAX_ITEMS
from checker.language.scope import Size, Span, enumerated, smallest_first
from checker.language.terms import UndefinedError
from checker.workers.failures import Troubles

_FOR_A_SMALLER_WITNESS = 8.0  # work
_ONCE_STUCK = 0.15  # work for each second of the timeout, to find further invariants, or a run that breaks the claim
_SECONDS_TO_ESTIMATE = 10
_UNITS = ("hours", 3600), ("minutes", 60), ("seconds", 1)
_BEYOND = "it is past the limit on allocations, so only shapes were tried"


class Goal(NamedTuple):
    """To find a witness in a scope, or in a piece of one size, or to prove that there is none."""

    scope: Size | Span
    piece: Part | Shape | None = None

    @property
    def size(self) -> Size:
        assert isinstance(self.scope, Size)
        return self.scope


@dataclass
class Effort:
    """What one method has done in one scope."""

    spent: float = 0.0
    spent_on: defaultdict[str, float] = field(default_factory=lambda: defaultdict(float))  # by branch or shape
    running: set[Goal] = field(default_factory=set)
    failed: dict[Goal, str] = field(default_factory=dict)  # where the method is not applicable, and why
    obstacle: str = OUT_OF_TIME  # what stopped it when it last ran out of budget

    def is_free(self, goal: Goal) -> bool:
        return goal not in self.running and goal not in self.failed

    @property
    def reason(self) -> str:
        """Why it has not decided the scope."""
        return next(iter(self.failed.values()), self.obstacle)


@dataclass
class Proof:
    """A part leaves `pending` only when it is proved, or when the parts that cover it take its place."""

    pending: list[Part] | None = None  # None until it is planned
    finished: set[str] = field(default_factory=set)  # by name, also from an earlier hunt
    divided: set[str] = field(default_factory=set)
    fractions: dict[Part, float] = field(default_factory=dict)  # of the whole; the parts of a split count alike
    gained: float = 0.0  # the fraction that was proved in this run
    seconds: float = 0.0  # that the workers took for it. It is only for show
    _history: list[tuple[float, float]] = field(default_factory=lambda: [(0, 0)])  # those two, after each part

    def replace(self, part: Part | None, finer: Sequence[Part]) -> None:
        unfinished = [each for each in finer if str(each) not in self.finished]
        whole = self.fractions.pop(part, 1.0) if part else 1.0
        self.fractions |= {each: whole / len(finer) for each in unfinished}
        if part is None or self.pending is None:
            self.pending = unfinished
        else:
            (self.divided if finer else self.finished).add(str(part))
            self.gained += 0 if finer else whole
            self._history.append((self.seconds, self.gained))
            position = self.pending.index(part)
            # In a random order, the cubes that are done are a sample of all.
            self.pending[position : position + 1] = Random(str(part)).sample(unfinished, len(unfinished))

    @property
    def times_to_go(self) -> float:
        """An estimate of the work that is left, as a multiple of that done in this run."""
        return sum(self.fractions.values()) / self.gained if self.gained else math.inf

    @property
    def outlook(self) -> str | None:
        """How long it may yet take, if it has run for long enough to tell."""
        if self.seconds < _SECONDS_TO_ESTIMATE or not 0 < self.times_to_go < math.inf:
            return None
        # A few cubes often take most of the time, so the later half of the run counts if it was slower.
        since, before = max(each for each in self._history if each[0] <= self.seconds / 2)
        if before == self.gained:
            return None
        lately = (self.seconds - since) * sum(self.fractions.values()) / (self.gained - before)
        left = max(lately, self.seconds * self.times_to_go)
        unit, length = next((each for each in _UNITS if left >= 2 * each[1]), _UNITS[-1])
        return f"about {max(2, round(float(f'{left / length:.2g}'))):,} processor {unit}"


@dataclass
class Search:
    """Where the searches at one size go on from."""

    tested: int = 0  # tables that met the assumption
    cursor: tuple[int, int] = (1, 0)  # in the grids
    shapes: list[Shape] | None = None  # the fewest unknowns first; None until they are needed
    ruled_out: set[str] = field(default_factory=set)  # shapes, by key
    lessons: defaultdict[Shape, list[Lesson]] = field(default_factory=lambda: defaultdict(list))
    places: dict[str, Place | None] = field(default_factory=dict)  # in a shape's small tables; None is past the end
    walks: dict[Shape, Walks] = field(default_factory=dict)


class Survey:
    """The question is about the `spans` if there are any, and the sizes are then only where to search.

    `presumed` is a question that must be defined at a size for a proof of this one to count there.
    """

    optimises = False

    def __init__(
        self,
        question: Question,
        sizes: Iterable[Size],
        settings: Settings,
        spans: Sequence[Span] = (),
        given: Sequence[Result] = (),
        presumed: Question | None = None,
    ) -> None:
        self.question, self.sizes, self.settings = question, tuple(sizes), settings
        self.spans, self.given, self.presumed = spans, given, presumed
        self.name = secrets.token_hex()  # by which a worker knows the question again
        self.seeds = count(1_000_003 * abs(settings.seed) + 1)
        self.witness: Witness | None = None
        self.found_in: Shape | None = None
        self.hints: list[Witness] = []  # tables that may be witnesses
        self.absent: dict[Size, str] = {}  # "proved" or "empty": sizes with no witness
        self.in_general: list[Span] = []  # spans with no witness
        self.used: list[Result] = []  # the lemmas that their proofs were given
        self.general_proofs: list[GeneralProof] = []
        self.not_inductive: dict[Span, Obligation] = {}  # the step at which such a proof fails
        self.witnessed: list[Size] = []  # sizes that are known to have a witness, in scope or not
        self.error: tuple[Size, ClaimError] | None = None  # at the smallest size
        self.optional: set[Size] = set()  # where an undefined term is not the user's mistake
        self.abandoned: dict[Size, str] = {}  # sizes that no method should try again, and why
        self.proofs = defaultdict[Size, Proof](Proof)
        self.searches = defaultdict[Size, Search](Search)
        self.efforts = defaultdict[tuple[str, Size | Span], Effort](Effort)  # by method and scope
        self.charged = defaultdict[str, float](float)  # to each method's share
        self.spot_checked: set[Size] = set()
        self.troubles = Troubles()
        self._larger: Iterator[list[Size]] = iter(())
        self._beyond: dict[Size, bool] = {}

    @property
    def surveys(self) -> list[Survey]:
        """Those to work on for its sake."""
        return [self]

    @property
    def is_answered(self) -> bool:
        """Whether all that is left is to look for a smaller witness."""
        is_witnessed = any(span.covers(size) for span in self.spans for size in self.witnessed)
        return bool(self.witness or self.error or is_witnessed)

    @property
    def is_stuck(self) -> bool:
        """Whether induction has failed at each span that is left, so that a verdict is unlikely."""
        return (
            bool(self.not_inductive)
            and bool(self.spans)
            and all(self.covers(span) or span in self.not_inductive for span in self.spans)
        )

    @property
    def work_worth_doing(self) -> float:
        """From the moment when this is first said."""
        if self.is_answered:
            return _FOR_A_SMALLER_WITNESS
        return _ONCE_STUCK * self.settings.timeout if self.is_stuck else math.inf

    @property
    def open(self) -> list[Size]:
        """The undecided sizes that could still give a smaller witness."""
        ends = {self.witness and self.witness.size, self.error and self.error[0]}
        end = next((position for position, size in enumerate(self.sizes) if size in ends), None)
        return [size for size in self.sizes[:end] if size not in self.absent and not (self.spans and self.covers(size))]

    def covers(self, scope: Span | Size) -> bool:
        """Whether a general proof does."""
        return any(span.covers(scope) for span in self.in_general)

    def is_proved(self, size: Size) -> bool:
        """It may not be known yet whether it is empty, or whether what is presumed holds."""
        return self.covers(size) or (size in self.proofs and self.proofs[size].pending == [])

    def is_beyond(self, size: Size) -> bool:
        if size not in self._beyond:
            self._beyond[size] = enumerated(self.question.goal, size) > MAX_ENUMERATED
        return self._beyond[size]

    def wants(self, scope: Span | Size) -> bool:
        if isinstance(scope, Size):
            return scope in self.open
        return not self.is_answered and not all(map(self.covers, self.spans or self.open))

    def lemmas_for(self, span: Span) -> list[Result]:
        return [lemma for lemma in self.given if lemmas.counts(lemma, span, self.question.model)]

    def learn(self, survey: Survey, goal: Goal, outcome: Outcome) -> None:
        """Take in what a method established of one of its surveys."""
        match outcome, goal:
            case Found(witness), _:
                survey.offer(witness, goal)
            case Proved(), Goal(Span() as span):
                survey.in_general.append(span)
                survey.used += [lemma for lemma in survey.lemmas_for(span) if all(lemma is not x for x in survey.used)]
                induction = outcome if isinstance(outcome, ProvedByInduction) else None
                survey.general_proofs.append(
                    GeneralProof(survey.question, span, (*survey.lemmas_for(span),), induction)
                )
            case NotInductive() | NotInductiveYet() as failed, Goal(Span() as span):
                survey.not_inductive[span] = failed.obligation
            case Proved(is_empty), Goal(Size() as size, None):
                survey.absent[size] = "empty" if is_empty else "proved"
            case Proved(), Goal(Size() as size, Part() as part):
                survey._replace(size, part, ())
            case Split(parts), Goal(Size() as size, Part() | None as part):
                survey._replace(size, part, parts)
        survey.refill()

    def search_without_end(self) -> None:
        """From now on, larger sizes of the spans follow whenever those that were searched are all proved."""
        every = (Size(n, total - n) for total in range(2, MAX_AGENTS + MAX_ITEMS + 1) for n in range(1, total))
        most, model = Size(MAX_AGENTS, MAX_ITEMS), self.question.model
        fitting = (size for size in every if size.within(most) and model.fits(*size))
        self._larger = (list(sizes) for _, sizes in groupby(fitting, key=sum))

    def refill(self) -> None:
        if self.is_answered or all(map(self.covers, self.spans)):
            return
        while not self.open and (sizes := next(self._larger, None)):
            self.add_sizes(filter(self._may_search, sizes))

    def _may_search(self, size: Size) -> bool:
        return any(span.covers(size) for span in self.spans) and not self.covers(size) and not self.is_beyond(size)

    def _replace(self, size: Size, part: Part | None, finer: Sequence[Part]) -> None:
        self.proofs[size].replace(part, finer)
        if self.proofs[size].pending == [] and not self.presumed:
            self.absent[size] = "proved"

    def offer(self, witness: Witness, goal: Goal | None = None) -> None:
        if goal and isinstance(goal.scope, Span):
            self.witnessed.append(witness.size)
            if not any(span.covers(witness.size) for span in self.spans):
                return
            self.add_sizes([witness.size])
        if witness.size in self.open:
            self.witness = witness
            self.found_in = goal.piece if goal and isinstance(goal.piece, Shape) and str(goal.piece) else None
            # The sizes that are searched for ANY have gaps, and the smallest witness may lie in one.
            below = (Size(n + 1, m + 1) for n in range(witness.size.agents) for m in range(witness.size.items))
            self.add_sizes(filter(self._may_search, below))

    def add_sizes(self, sizes: Iterable[Size]) -> None:
        if new := list(sizes):
            self.sizes = smallest_first([*self.sizes, *new])

    def blame(self, scope: Size | Span, error: ClaimError) -> str:
        """Why a scope is given up. A mistake at a size is kept, since a smaller size may yet have a witness."""
        is_own = (
            any(span.covers(scope) for span in self.spans) if isinstance(scope, Span) else scope not in self.optional
        )
        if isinstance(error, UndefinedError) and not is_own:
            reason = f"a term is undefined {error.message}"
            if isinstance(scope, Size):
                self.abandoned[scope] = reason
            return reason
        if isinstance(scope, Span):
            raise error
        if scope in self.open:
            self.error = scope, error
        return error.message

    def raise_any_error(self) -> None:
        if self.error and not (self.witness and self.sizes.index(self.witness.size) < self.sizes.index(self.error[0])):
            raise self.error[1]

    def absences(self) -> list[tuple[Question, list[Size]]]:
        """Each question that is said to have no witness, and at which sizes."""
        return [(self.question, [size for size in self.sizes if size in self.absent or self.covers(size)])]

    def why_not(self, span: Span) -> str:
        return self.efforts["general", span].reason if self.question.use_z3 else "testing proves nothing"

    def why_stuck(self, size: Size) -> str | None:
        """Why the proof at a size stopped, if it was begun."""
        efforts = [self.efforts[method, size] for method in ("prove", "tighten", "vet")]
        reason = next((effort.reason for effort in efforts if effort.spent), None)
        return self.abandoned.get(size) or self.troubles.blame(size, reason)

    def spans_proved(self) -> tuple[Span, ...]:
        """What general proofs cover, with the question's own numbers of agents."""
        own = self.spans or [Span(n, None) for n in sorted({size.agents for size in self.sizes})]
        whole = list(filter(self.covers, own))
        parts = [span for span in self.in_general if not any(x.covers(span) or span.covers(x) for x in whole)]
        return *whole, *parts

    def coverage(self) -> Coverage:
        """With ANY, a size that a general proof covers is not listed as well."""
        proved = [size for size in self.sizes if size in self.absent and not (self.spans and self.covers(size))]
        if self.witness:  # the search stops at its witness, and so does the list of what a general proof gave it
            later = self.sizes[self.sizes.index(self.witness.size) :]
            proved = [size for size in proved if not (size in later and self.covers(size))]
        searched = [(size, self.searches[size]) for size in self.sizes if size in self.searches]
        return Coverage(
            proved=tuple(proved),
            empty=tuple(size for size in proved if self.absent[size] == "empty"),
            open=tuple((size, self._why_open(size)) for size in self.open),
            tested=tuple((size, self.searches[size].tested) for size in self.open if self.searches[size].tested),
            in_general=tuple(span for span in self.spans_proved() if self.spans or any(map(span.covers, proved))),
            unproved=tuple(
                (span, self.why_not(span)) for span in self.spans if not (self.witness or self.covers(span))
            ),
            inductions=tuple((proof.span, proof.induction) for proof in self.general_proofs if proof.induction),
            general_proofs=tuple(self.general_proofs),
            shapes_ruled_out=tuple(
                (size, tuple(str(shape) for shape in reversed(search.shapes) if shape.key in search.ruled_out))
                for size, search in searched
                if search.shapes and search.ruled_out and size not in self.absent
            ),
        )

    def _why_open(self, size: Size) -> str:
        reasons = list(filter(None, [_BEYOND if self.is_beyond(size) else self.why_stuck(size)]))
        if (proof := self.proofs[size]).finished and proof.pending:
            reasons.append(f"{len(proof.finished):,} cases proved and {len(proof.pending):,} left")
        if tested := self.searches[size].tested:
            within = " within the assumption" if self.question.assumption else ""
            reasons.append(f"no witness among {tested:,} tables tested{within}")
        return "; ".join(reasons) or "not reached in time"
