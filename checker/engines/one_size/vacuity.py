"""Vacuity: whether any problem meets an assumption, which a general proof leaves open."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction

from checker.engines.budget import Budget, GaveUpError
from checker.engines.outcomes import Split
from checker.engines.question import Question
from checker.kernel.values import Table, rational
from checker.language.limits import MAX_AGENTS, MAX_ENUMERATED, MAX_ITEMS
from checker.language.scope import Size, Span, enumerated, smallest_first

_WORK_AT_A_SIZE = 1.0


def _plain_tables(size: Size, sign: int) -> Iterator[Table]:
    for entry in (Fraction(1), Fraction(1, size.items), Fraction(0)):
        yield Table([[rational(entry * (sign or 1))] * size.items] * size.agents)


def admits(question: Question, size: Size, budget: Budget) -> bool:
    """True rests on a table or on a solver's model, and False on a proof."""
    if enumerated(question.goal, size) > MAX_ENUMERATED:
        raise GaveUpError("the assumption ranges over too many allocations")
    if any(question.witness(table, [], budget) for table in _plain_tables(size, question.model.sign)):
        return True
    from checker.engines.one_size.prover import Prover

    return isinstance(Prover(question, size, budget).plan(budget), Split)


def first_admitted(question: Question, span: Span, budget: Budget) -> Size | None:
    """None says only that no size up to the limits was shown to admit a problem."""
    rows = [span.agents] if span.agents else range(1, MAX_AGENTS + 1)
    columns = [span.items] if span.items else range(1, MAX_ITEMS + 1)
    for size in smallest_first(Size(n, m) for n in rows for m in columns if question.model.fits(n, m)):
        budget.tick()
        with suppress(GaveUpError):
            if admits(question, size, budget.part(_WORK_AT_A_SIZE)):
                return size
    return None
