"""Which quantifiers over reports one table can settle, and putting an author's own bids in their place."""

from functools import cache

from checker.language.operations import operation
from checker.language.tree import PROBLEM, PROBLEMS, Node, ranges_over_reports


def pin_bids(statement: Node) -> Node:
    """The statement with each outermost "there is a report" narrowed to the given bids.

    Only quantifiers that the statement needs a witness for are narrowed, so the result implies the statement.
    "For every report" keeps its meaning. The statement itself comes back if nothing was narrowed.
    """

    @cache
    def pin(node: Node, positive: bool) -> Node:
        args = list(node.args)
        if ranges_over_reports(node):
            if (node.op == "exists") == positive:
                args[0] = Node("given", PROBLEMS, (args[0], Node("bids", PROBLEM, model=args[0].model)))
        else:
            for position, same_way in _monotone_arguments(node):
                args[position] = pin(args[position], positive == same_way)
        return node if all(new is old for new, old in zip(args, node.args, strict=True)) else node.with_args(*args)

    return pin(statement, True)


def universal_reports(statement: Node) -> frozenset[Node]:
    """The quantifiers that may have to hold of every report for the statement to be true."""

    @cache
    def find(node: Node, positive: bool | None) -> frozenset[Node]:
        ways = dict(_monotone_arguments(node)) if positive is not None else {}
        inner = (find(arg, positive == ways[k] if k in ways else None) for k, arg in enumerate(node.operands))
        own = [node] if ranges_over_reports(node) and (node.op == "exists") != positive else []
        return frozenset(own).union(*inner)

    return find(statement, True)


def _monotone_arguments(node: Node) -> list[tuple[int, bool]]:
    """The arguments that the node only grows with (True) or only shrinks with (False)."""
    if node.op in ("and", "or"):
        return [(position, True) for position in range(len(node.args))]
    declared = operation(node.op)
    return [(k, True) for k in declared.rises] + [(k, False) for k in declared.falls]
