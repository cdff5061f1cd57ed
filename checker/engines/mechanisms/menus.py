"""A demand on very many tables of one size, in numpy. It serves searches, and nothing rests on it.

Most statements are made of two kinds of part. One is about the allocation of a single table. The other ranges over
lies, and reads only the owners that the mechanism gives a lie. The tables that differ in the liars' rows form a line,
and their allocations are its menu: so such a part says which entries a menu cannot have. Either kind is evaluated once
for all the tables that agree on the rows that it reads. Any other part is left out.
"""

from collections.abc import Iterator, Sequence
from itertools import product
from math import lcm
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from checker.engines.budget import Budget, GaveUpError, spend
from checker.engines.mechanisms.grids import Row
from checker.engines.vector.batches import MOST_ROWS, Batch, Bundles, Tables
from checker.engines.vector.fractions import UnsupportedError
from checker.engines.vector.interpreter import Interpreter, Scope
from checker.language.demands import Demand
from checker.language.families import Entries
from checker.language.rows import values_of, weight_of
from checker.language.scope import Size
from checker.language.tree import ALLOCATION, BINDERS, TRUTH, Node, mentions, ranges_over_reports, repeated, walk

Numbers = NDArray[np.intp]
Truths = NDArray[np.bool_]
Bits = NDArray[np.uint8]  # truths, packed

_OF_ONE_OUTCOME = "forall", "exists", "expected", "total", "smallest", "largest"  # on one member, each is its body
_SINCERE, _AFTER_THE_LIE = (Node("variable", ALLOCATION, data=name) for name in ("sincere", "after"))
_MOST_OPTIONS, _MOST_CELLS = 256, 100_000_000
_WORK_FOR_A_TABLE = 1e-7


class Part(NamedTuple):
    node: Node
    members: dict[Node, int]  # the agents and items that it is about
    outcomes: tuple[Node, ...] = ()  # the variables for the table's own allocation
    guards: tuple[Node, ...] = ()


class Link(NamedTuple):
    """A part that ranges over lies."""

    line: Numbers  # of each table
    is_a_lie: Truths  # whether each table counts as one
    kind: Numbers  # of each table, by the rows that are read
    clashes: Truths  # by kind, the table's own allocation, and an entry of the menu


class _Interpreter(Interpreter):
    def evaluate(self, node: Node, batch: Batch, scope: Scope) -> Any:
        if node.op not in _OF_ONE_OUTCOME or (domain := node.args[0].bare).op != "mechanism":
            return super().evaluate(node, batch, scope)
        outcome = scope[_SINCERE if domain.args[0].op == "problem" else _AFTER_THE_LIE]
        return self.evaluate(node.args[2], batch, {**scope, node.args[1]: outcome})


