from fractions import Fraction
from random import Random

import naive
import pytest

import checker as c
from checker import Problem


@pytest.mark.parametrize("name", ["gini", "subjective_gini", "envy"])
def test_lottery_agrees_with_a_naive_one(name):
    random, mechanism = Random(name), c.greedy(getattr(c, name))
    for _ in range(30):
        u = naive.random_table(random, random.randint(2, 3), random.randint(1, 4), values=(0, 1, 1, 2))
        lottery = naive.greedy(getattr(naive, name), u)
        assert sorted(a.bundles for a in mechanism.outcomes(Problem(u))) == sorted(naive.bundles(u, x) for x in lottery)
        assert mechanism.expected(Problem(u), lambda a: a.value(0)) == sum(
            q * naive.own(u, x)[0] for x, q in lottery.items()
        )


def test_z3_weighs_unequal_chances(verdict):
    # With two agents the first item is a tie. If a1 gets it the second is a tie too, and otherwise a1 gets the second.
    def index(a):
        return c.when((a.owner(0) == 1) & (a.owner(1) == 1), 1, 0)

    @c.always(agents=2, items=2, assume=c.positive)
    def claim(p):
        return c.greedy(index).expected(p, lambda a: c.when(a.owner(1) == 0, 1, 0)) == Fraction(3, 4)

    assert verdict(claim, "z3").verdict == "proved"


def test_the_index_sees_only_what_has_arrived():
    def arrived(a):
        p = a.problem
        return c.when(a.owner(0) == 0, p.m + p.utility(0, 1), 2)

    assert [a.bundles for a in c.greedy(arrived).outcomes(Problem([[1, 9], [1, 0]]))] == [[[0, 1], []]]


def test_strategy_proofness(verdict):
    def claim(index):
        return c.always(agents=2, items=1)(lambda p: c.strategy_proof(c.greedy(index), p))

    assert verdict(claim(c.gini)).verdict == "proved"  # one item is a tie, whatever the positive bids
    assert verdict(claim(c.envy)).verdict == "refuted"  # it goes to the higher bid
