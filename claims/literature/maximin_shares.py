"""Allocations that give every agent her maximin share."""

from checker import always, egalitarian, example, exists, forall, maximin_share, mms, optimum

TABLE = [[1, 16, 23, 26, 4, 10, 12, 19, 9], [1, 16, 22, 26, 4, 9, 13, 20, 9], [1, 15, 23, 25, 4, 10, 13, 20, 9]]


@always(agents=2, items=range(1, 8), source="Bouveret and Lemaître (2016)")
def two_agents_can_have_their_maximin_shares(p):
    """Two agents have a maximin-share allocation."""
    return exists(p.allocations, mms)


@example(TABLE, source="Feige, Sapir and Tauber (2021)")
def three_agents_cannot(p):
    """Every maximin share is 40, and no allocation gives everyone more than 39."""
    return forall(p.agents, lambda i: maximin_share(p, i) == 40) & (optimum(egalitarian, p) == 39)
