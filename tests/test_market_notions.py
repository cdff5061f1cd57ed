from fractions import Fraction
from random import Random

import naive_models as naive
import pytest

import checker as c
from checker import ClaimError, Problem
from checker.language.models import Model
from checker.tables import markets
from checker.tables.table import NamedTable


def instances(name, times, values=("goods", "chores", "mixed"), additive=(True, False), most_items=3):
    """A problem, the same in plain lists, and a source of further choices."""
    random = Random(name)
    for _ in range(times):
        n, m = random.randint(2, 3), random.randint(1, most_items)
        kind, adds_up = random.choice(values), random.choice(additive)
        weights = random.choice([None, None, [Fraction(random.randint(1, 3), 2) for _ in range(n)]])
        v = [naive.random_valuation(random, m, kind, adds_up) for _ in range(n)]
        rows = [[row[1 << o] for o in range(m)] for row in v] if adds_up else v
        p = Problem(rows, values=kind, additive=adds_up, weights=weights)
        yield p, naive.Instance(v, weights or [1] * n, kind), random


def masks(a):
    return [sum(1 << o for o in bundle) for bundle in a.bundles]


@pytest.mark.parametrize(
    ("name", "values"), [("lexicographic", ("goods", "chores", "mixed")), ("max_weighted_nash", ("goods", "mixed"))]
)
def test_rule_agrees_with_a_naive_one(name, values):
    for p, plain, _ in instances(name, 40, values):
        rule, expected = getattr(c, name), sorted(getattr(plain, name)())
        assert sorted(map(masks, rule(p.allocations))) == sorted(map(masks, rule.outcomes(p))) == expected, p


def test_dominance_agrees_with_a_naive_one():
    answers = set()
    for p, plain, random in instances("sd", 120, additive=[True]):
        a = random.choice(list(p.allocations))
        some = random.choice([p.allocations.where(c.ef1), c.leximin(p), p.allocations.where(lambda b, a=a: b == a)])
        for x, drawn in ((a, [a]), (some, list(some))):
            counts = [[sum(o in b.bundles[i] for b in drawn) for o in range(plain.items)] for i in plain.agents]
            answers.add(answer := bool(c.sd_envy_free(x)))
            assert answer == plain.sd_envy_free(counts), (p, drawn)
    assert answers == {True, False}


def test_dominance_of_a_mechanism_and_of_a_lottery():
    p = Problem([[3, 2, 1], [3, 1, 2]])
    assert c.sd_envy_free(c.rule(lambda p: p.allocations), p)
    assert not c.sd_envy_free(c.lexicographic, p)
    assert c.exists(c.lotteries(p.allocations.where(c.ef1)), c.sd_envy_free)
    assert not c.exists(c.lotteries(p.allocations.where(lambda a: a.owner(0) == 0)), c.sd_envy_free)


def test_prices_agree_with_naive_ones():
    answers = set()
    for p, plain, random in instances("prices", 80, ("goods", "chores")):
        a, shares = random.choice(list(p.allocations)), list(map(plain.anyprice_share, plain.agents))
        assert [c.anyprice_share(p, i) for i in plain.agents] == shares, p
        found = bool(c.aps(a)), bool(c.competitive_equilibrium(a))
        has_share = all(x >= share for x, share in zip(plain.worth(masks(a)), shares, strict=True))
        assert found == (has_share, naive.solvable(plain.equilibrium_rows(masks(a)))), a
        answers.add(found)
    assert answers == {(True, True), (True, False), (False, False)}


def test_the_prices_of_measure_agree_with_naive_ones():
    for p, plain, random in instances("measure", 120, ("goods", "chores"), [True], most_items=4):
        table = NamedTable(p.node.data, model=p.node.model or Model())
        owners = tuple(random.choice(plain.agents) for _ in range(plain.items))
        assert markets.anyprice_share(table, 0, lambda: None) == plain.anyprice_share(0), p
        rows = plain.equilibrium_rows([sum(1 << o for o in bundle) for bundle in table.bundles(owners)])
        if isinstance(prices := markets.equilibrium_prices(table, owners, lambda: None), markets.Conflict):
            assert plain.items > 3 or not naive.solvable(rows), (p, owners)
        else:
            slacks = [(k + sum(x * y for x, y in zip(row, prices, strict=True)), strict) for row, k, strict in rows]
            assert min(prices) >= 0 and all(x > 0 if strict else x >= 0 for x, strict in slacks)


def test_the_share_of_mixed_items_agrees_with_a_naive_one():
    for p, plain, _ in instances("mixed", 40, ["mixed"], [True]):
        measured = markets.anyprice_share(NamedTable(p.node.data, model=p.node.model), 0, lambda: None)
        assert c.anyprice_share(p, 0) == measured == plain.share_at_any_signs(0), p


def test_listed_prices():
    a = Problem([[2, 1], [1, 2]]).allocate([[0], [1]])
    answers = [c.competitive_equilibrium(a, prices) for prices in ([0.5, 0.5], [0.25, 0.25], [0.5, 1])]
    assert answers == [True, False, False]


def test_the_share_of_babaioff_ezra_and_feige():
    """2/5 of the money buys the first item or two of the next three, and no more at prices like her values."""
    p = Problem([[2, 1, 1, 1, 0]] * 2, weights=[2, 3])
    assert c.anyprice_share(p, 0) == 2
    assert markets.anyprice_share(NamedTable(p.node.data, model=p.node.model), 0, lambda: None) == 2


def test_notions_of_a_fractional_allocation():
    p = Problem([[3, 1], [1, 1]])

    def where(x, first, second):
        return (x.share(0, 0) == first) & (x.share(0, 1) == second)

    def at(first, second, notion):
        return c.exists(p.fractional_allocations, lambda x: where(x, first, second) & notion(x))

    half = Fraction(1, 2)
    assert all(at(half, half, notion) for notion in (c.envy_free, c.proportional, c.sd_envy_free))
    assert at(half, 0, c.equitable) and not at(half, 0, c.envy_free) and not at(half, 0, c.proportional)
    assert at(1, 0, c.envy_free) and not at(1, half, c.sd_envy_free)
    assert c.largest(p.fractional_allocations, c.egalitarian) == Fraction(3, 2)
    assert c.largest(p.fractional_allocations.where(c.equitable), c.utilitarian) == 3


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: c.sd_envy_free(c.leximin), "sd_envy_free\\(mechanism, p\\)"),
        (lambda: c.sd_envy_free(Problem([[1]])), "needs an allocation"),
        (lambda: c.sd_envy_free(Problem([[0, 1]], additive=False).allocate([[0]])), "only for additive"),
        (lambda: c.competitive_equilibrium(Problem([[1, -1]], values="mixed").allocate([[0]])), "for mixed items"),
        (lambda: c.competitive_equilibrium(Problem([[1]]).allocate([[0]]), 1), "needs a member of p.prices"),
        (lambda: c.exists(Problem([[1]]).fractional_allocations, c.ef1), "it has no bundles"),
        (lambda: c.always(agents=2, items=2, weights=c.ANY)(lambda p: c.exists(c.max_weighted_nash(p))), "listed"),
        (lambda: c.max_weighted_nash(Problem([[-1]], values="chores")), "no agreed meaning for chores"),
    ],
)
def test_mistakes_are_named(call, words):
    with pytest.raises(ClaimError, match=words):
        call()
