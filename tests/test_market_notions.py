from random import Random

import naive_models as naive
import pytest

import checker as c
from checker import ClaimError, Problem


def instances(name, times, values=("goods", "chores", "mixed"), additive=(True, False), most_items=3):
    """A problem, the same in plain lists, and a source of further choices."""
    random = Random(name)
    for _ in range(times):
        n, m = random.randint(2, 3), random.randint(1, most_items)
        kind, adds_up = random.choice(values), random.choice(additive)
        weights = random.choice([None, None, [random.randint(1, 3) for _ in range(n)]])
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


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: c.sd_envy_free(c.leximin), "sd_envy_free\\(mechanism, p\\)"),
        (lambda: c.sd_envy_free(Problem([[1]])), "needs an allocation"),
        (lambda: c.sd_envy_free(Problem([[0, 1]], additive=False).allocate([[0]])), "only for additive"),
        (lambda: c.max_weighted_nash(Problem([[-1]], values="chores")), "no agreed meaning for chores"),
    ],
)
def test_mistakes_are_named(call, words):
    with pytest.raises(ClaimError, match=words):
        call()
