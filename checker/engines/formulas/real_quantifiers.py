"""Z3 on a quantifier over reports or real unknowns that the kernel has met on a concrete problem."""

from collections.abc import Iterator
from typing import Any

from checker.engines.budget import Budget, GaveUpError
from checker.engines.formulas.encoder import Encoder
from checker.engines.formulas.formulas import Formulas
from checker.engines.formulas.solvers.models import Solution, rational_models, solve
from checker.kernel.evaluation import Kernel, Scope, UndecidedError
from checker.kernel.values import INFINITY, Point
from checker.language.tree import ALLOCATIONS, LOTTERY, NUMBER, PAYMENTS, PROBLEM, UNKNOWNS, Node, ranges_over_reals

_NOUNS = {PAYMENTS: "set of payments", LOTTERY: "lottery", UNKNOWNS: "choice of real numbers"}


def settling(kernel: Kernel, quantifier: Node, scope: Scope, budget: Budget) -> Iterator[Any]:
    """Members to try. This ends quietly only if Z3 proves that no member settles the quantifier or is undefined."""
    assert kernel.problem is not None
    formulas, noun = Formulas(), _NOUNS.get(quantifier.args[1].sort, "misreport")
    encoder = Encoder(formulas, kernel.problem, kernel.remember, budget)
    encoder.problem, encoder.bids = encoder.lift(kernel.problem, PROBLEM), encoder.lift(kernel.bids, PROBLEM)
    encoder.eps = None if kernel.eps is None else encoder.numbers.constant(kernel.eps)
    encoder.eliminates = not ranges_over_reals(quantifier)

    def member(model: Solution) -> Any:
        if not ranges_over_reals(quantifier):
            return model.table(encoder.lies[0])
        return Point(keys, tuple(model.value(formulas.variable(x)) for x in encoder.points[0]))

    def lifted(variable: Node) -> Any:
        if variable.sort != NUMBER:
            return encoder.lift(scope[variable], variable.sort)
        best_so_far = scope[variable]  # of a `smallest` or `largest`
        return encoder.numbers.infinity if best_so_far is INFINITY else encoder.numbers.constant(best_so_far)

    try:
        inner = {variable: lifted(variable) for variable in quantifier.free}
        keys = kernel.evaluate(quantifier.args[0], scope).keys if ranges_over_reals(quantifier) else ()
        if quantifier.args[1].sort == LOTTERY:  # over the kernel's own allocations, so that each has one unknown
            listed = Node("variable", ALLOCATIONS, data="listed")
            inner[listed] = encoder.lift(keys, ALLOCATIONS)
            quantifier = quantifier.with_args(quantifier.args[0].with_args(listed), *quantifier.args[1:])
        holds, fault = encoder.isolated(quantifier, inner)
        for root in (fault, holds if quantifier.op == "exists" else -holds):
            if model := solve(formulas, root, budget):
                yield from map(member, rational_models(formulas, root, model, budget))
                raise UndecidedError(f"Z3 found a {noun.removeprefix('mis')} that could not be replayed in rationals")
    except GaveUpError as error:
        raise UndecidedError(f"it depends on every {noun}, and Z3 did not settle that: {error}") from None
