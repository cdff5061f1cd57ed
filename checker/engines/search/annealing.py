"""A local search over integer tables, toward fewer allocations that meet a condition. It only proposes witnesses."""

from collections import Counter
from collections.abc import Iterator
from math import inf
from typing import Any, NamedTuple

import numpy as np

from checker.engines.search.sieve import Sieve
from checker.language.models import ANY, Model

_NEIGHBOURS = 32
_CHECKS = 16  # of a nested conjunct, on one table
_PATIENCE = 80  # steps without a new best, before a new start
_TEMPERATURE = 0.12  # a step that multiplies the count by r is taken with the chance r ** (-1 / this)
_AGEING, _MOST_AGED = 0.3, 100
_LARGEST = 2000


class Step(NamedTuple):
    dismissed: int  # new tables that meet the assumption, each with an allocation that meets the condition
    suspect: Any = None  # a table with no such allocation


def anneal(sieve: Sieve, starts: Iterator[Any], random: np.random.Generator) -> Iterator[Step]:
    """A walk from one table of each batch."""
    seen: set[int] = set()
    for entries in starts:
        # Agents who agree compete the most, and leave fewer numbers to find.
        agents = sieve.size.agents
        kinds = np.arange(agents) % random.choice([min(2, agents), agents])
        alike = entries[:, kinds]
        if (eligible := sieve.eligible(alike)).any():
            yield from _walk(sieve, alike[eligible][0], kinds, seen, random)
        elif (eligible := sieve.eligible(entries)).any():
            yield from _walk(sieve, entries[eligible][0], np.arange(agents), seen, random)
        yield Step(0)


def _walk(sieve: Sieve, table: Any, kinds: Any, seen: set[int], random: np.random.Generator) -> Iterator[Step]:
    current, fewest, idle, entries = None, inf, 0, table[None]
    ages: Counter[tuple[int, ...]] = Counter()

    def weights(allocations: Any) -> Any:
        """An allocation weighs more the longer it has served, which drives the walk off a plateau."""
        return np.array([1 + _AGEING * ages[masks] for masks in zip(*allocations.tolist(), strict=True)])

    while (idle := idle + 1) <= _PATIENCE:
        fresh = {key: entry for entry in entries if (key := hash(entry.tobytes())) not in seen}
        entries = np.array(list(fresh.values()))
        if fresh and len(entries := entries[sieve.eligible(entries)]):
            # The pool is a cheap guess at each neighbour's count. Only the best of them is counted in full.
            guesses = sieve.pooled(entries) @ weights(sieve.pool)
            best = int(np.argmin(guesses + random.random(len(entries))))
            served = [] if sieve.is_nested else entries[guesses > 0]
            dismissed = {hash(entry.tobytes()) for entry in [entries[best], *served]}
            meeting = sieve.meeting(entries[best], _CHECKS)
            seen |= dismissed
            if not meeting.size:
                yield Step(len(dismissed) - 1, entries[best])
                return
            allowance = (1 - random.random()) ** -_TEMPERATURE
            if current is None or weights(meeting).sum() <= allowance * weights(current).sum():
                table, current = entries[best], meeting
            ages.update(zip(*current[:, :_MOST_AGED].tolist(), strict=True))
            sieve.keep(meeting[:, random.permutation(meeting.shape[1])])
            if current.shape[1] < fewest:
                fewest, idle = current.shape[1], 0
            yield Step(len(dismissed))
        entries = np.array([neighbour(table, kinds, sieve.model, random) for _ in range(_NEIGHBOURS)])


def neighbour(table: Any, kinds: Any, model: Model, random: np.random.Generator) -> Any:
    """A table of the model in which the agents of one kind have changed one number, or what must change with it."""
    agent, columns = random.integers(len(table)), table.shape[1]
    width = columns - 1 if model.weights is ANY else columns  # the weight comes last
    row, position = table[agent].copy(), random.integers(0 if model.additive else 1, columns)
    old, values = int(row[position]), row[:width]
    stride = 1 + int(random.random() ** 2 * max(abs(old), np.abs(values).mean() / 2))
    copied = table[random.integers(len(table)), position], values[random.integers(width)]
    new = int((old + stride, old - stride, old + 1, old - 1, 2 * old, old // 2, *copied)[random.integers(8)])
    if position == width:
        row[position] = min(max(1, new), _LARGEST)
    else:
        least, most = 0 if model.sign > 0 else -_LARGEST, 0 if model.sign < 0 else _LARGEST
        values[position] = new = min(max(new, least), most)
        if model.sign and not model.additive:  # it stays monotone
            common, signed = np.arange(width) & position, model.sign * values
            signed = np.where(common == position, np.maximum(signed, abs(new)), signed)
            values[:] = model.sign * np.where(common == np.arange(width), np.minimum(signed, abs(new)), signed)
    return np.where((kinds == kinds[agent])[:, None], row, table)
