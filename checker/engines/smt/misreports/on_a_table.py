"""Z3 on a quantifier over reports that the kernel has met on a concrete problem."""

from collections.abc import Iterator

from checker.engines.budget import Deadline, GaveUpError
from checker.engines.smt.solvers.models import rational_models, solve
from checker.engines.smt.translation.encoder import Encoder
from checker.engines.smt.translation.formulas import Formulas
from checker.kernel.evaluation import Kernel, Scope, UndecidedError
from checker.kernel.values import Table
from checker.language.tree import PROBLEM, Node


def settling_reports(kernel: Kernel, quantifier: Node, scope: Scope, deadline: Deadline) -> Iterator[Table]:
    """Reports to try. This ends quietly only if Z3 proves that no report settles the quantifier or is undefined."""
    assert kernel.problem is not None
    formulas = Formulas()
    encoder = Encoder(formulas, kernel.problem, kernel.remember, deadline)
    encoder.problem, encoder.bids = encoder.lift(kernel.problem, PROBLEM), encoder.lift(kernel.bids, PROBLEM)
    encoder.eps = None if kernel.eps is None else encoder.numbers.constant(kernel.eps)
    try:
        inner = {variable: encoder.lift(scope[variable], variable.sort) for variable in quantifier.free}
        holds, fault = encoder.isolated(quantifier, inner)
        for root in (fault, holds if quantifier.op == "exists" else -holds):
            if model := solve(formulas, root, deadline):
                yield from (each.table(encoder.lies[0]) for each in rational_models(formulas, root, model, deadline))
                raise UndecidedError("Z3 found a report that could not be replayed in rationals")
    except GaveUpError as error:
        raise UndecidedError(f"it depends on every misreport, and Z3 did not settle that: {error}") from None
