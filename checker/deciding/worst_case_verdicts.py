"""The verdict on a worst case: its best value against its ceiling, whether it is attained, and the witness shown."""

import math
from dataclasses import replace

from checker.deciding import schedules, tasks
from checker.deciding.results import Coverage, Result, Supremum
from checker.deciding.runner import run
from checker.deciding.scope_checks import check_defined, cover_or_refuse, is_inhabited
from checker.deciding.settings import overtime
from checker.deciding.survey import Survey
from checker.deciding.worst_cases import WorstCase
from checker.engines.budget import GaveUpError
from checker.engines.optimising.bounds import Bound, Extended
from checker.engines.optimising.maxima_as_quantifiers import reaching
from checker.findings.finding import Finding
from checker.findings.steps import Explanation
from checker.language.cases import Case
from checker.language.families import Entries
from checker.language.rows import values_of, weight_of
from checker.language.scope import Span, smallest_first

_WORK_TO_PRESENT, _WORK_ON_VACUITY, _WORK_ON_ATTAINING = 3.0, 2.0, 15.0


def decide_worst_case(worst: WorstCase) -> Result:
    claim, settings, deadline = worst.claim, worst.settings, worst.deadline
    worst.measure_the_authors()
    if not worst.open:
        worst.notices += check_defined(claim, worst.question, settings, deadline)
    is_doubtful = claim.spans and worst.objective.use_z3 and not worst.best
    if is_doubtful and is_inhabited(claim, settings, deadline, _WORK_ON_VACUITY) is False:
        return Result(claim, "vacuous", coverage=Coverage(in_general=claim.spans), supremum=Supremum(None, None))
    cover_or_refuse(claim, worst, deadline)
    run(schedules.for_verify(claim), worst, deadline)
    return conclude_worst_case(worst)


def conclude_worst_case(worst: WorstCase) -> Result:
    claim, notices, coverage, upper = worst.claim, list(worst.notices), worst.coverage(), worst.upper
    if coverage.empty == claim.sizes and not claim.spans:
        return Result(claim, "vacuous", coverage=coverage, supremum=Supremum(None, None))
    is_open = worst.floor < upper
    attained, strictly_used = _attained(worst) if worst.best and not is_open else (None, [])
    bound = upper if upper < math.inf else worst.floor  # which may hold for some of the numbers of agents
    lower, coverage = worst.best.value if worst.best else None, _with_general(worst, coverage, bound)
    used = [lemma for survey in worst.proofs_of(bound) for lemma in survey.used] + strictly_used
    author_suffices = worst.authors is not None and worst.authors.value == lower
    shown, rejected = worst.authors if author_suffices else worst.best, None
    if shown and worst.best and shown is not worst.best:
        notices.append(f"The table {_written(worst.best.case.utilities)} attains it.")
    if claim.cases and worst.authors is None:
        rejected = Finding(claim.cases[0].utilities, by_author=True, eps=claim.cases[0].eps)
        notices.append("The author's witness does not meet the assumption.")
    elif worst.authors and not author_suffices:
        rejected = _present(worst, worst.authors)
    if rules_out(claim.equals, lower, upper):
        verdict = "refuted"
    else:
        verdict = "unknown" if is_open else "repaired" if rejected else "proved"
    return Result(
        claim,
        verdict,
        _present(worst, shown) if shown else None,
        rejected,
        coverage,
        tuple(notices),
        supremum=Supremum(lower, upper, attained, worst.best if attained and shown is not worst.best else None),
        lemmas=tuple({id(lemma): lemma for lemma in used}.values()) if coverage.in_general or strictly_used else (),
    )


def rules_out(equals: Extended | None, lower: Extended | None, upper: Extended) -> bool:
    return equals is not None and (equals > upper or (lower is not None and equals < lower))


def _written(table: Entries) -> str:
    rows = ", ".join(f"[{', '.join(map(str, values_of(row)))}]" for row in table)
    weights = ", ".join(str(weight) for weight in map(weight_of, table) if weight is not None)
    return f"[{rows}] with the weights [{weights}]" if weights else f"[{rows}]"


def _attained(worst: WorstCase) -> tuple[bool | None, list[Result]]:
    """Whether some problem has the supremum itself, and the lemmas of a proof that none has.

    If the search finds one, it becomes the best.
    """
    assert worst.best is not None
    claim, value = worst.claim, worst.best.value
    if not worst.best.formula:
        return True, []
    if value == math.inf and not worst.objective.number.may_be_infinite:
        return False, []
    # The proof of a finite ceiling has shown that the number is defined.
    presumed = worst.question if worst.presumes and value == math.inf else None
    question = reaching(worst.objective, ">=", value, is_defined=True)
    sizes = [size for size, ceiling in worst.ceilings.items() if ceiling >= value]
    survey = Survey(question, sizes, worst.settings, claim.spans, worst.given, presumed)
    schedule = schedules.PROOFS_IN_GENERAL if claim.spans or claim.oversized else schedules.PROOFS
    run(schedule, survey, worst.deadline, _WORK_ON_ATTAINING)
    if survey.witness:
        worst.measure(Case(survey.witness.utilities))  # the witness shows only one member of each maximum
        return None if worst.best.formula else True, []
    return (None, []) if survey.open or not all(map(survey.covers, claim.spans)) else (False, survey.used)


def _present(worst: WorstCase, bound: Bound) -> Finding:
    given = bound is worst.authors
    sizes = smallest_first([*worst.claim.sizes, bound.case.size])
    smaller = None if given else list(sizes[: sizes.index(bound.case.size)])
    try:
        allowance = overtime(worst.settings, worst.deadline, _WORK_TO_PRESENT)
        finding = allowance.run("explaining", tasks.present_bound, worst.objective, bound, smaller)
    except GaveUpError as error:
        explanation = Explanation().cut_short(str(error))
        finding = Finding(bound.case.utilities, explanation=explanation, eps=bound.case.eps, formula=bound.formula)
    return replace(finding, by_author=given, value=bound.value)


def _with_general(worst: WorstCase, coverage: Coverage, bound: Extended) -> Coverage:
    proofs, target = [] if worst.presumes else worst.proofs_of(bound), worst.target
    spans = tuple(dict.fromkeys(span for survey in proofs for span in survey.spans_proved()))
    of_the_bound = (proof._replace(bound=bound) for survey in proofs for proof in survey.general_proofs)
    coverage = replace(coverage, general_proofs=tuple(of_the_bound))
    if not worst.claim.spans:
        return replace(coverage, in_general=spans)

    def why_not(span: Span) -> str:
        if target is None or not (worst.spans and worst.objective.use_z3):
            return "no upper bound was proved"
        return f"the bound {target} was not proved: {worst.above(target).why_not(span)}"

    unbounded = [span for span in worst.claim.spans if worst.floor < worst.ceiling_over(span) == math.inf]
    unproved = [(span, why_not(span)) for span in unbounded]
    listed = [size for size in coverage.proved if not any(span.covers(size) for span in spans)]
    empty = [size for size in coverage.empty if size in listed]
    return replace(coverage, proved=tuple(listed), empty=tuple(empty), in_general=spans, unproved=tuple(unproved))
