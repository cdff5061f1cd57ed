"""Common restrictions on a problem, for `assume=`. Each describes values, never costs."""

from collections.abc import Callable
from typing import Any

from checker.language.binders import forall, implies, largest, notion, smallest, subsets
from checker.language.problems import Agent, Domain, Item, Problem
from checker.language.specialising import Result, by_model, only_where
from checker.language.terms import Number, Truth
from checker.notions.bundles import by_additivity, marginal

Items = Domain[Item]
Marginal = Callable[[], Number]  # each call makes the term anew


def _over_marginals(p: Problem, binder: Callable[..., Result], body: Callable[[Marginal], object]) -> Result:
    """The binder over every marginal value of every agent."""

    def of_one(i: Agent, o: Item) -> Any:
        return by_additivity(
            p,
            lambda: body(lambda: p.utility(i, o)),
            lambda: binder(subsets(p.items - o), lambda s: body(lambda: p.value(i, s | o) - p.value(i, s))),
        )

    return binder(p.agents, lambda i: binder(p.items, lambda o: of_one(i, o)))


def _unless_additive(p: Problem, condition: Callable[[Agent], Truth]) -> Truth:
    """For every agent. Additive values meet it anyway."""
    return by_additivity(p, lambda: p.n > 0, lambda: forall(p.agents, condition))


@notion
def positive(p: Problem) -> Truth:
    """Every marginal value is above 0."""
    return _over_marginals(p, forall, lambda x: x() > 0)


@notion
def negative(p: Problem) -> Truth:
    """Every marginal value is below 0."""
    return _over_marginals(p, forall, lambda x: x() < 0)


@notion
def identical(p: Problem) -> Truth:
    """All agents have the same value for each bundle, also called common utilities. Their weights may differ."""

    def agreed(worth: Callable[[Agent], Number]) -> Truth:
        return forall(p.agents, lambda i: forall(p.agents, lambda j: worth(i) == worth(j)))

    return by_additivity(
        p,
        lambda: forall(p.items, lambda o: agreed(lambda i: p.utility(i, o))),
        lambda: forall(subsets(p.items), lambda s: agreed(lambda i: p.value(i, s))),
    )


@notion
def binary(p: Problem) -> Truth:
    """Every marginal value is 0 or 1; for chores, 0 or -1."""

    def within(unit: int) -> Truth:
        return _over_marginals(p, forall, lambda x: (x() == 0) | (x() == unit))

    complaint = "binary has no agreed meaning for mixed items; say which values you allow, such as -1, 0 and 1"
    return by_model(p, "goods", lambda: only_where(p, {"chores": False}, complaint, within(1)), lambda: within(-1))


@notion
def bivalued(p: Problem) -> Truth:
    """There are at most two marginal values, the same two for all agents. One may be 0."""
    least, most = (_over_marginals(p, extreme, lambda x: x()) for extreme in (smallest, largest))
    return _over_marginals(p, forall, lambda x: (x() <= least) | (x() >= most))


@notion
def normalized(p: Problem) -> Truth:
    """All agents value the whole set of items equally. The common value may be 0."""
    return forall(p.agents, lambda i: forall(p.agents, lambda j: p.value(i, p.items) == p.value(j, p.items)))


def _as_a_bundle_grows(p: Problem, compare: Callable[[Number, Number], Truth]) -> Truth:
    """Of an item's marginal value after and before one other item joins, which implies it for any larger bundle."""

    def of_one(i: Agent, s: Items) -> Truth:
        return forall(s, lambda o: forall(s - o, lambda q: compare(marginal(p, i, s, o), marginal(p, i, s - q, o))))

    return _unless_additive(p, lambda i: forall(subsets(p.items), lambda s: of_one(i, s)))


@notion
def submodular(p: Problem) -> Truth:
    """No item's marginal value rises as the bundle grows. For chores, that makes the costs supermodular."""
    return _as_a_bundle_grows(p, lambda after, before: after <= before)


@notion
def supermodular(p: Problem) -> Truth:
    """No item's marginal value falls as the bundle grows. For chores, that makes the costs submodular."""
    return _as_a_bundle_grows(p, lambda after, before: after >= before)


def _as_a_bundle_is_cut(p: Problem, compare: Callable[[Number, Number], Truth]) -> Truth:
    def of_one(i: Agent, s: Items) -> Truth:
        return forall(subsets(s), lambda t: compare(p.value(i, s), p.value(i, t) + p.value(i, s - t)))

    return _unless_additive(p, lambda i: forall(subsets(p.items), lambda s: of_one(i, s)))


@notion
def subadditive(p: Problem) -> Truth:
    """Two bundles with no common item are worth at most their sum together. For chores, the costs are superadditive."""
    return _as_a_bundle_is_cut(p, lambda whole, parts: whole <= parts)


@notion
def superadditive(p: Problem) -> Truth:
    """Two bundles with no common item are worth at least their sum together. For chores, the costs are subadditive."""
    return _as_a_bundle_is_cut(p, lambda whole, parts: whole >= parts)


@notion
def unit_demand(p: Problem) -> Truth:
    """A bundle is worth its best item."""

    def best(i: Agent, s: Items) -> Number:
        return largest(s, lambda o: p.utility(i, o), default=0)

    return forall(p.agents, lambda i: forall(subsets(p.items), lambda s: p.value(i, s) == best(i, s)))


@notion
def cancelable(p: Problem) -> Truth:
    """If one bundle beats another once the same new item joins both, it did so before.

    Source: Berger, Cohen, Feldman and Fiat (2022).
    """

    def of_one(i: Agent, o: Item) -> Truth:
        def cancels(s: Items, t: Items) -> Truth:
            return implies(p.value(i, s | o) > p.value(i, t | o), p.value(i, s) > p.value(i, t))

        others = subsets(p.items - o)
        return forall(others, lambda s: forall(others, lambda t: cancels(s, t)))

    return _unless_additive(p, lambda i: forall(p.items, lambda o: of_one(i, o)))
