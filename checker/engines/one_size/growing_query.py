"""A growing conjunction under an order on the unknowns, put to the solver with the shortcuts that suit it."""

from typing import Any

from checker.engines.budget import Budget
from checker.engines.formulas.atoms import Atoms
from checker.engines.formulas.formulas import FALSE, TRUE, Formula
from checker.engines.formulas.solvers.models import Solution, backend, read_model, solve
from checker.engines.formulas.solvers.smtlib import Script
from checker.engines.one_size.shortcuts import scale, sorting, ties
from checker.engines.one_size.symbolic_problem import SymbolicProblem


class Query:
    """While it is linear, one solver runs on and keeps what it has learnt."""

    def __init__(self, problem: SymbolicProblem, order: sorting.Order, has_names: bool = True) -> None:
        """`has_names` says whether its parts may use named extremes."""
        self._definitions = problem.extremes.definitions if has_names else {}
        self.problem, self.formulas, self.order = problem, problem.formulas, order
        self.parts: list[Formula] = []
        self._atoms = Atoms(self.formulas)
        self._running: tuple[Any, Script] | None = None
        self._tieless, self._sent, self._new = False, 0, list[Formula]()
        self.add(problem.assumed)

    @property
    def root(self) -> Formula:
        return self.formulas.all([*self.parts, sorting.holds(self.formulas, self.order)])

    def add(self, formula: Formula) -> None:
        self.parts.append(formula)
        self._new += self._atoms.add(formula)

    def check(self, budget: Budget) -> Solution | None:
        for definition in sorted(set(self._definitions.values()).difference(self.parts)):
            self.add(definition)
        if FALSE in self.parts:
            return None
        f, uses = self.formulas, self.problem.question.uses
        if self._atoms.flat:
            return self._check_linear(budget)
        root = self.root
        if uses("scale") and Script.logic_of(f, root).endswith("NRA"):
            root = f.both(root, scale.fixed(f, root, self.problem.values))
        return solve(f, root, budget)

    def _check_linear(self, budget: Budget) -> Solution | None:
        f, atoms, uses = self.formulas, self._atoms, self.problem.question.uses
        tieless, facts = uses("ties") and ties.can_be_ignored(atoms, self.order), []
        if self._running is None or tieless != self._tieless:
            solver = backend.Solver("QF_LRA", "incremental", 0)
            self._running = solver, Script(f, TRUE)
            self._tieless, self._sent, self._new = tieless, 0, list(atoms.polynomials)
            facts.append(sorting.holds(f, self.order))
        solver, script = self._running
        facts += self.parts[self._sent :]
        facts += ties.without_ties(atoms, self._new) if tieless else ()
        self._sent, self._new = len(self.parts), []
        return read_model(solver, script) if solver.check(script.assertion(*facts), budget) else None
