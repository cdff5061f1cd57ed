"""The part of their maximin shares that the greatest Nash welfare gives to two agents."""

from checker import always, forall, largest, max_nash, maximin_share, price, sqrt, worst_case

SOURCE = "Caragiannis, Kurokawa, Moulin, Procaccia, Shah and Wang (2019)"
PART = (sqrt(5) - 1) / 2


@always(agents=2, items=range(1, 4), source=SOURCE)
def max_nash_gives_the_golden_part(p):
    """Each of two agents gets (√5 - 1)/2 of her maximin share."""
    return forall(max_nash(p), lambda a: forall(p.agents, lambda i: a.value(i) >= PART * maximin_share(p, i)))


@worst_case(agents=2, items=range(1, 4), equals=1 / PART, source=SOURCE)
def no_larger_part_is_guaranteed(p):
    """A maximin share can be the golden ratio times what its agent gets."""
    return largest(max_nash(p), lambda a: largest(p.agents, lambda i: price(maximin_share(p, i), a.value(i))))
