"""Theorem 2: the least subjective Gini index can exclude Pareto efficiency.

The paper leaves the range of ε open. It is read as 0 < ε < 1.
"""

from checker import argmin, count, eps, example, exists, pareto_efficient, sometimes, subjective_gini

TABLE = [[1, 2 - eps, 1, eps], [2 - eps, 1, eps, 1]]


@sometimes(agents=2, items=range(1, 5), witness=TABLE, eps=(0, 1), source="Theorem 2")
def least_subjective_gini_excludes_efficiency(p):
    """On some problems no Pareto efficient allocation has the least subjective Gini index."""
    return ~exists(argmin(p.allocations, subjective_gini), pareto_efficient)


@example(TABLE, eps=(0, 1), expect="refuted", source="Theorem 2, proof")
def minimizer_is_unique(p):
    """Only one allocation has the least subjective Gini index."""
    return count(argmin(p.allocations, subjective_gini)) == 1


@example(TABLE, eps=(0, 1), expect="refuted", source="Theorem 2, proof")
def efficient_allocation_is_unique(p):
    """Only one allocation is Pareto efficient."""
    return count(p.allocations.where(pareto_efficient)) == 1


@example(TABLE, eps=(0, 1), source="Theorem 2, proof, corrected")
def two_minimizers_and_seven_efficient_allocations(p):
    """Two allocations have the least subjective Gini index, and seven are Pareto efficient."""
    return (count(argmin(p.allocations, subjective_gini)) == 2) & (count(p.allocations.where(pareto_efficient)) == 7)
