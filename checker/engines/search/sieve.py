"""Where a witness needs that no allocation meets a condition, one that meets it dismisses a table.

Floats choose which allocations are tried first. Whether one meets the condition is decided exactly.
"""

from collections.abc import Callable, Iterable
from itertools import chain
from typing import Any

import numpy as np

from checker.engines.analysis.facts import Some, as_prohibition, conjuncts, loops_for_each
from checker.engines.question import Question
from checker.engines.vector.batches import Bundles, allocation_blocks
from checker.engines.vector.interpreter import Interpreter
from checker.engines.vector.shares import Shares
from checker.language.scope import Size, enumerated
from checker.language.tree import ALLOCATIONS, TRUTH, Node, walk

# With fewer allocations, the interpreter is quicker on a whole batch. A loop within the loop counts so many times.
_FEWEST_ALLOCATIONS, _NESTING = 10_000, 5
_MOST_ITEMS = 16
_BLOCK = 1 << 16
_MOST_HELD = 1 << 21
_POOL, _PROMISING, _RIVALS = 192, 48, 8
_LIKELY_RIVALS = 4096

# Several allocations are one array of bit masks, with a row for each agent and a column for each allocation.


def _prohibited(fact: Node) -> Some | None:
    return prohibition.some if (prohibition := as_prohibition(fact)) else None


def sieve_for(question: Question, size: Size, tick: Callable[[], None]) -> "Sieve | None":
    """None where it would not pay, and where stopping at one allocation could hide an undefined term."""
    if question.has_reports or question.wanted.may_fail or question.goal.on_view or size.items > _MOST_ITEMS:
        return None
    facts = list(conjuncts(question.wanted))
    for fact in facts:
        # The interpreter finds the best allocations in one pass, which no pairwise comparison beats.
        optimises = any(node.op in ("argmin", "argmax") and node.sort == ALLOCATIONS for node in walk(fact))
        if optimises or not (some := _prohibited(fact)):
            continue
        nesting = _NESTING if loops_for_each(some.condition, some.variable) else 1
        if enumerated(some.domain, size) * nesting >= _FEWEST_ALLOCATIONS:
            return Sieve(question, size, some, [other for other in facts if other is not fact], tick)
    return None


