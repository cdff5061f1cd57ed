"""Polarity: whether a term can only rise with one of its parts (1), can only fall (-1), or may do either (0)."""

from collections.abc import Callable, Iterable

from checker.language.operations import operation
from checker.language.tree import Node

_OF_MARK = {"+": 1, "-": -1, "0": 0}
_OF_RELATION = {"<": [-1, 1], "<=": [-1, 1], ">": [1, -1], ">=": [1, -1]}


def polarities(node: Node) -> list[int]:
    """One for each operand."""
    if node.op == "compare":
        return _OF_RELATION.get(node.data, [0, 0])
    if node.op == "multiply":
        return [_sign(node.args[1]), _sign(node.args[0])]
    if node.op == "divide":
        return [_sign(node.args[1]), 0]
    marks, count = operation(node.op).polarity, len(node.operands)
    return [_OF_MARK[mark] for mark in marks.ljust(count, marks[-1])[:count]]


def _sign(number: Node) -> int:
    """0 unless it is never below 0, or never above."""
    number = number.bare
    if number.op == "number" and number.data != 0:
        return 1 if number.data > 0 else -1
    return 1 if number.op in ("n", "m", "weight", "entitlement", "sqrt") else 0


def occurrences(
    roots: Iterable[tuple[Node, int]], rule: Callable[[Node], list[int]] = polarities
) -> set[tuple[Node, int]]:
    """Each node under the roots, with every polarity that it has there. A root comes with its own."""
    found: set[tuple[Node, int]] = set()
    pending = list(roots)
    while pending:
        node, polarity = occurrence = pending.pop()
        if occurrence not in found:
            found.add(occurrence)
            pending += [(part, polarity * own) for part, own in zip(node.operands, rule(node), strict=True)]
    return found
