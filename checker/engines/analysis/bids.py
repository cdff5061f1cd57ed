"""Which quantifiers over reports one table can settle, and putting an author's own bids in their place."""

from functools import cache

from checker.engines.analysis.polarity import occurrences, polarities
from checker.language.tree import NUMBER, PROBLEM, PROBLEMS, Node, ranges_over_reports


def pin_bids(statement: Node) -> Node:
    """The statement with each outermost "there is a report" narrowed to the given bids.

    Only quantifiers that the statement needs a witness for are narrowed, so the result implies the statement.
    "For every report" keeps its meaning. The statement itself comes back if nothing was narrowed.
    """

    @cache
    def pin(node: Node, polarity: int) -> Node:
        if polarity == 0:
            return node
        args = list(node.args)
        if not ranges_over_reports(node):
            for position, own in enumerate(_outside_numbers(node)):
                args[position] = pin(args[position], polarity * own)
        elif _needs_one_report(node, polarity):
            args[0] = Node("given", PROBLEMS, (args[0], Node("bids", PROBLEM, model=args[0].model)))
        return node if all(new is old for new, old in zip(args, node.args, strict=True)) else node.with_args(*args)

    return pin(statement, 1)


def universal_reports(statement: Node) -> frozenset[Node]:
    """The quantifiers that may have to hold of every report for the statement to be true."""
    return frozenset(
        node
        for node, polarity in occurrences([(statement, 1)], _outside_numbers)
        if ranges_over_reports(node) and not _needs_one_report(node, polarity)
    )


def _outside_numbers(node: Node) -> list[int]:
    """The kernel finds a number exactly, so within one it must settle every quantifier, whichever way."""
    return [0 if part.sort == NUMBER else own for part, own in zip(node.operands, polarities(node), strict=True)]


def _needs_one_report(quantifier: Node, polarity: int) -> bool:
    return polarity == (1 if quantifier.op == "exists" else -1)
