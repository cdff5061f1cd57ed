"""Open readings of Theorem 8 and Conjecture 2. Equilibria are as in claims/thm8.py."""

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


def conjecture_2_in_expectation(index):
    mechanism = greedy(index)

    @always(**SMALL, name=f"expected_utilitarian_anarchy_of_{index.__name__}_is_at_most_n")
    def in_sum(p):
        """The agents' expected utilities at an equilibrium sum to at least 1/n of the best welfare."""
        return forall(
            equilibria(mechanism, p), lambda bids: expected_price_of_anarchy(mechanism, utilitarian, p, bids) <= p.n
        )

    @always(**SMALL, name=f"least_expected_utility_under_{index.__name__}_is_at_least_one_nth")
    def in_least(p):
        """At an equilibrium everyone expects at least 1/n of the best egalitarian welfare."""

        def least(bids):
            return smallest(p.agents, lambda i: expected_utility(mechanism, p, i, bids))

        return forall(equilibria(mechanism, p), lambda bids: optimum(egalitarian, p) <= p.n * least(bids))


for index in (gini, subjective_gini, envy):
    conjecture_2_in_expectation(index)


@always(**SMALL)
def expected_egalitarian_anarchy_of_subjective_gini_is_at_most_n(p):
    """Under subjective Gini, the expected egalitarian welfare of an equilibrium is at least 1/n of the best."""
    mechanism = greedy(subjective_gini)
    return forall(
        equilibria(mechanism, p), lambda bids: expected_price_of_anarchy(mechanism, egalitarian, p, bids) <= p.n
    )


def theorem_8_for_three(welfare):
    @sometimes(
        agents=3, items=range(1, 4), expect="unknown", name=f"{welfare.__name__}_anarchy_of_subjective_gini_reaches_3"
    )
    def reaches(p):
        """With 3 agents, the worst outcome of some equilibrium of subjective Gini has a price of at least 3."""
        mechanism = greedy(subjective_gini)
        return exists(equilibria(mechanism, p), lambda bids: price_of_anarchy(mechanism, welfare, p, bids) >= 3)


for welfare in (utilitarian, egalitarian):
    theorem_8_for_three(welfare)