class Sieve:
    def __init__(
        self, question: Question, size: Size, some: Some, other_facts: list[Node], tick: Callable[[], None]
    ) -> None:
        self.model, self.size, self._tick, self._variable = question.model, size, tick, some.variable
        self._required = Node("and", TRUTH, (*filter(None, [question.assumption]), *other_facts))
        parts = list(conjuncts(some.condition))
        self._nested = {part: _prohibited(part) for part in parts if loops_for_each(part, some.variable)}
        self._cheap = Node("and", TRUTH, tuple(part for part in parts if part not in self._nested))
        nested = [inner.condition if inner else part for part, inner in self._nested.items()]
        loops = [Node("exists", TRUTH, (some.domain, some.variable, part)) for part in (self._cheap, *nested)]
        self._shares = Shares(Node("and", TRUTH, (self._required, *loops)), self.model, size.items, tick)
        self._domain, self._held = some.domain, dict[str, list[Any]]()
        self.pool = np.zeros((size.agents, 0), np.int64)  # those that served last come first

    @property
    def is_nested(self) -> bool:
        return bool(self._nested)

    def _blocks(self, domain: Node) -> Iterable[Any]:
        if domain.op in self._held:
            return self._held[domain.op]
        blocks = map(np.array, allocation_blocks(*self.size, domain.op != "allocations", _BLOCK))
        if enumerated(domain, self.size) > _MOST_HELD:
            return blocks
        return self._held.setdefault(domain.op, list(blocks))

    def eligible(self, entries: Any) -> Any:
        """Which tables meet the assumption, and all else that a witness needs."""
        interpreter = self._shares.interpreter(entries)
        return np.broadcast_to(interpreter.evaluate(self._required, interpreter.root, {}), len(entries))

    def _holds(self, node: Node, interpreter: Interpreter, tables: Any, allocations: dict[Node, Any]) -> Any:
        self._tick()
        batch = interpreter.root.part(tables)
        scope = {
            variable: (Bundles(masks), batch) if masks.ndim > 1 else (Bundles(masks.tolist()), interpreter.root)
            for variable, masks in allocations.items()
        }
        return np.broadcast_to(interpreter.evaluate(node, batch, scope), batch.size)

    def pass_cheaply(self, entries: Any, allocations: Any) -> Any:
        """For each table and each of its equally many allocations."""
        tables = np.repeat(np.arange(len(entries)), allocations.shape[1] // len(entries))
        passed = self._holds(self._cheap, self._shares.interpreter(entries), tables, {self._variable: allocations})
        return passed.reshape(len(entries), -1)

    def passes_nested(self, table: Any, allocation: Any) -> bool:
        return bool(self._thinned(table, allocation[:, None], allocation[:, None], checks=0).size)

    def pooled(self, entries: Any) -> Any:
        """For each table and each allocation of the pool, whether it meets the conjuncts that are not nested."""
        if not self.pool.size:
            return np.zeros((len(entries), 0), bool)
        return self.pass_cheaply(entries, np.tile(self.pool, len(entries)))

    def keep(self, allocations: Any) -> None:
        both = np.concatenate([allocations[:, :_POOL], self.pool], axis=1)
        self.pool = both[:, np.sort(np.unique(both, axis=1, return_index=True)[1])[:_POOL]]

    def _lack(self, interpreter: Interpreter, allocations: Any) -> Any:
        """Low for those that leave everybody well off, which are the likeliest to be fair, and to be efficient."""
        if "lack" not in interpreter.root.known:
            bundles = np.arange(1 << self.size.items)
            rows = [interpreter.tables.value(0, i, bundles).top.values.astype(float) for i in range(self.size.agents)]
            interpreter.root.known["lack"] = [np.exp(-6 * (row - row.mean()) / (np.ptp(row) or 1)) for row in rows]
        return sum(own[masks] for own, masks in zip(interpreter.root.known["lack"], allocations, strict=True))

    def _best_first(self, interpreter: Interpreter, allocations: Any, most: int) -> Any:
        lack = self._lack(interpreter, allocations)
        best = np.argpartition(lack, most)[:most] if most < len(lack) else np.arange(len(lack))
        return allocations.take(best[np.argsort(lack[best])], axis=1)

    def suspects(self, entries: Any) -> Any:
        """The tables on which no allocation meets the condition, and which are eligible."""
        step = _BLOCK // _POOL
        left = [t for start in range(0, len(entries), step) for t in self._undismissed(entries[start : start + step])]
        entries = np.array([table for table in left if not self.meeting(table, checks=0).size], entries.dtype)
        return entries[self.eligible(entries)] if len(entries) else entries

    def _undismissed(self, entries: Any) -> list[Any]:
        """After trying the pool, and then each table's most promising allocations."""
        if not self._nested:
            entries = entries[~self.pooled(entries).any(axis=1)]
        if not len(entries):
            return []
        promising = [self._promising(table, _PROMISING) for table in entries]
        left, served = [], []
        passed = self.pass_cheaply(entries, np.concatenate(promising, axis=1))
        for table, allocations, kept in zip(entries, promising, passed, strict=True):
            found = self._thinned(table, allocations[:, kept], allocations, checks=0)
            served.append(found[:, :1])
            left += [] if found.size else [table]
        self.keep(np.concatenate(served, axis=1))
        return left

    def _promising(self, table: Any, most: int) -> Any:
        interpreter = self._shares.interpreter(table[None])
        blocks = zip(range(16), self._blocks(self._domain), strict=False)
        self._tick()
        best = [self._best_first(interpreter, block, most) for _, block in blocks]
        return best[0] if len(best) == 1 else self._best_first(interpreter, np.concatenate(best, axis=1), most)

    def meeting(self, table: Any, checks: int) -> Any:
        """The allocations that meet the condition. With no `checks`, it may stop at the first that it finds.

        The first surely does. The others may fail a nested conjunct, which only so many of them are put to.
        """
        interpreter, found = self._shares.interpreter(table[None]), [self.pool[:, :0]]
        for block in self._blocks(self._domain):
            passed = self._holds(self._cheap, interpreter, np.zeros(block.shape[1], int), {self._variable: block})
            found.append(block.compress(passed, axis=1))
            if not (checks or self._nested) and passed.any():
                break
        allocations = np.concatenate(found, axis=1)
        if not self._nested:
            return allocations
        allocations = self._best_first(interpreter, allocations, allocations.shape[1])
        return self._thinned(table, allocations, self._promising(table, _LIKELY_RIVALS), checks)

    def _thinned(self, table: Any, allocations: Any, likely: Any, checks: int) -> Any:
        """By the nested conjuncts, one allocation at a time. What rules out one is tried on all the others."""
        if not self._nested:
            return allocations
        interpreter, sure = self._shares.interpreter(table[None]), list[Any]()
        while allocations.size and (not sure or (checks := checks - 1) >= 0):
            # Once one is sure, the least promising come first, since their rivals rule out the most.
            one, allocations = (
                (allocations[:, -1], allocations[:, :-1]) if sure else (allocations[:, 0], allocations[:, 1:])
            )
            for part, inner in self._nested.items():
                if inner is None:
                    if not self._holds(part, interpreter, np.zeros(1, int), {self._variable: one})[0]:
                        break
                    continue
                blocks = [likely] if inner.domain.op == self._domain.op else []
                everywhere = () if sure and blocks else self._blocks(inner.domain)
                if (rivals := self._rivals(interpreter, inner, one, chain(blocks, everywhere))) is not None:
                    allocations = self._unbeaten(interpreter, inner, allocations, rivals)
                    break
            else:
                sure.append(one[:, None])
        return np.concatenate([*sure, allocations], axis=1)

    def _rivals(self, interpreter: Interpreter, inner: Some, one: Any, blocks: Iterable[Any]) -> Any:
        for block in blocks:
            pair = {self._variable: one, inner.variable: block}
            if (beats := self._holds(inner.condition, interpreter, np.zeros(block.shape[1], int), pair)).any():
                return self._best_first(interpreter, block.compress(beats, axis=1), _RIVALS)
        return None

    def _unbeaten(self, interpreter: Interpreter, inner: Some, allocations: Any, rivals: Any) -> Any:
        if not (count := allocations.shape[1]):
            return allocations
        rivals = rivals[:, : max(1, _BLOCK // count)]
        pairs = {self._variable: np.tile(allocations, rivals.shape[1]), inner.variable: np.repeat(rivals, count, 1)}
        beaten = self._holds(inner.condition, interpreter, np.zeros(count * rivals.shape[1], int), pairs)
        return allocations[:, ~beaten.reshape(-1, count).any(axis=0)]
