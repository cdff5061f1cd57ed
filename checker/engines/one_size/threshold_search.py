"""Deciding a branch with its shares as thresholds, one case of their signs at a time."""

from itertools import product
from typing import NamedTuple

from checker.engines.budget import Budget
from checker.engines.formulas.atoms import Atoms
from checker.engines.formulas.formulas import Formula
from checker.engines.formulas.rewriting import with_values
from checker.engines.one_size.growing_query import Query
from checker.engines.one_size.shortcuts import sorting, thresholds
from checker.engines.one_size.symbolic_problem import SymbolicProblem
from checker.engines.outcomes import Found, Proved
from checker.kernel.evaluation import Scope
from checker.language.tree import Node


class WithThresholds(NamedTuple):
    facts: Formula
    reached: dict[int, Formula]
    signs: dict[int, list[int]]


def with_thresholds(problem: SymbolicProblem, facts: tuple[Node, ...], scope: Scope) -> WithThresholds | None:
    """None unless the facts are linear, have a share, and can only gain by it."""
    encoder = thresholds.ThresholdEncoder(problem.encoder)
    root = problem.formulas.all([encoder.isolated(fact, scope)[0] for fact in facts])
    suits = encoder.reached and Atoms(problem.formulas, problem.assumed).flat and encoder.only_gains(root)
    return WithThresholds(root, encoder.reached, encoder.signs) if suits else None


class ThresholdSearch:
    """Goes on from the case at which its last turn ended."""

    def __init__(self, problem: SymbolicProblem, encoded: WithThresholds, order: sorting.Order) -> None:
        self.problem, self.order, f = problem, order, problem.formulas
        self._facts = f.all([*encoded.reached.values(), encoded.facts])
        self._root = f.all([problem.assumed, sorting.holds(f, order), self._facts])
        may_scale = problem.question.uses("scale")
        scaled = thresholds.scalable(f, self._root, encoded.reached, problem.values) if may_scale else []
        signs = product(*(encoded.signs[threshold] for threshold in scaled))
        self._cases = [dict(zip(scaled, case, strict=True)) for case in signs]
        self._query: Query | None = None

    def __call__(self, budget: Budget) -> Proved | Found:
        problem = self.problem.until(budget)
        while self._cases:
            budget.tick()
            if self._query is None:
                case = with_values(problem.formulas, self._facts, self._cases[0])
                self._query = Query(problem, self.order, has_names=False)
                self._query.add(case)
            if model := self._query.check(budget):
                return Found(problem.confirm(self._root, model, problem.question.assisted_at(problem.size, 10**6)))
            self._cases, self._query = self._cases[1:], None
        return Proved()
