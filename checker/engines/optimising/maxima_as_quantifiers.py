"""A question on a worst case with its outer maxima turned into quantifiers, which provers handle far better.

Wherever `largest(D, f)` is defined, it is above c, or at least c, exactly if f is so for some member of D. If no member
is, every f has been evaluated, so only an empty D could still leave the number undefined. A quotient
with a positive divisor y is above c exactly if its dividend is above c·y, and with a negative one exactly if it is
below. The quotient stays only where y may be 0, so that it is still undefined there.
"""

from dataclasses import replace
from functools import cache

from checker.engines.optimising.bounds import Extended, Objective
from checker.engines.question import Question
from checker.language.terms import number_node
from checker.language.tree import NUMBER, TRUTH, Node, guards_its_division, mentions, never_empty, optimises_over_reals

_TURNED, _DENIED = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}, {"<": ">=", "<=": ">"}


def reaching(objective: Objective, relation: str, threshold: Extended, is_defined: bool = False) -> Question:
    """The relation is > or >=. Unless the caller answers for the number being defined, each D must have members."""
    question = objective.question(relation, threshold)
    if may_lack_members(objective.number) and not is_defined:
        return question
    return replace(question, wanted=_spread(objective.number, relation, question.wanted.args[1]))


def without_quotients(statement: Node) -> Node:
    """The same statement, with the quotients that it compares with a constant multiplied out."""

    @cache
    def rewrite(node: Node) -> Node:
        args = tuple(map(rewrite, node.args))
        node = node if args == node.args else node.with_args(*args)
        if node.op != "compare" or node.data not in _TURNED:
            return node
        (number, limit), relation = (args[::-1], _TURNED[node.data]) if args[0].closed else (args, node.data)
        if not limit.closed or limit.may_fail or not mentions(number, "divide") or may_lack_members(number):
            return node
        if relation in _DENIED:
            return _logic("not", _spread(number, _DENIED[relation], limit, any_quotient=True))
        return _spread(number, relation, limit, any_quotient=True)

    return rewrite(statement)


def _spread(number: Node, relation: str, limit: Node, any_quotient: bool = False) -> Node:
    def spread(number: Node, limit: Node, is_guarded: bool = False) -> Node:
        inner = number.bare
        if inner.op == "when":
            condition, first, second = inner.args
            return _either(condition, spread(first, limit), spread(second, limit, guards_its_division(inner)))
        plainly = Node("compare", TRUTH, (number, limit), relation)
        if inner.op == "divide" and not any(node.may_be_infinite for node in (*inner.args, limit)):
            top, bottom = inner.args
            if any_quotient or _is_a_maximum(top.bare):
                is_positive = Node("compare", TRUTH, (bottom, number_node(0)), ">")
                scaled = Node("multiply", NUMBER, (limit, bottom))
                otherwise = Node("compare", TRUTH, (scaled, top), relation) if is_guarded else plainly
                return _either(is_positive, spread(top, scaled), otherwise)
        if not _is_a_maximum(inner):
            return plainly
        domain, member, body = inner.args
        return _logic("exists", domain, member, spread(body, limit))

    return spread(number, limit)


def may_lack_members(number: Node) -> bool:
    """False only if `is_defined` makes no difference."""
    inner = number.bare
    if inner.op == "when":
        return any(map(may_lack_members, inner.args[1:]))
    if inner.op == "divide":
        return may_lack_members(inner.args[0])
    return _is_a_maximum(inner) and (not never_empty(inner.args[0]) or may_lack_members(inner.args[2]))


def _is_a_maximum(node: Node) -> bool:
    """Over finitely many, and with no default, which would be a fourth argument."""
    return node.op == "largest" and len(node.args) == 3 and not optimises_over_reals(node)


def _either(condition: Node, first: Node, second: Node) -> Node:
    return _logic("or", _logic("and", condition, first), _logic("and", _logic("not", condition), second))


def _logic(op: str, *args: Node) -> Node:
    return Node(op, TRUTH, args)
