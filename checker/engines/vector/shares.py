"""Shares, computed once for each row of utilities, however many tables and allocations ask for them.

A share is a least or greatest value over allocations or subsets that reads only one agent's values, and sees of the
allocation around it at most the set of items that it divides. So that row, the weights and that set decide it.
"""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from checker.engines.vector.batches import Batch, Tables
from checker.engines.vector.fractions import Quotient, Whole
from checker.engines.vector.interpreter import Interpreter, Scope
from checker.language.models import ANY, Model
from checker.language.tree import AGENT, ALLOCATIONS, ITEMS, Node, repeated, walk

_MOST_DIVIDED = 10  # items, for a share to be listed for every set of them
_MOST_KEPT = 4000
_DIVIDED = Node("variable", ITEMS, data="divided")


def tables_of(entries: Any, model: Model) -> Tables:
    """A row of a batch lists her values, by item or by bundle, and last her weight if the claim is about all."""
    values, weights = (entries[..., :-1], entries[..., -1]) if model.weights is ANY else (entries, None)
    return Tables(values, 1, not model.additive, weights)


class Share(NamedTuple):
    term: Node  # with a variable in place of `divided`
    judge: Node
    divided: Node | None
    remember: frozenset[Node]


def _as_share(node: Node, items: int) -> Share | None:
    if node.op not in ("largest", "smallest") or node.may_fail or node.may_be_infinite:
        return None
    domain = node.args[0].bare
    divided = domain.args[0] if domain.op == "subsets" and domain.args[0].sort == ITEMS else None
    if domain.sort != ALLOCATIONS and (divided is None or items > _MOST_DIVIDED):
        return None

    @cache
    def replaced(part: Node) -> Node:
        return _DIVIDED if part is divided else part.with_args(*map(replaced, part.args)) if part.args else part

    term = replaced(node)
    judges = {part.args[1] for part in walk(term) if part.op in ("value", "utility")}
    if len(judges) != 1 or not judges <= set(term.whole):
        return None
    if any(variable.sort != AGENT and variable is not _DIVIDED for variable in term.whole):
        return None
    return Share(term, judges.pop(), divided, repeated(term))


class Shares:
    """Those of one statement at one size."""

    def __init__(self, root: Node, model: Model, items: int, tick: Callable[[], None]) -> None:
        self.model, self.tick, self._remember = model, tick, repeated(root)
        self.of = {node: share for node in walk(root) if (share := _as_share(node, items))}
        self._known: dict[tuple[Any, ...], Quotient] = {}

    def interpreter(self, entries: Any) -> Interpreter:
        if len(self._known) > _MOST_KEPT:
            self._known.clear()
        return _Sharing(self, entries, self._remember)

    def listed(self, share: Share, table: Any, agents: dict[Node, int]) -> Quotient:
        """For each set that it may divide, or else a single number."""
        weights = table[:, -1].tobytes() if self.model.weights is ANY else None
        key = (share.term, *agents.values(), table[agents[share.judge]].tobytes(), weights)
        if key not in self._known:
            plain = Interpreter(tables_of(table[None], self.model), share.remember, self.tick)
            sets = np.arange(1 << plain.tables.m if share.divided else 1)
            batch = plain.root.part(0 * sets)
            scope: Scope = {variable: (agent, plain.root) for variable, agent in agents.items()}
            self._known[key] = plain.evaluate(share.term, batch, {**scope, _DIVIDED: (sets, batch)}).spread(len(sets))
        return self._known[key]


class _Sharing(Interpreter):
    def __init__(self, shares: Shares, entries: Any, remember: frozenset[Node]) -> None:
        super().__init__(tables_of(entries, shares.model), remember, shares.tick)
        self._shares, self._entries = shares, entries

    def evaluate(self, node: Node, batch: Batch, scope: Scope) -> Any:
        if (share := self._shares.of.get(node)) is None:
            return super().evaluate(node, batch, scope)
        agents = {variable: scope[variable][0] for variable in share.term.whole if variable is not _DIVIDED}
        if not all(isinstance(agent, int) for agent in agents.values()):
            return super().evaluate(node, batch, scope)
        width = 1 << self.tables.m if share.divided else 1
        if (key := (share.term, *agents.values())) not in self.root.known:
            each = [self._shares.listed(share, table, agents) for table in self._entries]
            self.root.known[key] = Quotient(*(_joined(parts, width) for parts in zip(*each, strict=True)))
        position = self.evaluate(share.divided, batch, scope) if share.divided else 0
        return self.root.known[key].take(batch.rows_in(self.root) * width + position)


def _joined(parts: tuple[Whole, ...], width: int) -> Whole:
    if all(isinstance(part.values, int) and part.values == parts[0].values for part in parts):
        return parts[0]
    bound = max(part.bound for part in parts)
    kind = object if bound >= 2**62 else np.int64
    return Whole(np.concatenate([np.broadcast_to(np.asarray(part.values, kind), width) for part in parts]), bound)
