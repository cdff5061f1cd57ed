"""A question on a worst case with its outer maxima turned into quantifiers, which provers handle far better.

Wherever `largest(D, f)` is defined, it is above c, or at least c, exactly if f is so for some member of D. If no member
is, every f has been evaluated, so only an empty D could still leave the number undefined.
"""

from dataclasses import replace

from checker.engines.bounds import Extended, Objective
from checker.engines.question import Question
from checker.language.terms import truth_node
from checker.language.tree import TRUTH, Node, never_empty


def reaching(objective: Objective, relation: str, threshold: Extended, is_defined: bool = False) -> Question:
    """The relation is > or >=. Unless the caller answers for the number being defined, an empty D is a witness too."""
    question = objective.question(relation, threshold)
    limit = question.wanted.args[1]

    def spread(number: Node) -> Node:
        inner = number.bare
        if inner.op == "when":
            condition, first, second = inner.args
            cases = _logic("and", condition, spread(first)), _logic("and", _logic("not", condition), spread(second))
            return _logic("or", *cases)
        if not _is_a_maximum(inner):
            return Node("compare", TRUTH, (number, limit), relation)
        domain, member, body = inner.args
        some = _logic("exists", domain, member, spread(body))
        if is_defined or never_empty(domain):
            return some
        return _logic("or", some, _logic("not", _logic("exists", domain, member, truth_node(True))))

    return replace(question, wanted=spread(objective.number))


def may_lack_members(number: Node) -> bool:
    """Whether `is_defined` makes any difference."""
    inner = number.bare
    if inner.op == "when":
        return any(map(may_lack_members, inner.args[1:]))
    return _is_a_maximum(inner) and (not never_empty(inner.args[0]) or may_lack_members(inner.args[2]))


def _is_a_maximum(node: Node) -> bool:
    return node.op == "largest" and len(node.args) == 3  # one with a default has a fourth


def _logic(op: str, *args: Node) -> Node:
    return Node(op, TRUTH, args)
