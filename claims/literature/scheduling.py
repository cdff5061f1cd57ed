"""Graham's list scheduling, for any numbers of machines and jobs. A job is a chore that costs every machine alike."""

from checker import ANY, always, argmax, choose, egalitarian, exists, forall, identical, procedure

MACHINES = {"agents": ANY, "items": ANY, "values": "chores", "assume": identical, "source": "Graham (1966)"}


@procedure
def list_scheduling(a):
    """Any job that is left goes to a machine with the least load."""
    least_loaded = argmax(a.problem.agents, lambda i: a.value(i))
    return choose(a.unallocated, lambda o: choose(least_loaded, lambda i: a.give(o, i)))


def load(a, i):
    return -a.value(i)


@always(**MACHINES)
def loads_are_within_a_job(p):
    """Without one of its jobs, a machine that has any has the least load."""

    def is_within_a_job(a, i):
        def is_least_without(o):
            return forall(p.agents, lambda j: load(a, i) + p.utility(i, o) <= load(a, j))

        return ~exists(a.bundle(i)) | exists(a.bundle(i), is_least_without)

    return forall(list_scheduling.states(p), lambda a: forall(p.agents, lambda i: is_within_a_job(a, i)))


@always(**MACHINES)
def no_schedule_beats_the_mean_or_a_job(p):
    """Any makespan is at least the mean load, and at least each job."""

    def is_at_least_those(a, i):
        makespan = -egalitarian(a)
        return (p.n * makespan >= -p.value(i, p.items)) & forall(p.items, lambda o: makespan >= -p.utility(i, o))

    return forall(p.allocations, lambda a: forall(p.agents, lambda i: is_at_least_those(a, i)))


@always(**MACHINES, using=[loads_are_within_a_job, no_schedule_beats_the_mean_or_a_job])
def list_scheduling_is_nearly_best(p):
    """The makespan is at most 2 - 1/n times that of any schedule."""

    def is_near(a, best):
        return -egalitarian(a) <= (2 - 1 / p.n) * -egalitarian(best)

    return forall(list_scheduling.outcomes(p), lambda a: forall(p.allocations, lambda best: is_near(a, best)))
