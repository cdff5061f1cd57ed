"""Deciding a branch with its shares as thresholds: row by row if they are sorted, or else by their signs."""

from functools import cached_property
from itertools import product
from typing import NamedTuple

from checker.engines.budget import Budget, GaveUpError
from checker.engines.formulas.atoms import Atoms
from checker.engines.formulas.formulas import Formula
from checker.engines.formulas.rewriting import with_values
from checker.engines.one_size.growing_query import Query
from checker.engines.one_size.row_by_row import RowByRow, readings
from checker.engines.one_size.shortcuts import sorting, thresholds
from checker.engines.one_size.shortcuts.order import common
from checker.engines.one_size.symbolic_problem import SymbolicProblem
from checker.engines.outcomes import Found, Proved
from checker.kernel.evaluation import Scope
from checker.language.tree import Node


class WithThresholds(NamedTuple):
    facts: Formula
    reached: dict[int, Formula]
    signs: dict[int, list[int]]


def with_thresholds(
    problem: SymbolicProblem, encoder: thresholds.ThresholdEncoder, facts: tuple[Node, ...], scope: Scope
) -> WithThresholds | None:
    """None unless the facts are linear, have a share, and can only gain by it."""
    root = problem.formulas.all([encoder.isolated(fact, scope)[0] for fact in facts])
    suits = encoder.reached and Atoms(problem.formulas, problem.assumed).flat and encoder.only_gains(root)
    return WithThresholds(root, encoder.reached, encoder.signs) if suits else None


class ThresholdSearch:
    """Goes on from where its last turn ended."""

    fewest_for_trades = 60  # comparisons; with fewer, Z3 alone is as quick and finds tidier tables

    def __init__(self, problem: SymbolicProblem, encoded: WithThresholds, order: sorting.Order) -> None:
        self.problem, self.encoded, self.order = problem, encoded, order
        self._facts = problem.formulas.all([*encoded.reached.values(), encoded.facts])
        self._question = problem.question.assisted_at(problem.size, 10**6)
        self._query: Query | None = None

    def __call__(self, budget: Budget) -> Proved | Found:
        problem = self.problem.until(budget)
        if self._row_by_row is None:
            return self._case_by_case(budget)
        if (comparisons := self._row_by_row.model(budget)) is None:
            return Proved()
        f = problem.formulas
        if witness := problem.find(f.both(comparisons, sorting.holds(f, self.order)), self._question):
            return Found(witness)
        raise GaveUpError("rows that were found one by one make no table")

    @cached_property
    def _row_by_row(self) -> RowByRow | None:
        problem, f = self.problem, self.problem.formulas
        if not problem.question.uses("trades") or not set(common(problem.values)) <= set(self.order):
            return None
        atoms = Atoms(f, root := f.both(problem.assumed, self._facts))
        if len(atoms.polynomials) < self.fewest_for_trades:
            return None
        read = readings(atoms, problem.values, self.encoded.signs)
        return RowByRow(atoms, root, read) if read else None

    @cached_property
    def _root(self) -> Formula:
        f = self.problem.formulas
        return f.all([self.problem.assumed, sorting.holds(f, self.order), self._facts])

    @cached_property
    def _cases(self) -> list[dict[int, int]]:
        """The signs of the shares that are still to be tried."""
        problem, encoded = self.problem, self.encoded
        may_scale = problem.question.uses("scale")
        scaled = thresholds.scalable(problem.formulas, self._root, encoded.reached, problem.values) if may_scale else []
        return [dict(zip(scaled, case, strict=True)) for case in product(*(encoded.signs[x] for x in scaled))]

    def _case_by_case(self, budget: Budget) -> Proved | Found:
        problem = self.problem
        while self._cases:
            budget.tick()
            if self._query is None:
                case = with_values(problem.formulas, self._facts, self._cases[0])
                self._query = Query(problem, self.order, has_names=False)
                self._query.add(case)
            if model := self._query.check(budget):
                return Found(problem.confirm(self._root, model, self._question))
            self._cases, self._query = self._cases[1:], None
        return Proved()
