"""Rational points that meet a list of comparisons, for following the paths of a function."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cache, partial
from typing import Any

from checker.engines.budget import Budget, GaveUpError
from checker.engines.formulas.atoms import Atoms
from checker.engines.formulas.formulas import TRUE, Formula, Formulas
from checker.engines.formulas.order_graph import OrderGraph
from checker.engines.formulas.solvers.models import Solution, backend, rational_models, solve
from checker.engines.formulas.solvers.smtlib import Script, symbol

Point = dict[int, Any]  # an unknown that it leaves out is 0
_WORK_ON_THE_ORDER = 0.002  # about what the solver takes


class Points:
    """Facts that share no unknown are solved apart, and each answer is kept."""

    def __init__(self, formulas: Formulas, unknowns: Iterable[int], known: Iterable[Formula]) -> None:
        self.formulas, self._graph = formulas, OrderGraph(formulas, unknowns)
        self._unknowns, self._atoms = cache(self._unknowns_in), cache(partial(Atoms, formulas))
        self._known = [fact for fact in known if fact != TRUE and self._atoms(fact).simple]
        self._answers: dict[frozenset[Formula], Point | None] = {}
        self._script, self._solver = Script(formulas, TRUE), backend.Solver("QF_LRA", "incremental", 0)

    def _unknowns_in(self, fact: Formula) -> frozenset[int]:
        return frozenset(self._atoms(fact).unknowns)

    def first(self, budget: Budget) -> Point | None:
        return self._answer(frozenset(self._known), budget)

    def find(self, old: Sequence[Formula], new: Sequence[Formula], near: Point, budget: Budget) -> Point | None:
        """None if there is provably none. `near` meets the old facts, and all but the last of the new."""
        # That no winner of a `max` is left holds whatever came before, so one answer serves many paths.
        if len(new) > 1 and self._answer(frozenset(new), budget) is None:
            return None
        values = self._answer(self._related(new[-1], [*self._known, *old, *new]), budget)
        return None if values is None else near | values

    def _related(self, fact: Formula, others: list[Formula]) -> frozenset[Formula]:
        unknowns, related = set(self._unknowns(fact)), {fact}
        while more := [x for x in others if x not in related and not unknowns.isdisjoint(self._unknowns(x))]:
            related.update(more)
            unknowns.update(*map(self._unknowns, more))
        return frozenset(related)

    def _answer(self, facts: frozenset[Formula], budget: Budget) -> Point | None:
        if facts not in self._answers:
            self._answers[facts] = self._solve(facts, budget)
        return self._answers[facts]

    def _solve(self, facts: frozenset[Formula], budget: Budget) -> Point | None:
        unknowns = sorted(set[int]().union(*map(self._unknowns, facts)))
        with suppress(GaveUpError):
            if (case := self._graph.case(sorted(facts), budget.part(_WORK_ON_THE_ORDER))) is None:
                return None
            if case.is_whole:
                return self._graph.point(case, unknowns)
        budget.tick()
        if all(self._atoms(fact).linear for fact in facts):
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
