"""Saying "no lottery will do" only of the lotteries that models so far have called for, the simplest first.

Sound because each instance follows from the quantifier, so leaving the others out can only add models, and a model
counts only once the kernel has accepted it. With its probabilities fixed, an instance is linear in the utilities.
"""

from contextlib import suppress
from fractions import Fraction
from functools import cache

from checker.engines.budget import Budget, GaveUpError
from checker.engines.formulas.formulas import Formula, Formulas
from checker.engines.formulas.rewriting import with_values
from checker.engines.formulas.solvers.models import Solution, among, solve

_DENOMINATORS = 1, 2, 3, 4, 6  # a coarse lottery serves many tables
_SECONDS_ON_EACH = 0.3


class Instances:
    def __init__(self, formulas: Formulas, root: Formula) -> None:
        self.formulas, self._whole = formulas, root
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

    def learn(self, model: Solution, free: list[int], budget: Budget) -> bool:
        """Whether the model called for a new instance. `free` are the unknowns of the problem."""
        f, is_new = self.formulas, False
        values = dict.fromkeys(free, Fraction(0)) | model.values
        for quantifier, known in self.denied.items():
            _, unknowns, body = f.nodes[quantifier]
            outer = {x: value for x, value in values.items() if x not in unknowns}
            if solve(f, with_values(f, f.any(known), outer), budget):
                continue
            if point := self._simplest(with_values(f, body, outer), list(unknowns), budget):
                known.append(with_values(f, body, {x: point.values.get(x, Fraction(0)) for x in unknowns}))
                is_new = True
        return is_new

    def _simplest(self, body: Formula, unknowns: list[int], budget: Budget) -> Solution | None:
        f = self.formulas
        found = solve(f, body, budget)
        for parts in _DENOMINATORS if found else ():
            coarse = among(f, unknowns, [Fraction(k, parts) for k in range(parts + 1)])
            with suppress(GaveUpError):
                if simpler := solve(f, f.both(body, coarse), budget.part(_SECONDS_ON_EACH)):
                    return simpler
        return found
