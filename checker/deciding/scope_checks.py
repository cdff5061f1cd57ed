"""Questions about a claim's scope: whether it is within reach, has any problem in it, and defines every term."""

import math
from collections.abc import Sequence

from checker.deciding import schedules, tasks
from checker.deciding.runner import run
from checker.deciding.settings import Allowance, Settings
from checker.deciding.survey import Survey
from checker.engines.budget import Deadline, GaveUpError
from checker.engines.question import Question
from checker.language.claims import Claim
from checker.language.errors import ClaimError
from checker.language.limits import MAX_ENUMERATED
from checker.language.scope import beyond_the_limit, enumerated
from checker.language.terms import truth_node

_WORK_BEFORE_REFUSING, _WORK_ON_DEFINEDNESS = 4.0, 6.0


def cover_or_refuse(claim: Claim, record: Survey, deadline: Deadline) -> None:
    """A size past the limit on allocations is an error, unless a general proof soon covers it."""
    if beyond := claim.oversized:
        run(schedules.PAST_THE_LIMIT, record, deadline, _WORK_BEFORE_REFUSING)
    if left := sorted(set(beyond).intersection(record.open), key=beyond.index):
        named = left[-1] if all(size.within(left[-1]) for size in claim.sizes) else left[0]
        remedy = "" if record.optimises else ", or look for a witness with checker hunt"
        raise ClaimError(beyond_the_limit(named) + remedy, claim.where)


def is_inhabited(claim: Claim, settings: Settings, deadline: Deadline, work: float = math.inf) -> bool | None:
    """Whether some problem in the spans meets the assumption. False rests on a general proof, and None on nothing."""
    if claim.assumption is None:
        return True
    survey = Survey(Question(truth_node(True), claim.assumption, without=settings.without), (), settings, claim.spans)
    run(schedules.INHABITED, survey, deadline, work)
    if survey.is_answered:
        return True
    return False if all(map(survey.covers, claim.spans)) else None


def check_defined(claim: Claim, question: Question, settings: Settings, deadline: Deadline) -> Sequence[str]:
    """An author's witness skips the search, but not the check that the statement is defined at its size and below."""
    if not question.goal.may_fail or not question.use_z3:
        return ()
    allowance, given = Allowance(settings, deadline, _WORK_ON_DEFINEDNESS), claim.cases[0].size
    for size in claim.sizes[: claim.sizes.index(given) + 1]:
        if enumerated(question.goal, size) > MAX_ENUMERATED or (claim.spans and not size.within(given)):
            continue
        try:
            allowance.run(f"checking {size}", tasks.vet, question, size)
        except GaveUpError as error:
            return (f"Whether every term is defined on all other {size} problems was not decided: {error}.",)
        allowance.work -= allowance.spent
    return ()
