"""A statement about additive values as a circuit. What reads no value is worked out once, by the interpreter."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import Any

import numpy as np

from checker.engines.analysis.polarity import occurrences, polarities
from checker.engines.vector.batches import Batch, Bundles, Tables
from checker.engines.vector.circuits import FALSE, TRUE, Gates
from checker.engines.vector.fractions import UnsupportedError
from checker.engines.vector.interpreter import Interpreter, Members, Scope
from checker.language.copies import Kinds
from checker.language.tree import AGENT, AGENTS, ALLOCATION, ITEM, ITEMS, NUMBER, TRUTH, Node, mentions

_FOLDS: dict[str, Any] = {
    **dict.fromkeys(("and", "forall"), np.bitwise_and),
    **dict.fromkeys(("or", "exists"), np.bitwise_or),
    **dict.fromkeys(("add", "total"), np.add),
    **dict.fromkeys(("multiply", "product"), np.multiply),
    **dict.fromkeys(("minimum", "smallest"), np.minimum),
    **dict.fromkeys(("maximum", "largest"), np.maximum),
}
_MOST_MEMBERS = 5_000_000  # of one loop, in all its rows together


class Grounding:
    """Each node becomes a wire for each row of a batch."""

    def __init__(self, places: Any, kinds: Kinds | None, tick: Callable[[], None]) -> None:
        """`places` numbers the unknown of each agent and item. With `kinds`, the items of one kind are copies."""
        agents, items = places.shape
        members = np.arange(1 << items)[:, None] >> np.arange(items) & 1
        counts = members @ np.eye(places.max() + 1, dtype=int)[places]
        forms, numbers = np.unique(counts.reshape(agents << items, -1), axis=0, return_inverse=True)
        forms = np.pad(forms, (0, 1))
        forms[-1, -1] = 1  # a last unknown, the handicap
        self.gates, self._values, self._handicap = Gates(forms), 2 + numbers.reshape(agents, -1), 1 + len(forms)
        self._polarities: dict[Node, int] = {}  # of the comparisons that bear the handicap
        self._sets = Interpreter(Tables(np.zeros((1, agents, items), int)), frozenset(), tick, kinds)
        self._reads_values = cache(lambda node: mentions(node, "value", "utility"))
        self._loops: dict[tuple[Any, ...], Any] = {}  # those that are the same in every row

    def closed(self, node: Node) -> Any:
        return self._wires(node, self._sets.root, {})

    def each(self, domain: Node, variable: Node, condition: Node, is_handicapped: bool) -> Any:
        """The distinct wires of a condition on the members of a closed domain.

        A handicap makes it harder to meet: each comparison must hold by that fraction of one side.
        """
        seen = occurrences([(condition, 1)] * is_handicapped)
        self._polarities = {node: way for node, way in seen if not {(node, 0), (node, -way)} & seen}
        binder = Node("exists", TRUTH, (domain, variable, condition))
        return np.unique(self._bodies(binder, self._sets.root, {})[1])

    def _wires(self, node: Node, batch: Batch, scope: Scope) -> Any:
        node, gates, sets = node.bare, self.gates, self._sets
        op, args = node.op, node.args
        if node.may_be_infinite or node.on_view or node.sort not in (TRUTH, NUMBER):
            raise UnsupportedError(f"a circuit has no `{op}`")
        if not self._reads_values(node):
            return np.broadcast_to(self._constants(node, batch, scope), batch.size)
        if op in ("value", "utility") and not any(map(self._reads_values, args)):
            sets.table(args[0], batch, scope)
            agent, items = sets.somebody(args[1], batch, scope), sets.evaluate(args[2], batch, scope)
            return np.broadcast_to(self._values[agent, items if op == "value" else 1 << items], batch.size)
        if op in ("forall", "exists", "total", "product", "smallest", "largest"):
            return self._loop(node, batch, scope)
        parts = [self._wires(arg, batch, scope) for arg in args]
        if op == "implies":
            op, parts = "or", [self._denied(parts[0]), parts[1]]
        if op in _FOLDS:
            rows = np.tile(np.arange(batch.size), len(parts))
            return gates.fold(_FOLDS[op], rows, np.concatenate(parts), self._of_nothing(op, batch.size))
        if op in ("subtract", "divide"):
            return gates.apply(getattr(np, op), *parts)
        if op in ("negate", "abs"):
            return self._negated(parts[0]) if op == "negate" else self._absolute(parts[0])
        if op == "compare":
            if way := self._polarities.get(node, 0) * polarities(node)[0]:
                parts[0] = np.where(parts[0] == parts[1], parts[0], self._handicapped(parts[0], way))
            return self._compared(node.data, *parts)
        if op in ("not", "iff"):
            return self._denied(parts[0] if op == "not" else gates.apply(np.bitwise_xor, *parts))
        if op == "when" and not self._reads_values(args[0]):
            return np.where(parts[0] == TRUE, parts[1], parts[2])
        raise UnsupportedError(f"a circuit has no `{op}` that depends on values")

    def _constants(self, node: Node, batch: Batch, scope: Scope) -> Any:
        value = self._sets.evaluate(node, batch, scope)
        if node.sort == TRUTH:
            return np.where(value, TRUE, FALSE)
        numbers, places = np.unique(np.atleast_1d(value.top.values / value.bottom.values), return_inverse=True)
        return np.array([self.gates.constant(float(number)) for number in numbers])[places]

    def _negated(self, wires: Any) -> Any:
        return self.gates.apply(np.subtract, self.gates.constant(0.0), wires)

    def _absolute(self, wires: Any) -> Any:
        return self.gates.apply(np.maximum, wires, self._negated(wires))

    def _handicapped(self, wires: Any, way: int) -> Any:
        distinct, places = np.unique(wires, return_inverse=True)
        amounts = self.gates.apply(np.multiply, self._absolute(distinct), self._handicap)
        return self.gates.apply(np.subtract if way > 0 else np.add, distinct, amounts)[places]

    def _denied(self, wires: Any) -> Any:
        return np.where(wires <= TRUE, TRUE - wires, self.gates.apply(np.bitwise_xor, wires, TRUE))

    def _compared(self, relation: str, left: Any, right: Any) -> Any:
        if relation in ("==", "!="):
            differ = self.gates.apply(np.bitwise_or, self._compared("<", left, right), self._compared(">", left, right))
            return differ if relation == "!=" else self._denied(differ)
        operands = (left, right) if relation.startswith(">") else (right, left)
        return self.gates.apply(np.greater_equal if relation.endswith("=") else np.greater, *operands)

    def _of_nothing(self, op: str, size: int) -> Any:
        if _FOLDS[op] in (np.bitwise_and, np.bitwise_or):
            return np.full(size, TRUE if _FOLDS[op] is np.bitwise_and else FALSE)
        return np.full(size, self.gates.constant(float(op == "product")))

    def _loop(self, node: Node, batch: Batch, scope: Scope) -> Any:
        """Grounded once for all the rows in which it sees the same agents and items."""
        seen = [self._sets.evaluate(part, batch, scope) for part in dict.fromkeys(self._seen(node, node.free))]
        seen = [mask for value in seen for mask in (value if isinstance(value, Bundles) else [value])]
        varying = [mask for mask in seen if isinstance(mask, np.ndarray)]
        first, places = _distinct(varying, batch.size)
        key = (node, *seen)
        if not varying and key in self._loops:
            return self._loops[key][places]
        part = batch.part(first)
        result = np.array(
            self._wires(node.args[3], part, scope) if node.args[3:] else self._of_nothing(node.op, part.size)
        )
        result = self.gates.fold(_FOLDS[node.op], *self._bodies(node, part, scope), result)
        if not varying:
            self._loops[key] = result
        return result[places]

    def _seen(self, node: Node, outer: Sequence[Node]) -> Iterator[Node]:
        """The largest parts that read no value and only outer variables. They decide the node's wire."""
        is_plain = node.sort in (AGENT, ITEM, AGENTS, ITEMS, TRUTH, ALLOCATION) and not self._reads_values(node)
        if not set(node.whole) & set(outer):
            return
        if is_plain and set(node.free) <= set(outer):
            yield node
        else:
            for arg in node.operands:
                yield from self._seen(arg, outer)

    def _bodies(self, binder: Node, batch: Batch, scope: Scope) -> tuple[Any, Any]:
        """For each row and each member of its domain: the row, and the body's wire."""
        domain, variable, body = binder.args[:3]
        if self._reads_values(domain):
            raise UnsupportedError("a circuit has no domain that depends on values")
        rows, wires, count = [np.zeros(0, int)], [np.zeros(0, int)], 0
        for piece, member in self._members(binder, batch, scope):
            if (count := count + piece.size) > _MOST_MEMBERS:
                raise UnsupportedError("its circuit is too large")
            rows.append(piece.rows_in(batch))
            wires.append(self._wires(body, piece, {**scope, variable: (member, piece)}))
        return np.concatenate(rows), np.concatenate(wires)

    def _members(self, binder: Node, batch: Batch, scope: Scope) -> Members:
        if (domain := binder.args[0]).sort not in (AGENTS, ITEMS):
            kinds = None if binder.op in ("total", "product") else self._sets.kinds(binder, scope)
            yield from self._sets.members(domain, batch, scope, None, kinds)
            return
        for member, belongs in self._sets.bits(domain, batch, scope):
            self._sets.tick()
            yield batch if belongs.all() else batch.part(np.flatnonzero(belongs)), member


def _distinct(columns: list[Any], size: int) -> tuple[Any, Any]:
    """One row for each distinct tuple in the columns, and for each row the number of its tuple."""
    first, places = np.zeros(1, int), np.zeros(size, int)
    for column in columns:
        _, first, places = np.unique(places << 32 | column.astype(int), return_index=True, return_inverse=True)
    return first, places
