"""The allocations with the least index, against EF1 and Pareto efficiency."""

from checker import (
    always,
    argmin,
    ef1,
    envy,
    exists,
    forall,
    normalized,
    pareto_efficient,
    positive,
    smallest,
    sometimes,
    subjective_gini,
    worst_case,
)


def comparable(p):
    return positive(p) & normalized(p)


@sometimes(agents=3, items=3, assume=comparable, witness=[[1, 1, 14], [1, 1, 14], [4, 4, 8]])
def least_envy_can_exclude_ef1(p):
    """Even with positive utilities and equal row sums, it can be that no allocation of least envy index is EF1."""
    return ~exists(argmin(p.allocations, envy), ef1)


@always(agents=2, items=range(1, 8))
def least_envy_is_ef1_for_two_agents(p):
    """With 2 agents, every allocation of least envy index is EF1. searches/least_envy.py asks for more items."""
    return forall(argmin(p.allocations, envy), ef1)


@worst_case(agents=2, items=[2, 3], assume=comparable, equals="1/4")
def efficiency_costs_subjective_gini(p):
    """Asking for Pareto efficiency raises the least subjective Gini index by almost 1/4."""
    return smallest(p.allocations.where(pareto_efficient), subjective_gini) - smallest(p.allocations, subjective_gini)
