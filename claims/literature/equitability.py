"""Equitability up to one item."""

from checker import binary, eq1, exists, normalized, pareto_efficient, sometimes


@sometimes(
    agents=3, items=6, assume=lambda p: binary(p) & normalized(p), source="Freeman, Sikdar, Vaish and Xia (2019)"
)
def eq1_can_exclude_efficiency(p):
    """On some binary problems with equal row sums, no allocation is both EQ1 and Pareto efficient."""
    return ~exists(p.allocations.where(eq1), pareto_efficient)
