"""The verdict on one claim."""

import time
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import replace

from checker.deciding import lemmas, tasks
from checker.deciding.general_attempts import Attempts, is_available, is_inhabited
from checker.deciding.general_schedule import FIRST_TURN, search_any, search_bounded, with_general
from checker.deciding.results import Result
from checker.deciding.review import reviewed
from checker.deciding.settings import Settings, question_of
from checker.deciding.size_survey import Survey
from checker.deciding.verify_schedule import check_defined
from checker.deciding.worst_case_schedule import decide_worst_case
from checker.deciding.worst_cases import WorstCase
from checker.engines.budget import Deadline, GaveUpError
from checker.engines.optimising.bounds import Objective
from checker.engines.question import Question, ReachedError
from checker.findings.finding import Finding
from checker.language.cases import Case
from checker.language.claims import Claim
from checker.language.errors import ClaimError
from checker.language.scope import Span

_SECONDS_TO_SHRINK = 10
_PERHAPS_VACUOUS = "No problem was found that meets the assumption, and no proof that none does."


def decide(claim: Claim, settings: Settings) -> Result:
    """Raises ClaimError if some problem in scope makes a term undefined."""
    with settings.crew.seat():
        if id(claim) in settings.decided:
            return settings.crew.wait_for(settings.decided[id(claim)][1])
        future = Future[Result]()
        settings.decided[id(claim)] = claim, future
        try:
            future.set_result(_decide(claim, settings))
        except BaseException as error:  # also for the claims that are waiting for this one
            future.set_exception(error)
        return future.result()


def _lemmas(claim: Claim, settings: Settings) -> list[Result]:
    """Each has its own time."""

    def decided(lemma: Claim) -> Result:
        return decide(lemma, replace(settings, progress=lambda doing: settings.progress(f"{lemma.name}: {doing}")))

    return list(map(decided, claim.using)) if is_available(claim, settings) else []


def _decide(claim: Claim, settings: Settings) -> Result:
    given = _lemmas(claim, settings)
    started = time.monotonic()
    question = question_of(claim, settings)
    try:
        deadline = Deadline(settings.timeout)
        if claim.kind == "example":
            result = _example(claim, question, settings, deadline)
        elif claim.kind == "worst_case":
            result = decide_worst_case(WorstCase(claim, settings, deadline, given))
        else:
            result = _searched(claim, Attempts(claim, question, settings, given), deadline)
    except ClaimError as error:
        raise located(error, claim, settings) from None
    except GaveUpError as error:
        result = Result(claim, "unknown", notices=(f"The given table was not decided: {error}.",))
    gaps = lemmas.gaps(given, claim.spans or [Span(*size) for size in claim.sizes], claim.model)
    return replace(reviewed(result, settings), seconds=time.monotonic() - started, lemma_gaps=gaps)


def located(error: ClaimError, claim: Claim, settings: Settings) -> ClaimError:
    """With its line, and for an algorithm with the smallest table that causes it."""
    if isinstance(error, ReachedError) and claim.kind != "example" and claim.has_algorithm:
        question = question_of(claim, settings)
        if claim.kind == "worst_case":
            question = Objective(claim.statement, claim.assumption).anything
        settings.progress("shrinking the table that it fails on")
        with suppress(GaveUpError):
            error = settings.crew.run(tasks.smallest_fault, question, error, claim.sizes, seconds=_SECONDS_TO_SHRINK)
    return type(error)(error.message, error.where or claim.where)


def _judge(question: Question, case: Case, settings: Settings, seconds: float) -> tuple[bool, Finding]:
    return settings.run(f"checking the given {case.size} table", tasks.judge, question, case, seconds=seconds)


def _example(claim: Claim, question: Question, settings: Settings, deadline: Deadline) -> Result:
    findings, undecided = [], []
    for case in claim.cases:
        try:
            holds, finding = _judge(question, case, settings, deadline.left)
        except GaveUpError as error:
            undecided.append(f"The {case.size} table was not decided: {error}.")
            continue
        if not holds:
            return Result(claim, "refuted", finding)
        findings.append(finding)
    if undecided:
        held = [f"It holds for the {finding.size} table." for finding in findings]
        return Result(claim, "unknown", notices=(*held, *undecided))
    return Result(claim, "proved", findings[0])


def _searched(claim: Claim, attempts: Attempts, deadline: Deadline) -> Result:
    question, settings, rejected = attempts.question, attempts.settings, None
    if claim.cases:
        holds, finding = _judge(question, claim.cases[0], settings, deadline.left)
        if holds:
            return Result(claim, "proved", finding, notices=check_defined(claim, question, settings, deadline))
        rejected = finding
    survey = Survey(question, claim.sizes, settings)
    (search_any if claim.spans else search_bounded)(survey, attempts, deadline)
    result = conclude(claim, survey, deadline, rejected)
    coverage = with_general(result.coverage, attempts, result.witness is not None)
    result = replace(result, coverage=coverage, lemmas=tuple(attempts.used) if coverage.in_general else ())
    if not claim.spans or survey.witness or coverage.unproved:
        return result
    inhabited = is_inhabited(claim, settings, Deadline(max(FIRST_TURN, deadline.left)))
    if inhabited is None:
        return replace(result, notices=(_PERHAPS_VACUOUS,))
    return replace(result, verdict=_without_a_witness(claim) if inhabited else "vacuous")


def _without_a_witness(claim: Claim) -> str:
    return "proved" if claim.kind == "always" else "refuted"


def conclude(claim: Claim, survey: Survey, deadline: Deadline, rejected: Finding | None = None) -> Result:
    witness, coverage = survey.finding(deadline), survey.coverage()
    if witness:
        verdict = "refuted" if claim.kind == "always" else "repaired" if rejected else "proved"
    elif coverage.open or claim.spans:
        verdict = "unknown"
    elif coverage.empty == claim.sizes:
        verdict = "vacuous"
    else:
        verdict = _without_a_witness(claim)
    return Result(claim, verdict, witness, rejected, coverage)
