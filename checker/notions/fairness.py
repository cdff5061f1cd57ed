"""Fairness between pairs of agents: envy and equitability, and their relaxations by one item."""

from collections.abc import Callable
from functools import partial
from operator import and_, or_
from typing import NamedTuple, cast

from checker.language.binders import exists, forall, implies, notion
from checker.language.problems import Agent, Allocation, Item, Problem
from checker.language.specialising import by_model
from checker.language.terms import Number, Truth
from checker.notions.bundles import Division, by_signs, marginal, per_weight, value_without


class _Comparison(NamedTuple):
    """Agent i's bundle beside j's, each for its owner's weight. The judge says what j's bundle is worth."""

    a: Allocation
    i: Agent
    j: Agent
    judge: Agent

    def sides(self, own: Number | None = None, other: Number | None = None) -> tuple[Number, Number]:
        a, i, j, judge = self
        own, other = a.value(i) if own is None else own, a.value(judge, j) if other is None else other
        return per_weight(a.problem, i, own), per_weight(a.problem, j, other)

    def is_fair(self, own: Number | None = None, other: Number | None = None) -> Truth:
        own, other = self.sides(own, other)
        return own >= other

    def is_even(self) -> Truth:
        own, other = self.sides()
        return own == other  # type: ignore[no-any-return]

    def is_fair_without_theirs(self, o: Item) -> Truth:
        return self.is_fair(other=value_without(self.a, self.judge, self.j, o))

    def is_fair_without_own(self, o: Item) -> Truth:
        return self.is_fair(own=value_without(self.a, self.i, self.i, o))


def _for_envy(a: Allocation, condition: Callable[[_Comparison], Truth]) -> Truth:
    agents = a.problem.agents
    return forall(agents, lambda i: forall(agents, lambda j: condition(_Comparison(a, i, j, judge=i))))


def _for_equity(a: Allocation, condition: Callable[[_Comparison], Truth]) -> Truth:
    return _for_envy(a, lambda pair: condition(pair._replace(judge=pair.j)))


def _up_to_some_item(pair: _Comparison) -> Truth:
    a, i, j, _ = pair
    return by_signs(
        a.problem,
        or_,
        pair.is_fair(),
        goods=lambda: exists(a.bundle(j), pair.is_fair_without_theirs),
        chores=lambda: exists(a.bundle(i), pair.is_fair_without_own),
    )


def _up_to_any_item(p: Problem, pair: _Comparison, zeros_count: bool = False) -> Truth:
    """A pair that is fair as it stands is so without any of these items, so that case needs no words."""
    a, i, j, judge = pair

    def without_a_good(o: Item) -> Truth:
        worth, fair = marginal(p, judge, a.bundle(j), o), pair.is_fair_without_theirs(o)
        if not zeros_count:
            return implies(worth > 0, fair)
        return by_model(p, "chores", lambda: implies(worth >= 0, fair), lambda: fair)

    def without_a_chore(o: Item) -> Truth:
        worth, fair = marginal(p, i, a.bundle(i), o), pair.is_fair_without_own(o)
        if not zeros_count:
            return implies(worth < 0, fair)
        return by_model(p, "goods", lambda: implies(worth <= 0, fair), lambda: fair)

    return by_signs(
        p, and_, goods=lambda: forall(a.bundle(j), without_a_good), chores=lambda: forall(a.bundle(i), without_a_chore)
    )


@notion
def envy_free(a: Division) -> Truth:
    """Nobody prefers another agent's bundle to her own. A tie is not envy. With weights, each bundle's value is
    divided by its owner's weight, here and in the notions that relax this one.

    Source: Foley (1967).
    """
    return _for_envy(cast(Allocation, a), _Comparison.is_fair)  # which reads no bundle


@notion
def ef1(a: Allocation) -> Truth:
    """Any envy ends when some one item leaves the envied bundle, or the envious agent's own. A tie is not envy. With
    weights, the item only leaves, and is not handed over.

    Source: Budish (2011); Lipton, Markakis, Mossel and Saberi (2004); Aziz, Caragiannis, Igarashi and Walsh (2019).
    """
    return _for_envy(a, _up_to_some_item)


@notion
def efx(a: Allocation) -> Truth:
    """Any envy ends when any one item leaves that the envious agent values above 0 in the envied bundle, or below 0
    in her own. Those are marginal values, and single items: a set of items that count only together is not removed.

    Source: Caragiannis, Kurokawa, Moulin, Procaccia, Shah and Wang (2019).
    """
    return _for_envy(a, partial(_up_to_any_item, a.problem))


@notion
def efx0(a: Allocation) -> Truth:
    """Any envy ends when any one good leaves the envied bundle, or any one chore her own, even one that is worth 0.
    Among mixed items, one with a marginal value of 0 counts on both sides.

    Source: Plaut and Roughgarden (2020), who call it EFX.
    """
    return _for_envy(a, partial(_up_to_any_item, a.problem, zeros_count=True))


@notion
def equitable(a: Division) -> Truth:
    """All agents have the same utility, which may be 0. With weights, each utility is divided by its weight.

    Source: Dubins and Spanier (1961).
    """
    return _for_equity(cast(Allocation, a), _Comparison.is_even)


@notion
def eq1(a: Allocation) -> Truth:
    """Whoever has more utility than another has no more once some one item leaves either bundle. A tie is equitable.

    Source: Freeman, Sikdar, Vaish and Xia (2019).
    """
    return _for_equity(a, _up_to_some_item)


@notion
def eqx(a: Allocation) -> Truth:
    """Whoever has more utility than another has no more without any one of her items that she values above 0, nor
    once the other loses any one that the other values below 0.

    Source: Gourvès, Monnot and Tlilane (2014); Freeman, Sikdar, Vaish and Xia (2019).
    """
    return _for_equity(a, partial(_up_to_any_item, a.problem))


@notion
def eqx0(a: Allocation) -> Truth:
    """As eqx, also for a good or a chore that is worth 0. Among mixed items, such a one counts on both sides.

    Source: Freeman, Sikdar, Vaish and Xia (2019).
    """
    return _for_equity(a, partial(_up_to_any_item, a.problem, zeros_count=True))
