"""The allocations of maximum Nash welfare."""

from checker import always, argmax, ef1, efx, exists, forall, max_nash, nash, positive, sometimes

SOURCE = "Caragiannis, Kurokawa, Moulin, Procaccia, Shah and Wang (2019)"


@sometimes(agents=2, items=[2, 3], assume=positive, source=SOURCE)
def maximum_nash_welfare_need_not_be_efx(p):
    """On some problems with positive utilities, no allocation of maximum Nash welfare is EFX."""
    return ~exists(argmax(p.allocations, nash), efx)


@always(agents=[2, 3], items=range(2, 5), assume=lambda p: positive(p) & (p.m >= p.n), source=SOURCE)
def maximum_nash_welfare_is_ef1(p):
    """With positive utilities and at least as many items as agents, maximum Nash welfare is EF1."""
    return forall(argmax(p.allocations, nash), ef1)


@always(agents=[2, 3], items=range(1, 4), source=SOURCE)
def the_rule_for_zeros_keeps_ef1(p):
    """For any utilities, serving the most agents and then maximizing their product is EF1."""
    return forall(max_nash(p.allocations), ef1)
