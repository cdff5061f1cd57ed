"""Theorem 3: the prices of the Gini and subjective Gini indices are unbounded.

The price of an index is the best welfare of a Pareto efficient allocation over the worst welfare of an allocation
with the least index. Utilities are kept positive, so that no price is infinite merely through a zero.
"""

from checker import (
    always,
    egalitarian,
    eps,
    example,
    gini,
    largest,
    optimum,
    pareto_efficient,
    positive,
    price_of,
    subjective_gini,
    utilitarian,
    worst_case,
)

TABLE = [[eps, 1 - eps], [2 - eps, eps]]
UNBOUNDED = {"agents": 2, "items": 2, "assume": positive, "witness": TABLE, "eps": (0, "1/2"), "equals": "unbounded"}


@worst_case(**UNBOUNDED, source="Theorem 3")
def utilitarian_price_of_gini(p):
    """The utilitarian price of the Gini index is unbounded."""
    return price_of(gini, utilitarian, p)


@worst_case(**UNBOUNDED, source="Theorem 3")
def egalitarian_price_of_gini(p):
    """The egalitarian price of the Gini index is unbounded."""
    return price_of(gini, egalitarian, p)


@worst_case(**UNBOUNDED, source="Theorem 3")
def utilitarian_price_of_subjective_gini(p):
    """The utilitarian price of the subjective Gini index is unbounded."""
    return price_of(subjective_gini, utilitarian, p)


@worst_case(**UNBOUNDED, source="Theorem 3")
def egalitarian_price_of_subjective_gini(p):
    """The egalitarian price of the subjective Gini index is unbounded."""
    return price_of(subjective_gini, egalitarian, p)


@example(TABLE, eps=(0, "1/2"), source="Theorem 3, proof")
def prices_have_the_printed_formulas(p):
    """For both indices the utilitarian price is (3 - 2ε)/(2ε), and the egalitarian price is (1 - ε)/ε."""

    def as_printed(index):
        in_sum, in_least = price_of(index, utilitarian, p), price_of(index, egalitarian, p)
        return (in_sum == (3 - 2 * eps) / (2 * eps)) & (in_least == (1 - eps) / eps)

    return as_printed(gini) & as_printed(subjective_gini)


@always(agents=2, items=range(1, 4), source="Section 7")
def best_welfare_is_efficient(p):
    """Some Pareto efficient allocation has the best welfare, of either kind, so a price may use the best of all."""
    efficient = p.allocations.where(pareto_efficient)

    def reached(welfare):
        return largest(efficient, welfare) == optimum(welfare, p)

    return reached(utilitarian) & reached(egalitarian)
