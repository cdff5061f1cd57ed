"""Theorem 9: each greedy mechanism is ex post optimal for its index.

Every responsive allocation is the outcome of some online mechanism. So the theorem says that some outcome of the greedy
mechanism has the least index of any responsive allocation. The proof compares the two only up to the first item on
which they differ, but a choice that is best so far can be worse in the end.
"""

from checker import always, envy, gini, greedy, minimizing, smallest, subjective_gini

SMALL = {"agents": 2, "items": range(1, 4), "expect": "refuted", "source": "Theorem 9"}


def ex_post_optimal(index, p):
    return smallest(greedy(index).outcomes(p), index) <= smallest(minimizing(index).outcomes(p), index)


@always(**SMALL)
def greedy_gini_is_ex_post_optimal(p):
    """Some outcome of the greedy Gini mechanism has the least Gini index."""
    return ex_post_optimal(gini, p)


@always(**SMALL)
def greedy_subjective_gini_is_ex_post_optimal(p):
    """Some outcome of the greedy subjective Gini mechanism has the least subjective Gini index."""
    return ex_post_optimal(subjective_gini, p)


@always(**SMALL)
def greedy_envy_is_ex_post_optimal(p):
    """Some outcome of the greedy Envy mechanism has the least envy index."""
    return ex_post_optimal(envy, p)
