"""Fairness of one allocation."""

from checker.language.binders import forall, notion
from checker.language.problems import Allocation
from checker.language.terms import Truth


@notion
def envy_free(a: Allocation) -> Truth:
    """Nobody prefers another agent's bundle to her own. A tie is not envy.

    Source: Foley (1967).
    """
    agents = a.problem.agents
    return forall(agents, lambda i: forall(agents, lambda j: a.value(i) >= a.value(i, j)))
