"""The tables of one shape with small whole entries, the least sum first.

A solver is slow where the statement loops over allocations within such a loop, and few unknowns leave few tables.
"""

from contextlib import suppress
from typing import Any

import numpy as np

from checker.engines.analysis.symmetry import items_are_interchangeable
from checker.engines.budget import Budget, GaveUpError
from checker.engines.question import Question
from checker.engines.search import guesses
from checker.engines.search.grids import suspects, table_of
from checker.engines.search.shapes.shape import Place, Shape
from checker.engines.search.sieve import sieve_for
from checker.engines.vector.fractions import UnsupportedError
from checker.kernel.witness import Witness

_MOST_OF_ONE_SUM, _MOST_AVERAGE, _LARGEST_BATCH = 300_000, 20, 1024


def tables_with_sum(shape: Shape, total: int, may_rename: bool) -> Any:
    """Those whose unknowns are positive and add up to `total`, or None if they are too many or too large.

    If items may be renamed, one table stands for its renamings, and one with further copies is left to their shape.
    """
    places, unknowns = np.array(shape.places), shape.unknowns(True)
    if total > _MOST_AVERAGE * unknowns:
        return None
    leaders = list(shape.leaders()) * may_rename
    ceilings = {small: large for large, small in leaders}  # the first row's unknowns are numbered as the types are
    values = np.zeros((1, 0), np.int16)
    for unknown in range(unknowns):
        later = unknowns - 1 - unknown
        most = total - later - values.sum(axis=1)
        least = np.ones_like(most) if later else np.maximum(most, 1)
        most = np.minimum(most, values[:, ceilings[unknown]]) if unknown in ceilings else most
        counts = np.maximum(most - least + 1, 0)
        if counts.sum() > _MOST_OF_ONE_SUM:
            return None
        column = np.repeat(least - counts.cumsum() + counts, counts) + np.arange(counts.sum())
        values = np.column_stack([np.repeat(values, counts, axis=0), column.astype(np.int16)])
    for pair in leaders:
        large, small = (values[:, places[:, shape.item_types.index(each)]] for each in pair)
        difference = large - small
        values = values[difference[np.arange(len(values)), (difference != 0).argmax(axis=1)] > 0]
    return values[:, places]


def try_small_tables(
    question: Question, shape: Shape, place: Place, seed: int, budget: Budget
) -> tuple[Witness | None, Place | None]:
    """For additive goods or chores. Also where to go on, unless that is pointless."""
    size, random = shape.size, np.random.default_rng(seed)
    sieve, quick = sieve_for(question, size, budget.tick), question.assisted_at(size)
    may_rename, (total, done), count = items_are_interchangeable(question.goal), place, 8
    with suppress(GaveUpError):
        while (tables := tables_with_sum(shape, total, may_rename)) is not None:
            while len(entries := tables[done : done + count].astype(np.int64) * question.model.sign):
                budget.tick()
                before, taken = budget.left, len(entries)
                try:
                    if sieve and size.items <= guesses.MOST_ITEMS:
                        entries = guesses.hard_to_guess(sieve, entries[sieve.eligible(entries)], random)
                    entries = suspects(question, entries, sieve, budget)[0]
                except UnsupportedError:
                    return None, None
                for rows in entries.tolist():
                    if witness := quick.witness(table_of(question.model, rows), [], budget):
                        return witness, (total, done)
                # A batch that is cut short is lost, so each is sized to take a part of the time left.
                pace = budget.left / 2 / max(before - budget.left, 1e-4)
                done, count = done + taken, max(1, min(_LARGEST_BATCH, int(taken * min(8, pace))))
            total, done = total + 1, 0
        return None, None
    return None, (total, done)
