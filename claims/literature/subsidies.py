"""Ending envy with money."""

from checker import ANY, always, argmax, envy_freeable, exists, forall, iff, least_subsidy, utilitarian

SOURCE = "Halpern and Shah (2019)"


def no_item_above_one(p):
    return forall(p.agents, lambda i: forall(p.items, lambda o: p.utility(i, o) <= 1))


def reassignments(a):
    """The allocations with the same bundles, in any hands."""
    p = a.problem
    return p.allocations.where(
        lambda b: forall(p.agents, lambda i: exists(p.agents, lambda j: b.bundle(j) == a.bundle(i)))
    )


@always(agents=3, items=3, source=SOURCE)
def envy_freeable_means_no_better_reassignment(p):
    """Payments can end all envy exactly when no reassignment of the bundles raises the utilitarian welfare."""

    def is_best(a):
        return forall(reassignments(a), lambda b: utilitarian(b) <= utilitarian(a))

    return forall(p.allocations, lambda a: iff(envy_freeable(a), is_best(a)))


@always(agents=3, items=3, assume=no_item_above_one, source="Brustle, Dippel, Narayan, Suzuki and Vetta (2020)")
def a_subsidy_of_one_each_suffices(p):
    """If no item is worth more than 1, some allocation is envy-free once each agent is paid at most 1."""
    return exists(p.allocations, lambda a: forall(p.agents, lambda i: least_subsidy(a, i) <= 1))


@always(agents=ANY, items=ANY, source=SOURCE)
def the_optimum_serves_the_keenest(p):
    """At the best utilitarian welfare no gift helps, so each item is with an agent who values it most."""

    def is_well_placed(a, i, j):
        def stays(o):
            return (utilitarian(a.give(o, i)) <= utilitarian(a)) & (p.utility(j, o) >= p.utility(i, o))

        return forall(a.bundle(j), stays)

    best = argmax(p.allocations, utilitarian)
    return forall(best, lambda a: forall(p.agents, lambda i: forall(p.agents, lambda j: is_well_placed(a, i, j))))


@always(agents=ANY, items=ANY, using=the_optimum_serves_the_keenest, source=SOURCE)
def the_optimum_places_bundles_well(p):
    """Then so is each bundle."""

    def is_well_placed(a):
        return forall(p.agents, lambda i: forall(p.agents, lambda j: a.value(j) >= a.value(i, j)))

    return forall(argmax(p.allocations, utilitarian), is_well_placed)


@always(agents=ANY, items=ANY, using=the_optimum_places_bundles_well, source=SOURCE)
def the_optimum_is_envy_freeable(p):
    """So payments that top everyone up to one level end all envy."""
    return forall(argmax(p.allocations, utilitarian), envy_freeable)
