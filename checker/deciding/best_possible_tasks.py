"""The work on the best possible value that runs in a worker process."""

from collections.abc import Sequence

from checker.engines.budget import Budget
from checker.engines.optimising.bounds import Extended, Forced
from checker.language.demands import Demand
from checker.language.families import Entries


def measure(demand: Demand, tables: Sequence[Entries], guess: Extended, budget: Budget) -> Forced | None:
    from checker.engines.mechanisms.values import forced

    return forced(demand, tables, guess, budget)
