"""Round robin and weighted picking, for any numbers of agents and goods, by one invariant."""

from checker import ANY, always, argmax, argmin, choose, count, ef1, exists, forall, maximin_share, procedure, prop1


def turns(a, i):
    """How many picks agent i has had, for her weight."""
    return count(a.bundle(i)) / a.problem.entitlement(i)


def lead(a, i, j):
    """How far i's turns are ahead of j's, leaving aside one pick of j's."""
    return turns(a, i) - (count(a.bundle(j)) - 1) / a.problem.entitlement(j)


@procedure
def picking(a):
    """An agent who has had the fewest turns takes a best item that is left. With equal weights it is round robin."""
    p = a.problem
    waiting = argmin(p.agents, lambda i: turns(a, i))
    return choose(waiting, lambda i: choose(argmax(a.unallocated, lambda o: p.utility(i, o)), lambda o: a.give(o, i)))


def every_pair(a, condition):
    agents = a.problem.agents
    return forall(agents, lambda i: forall(agents, lambda j: condition(a, i, j)))


def is_ahead(a, i, j):
    """Once one item of j's is set aside, i has a surplus that covers her lead with any item that is left."""
    p = a.problem

    def covers_her_lead(aside):
        surplus = a.value(i) / p.entitlement(i) - (a.value(i, j) - p.utility(i, aside)) / p.entitlement(j)
        return (surplus >= 0) & forall(a.unallocated, lambda o: surplus >= lead(a, i, j) * p.utility(i, o))

    picked_well = forall(a.unallocated, lambda o: a.value(i) >= count(a.bundle(i)) * p.utility(i, o))
    return (i == j) | exists(a.bundle(j), covers_her_lead) | (~exists(a.bundle(j)) & picked_well)


ROUND_ROBIN = {"agents": ANY, "items": ANY, "source": "Caragiannis et al. (2019)"}
SMALL_GOODS = {"agents": ANY, "items": ANY, "source": "Amanatidis, Markakis, Nikzad and Saberi (2017)"}
WEIGHTED = {"agents": ANY, "items": ANY, "weights": ANY, "source": "Chakraborty, Igarashi, Suksompong and Zick (2021)"}


@always(**ROUND_ROBIN)
def turns_are_balanced(p):
    """In round robin, nobody is ever more than one pick behind another."""
    return forall(picking.states(p), lambda a: every_pair(a, lambda a, i, j: lead(a, i, j) >= 0))


@always(**ROUND_ROBIN, using=turns_are_balanced)
def ahead_by_a_pick(p):
    """In round robin, each agent stays ahead of each other, but for one item."""
    return forall(picking.states(p), lambda a: every_pair(a, is_ahead))


@always(**ROUND_ROBIN, using=ahead_by_a_pick)
def round_robin_is_ef1(p):
    """Round robin is EF1, however ties are broken."""
    return forall(picking.outcomes(p), ef1)


@always(**ROUND_ROBIN, using=round_robin_is_ef1)
def round_robin_is_prop1(p):
    """Round robin is proportional up to one good."""
    return forall(picking.outcomes(p), prop1)


def goods_are_small(p):
    """No good is worth more than half of a proportional share."""
    return forall(p.agents, lambda i: forall(p.items, lambda o: 2 * p.n * p.utility(i, o) <= p.value(i, p.items)))


@always(**SMALL_GOODS, assume=goods_are_small, using=round_robin_is_prop1)
def round_robin_gives_half_of_the_maximin_share(p):
    """With small goods, round robin gives each agent half of her maximin share."""
    return forall(picking.outcomes(p), lambda a: forall(p.agents, lambda i: 2 * a.value(i) >= maximin_share(p, i)))


@always(**WEIGHTED)
def weighted_turns_are_balanced(p):
    """The same balance holds with any weights."""
    return turns_are_balanced(p)


@always(**WEIGHTED, using=weighted_turns_are_balanced)
def ahead_by_a_weighted_pick(p):
    """And so does the lead."""
    return ahead_by_a_pick(p)


@always(**WEIGHTED, using=ahead_by_a_weighted_pick)
def weighted_picking_is_ef1(p):
    """Weighted picking is weighted EF1."""
    return forall(picking.outcomes(p), ef1)
