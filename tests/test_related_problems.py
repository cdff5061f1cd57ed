"""Views, real unknowns, rounding and square roots in the kernel. Each expected value is worked out by hand."""

import math
import operator
import pickle
import random
from decimal import Decimal
from fractions import Fraction

import pytest

from checker import (
    ClaimError,
    Problem,
    algorithm,
    always,
    count,
    envy_free,
    exists,
    forall,
    gini,
    greedy,
    largest,
    lotteries,
    smallest,
    subsets,
    total,
    utilitarian,
)
from checker.language.binders import ceil, floor, heaviest_walk, sqrt
from checker.language.printing import formula
from checker.language.reals import between
from checker.language.storing import restore, store
from checker.language.surds import square_root
from checker.language.tree import never_empty, walk

P = Problem([[1, 2, 4], [3, 3, 0], [0, 5, 1]])


def test_the_others_keep_their_numbers():
    q = P.without(item=1).without(agent=0)
    assert (list(q.agents), list(q.items), q.n, q.m) == ([1, 2], [0, 2], 2, 2)
    assert [a.bundles for a in q.allocations] == [[[], [0, 2], []], [[], [0], [2]], [[], [2], [0]], [[], [], [0, 2]]]
    assert (q.value(2, P.items), q.weight(1), largest(q.allocations, utilitarian)) == (1, Fraction(1, 2), 4)
    assert P.allocate([[0], [1], [2]]).valued_by(q).bundles == [[], [], [2]]
    assert q != P and q == P.without(item=1, agent=0) and P.without(agent=0) != P


def test_a_view_of_values_that_do_not_add_up():
    p = Problem([[0, 1, 2, 7]], additive=False)
    assert (p.value(0, [0, 1]), p.without(item=0).value(0, [0, 1])) == (7, 2)


def test_a_view_may_have_no_item_but_needs_an_agent():
    p = Problem([[1]])
    assert [a.bundles for a in p.without(item=0).allocations] == [[[]]]
    with pytest.raises(ClaimError, match="leaves no agent"):
        list(p.without(agent=0).agents)


def test_an_allocation_of_a_view_may_have_no_item_to_look_at():
    @always(agents=2, items=1)
    def claim(p):
        return forall(p.without(item=0).allocations, lambda a: largest(a.problem.items, lambda o: 1) / a.problem.m > 0)

    for root in (claim.statement, restore(store(claim.statement))[0], pickle.loads(pickle.dumps(claim.statement))):
        assert not any(never_empty(node) for node in walk(root) if node.op == "items")
        assert all(node.may_fail for node in walk(root) if node.op in ("largest", "divide", "forall"))


def test_a_problem_that_is_given_a_weight_has_weights():
    p = Problem([[1, 1, 1], [1, 1, 1]])
    q = p.with_weight(0, times=2)
    assert (q.weight(0), q.entitlement(0), q.without(agent=1).weight(0)) == (Fraction(2, 3), 2, 1)
    assert not exists(p.allocations, envy_free) and count(q.allocations.where(envy_free)) == 3
    assert all(envy_free(a) == (count(a.bundle(0)) == 2) for a in q.allocations)


def test_mechanisms_run_on_a_view():
    @algorithm
    def last_takes_the_first(u, weights):
        return [[] for _ in u[1:]] + [[0] if weights[-1] > Fraction(1, 2) else []]

    q = P.without(agent=2).without(item=0)
    assert [a.bundles for a in last_takes_the_first.outcomes(q)] == [[[], [], []]]
    assert [a.bundles for a in last_takes_the_first.outcomes(q.with_weight(1, times=3))] == [[[], [1], []]]
    assert {a.owner(2) for a in greedy(gini).outcomes(q)} == {0}
    assert heaviest_walk(P.without(agent=0), 2, lambda i, j: P.utility(i, 0) + P.utility(j, 0)) == 3


def test_prices_intervals_and_fractions():
    assert exists(between(2, 3), lambda t: 2 * t == 5) and not exists(between(3, 2))
    assert forall(between(-1, 1), lambda t: abs(t) <= 1) and not forall(between(-1, 1), lambda t: t < 1)
    assert exists(P.prices, lambda c: forall(P.items, lambda o: c[o] == P.utility(0, o)))
    assert forall(P.fractional_allocations, lambda x: total(P.agents, lambda i: x.share(i, 1)) == 1)


