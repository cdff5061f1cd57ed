"""The least supremum over all mechanisms, from both sides. The expected values were worked out by hand."""

import math
from fractions import Fraction
from itertools import product

import pytest

from checker import (
    algorithm,
    best_possible,
    competitive_ratio,
    egalitarian,
    expected_competitive_ratio,
    identical,
    largest,
    optimum,
    positive,
    price,
    smallest,
    when,
)
from checker.deciding.hunting import Hunt, found_a_witness, widened
from checker.deciding.settings import Settings
from checker.engines.budget import Budget, GaveUpError
from checker.engines.mechanisms.limits import NearZero, limit_of
from checker.engines.mechanisms.values import forced
from checker.language.families import at, read_entry

MACHINES = {"agents": 2, "items": range(1, 4), "values": "chores", "assume": identical, "online": True}
ONLINE = {"agents": 2, "items": 2, "online": True}


def makespan(f, p):
    return price(-smallest(f.outcomes(p), egalitarian), -optimum(egalitarian, p))


def egalitarian_ratio(f, p):
    return competitive_ratio(f, egalitarian, p)


def expected_ratio(f, p):
    return expected_competitive_ratio(f, egalitarian, p)


def tables(*given):
    return [tuple(tuple(map(read_entry, row)) for row in rows) for rows in given]


def one_is_left_out(small):
    return tables([[1, 1], [1, small]], [[1, small], [1, 1]])


@pytest.mark.parametrize(("equals", "expected"), [(None, "proved"), ("4/3", "refuted"), (2, "refuted")])
def test_the_value_is_found_whatever_the_claim_says(verdict, equals, expected):
    result = verdict(best_possible(**MACHINES, equals=equals)(makespan))
    assert (result.verdict, result.supremum.value, result.supremum.attained) == (expected, Fraction(3, 2), True)
    assert len(result.mechanisms.family.tables) == 2 and result.mechanisms.possible


def test_a_number_about_one_table_is_that_of_the_best_answer(verdict):
    """Three equal jobs take 2, where half the total is 3/2."""

    def against_the_plain_bound(f, p):
        longest, half = largest(p.items, lambda o: -p.utility(0, o)), -p.value(0, p.items) / 2
        return price(-smallest(f.outcomes(p), egalitarian), when(longest > half, longest, half))

    result = verdict(best_possible(**MACHINES | {"online": False}, equals="4/3")(against_the_plain_bound))
    assert result.verdict == "proved" and result.witness is None and len(result.mechanisms.family.tables) == 1


def test_an_unbounded_value_needs_a_family_in_eps(verdict):
    result = verdict(best_possible(**ONLINE, assume=positive)(egalitarian_ratio))
    family = result.mechanisms.family
    assert (result.verdict, result.supremum.value, result.supremum.attained) == ("proved", math.inf, False)
    eps = family.eps[1] / 7
    members = [at(rows, eps) for rows in family.tables]
    assert len({(u[0][0], u[1][0]) for u in members}) == 1 and min(x for u in members for x in u[0] + u[1]) > 0

    def ratio(u, first):
        welfare = [min(u[i][0], u[1 - i][1]) for i in (0, 1)]
        return max(welfare) / welfare[first]

    assert min(max(ratio(u, first) for u in members) for first in (0, 1)) == family.formula.at(eps)


@pytest.mark.parametrize(("randomized", "value"), [(False, 5), (True, Fraction(5, 3))])
def test_the_value_of_a_family(randomized, value):
    """A fair coin gets (1 + 1/5)/2 on both tables."""
    demand = best_possible(**ONLINE, randomized=randomized)(expected_ratio).demand
    for guess in (Fraction(-3), Fraction(value), Fraction(100)):
        assert forced(demand, one_is_left_out("1/5"), guess, Budget()).value == value


@pytest.mark.parametrize(("randomized", "limit"), [(False, math.inf), (True, 2)])
def test_the_limit_of_a_family(randomized, limit):
    demand = best_possible(**ONLINE, randomized=randomized, assume=positive)(expected_ratio).demand
    found = limit_of(demand, one_is_left_out("eps"), -math.inf, Budget())
    assert found.value == limit
    for eps in (found.eps[1] * Fraction(k, 100) for k in (1, 50, 99)):
        assert found.formula.at(eps) <= (2 / (1 + eps) if randomized else 1 / eps)


@pytest.mark.parametrize(
    ("randomized", "bound", "end"),
    [(False, "1/eps", 1), (False, "1/eps + eps**9", None), (True, "2/(1 + eps)", 1), (True, "2 - eps", None)],
)
def test_a_bound_in_eps_is_accepted_only_if_it_is_forced(randomized, bound, end):
    demand = best_possible(**ONLINE, randomized=randomized)(expected_ratio).demand
    found = NearZero(demand, one_is_left_out("eps"), read_entry(bound), Budget()).impossible_below()
    assert found is None if end is None else 0 < found <= end


def test_a_family_in_eps_stays_in_scope():
    demand = best_possible(**ONLINE, assume=lambda p: p.utility(1, 1) != Fraction(1, 50))(egalitarian_ratio).demand
    assert NearZero(demand, one_is_left_out("eps"), read_entry("1/eps"), Budget()).impossible_below() == Fraction(1, 50)
    demand = best_possible(**ONLINE, assume=lambda p: p.utility(1, 1) > Fraction(1, 10**9))(egalitarian_ratio).demand
    with pytest.raises(GaveUpError, match="not in scope"):
        NearZero(demand, one_is_left_out("eps"), read_entry("1/eps"), Budget())


def test_columns_that_only_tend_to_each_other_are_told_apart():
    demand = best_possible(**ONLINE)(egalitarian_ratio).demand
    apart = tables([[1, 1], [1, "eps"]], [[1, "eps"], ["1 + eps**3", 1]])
    assert NearZero(demand, apart, Fraction(2), Budget()).impossible_below() is None


@algorithm
def with_hindsight(u):
    def longest(owners):
        return max(-sum(x for x, owner in zip(u[0], owners, strict=True) if owner == i) for i in (0, 1))

    best = min(product((0, 1), repeat=len(u[0])), key=longest)
    return [[o for o, owner in enumerate(best) if owner == i] for i in (0, 1)]


def test_a_witness_that_looks_ahead_bounds_nothing(verdict):
    result = verdict(best_possible(**MACHINES, witness=with_hindsight, equals=1)(makespan))
    assert result.verdict == "refuted" and result.supremum.value == Fraction(3, 2)


def test_without_a_table_it_is_vacuous(verdict):
    claim = best_possible(**ONLINE, assume=lambda p: p.utility(0, 0) < 0, equals=1)(egalitarian_ratio)
    assert verdict(claim).verdict == "vacuous"


def test_a_hunt_finds_more_at_a_larger_size(crew):
    claim = best_possible(**MACHINES | {"items": range(1, 3)}, equals=1)(makespan)
    result = Hunt(widened(claim, [2], [1, 2, 3]), claim.sizes, Settings(crew)).run()
    assert found_a_witness(result) and result.supremum.lower == Fraction(3, 2)
