"""The prover for any number of items and agents: what it must reach, and what it must never prove."""

from fractions import Fraction
from functools import reduce
from operator import and_
from random import Random

import naive
import pytest
from attempts import NO_PROOF, in_general
from generating import statement
from test_soundness import by_kernel

import checker as c
from checker.engines.any_size import prover
from checker.engines.budget import Budget, GaveUpError
from checker.engines.outcomes import Proved
from checker.engines.question import Question
from checker.language.scope import Span
from checker.language.terms import truth_node
from checker.language.tree import PROBLEM, TRUTH, Node

p = c.Problem.around(Node("problem", PROBLEM))


def proved(claim, agents, assume=None):
    question = Question(truth_node(~claim), assume and assume(p).node)
    return prover.prove(question, Span(agents, None), (), Budget(60)) == Proved()


def attempt(claim, agents, assume=None):
    return in_general(Question(truth_node(~claim), assume and assume(p).node), agents)


@pytest.fixture
def without_witnesses(monkeypatch):
    """A witness would end the search before a faulty law could."""
    monkeypatch.setattr(prover.proposals, "tables", lambda *_: ())


def implication(first, second):
    return c.forall(p.allocations.where(first), second)


def share(part):
    return lambda a: c.forall(p.agents, lambda i: a.value(i) >= part * c.maximin_share(p, i))


def every_row(condition):
    return c.forall(p.agents, condition)


TRUE = {  # sources: Caragiannis et al. (2019), Amanatidis et al. (2018), Lipton et al. (2004), or a line by hand
    "EFX gives EF1": (implication(c.efx, c.ef1), None),
    "EF1 gives PROP1": (implication(c.ef1, c.prop1), None),
    "PMMS gives EFX": (implication(c.pmms, c.efx), None),
    "proportional gives MMS": (implication(c.proportional, c.mms), None),
    "MMS gives PROP1": (implication(c.mms, c.prop1), 3),
    "MMS is PMMS for two": (c.forall(p.allocations, lambda a: c.iff(c.mms(a), c.pmms(a))), 2),
    "efficient is responsive": (implication(c.pareto_efficient, c.responsive), None),
    "EF1 gives 1/n of MMS": (implication(c.ef1, share(1 / p.n)), 4),
    "EFX gives 2/3 of MMS": (implication(c.efx, share(Fraction(2, 3))), 2),
    "an efficient allocation exists": (c.exists(c.argmax(p.allocations, c.utilitarian), c.pareto_efficient), 3),
    "EF1 exists, by induction": (c.exists(p.allocations, c.ef1), 2),
    "Nash is EF1": (c.forall(c.argmax(p.allocations, c.nash), lambda a: c.implies(c.nash(a) > 0, c.ef1(a))), 2),
    "the price of envy": (c.price_of(c.envy, c.utilitarian, p) <= p.n, 3),
    "Gini is at most 1": (c.forall(p.allocations, lambda a: c.gini(a) <= 1), None),
    "an item has the mean": (
        every_row(lambda i: c.exists(p.items, lambda o: p.m * p.utility(i, o) >= p.value(i, p.items))),
        None,
    ),
}


@pytest.mark.parametrize("name", TRUE)
def test_proved(name):
    assert proved(*TRUE[name])


@pytest.mark.parametrize("name", ["EF1 gives PROP1", "EFX gives 2/3 of MMS", "EF1 exists, by induction"])
def test_an_attempt_goes_far_enough_for_a_proof(name):
    assert attempt(*TRUE[name]) == "proved"


def a_large_item(k):
    return every_row(lambda i: c.exists(p.items, lambda o: k * p.utility(i, o) >= p.value(i, p.items)))


def liked(i):
    return p.items.where(lambda o: p.utility(i, o) > 0)


FALSE_ONLY_WHEN_LARGE = {
    "a thirtieth, in items": (a_large_item(30), None),
    "a thirtieth, with positive rows": (a_large_item(30), c.positive),
    "a thirtieth, with equal rows": (a_large_item(30), c.identical),
    "a binary row's sum": (every_row(lambda i: p.value(i, p.items) <= 30), c.binary),
    "a binary bundle is 0 or 1 or small": (c.forall(p.allocations, lambda a: a.value(0) != 17), c.binary),
    "at most 1 each": (p.value(0, p.items) <= 40, lambda p: c.forall(p.items, lambda o: p.utility(0, o) <= 1)),
    "a count": (c.count(liked(0)) <= 25, None),
    "a count of a bundle": (c.forall(p.allocations, lambda a: c.count(a.bundle(0)) != 19), None),
    "m": (p.m < 50, None),
    "a late division by zero": (1 / (p.m - 30) != 0, None),
    "a late empty domain": (c.largest(p.items.where(lambda o: p.m < 30), lambda o: 1) == 1, None),
    "an induction that breaks": (
        c.exists(p.allocations, lambda a: every_row(lambda i: c.count(a.bundle(i)) < 9)),
        None,
    ),
    "an induction from a late start": (c.exists(p.allocations, lambda a: p.m > 20), lambda p: p.m >= 20),
    "a sum of squares": (c.total(p.items, lambda o: p.utility(0, o) ** 2) * 30 >= p.value(0, p.items) ** 2, None),
}
FALSE_ONLY_FOR_MANY = {
    "a thirtieth, in agents": c.forall(
        p.allocations, lambda a: c.exists(p.agents, lambda i: 30 * a.value(i) >= c.utilitarian(a))
    ),
    "Gini below 0.99": c.forall(p.allocations, lambda a: c.gini(a) < "0.99"),
    "subjective Gini at most 1": c.forall(p.allocations, lambda a: c.subjective_gini(a) <= 1),
    "a count of agents": c.count(p.agents.where(lambda i: p.value(i, p.items) > 0)) < 20,
    "proportional gives envy-free": implication(c.proportional, c.envy_free),
    "a late division by zero": 1 / (p.n - 30) != 0,
}


