"""Ending envy with subsidies. With weights, a bundle and its payment together are divided by the weight."""

import math
from typing import cast

from checker.language.binders import exists, forall, heaviest_walk, notion, when
from checker.language.problems import Agent, Allocation
from checker.language.reals import Payments
from checker.language.terms import Number, Truth
from checker.notions.bundles import per_weight, times_weight


@notion
def envy_freeable(a: Allocation) -> Truth:
    """Some payments of 0 or more, added to the bundles, leave nobody envious.

    Source: Halpern and Shah (2019).
    """
    p = a.problem

    def end_envy(pay: Payments) -> Truth:
        def content(i: Agent, j: Agent) -> Truth:
            return per_weight(p, i, a.value(i) + pay[i]) >= per_weight(p, j, a.value(i, j) + pay[j])

        return forall(p.agents, lambda i: forall(p.agents, lambda j: content(i, j)))

    return exists(p.payments, lambda pay: end_envy(pay))


@notion
def least_subsidy(a: Allocation, i: Agent | int) -> Number:
    """The least that agent i gets in any payments that end all envy: the most envy along a chain from her.

    It is infinite if no payments end the envy.

    Source: Halpern and Shah (2019).
    """
    p = a.problem
    chain = heaviest_walk(p, i, lambda j, k: per_weight(p, k, a.value(j, k)) - per_weight(p, j, a.value(j)))
    return cast(Number, when(envy_freeable(a), times_weight(p, i, chain), math.inf))
