"""What is best for Nash welfare or for leximin is fair and efficient, for any numbers of agents and goods."""

from checker import ANY, always, ef1, eqx, exists, forall, implies, leximin, max_nash, pareto_efficient, positive

NASH = {"agents": ANY, "items": ANY, "source": "Caragiannis et al. (2019)"}
LEXIMIN = {"agents": ANY, "items": ANY, "source": "Freeman, Sikdar, Vaish and Xia (2019)"}


def every_pair(p, condition):
    return forall(p.agents, lambda i: forall(p.agents, lambda j: implies(i != j, condition(i, j))))


def a_gift_helps(a, i, j):
    """Some item of j's, given to i, raises the product of their utilities, or costs j nothing and helps i."""

    def helps(b):
        raises = (b.value(i) > 0) & (b.value(j) > 0) & (b.value(i) * b.value(j) > a.value(i) * a.value(j))
        return raises | ((b.value(i) > a.value(i)) & (b.value(j) == a.value(j)))

    return exists(a.bundle(j), lambda o: helps(a.give(o, i)))


@always(**NASH)
def no_gift_helps_the_best(p):
    """In an allocation of the greatest Nash welfare, no such gift helps."""
    return forall(max_nash(p.allocations), lambda a: every_pair(p, lambda i, j: ~a_gift_helps(a, i, j)))


@always(**NASH)
def a_gift_helps_great_envy(p):
    """One does wherever i envies j by more than any one item."""

    def envies_greatly(a, i, j):
        envy = a.value(i, j) - a.value(i)
        return (envy > 0) & forall(a.bundle(j), lambda o: envy > p.utility(i, o))

    return forall(
        p.allocations, lambda a: every_pair(p, lambda i, j: implies(envies_greatly(a, i, j), a_gift_helps(a, i, j)))
    )


@always(**NASH, using=[no_gift_helps_the_best, a_gift_helps_great_envy])
def max_nash_is_ef1_and_efficient(p):
    """The greatest Nash welfare is EF1 and Pareto efficient."""
    return forall(max_nash(p.allocations), lambda a: ef1(a) & pareto_efficient(a))


@always(**LEXIMIN)
def leximin_lifts_nobody(p):
    """No allocation lifts an agent above what leximin gives her, while all who lose stay above that level."""

    def lifts(a, b, i):
        is_harmless = forall(p.agents, lambda k: (b.value(k) >= a.value(k)) | (b.value(k) > a.value(i)))
        return (b.value(i) > a.value(i)) & is_harmless

    return forall(
        leximin(p.allocations), lambda a: forall(p.allocations, lambda b: ~exists(p.agents, lambda i: lifts(a, b, i)))
    )


@always(**LEXIMIN, assume=positive, using=leximin_lifts_nobody)
def leximin_spares_no_gift(p):
    """So whoever gave an item away would have no more than the other had before."""

    def cannot_spare(a, i, j):
        return forall(a.bundle(j), lambda o: a.give(o, i).value(j) <= a.value(i))

    return forall(leximin(p.allocations), lambda a: every_pair(p, lambda i, j: cannot_spare(a, i, j)))


@always(**LEXIMIN, assume=positive, using=[leximin_lifts_nobody, leximin_spares_no_gift])
def leximin_is_eqx_and_efficient(p):
    """With positive values, leximin is EQX and Pareto efficient."""
    return forall(leximin(p.allocations), lambda a: eqx(a) & pareto_efficient(a))
