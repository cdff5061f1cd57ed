"""Theorem 4: the egalitarian price of the envy index is unbounded."""

import math

from checker import argmin, egalitarian, envy, example, forall, largest, pareto_efficient, price, smallest, sometimes

TABLE = [[1, 1, 1], [8, 4, 4], [8, 4, 4]]


def best_efficient_welfare(p):
    return largest(p.allocations.where(pareto_efficient), egalitarian)


@sometimes(agents=3, items=3, witness=TABLE, source="Theorem 4")
def egalitarian_price_of_envy_is_unbounded(p):
    """On some problem the egalitarian price of the envy index is infinite."""
    return price(best_efficient_welfare(p), smallest(argmin(p.allocations, envy), egalitarian)) == math.inf


@example(TABLE, source="Theorem 4, proof")
def least_envy_starves_the_first_agent(p):
    """The best egalitarian welfare is 1, and the least envy splits the items 8 against 4 + 4 without a1."""
    one_way, other_way = p.allocate([[], [0], [1, 2]]), p.allocate([[], [1, 2], [0]])
    least = argmin(p.allocations, envy)
    return (best_efficient_welfare(p) == 1) & forall(least, lambda a: (a == one_way) | (a == other_way))
