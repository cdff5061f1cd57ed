"""Theorem 1: envy-free allocations need not minimize the Gini or the subjective Gini index."""

from checker import argmin, envy_free, example, exists, forall, gini, sometimes, subjective_gini

TWO_AGENTS = [[1, 2], [3, 1]]
THREE_AGENTS = [[9, 1, 5], [5, 9, 1], [1, 5, 9]]


def only(allocations, a):
    return exists(allocations) & forall(allocations, lambda b: b == a)


@sometimes(agents=2, items=range(1, 4), witness=TWO_AGENTS, source="Theorem 1")
def least_gini_excludes_envy_freeness(p):
    """Envy-free allocations can exist while none has the least Gini index."""
    return exists(p.allocations, envy_free) & ~exists(argmin(p.allocations, gini), envy_free)


@sometimes(agents=[2, 3], items=range(1, 4), witness=THREE_AGENTS, source="Theorem 1")
def least_subjective_gini_excludes_envy_freeness(p):
    """Envy-free allocations can exist while none has the least subjective Gini index."""
    return exists(p.allocations, envy_free) & ~exists(argmin(p.allocations, subjective_gini), envy_free)


@example(TWO_AGENTS, source="Theorem 1, proof")
def gini_example_is_unique(p):
    """Only one allocation is envy-free, only the opposite one has the least Gini index, and there both agents envy."""
    fair, equal = p.allocate([[1], [0]]), p.allocate([[0], [1]])
    both_envy = (equal.value(0, 1) > equal.value(0)) & (equal.value(1, 0) > equal.value(1))
    return only(p.allocations.where(envy_free), fair) & only(argmin(p.allocations, gini), equal) & both_envy


@example(THREE_AGENTS, source="Theorem 1, proof")
def subjective_gini_example_is_unique(p):
    """Only giving everyone 9 is envy-free, and only giving everyone 5 has the least subjective Gini index."""
    nines, fives = p.allocate([[0], [1], [2]]), p.allocate([[2], [0], [1]])
    return only(p.allocations.where(envy_free), nines) & only(argmin(p.allocations, subjective_gini), fives)
