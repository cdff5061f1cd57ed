"""Vacuity: whether any problem meets an assumption, which a general proof leaves open."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction

from checker.engines.budget import OUT_OF_TIME, Budget, GaveUpError
from checker.engines.question import Question
from checker.kernel.values import Table, rational
from checker.language.limits import MAX_AGENTS, MAX_ENUMERATED, MAX_ITEMS
from checker.language.scope import Size, Span, enumerated, smallest_first

_SECONDS_AT_A_SIZE = 1.0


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

    return Prover(question, size, budget).plan(budget).outcome != "empty"


def at_each(question: Question, sizes: Sequence[Size], budget: Budget) -> dict[Size, bool]:
    """Without the sizes that were not decided."""
    known = {}
    for size in sizes:
        with suppress(GaveUpError):
            budget.tick()
            known[size] = admits(question, size, budget)
    return known


def somewhere(question: Question, spans: Sequence[Span], budget: Budget) -> bool:
    """False says only that no size up to the limits was shown to admit a problem."""
    sizes = smallest_first(
        Size(n, m)
        for span in spans
        for n in ([span.agents] if span.agents else range(1, MAX_AGENTS + 1))
        for m in ([span.items] if span.items else range(1, MAX_ITEMS + 1))
    )
    for size in (size for size in sizes if question.model.fits(*size)):
        if not budget.left:
            raise GaveUpError(OUT_OF_TIME)
        with suppress(GaveUpError):
            if admits(question, size, budget.part(_SECONDS_AT_A_SIZE)):
                return True
    return False
