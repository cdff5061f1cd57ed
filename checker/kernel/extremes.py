"""The least or greatest value of a term over real unknowns, on one table.

Linear programs only propose values. One is accepted when the kernel finds that no point beats it, and that some point
has it.
"""

from typing import Protocol

from checker.kernel.reals import Evaluator, LinearQuestion, NotLinearError
from checker.kernel.simplex import greatest
from checker.kernel.values import Point, Scope, UndecidedError
from checker.language.templates import copied
from checker.language.terms import UndefinedError
from checker.language.tree import NUMBER, TRUTH, Node


class Settler(Evaluator, Protocol):
    def settling_point(self, node: Node, scope: Scope) -> Point | None: ...


def some(domain: Node, variable: Node, condition: Node) -> Node:
    """That some member of a domain of real unknowns, which may be narrowed, meets the condition."""
    if domain.op == "where":
        domain, own, guard = domain.args
        renamed = copied(guard, lambda node: variable if node is own else None if own in node.free else node)
        condition = Node("and", TRUTH, (renamed, condition))
    return Node("exists", TRUTH, (domain, variable, condition))


def attaining(kernel: Settler, extreme: Node, scope: Scope) -> Point | None:
    """A point at which a `smallest` or `largest` is attained. None if its domain is empty."""
    domain, variable, body = extreme.args[:3]
    if (point := kernel.settling_point(some(domain, variable, Node("truth", TRUTH, data=True)), scope)) is None:
        return None
    record, relation = Node("variable", NUMBER, data="record"), ">" if extreme.op == "largest" else "<"
    beats, equals = (Node("compare", TRUTH, (body, record), sign) for sign in (relation, "=="))
    is_beaten = some(domain, variable, beats)
    points = kernel.evaluate(is_beaten.args[0], scope)
    inner = {**scope, record: kernel.evaluate(body, {**scope, variable: point})}
    # Each round takes the best of one more system of inequalities, of which there are finitely many.
    while (point := kernel.settling_point(is_beaten, inner)) is not None:
        try:
            question = LinearQuestion(kernel, is_beaten, inner, points)
        except NotLinearError:
            raise UndecidedError(f"`{extreme.op}` needs a term that is linear in `{variable.data}`") from None
        rows = question.system_at(point)
        if (lead := next((row for row in rows if row.origin and row.origin[0] is beats), None)) is None:
            inner = {**scope, record: kernel.evaluate(body, {**scope, variable: point})}  # it is constant there
        elif (gain := greatest(lead.coefficients, rows, question.unit, kernel.one, kernel.tick)) is None:
            raise UndefinedError(
                f"`{extreme.op}` has no bound over `{variable.data}`; add one with where", extreme.where
            )
        else:
            inner = {**scope, record: inner[record] + (gain if extreme.op == "largest" else -gain)}
    if (point := kernel.settling_point(some(domain, variable, equals), inner)) is None:
        message = f"`{extreme.op}` comes near {inner[record]} but is not attained; use <= for <, or a bound with forall"
        raise UndefinedError(message, extreme.where)
    return point
