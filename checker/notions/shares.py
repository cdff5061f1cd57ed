"""Fairness against a share. Shares are of all the items, also those that an allocation leaves over."""

from operator import and_, or_

from checker.language.binders import exists, forall, implies, largest, minimum, notion, smallest, subsets
from checker.language.problems import Agent, Allocation, Domain, Item, Problem
from checker.language.specialising import by_model
from checker.language.terms import Number, Truth
from checker.notions.bundles import Division, by_additivity, by_signs, marginal, per_weight, times_weight, value_without


def _share(p: Problem, i: Agent) -> Number:
    whole = p.value(i, p.items)
    return by_model(p, "weights", lambda: p.weight(i) * whole, lambda: whole / p.n)


def _value_with(p: Problem, a: Allocation, i: Agent, o: Item) -> Number:
    return by_additivity(p, lambda: a.value(i) + p.utility(i, o), lambda: p.value(i, a.bundle(i) | o))


def _outside(a: Allocation, i: Agent) -> Domain[Item]:
    return a.problem.items.where(lambda o: a.owner(o) != i)


@notion
def proportional(a: Division) -> Truth:
    """Each agent has at least 1/n, or her weight, of her value for all the items. Exactly that is enough.

    Source: Steinhaus (1948).
    """
    return forall(a.problem.agents, lambda i: a.value(i) >= _share(a.problem, i))


@notion
def prop1(a: Allocation) -> Truth:
    """Each agent has her proportional share, or has at least that once some one item joins or leaves her bundle.

    Source: Conitzer, Freeman and Shah (2017).
    """
    p = a.problem

    def satisfied(i: Agent) -> Truth:
        return by_signs(
            p,
            or_,
            a.value(i) >= _share(p, i),
            goods=lambda: exists(_outside(a, i), lambda o: _value_with(p, a, i, o) >= _share(p, i)),
            chores=lambda: exists(a.bundle(i), lambda o: value_without(a, i, i, o) >= _share(p, i)),
        )

    return forall(p.agents, satisfied)


@notion
def propx(a: Allocation) -> Truth:
    """Each agent has her proportional share, or has at least that once any one item joins or leaves her bundle
    and so raises its value. Items with a marginal value of 0 do not count.

    Source: Aziz, Moulin and Sandomirskiy (2020).
    """
    p = a.problem

    def satisfied(i: Agent) -> Truth:
        def lifts(o: Item) -> Truth:
            return implies(marginal(p, i, a.bundle(i) | o, o) > 0, _value_with(p, a, i, o) >= _share(p, i))

        def relieves(o: Item) -> Truth:
            return implies(marginal(p, i, a.bundle(i), o) < 0, value_without(a, i, i, o) >= _share(p, i))

        each_helps = by_signs(
            p, and_, goods=lambda: forall(_outside(a, i), lifts), chores=lambda: forall(a.bundle(i), relieves)
        )
        return (a.value(i) >= _share(p, i)) | each_helps

    return forall(p.agents, satisfied)


@notion
def maximin_share(p: Problem, i: Agent | int) -> Number:
    """The most that agent i can secure by cutting the items into n bundles and taking the worst. It may be 0. With
    weights, each bundle is divided by its owner's weight and the worst is multiplied by hers: the weighted maximin
    share, and not the AnyPrice share or the share of l out of d.

    Source: Budish (2011); Farhadi et al. (2019).
    """
    best = largest(p.allocations, lambda cut: smallest(p.agents, lambda j: per_weight(p, j, p.value(i, cut.bundle(j)))))
    return times_weight(p, i, best)


@notion
def mms(a: Allocation) -> Truth:
    """Each agent has at least her maximin share. Exactly that is enough.

    Source: Budish (2011).
    """
    return forall(a.problem.agents, lambda i: a.value(i) >= maximin_share(a.problem, i))


@notion
def pmms(a: Allocation) -> Truth:
    """Each agent has at least her two-way maximin share of her bundle joined with any one other. A tie is enough.

    Source: Caragiannis, Kurokawa, Moulin, Procaccia, Shah and Wang (2019).
    """
    p = a.problem

    def pairwise_share(i: Agent, j: Agent) -> Number:
        joined = p.items.where(lambda o: (a.owner(o) == i) | (a.owner(o) == j))

        def worse(part: Domain[Item]) -> Number:
            rest = by_additivity(p, lambda: p.value(i, joined) - p.value(i, part), lambda: p.value(i, joined - part))
            return minimum(per_weight(p, i, p.value(i, part)), per_weight(p, j, rest))

        return times_weight(p, i, largest(subsets(joined), worse))

    return forall(p.agents, lambda i: forall(p.agents, lambda j: implies(i != j, a.value(i) >= pairwise_share(i, j))))
