"""Every allocation of a small table, in numpy."""

from collections.abc import Iterator
from functools import reduce
from itertools import islice, permutations
from typing import Any

import numpy as np

from checker.engines.vector import fractions as q
from checker.engines.vector.batches import MOST_ROWS, Batch, Bundles, Tables, take
from checker.engines.vector.interpreter import Interpreter, Scope
from checker.language.tree import ALLOCATIONS, PROBLEM, Node, repeated
from checker.tables.solving.judge import THE_ALLOCATION, Judge
from checker.tables.solving.stage import Stage

_EVERY = Node("allocations", ALLOCATIONS, (Node("problem", PROBLEM),))
_MOST_PAID = 10  # agents. The work for each allocation grows with their cube


class _WithSubsidies(Interpreter):
    def __init__(self, judge: Judge, remember: frozenset[Node]) -> None:
        entries = np.array([judge.named.integers], object) * judge.named.unit.numerator
        super().__init__(Tables(entries, judge.named.unit.denominator), remember, judge.tick)
        self.judge = judge

    def evaluate(self, node: Node, batch: Batch, scope: Scope) -> Any:
        """The total is right only where the allocation is envy-freeable, which is always a condition beside it."""
        if node not in (self.judge.envy_freeable, self.judge.total_subsidy) or self.tables.n > _MOST_PAID:
            return super().evaluate(node, batch, scope)
        agents, bundles = range(self.tables.n), self.evaluate(THE_ALLOCATION, batch, scope)
        views = [[self.tables.value(0, i, bundle) for bundle in bundles] for i in agents]
        chains = shorter = [q.ZERO for _ in agents]  # the most envy along so many steps from each agent
        for _ in agents:
            best = [reduce(q.greatest, map(q.add, row, chains)) for row in views]
            shorter, chains = chains, [q.add(best[i], q.negate(views[i][i])) for i in agents]
        total = reduce(q.add, chains)
        # Chains go on growing just if some cycle has a sum above 0.
        return total if node is self.judge.total_subsidy else q.compare(np.equal, total, reduce(q.add, shorter))


def enumerate_all(stage: Stage) -> None:
    named, goal = stage.judge.named, stage.goal
    interpreter = _WithSubsidies(stage.judge, repeated(goal.number, *stage.conditions))
    better, combine = (np.less, q.least) if goal.sign > 0 else (np.greater, q.greatest)
    root = interpreter.root
    for batch, bundles in _matchings(stage, root) if stage.one_each else interpreter.members(_EVERY, root, {}):
        scope, rows = {THE_ALLOCATION: (bundles, batch)}, np.arange(batch.size)
        values = interpreter.evaluate(goal.number, batch, scope).spread(batch.size)
        if stage.value is not None:
            rows = rows[q.compare(better, values, q.Quotient.of(stage.value))]
        for condition in stage.conditions:
            if len(rows):
                rows = rows[np.broadcast_to(interpreter.evaluate(condition, batch.part(rows), scope), len(rows))]
        if len(rows):
            best = q.fold(combine, 0 * rows, values := values.take(rows))[1]
            masks = take(bundles, rows[np.argmax(q.compare(np.equal, values, best))][None])
            owners = tuple(
                next((i for i, mask in enumerate(masks) if mask[0] >> o & 1), None) for o in range(len(named.rows[0]))
            )
            if not stage.offer(owners):
                raise q.UnsupportedError("the kernel could not confirm the allocation that numpy found")
        batch.known.clear()
        if stage.is_settled:
            return
    stage.settle()


def _matchings(stage: Stage, root: Batch) -> Iterator[tuple[Batch, Bundles]]:
    """Each way to give every member of the smaller side a partner of its own."""
    n, m = stage.judge.table.n, stage.judge.table.m
    choices = permutations(range(max(n, m)), min(n, m))
    while block := list(islice(choices, MOST_ROWS)):
        stage.judge.tick()
        partners = np.array(block, np.int64).T
        if n <= m:
            masks = [1 << items for items in partners]
        else:
            masks = [(1 << np.arange(m, dtype=np.int64)) @ (partners == agent) for agent in range(n)]
        yield root.part(np.zeros(len(block), np.intp)), Bundles(masks)
