"""Letting the solver choose an allocation, where a formula needs just one good one, instead of listing them all.

That is so for an `exists` that is only ever asserted, and for a `largest` that only has to be large. The formula can
then be made true by some choice exactly if it is true with the loop written out.
"""

from collections.abc import Iterable
from itertools import combinations
from typing import Any

from checker.engines.analysis.polarity import occurrences
from checker.engines.budget import Budget
from checker.engines.formulas.encoder import Encoder
from checker.engines.formulas.formulas import TRUE, Formula, Formulas
from checker.engines.formulas.members import Members
from checker.kernel.evaluation import Scope
from checker.kernel.values import Table
from checker.language.tree import BINDERS, Node, walk

_WANTS = {"exists": 1, "largest": 1, "forall": -1, "smallest": -1}
_ALL_ALLOCATIONS = "allocations", "partial_allocations"


def choosable(asserted: Iterable[Node], denied: Iterable[Node]) -> frozenset[Node]:
    """The binders over allocations for which one choice will do."""
    seen = occurrences([*((node, 1) for node in asserted), *((node, -1) for node in denied)])
    return frozenset(
        node
        for node, way in seen
        if _WANTS.get(node.op) == way and not {(node, 0), (node, -way)} & seen and _reads_only_bundles(node)
    )


def _reads_only_bundles(binder: Node) -> bool:
    binders = [binder]
    while binder.op in ("exists", "forall") and binders[-1].args[0].bare.op == "where":
        binders.append(binders[-1].args[0].bare)
    source = binders[-1].args[0].bare
    if source.op not in _ALL_ALLOCATIONS or source.on_view:
        return False
    return all(
        user.op in ("bundle", "problem_of") or (user.op in BINDERS and each.args[1] not in user.args[2:])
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

    def __init__(self, formulas: Formulas, problem: Table, remember: frozenset[Node], budget: Budget) -> None:
        super().__init__(formulas, problem, remember, budget)
        self.choosing: frozenset[Node] = frozenset()
        self.laws: list[Formula] = []  # that no item has two owners, to be asserted with its formulas
        # That each item has an owner. Leaving these out only adds models, and is quicker where items are wanted.
        self.completions: list[Formula] = []

    def op_bundle(self, node: Node, scope: Scope) -> Any:
        allocation = self.encode(node.args[0], scope)
        if not isinstance(allocation, Chosen):
            return super().op_bundle(node, scope)
        return allocation.bundles[self.present(self.encode(node.args[1], scope), len(allocation.bundles))]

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
