"""The laws that are applied on demand. Each gives a true fact, or a name with one, whatever it is applied to.

These are trusted, as are `frame`, `sums` and `translation`. Which to apply, and to what, is chosen in `namings`.
"""

from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any

from checker.engines.any_size.logic import Member, Name
from checker.engines.any_size.reasons import Fact, Reason
from checker.engines.any_size.sums import Sums
from checker.engines.formulas.formulas import FALSE, TRUE, Formula, Monomial, Polynomial
from checker.engines.formulas.rewriting import Rewriting
from checker.language.tree import AGENT, ALLOCATION, ITEM


def positive_term(f: Sums, variable: Name, guard: Formula, summand: Polynomial, apart: list[Name]) -> Name:
    """If the sum over the other members is positive, one of them has a positive term."""
    premise = f.is_positive(f.rest(variable, guard, summand, apart))
    body = f.all([guard, f.is_positive(summand), f.outside(variable, apart)])
    name = f.chosen(variable, premise, body, Reason.POSITIVE_TERM)
    name.apart_from |= set(apart)
    name.about = variable, guard, summand, tuple(apart)
    name.generation = 1 + max((x.generation for x in f.leaves(f.both(guard, f.is_positive(summand)))), default=0)
    return name


def best_ratio(f: Sums, item: Name, guard: Formula, x: Polynomial, y: Polynomial) -> Name:
    """Of the items of a set with x > 0, one has at least the set's own ratio of x to y. Neither may be negative.

    For if each had less, adding them up would put the set's ratio below itself.
    """
    assert f.sign(x) and f.sign(y)
    whole_x, whole_y = f.total(item, guard, x), f.total(item, guard, y)
    below = f.greater(f.times(y, whole_x), f.times(x, whole_y))
    name = f.chosen(item, f.is_positive(whole_x), f.all([guard, f.is_positive(x), -below]), Reason.BEST_RATIO)
    name.about = item, guard, x, y
    return name


def best_allocation(f: Sums, score: Callable[[Name], Polynomial]) -> Name:
    best, other = f.fresh(ALLOCATION), f.fresh(ALLOCATION)
    name = f.chosen(best, TRUE, -f.some(other, f.greater(score(other), score(best))), Reason.BEST)
    name.about = name.about or (score,)
    return name


def evenest_cut(f: Sums, measure: Monomial) -> Name:
    """An allocation whose bundles have the least sum of squares under the measure.

    Moving an item worth x from a bundle worth y to one worth z would change that sum by 2x(z - y + x), so that is
    never below 0.
    """
    cut, item, x = f.fresh(ALLOCATION), f.bound(ITEM), f.product(measure)

    def improves(giver: Member, taker: Member) -> Formula:
        y, z = (f.total(item, f.owns(cut, item, agent), x) for agent in (giver, taker))
        gap = f.sum([y], [z, x])
        same_sign = f.any(f.both(*(f.is_positive(f.scale(each, way)) for each in (x, gap))) for way in (1, -1))
        return f.both(-f.same(giver, taker), f.some(item, f.both(f.owns(cut, item, giver), same_sign)))

    can_improve = f.some_agent(lambda giver: f.some_agent(lambda taker: improves(giver, taker)))
    return f.chosen(cut, TRUE, -can_improve, Reason.EVENEST_CUT)


def owner(f: Sums, allocation: Name, item: Name) -> Name:
    agent = f.bound(AGENT)
    return f.chosen(agent, f.is_owned(allocation, item), f.owns(allocation, item, agent), Reason.AN_OWNER)


def average_bundle(f: Sums, allocation: Name, item: Name, worth: Polynomial, way: int) -> Name:
    """An agent whose bundle is worth at most the mean, or with `way` -1 at least."""
    assert allocation.sort == ALLOCATION
    bundle = f.total(item, f.owns(allocation, item, agent := f.bound(AGENT)), worth)
    gap = f.sum([f.times(f.size(AGENT), bundle)], [f.total(item, TRUE, worth)])
    name = f.chosen(agent, TRUE, -f.is_positive(f.scale(gap, way)), Reason.AVERAGE)
    name.about = allocation, item, worth, way
    return name


def inclusion(f: Sums, first: int, second: int | None) -> Fact:
    """Of two values of sets. None is the empty set. A value can only be the larger if its set has an item more."""
    (item, within, i), gap = f.parts(first), f.variable(first)
    around, j = (FALSE, i) if second is None else f.parts(second)[1:]
    if second is not None:
        assert f.parts(second)[0] is item
        gap = f.sum([gap], [f.variable(second)])
    differs = f.both(within, -around) if f.model.sign else f.iff(within, -around)
    return Fact(
        f.any([-f.is_positive(gap), -f.same(i, j), some_item(f, item, differs)]), Reason.INCLUSION, (first, second)
    )


