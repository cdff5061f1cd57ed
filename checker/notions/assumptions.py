"""Common restrictions on a problem, for `assume=`."""

from checker.language.binders import forall, notion
from checker.language.problems import Problem
from checker.language.terms import Truth


@notion
def positive(p: Problem) -> Truth:
    """Every agent values every item above 0."""
    return forall(p.agents, lambda i: forall(p.items, lambda o: p.utility(i, o) > 0))


@notion
def identical(p: Problem) -> Truth:
    """All agents have the same utilities, also called common utilities."""
    return forall(
        p.items, lambda o: forall(p.agents, lambda i: forall(p.agents, lambda j: p.utility(i, o) == p.utility(j, o)))
    )


@notion
def binary(p: Problem) -> Truth:
    """Every utility is 0 or 1."""
    return forall(p.agents, lambda i: forall(p.items, lambda o: (p.utility(i, o) == 0) | (p.utility(i, o) == 1)))


@notion
def normalized(p: Problem) -> Truth:
    """All agents value the whole set of items equally. The common sum may be 0."""
    return forall(p.agents, lambda i: forall(p.agents, lambda j: p.value(i, p.items) == p.value(j, p.items)))
