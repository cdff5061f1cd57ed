"""Values that do not add up."""

from checker import (
    always,
    argmax,
    binary,
    ef1,
    efx0,
    example,
    exists,
    nash,
    positive,
    sometimes,
    submodular,
    utilitarian,
)

GOODS = "AABBCCxy"


@sometimes(
    agents=2,
    items=range(2, 5),
    additive=False,
    assume=lambda p: submodular(p) & positive(p),
    source="Caragiannis, Kurokawa, Moulin, Procaccia, Shah and Wang (2019)",
)
def submodular_nash_welfare_need_not_be_ef1(p):
    """For some submodular values, no allocation of maximum Nash welfare is EF1."""
    return ~exists(argmax(p.allocations, nash), ef1)


@always(
    agents=2,
    items=range(1, 5),
    additive=False,
    assume=lambda p: binary(p) & submodular(p),
    source="Benabbou, Chakraborty, Igarashi and Zick (2020)",
)
def matroid_ranks_allow_ef1_at_the_best_welfare(p):
    """Some allocation of the greatest utilitarian welfare, which may leave items over, is EF1."""
    return exists(argmax(p.partial_allocations, utilitarian), ef1)


def valuation(own):
    """A bundle is worth its best pair, or 7 with x and both of the kinds that are not her own."""
    one, other = (kind for kind in "ABC" if kind != own)
    pairs = {own + "y": 6, one + other: 5, own + "x": 4, one + "y": 3, other + "y": 3, own + one: 2, own + other: 2}

    def value(bundle):
        kinds = {GOODS[o] for o in bundle}
        if {"x", one, other} <= kinds:
            return 7
        return max([min(len(bundle), 1), *(worth for pair, worth in pairs.items() if set(pair) <= kinds)])

    return value


@example(list(map(valuation, "ABC")), items=8, additive=False, source="preprints arXiv 2604.18216 and 2605.06451")
def monotone_values_can_exclude_efx0(p):
    """With these three agents and eight goods, no allocation is EFX₀."""
    return ~exists(p.allocations, efx0)
