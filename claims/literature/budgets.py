"""What prices guarantee, where the weights are budgets."""

from checker import (
    always,
    anyprice_share,
    aps,
    competitive_equilibrium,
    count,
    ef1,
    exists,
    forall,
    maximin_share,
    positive,
    total,
)


@always(agents=2, items=3, source="Babaioff, Ezra and Feige, arXiv 2103.04304")
def an_equilibrium_gives_the_anyprice_share(p):
    """In a competitive equilibrium, everybody has her AnyPrice share."""
    return forall(p.allocations.where(competitive_equilibrium), aps)


@always(agents=3, items=3, source="Budish (2011)")
def an_equilibrium_gives_the_share_of_one_more_agent(p):
    """With equal budgets, two agents each get what they could secure by cutting the items into three."""
    equilibria = p.without(agent=2).allocations.where(competitive_equilibrium)
    return forall(equilibria, lambda a: forall(a.problem.agents, lambda i: a.value(i) >= maximin_share(p, i)))


@always(agents=2, items=3, values="chores", source="Babaioff, Ezra and Feige, arXiv 2103.04304")
def the_anyprice_share_of_chores(p):
    """For chores too, the AnyPrice share is at least as good as the maximin share."""
    return anyprice_share(p, 0) >= maximin_share(p, 0)


@always(agents=2, items=2, assume=positive, source="Barman, Krishnamurthy and Vaish (2018)")
def ef1_in_prices_is_ef1(p):
    """If all buy only at their best value for money, and spend alike up to one item, the allocation is EF1."""

    def supports(a, prices):
        def spent(items):
            return total(items, lambda o: prices[o])

        def is_best_buy(i, o):
            return forall(p.items, lambda g: p.utility(i, o) * prices[g] >= p.utility(i, g) * prices[o])

        def spends_enough(i, theirs):
            return ~exists(theirs) | exists(theirs, lambda o: spent(a.bundle(i)) >= spent(theirs - o))

        best = forall(p.items, lambda o: (prices[o] > 0) & is_best_buy(a.owner(o), o))
        return best & forall(p.agents, lambda i: forall(p.agents, lambda j: spends_enough(i, a.bundle(j))))

    return forall(p.allocations.where(lambda a: exists(p.prices, lambda prices: supports(a, prices))), ef1)


@always(agents=2, items=2, source="Svensson (1983)")
def rooms_have_envy_free_prices(p):
    """Some assignment of one room each has prices at which nobody prefers another room."""

    def is_content(i, room, prices):
        return forall(p.items, lambda o: p.utility(i, room) - prices[room] >= p.utility(i, o) - prices[o])

    def has_prices(a):
        return exists(p.prices, lambda prices: forall(p.items, lambda o: is_content(a.owner(o), o, prices)))

    return exists(p.allocations.where(lambda a: forall(p.agents, lambda i: count(a.bundle(i)) == 1)), has_prices)
