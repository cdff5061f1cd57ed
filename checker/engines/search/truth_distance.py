"""How close a statement is to being true, as a float from -1 to 1. It guides a search, and decides nothing."""

from checker.kernel.evaluation import Kernel, Scope, UndecidedError
from checker.kernel.values import INFINITY
from checker.language.terms import UndefinedError
from checker.language.tree import TRUTH, Node, ranges_over_reals, ranges_over_reports


def margin(kernel: Kernel, node: Node, scope: Scope) -> float:
    try:
        return _margin(kernel, node, scope)
    except (UndefinedError, UndecidedError):  # it looks past guards, where a term need not be defined
        return 0.0


def _margin(kernel: Kernel, node: Node, scope: Scope) -> float:
    op, args = node.op, node.args
    if op in ("named", "not"):
        return margin(kernel, args[0], scope) * (1 if op == "named" else -1)
    if op in ("and", "or", "implies"):
        parts = [margin(kernel, arg, scope) for arg in args]
        return min(parts) if op == "and" else max(parts if op == "or" else [-parts[0], parts[1]])
    if op == "when" and node.sort == TRUTH:
        return margin(kernel, args[1 if kernel.evaluate(args[0], scope) else 2], scope)
    if op in ("forall", "exists") and not (ranges_over_reports(node) or ranges_over_reals(node)):
        parts = [margin(kernel, args[2], inner) for inner in kernel.scopes(node, scope)]
        return min(parts, default=1.0) if op == "forall" else max(parts, default=-1.0)
    holds = kernel.evaluate(node, scope)
    if op == "compare":
        left, right = kernel.arguments(node, scope)
        # A tie counts in full, or comparing an agent with herself would hide every other margin.
        if left is not INFINITY and right is not INFINITY and left != right:
            return float(abs(left - right) / (abs(left) + abs(right))) * (1 if holds else -1)
    return 1.0 if holds else -1.0
