"""Python functions that return a lottery."""

import json
from fractions import Fraction

import pytest
from test_algorithms_in_models import outcomes

import checker as c
from checker.engines.vector.interpreter import REFUSED
from checker.language.errors import ClaimError
from checker.language.models import GOODS
from checker.language.runs import Run
from checker.language.storing import restore, store
from checker.programs.bundles import BadResultError
from checker.programs.lotteries import read_result

FIRST, SECOND, THIRD = [[0], []], [[], [0]], Fraction(1, 3)


@c.algorithm
def by_bids(u):
    whole = u[0][0] + u[1][0]
    return [(u[0][0] / whole, FIRST), (u[1][0] / whole, SECOND)] if whole else [[], []]


@c.algorithm
def by_weights(u, weights):
    return [(weights[0], FIRST), (weights[1], SECOND)]


@c.algorithm
def careless(u):
    return [(u[0][0], FIRST), (1 - u[0][0], SECOND)]


def wins(mechanism, p):
    return mechanism.expected(p, lambda a: c.count(a.bundle(0)))


def test_zeros_are_dropped_and_repeats_merged():
    pairs = [(THIRD, FIRST), (0, [[], []]), (THIRD, SECOND), (THIRD, FIRST)]
    assert read_result(iter(pairs), 2, 1).chances == {(0,): 2 * THIRD, (1,): THIRD}
    assert read_result([(1, FIRST)], 2, 1).chances == {(0,): 1}
    assert read_result([(0, 1), (2, 3)], 2, 4).chances == {(0, 0, 1, 1): 1}


@pytest.mark.parametrize(
    ("result", "complaint"),
    [
        ([(0.5, FIRST), (0.5, SECOND)], "float as a probability"),
        ([(2, FIRST), (-1, SECOND)], "negative probability, -1"),
        ([(THIRD, FIRST)], "add up to 1/3"),
        ([(1, FIRST), SECOND], "each entry is a pair"),
        ([(1, [[0], [0]])], "twice"),
    ],
)
def test_a_bad_lottery_is_named(result, complaint):
    with pytest.raises(BadResultError, match=complaint):
        read_result(result, 2, 1)


@pytest.mark.parametrize("engine", ["auto", "z3"])
@pytest.mark.parametrize(
    ("statement", "expected"),
    [
        (lambda p: wins(by_bids, p) * (p.utility(0, 0) + p.utility(1, 0)) == p.utility(0, 0), "proved"),
        (lambda p: (c.count(by_bids.outcomes(p)) == 1) | (2 * wins(by_bids, p) == 1), "refuted"),
        (lambda p: c.forall(by_bids.outcomes(p), c.responsive), "proved"),
        (lambda p: 1000 * wins(by_bids, p) != 997, "refuted"),
    ],
)
def test_chances_may_depend_on_utilities(verdict, engine, statement, expected):
    assert verdict(c.always(agents=2, items=1)(statement), engine).verdict == expected


def test_chances_may_depend_on_weights(verdict):
    @c.always(agents=2, items=1, weights=c.ANY)
    def claim(p):
        return wins(by_weights, p) * (p.weight(0) + p.weight(1)) == p.weight(0)

    assert verdict(claim).verdict == "proved"


def test_a_probability_that_can_be_negative_prevents_a_proof(verdict):
    with pytest.raises(ClaimError, match="negative probability"):
        raise verdict(c.always(agents=2, items=1)(lambda p: wins(careless, p) >= 0), "z3").error


def test_a_family_has_its_chances_in_eps(verdict):
    family = c.example([[c.eps], [1 - c.eps]], eps=(0, 1))
    assert verdict(family(lambda p: wins(by_bids, p) == c.eps)).verdict == "proved"
    assert verdict(family(lambda p: 2 * wins(by_bids, p) == 1)).verdict == "refuted"


def test_numpy_never_takes_the_outcomes_as_uniform():
    assert "algorithm" in REFUSED


def test_a_recorded_lottery_is_read_back_and_checked():
    node, rows = outcomes(lambda u: FIRST, GOODS), ((Fraction(1),), (Fraction(2),))
    run = Run(((0,), (1,)), chances=(THIRD, 2 * THIRD))
    text = json.dumps(store(node, runs={node.data.token: {rows: run}}))
    assert restore(json.loads(text))[0].data.records == {rows: run}
    with pytest.raises(ClaimError, match="add up to 1"):
        restore(json.loads(text.replace("2/3", "1/3")))
