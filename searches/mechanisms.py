"""Open questions on every mechanism."""

from checker import (
    best_possible,
    ef1,
    forall,
    largest,
    maximin_share,
    no_mechanism,
    price,
    strategy_proof,
)


def totals_are_known(p):
    return forall(p.agents, lambda i: p.value(i, p.items) == -1)


@best_possible(agents=2, items=range(1, 7), values="chores", assume=totals_are_known, online=True, expect="unknown")
def online_chores_with_known_totals(f, p):
    """The best maximin ratio for two agents. Zhou, Bai and Wu (arXiv 2304.13405) put it between 15/11 and √2."""
    return largest(f.outcomes(p), lambda a: largest(p.agents, lambda i: price(-a.value(i), -maximin_share(p, i))))


@no_mechanism(agents=3, items=range(4, 6), randomized=True, expect="unknown")
def truthful_in_expectation_and_ef1(f, p):
    """For two agents such a mechanism exists (Bu and Tao, arXiv 2407.13634)."""
    return strategy_proof(f, p) & forall(f.outcomes(p), ef1)


@no_mechanism(agents=2, items=range(4, 6), partial=True, expect="unknown")
def truthful_and_over_half_the_maximin_share(f, p):
    """Where every good is allocated, the best part is 1/⌊m/2⌋. Babaioff asks whether leaving goods over helps."""

    def is_over_half(a):
        return forall(p.agents, lambda i: 100 * a.value(i) >= 51 * maximin_share(p, i))

    return strategy_proof(f, p) & forall(f.outcomes(p), is_over_half)
