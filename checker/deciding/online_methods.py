"""The methods of the portfolio that play the adversary of an online mechanism."""

from collections.abc import Sequence

from checker.deciding.impossibilities import Impossibility
from checker.deciding.methods import small_first
from checker.deciding.runner import Method
from checker.deciding.settings import Allowance
from checker.deciding.survey import Goal, Survey
from checker.engines.budget import Budget
from checker.engines.outcomes import Answers, Outcome
from checker.language.demands import Demand
from checker.language.scope import Size


class ExactGame(Method):
    """The solver, on the game over all real values."""

    name, answers, record = "game", Answers.BOTH, Impossibility

    def scopes(self, survey: Survey) -> Sequence[tuple[Size, float]]:
        return small_first(_games(survey), focus=2) if survey.question.use_z3 else []

    def attempt(self, survey: Survey, goal: Goal, allowance: Allowance) -> Outcome:
        assert isinstance(survey, Impossibility)
        return allowance.run(f"playing {goal.size}", play, survey.demand, _stops(survey, goal.size))


class Minimax(Method):
    """The game on small whole values. It can only find an adversary."""

    name, answers, record = "minimax", Answers.REFUTES, Impossibility

    def scopes(self, survey: Survey) -> Sequence[tuple[Size, float]]:
        """The longest games get most work, since the adversary may end them early."""
        sizes = _games(survey) if survey.question.uses(self.name) else []
        longest = {size.agents: size for size in sorted(sizes)}.values()
        return [(size, len(longest) if size in longest else len(sizes)) for size in sizes]

    def attempt(self, survey: Survey, goal: Goal, allowance: Allowance) -> Outcome:
        assert isinstance(survey, Impossibility)
        key = f"{self.name} {goal.size}"
        arguments = survey.demand, _stops(survey, goal.size), survey.positions.get(key, 1)
        outcome, survey.positions[key] = allowance.run(f"playing {goal.size} on whole values", search, *arguments)
        return outcome


def _games(survey: Survey) -> list[Size]:
    assert isinstance(survey, Impossibility)
    return survey.open if survey.demand.online and survey.demand.is_about_one_table else []


def _stops(survey: Impossibility, size: Size) -> list[Size]:
    return [other for other in survey.within(size) if other.agents == size.agents]


def play(demand: Demand, sizes: Sequence[Size], budget: Budget) -> Outcome:
    from checker.engines.mechanisms import online_game

    return online_game.play(demand, sizes, budget)


def search(demand: Demand, sizes: Sequence[Size], level: int, budget: Budget) -> tuple[Outcome, int]:
    from checker.engines.mechanisms import online_minimax

    return online_minimax.search(demand, sizes, level, budget)
