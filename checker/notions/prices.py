"""What an index or a mechanism costs in welfare on one problem. `@worst_case` finds the supremum over problems."""

from checker.language.binders import argmin, largest, notion, price, smallest
from checker.language.problems import Problem
from checker.language.terms import Number
from checker.notions.bundles import for_goods
from checker.notions.mechanisms import Measure, Mechanism


@notion
def optimum(welfare: Measure, p: Problem) -> Number:
    """The best welfare of any allocation."""
    return largest(p.allocations, welfare)


def _price(welfare: Measure, p: Problem, got: Number) -> Number:
    return for_goods(p, "a price of welfare", price(optimum(welfare, p), got))


@notion
def price_of(index: Measure, welfare: Measure, p: Problem) -> Number:
    """The best welfare over the worst welfare of an allocation with the least index.

    Source: Aleksandrov, Ge and Walsh (2018). They take the best among the Pareto efficient allocations, which is the
    same for a welfare that never falls when an agent gains.
    """
    return _price(welfare, p, smallest(argmin(p.allocations, index), welfare))


@notion
def price_of_fairness(notion: Measure, welfare: Measure, p: Problem) -> Number:
    """The best welfare over that of the best allocation with the notion. It is undefined if no allocation has it.

    Source: Bertsimas, Farias and Trichakis (2011); Caragiannis, Kaklamanis, Kanellopoulos and Kyropoulou (2012).
    """
    return _price(welfare, p, largest(p.allocations.where(notion), welfare))


@notion
def competitive_ratio(mechanism: Mechanism, welfare: Measure, p: Problem) -> Number:
    """The best welfare over that of the mechanism's worst outcome.

    Source: Sleator and Tarjan (1985), without the additive constant, which changes nothing as utilities scale.
    """
    return _price(welfare, p, smallest(mechanism.outcomes(p), welfare))


@notion
def expected_competitive_ratio(mechanism: Mechanism, welfare: Measure, p: Problem) -> Number:
    """The best welfare over the expected welfare of the mechanism's outcome."""
    return _price(welfare, p, mechanism.expected(p, welfare))


@notion
def price_of_anarchy(mechanism: Mechanism, welfare: Measure, p: Problem, bids: Problem) -> Number:
    """The best welfare over the true welfare of the worst outcome on these bids. Quantify over `equilibria`.

    Source: Koutsoupias and Papadimitriou (1999).
    """
    return _price(welfare, p, smallest(mechanism.outcomes(bids), lambda a: welfare(a.valued_by(p))))


@notion
def expected_price_of_anarchy(mechanism: Mechanism, welfare: Measure, p: Problem, bids: Problem) -> Number:
    """The best welfare over the expected true welfare on these bids."""
    return _price(welfare, p, mechanism.expected(bids, lambda a: welfare(a.valued_by(p))))
