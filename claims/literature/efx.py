"""Envy-freeness up to any item."""

from checker import always, efx, efx0, exists, pareto_efficient, sometimes


@sometimes(agents=2, items=range(1, 4), source="Plaut and Roughgarden (2020)")
def efx0_can_exclude_efficiency(p):
    """On some problems no allocation is both EFX₀ and Pareto efficient."""
    return ~exists(p.allocations, lambda a: efx0(a) & pareto_efficient(a))


@always(agents=2, items=range(1, 9), source="Plaut and Roughgarden (2020)")
def efx_exists_for_two(p):
    """Two agents have an EFX₀ allocation, and so an EFX one."""
    return exists(p.allocations, lambda a: efx0(a) & efx(a))


@always(agents=3, items=range(1, 7), source="Chaudhury, Garg and Mehlhorn (2020)")
def efx_exists_for_three(p):
    """Three agents have an EFX₀ allocation, and so an EFX one."""
    return exists(p.allocations, lambda a: efx0(a) & efx(a))
