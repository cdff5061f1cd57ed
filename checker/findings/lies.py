"""Whether a counterexample rests on a lie that the claim's assumption would not allow as the truth."""

from collections.abc import Iterator
from contextlib import suppress

from checker.engines.budget import Budget, GaveUpError
from checker.engines.question import Question
from checker.findings.finding import Finding
from checker.kernel.evaluation import UndecidedError
from checker.kernel.values import Table
from checker.language.claims import Claim
from checker.language.terms import UndefinedError
from checker.language.tree import mentions

_WORK = 0.5


def lies_outside(claim: Claim, witness: Finding | None) -> Iterator[str]:
    """A notice, if so. It changes no verdict, so it is left out where the assumption is hard to evaluate."""
    assumption = claim.assumption
    if not (witness and assumption) or witness.eps or claim.kind != "always" or mentions(assumption, "algorithm"):
        return
    question, budget = Question(assumption, use_z3=False), Budget(_WORK)
    with suppress(GaveUpError, UndecidedError, UndefinedError):
        if not all(question.kernel(Table.of(lie), [], budget).evaluate(assumption, {}) for lie in witness.lies):
            yield (
                "Notice: `assume` confines only the truth, and this lie does not meet it. To count only reports that "
                "do, give the same condition as lies= to strategy_proof, or to .where on the misreports."
            )
