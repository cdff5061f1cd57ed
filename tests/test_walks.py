"""A circuit agrees with brute force, and the walks through it only propose tables to the kernel."""

from fractions import Fraction

import naive
import numpy as np
import pytest

import checker as c
from checker.deciding.hunting import Hunt
from checker.deciding.runner import Slice, run
from checker.deciding.searches import Walking
from checker.deciding.settings import Settings, question_of
from checker.engines.budget import Budget, Deadline
from checker.engines.search.shapes.shape import Cycle, Shape
from checker.engines.search.shapes.walks import circuit_for, try_walks
from checker.engines.vector.circuits import LANES, bits

ONE = Cycle(1, 1)


def denial(condition, **scope):
    return question_of(c.always(**scope)(lambda p: c.exists(p.allocations, condition)), Settings(None))


def has_large_product(a):
    return c.product(a.problem.agents, a.value) > 40_000  # which is past 16 bits


CONDITIONS = [
    *((getattr(c, name), getattr(naive, name)) for name in ("efx", "ef1", "mms", "pmms", "propx", "equitable")),
    (c.pareto_efficient, naive.pareto_efficient),
    (has_large_product, lambda u, owners: np.prod(naive.own(u, owners)) > 40_000),
]


@pytest.mark.parametrize(("condition", "expected"), CONDITIONS)
def test_a_circuit_counts_the_allocations_that_brute_force_does(condition, expected):
    shape, random = Shape((1, 1, 1), (ONE,) * 4), np.random.default_rng(0)
    unknowns = random.integers(0, 5, (LANES, 13)) * 12  # the last is the handicap, which only shapes with ties bear
    words, _ = circuit_for(denial(condition, agents=3, items=4), shape, lambda: None).run(unknowns)
    for lane in (9, 63):
        u = naive.table(unknowns[lane, :12].reshape(3, 4).tolist())
        assert bits(words)[:, lane].sum() == sum(expected(u, owners) for owners in naive.allocations(u))


def test_a_circuit_with_copies_and_an_assumption():
    shape = Shape((2, 1), (Cycle(1, 3), ONE))
    unknowns = np.random.default_rng(0).integers(0, 4, (LANES, 4))
    question = denial(c.envy_free, agents=3, items=4, assume=c.positive)
    words, required = circuit_for(question, shape, lambda: None).run(np.pad(unknowns, ((0, 0), (0, 1))))
    tables = [naive.table(row[shape.places].tolist()) for row in unknowns]
    expected = [any(naive.envy_free(u, owners) for owners in naive.allocations(u)) for u in tables]
    assert bits(words).any(axis=0).tolist() == expected and len(set(expected)) == 2
    assert bits(required)[0].tolist() == (unknowns > 0).all(axis=1).tolist()


def test_a_handicap_makes_the_condition_harder_also_under_a_negation():
    """Of 5, 5 and 9, the best cut gives 9 against 10. Then 5 * 9 is above 4 * 10 by a ninth of itself."""

    def nearly_envy_free(a):
        return (5 * a.value(0) >= 4 * a.value(0, 1)) & ~(5 * a.value(1) < 4 * a.value(1, 0))

    shape = Shape((2,), (Cycle(1, 2), ONE))
    circuit = circuit_for(denial(nearly_envy_free, agents=2, items=3), shape, lambda: None)
    words, _ = circuit.run(np.array([[5, 9, 0.1], [5, 9, 0.12]] * (LANES // 2)))
    assert bits(words).sum(axis=0)[:2].tolist() == [2, 0]


def test_a_table_that_only_floats_take_for_a_witness_is_refused():
    def gains_by_a_trifle(a):
        return a.value(0) + 1 + Fraction(1, 10**12) > a.value(0) + 1

    question, shape = denial(gains_by_a_trifle, agents=2, items=2), Shape((1, 1), (ONE,) * 2)
    assert try_walks(question, "trifle", shape, {}, 0, Budget(0.05)) == (None, None)


def test_ten_chores_with_no_efx_allocation_are_found_in_their_shape():
    """claims/settled/ has such a table."""
    question, shape = (
        denial(c.efx0, agents=4, items=10, values="chores"),
        Shape((2, 2), (Cycle(2, 3), Cycle(1, 3), ONE), 2),
    )
    assert try_walks(question, "chores", shape, {}, 0, Budget(1))[0]


def test_walks_go_on_and_prove_nothing(crew):
    claim = c.always(agents=2, items=11)(lambda p: c.exists(p.allocations, c.ef1))
    record = Hunt(claim, claim.sizes, Settings(crew, timeout=30)).record
    run([Slice(Walking(), 1, 0.05)], record, Deadline(60), work=0.2)
    search = record.searches[claim.sizes[0]]
    assert search.walks and not (record.witness or record.absent or search.ruled_out or search.tested)
