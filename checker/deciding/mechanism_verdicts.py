"""The verdict on a claim that no mechanism exists."""

from collections.abc import Sequence
from dataclasses import replace

from checker.deciding import mechanism_tasks, schedules
from checker.deciding.impossibilities import Impossibility
from checker.deciding.results import Mechanisms, Result
from checker.deciding.runner import run
from checker.deciding.scope_checks import is_inhabited
from checker.deciding.settings import Settings, overtime
from checker.deciding.survey import Survey
from checker.engines.budget import Deadline, GaveUpError
from checker.engines.outcomes import Impossible, Possible
from checker.engines.question import Question
from checker.findings.families import FamilyFinding
from checker.language.claims import Claim
from checker.language.demands import Demand
from checker.language.scope import Size
from checker.language.terms import truth_node

_WORK_TO_PRESENT, _WORK_TO_EXPLAIN = 30.0, 20.0


def decide_no_mechanism(claim: Claim, witness: Sequence[Result], settings: Settings, deadline: Deadline) -> Result:
    assert claim.demand
    if witness and all(each.verdict in ("proved", "vacuous") for each in witness):
        verdict = "refuted" if witness[-1].verdict == "proved" else "vacuous"
        return Result(claim, verdict, coverage=witness[-1].coverage, mechanisms=Mechanisms(witness=tuple(witness)))
    record = Impossibility(claim.demand, claim.sizes, settings)
    run(schedules.for_verify(claim), record, deadline)
    return conclude_no_mechanism(claim, record, deadline, witness)


def conclude_no_mechanism(
    claim: Claim, record: Impossibility, deadline: Deadline, witness: Sequence[Result] = ()
) -> Result:
    coverage, verdict = record.coverage(), "unknown"
    possible = [Possible(sizes=coverage.proved, how="table by table")] if record.one_table else record.possible
    family = presented(record.demand, record.family, record.settings, deadline) if record.family else None
    if family:
        verdict = "proved"
    elif record.has_a_mechanism:
        verdict = {True: "refuted", False: "vacuous", None: "unknown"}[has_a_table(claim, record.settings, deadline)]
    known = Mechanisms(family, tuple(possible), tuple(witness), tried(record))
    return Result(claim, verdict, coverage=coverage, mechanisms=known)


def tried(record: Survey) -> tuple[tuple[Size, str, str], ...]:
    efforts = (each for survey in record.surveys for each in survey.efforts.items())
    last = {(size, name): x.reason for (name, size), x in efforts if x.spent and isinstance(size, Size)}
    return tuple((size, name, reason) for (size, name), reason in last.items() if size in record.open)


def presented(demand: Demand, family: Impossible, settings: Settings, deadline: Deadline) -> FamilyFinding:
    try:
        allowance = overtime(settings, deadline, _WORK_TO_PRESENT)
        finding = allowance.run("shrinking the family", mechanism_tasks.present, demand, family.tables)
    except GaveUpError:
        finding = FamilyFinding(family.tables, is_irreducible=len(family.tables) == 1)
    return explained(demand, finding, settings, deadline)


def explained(demand: Demand, family: FamilyFinding, settings: Settings, deadline: Deadline) -> FamilyFinding:
    try:
        allowance = overtime(settings, deadline, _WORK_TO_EXPLAIN)
        return allowance.run("explaining the family", mechanism_tasks.explained, demand, family)
    except GaveUpError as error:
        return replace(family, explanation=family.explanation.cut_short(str(error)))


def has_a_table(claim: Claim, settings: Settings, deadline: Deadline) -> bool | None:
    if claim.spans or claim.assumption is None:
        return is_inhabited(claim, settings, deadline.with_overtime())
    survey = Survey(Question(truth_node(True), claim.assumption), claim.sizes, settings)
    run(schedules.PROOFS, survey, deadline.with_overtime())
    return True if survey.witness else None if survey.open else False
