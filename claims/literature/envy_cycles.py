"""Envy-cycle elimination, for any numbers of agents and goods, and any monotone values."""

from checker import ANY, always, choose, count, ef1, exists, forall, procedure, utilitarian

MONOTONE = {"agents": ANY, "items": ANY, "additive": False, "source": "Lipton, Markakis, Mossel and Saberi (2004)"}


@procedure(rises=lambda a: (-count(a.unallocated), utilitarian(a)))
def envy_cycle_elimination(a):
    """An agent whom nobody envies gets an item, or the agents on a cycle of envy pass their bundles along it."""
    p = a.problem

    def envies(i, j):
        return a.value(i, j) > a.value(i)

    unenvied = p.agents.where(lambda j: ~exists(p.agents, lambda i: envies(i, j)))
    return choose(unenvied, lambda j: choose(a.unallocated, lambda o: a.give(o, j))) | a.rotations(envies)


@always(**MONOTONE)
def envy_cycles_keep_ef1(p):
    """Every state of envy-cycle elimination is EF1."""
    return forall(envy_cycle_elimination.states(p), ef1)


@always(**MONOTONE)
def envy_cycles_end(p):
    """It ends: each step allocates an item, or else raises the sum of the utilities."""
    return envy_cycle_elimination.ends(p)


@always(**MONOTONE)
def envy_cycles_leave_nothing(p):
    """When it ends, no item is left."""
    return forall(envy_cycle_elimination.outcomes(p), lambda a: ~exists(a.unallocated))


@always(**MONOTONE, using=[envy_cycles_keep_ef1, envy_cycles_end, envy_cycles_leave_nothing])
def ef1_exists_for_monotone_values(p):
    """So an EF1 allocation exists."""
    return exists(p.allocations, ef1)
