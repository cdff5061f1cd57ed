"""Divisible items, lotteries, a real parameter, and rounded counts."""

from checker import (
    always,
    between,
    ceil,
    count,
    ef1,
    envy_free,
    exists,
    forall,
    fpo,
    lotteries,
    maximin_share,
    sd_envy_free,
)


@always(agents=2, items=2, source="Varian (1974)")
def divisible_goods_can_be_envy_free_and_efficient(p):
    """Some fractional allocation is envy-free and efficient."""
    return exists(p.fractional_allocations, lambda x: envy_free(x) & fpo(x))


@always(agents=2, items=3, source="Aziz, Freeman, Shah and Vaish (2023)")
def a_lottery_over_ef1_is_envy_free_by_dominance(p):
    """Some lottery over EF1 allocations is envy-free by stochastic dominance."""
    return exists(lotteries(p.allocations.where(ef1)), sd_envy_free)


@always(agents=2, items=2, weights=[1, 2], source="Chakraborty, Segal-Halevi and Suksompong (2022)")
def each_mix_of_adding_and_removing_can_be_had(p):
    """For each x, envy can be held to what ends if x of an item leaves the other's bundle and 1 - x joins her own."""

    def is_content(a, x, i, j):
        def is_enough(o):
            own, other = a.value(i) + (1 - x) * p.utility(i, o), a.value(i, j) - x * p.utility(i, o)
            return own / p.weight(i) >= other / p.weight(j)

        return ~exists(a.bundle(j)) | exists(a.bundle(j), is_enough)

    def is_fair(a, x):
        return forall(p.agents, lambda i: forall(p.agents, lambda j: is_content(a, x, i, j)))

    return forall(between(0, 1), lambda x: exists(p.allocations, lambda a: is_fair(a, x)))


@always(agents=2, items=[3, 4], source="Kyropoulou, Suksompong and Voudouris (2020)")
def ef1_can_be_balanced(p):
    """Some EF1 allocation gives each agent m/n items, rounded up or down."""

    def is_balanced(a):
        return forall(p.agents, lambda i: (count(a.bundle(i)) >= p.m // p.n) & (count(a.bundle(i)) <= ceil(p.m / p.n)))

    return exists(p.allocations.where(is_balanced), ef1)


@always(agents=3, items=4, source="Amanatidis, Markakis, Nikzad and Saberi (2017)")
def leaving_with_one_item_lowers_no_share(p):
    """If an agent leaves with one item, another's maximin share does not fall."""
    return forall(p.items, lambda o: maximin_share(p.without(agent=2, item=o), 0) >= maximin_share(p, 0))
