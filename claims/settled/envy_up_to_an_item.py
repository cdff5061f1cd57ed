"""Answers that came from searches/, on allocations free of envy up to one item. See certificates/."""

from checker import always, binary, ef1, efx, efx0, envy_freeable, example, exists, supermodular


@example([[-20, -1, -64, -59]] * 2 + [[-1, -20, -64, -59]] * 2, copies=[3, 3, 3, 1], values="chores")
def efx_can_fail_with_ten_chores(p):
    """No allocation of these 10 chores to 4 agents is EFX. Qin et al. had this size first, with a larger gap."""
    return ~exists(p.allocations, efx)


@always(agents=3, items=6, values="chores", additive=False, assume=lambda p: binary(p) & supermodular(p))
def efx_for_six_chores_of_binary_submodular_cost(p):
    """With 3 agents and 6 such chores, some allocation is EFX. A value is minus a cost."""
    return exists(p.allocations, efx0)


@example(
    [
        [0, 5, 0, 6, 2, 5, 5, 6, 1, 5, 6, 6, 11, 11, 11, 11],
        [0, 2, 5, 5, 0, 5, 6, 6, 1, 11, 5, 11, 6, 11, 6, 11],
        [0, 0, 2, 5, 5, 6, 5, 6, 1, 6, 11, 11, 5, 6, 11, 11],
    ],
    additive=False,
)
def ef1_can_exclude_envy_freeable(p):
    """For these monotone values, no payments free an EF1 allocation of envy. We know of no earlier example."""
    return ~exists(p.allocations, lambda a: ef1(a) & envy_freeable(a))
