"""Grids, Hypothesis, shrinking, climbing and families in ε, outside additive goods."""

import math
from fractions import Fraction
from itertools import islice, product
from random import Random

import pytest
from test_models import MODELS, name

import checker as c
from checker.deciding import tasks
from checker.engines.budget import Budget
from checker.engines.optimising import climbing
from checker.engines.optimising.bounds import Objective
from checker.engines.optimising.thresholds import tighten
from checker.engines.question import Question
from checker.engines.search import grids, random_tables, testing
from checker.findings.shrinking import shrink
from checker.kernel.values import Table
from checker.language.models import Model
from checker.language.rows import make_row, numbers_of, values_of, weight_of
from checker.language.scope import Size


def asking(wanted, assume=None, **model):
    claim = c.always(agents=2, items=2, assume=assume, **model)(wanted)
    return Question(claim.statement, claim.assumption, use_z3=False)


def whole(p):
    return p.value(0, p.items)


@pytest.mark.parametrize("model", MODELS, ids=name)
def test_drawn_tables_are_of_the_model(model):
    random = Random(0)
    for _ in range(60):
        rows = random_tables.draw_table([[random.randint(0, 4) for _ in range(3)]] * 2, model, random)
        assert model.violation(rows) is None and values_of(rows[0]) == values_of(rows[1])


@pytest.mark.parametrize("family", random_tables.SUBMODULAR)
def test_families_are_submodular_and_their_duals_supermodular(family):
    for random in map(Random, range(15)):
        items = [random.randint(0, 5) for _ in range(4)]
        v, w = random_tables.tilted(family, items, random), random_tables.dual(family, items, random)
        for s, t in product(range(16), repeat=2):
            assert v[s] + v[t] >= v[s | t] + v[s & t] and w[s] + w[t] <= w[s | t] + w[s & t]


@pytest.mark.parametrize(("values", "items", "count"), [("goods", 3, 19), ("chores", 4, 167), ("mixed", 2, 27)])
def test_the_first_grid_has_every_valuation(values, items, count):
    # Dedekind's numbers 20 and 168, less the function that is 1 on the empty bundle; and three values for 3 bundles.
    question = asking(lambda p: True, values=values, additive=False)
    ((entries, _),) = islice(grids._batches(question, Size(1, items), grids.Cursor(), 0, lambda: 1000), 1)
    assert len({tuple(table[0]) for table in entries.tolist()}) == count


def peculiar(model):
    """What only a table that uses all of the model's freedom meets."""

    def wanted(p):
        signs = {"goods": whole(p) > 0, "chores": whole(p) < 0, "mixed": p.utility(0, 0) * p.utility(0, 1) < 0}
        interacts = whole(p) != c.total(p.items, lambda o: p.utility(0, o))
        return signs[model.values] & (model.additive or interacts) & (not model.weights or p.weight(0) < p.weight(1))

    return asking(wanted, **model._asdict())


@pytest.mark.parametrize("model", MODELS, ids=name)
def test_each_search_uses_the_whole_model(model):
    question, size = peculiar(model), Size(2, 3)
    assert grids.scan(question, size, (1, 0), 0, Budget(30)).witness
    assert grids.scan(question, size, (50, 0), 0, Budget(30)).witness  # past the grids
    found = testing.test(question, size, 0, Budget(30)).witness
    small = shrink(question, found, [Size(2, 2)], Budget(30))
    assert max(abs(x) for row in small.utilities for x in numbers_of(row)) <= 2


@pytest.mark.parametrize("assume", [c.submodular, c.supermodular])
def test_testing_meets_a_class_that_filtering_would_not(assume):
    question = asking(
        lambda p: whole(p) != c.total(p.items, lambda o: p.utility(0, o)), assume, values="chores", additive=False
    )
    assert testing.test(question, Size(2, 5), 0, Budget(30)).witness


