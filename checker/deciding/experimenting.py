"""Sharing an experiment's tables among the workers."""

from collections.abc import Callable
from typing import Any

from checker.engines.budget import Deadline
from checker.tables.experiment.setup import Setup
from checker.tables.experiment.summary import summarize
from checker.workers.crew import Crew

_SECONDS_FOR_ONE = 100_000


def _instance(setup: Setup, items: int, number: int, deadline: Deadline) -> Any:
    from checker.tables.experiment.instances import run_instance

    return run_instance(setup, items, number)


def run_experiment(setup: Setup, crew: Crew, progress: Callable[[str], None]) -> dict[str, Any]:
    places = [(items, number) for number in range(setup.instances) for items in setup.items]
    instances = []
    for future in crew.each(lambda place: crew.run(_instance, setup, *place, seconds=_SECONDS_FOR_ONE), places):
        instances.append(future.result())
        progress(f"{len(instances):,} of {len(places):,} tables")
    return summarize(setup, instances)
