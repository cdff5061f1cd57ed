"""The poorest agent picks next, for any numbers of agents and goods. The tool finds the invariant itself."""

from checker import ANY, always, argmax, argmin, choose, efx0, eqx0, forall, identical, procedure


@procedure
def poorest_first(a):
    """An agent with the least utility takes a best good that is left."""
    p = a.problem
    poorest = argmin(p.agents, lambda i: a.value(i))
    return choose(poorest, lambda i: choose(argmax(a.unallocated, lambda o: p.utility(i, o)), lambda o: a.give(o, i)))


@always(agents=ANY, items=ANY, source="Gourvès, Monnot and Tlilane (2014)")
def poorest_first_is_eqx(p):
    """The outcome is equitable up to any good."""
    return forall(poorest_first.outcomes(p), eqx0)


@always(
    agents=ANY, items=ANY, assume=identical, using=poorest_first_is_eqx, source="Barman, Krishnamurthy and Vaish (2018)"
)
def poorest_first_is_efx_for_identical_values(p):
    """With identical values the goods go in descending order, and EQX is EFX."""
    return forall(poorest_first.outcomes(p), efx0)
