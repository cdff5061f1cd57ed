"""Searching past a claim's own sizes, with the time shared between proofs, shapes, grids and guided tests."""

import time
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Protocol

from checker.deciding.results import Result
from checker.deciding.review import reviewed
from checker.deciding.settings import Settings, question_of
from checker.deciding.size_survey import Step, Survey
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
from checker.language.terms import UndefinedError
from checker.language.tree import Node
from checker.workers.crew import Job
from checker.workers.failures import RetriedError

Picture = dict[Size, str]  # "proved", "tested", "found" or "not reached"
_SHARES = {"prove": 0.3, "shape": 0.55, "scan": 0.1, "test": 0.05}
_NOT_RECORDED = "This hunt is not in the state file, since a Python function can change without its text changing."
_SIZE_BY_SIZE = "a hunt goes size by size, and only verify tries a general proof"
_FIRST_SLICE = 2.0
_SECONDS_FOR_A_SMALLER_WITNESS = 3.0


class Journal(Protocol):
    """Where a hunt's progress is kept."""

    def resume(self, work: Survey | WorstCase) -> Step: ...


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
    takes_shapes = claim.kind != "worst_case"
    if not (within := tuple(s for s in sizes if _fits(goal, s) or (takes_shapes and has_shapes(goal, s)))):
        message = f"each of these sizes is beyond the limit of {MAX_ENUMERATED:,} allocations; use smaller ones"
        raise ClaimError(message, claim.where)
    cases = tuple(case for case in claim.cases if case.size in within and claim.kind == "worst_case")
    # ANY stays ANY, so that no list of sizes passes for a proof of it.
    spans = {Span(own.agents and n, own.items and m): None for own in claim.spans[:1] for n, m in sorted(within)}
    return replace(claim, sizes=within, cases=cases, spans=tuple(spans))


def picture(result: Result) -> Picture:
    cells = dict.fromkeys(result.claim.sizes, "not reached")
    tried = (*result.coverage.tested, *result.coverage.shapes_ruled_out)
    cells |= {size: "tested" for size, _ in tried} | dict.fromkeys(result.coverage.proved, "proved")
    return cells | ({result.witness.size: "found"} if result.witness else {})


class Hunt:
    """`own` are the sizes that the user asked for. At any other, an undefined term only ends the hunt there."""

    def __init__(self, claim: Claim, own: Sequence[Size], settings: Settings) -> None:
        self.claim, self.own, self.settings = claim, own, settings
        self.deadline = Deadline(settings.timeout)
        self.spent = defaultdict[tuple[str, Size], float](float)  # seconds, by engine and size
        self._busy: list[tuple[str, Size]] = []
        self._working = self.deadline
        self._save: Step = lambda: None
        self.undefined: set[Size] = set()
        self.survey = Survey(question_of(claim, settings), claim.sizes, settings)
        self.survey.beyond = frozenset(size for size in claim.sizes if not _fits(self.survey.question.goal, size))
        self.worst = WorstCase(claim, settings, self.deadline) if claim.kind == "worst_case" else None

    @property
    def _state(self) -> Survey | WorstCase:
        return self.worst or self.survey

    @property
    def troubles(self) -> list[str]:
        """What went wrong at sizes that are still open, apart from a worker that was replaced."""
        errors = map(self._state.troubles.get, self._state.open)
        return [str(error) for error in errors if error and not isinstance(error, RetriedError)]

    def picture(self) -> Picture:
        """As it stands, for a live display."""
        best = self.worst.best.case if self.worst and self.worst.best else self.survey.witness
        cells = picture(Result(self.claim, "unknown", coverage=self._state.coverage()))
        return cells | ({best.size: "found"} if best else {})

    def run(self, state: Journal | None = None) -> Result:
        with self.settings.crew.seat():
            started, self.deadline.end = time.monotonic(), Deadline(self.settings.timeout).end
            self._working = self.deadline.sooner(max(self.deadline.left - 2, 0.85 * self.deadline.left))
            if self.worst:
                self.worst.measure_the_authors()
            notices = [_NOT_RECORDED] if state and self.claim.has_algorithm else []
            if state and not notices:
                self._save = self.survey.changed = state.resume(self._state)
            try:
                self.settings.crew.spread(self._next_job)
            except ClaimError as error:
                raise located(error, self.claim, self.settings) from None
            result = conclude_worst_case(self.worst) if self.worst else conclude(self.claim, self.survey, self.deadline)
            self._save()
            result = reviewed(result, self.settings)
        if result.verdict == "unknown":
            unproved = tuple((span, _SIZE_BY_SIZE) for span in self.claim.spans)
            result = replace(result, coverage=replace(result.coverage, unproved=unproved))
        return replace(result, notices=(*result.notices, *notices), seconds=time.monotonic() - started)

    def _is_free(self, engine: str, size: Size) -> bool:
        if engine == "shape":
            return not self.worst and self.survey.can_shape(size)
        if engine != "prove":
            return (engine, size) not in self._busy and size not in self.survey.beyond
        return (
            self.worst.hopeful(size) and (engine, size) not in self._busy if self.worst else self.survey.can_prove(size)
        )

    def _next_job(self) -> Job | None:
        sizes = [size for size in self._state.open if size not in self.undefined]
        # Small sizes fall to a proof at once, so the other engines join in only when one resists.
        resists = any(size in self._state.stuck for size in sizes) or self.survey.beyond.issuperset(sizes)
        engines = ["prove"] + ["shape", "scan", "test"] * resists
        free = {engine: some for engine in engines if (some := [s for s in sizes if self._is_free(engine, s)])}
        if not (free and self._working.left):
            return None
        engine = min(free, key=lambda name: sum(s for (e, _), s in self.spent.items() if e == name) / _SHARES[name])

        def cost(size: Size) -> float:
            below = sum(other.within(size) for other in sizes)
            return (self.spent[engine, size] + 0.5) * float(below) ** (3 if engine == "prove" else 1.5)

        size = min(free[engine], key=cost)
        earlier = self.spent[engine, size]
        seconds = _FIRST_SLICE + 2 * earlier if engine == "prove" else min(5.0, _FIRST_SLICE / 4 + earlier / 2)
        brief = self._working.sooner(seconds)
        if engine == "shape":
            step = self.survey.shaping_step(size, self._working)
        elif engine == "prove" and not self.worst:
            step = self.survey.proving_step(size, brief)
        else:
            step = partial(getattr(self._state, engine), size, brief.left)
        self._busy.append((engine, size))
        return Job(partial(self._take, engine, size, step or (lambda: None)), lambda: size in self._state.open)

    def _take(self, engine: str, size: Size, step: Step) -> None:
        started = time.monotonic()
        try:
            step()
        except UndefinedError as error:
            if size in self.own:
                raise
            self.undefined.add(size)
            self._state.stuck[size] = f"a term is undefined {error.message}"
        finally:
            self._busy.remove((engine, size))
            self.spent[engine, size] += 0.001 + time.monotonic() - started
        if self.survey.witness:
            self._working = self._working.sooner(max(_SECONDS_FOR_A_SMALLER_WITNESS, self.settings.timeout / 10))
        self._save()


def found_a_witness(result: Result) -> bool:
    """For a worst case, a witness is a value above the claim's `equals`."""
    if result.supremum is None:
        return result.witness is not None
    equals, lower = result.claim.equals, result.supremum.lower
    return equals is not None and lower is not None and lower > equals
