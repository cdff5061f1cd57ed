"""Items along a path or round a cycle, in bundles without gaps."""

from checker import always, count, ef1, example, exists, forall, largest, smallest


def connected(p, follows):
    """The allocations in which each bundle has at most one item that follows none of its others."""

    def starts(bundle):
        return bundle.where(lambda o: ~exists(bundle, lambda before: follows(o, before)))

    return p.allocations.where(lambda a: forall(p.agents, lambda i: count(starts(a.bundle(i))) <= 1))


def on_a_path(p):
    return connected(p, lambda o, before: o.number == before.number + 1)


def on_a_cycle(p):
    return connected(p, lambda o, before: (o.number == before.number + 1) | (o.number + p.m == before.number + 1))


@always(agents=3, items=range(1, 6), source="Bilò et al. (2019)")
def three_agents_on_a_path_have_ef1(p):
    """Some allocation with connected bundles is EF1."""
    return exists(on_a_path(p), ef1)


@example(
    2 * [[1, 4, 4, 1, 3, 2, 2, 3]] + 2 * [[4, 4, 1, 3, 2, 2, 3, 1]],
    source="Bouveret, Cechlárová, Elkind, Igarashi and Peters (2017)",
)
def a_cycle_can_exclude_maximin_shares(p):
    """No connected allocation gives all four agents their maximin shares over connected cuts."""

    def share(i):
        return largest(on_a_cycle(p), lambda cut: smallest(p.agents, lambda j: cut.value(i, j)))

    return ~exists(on_a_cycle(p), lambda a: forall(p.agents, lambda i: a.value(i) >= share(i)))