class Menus:
    """Each table is given by the numbers of its rows. Those that fail the assumption are dropped."""

    def __init__(self, demand: Demand, rows: Sequence[Row], tables: Numbers, budget: Budget) -> None:
        self.rows, self.tables, self.budget, self.model = rows, tables, budget, demand.model
        self.size = n, m = Size(tables.shape[1], len(rows[0]))
        if (n + demand.partial) ** m > _MOST_OPTIONS:
            raise GaveUpError("a table has too many allocations")
        self.options = list(product([*range(n), *[None] * demand.partial], repeat=m))
        self._masks = np.array([[sum(1 << o for o in range(m) if a[o] == i) for a in self.options] for i in range(n)])
        numbers = [[*values_of(row), weight_of(row) or 1] for row in rows]
        self._scale = lcm(*(x.denominator for row in numbers for x in row))
        self._numbers = np.array([[int(x * self._scale) for x in row] for row in numbers])
        self._domains = {node.args[1]: node.args[0] for node in walk(demand.statement) if node.op in BINDERS}
        self.is_complete = True  # until something is left out
        for part in self._parts(Part(demand.assumption, {})) if demand.assumption else ():
            try:
                kind, holds = self._evaluated(part, ())
            except UnsupportedError as error:
                raise GaveUpError(str(error)) from None
            self.tables = self.tables[holds[kind]]
        self.allowed: Bits = np.tile(np.packbits(np.ones(len(self.options), bool)), (len(self.tables), 1))
        self.links = list(self._prefixes()) if demand.online else []
        for part in self._parts(Part(demand.statement, {})):
            try:
                self._add(part)
            except UnsupportedError:
                self.is_complete = False

    def entries(self, table: int) -> Entries:
        return tuple(self.rows[row] for row in self.tables[table])

    def _parts(self, part: Part) -> Iterator[Part]:
        op, args = part.node.op, part.node.args
        if op in ("named", "and"):
            for arg in part.node.operands:
                yield from self._parts(part._replace(node=arg))
        elif op == "implies":
            yield from self._parts(part._replace(node=args[1], guards=(*part.guards, args[0])))
        elif op == "forall" and args[0].op in ("agents", "items") and not args[0].on_view:
            for member in range(getattr(self.size, args[0].op)):
                yield from self._parts(part._replace(node=args[2], members=part.members | {args[1]: member}))
        elif op == "forall" and args[0].bare.op == "mechanism" and args[0].bare.args[0].op == "problem":
            yield from self._parts(part._replace(node=args[2], outcomes=(*part.outcomes, args[1])))
        else:
            yield part

    def _add(self, part: Part) -> None:
        if not ranges_over_reports(part.node):
            kind, holds = self._evaluated(part, (_SINCERE,))
            self.allowed &= np.packbits(holds, axis=1)[kind]
            return
        reports, lie, body = part.node.args
        truth, *liars = reports.args
        agents = [part.members.get(liar, liar.data if liar.op == "agent" else None) for liar in liars]
        if part.node.op != "forall" or truth.op != "problem" or None in agents:
            raise UnsupportedError("it is not about each lie on the table itself")
        is_a_lie = np.ones(len(self.tables), bool)
        while body.op == "implies" and self._is_about_only(body.args[0], lie, part):
            kind, holds = self._evaluated(Part(body.args[0], part.members), ())
            is_a_lie, body = is_a_lie & holds[kind], body.args[1]
        for node in walk(body):
            if node.op in ("value", "utility") and self._source(node).op != "problem":
                raise UnsupportedError("it reads the lie")
            if node.op == "mechanism" and node.args[0] is not lie and node.args[0].op != "problem":
                raise UnsupportedError("it is about a third table")
        kind, holds = self._evaluated(part._replace(node=body), (_SINCERE, _AFTER_THE_LIE))
        weights = np.unique(self._numbers[:, -1], return_inverse=True)[1]
        fixed = [row if liars and i not in agents else weights[row] for i, row in enumerate(self.tables.T)]
        self.links.append(Link(self._classes(fixed)[1], is_a_lie, kind, ~holds))

    @staticmethod
    def _is_about_only(guard: Node, lie: Node, part: Part) -> bool:
        return not guard.on_input and not mentions(guard, "mechanism") and {*guard.free} <= {lie, *part.members}

    def _source(self, node: Node) -> Node:
        """The problem, or the reports, that a term is about."""
        if node.op == "variable":
            return self._source(self._domains.get(node, Node("problem", TRUTH)))
        if not node.args or node.op in ("reports", "misreports"):
            return node
        return self._source(node.args[1 if node.op == "valued_by" else 0])

    def _prefixes(self) -> Iterator[Link]:
        """Online, the tables that begin alike form a line, on which the first owners are the same."""
        count = len(self.tables)
        for k in range(1, self.size.items):
            seen = self._numbers[:, [*range(k if self.model.additive else 2**k), -1]].tolist()
            numbers: dict[tuple[int, ...], int] = {}
            start = np.array([numbers.setdefault(tuple(row), len(numbers)) for row in seen])
            clashes = np.array([[[a[:k] != b[:k] for b in self.options] for a in self.options]])
            line = self._classes(list(start[self.tables.T]))[1]
            yield Link(line, np.ones(count, bool), np.zeros(count, np.intp), clashes)

    def _classes(self, columns: Sequence[Numbers]) -> tuple[Numbers, Numbers]:
        """Of tables that agree on these: one of each class, and the class of each."""
        spend(_WORK_FOR_A_TABLE * len(self.tables))
        code = np.zeros(len(self.tables), np.intp)
        for column in columns:
            code = code * len(self.rows) + column
        _, first, classes = np.unique(code, return_index=True, return_inverse=True)
        return first, classes

    def _evaluated(self, part: Part, axes: tuple[Node, ...]) -> tuple[Numbers, Truths]:
        """The kind of each table, and the part's truth by kind and by an allocation for each axis."""
        root = part.node
        for guard in reversed(part.guards):
            root = Node("implies", TRUTH, (guard, root))
        nodes, everybody = list(walk(root)), range(self.size.agents)
        if any(node.on_view for node in nodes):
            raise UnsupportedError("it is about a view")
        read = {part.members.get(node.args[1]) for node in nodes if node.op in ("value", "utility")}
        if self._numbers[:, -1].min() != self._numbers[:, -1].max() and mentions(root, "weight", "entitlement"):
            read.add(None)
        first, kind = self._classes([self.tables[:, i] for i in everybody if i in read or None in read])
        shape = [len(self.options)] * len(axes)
        if len(first) * (cells := len(self.options) ** len(axes)) > _MOST_CELLS:
            raise GaveUpError("the grid is too large")
        remember = frozenset(node for node in repeated(root) if not mentions(node, "mechanism"))
        holds, step = np.zeros((len(first), *shape), bool), max(1, MOST_ROWS // cells)
        for start in range(0, len(first), step):
            self.budget.tick()
            numbers = self._numbers[self.tables[first[start : start + step]]]
            tables = Tables(numbers[:, :, :-1], self._scale, not self.model.additive, numbers[:, :, -1])
            interpreter = _Interpreter(tables, remember, self.budget.tick)
            table, *options = np.indices((len(numbers), *shape)).reshape(1 + len(axes), -1)
            batch = interpreter.root.part(table)
            scope: Scope = {variable: (x, interpreter.root) for variable, x in part.members.items()}
            scope |= {variable: (0, interpreter.root) for variable in root.free if variable.sort == "problem"}
            scope |= {axis: (Bundles(self._masks[:, x]), batch) for axis, x in zip(axes, options, strict=True)}
            scope |= dict.fromkeys(part.outcomes, scope[_SINCERE]) if axes else {}
            found = np.broadcast_to(interpreter.evaluate(root, batch, scope), batch.size)
            holds[start : start + step] = found.reshape(-1, *shape)
        return kind, holds
