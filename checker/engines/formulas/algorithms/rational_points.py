"""Rational points that meet a list of comparisons, for following the paths of a function."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cache
from typing import Any

from checker.engines.budget import Budget, GaveUpError
from checker.engines.formulas.atoms import Atoms
from checker.engines.formulas.formulas import TRUE, Formula, Formulas
from checker.engines.formulas.solvers.models import Solution, backend, rational_models, solve
from checker.engines.formulas.solvers.smtlib import Script, symbol

Values = dict[int, Fraction]


class Points:
    """Facts that share no unknown are solved apart, and each answer is kept."""

    def __init__(self, formulas: Formulas, known: Iterable[Formula]) -> None:
        self.formulas = formulas
        self._about = cache(self._inspect)
        self._known = [fact for fact in known if fact != TRUE and self._about(fact)[1].simple]
        self._answers: dict[frozenset[Formula], Values | None] = {}
        self._script, self._solver = Script(formulas, TRUE), backend.Solver("QF_LRA", "incremental", 0)

    def _inspect(self, fact: Formula) -> tuple[frozenset[int], Atoms]:
        (atoms := Atoms(self.formulas)).add(fact)
        return frozenset(x for each in atoms.polynomials.values() for monomial in each.terms for x in monomial), atoms

    def find(self, facts: Sequence[Formula], near: Solution | None, budget: Budget) -> Solution | None:
        """None if there is provably none. `near` meets all but the last fact."""
        related = self._related(facts[-1], [*self._known, *facts]) if near else frozenset([*self._known, *facts])
        if related not in self._answers:
            self._answers[related] = self._solve(related, budget)
        values = self._answers[related]
        return None if values is None else Solution((near.values if near else {}) | values, [])

    def _related(self, fact: Formula, others: list[Formula]) -> frozenset[Formula]:
        unknowns, related = set(self._about(fact)[0]), {fact}
        while more := [x for x in others if x not in related and not unknowns.isdisjoint(self._about(x)[0])]:
            related.update(more)
            unknowns.update(*(self._about(x)[0] for x in more))
        return frozenset(related)

    def _solve(self, facts: frozenset[Formula], budget: Budget) -> Values | None:
        unknowns = sorted(set[int]().union(*(self._about(fact)[0] for fact in facts)))
        if all(self._about(fact)[1].linear for fact in facts):
            definitions, assertions = self._script.definitions(*facts), self._script.assertion(*sorted(facts))
            with self._solver.trying(definitions):
                if not self._solver.check(assertions, budget):
                    return None
                return {
                    x: value
                    for x, (value, _) in zip(unknowns, self._solver.values(list(map(symbol, unknowns))), strict=True)
                }
        root = self.formulas.all(facts)
        if (model := solve(self.formulas, root, budget)) is None:
            return None
        for each in rational_models(self.formulas, root, model, budget):
            if all(self._holds(fact, each) for fact in facts):
                return {x: each.values.get(x, Fraction(0)) for x in unknowns}
        raise GaveUpError("the function has a path on which only irrational utilities were found")

    def _holds(self, fact: Formula, model: Solution) -> bool:
        content: Any
        kind, content = self.formulas.nodes[abs(fact)]
        if kind == "and":
            return all(self._holds(part, model) for part in content) == (fact > 0)
        return bool(model.value(content) > 0 if kind == "positive" else model.value(content) == 0) == (fact > 0)
