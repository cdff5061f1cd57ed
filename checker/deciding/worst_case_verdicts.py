"""The verdict on a worst case: its best value against its ceiling, whether it is attained, and the witness shown."""

import math
from dataclasses import replace

from checker.deciding import tasks
from checker.deciding.general_attempts import Attempts, goals, oversized
from checker.deciding.general_schedule import FIRST_TURN
from checker.deciding.results import Coverage, Result, Supremum
from checker.deciding.size_survey import Survey
from checker.deciding.verify_schedule import search
from checker.deciding.worst_cases import FIRST_SLICE, SECONDS_TO_PRESENT, WorstCase
from checker.engines.budget import GaveUpError
from checker.engines.optimising.bounds import Bound, Extended
from checker.engines.optimising.maxima_as_quantifiers import reaching
from checker.findings.finding import Finding
from checker.findings.steps import Explanation
from checker.language.cases import Case
from checker.language.families import Entries
from checker.language.rows import values_of, weight_of
from checker.language.scope import Span, smallest_first


def conclude_worst_case(worst: WorstCase) -> Result:
    claim, notices, coverage = worst.claim, list(worst.notices), worst.coverage()
    if worst.is_empty:
        return Result(claim, "vacuous", coverage=Coverage(in_general=claim.spans), supremum=Supremum(None, None))
    if coverage.empty == claim.sizes and not claim.spans:
        return Result(claim, "vacuous", coverage=coverage, supremum=Supremum(None, None))
    upper = max(worst.floor, worst.general.overall if claim.spans else max(worst.ceilings.values()))
    is_open = worst.floor < upper
    strictly_used: list[Result] = []
    attained = _attained(worst, strictly_used) if worst.best and not is_open else None
    bound = upper if upper < math.inf else worst.floor  # which may hold for some of the numbers of agents
    lower, coverage = worst.best.value if worst.best else None, _with_general(worst, coverage, bound)
    used = [*worst.general.used(bound), *strictly_used] if coverage.in_general or attained is False else []
    author_suffices = worst.authors is not None and worst.authors.value == lower
    shown, rejected = worst.authors if author_suffices else worst.best, None
    if shown and worst.best and shown is not worst.best:
        notices.append(f"The table {_written(worst.best.case.utilities)} attains it.")
    if claim.cases and not author_suffices:
        case = claim.cases[0]
        rejected = (
            _present(worst, worst.authors) if worst.authors else Finding(case.utilities, by_author=True, eps=case.eps)
        )
        notices += ["The author's witness does not meet the assumption."] * (worst.authors is None)
    if claim.equals is not None and (claim.equals > upper or (lower is not None and claim.equals < lower)):
        verdict = "refuted"
    else:
        verdict = "unknown" if is_open else "repaired" if rejected else "proved"
    supremum = Supremum(lower, upper, attained, worst.best if attained and shown is not worst.best else None)
    return Result(
        claim,
        verdict,
        _present(worst, shown) if shown else None,
        rejected,
        coverage,
        tuple(notices),
        supremum=supremum,
        lemmas=tuple({id(lemma): lemma for lemma in used}.values()),
    )


def _written(table: Entries) -> str:
    rows = ", ".join(f"[{', '.join(map(str, values_of(row)))}]" for row in table)
    weights = ", ".join(str(weight) for weight in map(weight_of, table) if weight is not None)
    return f"[{rows}]" + f" with the weights [{weights}]" * bool(weights)


def _attained(worst: WorstCase, used: list[Result]) -> bool | None:
    """Whether some problem has the supremum itself. If the search finds one, it becomes the best.

    The lemmas of a proof that none has it are added to `used`.
    """
    assert worst.best is not None
    value = worst.best.value
    if not worst.best.formula:
        return True
    if value == math.inf and not worst.objective.number.may_be_infinite:
        return False
    if not worst.objective.use_z3:
        return None
    beyond = oversized(worst.claim)
    strictly = Attempts(
        worst.claim, reaching(worst.objective, ">=", value, is_defined=True), worst.settings, worst.general.given
    )
    if needed := worst.claim.spans or (goals(worst.claim) if beyond else []):
        if worst.may_generalise and all(strictly.settle(span, worst.share(0.3, 4 * FIRST_TURN)) for span in needed):
            used += strictly.used
            return False
        if strictly.witness:
            worst.best = Bound(value, Case(strictly.witness.utilities))
            return True
    sizes = tuple(size for size, ceiling in worst.ceilings.items() if ceiling >= value and size not in beyond)
    brief = worst.deadline.sooner(max(FIRST_SLICE, worst.deadline.left / (10 if value == math.inf else 2)))
    if needed:  # the sizes within reach cannot show that no problem attains it, so they get only a glance
        brief = brief.sooner(FIRST_SLICE)
    survey = Survey(worst.objective.question(">=", value), sizes, replace(worst.settings, engine="z3"))
    search(survey, brief)
    if survey.witness:
        worst.best = Bound(value, Case(survey.witness.utilities))
        return True
    return None if survey.open or needed else False


def _present(worst: WorstCase, bound: Bound) -> Finding:
    given = bound is worst.authors
    sizes = smallest_first([*worst.claim.sizes, bound.case.size])
    smaller = None if given else list(sizes[: sizes.index(bound.case.size)])
    try:
        finding = worst.run("explaining", tasks.present_bound, bound, smaller, seconds=SECONDS_TO_PRESENT)
    except GaveUpError as error:
        explanation = Explanation().cut_short(str(error))
        finding = Finding(bound.case.utilities, explanation=explanation, eps=bound.case.eps, formula=bound.formula)
    return replace(finding, by_author=given, value=bound.value)


def _with_general(worst: WorstCase, coverage: Coverage, bound: Extended) -> Coverage:
    spans, target = worst.general.in_general(bound), worst.target
    if not worst.claim.spans:
        return replace(coverage, in_general=spans)

    def why_not(span: Span) -> str:
        if target is None:
            return "no upper bound was proved"
        return f"the bound {target} was not proved: {worst.general.above(target).why_not(span)}"

    unbounded = [span for span in worst.claim.spans if worst.floor < worst.general.of(span) == math.inf]
    unproved = [(span, why_not(span)) for span in unbounded]
    listed = [size for size in coverage.proved if not any(span.covers(size) for span in spans)]
    empty = [size for size in coverage.empty if size in listed]
    return replace(coverage, proved=tuple(listed), empty=tuple(empty), in_general=spans, unproved=tuple(unproved))
