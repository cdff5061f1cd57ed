"""The conjecture before Theorem 8: the prices of anarchy of the greedy mechanisms are at most n.

Equilibria and readings are as for Theorem 8. The conjecture fails for the worst outcome, under all three mechanisms
and both welfares. It also fails for the expected egalitarian welfare under all three, and for the expected utilitarian
welfare under Gini and subjective Gini.
"""

import math

from checker import (
    always,
    egalitarian,
    envy,
    eps,
    equilibria,
    example,
    exists,
    expected_price_of_anarchy,
    forall,
    gini,
    greedy,
    not_checked,
    price_of_anarchy,
    subjective_gini,
    utilitarian,
)

not_checked(
    "The price of anarchy is at most n for the least of the agents' expected utilities, and under the Envy mechanism "
    "for the expected utilitarian welfare. These readings are open; see searches/anarchy.py.",
    source="Conjecture 2",
)


def some_equilibrium(index, p, condition):
    return exists(equilibria(greedy(index), p), lambda bids: condition(greedy(index), bids))


def under_all_three(p, condition):
    return (
        some_equilibrium(gini, p, condition)
        & some_equilibrium(subjective_gini, p, condition)
        & some_equilibrium(envy, p, condition)
    )


@always(agents=2, items=1, expect="refuted", source="Conjecture 2")
def price_of_anarchy_is_at_most_n(p):
    """The utilitarian price of anarchy of the greedy Envy mechanism is at most n, for the worst outcome."""
    mechanism = greedy(envy)
    return forall(equilibria(mechanism, p), lambda bids: price_of_anarchy(mechanism, utilitarian, p, bids) <= p.n)


@example([[1], [eps]], bids=[[1], [1]], eps=(0, "1/2"), source="Conjecture 2, counterexample")
def worst_utilitarian_anarchy_exceeds_n(p):
    """Under each mechanism, the worst outcome of an equilibrium has the utilitarian price 1/ε, which is unbounded."""
    return under_all_three(p, lambda mechanism, bids: price_of_anarchy(mechanism, utilitarian, p, bids) == 1 / eps)


@example([[1, 1], [1, 0]], bids=[[1, 1], [1, 0]], source="Conjecture 2, counterexample")
def worst_egalitarian_anarchy_exceeds_n(p):
    """Under each mechanism, the worst outcome of an equilibrium has an infinite egalitarian price."""
    return under_all_three(p, lambda mechanism, bids: price_of_anarchy(mechanism, egalitarian, p, bids) == math.inf)


@example(
    [[1, 0, 0], [1, eps, 0], [1, 1, eps]],
    bids=[[1, 0, 0], [1, 1, 0], [1, 1, 1]],
    eps=(0, "1/10"),
    source="Conjecture 2, counterexample",
)
def expected_egalitarian_anarchy_exceeds_n(p):
    """Under the Gini and Envy mechanisms, 3 agents have an equilibrium of expected egalitarian price 6."""

    def six(mechanism, bids):
        return expected_price_of_anarchy(mechanism, egalitarian, p, bids) == 6

    return some_equilibrium(gini, p, six) & some_equilibrium(envy, p, six)


@example([[0, 0], [1, 2]], bids=[[0, 1], [0, 1]], source="Conjecture 2, counterexample")
def expected_utilitarian_anarchy_exceeds_n(p):
    """Under Gini and subjective Gini, 2 agents have an equilibrium of expected utilitarian price 3."""

    def three(mechanism, bids):
        return expected_price_of_anarchy(mechanism, utilitarian, p, bids) == 3

    return some_equilibrium(gini, p, three) & some_equilibrium(subjective_gini, p, three)


@example([[0, 1], [1, 2]], bids=[[0, 1], [0, 1]], source="Conjecture 2, counterexample")
def expected_egalitarian_anarchy_of_subjective_gini_exceeds_n(p):
    """Under subjective Gini, 2 agents have an equilibrium of expected egalitarian price above 2."""
    return some_equilibrium(
        subjective_gini, p, lambda mechanism, bids: expected_price_of_anarchy(mechanism, egalitarian, p, bids) > 2
    )
