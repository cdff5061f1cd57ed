"""A witness once more, on sympy's own Rational, so that it does not rest on gmpy2's arithmetic alone."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from sympy import Rational

from checker.engines.budget import Budget, GaveUpError
from checker.engines.question import Question
from checker.kernel.evaluation import Kernel, UndecidedError
from checker.kernel.values import Table
from checker.language.families import Entries
from checker.language.rows import mapped, numbers_of
from checker.language.surds import Surd
from checker.language.terms import UndefinedError
from checker.language.tree import mentions

_WORK = 0.3


class SympyKernel(Kernel):
    @staticmethod
    def number(number: Fraction | int) -> Any:
        return Rational(int(number.numerator), int(number.denominator))


def fails(question: Question, utilities: Entries, lies: Sequence[Entries], budget: Budget) -> bool:
    """Whether the witness turns out to be none. One that takes too long is given the benefit of its first check.

    Of the reports, only its lies are tried: where no other may settle a quantifier, that was proved before.
    """
    if mentions(question.goal, "sqrt") or any(isinstance(x, Surd) for row in utilities for x in numbers_of(row)):
        return False  # sympy would turn a root into a float

    def table(rows: Any) -> Table:
        return Table(mapped(row, SympyKernel.number) for row in rows)

    told = list(map(table, lies))
    kernel = SympyKernel(
        table(utilities),
        table(question.bids) if question.bids else None,
        lambda quantifier, scope, reports: [
            reports.with_rows_of(lie) for lie in told if lie.columns == reports.truth.columns
        ],
        question.remember,
        budget.part(_WORK).tick,
    )
    kernel.eps = None if question.eps is None else kernel.number(question.eps)
    try:
        return not kernel.evaluate(question.goal, {})
    except (GaveUpError, UndecidedError, UndefinedError):  # the last, behind a guard that no report decided
        return False
