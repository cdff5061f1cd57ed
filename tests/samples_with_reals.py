"""Claims with payments, lotteries and order."""

import checker as c


def without_envy(p, lottery):
    return c.forall(
        p.agents, lambda i: c.forall(p.agents, lambda j: lottery.expected(lambda a: a.value(i) - a.value(i, j)) >= 0)
    )


@c.always(agents=2, items=2, expect="refuted")
def freeable(p):
    return c.forall(p.allocations.where(c.ef1), c.envy_freeable)


@c.always(agents=2, items=1, expect="refuted")
def lucky(p):
    return c.exists(c.lotteries(p.allocations), lambda x: without_envy(p, x) & (c.count(x.outcomes) == 1))


@c.always(agents=2, items=1)
def subsidised(p):
    return c.exists(p.allocations, lambda a: c.forall(p.agents, lambda i: c.least_subsidy(a, i) <= p.utility(i, 0)))


@c.always(agents=2, items=1)
def coin(p):
    return c.exists(c.lotteries(p.allocations), lambda x: without_envy(p, x))


@c.always(agents=2, items=1)
def numbered(p):
    return c.total(p.agents, lambda i: 2**i.number * c.pick([1, 5], i)) == 11
