"""Serial dictatorship, for any numbers of agents and houses. Nobody may have more than one house."""

from checker import ANY, always, argmax, choose, dominates, exists, forall, implies, positive, procedure


def is_strict(p):
    """Every house is better than none, and nobody likes two alike."""

    def differ(o, other):
        return implies(o != other, forall(p.agents, lambda i: p.utility(i, o) != p.utility(i, other)))

    return positive(p) & forall(p.items, lambda o: forall(p.items, lambda other: differ(o, other)))


HOUSES = {"agents": ANY, "items": ANY, "assume": is_strict, "source": "Abdulkadiroğlu and Sönmez (1998)"}


@procedure
def serial_dictatorship(a):
    """Any agent without a house takes the best that is left."""
    p = a.problem
    waiting = p.agents.where(lambda i: ~exists(a.bundle(i)))
    return choose(waiting, lambda i: choose(argmax(a.unallocated, lambda o: p.utility(i, o)), lambda o: a.give(o, i)))


def every_tenancy(a, condition):
    return forall(a.problem.agents, lambda i: forall(a.bundle(i), lambda o: condition(i, o)))


def is_a_matching(a):
    """Each agent's value is 0, or that of one house of hers. As values are positive, she then has no other."""
    p = a.problem
    return forall(p.agents, lambda i: (a.value(i) == 0) | exists(a.bundle(i), lambda o: a.value(i) == p.utility(i, o)))


@always(**HOUSES)
def dictators_take_one_each(p):
    """Every state is a matching."""
    return forall(serial_dictatorship.states(p), is_a_matching)


@always(**HOUSES)
def dictators_cannot_be_moved(p):
    """Whatever gives each dictator a house as good as hers gives her that very house."""

    def cannot_move(a, b):
        is_as_good = every_tenancy(
            a, lambda i, o: exists(b.bundle(i), lambda new: p.utility(i, new) >= p.utility(i, o))
        )
        return implies(is_as_good, every_tenancy(a, lambda i, o: b.owner(o) == i))

    return forall(serial_dictatorship.states(p), lambda a: forall(p.partial_allocations, lambda b: cannot_move(a, b)))


def matchings(p):
    return p.partial_allocations.where(is_a_matching)


@always(**HOUSES, using=dictators_cannot_be_moved)
def a_harmless_matching_moves_no_dictator(p):
    """So a matching in which nobody is worse off leaves each dictator where she is."""

    def moves_nobody(a, b):
        is_harmless = forall(p.agents, lambda i: b.value(i) >= a.value(i))
        return implies(is_harmless, every_tenancy(a, lambda i, o: b.owner(o) == i))

    return forall(serial_dictatorship.states(p), lambda a: forall(matchings(p), lambda b: moves_nobody(a, b)))


@always(**HOUSES, using=[dictators_take_one_each, a_harmless_matching_moves_no_dictator])
def serial_dictatorship_is_efficient(p):
    """No matching dominates the outcome."""
    return forall(serial_dictatorship.outcomes(p), lambda a: ~exists(matchings(p), lambda b: dominates(b, a)))
