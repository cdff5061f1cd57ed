"""Tables from a model, with its lumps as items or cut into equal pieces. Only the kernel says what they are worth."""

from collections.abc import Iterator
from typing import Any

from checker.engines.any_size.candidate import Candidate
from checker.engines.any_size.frame import Cell, Frame
from checker.kernel.evaluation import ONE, ZERO
from checker.kernel.values import Table
from checker.language.limits import MAX_ITEMS
from checker.language.models import ANY
from checker.language.rows import weighted
from checker.language.tree import ITEM

_PIECES = 1, 2, 3, 5, 8, 16, 31, 60


def tables(frame: Frame, candidate: Candidate) -> Iterator[Table]:
    f, items = frame.f, frame.named[ITEM]
    if not f.agents or not f.model.additive:
        return
    agents, item = range(f.agents), f.bound(ITEM)
    distinct = [o for k, o in enumerate(items) if candidate.truth(f.is_first(o, items[:k])) is not False]
    named = [[candidate.value(f.utility(i, o)) or ZERO for i in agents] for o in distinct]
    weights = [(candidate.value(f.weight(i)) or ONE) if f.model.weights is ANY else None for i in agents]
    lumps: dict[Cell, list[Any]] = {}
    for i in agents:
        (measure,) = f.utility(i, item).terms
        whole: dict[Cell, Any] = {(): f.rest(item, 1, f.product(measure), items)}
        for cell, lump in max(frame.lumps.get(measure, [whole]), key=len).items():
            if worth := candidate.value(lump):
                lumps.setdefault(cell, [ZERO] * f.agents)[i] = worth
    for pieces in _PIECES if lumps else _PIECES[:1]:
        columns = named + [[x / pieces for x in lump] for lump in lumps.values()] * pieces
        if 0 < len(columns) <= MAX_ITEMS:
            rows = ([x * (f.model.sign or 1) for x in row] for row in zip(*columns, strict=True))
            yield Table(map(weighted, rows, weights))