@pytest.mark.usefixtures("without_witnesses")
@pytest.mark.parametrize("agents", [2, None])
@pytest.mark.parametrize("name", FALSE_ONLY_WHEN_LARGE)
def test_false_with_many_items(name, agents):
    claim, assume = FALSE_ONLY_WHEN_LARGE[name]
    assert attempt(claim, agents, assume) in NO_PROOF


@pytest.mark.usefixtures("without_witnesses")
@pytest.mark.parametrize(
    ("claim", "agents"),
    [
        *((claim, None) for claim in FALSE_ONLY_FOR_MANY.values()),
        (implication(c.pmms, c.mms), 3),
        (implication(c.ef1, share(Fraction(101, 300))), 3),
        (implication(c.efx, share(Fraction(67, 100))), 2),
        (c.exists(p.allocations, c.envy_free), 2),
        (
            c.forall(
                p.partial_allocations, lambda a: c.total(p.agents, lambda j: a.value(0, j)) == p.value(0, p.items)
            ),
            2,
        ),
        (c.forall(p.partial_allocations.where(c.envy_free), c.proportional), None),
        # Agent 0 is singled out, so she cannot stand for the others.
        (c.implies(p.value(0, p.items) == 0, every_row(lambda i: p.value(i, p.items) == 0)), 2),
        # Two items that are said to exist may be one.
        (
            ~(
                c.exists(p.items, lambda o: p.utility(0, o) == 2)
                & c.exists(p.items, lambda o: p.utility(0, o) > 1)
                & (p.value(0, p.items) < 3)
            ),
            2,
        ),
        # Rows that agree on some item, or on their best, are not equal.
        (c.implies(c.exists(p.items, lambda o: p.utility(0, o) == p.utility(1, o)), c.normalized(p)), 2),
        (
            c.implies(
                c.forall(p.items, lambda o: c.exists(p.agents, lambda i: p.utility(i, o) == p.utility(0, o))),
                c.normalized(p),
            ),
            None,
        ),
    ],
)
def test_false_for_other_reasons(claim, agents):
    assert attempt(claim, agents) in NO_PROOF


def test_a_lump_is_cut_into_a_witness():
    witness = prover.prove(Question((~a_large_item(30)).node), Span(2, None), (), Budget(60)).witness
    assert any(30 * max(row) < sum(row) for row in witness.utilities)


def test_it_says_what_stood_in_the_way():
    with pytest.raises(GaveUpError, match="count.*adds up over allocations"):
        prover.prove(Question((c.count(p.allocations) < 0).node), Span(None, None), (), Budget(9))


def is_the_table(rows, by_number):
    """By the items' numbers, or by how many have each column."""
    agents, columns = range(len(rows)), list(zip(*rows, strict=True))

    def has(o, column):
        return reduce(and_, (p.utility(i, o) == column[i] for i in agents))

    if by_number:
        facts = [has(o, column) for o, column in enumerate(columns)]
    else:
        facts = [c.count(p.items.where(lambda o, x=x: has(o, x))) == columns.count(x) for x in set(columns)]
    return reduce(and_, [p.n == len(rows), p.m == len(columns), *facts]).node


@pytest.mark.usefixtures("without_witnesses")
@pytest.mark.parametrize("batch", range(4))
def test_what_is_true_of_one_table_is_never_excluded(batch, seeds=14):
    """The assumption admits that table alone, so any false law or translation would show as a contradiction."""
    opposites = 0
    for seed in range(seeds * batch, seeds * batch + seeds):
        random, node = Random(seed), statement(seed, depth=2 + seed % 2, linear=seed % 4 > 0, mechanisms=False)
        rows = naive.random_table(random, 2, random.choice([2, 2, 3]))
        agents, assumption, truth = random.choice([2, 2, None]), is_the_table(rows, seed % 5), by_kernel(node, rows)
        right, wrong = (node, Node("not", TRUTH, (node,)))[:: 1 if truth else -1]
        assert in_general(Question(right, assumption), agents, rounds=5) in NO_PROOF, seed
        if truth == "undefined":
            assert in_general(Question(wrong, assumption), agents, rounds=5) in NO_PROOF, seed
        elif not opposites:
            opposites += in_general(Question(wrong, assumption), agents) == "proved"
    assert opposites


@pytest.mark.usefixtures("without_witnesses")
@pytest.mark.parametrize("batch", range(4))
def test_what_is_proved_has_no_counterexample_at_a_small_size(batch, seeds=25):
    proofs = 0
    for seed in range(5000 + seeds * batch, 5000 + seeds * batch + seeds):
        random, node = Random(seed), statement(seed, linear=seed % 3 > 0, anonymous=True, mechanisms=False)
        agents = random.choice([2, 3, None])
        if in_general(Question(Node("not", TRUTH, (node,))), agents, rounds=5) == "proved":
            proofs += 1
            for _ in range(12):
                rows = naive.random_table(random, agents or random.randint(1, 3), random.randint(1, 3))
                assert by_kernel(node, rows) is True, (seed, rows)
    assert proofs
