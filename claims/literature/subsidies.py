"""Ending envy with money."""

from checker import always, envy_freeable, exists, forall, iff, least_subsidy, utilitarian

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
