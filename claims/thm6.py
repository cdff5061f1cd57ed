"""Theorem 6, and the remark before it: unbounded competitive ratios of the greedy Gini mechanisms.

The ratio is taken for the worst outcome, which the paper says that it studies, with the expectation beside it. The
definition's additive constant changes nothing, since utilities scale.
"""

from checker import (
    competitive_ratio,
    egalitarian,
    eps,
    example,
    expected_competitive_ratio,
    forall,
    gini,
    greedy,
    positive,
    subjective_gini,
    utilitarian,
    when,
    worst_case,
)

TABLE = [[1, eps], [eps, 1]]
UNBOUNDED = {"agents": 2, "items": 2, "assume": positive, "equals": "unbounded"}


@worst_case(**UNBOUNDED, witness=TABLE, eps=(0, 1), source="Theorem 6")
def utilitarian_ratio_of_greedy_gini(p):
    """The utilitarian competitive ratio of the greedy Gini mechanism is unbounded."""
    return competitive_ratio(greedy(gini), utilitarian, p)


@worst_case(**UNBOUNDED, witness=TABLE, eps=(0, 1), source="Theorem 6")
def egalitarian_ratio_of_greedy_gini(p):
    """The egalitarian competitive ratio of the greedy Gini mechanism is unbounded."""
    return competitive_ratio(greedy(gini), egalitarian, p)


@example(TABLE, eps=(0, 1), expect="refuted", source="Theorem 6, proof")
def greedy_gini_always_swaps(p):
    """The mechanism gives o1 to a2 and o2 to a1."""
    return forall(greedy(gini).outcomes(p), lambda a: a == p.allocate([[1], [0]]))


@example(TABLE, eps=(0, 1), source="Theorem 6, proof, corrected")
def greedy_gini_swaps_half_the_time(p):
    """The first item is a tie, so that outcome has probability 1/2, and both expected ratios are 2/(1 + ε)."""
    chance = greedy(gini).expected(p, lambda a: when(a == p.allocate([[1], [0]]), 1, 0))
    ratios = [expected_competitive_ratio(greedy(gini), welfare, p) for welfare in (utilitarian, egalitarian)]
    return (2 * chance == 1) & (ratios[0] == 2 / (1 + eps)) & (ratios[1] == 2 / (1 + eps))


@worst_case(**UNBOUNDED, source="Section 10")
def utilitarian_ratio_of_greedy_subjective_gini(p):
    """The utilitarian competitive ratio of greedy subjective Gini is unbounded. The paper prints no witness."""
    return competitive_ratio(greedy(subjective_gini), utilitarian, p)


@worst_case(**UNBOUNDED, source="Section 10")
def egalitarian_ratio_of_greedy_subjective_gini(p):
    """The egalitarian competitive ratio of greedy subjective Gini is unbounded. The paper prints no witness."""
    return competitive_ratio(greedy(subjective_gini), egalitarian, p)
