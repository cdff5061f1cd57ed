"""Searching for an allocation that meets a condition, such as one that dominates another."""

from checker.engines.budget import GaveUpError
from checker.kernel.evaluation import Scope
from checker.language.runs import Owners
from checker.language.tree import Node
from checker.tables.solving.judge import NO_CP_SAT, Judge, has_cp_sat

_MOST_BY_KERNEL = 300
_MOST_WITHOUT_A_MODEL = 10**6


def find_rival(judge: Judge, exists: Node, scope: Scope) -> Owners | None:
    """It looks for much welfare, since a better rival rules out more."""
    _, variable, condition = exists.args
    table = judge.table
    if table.n**table.m > _MOST_WITHOUT_A_MODEL and not has_cp_sat():
        raise GaveUpError(NO_CP_SAT)
    if table.n**table.m > _MOST_BY_KERNEL and has_cp_sat():
        from checker.tables.solving.cpsat.linear_forms import UnsupportedError
        from checker.tables.solving.cpsat.model import Model

        try:
            model = Model(judge)
            model.require(condition, {**scope, variable: model})
            return model.rival()
        except UnsupportedError as error:
            if table.n**table.m > _MOST_WITHOUT_A_MODEL:
                raise GaveUpError(str(error)) from None
    meeting = (inner[variable].owners for inner in judge.scopes(exists, scope) if judge.evaluate(condition, inner))
    rows = judge.named.integers
    return max(meeting, key=lambda owners: sum(rows[i][o] for o, i in enumerate(owners)), default=None)
