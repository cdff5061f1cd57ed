"""Hypothesis on a question at one size. It can find a witness, but never show that there is none."""

from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import count
from random import Random
from typing import Any, NamedTuple

import hypothesis
from hypothesis import strategies as st

from checker.engines.budget import Budget, GaveUpError, spend
from checker.engines.question import Question
from checker.engines.search.random_tables import draw_table
from checker.engines.search.strategies import SHAPES, Row, entries, tables
from checker.engines.search.truth_distance import margin
from checker.kernel.evaluation import UndecidedError
from checker.kernel.values import Table, rational
from checker.kernel.witness import Witness
from checker.language.exact import Rows
from checker.language.rows import mapped
from checker.language.scope import Size, effort
from checker.language.terms import UndefinedError
from checker.language.tree import mentions, walk

_WORK_FOR_A_TABLE, _WORK_FOR_AN_ENTRY = 6e-4, 4e-5
_BATCH, _GUIDED_BATCH = 25, 200
_STEPS_TO_GUIDE = 300_000
_LIES_PER_TABLE = 3


class Tested(NamedTuple):
    witness: Witness | None
    tables: int  # how many met the assumption


class _Stop(BaseException):
    """Leaves Hypothesis at once. Its shrinker is not needed: ours also drops agents and items."""


def test(question: Question, size: Size, seed: int, budget: Budget, fixed: Rows | None = None) -> Tested:
    """Try tables until the budget. With `fixed` utilities, only the lies vary."""
    return _Run(question, size, seed, budget, fixed).run()


class _Run:
    def __init__(self, question: Question, size: Size, seed: int, budget: Budget, fixed: Rows | None) -> None:
        self.question, self.size, self.budget, self.fixed = question, size, budget, fixed
        self.random = Random(seed)
        self.quick = question.assisted_at(size)  # to sift with; the kernel alone has the last word
        self.may_guide = effort(question.goal, size) < _STEPS_TO_GUIDE and not question.has_reports
        self.kinds = entries([node.data for node in walk(question.goal) if node.op == "number"])
        self.found: Witness | None = None
        self.error: Exception | None = None
        self.admitted: set[int] = set()
        self.fresh: Counter[tuple[int, int]] = Counter()

    def run(self) -> Tested:
        styles = [(shape, kind) for shape in range(len(SHAPES)) for kind in range(len(self.kinds))]
        try:
            self._try_plain_tables()
            self._try_without_ties()
            for turn in count():
                # A brief look at each style, then more of those that yield new tables within the assumption.
                weights = [1 + (80 if style[0] == 0 else 20) if self.fresh[style] > 0 else 1 for style in styles]
                style = styles[turn] if turn < len(styles) else self.random.choices(styles, weights)[0]
                if self.may_guide and turn >= len(styles) and turn % 4 == 0:
                    self._batch(style, _GUIDED_BATCH, guided=True)
                self._batch(style, _BATCH if turn >= len(styles) or style[0] == 0 else _BATCH // 5)
        except _Stop:
            pass
        if self.error:
            raise self.error
        return Tested(self.found, len(self.admitted))

    def _try_plain_tables(self) -> None:
        """The tables on which terms are most often undefined, so that such an error precedes any witness."""
        if self.question.goal.may_fail and not self.fixed:
            n, m = self.size
            cells = [(i, o) for i in range(n) for o in range(m)]
            plain: list[list[Row]] = [[[k] * m] * n for k in (0, 1)]
            plain += [[[int((i, o) != cell) for o in range(m)] for i in range(n)] for cell in cells]
            signs = [self.question.model.sign] if self.question.model.sign else [1, -1]
            for rows in ([[sign * x for x in row] for row in table] for sign in signs for table in plain):
                self._guarded(lambda rows=rows: self.question.witness(_table(rows), [], self.budget))  # type: ignore[misc]

    def _try_without_ties(self) -> None:
        """Ties multiply a procedure's runs, so that one of Hypothesis's first tables can take all the time."""
        if self.fixed or not mentions(self.question.goal, "states", "runs"):
            return
        (n, m), half = self.size, self.budget.left / 2
        for _ in range(_BATCH):
            goods = [self.random.sample(range(1, 3 * m), m) for _ in range(n)]
            table = _table(draw_table(goods, self.question.model, self.random))
            self._guarded(partial(self._attempt, (0, 0), table, []))
            if self.budget.left < half:
                return

    def _batch(self, style: tuple[int, int], examples: int, guided: bool = False) -> None:
        entry, model = self.kinds[style[1]], self.question.model
        bids = entry, entry | st.integers(1, 9), st.integers(0, 1)
        lie = st.one_of([tables(self.size, SHAPES[0], bid, model) for bid in bids])
        lies = _LIES_PER_TABLE if self.question.has_reports else 0
        self.fresh[style] = 0

        @hypothesis.seed(self.random.getrandbits(64))
        @hypothesis.settings(
            max_examples=examples,
            deadline=None,
            database=None,
            phases=[hypothesis.Phase.generate, *[hypothesis.Phase.target] * guided],
            suppress_health_check=list(hypothesis.HealthCheck),
            verbosity=hypothesis.Verbosity.quiet,
        )
        @hypothesis.given(
            tables(self.size, SHAPES[style[0]], entry, model), st.lists(lie, min_size=lies, max_size=lies)
        )
        def attempt(rows: list[Row], reported: list[list[Row]]) -> None:
            spend((_WORK_FOR_A_TABLE + _WORK_FOR_AN_ENTRY * self.size.agents * self.size.items) * (1 + lies))
            self._guarded(lambda: self._attempt(style, _table(self.fixed or rows), list(map(_table, reported))))
            if guided:
                self._guarded(lambda: self._guide(_table(rows)))

        attempt()

    def _guide(self, table: Table) -> None:
        """Steer Hypothesis toward the tables on which the statement comes closest to failing."""
        kernel = self.question.kernel(table, [], self.budget)
        with suppress(UndecidedError, UndefinedError):  # a margin looks past guards
            within = self.question.assumption is None or kernel.evaluate(self.question.assumption, {})
            hypothesis.target(margin(kernel, self.question.wanted, {}) if within else -2.0)

    def _guarded(self, action: Callable[[], object]) -> None:
        try:
            self.budget.tick()
            action()
        except GaveUpError:
            raise _Stop from None
        except Exception as error:
            self.error = error
            raise _Stop from None

    def _attempt(self, style: tuple[int, int], table: Table, lies: list[Table]) -> None:
        key = hash((table.rows, *(lie.rows for lie in lies)))
        if key in self.admitted:
            return
        if witness := self.quick.witness(table, lies, self.budget):
            self.found = witness
            raise _Stop
        try:
            assumption = self.question.assumption
            if assumption is None or self.question.kernel(table, lies, self.budget).evaluate(assumption, {}):
                self.admitted.add(key)
                self.fresh[style] += 1
        except UndecidedError:
            pass


def _table(rows: Any) -> Table:
    return Table(mapped(row, lambda entry: rational(Fraction(entry))) for row in rows)
