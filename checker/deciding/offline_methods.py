"""The methods of the portfolio for demands that relate tables, such as truthfulness, and for finite scopes."""

from collections.abc import Sequence
from fractions import Fraction

from checker.deciding.impossibilities import Impossibility
from checker.deciding.methods import small_first
from checker.deciding.runner import Method
from checker.deciding.settings import Allowance
from checker.deciding.survey import Effort, Goal, Survey
from checker.engines.budget import Budget, GaveUpError
from checker.engines.mechanisms.grids import VALUES, Grid, Position, Row
from checker.engines.outcomes import Answers, Impossible, NotApplicable, Outcome, OutOfBudget, Part
from checker.language.demands import Demand
from checker.language.families import Entries
from checker.language.models import ANY, Model
from checker.language.rows import make_row, numbers_of
from checker.language.scope import Size, Span

_GRIDS = {str(grid): grid for values in VALUES for grid in (Grid(values), Grid(values, as_shares=True))}
_NO_FAMILY = "no family without a mechanism was found"


class FamilySearch(Method):
    """For deterministic mechanisms, where the statement relates tables."""

    answers, record = Answers.REFUTES, Impossibility

    def scopes(self, survey: Survey) -> Sequence[tuple[Size, float]]:
        assert isinstance(survey, Impossibility)
        demand = survey.demand
        return [] if demand.randomized or demand.is_about_one_table else small_first(survey.open, focus=0)


class OnGrids(FamilySearch):
    """The grids take turns, and an earlier one gets more of the work."""

    def goals(self, survey: Survey, scope: Size | Span, effort: Effort) -> list[Goal]:
        assert isinstance(survey, Impossibility)
        names = [name for name, grid in _GRIDS.items() if survey.demand.assumption or not grid.as_shares]
        goals = [goal for name in names if (goal := Goal(scope, Part(name))) not in effort.failed]
        cost = {goal: rank * (1 + effort.spent_on[self.account(goal)]) for rank, goal in enumerate(goals, 1)}
        return sorted(goals, key=cost.__getitem__)

    def account(self, goal: Goal) -> str:
        assert isinstance(goal.piece, Part)
        return goal.piece.branch


class MenuGrids(OnGrids):
    """numpy and SAT, on grids of up to a million tables."""

    name = "menus"

    def _key(self, goal: Goal) -> str:
        return f"{self.name} {goal.size} {self.account(goal)}"

    def _position(self, survey: Survey, goal: Goal) -> Position | None:
        assert isinstance(survey, Impossibility)
        position: Position | None = survey.positions.get(self._key(goal), Position(family=[], stage="growing"))
        return position

    def goals(self, survey: Survey, scope: Size | Span, effort: Effort) -> list[Goal]:
        """A grid that is known to have no mechanism is finished before any other goes on."""
        stages = {
            goal: at["stage"] for goal in super().goals(survey, scope, effort) if (at := self._position(survey, goal))
        }
        return sorted(stages, key=lambda goal: stages[goal] == "growing")

    def attempt(self, survey: Survey, goal: Goal, allowance: Allowance) -> Outcome:
        assert isinstance(survey, Impossibility)
        if (start := self._position(survey, goal)) is None:
            return NotApplicable(_NO_FAMILY)
        arguments = survey.demand, goal.size, _GRIDS[self.account(goal)], start
        found = allowance.run(f"searching {goal.size} for a family", by_menus, *arguments)
        if isinstance(found, Impossible):
            return found
        survey.positions[self._key(goal)] = found
        return OutOfBudget() if found else NotApplicable(_NO_FAMILY)


class KernelGrids(OnGrids):
    """The kernel and SAT, on small grids of all the sizes that the statement links."""

    name = "small grids"

    def attempt(self, survey: Survey, goal: Goal, allowance: Allowance) -> Outcome:
        assert isinstance(survey, Impossibility)
        arguments = survey.demand, _linked(survey, goal.size), _GRIDS[self.account(goal)]
        found = allowance.run(f"searching {goal.size} for a family", by_the_kernel, *arguments)
        return found or NotApplicable(_NO_FAMILY)


class Extending(FamilySearch):
    """The solver adds one real table after another. A position holds their numbers as text."""

    name = "extending"

    def scopes(self, survey: Survey) -> Sequence[tuple[Size, float]]:
        return super().scopes(survey) if survey.question.use_z3 else []

    def attempt(self, survey: Survey, goal: Goal, allowance: Allowance) -> Outcome:
        assert isinstance(survey, Impossibility)
        key, model = f"{self.name} {goal.size}", survey.demand.model
        start = [tuple(_row(row, model) for row in table) for table in survey.positions.get(key, ())]
        arguments = survey.demand, _linked(survey, goal.size), start
        found = allowance.run(f"growing a family up to {goal.size}", by_extending, *arguments)
        if isinstance(found, Impossible):
            return found
        survey.positions[key] = [[list(map(str, numbers_of(row))) for row in table] for table in found]
        return OutOfBudget()


def _row(texts: Sequence[str], model: Model) -> Row:
    numbers = list(map(Fraction, texts))
    weight = numbers.pop() if model.weights is ANY else None
    return make_row(numbers, not model.additive, weight)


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


def by_menus(demand: Demand, size: Size, grid: Grid, start: Position, budget: Budget) -> Impossible | Position | None:
    from checker.engines.mechanisms import grid_search

    return grid_search.by_menus(demand, size, grid, start, budget)


def by_the_kernel(demand: Demand, sizes: Sequence[Size], grid: Grid, budget: Budget) -> Impossible | None:
    from checker.engines.mechanisms import grid_search

    try:
        return grid_search.by_the_kernel(demand, sizes, grid, budget)
    except GaveUpError:
        if budget.left:
            return None
        raise


def by_extending(
    demand: Demand, sizes: Sequence[Size], start: list[Entries], budget: Budget
) -> Impossible | list[Entries]:
    from checker.engines.mechanisms.extending import grow

    return grow(demand, sizes, start, budget)


def in_full(demand: Demand, sizes: tuple[Size, ...], budget: Budget) -> Outcome:
    from checker.engines.mechanisms.finite import solve_in_full

    return solve_in_full(demand, sizes, budget)
