"""The work on the best possible value that runs in a worker process."""

import math
from collections.abc import Sequence

from checker.engines.budget import Budget
from checker.engines.optimising.bounds import Extended, Forced
from checker.language.demands import Demand
from checker.language.families import Entries, varies


def measure(demand: Demand, tables: Sequence[Entries], guess: Extended, budget: Budget) -> Forced | None:
    if any(map(varies, tables)):
        from checker.engines.mechanisms.limits import limit_of

        return limit_of(demand, tables, -math.inf, budget)
    from checker.engines.mechanisms.values import forced

    return forced(demand, tables, guess, budget)


def extend(demand: Demand, near: Forced, floor: Extended, aim: Extended, budget: Budget) -> Forced | None:
    from checker.engines.mechanisms.limits import extended  # sympy loads only for a family in ε

    return extended(demand, near, floor, aim, budget)
