"""Further questions on EFX that we know to be open. Each has had only a short hunt."""

from checker import always, bivalued, efx, efx0, exists, forall, largest, pareto_efficient, smallest


@always(agents=4, items=range(10, 14), values="chores", expect="unknown")
def chores_are_within_a_ninth_of_efx(p):
    """Without any one of her chores, nobody bears more than 10/9 of what another's bundle would cost her.

    A factor below 1.10258 fails at 4×10 (Qin et al., a manuscript of November 2026), and 2 always suffices.
    Half a minute of walks at 4×11 went through 25 shapes, and found nothing.
    """

    def is_bearable(a, i, j):
        return forall(a.bundle(i), lambda o: 9 * (a.value(i) - p.utility(i, o)) >= 10 * a.value(i, j))

    return exists(p.allocations, lambda a: forall(p.agents, lambda i: forall(p.agents, lambda j: is_bearable(a, i, j))))


@always(agents=5, items=11, values="chores", assume=bivalued, expect="unknown")
def efx_exists_for_chores_of_two_costs(p):
    """It is known for up to 4 agents (He and Tao, arXiv 2606.08872). In 20 s the solver ruled out 58 shapes."""
    return exists(p.allocations, efx0)


def two_values_each(p):
    def of_one(i):
        least, most = (extreme(p.items, lambda o: p.utility(i, o)) for extreme in (smallest, largest))
        return (least > 0) & forall(p.items, lambda o: (p.utility(i, o) <= least) | (p.utility(i, o) >= most))

    return forall(p.agents, of_one)


@always(agents=3, items=range(6, 9), assume=two_values_each, expect="unknown")
def efx_and_efficiency_with_two_values_each(p):
    """If each agent has her own two positive values, some efficient allocation is EFX (after arXiv 2507.18251).

    A hunt of 20 s proved it at 3×5, and ruled out 7 shapes at 3×6 and 3 at 3×7.
    """
    return exists(p.allocations, lambda a: efx(a) & pareto_efficient(a))
