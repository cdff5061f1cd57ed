"""Looking for a witness of one shape. Allocations that a witness must avoid join the formula as they are met."""

from collections.abc import Iterator
from functools import cache
from itertools import islice, pairwise
from random import Random
from typing import Any

from checker.engines.analysis.facts import as_prohibition, conjuncts
from checker.engines.analysis.symmetry import items_are_interchangeable
from checker.engines.budget import Budget, GaveUpError
from checker.engines.formulas.encoder import Encoder
from checker.engines.formulas.formulas import FALSE, NON_NEGATIVE, TRUE, UNKNOWN_SIGN, Formula
from checker.engines.formulas.solvers.models import Solution, backend, read_model, solve
from checker.engines.formulas.solvers.smtlib import Script
from checker.engines.one_size.instantiation import Instantiation
from checker.engines.one_size.symbolic_problem import SymbolicProblem
from checker.engines.outcomes import Outcome, gave_up
from checker.engines.question import Question
from checker.engines.search.meeting import allocations_meeting
from checker.engines.search.shapes.choosing import ChoosingEncoder, choosable
from checker.engines.search.shapes.shape import Lesson, Shape
from checker.kernel.evaluation import UndecidedError
from checker.kernel.values import Table
from checker.kernel.witness import Witness
from checker.language.terms import UndefinedError
from checker.language.tree import ENDLESS, REALS, Node, mentions, repeated

_AT_ONCE, _AT_ONCE_BY_BUNDLE = 3, 300  # lessons from one table; without additivity each says little
_MOST_STEPS_UNAIDED = 10**6


class ShapedProblem(SymbolicProblem):
    def __init__(self, question: Question, shape: Shape, budget: Budget) -> None:
        self.shape = shape
        super().__init__(question, shape.size, budget)

    def _new_values(self) -> list[list[int]]:
        model = self.question.model
        unknown = cache(lambda label: self.formulas.unknown(NON_NEGATIVE if model.sign else UNKNOWN_SIGN))
        return [list(map(unknown, row)) for row in self.shape.entries(model.additive)]

    def _new_encoder(self, table: Table) -> Encoder:
        return ChoosingEncoder(self.formulas, table, self.question.remember, self.budget)

    def order(self) -> Formula:
        """The common order, or else one that loses no witness of the shape, since items can be renamed."""
        f, rows, types = self.formulas, self.unknowns, self.shape.item_types
        pairs = [pair for row in rows for pair in pairwise(row)] if self.shape.ordered else []
        if not pairs and items_are_interchangeable(self.question.goal):
            pairs = [(rows[0][types.index(x)], rows[0][types.index(y)]) for x, y in self.shape.leaders()]
        return f.all(-f.is_positive(f.sum([f.variable(small)], [f.variable(large)])) for large, small in pairs)


class _Search(Instantiation):
    def __init__(self, question: Question, shape: Shape, lessons: list[Lesson], seed: int, budget: Budget) -> None:
        """New lessons are added to those given."""
        self.problem, self.budget = ShapedProblem(question, shape, budget), budget
        self._random, self._is_quantified = Random(seed), mentions(question.goal, *ENDLESS, *REALS)
        facts = {fact: as_prohibition(fact) for fact in conjuncts(question.wanted)}
        self._prohibitions = [] if question.has_reports else list(filter(None, facts.values()))
        others = [fact for fact, prohibition in facts.items() if prohibition not in self._prohibitions]
        conditions = [each.some.condition for each in self._prohibitions]
        assert isinstance(encoder := self.problem.encoder, ChoosingEncoder)
        self._encoder, self._completes = encoder, question.model.sign < 1
        encoder.remember = repeated(*others, *(each.breaches for each in self._prohibitions))
        encoder.choosing = frozenset() if self._is_quantified else choosable(others, conditions)
        self._parts = dict.fromkeys([self.problem.assumed, self.problem.order(), *map(self._encode, others)])
        self._script, self._sent = Script(self.problem.formulas, TRUE), 0
        self._solver = backend.Solver("QF_LRA", "choosing" if encoder.choosing else "incremental", seed)
        self._question = question.assisted_at(shape.size, _MOST_STEPS_UNAIDED)
        self._witness: Witness | None = None  # one that came before the allocations had to be complete
        self._lessons = lessons
        for lesson in lessons:
            self.learn(lesson)

    def _encode(self, node: Node, scope: dict[Node, Any] | None = None) -> Formula:
        formula: Formula = self.problem.encoder.isolated(node, scope or {})[0]
        return formula

    def learn(self, lesson: Lesson) -> bool:
        """Whether it is new."""
        self.budget.tick()
        _, variable, condition = self._prohibitions[lesson[0]].some
        before = len(self._parts)
        self._parts[-self._encode(condition, {variable: self.problem.encoder.problem.assign(lesson[1])})] = None
        return len(self._parts) > before

    @property
    def _root(self) -> Formula:
        return self.problem.formulas.all(self._parts)

    def candidate(self, budget: Budget) -> Solution | None:
        self._parts |= dict.fromkeys([*self._encoder.laws, *self._encoder.completions * self._completes])
        if FALSE in self._parts:
            return None
        if not (self._is_quantified or self._script.nonlinear):
            text, self._sent = self._script.assertion(*islice(self._parts, self._sent, None)), len(self._parts)
            if not self._script.nonlinear:
                return read_model(self._solver, self._script) if self._solver.check(text, self.budget) else None
        return solve(self.problem.formulas, self._root, self.budget)

    def _breaches(self, table: Table) -> Iterator[Lesson]:
        most = _AT_ONCE if self.problem.question.model.additive else _AT_ONCE_BY_BUNDLE
        for number, prohibition in enumerate(self._prohibitions):
            found = allocations_meeting(prohibition.some, table, most, self._random, self.budget)
            yield from ((number, owners) for owners in found)

    def refine(self, model: Solution, budget: Budget) -> bool:
        table = model.table(self.problem.encoder.problem)
        try:
            breaches = list(self._breaches(table))
        except (UndecidedError, UndefinedError) as error:
            self._question.witness(table, [], budget)  # which raises it, if the statement itself gets there
            raise GaveUpError(str(error)) from None
        if new := list(filter(self.learn, breaches)):
            self._lessons += new
            return True
        if self._completes or not self._encoder.completions:
            return False
        self._witness = None if breaches else self._question.witness(table, [], budget)
        self._completes = True
        return self._witness is None

    def confirm(self, model: Solution) -> Witness:
        return self._witness or self.problem.confirm(self._root, model, self._question, tidy=False)


def search_shape(
    question: Question, shape: Shape, lessons: list[Lesson], seed: int, budget: Budget
) -> tuple[Outcome, list[Lesson]]:
    """`Proved` is of the shape alone. The next try, in any process, goes on from the lessons."""
    lessons = list(lessons)
    try:
        return _Search(question, shape, lessons, seed, budget).decide(budget), lessons
    except GaveUpError as error:
        return gave_up(error), lessons
