"""Z3 on one formula. Only `unsat` proves anything."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import z3

from checker.engines.budget import Deadline, GaveUpError
from checker.engines.smt.formulas import FALSE, TRUE, Formula, Formulas, Polynomial
from checker.engines.smt.script import Script, symbol
from checker.kernel.evaluation import ZERO
from checker.kernel.values import Table, rational

_MOST_MEGABYTES = 4096
_FIRST_SLICE = 0.5
z3.set_param("memory_max_size", _MOST_MEGABYTES)


class Model:
    """Values of the unknowns. An irrational one is rounded, so only the kernel can say what a model is worth."""

    def __init__(self, values: dict[int, Fraction], rounded: list[int]) -> None:
        self.values, self.rounded = values, rounded

    def value(self, polynomial: Polynomial) -> Any:
        """Of a polynomial in the unknowns alone. An unknown that the formula does not use may be anything."""
        result = ZERO
        for monomial, coefficient in polynomial.terms.items():
            for unknown in monomial:
                coefficient = coefficient * rational(self.values.get(unknown, 0))
            result += coefficient
        return result

    def table(self, symbolic: Table) -> Table:
        return Table([self.value(entry.top) for entry in row] for row in symbolic.rows)


def solve(formulas: Formulas, root: Formula, deadline: Deadline) -> Model | None:
    """A model of the formula, or None if it has none. Raises GaveUpError otherwise."""
    if abs(root) == TRUE:
        return None if root == FALSE else Model({}, [])
    script = Script(formulas, root)
    text = script.assertion(root)
    seconds, seed = _FIRST_SLICE, 0
    while True:
        # No one procedure wins on nonlinear formulas, and luck matters, so several take turns with growing slices.
        reasons, tactics = [], _TACTICS[script.logic]
        for tactic in tactics:
            deadline.tick()
            solver = _solver(tactic, seed, deadline.left if len(tactics) == 1 else min(seconds, deadline.left))
            try:
                solver.from_string(text)
                answer = solver.check()
            except z3.Z3Exception as error:
                raise GaveUpError(f"Z3 stopped: {error}") from None
            if answer == z3.unsat:
                return None
            if answer == z3.sat:
                return _read(solver, script)
            reasons.append(solver.reason_unknown())
        if not any("timeout" in reason or "cancel" in reason for reason in reasons):
            deadline.tick()
            raise GaveUpError(f"Z3 gave up: {reasons[0]}")
        seconds, seed = 3 * seconds, seed + 1


_TACTICS = {"QF_LRA": ["smt"], "QF_NRA": ["smt", "qfnra-nlsat"], "LRA": ["qsat", "smt"], "NRA": ["nlqsat", "smt"]}


def _solver(tactic: str, seed: int, seconds: float) -> Any:
    context = z3.Context()  # a fresh one, so that an answer does not depend on earlier questions
    seeded = {"smt": {"random_seed": seed}, "qfnra-nlsat": {"seed": seed, "shuffle_vars": seed > 0}}.get(tactic, {})
    steps = ["simplify", "propagate-values", "solve-eqs"]
    solver = z3.Then(*steps, z3.With(z3.Tactic(tactic, context), **seeded), ctx=context).solver()
    solver.set(timeout=max(1, min(int(1000 * seconds), 2**31)))
    return solver


def _read(solver: Any, script: Script) -> Model:
    model, values, rounded = solver.model(), {}, []
    for unknown in script.unknowns:
        value = model.eval(z3.Real(symbol(unknown), solver.ctx), model_completion=True)
        if z3.is_algebraic_value(value):
            rounded.append(unknown)
            value = value.approx(30)
        if not z3.is_rational_value(value):
            raise GaveUpError("Z3 returned a value that is not a number")
        values[unknown] = max(Fraction(0), Fraction(value.as_string()))
    return Model(values, rounded)


def among(formulas: Formulas, unknowns: list[int], values: list[Fraction]) -> Formula:
    """That each unknown has one of the values."""
    constants = [formulas.constant(rational(value)) for value in values]
    return formulas.all(
        formulas.any(formulas.is_zero(formulas.sum([formulas.variable(unknown)], [value])) for value in constants)
        for unknown in unknowns
    )


def rational_models(formulas: Formulas, root: Formula, model: Model, deadline: Deadline) -> Iterator[Model]:
    """The model, then others to try in case rounding spoiled it."""
    yield model
    if not model.rounded:
        return
    unknowns = list(model.values)
    small = sorted({Fraction(top, bottom) for top in range(14) for bottom in range(1, 6)})
    # Holding the irrational unknowns at rationals nearby lets the solver mend the equations with the others.
    nearby = [
        formulas.all(among(formulas, [unknown], [model.values[unknown].limit_denominator(most)]) for unknown in held)
        for held in (model.rounded, *([unknown] for unknown in model.rounded))
        for most in (1, 10, 10**6)
    ]
    for restriction in dict.fromkeys([*nearby, among(formulas, unknowns, small)]):
        try:
            found = solve(formulas, formulas.both(root, restriction), deadline.sooner(1))
        except GaveUpError:
            continue
        if found:
            yield found
