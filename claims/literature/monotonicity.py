"""How the greatest weighted Nash welfare responds to a larger weight, one more item and one agent fewer."""

from checker import always, exists, forall, implies, max_weighted_nash, nash, positive

SOURCE = "Chakraborty, Schmidt-Kraepelin and Suksompong (2021)"


def serves_all(p):
    """Otherwise who is served is a matter of convention, and the one here depends on the weights."""
    return exists(p.allocations, lambda a: nash(a) > 0)


def no_loss(i, before, after, ties):
    """With `ties=forall` it holds however ties are broken, and with `ties=exists` for some way to break them."""
    return ties(max_weighted_nash(before), lambda a: ties(max_weighted_nash(after), lambda b: b.value(i) >= a.value(i)))


@always(agents=2, items=[2, 3], assume=serves_all, source=SOURCE)
def weighted_nash_is_weight_monotone(p):
    """From equal weights, an agent whose weight doubles does not lose, however ties are broken."""
    return forall(p.agents, lambda i: no_loss(i, p, p.with_weight(i, times=2), forall))


@always(agents=2, items=range(3, 6), assume=positive, expect="refuted", source=SOURCE)
def weighted_nash_is_resource_monotone(p):
    """Ties can be broken so that a given agent does not lose by one more item. It fails even with equal weights."""
    return forall(p.items, lambda o: forall(p.agents, lambda i: no_loss(i, p.without(item=o), p, exists)))


@always(agents=3, items=range(3, 6), assume=positive, expect="refuted", source=SOURCE)
def weighted_nash_is_population_monotone(p):
    """Ties can be broken so that a given agent does not lose when another leaves. It fails even with equal weights."""
    agents = p.agents
    return forall(
        agents, lambda j: forall(agents, lambda i: implies(i != j, no_loss(i, p, p.without(agent=j), exists)))
    )
