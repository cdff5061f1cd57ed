"""The methods of the portfolio for demands that relate tables, such as truthfulness, and for finite scopes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from checker.deciding.impossibilities import Impossibility
from checker.deciding.methods import small_first
from checker.deciding.runner import Method
from checker.deciding.settings import Allowance
from checker.deciding.survey import Goal, Survey
from checker.engines.budget import Budget
from checker.engines.outcomes import Answers, Impossible, NotApplicable, Outcome, OutOfBudget
from checker.language.demands import Demand
from checker.language.scope import Size

if TYPE_CHECKING:
    from checker.engines.mechanisms.grid_search import Position


class GridFamilies(Method):
    """SAT, on the tables of small grids."""

    name, answers, record = "families", Answers.REFUTES, Impossibility

    def scopes(self, survey: Survey) -> Sequence[tuple[Size, float]]:
        assert isinstance(survey, Impossibility)
        demand = survey.demand
        return [] if demand.randomized or demand.is_about_one_table else small_first(survey.open, focus=0)

    def attempt(self, survey: Survey, goal: Goal, allowance: Allowance) -> Outcome:
        assert isinstance(survey, Impossibility)
        size, key = goal.size, f"{self.name} {goal.size}"
        start = survey.positions.get(key, {"grid": 0, "family": []})
        found = allowance.run(f"searching {size} for a family", on_grids, survey.demand, _linked(survey, size), start)
        if isinstance(found, dict):
            survey.positions[key] = found
            return OutOfBudget()
        return found or NotApplicable("no grid that was tried is without a mechanism")


class FiniteScope(Method):
    """Every table that meets the assumption, if they are few. The goal of linked sizes is at the last of them."""

    name, answers, record = "finite", Answers.BOTH, Impossibility

    def scopes(self, survey: Survey) -> Sequence[tuple[Size, float]]:
        assert isinstance(survey, Impossibility)
        if not (survey.demand.assumption and survey.question.use_z3):
            return []
        groups = survey.demand.linked(survey.sizes)
        return small_first([size for size in survey.open if any(size == group[-1] for group in groups)], focus=1)

    def attempt(self, survey: Survey, goal: Goal, allowance: Allowance) -> Outcome:
        assert isinstance(survey, Impossibility)
        sizes = next(group for group in survey.demand.linked(survey.sizes) if goal.size in group)
        return allowance.run(f"listing the tables up to {goal.size}", in_full, survey.demand, sizes)


def _linked(survey: Impossibility, size: Size) -> list[Size]:
    """The sizes that a family for this one may have, with itself last."""
    group = next(group for group in survey.demand.linked(survey.within(size)) if size in group)
    return [*(other for other in group if other != size), size]


def on_grids(demand: Demand, sizes: Sequence[Size], start: Position, budget: Budget) -> Impossible | Position | None:
    from checker.engines.mechanisms.grid_search import search

    return search(demand, sizes, start, budget)


def in_full(demand: Demand, sizes: tuple[Size, ...], budget: Budget) -> Outcome:
    from checker.engines.mechanisms.finite import solve_in_full

    return solve_in_full(demand, sizes, budget)
