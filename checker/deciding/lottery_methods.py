"""The method of the portfolio for randomized mechanisms."""

from collections.abc import Sequence

from checker.deciding.impossibilities import Impossibility
from checker.deciding.methods import small_first
from checker.deciding.runner import Method
from checker.deciding.settings import Allowance
from checker.deciding.survey import Goal, Survey
from checker.engines.budget import Budget
from checker.engines.outcomes import Answers, Impossible, NotApplicable, Outcome, OutOfBudget
from checker.language.demands import Demand
from checker.language.scope import Size


class LinearPrograms(Method):
    """Linear programming, on the tables of small grids."""

    name, answers, record = "lotteries", Answers.REFUTES, Impossibility

    def scopes(self, survey: Survey) -> Sequence[tuple[Size, float]]:
        assert isinstance(survey, Impossibility)
        return small_first(survey.open, focus=0) if survey.demand.randomized else []

    def attempt(self, survey: Survey, goal: Goal, allowance: Allowance) -> Outcome:
        assert isinstance(survey, Impossibility)
        size, key = goal.size, f"{self.name} {goal.size}"
        linked = next(group for group in survey.demand.linked(survey.within(size)) if size in group)
        sizes = [*(other for other in linked if other != size), size]
        start = survey.positions.get(key, 0)
        found = allowance.run(f"searching {size} for a family", on_grids, survey.demand, sizes, start)
        if isinstance(found, int):
            survey.positions[key] = found
            return OutOfBudget()
        return found or NotApplicable("no grid that was tried is without a randomized mechanism")


def on_grids(demand: Demand, sizes: Sequence[Size], start: int, budget: Budget) -> Impossible | int | None:
    from checker.engines.mechanisms.lottery_search import search

    return search(demand, sizes, start, budget)
