"""The smallest table on which a step breaks an induction."""

from checker.deciding import schedules, tasks
from checker.deciding.runner import run
from checker.deciding.settings import overtime
from checker.deciding.survey import Survey
from checker.engines.budget import Deadline, GaveUpError
from checker.findings.finding import FailingStep
from checker.language.errors import ClaimError
from checker.language.scope import sizes_to_search

_WORK_TO_FIND, _WORK_TO_PRESENT = 6.0, 4.0


def smallest_failing_step(stuck: Survey, deadline: Deadline) -> FailingStep | None:
    for span in stuck.spans:
        if not stuck.covers(span) and (obligation := stuck.not_inductive.get(span)):
            question = obligation.question
            survey = Survey(question, sizes_to_search(question.goal, [span]), stuck.settings)
            try:
                run(schedules.FAILING_STEP, survey, deadline.with_overtime(), _WORK_TO_FIND)
                if survey.witness:
                    allowance = overtime(stuck.settings, deadline, _WORK_TO_PRESENT)
                    return allowance.run("shrinking", tasks.failing_step, obligation, survey.witness, survey.open)
            except (GaveUpError, ClaimError):  # a term may be undefined in a state that no run reaches
                continue
    return None
