"""Fairness goes with fractional efficiency."""

from checker import always, ef1, exists, fpo

SOURCE = "Barman, Krishnamurthy and Vaish (2018)"


@always(agents=2, items=5, source=SOURCE)
def ef1_and_fpo_for_two(p):
    """Some allocation of five goods to two agents is EF1, and no lottery dominates it."""
    return exists(p.allocations, lambda a: ef1(a) & fpo(a))


@always(agents=3, items=4, source=SOURCE)
def ef1_and_fpo_for_three(p):
    """So is some allocation of four goods to three agents."""
    return exists(p.allocations, lambda a: ef1(a) & fpo(a))
