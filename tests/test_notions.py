import doctest
import math
from fractions import Fraction
from random import Random

import naive
import pytest

import checker
from checker import ClaimError, Problem
from checker.notions import catalog

OF_ALLOCATIONS = [*catalog.INDICES, *catalog.WELFARES, *catalog.PROPERTIES]


@pytest.mark.parametrize("name", OF_ALLOCATIONS)
def test_notion_agrees_with_a_naive_one(name):
    random, values = Random(name), set()
    for _ in range(120):
        u = naive.random_table(random, random.randint(1, 3), random.randint(1, 5))
        owners = random.choice(naive.allocations(u, partial=random.random() < 0.3))
        value = getattr(checker, name)(Problem(u).allocate(naive.bundles(u, owners)))
        assert value == getattr(naive, name)(u, owners), (u, owners)
        values.add(value)
    assert len(values) > 1


@pytest.mark.parametrize("name", ["gini", "subjective_gini", "envy"])
def test_minimizing_agrees_with_a_naive_one(name):
    random, mechanism = Random(name), checker.minimizing(getattr(checker, name))
    for _ in range(20):
        u = naive.random_table(random, random.randint(2, 3), random.randint(1, 3))
        outcomes = naive.minimizing(getattr(naive, name), u)
        assert sorted(a.bundles for a in mechanism.outcomes(Problem(u))) == sorted(
            naive.bundles(u, x) for x in outcomes
        )
        mean = sum(naive.utilitarian(u, x) for x in outcomes) / len(outcomes)
        assert mechanism.expected(Problem(u), checker.utilitarian) == mean


@pytest.mark.parametrize(
    ("rows", "true"),
    [
        ([[1, 1], [1, 1]], {"positive", "identical", "binary", "normalized"}),
        ([[0, 1], [1, 0]], {"binary", "normalized"}),
        ([[0, 2], [0, 2]], {"identical", "normalized"}),
        ([[1, 2], [3, 1]], {"positive"}),
    ],
)
def test_assumptions(rows, true):
    names = ["positive", "identical", "binary", "normalized"]
    assert {name for name in names if getattr(checker, name)(Problem(rows))} == true


def test_prices():
    assert [checker.price(0, 0), checker.price(3, 0), checker.price(3, 2)] == [1, math.inf, Fraction(3, 2)]


def test_negating_a_concrete_answer():
    fair = checker.envy_free(Problem([[1, 2], [3, 1]]).allocate([[1], [0]]))
    assert fair and not ~fair


def test_entries_are_exact():
    assert Problem([[0.1, "0.2", "3/2"]]).value(0, [0, 1, 2]) == Fraction(9, 5)


@pytest.mark.parametrize("rows", [[[1 / 3]], [[-1]], [[1], [1, 2]], [], [["1+1"]], [[math.nan]], [["1/0"]], [[True]]])
def test_bad_tables_are_refused(rows):
    with pytest.raises(ClaimError):
        Problem(rows)


@pytest.mark.parametrize("module", [checker, checker.language.problems])
def test_docstring_examples(module):
    failed, attempted = doctest.testmod(module)
    assert attempted and not failed
