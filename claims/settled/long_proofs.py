"""More sizes that were open, as far as we know. These take up to a minute each: give them `--timeout 300`."""

from checker import always, ef1, efx, exists, pareto_efficient, positive


@always(agents=4, items=6, values="mixed", additive=False)
def ef1_for_six_items_of_arbitrary_value(p):
    """However 4 agents value the bundles of 6 items, some allocation is EF1."""
    return exists(p.allocations, ef1)


@always(agents=3, items=4, values="mixed")
def ef1_and_efficiency_for_four_mixed_items(p):
    """With 3 agents and 4 goods or chores, some efficient allocation is EF1."""
    return exists(p.allocations, lambda a: ef1(a) & pareto_efficient(a))


@always(agents=3, items=5, assume=positive)
def efx_and_efficiency_for_five_goods(p):
    """With 3 agents, 5 goods and positive utilities, some efficient allocation is EFX."""
    return exists(p.allocations, lambda a: efx(a) & pareto_efficient(a))
