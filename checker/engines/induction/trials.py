"""Trying obligations on a few small tables, which shows most false ones at once. It proves nothing."""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import islice
from random import Random

from checker.engines.budget import Budget
from checker.engines.induction.procedures import all_of
from checker.engines.induction.rules import Induction
from checker.engines.question import Question
from checker.engines.search.random_tables import draw_table
from checker.kernel.evaluation import Kernel, UndecidedError
from checker.kernel.values import Table, rational
from checker.language.errors import ClaimError
from checker.language.rows import mapped
from checker.language.scope import Size, Span
from checker.language.tree import ALLOCATION, Node, walk

_SIZES = [Size(2, 2), Size(2, 3), Size(3, 2), Size(2, 3), Size(3, 3), Size(2, 4), Size(2, 5)]
_MOST_STATES, _DRAWS = 300, 12
_ENTRIES = (1, 2, 3), (0, 1, 2, 5, 9), (1, 2, 3, 5, 8, 13)


class Trials:
    """Each table keeps its kernel, so what is known of a state is worked out once for all obligations."""

    def __init__(self, induction: Induction, span: Span, budget: Budget) -> None:
        self.context, self.budget = Question(all_of(*induction.context), use_z3=False), budget
        self.model, self._random = induction.question.model, Random(0)
        sizes = [Size(span.agents or n, span.items or m) for n, m in _SIZES]
        small = [size for size in sizes if (size.agents + 1) ** size.items <= _MOST_STATES and self.model.fits(*size)]
        in_scope = (filter(self._is_in_scope, (self._draw(size, draw) for draw in range(_DRAWS))) for size in small)
        self.kernels = [kernel for kernels in in_scope for kernel in islice(kernels, 1)]

    def _draw(self, size: Size, draw: int) -> Kernel:
        """Later draws have equal rows, or rows that sum to 1, since assumptions tend to ask for those."""
        entries = self._random.choice(_ENTRIES)
        rows = [[Fraction(self._random.choice(entries)) for _ in range(size.items)] for _ in range(size.agents)]
        if draw % 3 == 1:
            rows = [rows[0]] * size.agents
        if draw % 3 == 2:
            rows = [[entry / (sum(row) or 1) for entry in row] for row in rows]
        table = Table(mapped(row, rational) for row in draw_table(rows, self.model, self._random))
        return self.context.kernel(table, [], self.budget)

    def _is_in_scope(self, kernel: Kernel) -> bool:
        return _is_true(kernel, self.context.goal)

    def has_witness(self, wanted: Node) -> bool:
        shared = {node for node in walk(wanted) if node.args and all(x.sort == ALLOCATION for x in node.free)}
        remember = replace(self.context, wanted=wanted).remember | shared
        for kernel in self.kernels:
            kernel.remember = remember
        return any(_is_true(kernel, wanted) for kernel in self.kernels)


def _is_true(kernel: Kernel, statement: Node) -> bool:
    with suppress(UndecidedError, ClaimError):
        return bool(kernel.evaluate(statement, {}))
    return False
