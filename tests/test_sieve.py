"""Dismissing a table by one allocation, and the local search."""

from itertools import cycle, islice

import numpy as np
import pytest
from test_models import MODELS, name

import checker as c
from checker.engines.budget import Budget
from checker.engines.question import Question
from checker.engines.search import annealing, grids, sieve
from checker.engines.vector.shares import Shares
from checker.language.scope import Size

SMALL = Size(3, 3)


@pytest.fixture
def at_any_size(monkeypatch):
    monkeypatch.setattr(sieve, "_FEWEST_ALLOCATIONS", 1)
    monkeypatch.setattr(sieve, "_PROMISING", 2)
    monkeypatch.setattr(sieve, "_BLOCK", 9)
    monkeypatch.setattr(sieve, "_POOL", 3)


def asking(statement, size, **options):
    claim = c.sometimes(agents=size.agents, items=size.items, **options)(statement)
    return Question(claim.statement, claim.assumption, use_z3=False)


def none_is(condition, size, **options):
    return asking(lambda p: ~c.exists(p.allocations, condition), size, **options)


def sieve_of(question, size):
    return sieve.sieve_for(question, size, lambda: None)


def drawn(question, size, count):
    batches = grids._batches(question, size, grids.Cursor(50), 0, lambda: 2)
    return np.concatenate([entries for entries, _ in islice(batches, count // 2)])


def size_for(model):
    return Size(len(model.listed_weights) or 3, 3)


def positive(p):
    return c.forall(p.agents, lambda i: c.forall(p.items, lambda o: p.utility(i, o) > 0))


CONDITIONS = [
    c.efx0,
    lambda a: c.envy_free(a) & c.pareto_efficient(a),
    lambda a: c.pmms(a) & c.mms(a),
    lambda a: c.ef1(a) & (c.count(a.problem.allocations.where(lambda b: c.utilitarian(b) > c.utilitarian(a))) < 2),
]


@pytest.mark.parametrize(("model", "condition"), list(zip(MODELS, cycle(CONDITIONS))))
def test_the_sieve_agrees_with_the_kernel(at_any_size, model, condition):
    size = size_for(model)
    question = none_is(condition, size, **model._asdict())
    counting = asking(lambda p: c.count(p.allocations.where(condition)) > 0, size, **model._asdict())
    own, entries, none = sieve_of(question, size), drawn(question, size, 4), []
    for table in entries:
        kernel = counting.kernel(grids.table_of(question.model, table.tolist()), [], Budget(30))
        expected = kernel.evaluate(counting.wanted.bare.args[0], {})
        assert own.meeting(table, checks=100).shape[1] == expected
        none += [table.tolist()] * (expected == 0)
    assert own.suspects(entries).tolist() == none


def test_a_published_counterexample_is_not_dismissed():
    # Feige, Sapir and Tauber (2021)
    rows = [[1, 16, 23, 26, 4, 10, 12, 19, 9], [1, 16, 22, 26, 4, 9, 13, 20, 9], [1, 15, 23, 25, 4, 10, 13, 20, 9]]
    size, entries = Size(3, 9), np.array([[rows[0]] * 3, rows, [rows[1]] * 3])
    assert sieve_of(none_is(c.mms, size), size).suspects(entries).tolist() == [rows]


@pytest.mark.parametrize(
    ("worth", "shares"),
    [
        (lambda a, b, i: b.value(i), 1),
        (lambda a, b, i: b.value(i) - c.utilitarian(b), 0),
        (lambda a, b, i: b.value(i) - a.value(i), 0),
    ],
)
def test_only_what_one_row_decides_is_kept_by_row(worth, shares):
    def condition(a):
        return c.forall(a.problem.agents, lambda i: c.largest(a.problem.allocations, lambda b: worth(a, b, i)) > 1)

    question = none_is(condition, SMALL)
    assert len(Shares(question.wanted, question.model, 3, lambda: None).of) == shares


def test_no_sieve_at_a_small_size_or_where_a_term_may_be_undefined():
    large = Size(3, 9)
    assert sieve_of(none_is(c.efx, large), large) and not sieve_of(none_is(c.efx, SMALL), SMALL)
    assert not sieve_of(none_is(lambda a: a.value(0) / a.value(1) > 1, large), large)


@pytest.mark.parametrize("model", MODELS, ids=name)
def test_neighbours_are_of_the_model(model):
    size, random = size_for(model), np.random.default_rng(0)
    question = none_is(c.ef1, size, **model._asdict())
    start = table = drawn(question, size, 2)[0]
    for _ in range(100):
        table = annealing.neighbour(table, np.arange(size.agents), question.model, random)
        assert question.model.violation(grids.table_of(question.model, table.tolist()).rows) is None
    assert (table != start).any()


def test_the_walk_keeps_the_assumption_and_reaches_a_table_without_an_allocation(monkeypatch):
    monkeypatch.setattr(sieve, "_FEWEST_ALLOCATIONS", 1)
    size = Size(2, 11)
    question = none_is(c.envy_free, size, assume=positive)
    start = np.array([[[5, 6, 7, 8, 9, 10, 9, 8, 7, 6, 5], [9, 8, 7, 6, 5, 4, 5, 6, 7, 8, 9]]])
    steps = annealing.anneal(sieve_of(question, size), iter([start] * 20), np.random.default_rng(0))
    table = next(step.suspect for step in steps if step.suspect is not None)
    first, second = (np.array([[mask >> o & 1 for o in range(11)] for mask in range(2048)]) @ table.T).T
    assert table.min() > 0 and not ((2 * first >= first[-1]) & (2 * second <= second[-1])).any()
