"""The verdict on one claim."""

import time
from contextlib import suppress
from dataclasses import replace

from checker.deciding import tasks
from checker.deciding.results import Result
from checker.deciding.review import reviewed
from checker.deciding.settings import Settings, question_of
from checker.deciding.size_survey import Survey
from checker.deciding.verify_schedule import check_defined, search
from checker.deciding.worst_cases import WorstCase
from checker.engines.bounds import Objective
from checker.engines.budget import Deadline, GaveUpError
from checker.engines.question import Question, ReachedError
from checker.findings.finding import Finding
from checker.language.cases import Case
from checker.language.claims import Claim
from checker.language.errors import ClaimError

_SECONDS_TO_SHRINK = 10


def decide(claim: Claim, settings: Settings) -> Result:
    """Raises ClaimError if some problem in scope makes a term undefined."""
    with settings.crew.seat():
        return _decide(claim, settings)


def _decide(claim: Claim, settings: Settings) -> Result:
    started = time.monotonic()
    question = question_of(claim, settings)
    try:
        deadline = Deadline(settings.timeout)
        if claim.kind == "example":
            result = _example(claim, question, settings, deadline)
        elif claim.kind == "worst_case":
            result = WorstCase(claim, settings, deadline).decide()
        else:
            result = _general(claim, question, settings, deadline)
    except ClaimError as error:
        raise located(error, claim, settings) from None
    except GaveUpError as error:
        result = Result(claim, "unknown", notices=(f"The given table was not decided: {error}.",))
    return replace(reviewed(result, settings), seconds=time.monotonic() - started)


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


def _general(claim: Claim, question: Question, settings: Settings, deadline: Deadline) -> Result:
    rejected = None
    if claim.cases:
        holds, finding = _judge(question, claim.cases[0], settings, deadline.left)
        if holds:
            return Result(claim, "proved", finding, notices=check_defined(claim, question, settings, deadline))
        rejected = finding
    survey = Survey(question, claim.sizes, settings)
    search(survey, deadline)
    return conclude(claim, survey, deadline, rejected)


def conclude(claim: Claim, survey: Survey, deadline: Deadline, rejected: Finding | None = None) -> Result:
    witness, coverage = survey.finding(deadline), survey.coverage()
    if witness:
        verdict = "refuted" if claim.kind == "always" else "repaired" if rejected else "proved"
    elif coverage.open or claim.spans:
        verdict = "unknown"
    elif coverage.empty == claim.sizes:
        verdict = "vacuous"
    else:
        verdict = "proved" if claim.kind == "always" else "refuted"
    return Result(claim, verdict, witness, rejected, coverage)
