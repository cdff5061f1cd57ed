"""EFX for any number of goods with monotone values: for identical agents, and for two agents by cut and choose."""

from checker import ANY, always, argmin, choose, count, efx0, exists, forall, identical, procedure, smallest, total

SOURCE = "Plaut and Roughgarden (2020)"
IDENTICAL = {"agents": ANY, "items": ANY, "additive": False, "assume": identical, "source": SOURCE}
TWO = {"agents": 2, "items": ANY, "additive": False, "source": SOURCE}


def levelling(worth):
    """A local search: a poorest bundle gets an item from another that stays the better one without it."""

    def step(a):
        p = a.problem

        def gifts(i, j):
            spare = a.bundle(j).where(lambda o: worth(p, i, a.bundle(j) - o) > worth(p, i, a.bundle(i)))
            return choose(spare, lambda o: a.give(o, i))

        return choose(
            argmin(p.agents, lambda i: worth(p, i, a.bundle(i))), lambda i: choose(p.agents, lambda j: gifts(i, j))
        )

    def progress(a):
        """The least worth rises, or fewer bundles have it, or those have more items."""
        p = a.problem
        least = smallest(p.agents, lambda i: worth(p, i, a.bundle(i)))
        poorest = p.agents.where(lambda i: worth(p, i, a.bundle(i)) == least)
        return least, -count(poorest), total(poorest, lambda i: count(a.bundle(i)))

    return procedure(step, start=lambda p: p.allocations, rises=progress)


def ends_with_nothing_left(search, p):
    return search.ends(p) & forall(search.states(p), lambda a: ~exists(a.unallocated))


among_equals = levelling(lambda p, i, items: p.value(i, items))
by_the_cutter = levelling(lambda p, i, items: p.value(0, items))


@always(**IDENTICAL)
def levelling_ends(p):
    """The local search ends, and never leaves an item over."""
    return ends_with_nothing_left(among_equals, p)


@always(**IDENTICAL, using=levelling_ends)
def efx_exists_for_identical_values(p):
    """Where it ends, the allocation is EFX."""
    return exists(p.allocations, efx0)


@always(**TWO)
def cutting_ends(p):
    """The same search ends when one of two agents values both bundles."""
    return ends_with_nothing_left(by_the_cutter, p)


@always(**TWO, using=cutting_ends)
def a_fair_cut_exists(p):
    """So she can cut the items in such a way that either bundle is EFX for her."""

    def is_content(a, i, j):
        return forall(a.bundle(j), lambda o: p.value(0, a.bundle(i)) >= p.value(0, a.bundle(j) - o))

    return exists(p.allocations, lambda a: forall(p.agents, lambda i: forall(p.agents, lambda j: is_content(a, i, j))))


@always(**TWO, using=a_fair_cut_exists)
def efx_exists_for_two_agents(p):
    """The other agent chooses, and the result is EFX."""
    return exists(p.allocations, efx0)
