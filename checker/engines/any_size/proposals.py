"""Tables from a model, with its lumps as items or cut into equal pieces. Only the kernel says what they are worth."""

from collections.abc import Iterator
from math import ceil
from typing import Any

from checker.engines.any_size.candidate import Candidate
from checker.engines.any_size.frame import Cell, Frame
from checker.engines.any_size.logic import Name
from checker.kernel.evaluation import ONE, ZERO
from checker.kernel.values import Table
from checker.language.limits import MAX_AGENTS, MAX_ITEMS
from checker.language.models import ANY
from checker.language.rows import weighted
from checker.language.tree import AGENT, ITEM

_PIECES = 1, 2, 3, 5, 8, 16, 31, 60


def tables(frame: Frame, candidate: Candidate) -> Iterator[Table]:
    f = frame.f
    if f.agents and f.model.additive:
        yield from _of_listed_agents(frame, candidate, range(f.agents))
    elif f.model.additive:
        yield from _of_named_members(frame, candidate)


def _distinct(frame: Frame, candidate: Candidate, sort: str) -> list[Name]:
    names = frame.named[sort]
    return [x for k, x in enumerate(names) if candidate.truth(frame.f.is_first(x, names[:k])) is not False]


def _of_named_members(frame: Frame, candidate: Candidate) -> Iterator[Table]:
    """With zeros for the agents and items that have no name."""
    f = frame.f
    agents, items = (_distinct(frame, candidate, sort) for sort in (AGENT, ITEM))
    n, m = (
        max(1, len(names), ceil(candidate.value(f.size(sort)) or 1)) for names, sort in ((agents, AGENT), (items, ITEM))
    )
    if n <= MAX_AGENTS and m <= MAX_ITEMS:
        rows = [[(candidate.value(f.utility(i, o)) or ZERO) * (f.model.sign or 1) for o in items] for i in agents]
        padded = [[*row, *[ZERO] * (m - len(row))] for row in [*rows, *[[]] * (n - len(rows))]]
        yield Table(weighted(row, ONE if f.model.weights is ANY else None) for row in padded)


def _of_listed_agents(frame: Frame, candidate: Candidate, agents: range) -> Iterator[Table]:
    f, items, item = frame.f, frame.named[ITEM], frame.f.bound(ITEM)
    distinct = _distinct(frame, candidate, ITEM)
    named = [[candidate.value(f.utility(i, o)) or ZERO for i in agents] for o in distinct]
    weights = [(candidate.value(f.weight(i)) or ONE) if f.model.weights is ANY else None for i in agents]
    lumps: dict[Cell, list[Any]] = {}
    for i in agents:
        (measure,) = f.utility(i, item).terms
        whole: dict[Cell, Any] = {(): f.rest(item, 1, f.product(measure), items)}
        for cell, lump in max(frame.lumps.get(measure, [whole]), key=len).items():
            if worth := candidate.value(lump):
                lumps.setdefault(cell, [ZERO] * len(agents))[i] = worth
    for pieces in _PIECES if lumps else _PIECES[:1]:
        columns = named + [[x / pieces for x in lump] for lump in lumps.values()] * pieces
        if 0 < len(columns) <= MAX_ITEMS:
            rows = ([x * (f.model.sign or 1) for x in row] for row in zip(*columns, strict=True))
            yield Table(map(weighted, rows, weights))
