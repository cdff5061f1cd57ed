"""Going through the small tables of a shape finds witnesses, and shows nothing else."""

import json
import shutil
from itertools import permutations, product

import naive
import numpy as np
import pytest
from conftest import ROOT

import checker as c
from checker.deciding.hunting import Hunt
from checker.deciding.runner import Slice, run
from checker.deciding.searches import SmallTables
from checker.deciding.settings import Settings, question_of
from checker.engines.budget import Budget, Deadline
from checker.engines.search.guesses import cheapest_allocations, hard_to_guess
from checker.engines.search.shapes.shape import Cycle, Shape
from checker.engines.search.shapes.small_tables import tables_with_sum, try_small_tables
from checker.engines.search.sieve import sieve_for
from checker.language.scope import Size
from checker.loading.claim_files import load
from checker.records.hunt_state import State

ONE, TWO = Cycle(1, 1), Cycle(2, 1)


def denial(statement, **scope):
    return question_of(c.always(**scope)(statement), Settings(None))


@pytest.mark.parametrize("agents", [1, 2, 3, 4])
def test_the_cheapest_allocation_is_that_of_brute_force(agents):
    costs = np.random.default_rng(agents).random((agents, 16, 5))
    every = [
        [sum(1 << o for o in range(4) if owners[o] == i) for i in range(agents)]
        for owners in product(range(agents), repeat=4)
    ]
    wanted = [min(every, key=lambda masks: costs[range(agents), masks, table].sum()) for table in range(5)]
    assert cheapest_allocations(costs).T.tolist() == wanted


def test_the_tables_of_one_sum():
    assert tables_with_sum(Shape((1, 1), (Cycle(1, 2),)), 3, True).tolist() == [[[1, 1], [2, 2]], [[2, 2], [1, 1]]]
    assert tables_with_sum(Shape((1, 1), (TWO,), 2), 4, True).tolist() == [[[3, 1], [1, 3]]]
    assert len(tables_with_sum(Shape((1, 1), (TWO,), 2), 4, False)) == 3
    assert tables_with_sum(Shape((2,), (ONE,)), 1000, True) is None


@pytest.mark.parametrize(
    "shape", [Shape((1, 1), (TWO, TWO), 2), Shape((1, 1, 1), (TWO, ONE), 2), Shape((1, 1), (ONE, ONE))], ids=str
)
def test_one_table_stands_for_its_renamings(shape):
    def columns(may_rename):
        return [tuple(sorted(map(tuple, table.T.tolist()))) for table in tables_with_sum(shape, 11, may_rename)]

    distinct = {each for each in columns(False) if len(set(each)) == len(each)}
    assert distinct <= set(columns(True)) and len(set(columns(True))) == len(columns(True))


def test_a_numbered_item_keeps_its_place():
    question = denial(lambda p: p.utility(0, 0) >= p.utility(0, 1), agents=2, items=2)
    assert try_small_tables(question, Shape((2,), (ONE, ONE)), (0, 0), 0, Budget(30))[0].utilities == ((1, 2),) * 2


def test_chores_are_negative_and_a_true_claim_comes_to_an_end():
    shape, scope = Shape((2,), (Cycle(1, 3),)), {"agents": 2, "items": 3, "values": "chores"}
    envious, fair = (denial(lambda p, x=x: c.exists(p.allocations, x), **scope) for x in (c.envy_free, c.ef1))
    assert try_small_tables(envious, shape, (0, 0), 0, Budget(30))[0].utilities == ((-1, -1, -1),) * 2
    assert try_small_tables(fair, shape, (0, 0), 0, Budget(30)) == (None, None)


def test_the_published_table_with_no_efficient_efx_allocation():
    """That of arXiv 2610.29201, whose rows add up to 24."""

    def statement(p):
        return c.exists(p.allocations, lambda a: c.efx(a) & c.pareto_efficient(a))

    question, shape = denial(statement, agents=4, items=8), Shape((1,) * 4, (Cycle(4, 1), TWO, TWO), 4)
    witness, _ = try_small_tables(question, shape, (24, 0), 0, Budget(120))
    published = [[7, 6, 3, 3, 1, 1, 2, 1], [6, 7, 1, 3, 3, 1, 1, 2], [7, 6, 1, 1, 3, 3, 2, 1], [6, 7, 3, 1, 1, 3, 1, 2]]
    found = sorted(zip(*naive.table(witness.utilities), strict=True))
    assert any(found == sorted(zip(*rows, strict=True)) for rows in permutations(published))


def test_guesses_are_dropped_where_they_fail_the_nested_condition():
    """An allocation that leaves all well off is never the worst one."""

    def worst_is_fair(p):
        def is_worst(a):
            return c.forall(p.allocations, lambda b: c.utilitarian(a) <= c.utilitarian(b))

        return c.exists(p.allocations, lambda a: c.ef1(a) & is_worst(a))

    def efficient_is_fair(p):
        return c.exists(p.allocations, lambda a: c.ef1(a) & c.pareto_efficient(a))

    random = np.random.default_rng(0)
    tables, left = random.integers(1, 9, (20, 3, 7)), []
    for statement in (worst_is_fair, efficient_is_fair):
        sieve = sieve_for(denial(statement, agents=3, items=7), Size(3, 7), lambda: None)
        left.append(len(hard_to_guess(sieve, tables, random)))
    assert left[0] == 20 and left[1] < 5


def test_a_hunt_goes_on_from_the_stored_place(crew, tmp_path):
    claim = c.always(agents=3, items=5)(lambda p: c.exists(p.allocations, c.efx))
    state, size = tmp_path / "state.json", claim.sizes[0]
    first, second = (Hunt(claim, claim.sizes, Settings(crew, timeout=30)) for _ in range(2))
    save = State(state).resume(first.record)
    run([Slice(SmallTables(), 1, 0.05)], first.record, Deadline(60), work=0.2, save=save)
    State(state).resume(second.record)
    search = first.record.searches[size]
    assert second.record.searches[size].places == search.places and set(search.places.values()) != {(0, 0)}
    assert not (search.ruled_out or search.tested or first.record.absent)
    assert json.loads(state.read_text())["format"] == 1


def test_a_stored_state_with_small_tables_opens_whole(crew, tmp_path):
    (claim,), size = load([ROOT / "tests" / "states" / "with_small_tables.py"]), Size(3, 5)
    state = tmp_path / "state.json"
    shutil.copy(ROOT / "tests" / "states" / "with_tables.json", state)
    before, survey = json.loads(state.read_text()), Hunt(claim, claim.sizes, Settings(crew)).record
    save = State(state).resume(survey)
    assert survey.searches[size].places == {"3/1x5/1": None}
    assert survey.efforts[SmallTables.name, size].spent_on == {"3/1x5/1": 0.2}
    save()
    assert json.loads(state.read_text()) == before
