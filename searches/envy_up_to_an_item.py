"""Whether allocations exist that are free of envy up to one item, at the first sizes that we know to be open.

Each had a hunt of three minutes on two workers, with no counterexample at its sizes. That is weak evidence, since
such a hunt also misses some published counterexamples.
"""

from checker import always, binary, ef1, efx, efx0, exists, pareto_efficient, positive, supermodular


@always(agents=[3, 4], items=7, values="mixed", additive=False, expect="unknown")
def ef1_exists_for_arbitrary_values(p):
    """However bundles are valued, some allocation is EF1. It holds at 3×6 and 4×6."""
    return exists(p.allocations, ef1)


@always(agents=3, items=range(5, 8), values="mixed", expect="unknown")
def ef1_and_efficiency_for_mixed_items(p):
    """With goods and chores together, some efficient allocation is EF1. It holds for 2 agents, and at 3×4."""
    return exists(p.allocations, lambda a: ef1(a) & pareto_efficient(a))


def binary_submodular_costs(p):
    return binary(p) & supermodular(p)  # a value is minus a cost


@always(agents=3, items=[7, 8], values="chores", additive=False, assume=binary_submodular_costs, expect="unknown")
def efx_exists_for_binary_submodular_costs(p):
    """It is known for at most n + 2 chores, and at 3×6. At 3×7 a proof did 29 of its 43 cases in 270 s."""
    return exists(p.allocations, efx0)


@always(agents=3, items=10, values="chores", expect="unknown")
def efx_exists_for_three_with_chores(p):
    """It is known for up to 9 chores."""
    return exists(p.allocations, efx0)


@always(agents=4, items=9, values="chores", expect="unknown")
def efx_exists_for_four_with_few_chores(p):
    """It fails for 10 chores, as Qin et al. showed first (a manuscript of November 2026); see claims/settled/.

    A minute of walks, which went through 109 shapes that tie items, found nothing.
    """
    return exists(p.allocations, efx0)


@always(agents=3, items=range(6, 10), assume=positive, expect="unknown")
def efx_and_efficiency_for_three(p):
    """With positive utilities, some efficient allocation is EFX. It fails at 4×8 (arXiv 2610.29201)."""
    return exists(p.allocations, lambda a: efx(a) & pareto_efficient(a))


@always(agents=[4, 5], items=[9, 10], expect="unknown")
def efx_exists_for_goods(p):
    """It is known at 4×9 (arXiv 2608.08590)."""
    return exists(p.allocations, efx0)
