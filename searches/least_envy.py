"""Least envy can exclude EF1 from 3 agents on; see claims/settled/. Can it with 2? Not with up to 8 items."""

from checker import always, argmin, ef1, envy, forall


@always(agents=2, items=range(1, 13), assume=lambda p: p.n == 2, expect="unknown")
def least_envy_is_ef1_for_two(p):
    """With 2 agents, every allocation of least envy index is EF1."""
    return forall(argmin(p.allocations, envy), ef1)
