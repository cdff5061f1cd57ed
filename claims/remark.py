"""The remark after Theorem 9, that no other online mechanism can do better than the three greedy ones.

For the utilitarian ratio another does better: giving each item to a highest bidder loses nothing. For the egalitarian
ratio of the worst outcome the remark holds, since no online mechanism has a bounded one. The tables that show it can
be scaled up, so the additive constant in the paper's definition does not help. And no deterministic online mechanism is
ex post optimal for an index. A lottery can be, as the definition asks only for some outcome: it is enough to draw each
item's owner at random.
"""

from checker import (
    best_possible,
    competitive_ratio,
    egalitarian,
    envy,
    gini,
    greedy,
    no_mechanism,
    positive,
    smallest,
    subjective_gini,
    utilitarian,
)

REMARK = {"agents": 2, "online": True, "source": "Remark after Theorem 9"}


@best_possible(**REMARK, items=range(1, 4), equals=1)
def some_online_mechanism_has_the_best_total(f, p):
    """The best utilitarian ratio of an online mechanism is 1, so the greedy ones can be beaten."""
    return competitive_ratio(f, utilitarian, p)


@best_possible(**REMARK, items=2, randomized=True, equals="unbounded")
def no_online_mechanism_has_a_bounded_egalitarian_ratio(f, p):
    """For the worst outcome, every online mechanism has an unbounded egalitarian ratio, as the remark suggests."""
    return competitive_ratio(f, egalitarian, p)


def ex_post_optimal(f, index, p):
    return smallest(f.outcomes(p), index) <= smallest(p.allocations, index)


@no_mechanism(**REMARK, items=range(1, 4), assume=positive)
def no_deterministic_mechanism_is_ex_post_optimal_for_gini(f, p):
    """No deterministic online mechanism always ends with the least Gini index."""
    return ex_post_optimal(f, gini, p)


@no_mechanism(**REMARK, items=range(1, 4), assume=positive)
def no_deterministic_mechanism_is_ex_post_optimal_for_subjective_gini(f, p):
    """Nor with the least subjective Gini index."""
    return ex_post_optimal(f, subjective_gini, p)


@no_mechanism(**REMARK, items=range(1, 4), assume=positive)
def no_deterministic_mechanism_is_ex_post_optimal_for_envy(f, p):
    """Nor with the least envy index."""
    return ex_post_optimal(f, envy, p)


at_random = greedy(lambda a: 0)


@no_mechanism(**REMARK, items=range(1, 4), assume=positive, randomized=True, witness=at_random, expect="refuted")
def no_lottery_is_ex_post_optimal(f, p):
    """No online lottery is ex post optimal for all three indices. One is: it draws each item's owner at random."""
    return ex_post_optimal(f, gini, p) & ex_post_optimal(f, subjective_gini, p) & ex_post_optimal(f, envy, p)
