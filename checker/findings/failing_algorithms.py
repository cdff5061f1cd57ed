"""The smallest table on which a user's function fails."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass

from checker.engines.budget import Budget, GaveUpError
from checker.engines.question import Question, ReachedError
from checker.findings.shrinking import shrink
from checker.kernel.values import Table
from checker.kernel.witness import Witness
from checker.language.scope import Size
from checker.programs.program import Program

_WHILE_SHRINKING = 0.05  # of a call's time limit, so that an endless loop can be tried on many tables


@dataclass(frozen=True)
class _Failing(Question):
    """Its witnesses are the tables in scope on which a term is undefined."""

    def witness(self, utilities: Table, lies: Iterable[Table], budget: Budget) -> Witness | None:
        try:
            super().witness(utilities, lies, budget)
        except ReachedError as error:
            return Witness(error.utilities, error.lies, False)
        return None


def smallest_fault(question: Question, error: ReachedError, sizes: tuple[Size, ...], budget: Budget) -> ReachedError:
    first = Witness(error.utilities, error.lies, False)
    failing = _Failing(question.wanted, question.assumption, use_z3=False)
    Program.patience = _WHILE_SHRINKING
    try:
        found = shrink(
            failing, first, [size for size in sizes if size.within(first.size)], budget.part(budget.left / 2)
        )
    finally:
        Program.patience = 1
    try:
        with suppress(GaveUpError):
            question.witness(Table.of(found.utilities), map(Table.of, found.lies), budget)
    except ReachedError as simpler:
        return simpler
    return error
