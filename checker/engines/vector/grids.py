"""Every table of small integers, then random ones from larger grids. What it finds goes to the kernel."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import combinations_with_replacement, islice, product
from math import comb
from typing import Any, NamedTuple

import numpy as np

from checker.engines.budget import Deadline, GaveUpError
from checker.engines.question import Question
from checker.engines.symmetry import items_are_interchangeable
from checker.engines.vector.batches import Tables
from checker.engines.vector.fractions import UnsupportedError
from checker.engines.vector.interpreter import Interpreter
from checker.kernel.values import Table, rational
from checker.kernel.witness import Witness
from checker.language.scope import Size

_LARGEST_GRID = 3_000_000


class Cursor(NamedTuple):
    """Every table with entries below `level` has been tried, and `offset` tables of that level."""

    level: int = 1
    offset: int = 0


class Scanned(NamedTuple):
    witness: Witness | None
    tables: int  # how many met the assumption
    cursor: Cursor


def scan(question: Question, size: Size, start: tuple[int, int], seed: int, deadline: Deadline) -> Scanned:
    cursor, tested, by_numpy, quick = Cursor(*start), 0, not question.has_reports, question.assisted_at(size)
    largest = max(1, min(4096, (1 << 22) // (size.agents << min(size.items, 12))))
    count = 1

    def next_count() -> int:
        return count

    with suppress(GaveUpError):
        for entries, following in _batches(question, size, cursor, seed, next_count):
            deadline.tick()
            before, admitted = deadline.left, 0 if question.assumption else len(entries)
            try:
                entries, admitted = _suspects(question, entries, deadline) if by_numpy else (entries, admitted)
            except UnsupportedError:
                by_numpy = False
            for position, rows in enumerate(entries.tolist()):
                lies = _lies(size, seed + following.offset + tested + position) if question.has_reports else []
                if witness := quick.witness(Table(map(rational, row) for row in rows), lies, deadline):
                    return Scanned(witness, tested + 1, cursor)
            tested, cursor = tested + admitted, following
            # A batch that is cut short is lost, so each is sized to take a small part of the time left.
            pace = deadline.left / 4 / max(before - deadline.left, 1e-4)
            count = max(1, min(largest, int(count * min(4, pace))))
    return Scanned(None, tested, cursor)


def _lies(size: Size, seed: int) -> list[Table]:
    random = np.random.default_rng(seed)
    return [Table(map(rational, row) for row in random.integers(0, most, size).tolist()) for most in (2, 4, 8)]


def _suspects(question: Question, entries: Any, deadline: Deadline) -> tuple[Any, int]:
    admitted = len(entries)
    for node in (question.assumption, question.wanted):
        if node and len(entries):
            admitted = len(entries)
            interpreter = Interpreter(Tables(entries), question.remember, deadline.tick)
            entries = entries[np.broadcast_to(interpreter.evaluate(node, interpreter.root, {}), len(entries))]
        elif node:
            admitted = 0
    return entries, admitted


def _batches(
    question: Question, size: Size, cursor: Cursor, seed: int, count: Callable[[], int]
) -> Iterator[tuple[Any, Cursor]]:
    (n, m), (level, offset) = size, cursor
    unordered = items_are_interchangeable(question.goal)  # then one order of the columns stands for all
    while (comb((level + 1) ** n + m - 1, m) if unordered else (level + 1) ** (n * m)) <= _LARGEST_GRID and level < 50:
        columns = np.array(list(product(range(level + 1), repeat=n)))
        choices = (
            combinations_with_replacement(range(len(columns)), m)
            if unordered
            else product(range(len(columns)), repeat=m)
        )
        rest = islice(choices, offset, None)
        while chosen := list(islice(rest, count())):
            offset += len(chosen)
            yield columns[np.array(chosen)].transpose(0, 2, 1), Cursor(level, offset)
        level, offset = level + 1, 0
    random = np.random.default_rng(seed)
    while True:
        top = random.choice([level, level + 1, 5, 9, 30, 1000])
        entries = random.integers(random.integers(0, 2), top + 1, (count(), n, m))
        if random.random() < 0.3:  # agents who nearly agree are the hardest to satisfy
            entries = entries[:, :1] + random.integers(0, 2 + top // 10, entries.shape)
        yield entries, Cursor(level, 0)
