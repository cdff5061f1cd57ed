"""Sorting every row the same way, where each agent is only asked to get enough by her own lights.

Take a witness, and sort each row on its own. Given an allocation of the sorted table, let the owners of its first,
second and later items pick in turn from the witness. Each pick is at least as good as the item that it stands for,
whatever their signs, so with additive values nobody does worse (Bouveret and Lemaître, 2016). Hence the sorted table
is a witness too, if each fact either does not notice how a row is ordered, or says that no allocation meets a
condition which notices only the agents' own values, and can only gain by them. Envy is not such a condition.
"""

from collections.abc import Iterator
from functools import cache
from itertools import pairwise

from checker.engines.analysis.branches import Branch
from checker.engines.analysis.facts import as_prohibition
from checker.engines.analysis.polarity import polarities
from checker.engines.one_size.shortcuts.sorting import Order, Unknowns
from checker.language.models import Model
from checker.language.tree import AGENT, AGENTS, BINDERS, NUMBER, TRUTH, Node

_READS = ("utility", "value")
# These treat all items alike, know of one table only, and leave the reading of it to `_READS`.
_PLAIN = frozenset().union(
    _READS,
    ("truth", "number", "infinity", "nobody", "agent", "problem", "variable", "named", "n", "m", "weight"),
    ("entitlement", "problem_of", "owner", "same", "agents", "items", "listed", "union", "intersection", "difference"),
    ("bundle", "allocations", "partial_allocations", "subsets", "where", "argmin", "argmax", "and", "or", "not"),
    ("implies", "iff", "when", "forall", "exists", "compare", "add", "minimum", "maximum", "subtract", "multiply"),
    ("divide", "negate", "abs", "count", "total", "smallest", "largest", "floor", "sqrt", "reals", "real"),
)


def common(unknowns: Unknowns) -> Order:
    return [pair for row in unknowns for pair in pairwise(row)]


def applies(branch: Branch, assumption: Node | None, model: Model) -> bool:
    if not model.additive or any(pin.variable.sort != AGENT for pin in branch.pins):
        return False
    dependence = _Dependence()
    return all(map(dependence.survives, [*branch.facts, *([assumption] if assumption else [])]))


class _Dependence:
    def __init__(self) -> None:
        self.ignores_order, self.moves = cache(self._ignores_order), cache(self._moves)

    def survives(self, fact: Node) -> bool:
        if self.ignores_order(fact):
            return True
        if (denied := as_prohibition(fact)) is None or not self.ignores_order(denied.some.domain.args[0]):
            return False
        return self.moves(denied.some.condition, 1)

    def _ignores_order(self, node: Node) -> bool:
        """Whether its value stays when one row alone is permuted."""
        node = node.bare
        if node.op in ("problem", "problem_of"):
            return all(part.op in _PLAIN for part in _parts(node))
        if node.op not in _PLAIN or node.sort not in (TRUTH, NUMBER, AGENT, AGENTS):
            return False
        if any(variable.sort != AGENT for variable in node.whole):
            return False
        return _reads_one_row(node) or _reads_row_by_row(node) or all(map(self.ignores_order, node.args))

    def _moves(self, node: Node, way: int) -> bool:
        """Whether it can only rise (1) or only fall (-1) with the agents' own values, and depends on no order."""
        node = node.bare
        op, args = node.op, node.args
        if self.ignores_order(node):
            return True
        if op == "value":
            problem, agent, held = (arg.bare for arg in args)
            is_own = held.op == "bundle" and held.args[0].bare.op == "variable" and _same(agent, held.args[1].bare)
            return way > 0 and is_own and self.ignores_order(problem) and self.ignores_order(agent)
        if op not in _PLAIN or not any(own := polarities(node)):
            return False
        if op in BINDERS and not self.ignores_order(args[0]):  # so the denied allocation stays the only one
            return False
        pairs = zip(args, own, strict=True)
        return all(self.moves(arg, way * polarity) if polarity else self.ignores_order(arg) for arg, polarity in pairs)


def _parts(root: Node) -> Iterator[Node]:
    seen, pending = {root}, [root]
    while pending:
        yield (node := pending.pop())
        pending += (new := set(node.operands) - seen)
        seen |= new


def _reads_one_row(node: Node) -> bool:
    """Permuting that row is then the same as renaming the items, and the other rows do not matter."""
    parts = list(_parts(node))
    readers = [part.args[1].bare for part in parts if part.op in _READS]
    bound = {part.args[1] for part in parts if part.op in BINDERS}
    return all(part.op in _PLAIN for part in parts) and all(
        _same(reader, readers[0]) and (reader.op == "agent" or reader not in bound) for reader in readers
    )


def _reads_row_by_row(node: Node) -> bool:
    """As in "for each item, for each agent", where the two loops could change places."""
    if node.op not in ("forall", "exists", "total") or (inner := node.args[2].bare).op != node.op:
        return False
    if node.args[0].bare.op != "items" or inner.args[0].bare.op != "agents":
        return False
    is_plain = all(part.op in _PLAIN for part in _parts(node))
    return is_plain and _reads_one_row(inner.args[2])


def _same(agent: Node, other: Node) -> bool:
    return (agent.op == other.op == "agent" and agent.data == other.data) or (agent is other and agent.op == "variable")
