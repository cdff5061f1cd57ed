"""A kernel that hands its long loops over allocations and subsets to numpy, for tables too large for it alone."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from random import Random
from typing import Any

import numpy as np

from checker.engines.vector.batches import Batch, Bundles, Tables
from checker.engines.vector.fractions import Quotient, UnsupportedError
from checker.engines.vector.interpreter import Interpreter
from checker.kernel.evaluation import Kernel, Scope
from checker.kernel.values import INFINITY, Assignment, Table, rational
from checker.language.copies import Kinds
from checker.language.scope import Size, effort
from checker.language.tree import (
    AGENTS,
    ALLOCATION,
    ALLOCATIONS,
    BINDERS,
    ITEMS,
    NUMBER,
    PROBLEM,
    TRUTH,
    Node,
    mentions,
)

_LOOPS = BINDERS - {"greedy", "expected"} | {"count"}
_MOST_KEPT = 500_000


class AssistedKernel(Kernel):
    worthwhile = 5_000  # steps of the kernel's

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self._interpreters: dict[Table, Interpreter] = {}
        self._long: dict[Node, bool] = {}

    def apply(self, node: Node, scope: Scope) -> Any:
        if node.op in _LOOPS and node.sort != ALLOCATIONS and self._is_long(node):
            try:
                return self._by_numpy(node, scope)
            except UnsupportedError:
                self._long[node] = False
        return super().apply(node, scope)

    def _is_long(self, node: Node) -> bool:
        if node not in self._long:
            assert self.problem is not None
            streams = node.args[0].sort in (ALLOCATIONS, ITEMS + "*") and node.sort in (TRUTH, NUMBER, ALLOCATIONS)
            self._long[node] = streams and effort(node, Size(self.problem.n, self.problem.m)) > self.worthwhile
        return self._long[node]

    def first(self, domain: Node, variable: Node, condition: Node, scope: Scope) -> Any:
        narrowed = Node("where", domain.sort, (domain, variable, condition))
        if self._is_long(narrowed):
            with suppress(UnsupportedError):
                table, interpreter, inner = self._prepare(narrowed, scope)
                for _, bundles in interpreter.members(
                    narrowed, interpreter.root, inner, None, self.kinds(narrowed, scope)
                ):
                    return _assignment(table, [mask[0] for mask in bundles])
        return super().first(domain, variable, condition, scope)

    def shuffled(self, domain: Node, random: Random) -> Iterator[Assignment]:
        """The members of a closed `where`, one for each orbit, shuffled piece by piece. Some may come twice."""
        with suppress(UnsupportedError):
            table, interpreter, inner = self._prepare(domain, {})
            for piece, bundles in interpreter.members(domain, interpreter.root, inner, None, self.kinds(domain, {})):
                for row in np.random.default_rng(random.getrandbits(32)).permutation(piece.size):
                    yield _assignment(table, [int(mask[row]) for mask in bundles])
            return
        for scope in self.scopes(domain, {}, self.kinds(domain, {})):
            if self.evaluate(domain.args[2], scope):
                yield scope[domain.args[1]]

    def _prepare(self, node: Node, scope: Scope) -> tuple[Table, Interpreter, Any]:
        tables = {
            scope[v].table if v.sort == ALLOCATION else scope[v] for v in node.free if v.sort in (ALLOCATION, PROBLEM)
        }
        tables |= {self.problem} if node.on_input else set()
        if len(tables) != 1 or mentions(node, "bids", "table") or (table := tables.pop()).is_a_view or node.on_view:
            raise UnsupportedError("it involves several tables")
        if table not in self._interpreters:
            kinds = table.kinds if self.uses_copies else None
            self._interpreters = {table: Interpreter(Tables.of([table.rows]), self.remember, self.tick, kinds)}
        interpreter = self._interpreters[table]
        interpreter.root = root = Batch(1) if len(interpreter.root.known) > 10_000 else interpreter.root
        return table, interpreter, {v: (_lifted(scope[v], v.sort), root) for v in node.free}

    def _by_numpy(self, node: Node, scope: Scope) -> Any:
        table, interpreter, inner = self._prepare(node, scope)
        value = interpreter.evaluate(node, interpreter.root, inner)
        self.trusted_numpy = True
        return bool(np.all(value)) if node.sort == TRUTH else exact(value, 0)

    def narrowed(self, node: Node, scope: Scope, kinds: Kinds | None) -> tuple[Any, ...]:
        if self._is_long(node):
            try:
                return self._listed(node, scope, kinds)
            except UnsupportedError:
                self._long[node] = False
        return super().narrowed(node, scope, kinds)

    def _listed(self, node: Node, scope: Scope, kinds: Kinds | None) -> tuple[Assignment, ...]:
        table, interpreter, inner = self._prepare(node, scope)
        kept: list[Assignment] = []
        for piece, bundles in interpreter.members(node, interpreter.root, inner, None, kinds):
            if len(kept) + piece.size > _MOST_KEPT:
                raise UnsupportedError("too many allocations to list")
            kept += [_assignment(table, masks) for masks in zip(*(mask.tolist() for mask in bundles), strict=True)]
        self.trusted_numpy = True
        return tuple(kept)


def exact(number: Quotient, row: int) -> Any:
    """One row as a number of the kernel's."""
    top, bottom = (int(x.values[row] if isinstance(x.values, np.ndarray) else x.values) for x in number)
    return rational(Fraction(top, bottom)) if bottom else INFINITY


def _assignment(table: Table, masks: Any) -> Assignment:
    owners = {item: agent for agent, mask in enumerate(masks) for item in range(table.m) if mask >> item & 1}
    return Assignment(table, tuple(map(owners.get, range(table.m))))


def _lifted(value: Any, sort: str) -> Any:
    if sort == ALLOCATION:
        return Bundles(_lifted(value.bundle(agent), ITEMS) for agent in range(value.table.n))
    if sort in (AGENTS, ITEMS):
        return sum(1 << member for member in value)
    if sort.endswith("*"):
        raise UnsupportedError("a set of allocations")
    return 0 if sort == PROBLEM else value
