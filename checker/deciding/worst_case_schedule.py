"""The turns that `verify` gives a worst case: general proofs of a ceiling, beside the work at each size."""

import math
from contextlib import suppress
from functools import partial

from checker.deciding import tasks
from checker.deciding.general_attempts import is_available, is_inhabited, occupancy, oversized
from checker.deciding.general_schedule import FIRST_TURN, cover, first_turn, refuse_what_is_left
from checker.deciding.results import Result
from checker.deciding.size_survey import Survey
from checker.deciding.verify_schedule import check_defined, search
from checker.deciding.worst_case_verdicts import conclude_worst_case
from checker.deciding.worst_cases import FIRST_SLICE, WorstCase
from checker.engines.budget import Deadline, GaveUpError
from checker.engines.optimising.bounds import Extended
from checker.engines.optimising.maxima_as_quantifiers import reaching
from checker.language.cases import Case
from checker.language.scope import Size
from checker.workers.crew import Job


def decide_worst_case(worst: WorstCase) -> Result:
    worst.measure_the_authors()
    if not worst.open:
        worst.notices += check_defined(worst.claim, worst.objective.anything, worst.settings, worst.deadline)
    claim, worst.may_generalise = worst.claim, is_available(worst.claim, worst.settings)
    if claim.spans and worst.may_generalise and not worst.best:
        worst.is_empty = is_inhabited(claim, worst.settings, worst.share(0.1, FIRST_TURN)) is False
        if worst.is_empty:
            return conclude_worst_case(worst)
    _begin_in_general(worst)
    seconds, stated = FIRST_SLICE, _StatedValue(worst)
    while (any(map(worst.hopeful, worst.open)) or _is_hopeful_in_general(worst, seconds)) and worst.deadline.left:
        jobs = [Job(partial(_work_on, worst, size, seconds)) for size in worst.open]
        worst.settings.crew.spread(partial(next, iter(jobs), None))
        seconds *= 4
        if claim.spans or worst.open:
            _generalise(worst, worst.share(0.5 if claim.spans else 0.05, seconds))
        stated.work(seconds)
    return conclude_worst_case(worst)


class _StatedValue:
    """`equals=c` as two ordinary claims, which have all the shortcuts: never more than c, and sometimes as much."""

    def __init__(self, worst: WorstCase) -> None:
        self.worst, self._surveys = worst, dict[str, Survey]()

    def work(self, seconds: float) -> None:
        worst, value = self.worst, self.worst.claim.equals
        if value is None or value == math.inf or worst.claim.spans or not worst.objective.use_z3:
            return
        if worst.floor <= value and (above := self._search(">", value, seconds)):
            for size, outcome in above.absent.items():
                worst.ceilings[size] = min(worst.ceilings[size], -math.inf if outcome == "empty" else value)
        if worst.floor < value:
            self._search(">=", value, seconds)

    def _search(self, relation: str, value: Extended, seconds: float) -> Survey | None:
        worst = self.worst
        if relation not in self._surveys:
            wanted = [size for size in worst.open if size not in oversized(worst.claim) and self._may(relation, size)]
            if not (sizes := tuple(_defined(worst, wanted))):
                return None
            question = reaching(worst.objective, relation, value, is_defined=True)
            self._surveys[relation] = Survey(question, sizes, worst.settings)
        survey = self._surveys[relation]
        if not survey.witness and any(self._may(relation, size) and survey.hopeful(size) for size in survey.sizes):
            search(survey, worst.share(0.5, seconds))
            if survey.witness:
                worst.measure(Case(survey.witness.utilities))
        return survey

    def _may(self, relation: str, size: Size) -> bool:
        ceiling, value = self.worst.ceilings[size], self.worst.claim.equals
        return value is not None and (ceiling > value if relation == ">" else ceiling >= value)


def _is_hopeful_in_general(worst: WorstCase, seconds: float) -> bool:
    if (target := worst.target) is None or seconds > 4 * max(FIRST_SLICE, worst.settings.timeout):
        return False
    return any(map(worst.general.above(target).hopeful, worst.claim.spans))


def _begin_in_general(worst: WorstCase) -> None:
    claim, beyond = worst.claim, oversized(worst.claim)
    if beyond and worst.may_generalise and worst.target is None:  # a value to try, from the sizes within reach
        brief = worst.deadline.sooner(FIRST_SLICE)
        for size in worst.open:
            if size not in beyond and brief.left:
                worst.prove(size, brief.left)
    if claim.spans or worst.open:
        _generalise(worst, worst.share(0.25, 2 * FIRST_TURN) if claim.spans else first_turn(claim, worst.deadline))
    refuse_what_is_left(claim, lambda size: size not in worst.open)


def _generalise(worst: WorstCase, brief: Deadline) -> None:
    """Try to prove that no value is above the target, and then to attain it."""
    if (target := worst.target) is None:
        return
    attempts = worst.general.above(target)
    for span in worst.claim.spans:
        attempts.settle(span, brief)
    if not worst.claim.spans:
        cover(attempts, worst.open, brief)
    if attempts.witness:
        worst.measure(Case(attempts.witness.utilities))
    covered = [size for size, ceiling in worst.ceilings.items() if ceiling > target and attempts.covers(size)]
    if worst.general.is_only_where_defined:
        known = _defined(worst, covered)
    elif covered and not worst.claim.spans:
        known = occupancy(worst.claim, covered, worst.settings, worst.share(0.25, worst.deadline.left))
    else:
        known = dict.fromkeys(covered, True)
    worst.ceilings |= {size: target if inhabited else -math.inf for size, inhabited in known.items()}
    if known and worst.floor < target:
        beyond = oversized(worst.claim)
        sizes = tuple(size for size in worst.open if size in known and size not in beyond)
        survey = Survey(reaching(worst.objective, ">=", target, is_defined=True), sizes, worst.settings)
        search(survey, worst.share(0.7, FIRST_SLICE if beyond else worst.deadline.left))
        if survey.witness:
            worst.measure(Case(survey.witness.utilities))


def _defined(worst: WorstCase, sizes: list[Size]) -> dict[Size, bool]:
    """The sizes at which the number is proved to be defined, and whether some problem meets the assumption."""
    known, brief = {}, worst.share(0.5, worst.deadline.left)
    for size in sizes:
        with suppress(GaveUpError):
            asked = worst.objective.anything, "", size
            plan = worst.settings.run(f"checking {size}", tasks.plan, *asked, seconds=brief.left)
            known[size] = plan.outcome != "empty"
    return known


def _work_on(worst: WorstCase, size: Size, seconds: float) -> None:
    if worst.hopeful(size) and worst.objective.use_z3:
        worst.prove(size, seconds)
    if size in worst.open and worst.settings.engine != "z3":
        worst.test(size, seconds / 4)
    if worst.claim.spans and (target := worst.target) is not None and not worst.general.has_tried(target):
        _generalise(worst, worst.share(0.1, FIRST_TURN))
