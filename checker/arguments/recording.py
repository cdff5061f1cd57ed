"""The record of a proof for a reader, who needs no case twice and takes equal valuations for one."""

from collections.abc import Callable, Sequence
from typing import Any

from checker.engines.analysis.branches import Branch
from checker.engines.any_size.cases import cases
from checker.engines.any_size.proofs import Refutation, _trimmed
from checker.engines.any_size.prover import Case, Prover, _equal_rows
from checker.engines.budget import Budget, GaveUpError
from checker.engines.question import Question
from checker.language.scope import Span
from checker.language.tree import Node


class _WithEqualRows(Prover):
    def _stated(self, branch: Branch, alike: Callable[[Any], Any] | None = None) -> Case:
        case = super()._stated(branch)
        alike = _equal_rows(case.f, [formula for _, formula in case.stated])
        return super()._stated(branch, alike) if alike else case


def recorded(question: Question, span: Span, lemmas: Sequence[Node], budget: Budget) -> list[Refutation]:
    """Without the case that a term is undefined, which papers leave out too. Raises GaveUpError."""
    prover = _WithEqualRows(question, span, lemmas, budget, is_plain=True)
    if any(map(prover._exclude, cases(question.goal, span.agents))):
        raise GaveUpError("it has a witness")
    return [_trimmed(closed, budget) for closed in prover.closed]
