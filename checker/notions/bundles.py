"""What the notions share: values of changed bundles, entitlements, and the parts that only some models need."""

from collections.abc import Callable
from functools import reduce

from checker.language.problems import Agent, Allocation, Domain, Item, Problem
from checker.language.reals import FractionalAllocation
from checker.language.specialising import Result, by_model, only_where
from checker.language.terms import Number, Truth

Division = Allocation | FractionalAllocation  # for a notion that reads only values, and no bundles
Part = Callable[[], Truth]


def per_weight(p: Problem, i: Agent | int, amount: Number) -> Number:
    return by_model(p, "weights", lambda: amount / p.entitlement(i), lambda: amount)


def times_weight(p: Problem, i: Agent | int, amount: Number) -> Number:
    return by_model(p, "weights", lambda: p.entitlement(i) * amount, lambda: amount)


def by_additivity(p: Problem, additive: Callable[[], Result], general: Callable[[], Result]) -> Result:
    """The first must be what the second comes to where values add up."""
    return by_model(p, "additive", additive, general)


def marginal(p: Problem, i: Agent, items: Domain[Item], o: Item) -> Number:
    """What these items, of which o is one, lose for agent i without it."""
    return by_additivity(p, lambda: p.utility(i, o), lambda: p.value(i, items) - p.value(i, items - o))


def value_without(a: Allocation, i: Agent, j: Agent, o: Item) -> Number:
    """What j's bundle is worth to i once o has left it."""
    p = a.problem
    return by_additivity(p, lambda: a.value(i, j) - p.utility(i, o), lambda: p.value(i, a.bundle(j) - o))


def by_signs(p: Problem, join: Callable[[Truth, Truth], Truth], *always: Truth, goods: Part, chores: Part) -> Truth:
    """The parts joined. That about goods must change nothing where there are only chores, and the other way round."""

    def joined(*parts: Part) -> Part:
        return lambda: reduce(join, [*always, *(part() for part in parts)])

    return by_model(p, "goods", lambda: by_model(p, "chores", joined(goods, chores), joined(goods)), joined(chores))


def for_goods(p: Problem, name: str, term: Result, **further: bool) -> Result:
    """A notion that has an agreed meaning only for goods, and perhaps only with `additive` or without `weights`."""
    kinds = "additive " * further.get("additive", False) + "goods" + " without weights" * ("weights" in further)
    complaint = f"{name} has an agreed meaning only for {kinds}; write out the definition that you mean"
    return only_where(p, {"chores": False, **further}, complaint, term)
