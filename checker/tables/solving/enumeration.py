"""Every allocation of a small table, in numpy."""

from collections.abc import Iterator
from itertools import islice, permutations

import numpy as np

from checker.engines.vector import fractions as q
from checker.engines.vector.batches import MOST_ROWS, Batch, Bundles, Tables, take
from checker.engines.vector.interpreter import Interpreter
from checker.language.tree import ALLOCATIONS, PROBLEM, Node, repeated
from checker.tables.solving.judge import THE_ALLOCATION
from checker.tables.solving.stage import Stage

_EVERY = Node("allocations", ALLOCATIONS, (Node("problem", PROBLEM),))


def enumerate_all(stage: Stage) -> None:
    named, goal = stage.judge.named, stage.goal
    entries = np.array([named.integers], object) * named.unit.numerator
    remember = repeated(goal.number, *stage.conditions)
    interpreter = Interpreter(Tables(entries, named.unit.denominator), remember, stage.judge.tick)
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
