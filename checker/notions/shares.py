"""Fairness against a share. Shares are of all the items, also those that an allocation leaves over."""

from checker.language.binders import exists, forall, implies, largest, minimum, notion, smallest, subsets
from checker.language.problems import Agent, Allocation, Domain, Item, Problem
from checker.language.terms import Number, Truth


def _share(p: Problem, i: Agent) -> Number:
    return p.value(i, p.items) / p.n


def _outside(a: Allocation, i: Agent) -> Domain[Item]:
    return a.problem.items.where(lambda o: a.owner(o) != i)


@notion
def proportional(a: Allocation) -> Truth:
    """Each agent has at least 1/n of her value for all the items. Exactly 1/n is enough.

    Source: Steinhaus (1948).
    """
    return forall(a.problem.agents, lambda i: a.value(i) >= _share(a.problem, i))


@notion
def prop1(a: Allocation) -> Truth:
    """Each agent has her proportional share, or some one item outside her bundle lifts her to at least that.

    Source: Conitzer, Freeman and Shah (2017).
    """
    p = a.problem

    def satisfied(i: Agent) -> Truth:
        lifted = exists(_outside(a, i), lambda o: a.value(i) + p.utility(i, o) >= _share(p, i))
        return (a.value(i) >= _share(p, i)) | lifted

    return forall(p.agents, satisfied)


@notion
def propx(a: Allocation) -> Truth:
    """Each agent has her proportional share, or each outside item that she values above 0 lifts her to at least that.

    Source: Aziz, Moulin and Sandomirskiy (2020).
    """
    p = a.problem

    def satisfied(i: Agent) -> Truth:
        def lifts(o: Item) -> Truth:
            return implies(p.utility(i, o) > 0, a.value(i) + p.utility(i, o) >= _share(p, i))

        return (a.value(i) >= _share(p, i)) | forall(_outside(a, i), lifts)

    return forall(p.agents, satisfied)


@notion
def maximin_share(p: Problem, i: Agent | int) -> Number:
    """The most that agent i can secure by cutting the items into n bundles and taking the worst. It may be 0.

    Source: Budish (2011).
    """
    return largest(p.allocations, lambda cut: smallest(p.agents, lambda j: p.value(i, cut.bundle(j))))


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
        return largest(subsets(joined), lambda part: minimum(p.value(i, part), p.value(i, joined) - p.value(i, part)))

    return forall(p.agents, lambda i: forall(p.agents, lambda j: implies(i != j, a.value(i) >= pairwise_share(i, j))))