def some_item(f: Sums, item: Name, condition: Formula) -> Formula:
    """With no quantifier, if only the items that the condition names can meet it."""
    named = {atom: name for atom in f.reached([condition]) if (name := f.equated(atom, item))}
    if Rewriting(f, dict.fromkeys(named, FALSE).get).formula(condition) == FALSE:
        return f.any(f.instance(condition, {item: name}) for name in named.values())
    return f.some(item, condition)


def whole(f: Sums, number: Polynomial) -> Fact:
    assert f.is_whole(number)
    return Fact(f.either(-f.is_positive(number), -f.greater(f.one, number)), Reason.WHOLE, (number,))


def sign_of_product(f: Sums, x: Polynomial, y: Polynomial) -> Fact:
    above = f.either(f.both(f.is_positive(x), f.is_positive(y)), f.both(f.is_negative(x), f.is_negative(y)))
    below = f.either(f.both(f.is_positive(x), f.is_negative(y)), f.both(f.is_negative(x), f.is_positive(y)))
    # As they stand, since simplifying would cancel a positive factor again.
    is_above, is_below = (f.node("positive", f.scale(f.times(x, y), way)) for way in (1, -1))
    return Fact(f.both(f.iff(is_above, above), f.iff(is_below, below)), Reason.SIGNS, (x, y))


def swapped(f: Sums, agent: Name, summand: Polynomial) -> tuple[Polynomial, Fact]:
    """The summand with its inner sum over the agents and the outer one changing places, and that the total stays."""
    parts, other = [], f.fresh(AGENT)
    for monomial, coefficient in summand.terms.items():
        term = f.product(monomial)
        if inner := f.sum_over_agents(monomial):
            pair = f.summand_of(monomial, inner, other)
            term = f.total(other, TRUE, f.polynomial_instance(pair, {agent: other, other: agent}))
        parts.append(f.scale(term, coefficient))
    turned = f.sum(parts)
    return turned, Fact(
        f.equal(f.total(agent, TRUE, summand), f.total(agent, TRUE, turned)),
        Reason.SWAPPED_SUMS,
        (agent, summand, turned),
    )


def apart_from(f: Sums, variable: Name, members: Sequence[Name]) -> Formula:
    return f.all(-f.same(variable, member) for member in members)


def _each_once(
    f: Sums, variable: Name, term: Polynomial, members: Sequence[Name], unit: Polynomial
) -> list[Polynomial]:
    return [
        f.choose(apart_from(f, member, members[:k]), f.polynomial_instance(term, {variable: member}), unit)
        for k, member in enumerate(members)
    ]


def few_terms(f: Sums, sums: dict[int, Any], members: Sequence[Name]) -> Fact:
    """These multiples of sums add up to at most the terms of these members, unless another has a positive term."""
    variable = f.fresh(AGENT)
    assert all(f.ranges_over(x) == AGENT for x in sums)
    summand = f.sum(f.scale(f.summand_of((x,), x, variable), times) for x, times in sums.items())
    another = f.some(variable, f.both(apart_from(f, variable, members), f.is_positive(summand)))
    own = f.sum(_each_once(f, variable, summand, members, f.zero))
    together = f.polynomial({(x,): times for x, times in sums.items()})
    return Fact(
        f.either(another, -f.greater(together, own)), Reason.FEW_TERMS, (variable, sums, summand, tuple(members))
    )


def product_sign(f: Sums, product: int) -> Fact:
    (variable, factor), whole_product = f.parts(product), f.variable(product)
    positive = f.either(f.is_positive(whole_product), f.some(variable, -f.is_positive(factor)))
    return Fact(
        f.both(positive, f.iff(f.is_zero(whole_product), f.some(variable, f.is_zero(factor)))),
        Reason.PRODUCT_SIGN,
        (product,),
    )


def named_factors(f: Sums, variable: Name, factor: Polynomial, members: Sequence[Name]) -> Polynomial:
    return reduce(f.times, _each_once(f, variable, factor, members, f.one), f.one)


def few_factors(f: Sums, small: int, large: int, members: Sequence[Name]) -> Fact:
    """If the first product has positive factors, and none is the larger but perhaps those of these members, then it is
    the smaller, or no larger, wherever the product of those factors is."""
    (variable, x), (other, y) = f.parts(small), f.parts(large)
    assert variable is other and all(member.sort == variable.sort for member in members)
    exceptions = [
        f.some(variable, -f.is_positive(x)),
        f.some(variable, f.both(apart_from(f, variable, members), f.greater(x, y))),
    ]
    own, theirs = (named_factors(f, variable, factor, members) for factor in (x, y))
    first, second = f.variable(small), f.variable(large)
    strictly = f.either(-f.greater(theirs, own), f.greater(second, first))
    weakly = f.either(f.greater(own, theirs), -f.greater(first, second))
    return Fact(f.any([*exceptions, f.both(strictly, weakly)]), Reason.FEW_FACTORS, (small, large, tuple(members)))
