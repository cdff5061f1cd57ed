"""Saying "no real numbers will do" only of those that models so far have called for, the simplest first.

`instantiation` says why that is sound. With its probabilities or shares fixed, an instance is linear in the utilities.
"""

from contextlib import suppress
from fractions import Fraction
from functools import cache

from checker.engines.budget import Budget, GaveUpError
from checker.engines.formulas.formulas import Formula
from checker.engines.formulas.rewriting import with_values
from checker.engines.formulas.solvers.models import Solution, among, solve
from checker.engines.one_size.instantiation import Instantiation
from checker.engines.one_size.symbolic_problem import SymbolicProblem
from checker.kernel.witness import Witness

_DENOMINATORS = 1, 2, 3, 4, 6  # a coarse lottery serves many tables
_WORK_ON_EACH = 0.3


class Instances(Instantiation):
    def __init__(self, problem: SymbolicProblem, root: Formula) -> None:
        self.problem, self.formulas, self._whole = problem, problem.formulas, root
        self.denied: dict[int, list[Formula]] = {}  # each quantifier that is denied, with its instances
        self.weakened()

    def weakened(self) -> Formula:
        f = self.formulas

        @cache
        def weaken(literal: Formula) -> Formula:
            kind, *parts = f.nodes[abs(literal)]
            if kind == "and":
                return f.all(map(weaken, parts[0])) if literal > 0 else f.any([weaken(-part) for part in parts[0]])
            if kind == "exists" and literal > 0:
                return f.exists(parts[0], weaken(parts[1]))
            return -f.any(self.denied.setdefault(-literal, [])) if kind == "exists" else literal

        return weaken(self._whole)

    def candidate(self, budget: Budget) -> Solution | None:
        return solve(self.formulas, self.weakened(), budget)

    def confirm(self, model: Solution) -> Witness:
        return self.problem.confirm(self.weakened(), model, self.problem.question, tidy=False)

    def refine(self, model: Solution, budget: Budget) -> bool:
        f, is_new = self.formulas, False
        free = [unknown for row in (*self.problem.values, self.problem.weights) for unknown in row]
        values = dict.fromkeys(free, Fraction(0)) | model.values
        for quantifier, known in self.denied.items():
            _, unknowns, body = f.nodes[quantifier]
            outer = {x: value for x, value in values.items() if x not in unknowns}
            if solve(f, with_values(f, f.any(known), outer), budget):
                continue
            here = with_values(f, body, outer)
            point = None if known else self._for_every_table(body, here, outer, budget)
            if point := point or self._simplest(here, list(unknowns), budget):
                known.append(with_values(f, body, {x: point.values.get(x, Fraction(0)) for x in unknowns}))
                is_new = True
        return is_new

    def _for_every_table(
        self, body: Formula, here: Formula, outer: dict[int, Fraction], budget: Budget
    ) -> Solution | None:
        """A point that also serves wherever one utility is 1 and the others are 0. By linearity it may serve all."""
        f, zeros = self.formulas, {x: Fraction(0) for row in self.problem.values for x in row}
        units = f.all(with_values(f, body, outer | zeros | {x: Fraction(1)}) for x in zeros)
        with suppress(GaveUpError):
            return solve(f, f.both(here, units), budget.part(_WORK_ON_EACH))
        return None

    def _simplest(self, body: Formula, unknowns: list[int], budget: Budget) -> Solution | None:
        f = self.formulas
        found = solve(f, body, budget)
        for parts in _DENOMINATORS if found else ():
            coarse = among(f, unknowns, [Fraction(k, parts) for k in range(parts + 1)])
            with suppress(GaveUpError):
                if simpler := solve(f, f.both(body, coarse), budget.part(_WORK_ON_EACH)):
                    return simpler
        return found
