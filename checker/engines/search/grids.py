"""Every table of small integers, then random ones from larger grids, and at a hard size a local search in turn.

What they find goes to the kernel.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import combinations_with_replacement, islice, product
from math import comb
from random import Random
from typing import Any, NamedTuple

import numpy as np

from checker.engines.analysis.symmetry import items_are_interchangeable
from checker.engines.budget import Budget, GaveUpError, spend
from checker.engines.question import Question
from checker.engines.search.annealing import Step, anneal
from checker.engines.search.random_tables import draw_table
from checker.engines.search.sieve import Sieve, sieve_for
from checker.engines.vector.fractions import UnsupportedError
from checker.engines.vector.interpreter import Interpreter
from checker.engines.vector.shares import tables_of
from checker.kernel.values import Table, rational
from checker.kernel.witness import Witness
from checker.language.models import ANY, Model
from checker.language.rows import make_row, mapped, numbers_of
from checker.language.scope import Size

_LARGEST_GRID = 3_000_000
_LARGEST_GRID_OF_BUNDLES = 100_000  # few of them meet an assumption, so the families come sooner
_WORK_FOR_A_SUM, _WORK_FOR_AN_ENTRY = 1e-8, 2e-7
_HIGHEST_LEVEL = 49
_BEFORE_WALKING = 0.5  # work; with less, a walk would take a step or two and leave nothing tested


class Cursor(NamedTuple):
    """Every table with entries below `level` in size has been tried, and `offset` tables of that level."""

    level: int = 1
    offset: int = 0


_PAST_GRIDS = Cursor(_HIGHEST_LEVEL + 1)


class Scanned(NamedTuple):
    witness: Witness | None
    tables: int  # how many met the assumption
    cursor: Cursor


def scan(question: Question, size: Size, start: tuple[int, int], seed: int, budget: Budget) -> Scanned:
    cursor, tested, by_numpy, quick = Cursor(*start), 0, not question.has_reports, question.assisted_at(size)
    model, count = question.model, 1
    sums = size.agents << min(size.items, 12) if model.additive else size.agents << size.items + 4
    largest = max(1, min(4096, (1 << 22) // sums))

    sieve = sieve_for(question, size, budget.tick)
    steps, owed = _steps(question, sieve, seed) if sieve else iter(()), -_BEFORE_WALKING

    def next_count() -> int:
        return count

    # At a hard size the smallest numbers take long, and may all fail the assumption, so most turns skip them.
    skips_grids = sieve is not None and seed % 3 > 0
    with suppress(GaveUpError):
        for entries, following in _batches(question, size, _PAST_GRIDS if skips_grids else cursor, seed, next_count):
            budget.tick()
            before, admitted = budget.left, 0 if question.assumption else len(entries)
            spend(_WORK_FOR_A_SUM * sums * len(entries) + _WORK_FOR_AN_ENTRY * entries.size)
            try:
                if by_numpy:
                    entries, admitted = suspects(question, entries, sieve, budget)
            except UnsupportedError:
                by_numpy, sieve = False, None
            for position, rows in enumerate(entries.tolist()):
                lies = _lies(model, size, seed + following.offset + tested + position) if question.has_reports else []
                if witness := quick.witness(table_of(model, rows), lies, budget):
                    return Scanned(witness, tested + 1, cursor)
            tested, cursor = tested + admitted, cursor if skips_grids else following
            # A batch that is cut short is lost, so each is sized to take a small part of the time left.
            pace = budget.left / 4 / max(before - budget.left, 1e-4)
            count = max(1, min(largest, int(count * min(4, pace))))
            owed += before - budget.left  # the local search gets as long as the batches
            while sieve and owed > 0:
                before, step = budget.left, next(steps, None)
                if step is None:
                    break
                tested += step.dismissed
                if step.suspect is not None:
                    tested += 1
                    if witness := quick.witness(table_of(model, step.suspect.tolist()), [], budget):
                        return Scanned(witness, tested, cursor)
                budget.tick()
                owed -= before - budget.left
    return Scanned(None, tested, cursor)


def _steps(question: Question, sieve: Sieve, seed: int) -> Iterator[Step]:
    # Apart from the tables that the batches draw, so that none is counted twice.
    starts = _batches(question, sieve.size, _PAST_GRIDS, seed + 2**40, lambda: 8)
    with suppress(UnsupportedError):
        yield from anneal(sieve, (entries for entries, _ in starts), np.random.default_rng(seed))


def table_of(model: Model, rows: list[list[int]]) -> Table:
    """From rows as `tables_of` takes them."""
    numbers = ([*map(rational, row)] for row in rows)
    if model.weights is ANY:
        return Table(make_row(row[:-1], not model.additive, row[-1]) for row in numbers)
    return Table(make_row(row, not model.additive) for row in numbers)


def _lies(model: Model, size: Size, seed: int) -> list[Table]:
    random, shaping = np.random.default_rng(seed), Random(seed)
    lies = (draw_table(random.integers(0, most, size).tolist(), model, shaping) for most in (2, 4, 8))
    return [Table(mapped(row, rational) for row in lie) for lie in lies]


def suspects(question: Question, entries: Any, sieve: Sieve | None, budget: Budget) -> tuple[Any, int]:
    admitted, model = len(entries), question.model
    for node in (question.assumption, question.wanted):
        if node and len(entries):
            admitted = len(entries)
            if sieve and node is question.wanted:
                return sieve.suspects(entries), admitted
            interpreter = Interpreter(tables_of(entries, model), question.remember, budget.tick)
            entries = entries[np.broadcast_to(interpreter.evaluate(node, interpreter.root, {}), len(entries))]
        elif node:
            admitted = 0
    return entries, admitted


def _batches(
    question: Question, size: Size, cursor: Cursor, seed: int, count: Callable[[], int]
) -> Iterator[tuple[Any, Cursor]]:
    model, (level, offset) = question.model, cursor
    while level <= _HIGHEST_LEVEL and (grid := _grid(question, size, level)):
        parts, choices = grid
        rest = islice(choices, offset, None)
        while chosen := list(islice(rest, count())):
            offset += len(chosen)
            entries = parts[np.array(chosen)]
            yield entries.transpose(0, 2, 1) if model.additive else entries, Cursor(level, offset)
        level, offset = level + 1, 0
    random, shaping = np.random.default_rng(seed), Random(seed)
    while True:
        top = random.choice([level, level + 1, 5, 9, 30, 1000])
        entries = random.integers(random.integers(0, 2), top + 1, (count(), *size))
        if random.random() < 0.3:  # agents who nearly agree are the hardest to satisfy
            entries = entries[:, :1] + random.integers(0, 2 + top // 10, entries.shape)
        if model.additive:
            yield _signed_and_weighted(entries, model, random), Cursor(level, 0)
        else:
            tables = [list(map(numbers_of, draw_table(rows, model, shaping))) for rows in entries.tolist()]
            yield np.array(tables), Cursor(level, 0)


def _signed_and_weighted(entries: Any, model: Model, random: np.random.Generator) -> Any:
    """As `draw_table` does, for a whole batch."""
    count, n, m = entries.shape
    entries = entries * (model.sign or random.choice([-1, 1], (count, random.choice([1, n]), m)))
    if model.weights is not ANY:
        return entries
    return np.concatenate([entries, random.integers(1, random.choice([3, 4, 6, 13, 101]), (count, n, 1))], axis=2)


def _grid(question: Question, size: Size, level: int) -> tuple[Any, Iterator[tuple[int, ...]]] | None:
    """Columns, or rows if values do not add up, and the choices of them that are tables. None if they are too many."""
    model, (n, m) = question.model, size
    values = sorted((value for value in range(-level, level + 1) if value * model.sign >= 0), key=abs)
    weights = range(1, level + 2) if model.weights is ANY else ()
    if not model.additive:
        most = int(_LARGEST_GRID_OF_BUNDLES ** (1 / n)) // max(1, len(weights))
        if (rows := _valuations(model, m, values, most)) is None:
            return None
        rows = [(*row, weight) for row in rows for weight in weights] or rows
        return np.array(rows), product(range(len(rows)), repeat=n)
    unordered = items_are_interchangeable(question.goal)  # then one order of the columns stands for all
    kinds = len(values) ** n
    if (comb(kinds + m - 1, m) if unordered else kinds**m) * max(1, len(weights)) ** n > _LARGEST_GRID:
        return None
    columns = [*product(values, repeat=n), *product(weights, repeat=n)]
    choices = combinations_with_replacement(range(kinds), m) if unordered else product(range(kinds), repeat=m)
    weighted = ((*choice, last) for choice in choices for last in range(kinds, len(columns)))
    return np.array(columns), weighted if weights else choices


def _valuations(model: Model, items: int, values: list[int], most: int) -> list[tuple[int, ...]] | None:
    """Each with these values for its bundles, unless they are more than `most`."""
    rows: list[tuple[int, ...]] = [(0,)]
    for mask in range(1, 1 << items):
        parts = [mask ^ 1 << o for o in range(items) if mask >> o & 1]
        rows = [(*row, x) for row in rows for x in values if all(model.sign * (x - row[part]) >= 0 for part in parts)]
        if len(rows) > most:
            return None
    return rows
