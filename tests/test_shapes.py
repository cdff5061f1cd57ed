"""Shapes find witnesses, and prove nothing."""

import json
import shutil
from collections import Counter
from itertools import product
from random import Random

import naive
import pytest
from conftest import ROOT
from generating import statement

import checker as c
from checker.deciding.hunting import Hunt, widened
from checker.deciding.settings import Settings, question_of
from checker.engines.budget import Budget
from checker.engines.outcomes import Found, Proved
from checker.engines.question import Question
from checker.engines.search.shapes.catalogue import shapes_at
from checker.engines.search.shapes.choosing import choosable
from checker.engines.search.shapes.search import search_shape
from checker.engines.search.shapes.shape import Cycle, Shape
from checker.kernel.evaluation import Kernel
from checker.kernel.values import Table
from checker.language.models import GOODS, Model
from checker.language.problems import Problem
from checker.language.rows import make_row
from checker.language.scope import Size
from checker.language.terms import UndefinedError
from checker.language.tree import PROBLEM, TRUTH, Node, repeated
from checker.loading.claim_files import load
from checker.records.hunt_state import State

p = Problem.around(Node("problem", PROBLEM))
STATES = ROOT / "tests" / "states"
TWO_COPIES = Shape((2,), (Cycle(1, 2),))


def turn(truth, shape, seconds=30):
    return search_shape(Question(getattr(truth, "node", truth)), shape, [], 0, Budget(seconds))[0]


def pattern(shape, additive=True):
    numbers = {}
    return [[numbers.setdefault(label, len(numbers)) for label in row] for row in shape.entries(additive)]


def test_the_entries_that_a_shape_makes_equal():
    assert pattern(Shape((2, 1), (Cycle(1, 2), Cycle(1, 1)))) == [[0, 0, 1], [0, 0, 1], [2, 2, 3]]
    assert pattern(Shape((1, 1, 1), (Cycle(3, 1), Cycle(1, 1)), 3)) == [[0, 1, 2, 3], [2, 0, 1, 3], [1, 2, 0, 3]]
    assert pattern(Shape((1, 1, 1), (Cycle(2, 1), Cycle(1, 1)), 2)) == [[0, 1, 2], [1, 0, 2], [3, 3, 4]]
    assert pattern(Shape((1, 1), (Cycle(2, 1),), 2), additive=False) == [[0, 1, 2], [1, 0, 2]]


def test_every_shape_has_the_size_and_the_fewest_unknowns_come_first():
    shapes = shapes_at(c.exists(p.allocations, c.ef1).node, Size(4, 6))
    counts = [len({entry for row in pattern(shape) for entry in row}) for shape in shapes]
    assert counts == sorted(counts) and counts[0] == 1
    assert {(len(rows), len(rows[0])) for rows in map(pattern, shapes)} == {(4, 6)}
    assert len({shape.key for shape in shapes}) == len(set(map(str, shapes))) == len(shapes)


def test_past_the_limit_only_shapes_with_copies_fit():
    goal = c.exists(p.allocations, c.ef1).node
    assert all(max(shape.copies) > 1 for shape in shapes_at(goal, Size(4, 13))) and shapes_at(goal, Size(4, 13))
    assert not shapes_at(goal, Size(9, 40))


def test_he_and_taos_shape_has_chores_with_no_efx():
    claim = c.always(agents=4, items=13, values="chores")(lambda p: c.exists(p.allocations, c.efx0))
    shape = Shape((2, 2), (Cycle(2, 5), Cycle(1, 3)), 2)
    rows = search_shape(question_of(claim, Settings(None)), shape, [], 0, Budget(120))[0].witness.utilities
    costs = [[-int(row[item] * 10**9) for item in (0, 5, 10)] for row in rows]
    shares = ([way for way in product(range(k + 1), repeat=4) if sum(way) == k] for k in (5, 5, 3))

    def is_content(cost, own, bundles):
        least = min((x for x, held in zip(cost, own, strict=True) if held), default=0)
        return sum(map(int.__mul__, cost, own)) - least <= min(sum(map(int.__mul__, cost, b)) for b in bundles)

    for ways in product(*shares):
        bundles = list(zip(*ways, strict=True))
        assert not all(is_content(cost, own, bundles) for cost, own in zip(costs, bundles, strict=True))


def test_one_choice_stands_for_a_loop_only_where_one_will_do():
    some = c.exists(p.allocations, lambda a: a.value(0) > 1)
    best = c.largest(p.allocations, lambda a: a.value(0))
    by_owner = c.exists(p.allocations, lambda a: a.owner(0) == 1)
    for truth, chosen in [
        (some, {some.node}),
        (~some, set()),
        (c.implies(some, some), set()),
        (best * 2 > 1, {best.node}),
        (1 - best < 0, {best.node}),
        (best * -2 > 1, set()),
        (best == 1, set()),
        (abs(best - 1) > 1, set()),
        (by_owner, set()),
    ]:
        assert choosable([truth.node], []) == chosen