def test_extremes_over_real_unknowns():
    p = Problem([[1, 2], [3, 1]])
    assert largest(p.fractional_allocations, lambda x: x.value(0) + x.value(1)) == 5
    # The first agent adds a quarter of the first item to the second.
    assert largest(p.fractional_allocations, lambda x: smallest(p.agents, x.value)) == Fraction(9, 4)
    chances = lotteries(p.allocations)
    assert largest(chances, lambda x: smallest(p.agents, lambda i: x.expected(lambda a: a.value(i)))) == Fraction(9, 4)
    assert smallest(p.payments.where(lambda pay: pay[0] >= 2 + pay[1]), lambda pay: pay[0] + pay[1]) == 2
    assert smallest(between(-3, 5), lambda t: abs(t - 1) + 2) == 2 and largest(between(1, 0), lambda t: t, 7) == 7


def test_the_least_that_half_the_money_buys():
    """Of three equal items, each costs a third, so she buys one. If one is worth two, it costs just over half."""
    for row, least in ([1, 1, 1], 1), ([2, 1, 1], 2), ([5, 1, 1], 2):
        p = Problem([row])

        def bought(c, p=p):
            affordable = subsets(p.items).where(lambda s: 2 * total(s, lambda o: c[o]) <= 1)
            return largest(affordable, lambda s: p.value(0, s))

        assert smallest(p.prices.where(lambda c, p=p: total(p.items, lambda o: c[o]) == 1), bought) == least


@pytest.mark.parametrize(
    ("extreme", "complaint"),
    [
        (lambda: largest(P.prices, lambda c: c[0]), "has no bound"),
        (lambda: largest(between(0, 1).where(lambda t: t < 1), lambda t: t), "comes near 1 but is not attained"),
        (lambda: largest(between(1, 0), lambda t: t), "empty domain"),
        (lambda: largest(between(0, 1), lambda t: t * t), "linear"),
        (lambda: total(P.prices, lambda c: c[0]), "cannot range over prices"),
    ],
)
def test_an_extreme_that_does_not_exist(extreme, complaint):
    with pytest.raises(ClaimError, match=complaint):
        bool(extreme() > 0)


def test_rounding():
    numbers = [total(P.items.where(lambda o: o == 2), f) for f in (lambda o: -7 // o.number, lambda o: -7 % o.number)]
    assert numbers == [-4, 1] and (floor("-1/2"), ceil("1/2"), ceil(sqrt(2)), floor(-sqrt(2))) == (-1, 1, 2, -2)
    assert forall(P.items, lambda o: math.floor(o.number / 2) + math.ceil(o.number / 2) == o.number)


def test_square_roots_are_exact():
    golden = (sqrt(5) - 1) / 2
    assert golden * golden + golden == 1 and sqrt(8) == 2 * sqrt(2) and sqrt("9/4") == Fraction(3, 2)
    assert golden < Fraction(6765, 10946) + Fraction(1, 10**8) and golden > Fraction(6765, 10946)
    assert (repr(golden), repr(1 / sqrt(2)), formula(sqrt(3).node).latex) == ("(√5 - 1)/2", "√2/2", r"\sqrt{3}")
    with pytest.raises(ClaimError, match="sqrt of checker"):
        golden * ((math.sqrt(5) - 1) / 2)


def test_surds_agree_with_long_decimals():
    rng = random.Random(0)
    for _ in range(200):
        exact, near = Fraction(1), Decimal(1)
        for _ in range(4):
            k, c, op = rng.choice([2, 3, 6, 10, 12]), rng.choice([-3, -1, 2]), rng.choice(["add", "mul", "truediv"])
            apply = getattr(operator, op)
            exact, near = apply(exact, c * square_root(Fraction(k)) + 1), apply(near, c * Decimal(k).sqrt() + 1)
        assert math.floor(exact * 10**9) == math.floor(round(near * 10**9, 9))


def test_each_new_term_is_stored():
    @always(agents=2, items=2)
    def claim(p):
        q = p.without(item=0).with_weight(1, times=sqrt(2))
        most = largest(q.fractional_allocations, lambda x: x.value(0))
        return exists(between(1, p.m // 2), lambda t: exists(q.prices, lambda c: c[1] + t >= most))

    assert store(*restore(stored := store(claim.statement))) == stored
