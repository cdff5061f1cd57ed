"""The one runner. It shares the workers among the methods of a schedule, by the work that each has done.

No choice here depends on the clock, which only ends the run. So with one worker a run repeats exactly.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from checker.deciding.settings import Allowance
from checker.deciding.spot_checks import spot_check
from checker.deciding.survey import Effort, Goal, Survey
from checker.engines.budget import Deadline, GaveUpError, growing
from checker.engines.outcomes import Answers, NotApplicable, Outcome, OutOfBudget, Proved, Split, gave_up
from checker.language.errors import ClaimError
from checker.language.scope import Size, Span
from checker.workers.crew import Job
from checker.workers.failures import CutShortError

_LEAST_WORK, _MOST_WORK = 0.001, 1e9  # of one try


class Method(ABC):
    """One way to try a goal."""

    name: str
    answers: Answers
    record: type[Survey] = Survey  # the kind that it works on

    @abstractmethod
    def scopes(self, survey: Survey) -> Sequence[tuple[Size | Span, float]]:
        """Where it could help, each with a weight. A scope of twice the weight gets half the work."""

    def goals(self, survey: Survey, scope: Size | Span, effort: Effort) -> Sequence[Goal]:
        """Those of the scope, the most promising first."""
        return [Goal(scope)]

    def account(self, goal: Goal) -> str:
        """The goals of one account share their growing budgets."""
        return ""

    def is_getting_there(self, survey: Survey, goal: Goal) -> bool:
        """Whether, having made progress on the goal, it may finish in time."""
        return True

    @abstractmethod
    def attempt(self, survey: Survey, goal: Goal, allowance: Allowance) -> Outcome:
        """It may note in the survey where to go on from, but only the runner records an answer."""


class Slice(NamedTuple):
    """A method's place in a schedule."""

    method: Method
    share: float  # of the work, against the other slices
    first: float  # its budget for a new goal
    after: float = 0.0  # it joins once a slice with a share of 1 would have done this much
    growth: float = 2.0  # a later budget is more than this many times what the goal has had
    price_of_progress: float = 1.0  # how much of the work that gets a proof on counts against its share

    def budget(self, spent: float) -> float:
        return next(budget for budget in growing(self.first) if budget > self.growth * spent)


Schedule = Sequence[Slice]


def run(
    schedule: Schedule,
    record: Survey,
    deadline: Deadline,
    work: float = math.inf,
    save: Callable[[], None] | None = None,
) -> None:
    """Work on a record until nothing more can be tried, or the work or the time is spent. Raises ClaimError."""
    record.settings.crew.spread(_Run(schedule, record, deadline, work, save).next_job)
    for survey in record.surveys:
        survey.raise_any_error()
    spot_check(record, deadline)


class _Run:
    def __init__(
        self, schedule: Schedule, record: Survey, deadline: Deadline, work: float, save: Callable[[], None] | None
    ) -> None:
        self.schedule, self.record, self.deadline, self.work, self.save = schedule, record, deadline, work, save
        self.running: list[tuple[Slice, float]] = []  # each with its budget

    def _position(self, slice: Slice) -> float:
        return slice.after + self.record.charged[slice.method.name] / slice.share

    def _position_once_done(self, slice: Slice) -> float:
        return self._position(slice) + sum(budget for each, budget in self.running if each is slice) / slice.share

    def next_job(self) -> Job | None:
        """For the slice that is furthest behind its share. One that has not joined yet leaves a worker idle."""
        self.work = min(self.work, self.record.work_worth_doing)
        if self.work < _LEAST_WORK or not self.deadline.left:
            return None
        now = min((self._position(slice) for slice, _ in self.running), default=math.inf)
        for slice in sorted(self.schedule, key=self._position_once_done):
            if slice.after <= now and (chosen := self._choose(slice)):
                survey, goal, effort = chosen
                budget = min(self.work, _MOST_WORK, slice.budget(effort.spent_on[slice.method.account(goal)]))
                effort.running.add(goal)
                self.running.append((slice, budget))
                attempt = partial(self._attempt, slice, survey, goal, budget)
                return Job(attempt, partial(_is_wanted, survey, goal, effort))
        return None

    def _choose(self, slice: Slice) -> tuple[Survey, Goal, Effort] | None:
        """A goal in the scope where the next try is cheapest."""
        method = slice.method
        scopes = [
            (weight, survey, scope, survey.efforts[method.name, scope])
            for survey in self.record.surveys
            if type(survey) is method.record
            for scope, weight in method.scopes(survey)
        ]
        for _, survey, scope, effort in sorted(scopes, key=lambda each: each[0] * slice.budget(each[3].spent)):
            if goal := next(filter(effort.is_free, method.goals(survey, scope, effort)), None):
                return survey, goal, effort
        return None

    def _attempt(self, slice: Slice, survey: Survey, goal: Goal, budget: float) -> None:
        method, effort = slice.method, survey.efforts[slice.method.name, goal.scope]
        allowance = Allowance(survey.settings, self.deadline, budget)
        try:
            outcome = method.answers.admit(_outcome(method, survey, goal, allowance))
        finally:
            effort.running.remove(goal)
            self.running.remove((slice, budget))
        spent = max(allowance.spent, _LEAST_WORK)
        if isinstance(outcome, OutOfBudget):
            spent, effort.obstacle = max(spent, budget), outcome.reason
        elif isinstance(outcome, NotApplicable):
            effort.failed[goal] = outcome.reason
        effort.spent += spent
        effort.spent_on[method.account(goal)] += spent
        is_progress = isinstance(outcome, Proved | Split) and method.is_getting_there(survey, goal)
        self.record.charged[method.name] += spent * (slice.price_of_progress if is_progress else 1)
        if not isinstance(outcome, NotApplicable):
            self.work -= spent
        self.record.learn(survey, goal, outcome)
        if self.save:
            self.save()


def _is_wanted(survey: Survey, goal: Goal, effort: Effort) -> bool:
    """A job that has its outcome is left to record it, which may need the worker again."""
    return goal not in effort.running or survey.wants(goal.scope)


def _outcome(method: Method, survey: Survey, goal: Goal, allowance: Allowance) -> Outcome:
    try:
        return method.attempt(survey, goal, allowance)
    except ClaimError as error:
        return NotApplicable(survey.blame(goal.scope, error))
    except GaveUpError as error:
        if isinstance(goal.scope, Size):
            survey.troubles.note(goal.scope, error)
        return OutOfBudget(str(error)) if isinstance(error, CutShortError) else gave_up(error)
