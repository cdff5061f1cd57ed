"""Families of tables, against trying every mechanism in plain Python."""

from fractions import Fraction
from itertools import product
from random import Random

import naive
import pytest
from attempts import at_one_size

from checker import (
    ClaimError,
    algorithm,
    binary,
    ef1,
    envy_free,
    exists,
    forall,
    no_mechanism,
    proportional,
    strategy_proof,
    verify,
)
from checker.engines.budget import Budget, GaveUpError
from checker.engines.mechanisms.solving import accepted, irreducible
from checker.engines.question import Question
from checker.kernel.witness import Witness
from checker.language.tree import TRUTH, Node


def worth(row, owners, i):
    return sum(x for x, owner in zip(row, owners, strict=True) if owner == i)


def is_best(table, owners):
    return all(table[i][o] == max(row[o] for row in table) for o, i in enumerate(owners))


def is_fair(table, owners):
    return all(2 * worth(table[i], owners, i) + 1 >= sum(table[i]) for i in (0, 1))


def some_mechanism(tables, allowed, related):
    options = [[x for x in product((0, 1), repeat=len(t[0])) if allowed(t, x)] for t in tables]
    return any(
        all(related(t, x, u, y) for (t, x), (u, y) in product(zip(tables, f, strict=True), repeat=2))
        for f in product(*options)
    )


def is_truthful(t, x, u, y):
    return all(worth(t[i], x, i) >= worth(t[i], y, i) for i in (0, 1) if t[1 - i] == u[1 - i])


def is_online(t, x, u, y):
    return all(x[:k] == y[:k] for k in range(1, min(len(x), len(y)) + 1) if [r[:k] for r in t] == [r[:k] for r in u])


def to_the_highest(a):
    p = a.problem
    return forall(p.items, lambda o: forall(p.agents, lambda j: p.utility(a.owner(o), o) >= p.utility(j, o)))


def nearly_half(a):
    p = a.problem
    return forall(p.agents, lambda i: 2 * a.value(i) + 1 >= p.value(i, p.items))


def test_truthfulness_agrees_with_brute_force():
    @no_mechanism(agents=2, items=2)
    def claim(f, p):
        return strategy_proof(f, p) & forall(f.outcomes(p), to_the_highest)

    answers = set()
    for random in map(Random, range(40)):
        rows = [[random.randint(0, 2) for _ in range(2)] for _ in range(3)]
        tables = [naive.table([random.choice(rows), random.choice(rows)]) for _ in range(4)]
        tables = list(dict.fromkeys(tuple(map(tuple, table)) for table in tables))
        answers.add(possible := some_mechanism(tables, is_best, is_truthful))
        assert (accepted(claim.demand, tables, Budget()) is None) == possible
        if not possible:
            few = irreducible(claim.demand, tables, Budget()).tables
            assert not some_mechanism(few, is_best, is_truthful)
            assert all(some_mechanism([t for t in few if t != gone], is_best, is_truthful) for gone in few)
    assert answers == {True, False}


def test_being_online_agrees_with_brute_force():
    @no_mechanism(agents=2, items=range(1, 4), online=True)
    def claim(f, p):
        return forall(f.outcomes(p), nearly_half)

    answers = set()
    for random in map(Random, range(25)):
        columns = [
            [(1, 1), *(tuple(random.choices((0, 1, 3), k=2)) for _ in range(random.randint(1, 2)))] for _ in range(6)
        ]
        tables = list(dict.fromkeys(tuple(zip(*each, strict=True)) for each in columns))
        answers.add(possible := some_mechanism(tables, is_fair, is_online))
        assert (accepted(claim.demand, tables, Budget()) is None) == possible
    assert answers == {True, False}
    # Whoever gets the first item, a second follows that she alone wants.

    @no_mechanism(agents=2, items=2, online=True)
    def fair_where_it_can_be(f, p):
        return forall(f.outcomes(p), proportional)

    tables = [((1, 2), (1, 0)), ((1, 0), (1, 2))]
    assert accepted(fair_where_it_can_be.demand, tables, Budget())
    assert not accepted(fair_where_it_can_be.demand, tables[:1], Budget())


def test_a_lie_that_is_asked_for_need_not_be_in_the_family():
    @no_mechanism(agents=2, items=1)
    def claim(f, p):
        return exists(p.reports, lambda q: exists(f.outcomes(q), lambda a: ~f.outcomes(p).contains(a)))

    assert accepted(claim.demand, [((1,), (1,))], Budget()) is None


def test_a_table_out_of_scope_is_no_evidence():
    @no_mechanism(agents=2, items=1, assume=binary)
    def claim(f, p):
        return forall(f.outcomes(p), envy_free)

    for table in ((2,), (2,)), ((1, 0), (1, 0)):
        with pytest.raises(GaveUpError, match="not in scope"):
            accepted(claim.demand, [table], Budget())


@pytest.mark.parametrize(
    ("notion", "options", "verdict"),
    [
        (envy_free, {}, "proved"),
        (envy_free, {"partial": True}, "refuted"),
        (ef1, {}, "refuted"),
        (ef1, {"assume": lambda p: p.n > 2}, "vacuous"),
    ],
)
def test_a_statement_about_one_table(notion, options, verdict):
    claim = no_mechanism(agents=2, items=[1, 2], **options)(lambda f, p: forall(f.outcomes(p), notion))
    assert verify(claim).verdict == verdict


@algorithm
def alternate(u):
    return [list(range(i, len(u[0]), 2)) for i in (0, 1)]


@algorithm
def by_the_last_item(u):
    everything = list(range(len(u[0])))
    return [everything, []] if u[0][-1] >= u[1][-1] else [[], everything]


@algorithm
def by_the_number_of_items(u):
    everything = list(range(len(u[0])))
    return [everything, []] if len(everything) == 1 else [[], everything]


@algorithm
def toss(u):
    everything = list(range(len(u[0])))
    return [(Fraction(1, 2), [everything, []]), (Fraction(1, 2), [[], everything])]


@algorithm
def nothing(u):
    return [[], []]


@pytest.mark.parametrize(
    ("witness", "options", "failing"),
    [
        (alternate, {}, None),
        (by_the_last_item, {}, "is online"),
        (by_the_number_of_items, {}, "is online"),
        (toss, {}, "is deterministic"),
        (toss, {"randomized": True}, None),
        (by_the_last_item, {"randomized": True}, "is online"),
        (nothing, {}, "allocates every item"),
        (nothing, {"partial": True}, None),
    ],
)
def test_a_witness_must_be_of_the_kind_that_is_demanded(witness, options, failing):
    claim = no_mechanism(agents=2, items=[1, 2], online=True, witness=witness, **options)(strategy_proof)

    def fails(each):
        question = Question(Node("not", TRUTH, (each.statement,)))
        return any(isinstance(at_one_size(question, size, Budget(5)), Witness) for size in each.sizes)

    assert next((each.name for each in claim.of_the_witness[:-1] if fails(each)), None) == failing


def test_mistakes():
    with pytest.raises(ClaimError, match="a mechanism and a problem"):
        no_mechanism(agents=2, items=1)(lambda p: True)
    with pytest.raises(ClaimError, match="witness= is a mechanism"):
        no_mechanism(agents=2, items=1, witness=[[1], [1]])
    with pytest.raises(ClaimError, match="online= is True or False"):
        no_mechanism(agents=2, items=1, online="yes")
