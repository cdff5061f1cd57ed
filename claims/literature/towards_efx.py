"""Envy cycles do better than EF1 when the goods come in the right order, for any numbers of agents and goods."""

from checker import ANY, always, argmax, choose, efx0, exists, forall, implies, procedure


def envy_cycle_step(a, goods):
    """An agent whom nobody envies gets one of these goods, or bundles pass along a cycle of envy."""
    p = a.problem

    def envies(i, j):
        return a.value(i, j) > a.value(i)

    unenvied = p.agents.where(lambda j: ~exists(p.agents, lambda i: envies(i, j)))
    return choose(unenvied, lambda j: choose(goods, lambda o: a.give(o, j))) | a.rotations(envies)


def is_ordered(p):
    """Everyone ranks the goods in their order, the best first."""

    def is_no_worse(o, later):
        return forall(p.agents, lambda i: p.utility(i, o) >= p.utility(i, later))

    return forall(p.items, lambda o: forall(p.items, lambda later: implies(o < later, is_no_worse(o, later))))


ORDERED = {"agents": ANY, "items": ANY, "assume": is_ordered, "source": "Plaut and Roughgarden (2020)"}
HALF = {"agents": ANY, "items": ANY, "source": "Chan, Chen, Li and Wu (2019)"}


@procedure
def best_goods_first(a):
    """Envy-cycle elimination, with the goods in their order."""
    return envy_cycle_step(a, a.unallocated.where(lambda o: forall(a.unallocated, lambda other: o <= other)))


@always(**ORDERED)
def the_worst_goods_are_left(p):
    """Each good that is left comes after each that is allocated."""

    def comes_last(a, left):
        return forall(p.agents, lambda i: forall(a.bundle(i), lambda o: o < left))

    return forall(best_goods_first.states(p), lambda a: forall(a.unallocated, lambda left: comes_last(a, left)))


@always(**ORDERED, using=the_worst_goods_are_left)
def envy_cycles_are_efx_on_ordered_goods(p):
    """So the good that a bundle got last is its least for everyone, and every state is EFX."""
    return forall(best_goods_first.states(p), efx0)


@procedure
def favourites_first(a):
    """Each agent takes her favourite of the goods that are left, and envy-cycle elimination deals out the rest."""
    p = a.problem
    waiting = p.agents.where(lambda i: ~exists(a.bundle(i)))
    picks = choose(waiting, lambda i: choose(argmax(a.unallocated, lambda o: p.utility(i, o)), lambda o: a.give(o, i)))
    return picks | envy_cycle_step(a, a.unallocated).where(lambda _: ~exists(waiting))


@always(**HALF)
def no_good_left_is_envied(p):
    """Once she has picked, an agent likes her bundle as much as any good that is left."""

    def is_content(a, i):
        return implies(exists(a.bundle(i)), forall(a.unallocated, lambda o: a.value(i) >= p.utility(i, o)))

    return forall(favourites_first.states(p), lambda a: forall(p.agents, lambda i: is_content(a, i)))


@always(**HALF, using=no_good_left_is_envied)
def favourites_first_is_half_efx(p):
    """So her bundle is always worth at least half of any other, less any one good."""

    def has_half(a, i, j):
        return forall(a.bundle(j), lambda o: 2 * a.value(i) >= a.value(i, j) - p.utility(i, o))

    return forall(
        favourites_first.states(p), lambda a: forall(p.agents, lambda i: forall(p.agents, lambda j: has_half(a, i, j)))
    )
