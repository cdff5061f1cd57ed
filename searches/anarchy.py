"""Open readings of Theorem 8 and Conjecture 2. Equilibria are as in claims/thm8.py.

The bounds of n are proved for one item, and a hunt found no counterexample up to 2×3 and 3×2. With 3 agents, the
egalitarian price of subjective Gini stays below 3 up to 2 items.
"""

from checker import (
    always,
    egalitarian,
    envy,
    equilibria,
    exists,
    expected_price_of_anarchy,
    expected_utility,
    forall,
    gini,
    greedy,
    optimum,
    price_of_anarchy,
    smallest,
    sometimes,
    subjective_gini,
    utilitarian,
)

SMALL = {"agents": [2, 3], "items": [1, 2], "expect": "unknown"}


@always(**SMALL)
def expected_utilitarian_anarchy_of_envy_is_at_most_n(p):
    """The agents' expected utilities at an equilibrium sum to at least 1/n of the best welfare."""
    mechanism = greedy(envy)
    return forall(
        equilibria(mechanism, p), lambda bids: expected_price_of_anarchy(mechanism, utilitarian, p, bids) <= p.n
    )


def least_expected_utility(index):
    mechanism = greedy(index)

    @always(**SMALL, name=f"least_expected_utility_under_{index.__name__}_is_at_least_one_nth")
    def claim(p):
        """At an equilibrium everyone expects at least 1/n of the best egalitarian welfare."""

        def least(bids):
            return smallest(p.agents, lambda i: expected_utility(mechanism, p, i, bids))

        return forall(equilibria(mechanism, p), lambda bids: optimum(egalitarian, p) <= p.n * least(bids))


for index in (gini, subjective_gini, envy):
    least_expected_utility(index)


@sometimes(agents=3, items=range(1, 4), assume=lambda p: p.n >= 3, expect="unknown")
def egalitarian_anarchy_of_subjective_gini_reaches_n(p):
    """From 3 agents on, the worst outcome of some equilibrium of subjective Gini has a price of at least n."""
    mechanism = greedy(subjective_gini)
    return exists(equilibria(mechanism, p), lambda bids: price_of_anarchy(mechanism, egalitarian, p, bids) >= p.n)