def test_a_chosen_allocation_is_made_complete_where_that_matters():
    """Nobody gets anything only if items are left over."""
    empty = c.exists(p.allocations, lambda a: c.utilitarian(a) <= 0) & (p.value(0, p.items) > 0)
    assert turn(empty, TWO_COPIES) == Proved()
    partial = c.exists(p.partial_allocations, lambda a: c.utilitarian(a) <= 0) & (p.value(0, p.items) > 0)
    assert turn(partial, TWO_COPIES).witness


def test_an_allocation_is_chosen_for_many_agents():
    """With four copies, each of four agents can have one."""
    shape = Shape((4,), (Cycle(1, 4),))
    assert turn(c.exists(p.allocations, c.efx), shape).witness
    assert turn(~c.exists(p.allocations, c.efx), shape) == Proved()


def test_a_numbered_item_keeps_its_place():
    """Sorting the first row, as for other statements, would lose this witness."""
    assert turn(p.utility(0, 0) < p.utility(0, 1), Shape((2,), (Cycle(1, 1),) * 2)).witness


def test_a_common_order():
    disagree = (p.utility(0, 0) > p.utility(0, 1)) & (p.utility(1, 0) < p.utility(1, 1))
    assert turn(disagree, Shape((1, 1), (Cycle(1, 1),) * 2, ordered=True)) == Proved()
    assert turn(disagree, Shape((1, 1), (Cycle(2, 1),), 2)).witness


@pytest.mark.parametrize("model", [GOODS, Model("chores"), Model("mixed"), Model(additive=False)], ids=str)
def test_a_shape_with_a_witness_is_never_ruled_out(model):
    outcomes = Counter()
    for seed in range(40):
        random, style = Random(seed), {"model": model} if model != GOODS else {}
        node = statement(seed, linear=True, anonymous=seed % 2 > 0, **style)
        shape = random.choice([x for x in shapes_at(node, Size(2, random.choice([2, 3]))) if not x.ordered])
        worth = {}
        rows = [
            [worth.setdefault(x, 4 * sum(x[1]) - random.randint(1, 4)) * (model.sign or -1) for x in row]
            for row in shape.entries(model.additive)
        ]
        table = Table.of([make_row(row if model.additive else [0, *row], not model.additive) for row in rows])
        try:
            holds = Kernel(table, remember=repeated(node)).evaluate(node, {})
            outcome = turn(node if holds else Node("not", TRUTH, (node,)), shape, 1)
        except UndefinedError:
            continue
        assert outcome != Proved(), seed
        outcomes[isinstance(outcome, Found)] += 1
    assert outcomes[True] >= 15


def test_efficiency_inside_a_prohibition():
    """Two agents who want one item: giving it to either is efficient, and leaves envy."""
    witness = turn(
        ~c.exists(p.allocations, lambda a: c.envy_free(a) & c.pareto_efficient(a)), Shape((2,), (Cycle(1, 3),))
    ).witness
    u = naive.table(witness.utilities)
    assert not any(naive.envy_free(u, a) and naive.pareto_efficient(u, a) for a in naive.allocations(u))
    assert turn(~c.exists(p.allocations, lambda a: c.ef1(a) & c.pareto_efficient(a)), TWO_COPIES) == Proved()


LARGE = "@always(agents=2, items={})\ndef large(p):\n    return exists(p.allocations, {})\n"


def test_a_size_past_the_limit_is_hunted_pinned_and_replayed(shell):
    text, size = LARGE.format(25, "envy_free"), ["--agents", 2, "--items", 25]
    found = shell.claims("hunt", shell.write(text), *size, "--certificates", "out", code=1)["large"]
    assert "copies" in found["found_in_shape"] and any(found["found_in_shape"] in x for x in found["remarks"])
    assert shell.run("replay", "out").returncode == 0
    assert shell.run("verify", shell.write(text + "\n" + found["pin"]), "-k", "pinned").returncode == 0


def hunted(crew, state, seconds):
    claim = widened(load([STATES / "past_the_limit.py"])[0], [2], [25])
    return Hunt(claim, claim.sizes, Settings(crew, timeout=seconds)).run(State(state))


def test_shapes_that_are_ruled_out_prove_nothing_and_are_not_tried_again(crew, tmp_path, monkeypatch):
    state = tmp_path / "state.json"
    shutil.copy(STATES / "with_shapes.json", state)
    (record,) = json.loads(state.read_text())["claims"].values()
    before, asked, run = record["sizes"]["2x25"]["shapes"]["ruled_out"], [], crew.run
    assert len(hunted(crew, state, 1e-6).coverage.shapes_ruled_out[0][1]) == len(before) > 0
    monkeypatch.setattr(crew, "run", lambda *task, seconds: asked.append(task) or run(*task, seconds=seconds))
    result = hunted(crew, state, 2)
    tried = {task[2][1].key for task in asked if task[1].__name__ == "try_shape"}
    assert tried and tried.isdisjoint(before)
    assert (result.verdict, result.coverage.proved) == ("unknown", ())
