"""Competitive equilibria, the AnyPrice share, and goods that can be split. The weights are the incomes."""

from fractions import Fraction

from checker import (
    ANY,
    always,
    anyprice_share,
    aps,
    competitive_equilibrium,
    envy_free,
    exists,
    forall,
    maximin_share,
    proportional,
    sometimes,
)

INCOMES = "Segal-Halevi (2020)"
ANYPRICE = "Babaioff, Ezra and Feige (2021)"


@always(agents=3, items=4, weights=[20, 11, 8], source=INCOMES)
def an_equilibrium_exists(p):
    """With the incomes 20, 11 and 8, four goods have a competitive equilibrium if values add up."""
    return exists(p.allocations, competitive_equilibrium)


@sometimes(agents=3, items=4, weights=[20, 11, 8], additive=False, source=INCOMES)
def monotone_values_may_have_no_equilibrium(p):
    """With the same incomes, they need not if values are only monotone."""
    return ~exists(p.allocations, competitive_equilibrium)


@sometimes(agents=2, items=1, source=INCOMES)
def equal_incomes_may_have_no_equilibrium(p):
    """Nor need there be one for equal incomes."""
    return ~exists(p.allocations, competitive_equilibrium)


@always(agents=3, items=4, weights=[5, 3, 2], source=ANYPRICE)
def an_equilibrium_gives_anyprice_shares(p):
    """In a competitive equilibrium everybody has her AnyPrice share."""
    return forall(p.allocations.where(competitive_equilibrium), aps)


@always(agents=3, items=5, source=ANYPRICE)
def anyprice_lies_between_maximin_and_proportional(p):
    """The AnyPrice share is at least the maximin share, and at most the proportional share."""

    def is_between(i):
        share = anyprice_share(p, i)
        return (maximin_share(p, i) <= share) & (share <= p.value(i, p.items) / p.n)

    return forall(p.agents, is_between)


def three_fifths(p):
    return exists(
        p.allocations, lambda a: forall(p.agents, lambda i: a.value(i) >= Fraction(3, 5) * anyprice_share(p, i))
    )


@always(agents=3, items=5, weights=[5, 3, 2], source=ANYPRICE)
def three_fifths_of_anyprice_shares(p):
    """Some allocation gives everybody 3/5 of her AnyPrice share."""
    return three_fifths(p)


@always(agents=3, items=4, weights=ANY, source=ANYPRICE)
def three_fifths_for_any_weights(p):
    """With four goods, that holds for all weights."""
    return three_fifths(p)


@always(agents=4, items=6, weights=[4, 3, 2, 1])
def split_goods_can_be_envy_free(p):
    """If goods can be split, some division is envy-free."""
    return exists(p.fractional_allocations, envy_free)


@always(agents=4, items=6)
def envy_free_fractions_are_proportional(p):
    """Each such division is proportional."""
    return forall(p.fractional_allocations.where(envy_free), proportional)
