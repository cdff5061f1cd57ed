"""Letting the solver choose an allocation, where a formula needs just one good one, instead of listing them all.

That is so for an `exists` that is only ever asserted, and for a `largest` that only has to be large. The formula can
then be made true by some choice exactly if it is true with the loop written out.
"""

from collections.abc import Iterable
from itertools import combinations
from typing import Any

from checker.engines.budget import Deadline
from checker.engines.formulas.encoder import Encoder, Members
from checker.engines.formulas.formulas import TRUE, Formula, Formulas
from checker.kernel.evaluation import Scope
from checker.kernel.values import Table
from checker.language.tree import BINDERS, Node, walk

_RISING = frozenset({"named", "and", "or", "add", "minimum", "maximum"})
_RISING_IN_THE_BODY = frozenset({"exists", "forall", "total", "smallest", "largest"})
_WANTS = {"exists": 1, "largest": 1, "forall": -1, "smallest": -1}
_ALL_ALLOCATIONS = "allocations", "partial_allocations"


def _ways(node: Node) -> list[int]:
    """For each operand: 1 if the node rises with it, -1 if it falls, 0 if that is not known. True is above false."""
    op, args = node.op, node.operands
    if op in _RISING:
        return [1] * len(args)
    if op in _RISING_IN_THE_BODY:
        return [{"exists": 1, "forall": -1}.get(op, 0), 0, 1, 1][: len(args)]
    if op == "compare":
        return {"<": [-1, 1], "<=": [-1, 1], ">": [1, -1], ">=": [1, -1]}.get(node.data, [0, 0])
    if op in ("multiply", "divide"):
        return [_sign(args[1]), _sign(args[0]) * (op == "multiply")]
    known = {"not": [-1], "negate": [-1], "implies": [-1, 1], "subtract": [1, -1], "where": [1, 0, 1]}
    return known.get(op, [0] * len(args))


def _sign(node: Node) -> int:
    if node.op == "number":
        return int(node.data > 0) - int(node.data < 0)
    return int(node.op in ("n", "m", "weight", "entitlement"))


def choosable(asserted: Iterable[Node], denied: Iterable[Node]) -> frozenset[Node]:
    """The binders over allocations for which one choice will do."""
    seen: set[tuple[Node, int]] = set()
    pending = [*((node, 1) for node in asserted), *((node, -1) for node in denied)]
    while pending:
        if (visit := pending.pop()) not in seen:
            seen.add(visit)
            pending += [(arg, visit[1] * way) for arg, way in zip(visit[0].operands, _ways(visit[0]), strict=True)]
    return frozenset(
        node
        for node, way in seen
        if _WANTS.get(node.op) == way and not {(node, 0), (node, -way)} & seen and _reads_only_bundles(node)
    )


def _reads_only_bundles(binder: Node) -> bool:
    binders = [binder]
    while binder.op in ("exists", "forall") and binders[-1].args[0].bare.op == "where":
        binders.append(binders[-1].args[0].bare)
    return binders[-1].args[0].bare.op in _ALL_ALLOCATIONS and all(
        user.op in ("bundle", "problem_of") or user.op in BINDERS
        for each in binders
        for user in walk(each.args[2])
        if any(operand is each.args[1] for operand in user.operands)
    )


class Chosen:
    """An allocation whose bundles depend on flags."""

    def __init__(self, table: Table, bundles: list[Members]) -> None:
        self.table, self.bundles = table, bundles


class ChoosingEncoder(Encoder):
    """Its formulas may only be used as `choosable` was told, and with no quantifier over reals around them."""

    def __init__(self, formulas: Formulas, problem: Table, remember: frozenset[Node], deadline: Deadline) -> None:
        super().__init__(formulas, problem, remember, deadline)
        self.choosing: frozenset[Node] = frozenset()
        self.laws: list[Formula] = []  # that no item has two owners, to be asserted with its formulas
        # That each item has an owner. Leaving these out only adds models, and is quicker where items are wanted.
        self.completions: list[Formula] = []

    def op_bundle(self, node: Node, scope: Scope) -> Any:
        allocation = self.encode(node.args[0], scope)
        if not isinstance(allocation, Chosen):
            return super().op_bundle(node, scope)
        return allocation.bundles[self.present(self.encode(node.args[1], scope), allocation.table.n)]

    def op_exists(self, node: Node, scope: Scope) -> Any:
        if node not in self.choosing:
            return super().op_exists(node, scope)
        way, (guard, chosen) = _WANTS[node.op], self._member(node, node.args[0].bare, scope)
        return way * self.formulas.both(guard, way * self.encode(node.args[2], {**scope, node.args[1]: chosen}))

    op_forall = op_exists

    def op_smallest(self, node: Node, scope: Scope) -> Any:
        if node not in self.choosing:
            return super().op_smallest(node, scope)
        return self.encode(node.args[2], {**scope, node.args[1]: self._member(node, node.args[0].bare, scope)[1]})

    op_largest = op_smallest

    def _member(self, binder: Node, domain: Node, scope: Scope) -> tuple[Formula, Chosen]:
        if domain.op == "where":
            guard, chosen = self._member(binder, domain.args[0].bare, scope)
            return self.formulas.both(guard, self.encode(domain.args[2], {**scope, domain.args[1]: chosen})), chosen
        if (key := ("chosen", binder.key(scope))) not in self._memory:
            table = self.encode(domain.args[0], scope)
            f = self.formulas
            columns = [[f.node("flag", len(f.nodes)) for _ in range(table.n)] for _ in range(table.m)]
            self.laws += [f.either(-x, -y) for column in columns for x, y in combinations(column, 2)]
            self.completions += map(f.any, columns) if domain.op == "allocations" else ()
            bundles = [self.narrowed((column[i], o) for o, column in enumerate(columns)) for i in range(table.n)]
            self._memory[key] = Chosen(table, bundles)
        return TRUE, self._memory[key]
