"""Answers that came from searches/, on allocations free of envy up to one item. See certificates/."""

from checker import always, binary, efx, efx0, example, exists, supermodular


@example([[-20, -1, -64, -59]] * 2 + [[-1, -20, -64, -59]] * 2, copies=[3, 3, 3, 1], values="chores")
def efx_can_fail_with_ten_chores(p):
    """No allocation of these 10 chores to 4 agents is EFX. Qin et al. had this size first, with a larger gap."""
    return ~exists(p.allocations, efx)


@always(agents=3, items=6, values="chores", additive=False, assume=lambda p: binary(p) & supermodular(p))
def efx_for_six_chores_of_binary_submodular_cost(p):
    """With 3 agents and 6 such chores, some allocation is EFX. A value is minus a cost."""
    return exists(p.allocations, efx0)
