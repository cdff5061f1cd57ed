"""A solver on one formula. It is Z3, unless the process was started for cvc5."""

import os
from collections.abc import Iterator
from fractions import Fraction
from importlib import import_module
from typing import Any

from checker.engines.budget import OUT_OF_TIME, Budget, GaveUpError, growing
from checker.engines.formulas.formulas import FALSE, TRUE, Formula, Formulas, Polynomial
from checker.engines.formulas.solvers.smtlib import Script, symbol
from checker.kernel.evaluation import ZERO
from checker.kernel.values import Table, rational
from checker.language.rows import mapped

_FIRST_TRY = 0.5
backend: Any = import_module(
    "checker.engines.formulas.solvers.with_" + ("cvc5" if os.environ.get("CHECKER_SOLVER") == "cvc5" else "z3")
)


class Solution:
    """A solver's model. An irrational value is rounded, so only the kernel can say what it is worth."""

    def __init__(self, values: dict[int, Fraction], rounded: list[int]) -> None:
        self.values, self.rounded = values, rounded
        self.flags: dict[int, bool] = {}

    def value(self, polynomial: Polynomial) -> Any:
        """Of a polynomial in the unknowns alone. An unknown that the formula does not use may be anything."""
        result = ZERO
        for monomial, coefficient in polynomial.terms.items():
            for unknown in monomial:
                coefficient = coefficient * rational(self.values.get(unknown, 0))
            result += coefficient
        return result

    def table(self, symbolic: Table) -> Table:
        return Table(mapped(row, lambda entry: self.value(entry.top)) for row in symbolic.rows)


def solve(formulas: Formulas, root: Formula, budget: Budget) -> Solution | None:
    """A model of the formula, or None if it has none. Raises GaveUpError otherwise."""
    if abs(root) == TRUE:
        return None if root == FALSE else Solution({}, [])
    script = Script(formulas, root)
    text = script.assertion(root)
    methods = list(backend.METHODS[script.logic])
    for seed, work in enumerate(growing(_FIRST_TRY)):  # luck matters, so the methods take turns, with new seeds
        for method in list(methods):
            budget.tick()
            solver = backend.Solver(script.logic, method, seed)
            try:
                found = solver.check(text, budget if len(methods) == 1 else budget.part(work))
            except GaveUpError as error:
                if str(error) != OUT_OF_TIME:
                    methods.remove(method)
                if not methods:
                    budget.tick()
                    raise
                continue
            return read_model(solver, script) if found else None
    raise AssertionError("the budgets never end")


def read_model(solver: Any, script: Script) -> Solution:
    found = dict(zip(script.unknowns, solver.values(list(map(symbol, script.unknowns))), strict=True))
    signed = script.formulas.signed
    values = {unknown: value if unknown in signed else max(Fraction(0), value) for unknown, (value, _) in found.items()}
    model = Solution(values, [unknown for unknown, (_, rounded) in found.items() if rounded])
    model.flags = dict(zip(script.flags, solver.truths(list(map(symbol, script.flags))), strict=True))
    return model


def among(formulas: Formulas, unknowns: list[int], values: list[Fraction]) -> Formula:
    """That each unknown has one of the values."""
    constants = [formulas.constant(rational(value)) for value in values]
    return formulas.all(
        formulas.any(formulas.equal(formulas.variable(unknown), value) for value in constants) for unknown in unknowns
    )


def rational_models(formulas: Formulas, root: Formula, model: Solution, budget: Budget) -> Iterator[Solution]:
    """The model, then others to try in case rounding spoiled it."""
    yield model
    if not model.rounded:
        return
    unknowns = list(model.values)
    tops = range(-13 if formulas.signed else 0, 14)
    small = sorted({Fraction(top, bottom) for top in tops for bottom in range(1, 6)})
    # Holding the irrational unknowns at rationals nearby lets the solver mend the equations with the others.
    nearby = [
        formulas.all(among(formulas, [unknown], [model.values[unknown].limit_denominator(most)]) for unknown in held)
        for held in (model.rounded, *([unknown] for unknown in model.rounded))
        for most in (1, 10, 10**6)
    ]
    for restriction in dict.fromkeys([*nearby, among(formulas, unknowns, small)]):
        try:
            found = solve(formulas, formulas.both(root, restriction), budget.part(1))
        except GaveUpError:
            continue
        if found:
            yield found
