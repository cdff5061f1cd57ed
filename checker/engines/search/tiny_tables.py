"""A few tiny tables for the kernel, to catch a proof that is wrong. It needs no solver and no numpy."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import product
from random import Random

from checker.engines.budget import Budget, GaveUpError
from checker.engines.question import Question, ReachedError, written
from checker.engines.search.random_tables import draw_table
from checker.kernel.values import Table, rational
from checker.language.rows import mapped
from checker.language.scope import Size, effort

_TABLES_AT_A_SIZE = 6
_MOST_STEPS, _MOST_BUNDLED_ITEMS = 200_000, 6
_ENTRIES = (0, 1), (1, 2, 3), (0, 1, 2, 5, 9)


def _table(question: Question, size: Size, number: int, random: Random) -> Table:
    """Some have equal rows, or rows that sum to 1, since assumptions tend to ask for those."""
    entries = random.choice(_ENTRIES)
    rows = [[Fraction(random.choice(entries)) for _ in range(size.items)] for _ in range(size.agents)]
    if question.assumption and number % 3 == 1:
        rows = [rows[0]] * size.agents
    if question.assumption and number % 3 == 2:
        rows = [[entry / (sum(row) or 1) for entry in row] for row in rows]
    return Table(mapped(row, rational) for row in draw_table(rows, question.model, random))


def contradiction(question: Question, sizes: Sequence[Size], budget: Budget) -> str | None:
    """Where the kernel finds a witness or an undefined term, at sizes that are said to have neither."""
    question, random = replace(question, use_z3=False), Random(0)
    sizes = [size for size in sizes if effort(question.goal, size) <= _MOST_STEPS]
    sizes = [size for size in sizes if question.model.additive or size.items <= _MOST_BUNDLED_ITEMS]
    with suppress(GaveUpError):
        for number, size in product(range(_TABLES_AT_A_SIZE), sizes):
            budget.tick()
            table, lie = (_table(question, size, number, random) for _ in range(2))
            try:
                if question.witness(table, [lie] if question.has_reports else [], budget):
                    return f"on the utilities {written(table)}"
            except ReachedError as error:
                return error.message
    return None
