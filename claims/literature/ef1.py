"""Envy-freeness up to one item, for any number of items."""

from checker import ANY, always, ef1, exists, largest, maximin_share, price, when, worst_case

SOURCE = "Caragiannis et al. (2019)"


def worst_shortfall(p):
    """The largest ratio of an agent's maximin share to what an EF1 allocation gives her."""

    def shortfall(a):
        return largest(p.agents, lambda i: price(maximin_share(p, i), a.value(i)))

    return largest(p.allocations, lambda a: when(ef1(a), shortfall(a), 0))


@always(agents=2, items=ANY, source="Lipton, Markakis, Mossel and Saberi (2004)")
def ef1_exists_for_two(p):
    """Two agents have an EF1 allocation."""
    return exists(p.allocations, ef1)


@worst_case(agents=2, items=ANY, equals=2, source=SOURCE)
def ef1_gives_half_of_the_maximin_share(p):
    """With two agents, EF1 gives each 1/2 of her maximin share, and no more can be promised."""
    return worst_shortfall(p)


@worst_case(agents=3, items=ANY, equals=3, witness=[[1, 1, 1, 3, 3]] + [[0] * 5] * 2, source=SOURCE)
def ef1_gives_a_third_of_the_maximin_share(p):
    """With three agents, EF1 gives each 1/3 of her maximin share, and no more can be promised."""
    return worst_shortfall(p)