@pytest.mark.parametrize("model", [Model("chores", True, c.ANY), Model("mixed"), Model("chores", False)], ids=name)
def test_lies_are_drawn_from_the_model(model):
    question = asking(lambda p: c.exists(p.misreports(0), lambda q: whole(q) < whole(p) - 1), **model._asdict())
    for found in (
        grids.scan(question, Size(2, 2), (1, 0), 0, Budget(30)),
        testing.test(question, Size(2, 2), 0, Budget(30)),
    ):
        small = shrink(question, found.witness, [], Budget(30))
        assert model.violation(small.lies[0]) is None
        assert [*map(weight_of, small.lies[0])] == [*map(weight_of, small.utilities)]


def shrunk(question, rows, smaller=()):
    return shrink(question, question.witness(Table.of(rows), [], Budget(30)), smaller, Budget(30)).utilities


def test_shrinking_keeps_signs_and_lowers_weights():
    question = asking(lambda p: (p.weight(0) > 2 * p.weight(1)) & (whole(p) < -2), values="chores", weights=c.ANY)
    rows = [make_row([Fraction(-71, 3), -40], weight=Fraction(977, 5)), make_row([-9, -8], weight=Fraction(13, 7))]
    assert [numbers_of(row) for row in shrunk(question, rows, [Size(2, 1)])] == [(-3, 3), (0, 1)]


def test_shrinking_drops_items_and_merges_values():
    question = asking(lambda p: whole(p) > c.total(p.items, lambda o: p.utility(0, o)), additive=False)
    rows = [make_row([Fraction(mask**2, 7) for mask in range(16)], True)] * 2
    assert [values_of(row) for row in shrunk(question, rows, [Size(2, 2)])] == [(0, 0, 0, 1), (0, 0, 0, 0)]


def objective(number, assume=None, **model):
    claim = c.worst_case(agents=2, items=2, assume=assume, **model)(number)
    return Objective(claim.statement, claim.assumption)


def first(p):
    return p.utility(0, 0)


# Each is approached and not attained, by hand.
SUPREMA = {
    "a chore": (lambda p: -first(p) / whole(p) - 3, c.negative, {"values": "chores"}, -3),
    "a negative fraction": (lambda p: first(p), lambda p: 3 * first(p) < -7, {"values": "mixed"}, Fraction(-7, 3)),
    "cancelling": (lambda p: first(p) / whole(p), lambda p: whole(p) > 0, {"values": "mixed"}, math.inf),
    "a weight": (lambda p: p.weight(0), None, {"weights": c.ANY}, 1),
    "listed weights": (lambda p: p.weight(1) * first(p) / whole(p), c.positive, {"weights": [1, 3]}, Fraction(3, 4)),
    "substitutes": (lambda p: (first(p) + p.utility(0, 1)) / whole(p), c.positive, {"additive": False}, 2),
    "costly together": (lambda p: -first(p) / whole(p), c.negative, {"values": "chores", "additive": False}, 0),
}


@pytest.mark.parametrize("case", SUPREMA)
def test_a_family_tends_to_the_supremum(case):
    number, assume, model, expected = SUPREMA[case]
    aim = objective(number, assume, **model)
    best, ceiling, stuck = tighten(aim, Size(2, 2), None, math.inf, None, Budget(30))
    assert (best.value, ceiling, stuck) == (expected, expected, "") and best.formula
    assert aim.of_case(climbing.simplify(aim, best, Budget(0.2)).case, Budget(30)).value == expected


@pytest.mark.parametrize("case", ["a chore", "cancelling", "a weight", "costly together"])
def test_climbing_reaches_the_supremum(case):
    number, assume, model, expected = SUPREMA[case]
    aim, values = objective(number, assume, **model), set()
    for seed in range(60):
        walk = climbing._Walk(aim, Size(2, 2), Random(seed), Budget(30))
        walk.run()
        if walk.height is not None and (bound := aim.of_proposed_family(walk.entries(), Budget(30))):
            values.add(bound.value)
        if expected in values:
            break
    assert max(values) == expected


def test_only_the_zero_table_of_chores():
    question = asking(lambda p: True, lambda p: c.forall(p.agents, lambda i: p.value(i, p.items) >= 0), values="chores")
    assert tasks.only_the_zero_table(question, [Size(2, 2)], Budget(30)) == [Size(2, 2)]
