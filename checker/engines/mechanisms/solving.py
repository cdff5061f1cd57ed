"""Whether a mechanism exists on a family. Only here does a family that a search proposed become evidence."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import count
from typing import Any

from checker.engines.budget import Budget
from checker.engines.formulas.solvers.with_sat import SatSolver
from checker.engines.mechanisms.families import Choices, Decision, Family
from checker.engines.mechanisms.lotteries import weighted_sum
from checker.engines.outcomes import Impossible
from checker.language.demands import Demand
from checker.language.families import Entries


def _clauses(family: Family, numbers: Iterator[int]) -> tuple[dict[tuple[Decision, Any], int], list[list[int]]]:
    """The variable of each choice, and the clauses: first one for each nogood, then that each decision is made."""
    nogoods = family.nogoods
    chosen = {(decision, x): next(numbers) for decision, options in family.options.items() for x in options}
    clauses = [[-chosen[choice] for choice in nogood.choices] for nogood in nogoods]
    return chosen, clauses + [[chosen[decision, x] for x in options] for decision, options in family.options.items()]


def choices_on(family: Family) -> Choices | None:
    """Of a deterministic mechanism that avoids every nogood. None if there is no such mechanism."""
    chosen, clauses = _clauses(family, count(1))
    if (model := SatSolver(iter(clauses)).model([], family.budget)) is None:
        return None
    return {decision: x for (decision, x), number in chosen.items() if number in model}


def needed(family: Family) -> list[Entries]:
    """A proposal: the tables whose nogoods it takes to leave no deterministic mechanism. Empty if one is left."""
    selectors = list(range(1, len(family.tables) + 1))
    _, clauses = _clauses(family, count(len(selectors) + 1))
    for nogood, clause in zip(family.nogoods, clauses, strict=False):
        clause += [-selectors[place] for place in family.places(nogood.broken)]
    solver = SatSolver(iter(clauses))
    if solver.model(selectors, family.budget) is not None:
        return []
    return [family.entries[selector - 1] for selector in solver.needed(selectors, family.budget)]


def accepted(demand: Demand, tables: Iterable[Entries], budget: Budget, is_whole: bool = False) -> Impossible | None:
    """None unless it is proved that no mechanism exists on these tables."""
    family = Family(demand, dict.fromkeys(tables), budget, is_whole)
    if demand.randomized:
        return Impossible(family.entries) if weighted_sum(family) else None
    return Impossible(family.entries) if choices_on(family) is None else None


def irreducible(demand: Demand, tables: Sequence[Entries], budget: Budget) -> Impossible:
    """A part of a family without a mechanism, from which no table can be dropped. The last tables go first."""
    kept = list(tables)
    if not demand.randomized and (fewer := needed(family := Family(demand, kept, budget))):
        if len(fewer) == len(kept) or accepted(demand, fewer, budget):
            kept = fewer
        if kept is fewer and family.is_separable:
            return Impossible(tuple(kept))
    step = max(1, len(kept) // 2)
    while step:
        for end in range(len(kept), 0, -step):
            rest = kept[: max(0, end - step)] + kept[end:]
            if rest and accepted(demand, rest, budget):
                kept = rest
        step //= 2
    return Impossible(tuple(kept))
