"""A last look at a result before it is reported."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from checker.deciding import tasks
from checker.deciding.results import Result
from checker.deciding.settings import Settings, overtime, question_of
from checker.engines.budget import Deadline, GaveUpError
from checker.engines.optimising.bounds import Objective
from checker.engines.question import Question
from checker.findings.finding import Finding

_WORK = 5.0
_DISAGREE = "The witness failed when it was evaluated again in sympy. That is an internal error; please report it."


def reviewed(result: Result, settings: Settings, deadline: Deadline) -> Result:
    allowance = overtime(settings, deadline, _WORK)
    for question, finding in _witnesses(result, settings):
        with suppress(GaveUpError):
            if allowance.run("confirming", tasks.fails_in_sympy, question, finding.utilities, finding.lies):
                return Result(result.claim, "unknown", notices=(_DISAGREE,))
    inhabited = [size for size in result.coverage.proved if size not in result.coverage.empty]
    if result.claim.assumption and inhabited and settings.engine != "hypothesis":
        with suppress(GaveUpError):
            question = Question(result.claim.assumption, result.claim.assumption)
            zero = allowance.run("checking the assumption", tasks.only_the_zero_table, question, inhabited)
            return replace(result, coverage=replace(result.coverage, only_zero=tuple(zero)))
    return result


def _witnesses(result: Result, settings: Settings) -> Iterator[tuple[Question, Finding]]:
    """Each single table that is reported, with what the verdict takes it to show. A family rests on sympy already."""
    claim = result.claim
    for finding in filter(None, [result.witness, result.rejected]):
        if finding.eps or finding.by_numpy:
            continue
        if claim.kind == "worst_case":
            if finding.value is not None:
                yield Objective(claim.statement, claim.assumption).question("==", finding.value), finding
            continue
        question = question_of(claim, settings)
        if finding.by_author:
            case = finding.failure.family if finding.failure else next(c for c in claim.cases if c.size == finding.size)
            question = question.with_bids(case.bids).at(finding.failure.at if finding.failure else None)
        failed = finding is result.rejected or (claim.kind == "example" and result.verdict == "refuted")
        yield question.denied if failed else question, finding
