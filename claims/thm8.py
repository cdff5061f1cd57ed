"""Theorem 8: the prices of anarchy of the three greedy mechanisms are at least n.

The paper names no notion of equilibrium. Here it is a pure Nash equilibrium in expected utility, with bids between 0
and 1. The welfare of an equilibrium has three readings: that of its worst outcome; that of the agents' expected
utilities, which the proof uses; and the expected welfare. The last two agree for utilitarian welfare.

The proof lets ε tend to 0, so it is checked for small ε. None of its three bid profiles is an equilibrium there.
Other tables establish the bound in every reading for 2 agents. They do for 3 agents too, except for the egalitarian
price of subjective Gini.
"""

from checker import (
    egalitarian,
    envy,
    eps,
    equilibria,
    example,
    exists,
    expected_price_of_anarchy,
    expected_utility,
    forall,
    gini,
    greedy,
    nash_equilibrium,
    not_checked,
    optimum,
    price,
    price_of_anarchy,
    smallest,
    subjective_gini,
    utilitarian,
    when,
)

not_checked(
    "The egalitarian price of anarchy of greedy subjective Gini is at least n from 3 agents on. No equilibrium that "
    "shows it was found; see searches/anarchy.py.",
    source="Theorem 8",
)

PROOF = {"eps": (0, "1/99"), "source": "Theorem 8, proof"}


def favourites(n):
    return [[1 if i == o else eps for o in range(n)] for i in range(n)]


def staircase(n):
    return [[int(o <= i) for o in range(n)] for i in range(n)]


def all_bid(bid):
    return lambda n: [[bid] * n] * n


def is_equilibrium(index, p):
    return exists(p.reports, lambda bids: nash_equilibrium(greedy(index), p, bids))


def price_reaches_n(index, welfare, p):
    """In all three readings."""
    mechanism = greedy(index)

    def costly(bids):
        worst = price_of_anarchy(mechanism, welfare, p, bids) >= p.n
        on_average = expected_price_of_anarchy(mechanism, welfare, p, bids) >= p.n
        if welfare is utilitarian:
            return worst & on_average
        least_expected = smallest(p.agents, lambda i: expected_utility(mechanism, p, i, bids))
        return worst & on_average & (price(optimum(welfare, p), least_expected) >= p.n)

    return exists(equilibria(mechanism, p), costly)


@example(favourites, bids=all_bid(eps), agents=2, **PROOF, expect="refuted")
def bidding_eps_is_optimal_under_gini(p):
    """Under the Gini mechanism, it is optimal play for everyone to bid ε on every item."""
    return is_equilibrium(gini, p)


@example(favourites, bids=favourites, agents=2, **PROOF, expect="refuted")
def sincere_bids_are_optimal_under_subjective_gini(p):
    """Under the subjective Gini mechanism, sincere bids are optimal play."""
    return is_equilibrium(subjective_gini, p)


@example(favourites, bids=all_bid(1), agents=2, **PROOF, expect="refuted")
def bidding_1_is_optimal_under_envy(p):
    """Under the Envy mechanism, it is optimal play for everyone to bid 1 on every item."""
    return is_equilibrium(envy, p)


@example(favourites(3), bids=all_bid(eps)(3), **PROOF, expect="refuted")
def bidding_eps_is_optimal_under_gini_for_three(p):
    """With 3 agents, it is optimal play under the Gini mechanism for everyone to bid ε."""
    return is_equilibrium(gini, p)


@example(favourites(3), bids=favourites(3), **PROOF, expect="refuted")
def sincere_bids_are_optimal_under_subjective_gini_for_three(p):
    """With 3 agents, sincere bids are optimal play under the subjective Gini mechanism."""
    return is_equilibrium(subjective_gini, p)


@example(favourites(3), bids=all_bid(1)(3), **PROOF, expect="refuted")
def bidding_1_is_optimal_under_envy_for_three(p):
    """With 3 agents, it is optimal play under the Envy mechanism for everyone to bid 1."""
    return is_equilibrium(envy, p)


@example(favourites, agents=[2, 3], **PROOF, expect="refuted")
def subjective_gini_gives_equal_chances(p):
    """On sincere bids, the subjective Gini mechanism gives each agent each item with probability 1/n."""

    def chance(i, o):
        return greedy(subjective_gini).expected(p, lambda a: when(a.owner(o) == i, 1, 0))

    return forall(p.agents, lambda i: forall(p.items, lambda o: chance(i, o) == 1 / p.n))


@example(favourites, agents=[2, 3], **PROOF, expect="refuted")
def gini_passes_over_the_keenest_agent(p):
    """On sincere bids, the Gini mechanism gives the first item to an agent who values it at ε."""
    return forall(greedy(gini).outcomes(p), lambda a: a.owner(0) != 0)


@example(favourites, bids=all_bid(1), agents=[2, 3], **PROOF)
def equal_bids_give_the_printed_expectation(p):
    """On equal bids, the Gini and Envy mechanisms give each agent the expected utility (1 + (n - 1)ε)/n."""

    def as_printed(index, bids):
        return forall(p.agents, lambda i: expected_utility(greedy(index), p, i, bids) == (1 + (p.n - 1) * eps) / p.n)

    return exists(p.reports, lambda bids: as_printed(gini, bids) & as_printed(envy, bids))


@example(lambda n: [[1]] + [[0]] * (n - 1), bids=lambda n: [[1]] * n, agents=range(2, 6), source="Theorem 8")
def utilitarian_anarchy_reaches_n_under_gini_and_envy(p):
    """The utilitarian prices of anarchy of the Gini and Envy mechanisms are at least n, in every reading."""
    return price_reaches_n(gini, utilitarian, p) & price_reaches_n(envy, utilitarian, p)


@example(staircase, bids=staircase, agents=[2, 3], source="Theorem 8")
def egalitarian_anarchy_reaches_n_under_gini_and_envy(p):
    """The egalitarian prices of anarchy of the Gini and Envy mechanisms are at least n, in every reading."""
    return price_reaches_n(gini, egalitarian, p) & price_reaches_n(envy, egalitarian, p)


@example([[1], [0]], bids=[[1], [1]], source="Theorem 8")
def utilitarian_anarchy_reaches_2_under_subjective_gini(p):
    """With 2 agents, the utilitarian price of anarchy of subjective Gini is at least 2, in every reading."""
    return price_reaches_n(subjective_gini, utilitarian, p)


@example(staircase(2), bids=staircase(2), source="Theorem 8")
def egalitarian_anarchy_reaches_2_under_subjective_gini(p):
    """With 2 agents, the egalitarian price of anarchy of subjective Gini is at least 2, in every reading."""
    return price_reaches_n(subjective_gini, egalitarian, p)


@example([[0, 0], [0, 0], [0, 1]], bids=[[1, 1]] * 3, source="Theorem 8")
def utilitarian_anarchy_reaches_3_under_subjective_gini(p):
    """With 3 agents, the utilitarian price of anarchy of subjective Gini is at least 3, in every reading."""
    return price_reaches_n(subjective_gini, utilitarian, p)
