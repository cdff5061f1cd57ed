"""Searching past a claim's own sizes."""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Protocol

from checker.deciding import schedules
from checker.deciding.best_possible import BestPossible
from checker.deciding.best_possible_verdicts import conclude_best_possible, record_for
from checker.deciding.impossibilities import Impossibility
from checker.deciding.mechanism_verdicts import conclude_no_mechanism
from checker.deciding.results import Result
from checker.deciding.review import reviewed
from checker.deciding.runner import run
from checker.deciding.settings import Settings, question_of
from checker.deciding.survey import Survey
from checker.deciding.verdicts import conclude, located
from checker.deciding.worst_case_verdicts import conclude_worst_case
from checker.deciding.worst_cases import WorstCase
from checker.engines.budget import Deadline
from checker.engines.question import Question
from checker.engines.search.shapes.catalogue import has_shapes
from checker.language.claims import Claim
from checker.language.errors import ClaimError
from checker.language.limits import MAX_ENUMERATED
from checker.language.scope import Size, Span, enumerated, smallest_first
from checker.language.tree import Node
from checker.workers.failures import RetriedError
from checker.workers.memory import HUNT_CAP

Picture = dict[Size, str]  # "proved", "tested", "found" or "not reached"
_NOT_RECORDED = "This hunt is not in the state file, since a Python function can change without its text changing."
_SIZE_BY_SIZE = "a hunt goes size by size, and only verify tries a general proof"
_SECONDS_TO_PRESENT = 2.0


class Journal(Protocol):
    """Where a hunt's progress is kept."""

    def resume(self, record: Survey) -> Callable[[], None]: ...


def _fits(goal: Node, size: Size) -> bool:
    return enumerated(goal, size) <= MAX_ENUMERATED


def widened(claim: Claim, agents: Sequence[int] | None, items: Sequence[int] | None) -> Claim:
    """The claim at the sizes to hunt. By default they reach past its own."""
    own_agents, own_items = zip(*[Size(n or 1, m or 1) for n, m in claim.spans] or claim.sizes, strict=True)
    model = claim.model
    most_items = max(8, max(own_items) + 2) if model.additive else max(6, max(own_items) + 1)
    asked = [
        Size(n, m)
        for n in agents or range(min(own_agents), min(64, max(4, max(own_agents) + 1)) + 1)
        for m in items or range(min(own_items), min(64, most_items) + 1)
    ]
    if not (sizes := smallest_first(size for size in asked if model.fits(*size))):
        try:
            model.check_size(*asked[0])
        except ClaimError as error:
            raise ClaimError(error.message, claim.where) from None
    if claim.spans and not (agents or items):
        sizes = smallest_first([*sizes, *claim.sizes])
    goal = Question(claim.statement, claim.assumption).goal
    takes_shapes = not (claim.is_a_number or claim.demand)
    if not (within := tuple(s for s in sizes if _fits(goal, s) or (takes_shapes and has_shapes(goal, s)))):
        message = f"each of these sizes is beyond the limit of {MAX_ENUMERATED:,} allocations; use smaller ones"
        raise ClaimError(message, claim.where)
    cases = tuple(case for case in claim.cases if case.size in within and claim.kind == "worst_case")
    # ANY stays ANY, so that no list of sizes passes for a proof of it.
    spans = {Span(own.agents and n, own.items and m): None for own in claim.spans[:1] for n, m in sorted(within)}
    demand = claim.demand and replace(claim.demand, scope=(*spans,) or tuple(Span(*size) for size in within))
    return replace(claim, sizes=within, cases=cases, spans=tuple(spans), demand=demand, of_the_witness=())


def picture(result: Result) -> Picture:
    cells = dict.fromkeys(result.claim.sizes, "not reached")
    tried = (*result.coverage.tested, *result.coverage.shapes_ruled_out)
    cells |= {size: "tested" for size, _ in tried} | dict.fromkeys(result.coverage.proved, "proved")
    return cells | ({result.witness.size: "found"} if result.witness else {})


class Hunt:
    """`own` are the sizes that the user asked for. At any other, an undefined term only ends the hunt there."""

    def __init__(self, claim: Claim, own: Sequence[Size], settings: Settings) -> None:
        self.claim, self.settings, self.deadline = claim, settings, Deadline(settings.timeout)
        if claim.kind == "worst_case":
            self.record: Survey = WorstCase(claim, settings, self.deadline, is_hunted=True)
        elif claim.kind == "best_possible":
            self.record = record_for(claim, settings, self.deadline, is_hunted=True)
        elif claim.demand:
            self.record = Impossibility(claim.demand, claim.sizes, settings)
        else:
            self.record = Survey(question_of(claim, settings), claim.sizes, settings)
        self.record.optional.update(size for size in claim.sizes if size not in own)

    @property
    def troubles(self) -> list[str]:
        """What went wrong at sizes that are still open, apart from a worker that was replaced."""
        errors = map(self.record.troubles.get, self.record.open)
        return [str(error) for error in errors if error and not isinstance(error, RetriedError)]

    def picture(self) -> Picture:
        """As it stands, for a live display."""
        record = self.record
        best = record.best.case if isinstance(record, WorstCase) and record.best else record.witness
        cells = picture(Result(self.claim, "unknown", coverage=record.coverage()))
        return cells | ({best.size: "found"} if best else {})

    def run(self, state: Journal | None = None) -> Result:
        claim, record, timeout = self.claim, self.record, self.settings.timeout
        with self.settings.crew.seat(), self.settings.crew.capped(HUNT_CAP):
            started, self.deadline.end = time.monotonic(), Deadline(timeout).end
            working = Deadline(max(timeout - _SECONDS_TO_PRESENT, 0.85 * timeout))
            if isinstance(record, WorstCase):
                record.measure_the_authors()
            notices = [_NOT_RECORDED] if state and claim.has_algorithm else []
            save = state.resume(record) if state and not notices else lambda: None
            try:
                run(schedules.HUNT, record, working, save=save)
            except ClaimError as error:
                raise located(error, claim, self.settings, self.deadline) from None
            if claim.demand and isinstance(record, BestPossible | WorstCase):
                result = conclude_best_possible(claim, record)
            elif isinstance(record, WorstCase):
                result = conclude_worst_case(record)
            elif isinstance(record, Impossibility):
                result = conclude_no_mechanism(claim, record, self.deadline)
            else:
                result = conclude(claim, record, self.deadline)
            save()
            result = reviewed(result, self.settings, self.deadline)
        if result.verdict == "unknown":
            unproved = tuple((span, _SIZE_BY_SIZE) for span in claim.spans)
            result = replace(result, coverage=replace(result.coverage, unproved=unproved))
            outlooks = [(size, record.proofs[size].outlook) for size in record.open if size in record.proofs]
            notices += [
                f"At its pace so far, the proof at {size} needs {more} more." for size, more in outlooks if more
            ]
        return replace(result, notices=(*result.notices, *notices), seconds=time.monotonic() - started)


def found_a_witness(result: Result) -> bool:
    """For a worst case, a witness is a value above the claim's `equals`."""
    if result.supremum is None:
        return result.witness is not None or bool(result.mechanisms and result.mechanisms.family)
    equals, lower = result.claim.equals, result.supremum.lower
    return equals is not None and lower is not None and lower > equals
