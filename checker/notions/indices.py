"""Indices of inequality, for goods. Each is 0 when all the values that it compares are 0, and none uses weights."""

from collections.abc import Callable

from checker.language.binders import exists, maximum, notion, ratio, total, when
from checker.language.problems import Agent
from checker.language.terms import Number
from checker.notions.bundles import Division, for_goods


def _over_pairs(a: Division, term: Callable[[Agent, Agent], Number]) -> Number:
    agents = a.problem.agents
    return total(agents, lambda i: total(agents, lambda j: term(i, j)))


@notion
def gini(a: Division) -> Number:
    """Half the relative mean absolute difference of the agents' own utilities; 0 if all are 0.

    Source: Gini (1912), as Aleksandrov, Ge and Walsh (2018) state it.
    """
    differences = _over_pairs(a, lambda i, j: abs(a.value(i) - a.value(j)))
    whole = total(a.problem.agents, lambda i: a.value(i))
    return for_goods(a.problem, "gini", ratio(differences, 2 * a.problem.n * whole))


@notion
def subjective_gini(a: Division) -> Number:
    """The Gini index with each agent comparing the bundles by her own utilities; 0 if all are worth 0.

    Source: Aleksandrov, Ge and Walsh (2018).
    """
    differences = _over_pairs(a, lambda i, j: abs(a.value(i) - a.value(i, j)))
    return for_goods(a.problem, "subjective_gini", ratio(differences, 2 * _over_pairs(a, a.value)))


@notion
def envy(a: Division) -> Number:
    """All envy between pairs of agents, over what all bundles are worth to all agents; 0 if that is 0.

    Source: Aleksandrov, Ge and Walsh (2018).
    """
    envies = _over_pairs(a, lambda i, j: maximum(0, a.value(i, j) - a.value(i)))
    return for_goods(a.problem, "envy", ratio(envies, _over_pairs(a, a.value)), weights=False)


@notion
def hoover(a: Division) -> Number:
    """The part of all utility that would have to move to make the agents equal; 0 if all have 0.

    Source: Hoover (1936).
    """
    agents = a.problem.agents
    whole = total(agents, lambda i: a.value(i))
    deviations = total(agents, lambda i: abs(a.value(i) - whole / a.problem.n))
    return for_goods(a.problem, "hoover", ratio(deviations, 2 * whole))


@notion
def atkinson(a: Division) -> Number:
    """One minus the harmonic mean of the utilities over their mean; 0 if all are 0, and 1 if only some are.

    Source: Atkinson (1970), with aversion 2.
    """
    agents, n = a.problem.agents, a.problem.n
    whole = total(agents, lambda i: a.value(i))
    harmonic_mean = ratio(n, total(agents, lambda i: ratio(1, a.value(i))))
    unequal = when(exists(agents, lambda i: a.value(i) == 0), 1, 1 - ratio(n * harmonic_mean, whole))
    result: Number = when(whole == 0, 0, unequal)
    return for_goods(a.problem, "atkinson", result)
