"""Fairness between pairs of agents: envy and equitability, and their relaxations by one item."""

from collections.abc import Callable

from checker.language.binders import exists, forall, implies, notion
from checker.language.problems import Agent, Allocation, Item
from checker.language.terms import Truth


def _for_all_pairs(a: Allocation, condition: Callable[[Agent, Agent], Truth]) -> Truth:
    agents = a.problem.agents
    return forall(agents, lambda i: forall(agents, lambda j: condition(i, j)))


def _no_envy_without(a: Allocation, i: Agent, j: Agent, o: Item) -> Truth:
    return a.value(i) >= a.value(i, j) - a.problem.utility(i, o)


def _no_poorer_without(a: Allocation, i: Agent, j: Agent, o: Item) -> Truth:
    return a.value(i) >= a.value(j) - a.problem.utility(j, o)


@notion
def envy_free(a: Allocation) -> Truth:
    """Nobody prefers another agent's bundle to her own. A tie is not envy.

    Source: Foley (1967).
    """
    return _for_all_pairs(a, lambda i, j: a.value(i) >= a.value(i, j))


@notion
def ef1(a: Allocation) -> Truth:
    """Any envy ends when some one item leaves the envied bundle. A tie is not envy.

    Source: Budish (2011); Lipton, Markakis, Mossel and Saberi (2004).
    """
    return _for_all_pairs(
        a, lambda i, j: (a.value(i) >= a.value(i, j)) | exists(a.bundle(j), lambda o: _no_envy_without(a, i, j, o))
    )


@notion
def efx(a: Allocation) -> Truth:
    """Any envy ends when any one item that the envious agent values above 0 leaves the envied bundle.

    Source: Caragiannis, Kurokawa, Moulin, Procaccia, Shah and Wang (2019).
    """
    p = a.problem
    return _for_all_pairs(
        a, lambda i, j: forall(a.bundle(j), lambda o: implies(p.utility(i, o) > 0, _no_envy_without(a, i, j, o)))
    )


@notion
def efx0(a: Allocation) -> Truth:
    """Any envy ends when any one item leaves the envied bundle, even one that is worth 0.

    Source: Plaut and Roughgarden (2020), who call it EFX.
    """
    return _for_all_pairs(a, lambda i, j: forall(a.bundle(j), lambda o: _no_envy_without(a, i, j, o)))


@notion
def equitable(a: Allocation) -> Truth:
    """All agents have the same utility, which may be 0.

    Source: Dubins and Spanier (1961).
    """
    return _for_all_pairs(a, lambda i, j: a.value(i) == a.value(j))


@notion
def eq1(a: Allocation) -> Truth:
    """Whoever has more utility than another has no more without some one of her items. A tie is equitable.

    Source: Freeman, Sikdar, Vaish and Xia (2019).
    """
    return _for_all_pairs(
        a, lambda i, j: (a.value(i) >= a.value(j)) | exists(a.bundle(j), lambda o: _no_poorer_without(a, i, j, o))
    )


@notion
def eqx(a: Allocation) -> Truth:
    """Whoever has more utility than another has no more without any one of her items that she values above 0.

    Source: Gourvès, Monnot and Tlilane (2014); Freeman, Sikdar, Vaish and Xia (2019).
    """
    p = a.problem
    return _for_all_pairs(
        a, lambda i, j: forall(a.bundle(j), lambda o: implies(p.utility(j, o) > 0, _no_poorer_without(a, i, j, o)))
    )


@notion
def eqx0(a: Allocation) -> Truth:
    """Whoever has more utility than another has no more without any one of her items, even one that is worth 0.

    Source: Freeman, Sikdar, Vaish and Xia (2019).
    """
    return _for_all_pairs(a, lambda i, j: forall(a.bundle(j), lambda o: _no_poorer_without(a, i, j, o)))
