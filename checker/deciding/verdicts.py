"""The verdict on one claim."""

import time
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import replace
from typing import cast

from checker.deciding import lemmas, schedules, tasks
from checker.deciding.best_possible_verdicts import decide_best_possible
from checker.deciding.failing_steps import smallest_failing_step
from checker.deciding.mechanism_verdicts import decide_no_mechanism
from checker.deciding.results import Result
from checker.deciding.review import reviewed
from checker.deciding.runner import run
from checker.deciding.scope_checks import check_defined, cover_or_refuse, is_inhabited
from checker.deciding.settings import Allowance, Settings, overtime, question_of
from checker.deciding.survey import Survey
from checker.deciding.worst_case_verdicts import decide_worst_case
from checker.deciding.worst_cases import WorstCase
from checker.engines.budget import Deadline, GaveUpError
from checker.engines.optimising.bounds import Objective
from checker.engines.question import ReachedError
from checker.findings.finding import Finding
from checker.findings.steps import Explanation
from checker.kernel.witness import Witness
from checker.language.cases import Case
from checker.language.claims import Claim
from checker.language.errors import ClaimError
from checker.language.exact import Rows
from checker.language.scope import Span

_WORK_TO_PRESENT, _WORK_TO_CONFIRM = 8.0, 60.0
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

    may_use_them = settings.engine != "hypothesis" and (claim.spans or "general" not in settings.without)
    return list(map(decided, claim.using)) if may_use_them else []


def _of_the_witness(claim: Claim, settings: Settings) -> list[Result]:
    """Up to the first that fails. Each has its own time."""
    results: list[Result] = []
    for each in claim.of_the_witness:
        results.append(decide(each, settings))
        if results[-1].verdict not in ("proved", "vacuous"):
            break
    return results


def _decide(claim: Claim, settings: Settings) -> Result:
    given = _lemmas(claim, settings)
    witness = _of_the_witness(claim, settings)
    started, deadline = time.monotonic(), Deadline(settings.timeout)
    try:
        if claim.kind == "example":
            result = _example(claim, settings, deadline)
        elif claim.kind == "no_mechanism":
            result = decide_no_mechanism(claim, witness, settings, deadline)
        elif claim.kind == "best_possible":
            result = decide_best_possible(claim, witness, given, settings, deadline)
        elif claim.kind == "worst_case":
            result = decide_worst_case(WorstCase(claim, settings, deadline, given))
        else:
            result = _searched(claim, given, settings, deadline)
    except ClaimError as error:
        raise located(error, claim, settings, deadline) from None
    except GaveUpError as error:
        result = Result(claim, "unknown", notices=(f"The given table was not decided: {error}.",))
    gaps = lemmas.gaps(given, claim.spans or [Span(*size) for size in claim.sizes], claim.model)
    return replace(reviewed(result, settings, deadline), seconds=time.monotonic() - started, lemma_gaps=gaps)


def located(error: ClaimError, claim: Claim, settings: Settings, deadline: Deadline) -> ClaimError:
    """With its line, and for an algorithm with the smallest table that causes it."""
    if isinstance(error, ReachedError) and claim.kind != "example" and claim.has_algorithm and not claim.demand:
        question = question_of(claim, settings)
        if claim.kind == "worst_case":
            question = Objective(claim.statement, claim.assumption).anything
        with suppress(GaveUpError):
            allowance = overtime(settings, deadline, _WORK_TO_PRESENT)
            error = allowance.run(
                "shrinking the table that it fails on", tasks.smallest_fault, question, error, claim.sizes
            )
    return type(error)(error.message, error.where or claim.where)


def _judge(claim: Claim, case: Case, settings: Settings, deadline: Deadline) -> tuple[bool, Finding]:
    activity = f"checking the given {case.size} table"
    return Allowance(settings, deadline).run(activity, tasks.judge, question_of(claim, settings), case)


def _example(claim: Claim, settings: Settings, deadline: Deadline) -> Result:
    findings, undecided = [], []
    for case in claim.cases:
        try:
            holds, finding = _judge(claim, case, settings, deadline)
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


def _searched(claim: Claim, given: list[Result], settings: Settings, deadline: Deadline) -> Result:
    question, rejected = question_of(claim, settings), None
    if claim.cases:
        holds, finding = _judge(claim, claim.cases[0], settings, deadline)
        if holds:
            return Result(claim, "proved", finding, notices=(*check_defined(claim, question, settings, deadline),))
        rejected = finding
    survey = Survey(question, claim.sizes, settings, claim.spans, given)
    survey.search_without_end()
    cover_or_refuse(claim, survey, deadline)
    run(schedules.for_verify(claim), survey, deadline)
    result = conclude(claim, survey, deadline, rejected)
    if result.verdict == "unknown":
        return replace(result, step_that_fails=smallest_failing_step(survey, deadline))
    return result


def conclude(claim: Claim, survey: Survey, deadline: Deadline, rejected: Finding | None = None) -> Result:
    witness, coverage = finding_of(survey, deadline), survey.coverage()
    if witness:
        verdict = "refuted" if claim.kind == "always" else "repaired" if rejected else "proved"
    elif coverage.open or not all(map(survey.covers, claim.spans)):
        verdict = "unknown"
    elif not claim.spans and coverage.empty == claim.sizes:
        verdict = "vacuous"
    else:
        verdict = "proved" if claim.kind == "always" else "refuted"
        inhabited = not claim.spans or is_inhabited(claim, survey.settings, deadline.with_overtime())
        if inhabited is None:
            return Result(claim, "unknown", None, rejected, coverage, (_PERHAPS_VACUOUS,), lemmas=tuple(survey.used))
        verdict = verdict if inhabited else "vacuous"
    return Result(claim, verdict, witness, rejected, coverage, lemmas=tuple(survey.used) if coverage.in_general else ())


def finding_of(survey: Survey, deadline: Deadline) -> Finding | None:
    """The witness, shrunk and explained."""
    if (witness := survey.witness) is None:
        return None
    try:
        allowance = overtime(survey.settings, deadline, _WORK_TO_PRESENT)
        finding = allowance.run("shrinking", tasks.present, survey.question, witness, survey.open)
    except GaveUpError as error:
        finding = Finding(witness.utilities, witness.lies, witness.by_proof, by_numpy=witness.by_numpy)
        finding = replace(finding, explanation=Explanation().cut_short(str(error)))
    finding = replace(finding, shape=survey.found_in and str(survey.found_in))
    survey.witness = Witness(cast(Rows, finding.utilities), cast(tuple[Rows, ...], finding.lies), finding.by_proof)
    if not finding.by_numpy:
        return finding
    try:
        allowance = overtime(survey.settings, deadline, _WORK_TO_CONFIRM)
        if allowance.run("confirming", tasks.confirm, survey.question, [survey.witness]):
            return replace(finding, by_numpy=False)
    except GaveUpError:
        return finding  # it says that numpy did the long loops
    survey.abandoned[finding.size], survey.witness = "the kernel could not confirm the table that numpy found", None
    return None
