"""What is known of a demand: a family of tables without a mechanism, or mechanisms for whole sizes."""

import math
from collections.abc import Sequence
from typing import Any

from checker.deciding.results import Coverage
from checker.deciding.settings import Settings
from checker.deciding.survey import Goal, Survey
from checker.engines.mechanisms.single_tables import has_an_answer
from checker.engines.outcomes import Impossible, Outcome, Possible
from checker.engines.question import Question
from checker.language.demands import Demand
from checker.language.scope import Size
from checker.language.terms import truth_node
from checker.language.tree import TRUTH, Node

_FOR_A_SMALLER_FAMILY = 1.5  # work
_NOT_FOUND = "no family without a mechanism was found, and no mechanism for every table"


class Impossibility(Survey):
    """A goal at a size may use the tables of each size in scope that lies within it."""

    def __init__(self, demand: Demand, sizes: Sequence[Size], settings: Settings) -> None:
        use_z3 = settings.engine != "hypothesis"
        super().__init__(
            Question(truth_node(True), demand.assumption, use_z3, without=settings.without), sizes, settings
        )
        self.demand = demand
        self.family: Impossible | None = None
        self.family_size: Size | None = None  # that of the goal at which it was found
        self.possible: list[Possible] = []
        self.positions: dict[str, Any] = {}  # where each search goes on from, by method and size, as JSON
        self.one_table: Survey | None = None
        if demand.is_about_one_table and not demand.online:
            fails = Question(
                Node("not", TRUTH, (has_an_answer(demand),)), demand.assumption, use_z3, without=settings.without
            )
            self.one_table = Survey(fails, sizes, settings, [span for span in demand.scope if None in span])
            self.one_table.optional = self.optional

    @property
    def surveys(self) -> list[Survey]:
        return [self.one_table or self]

    def within(self, size: Size) -> tuple[Size, ...]:
        return tuple(other for other in self.sizes if other.within(size))

    @property
    def open(self) -> list[Size]:
        if self.one_table:
            return self.one_table.open
        ends = {self.family_size, self.error and self.error[0]}
        end = next((position for position, size in enumerate(self.sizes) if size in ends), None)
        return [size for size in self.sizes[:end] if not any(size in each.sizes for each in self.possible)]

    @property
    def is_answered(self) -> bool:
        return bool(self.family or self.error)

    @property
    def work_worth_doing(self) -> float:
        if self.one_table:
            return self.one_table.work_worth_doing
        return _FOR_A_SMALLER_FAMILY if self.is_answered else math.inf

    @property
    def has_a_mechanism(self) -> bool:
        """For the whole scope."""
        if self.one_table:
            return not (self.family or self.open) and all(map(self.one_table.covers, self.one_table.spans))
        is_listed = all(None not in span for span in self.demand.scope)
        groups = self.demand.linked(self.sizes)
        return is_listed and all(any({*group} <= {*each.sizes} for each in self.possible) for group in groups)

    def learn(self, survey: Survey, goal: Goal, outcome: Outcome) -> None:
        if survey is self.one_table:
            survey.learn(survey, goal, outcome)
            self.family = Impossible((survey.witness.utilities,)) if survey.witness else None
        elif isinstance(outcome, Impossible) and goal.size in self.open:
            self.family, self.family_size = outcome, goal.size
        elif isinstance(outcome, Possible):
            self.possible.append(outcome)

    def absences(self) -> list[tuple[Question, list[Size]]]:
        return self.one_table.absences() if self.one_table else []

    def coverage(self) -> Coverage:
        """A size counts as proved where a mechanism exists."""
        if self.one_table:
            return self.one_table.coverage()
        proved = tuple(size for size in self.sizes if any(size in each.sizes for each in self.possible))
        return Coverage(proved, open=tuple((size, self.troubles.blame(size, None) or _NOT_FOUND) for size in self.open))
