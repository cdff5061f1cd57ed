"""Open questions on every mechanism. Each hunt below had about one core."""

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
    """The best maximin ratio for two agents. Zhou, Bai and Wu (arXiv 2304.13405) put it between 15/11 and √2.

    A hunt of 200 s found that it is exactly 4/3 for up to 4 chores. At 5 and 6 it found no better adversary, so it did
    not reach 15/11, and the exact game did not finish.
    """
    return largest(f.outcomes(p), lambda a: largest(p.agents, lambda i: price(-a.value(i), -maximin_share(p, i))))


@no_mechanism(agents=3, items=range(4, 6), randomized=True, expect="unknown")
def truthful_in_expectation_and_ef1(f, p):
    """For two agents such a mechanism exists (Bu and Tao, arXiv 2407.13634).

    A hunt of 150 s found no family. At 3×4 only grids of two values are within its limit, and each has a mechanism.
    """
    return strategy_proof(f, p) & forall(f.outcomes(p), ef1)


@no_mechanism(agents=2, items=6, partial=True, expect="unknown")
def truthful_and_over_a_third_of_the_maximin_share(f, p):
    """Where every good is allocated, the best part is 1/⌊m/2⌋. Babaioff asks whether leaving goods over helps.

    With 4 goods it does not reach 51/100 (claims/settled/truthful_shares.py). Six goods have 729 partial allocations,
    which is past the limit of the search on large grids. A hunt of 60 s on small ones found no family.
    """

    def is_over_a_third(a):
        return forall(p.agents, lambda i: 100 * a.value(i) >= 34 * maximin_share(p, i))

    return strategy_proof(f, p) & forall(f.outcomes(p), is_over_a_third)
