"""Sharing the workers and the time among a certificate's obligations."""

from collections.abc import Callable, Sequence
from functools import partial

from checker.certifying.parts import Task
from checker.engines.budget import OUT_OF_TIME, Deadline, GaveUpError
from checker.workers.crew import Crew, Job

Attempt = Callable[[Task, Deadline], None]


def attempt_each(tasks: Sequence[Task], attempt: Attempt, crew: Crew, deadline: Deadline) -> dict[str, str]:
    """Why each task that failed did so. Those that the verdict needs come first, and the smallest first.

    While others wait, a task gets half of the time that is left. Once it is late, so would the larger ones be.
    """
    waiting = sorted(tasks, key=lambda x: (not x.is_needed, x.table is None, x.size.agents**x.size.items, x.size))
    failed: dict[str, str] = {}
    late: list[Task] = []

    def run(task: Task, has_rivals: bool) -> None:
        try:
            attempt(task, deadline.sooner(deadline.left / (1 + has_rivals)))
        except GaveUpError as error:
            failed[task.name] = str(error)
            if str(error) == OUT_OF_TIME:
                late.append(task)

    def next_job() -> Job | None:
        while waiting:
            task = waiting.pop(0)
            if not any(_is_harder(task, other) for other in late):
                has_rivals = any(x.is_needed == task.is_needed and not _is_harder(x, task) for x in waiting)
                return Job(partial(run, task, has_rivals))
            failed[task.name] = OUT_OF_TIME
        return None

    crew.spread(next_job)
    return {task.name: failed[task.name] for task in tasks if task.name in failed}


def _is_harder(task: Task, other: Task) -> bool:
    """Whether it asks the same at a larger size."""
    return task.what == other.what and other.size.within(task.size)
