"""Whether a mechanism exists on a family. Only here does a family that a search proposed become evidence."""

from collections.abc import Iterable, Sequence
from itertools import count

from checker.engines.budget import Budget
from checker.engines.formulas.solvers.with_sat import SatSolver
from checker.engines.mechanisms.families import Choices, Family
from checker.engines.mechanisms.lotteries import weighted_sum
from checker.engines.outcomes import Impossible
from checker.language.demands import Demand
from checker.language.families import Entries


def choices_on(family: Family) -> Choices | None:
    """Of a deterministic mechanism that avoids every nogood. None if there is no such mechanism."""
    nogoods, numbers = family.nogoods, count(1)
    chosen = {(decision, x): next(numbers) for decision, options in family.options.items() for x in options}
    clauses = [[chosen[decision, x] for x in options] for decision, options in family.options.items()]
    clauses += [[-chosen[choice] for choice in nogood.choices] for nogood in nogoods]
    if (model := SatSolver(iter(clauses)).model([], family.budget)) is None:
        return None
    return {decision: x for (decision, x), number in chosen.items() if number in model}


def accepted(demand: Demand, tables: Iterable[Entries], budget: Budget, is_whole: bool = False) -> Impossible | None:
    """None unless it is proved that no mechanism exists on these tables."""
    family = Family(demand, dict.fromkeys(tables), budget, is_whole)
    if demand.randomized:
        return Impossible(family.entries) if weighted_sum(family) else None
    return Impossible(family.entries) if choices_on(family) is None else None


def irreducible(demand: Demand, tables: Sequence[Entries], budget: Budget) -> Impossible:
    """A part of a family without a mechanism, from which no table can be dropped. The last tables go first."""
    kept, step = list(tables), max(1, len(tables) // 2)
    while step:
        for end in range(len(kept), 0, -step):
            rest = kept[: max(0, end - step)] + kept[end:]
            if rest and accepted(demand, rest, budget):
                kept = rest
        step //= 2
    return Impossible(tuple(kept))
