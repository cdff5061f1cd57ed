"""The numpy interpreter against the kernel."""

from fractions import Fraction
from random import Random

import naive
import numpy as np
import pytest
from generating import Generator, statement
from test_models import MODELS, name, random_rows
from test_soundness import by_kernel

import checker as c
from checker.engines.vector import batches, interpreter
from checker.engines.vector.assisted import AssistedKernel, exact
from checker.engines.vector.fractions import Quotient, UnsupportedError
from checker.kernel.values import Table
from checker.language.rows import mapped
from checker.language.terms import UndefinedError
from checker.language.tree import repeated

SIZES = [(2, 2), (2, 3), (3, 2), (1, 2)]


def term(seed):
    generator = Generator(seed)
    return (generator.truth(3) if seed % 2 else generator.number(3) + 0 * generator.p.n).node


@pytest.mark.parametrize(
    ("values", "rows"), [((0, 1, 1, 2, 3), 1 << 15), ((0, 1, 2), 5), ((0, 1, 2**31, 2**62 - 1, 10**30), 64)]
)
def test_many_problems_at_once(values, rows, monkeypatch):
    monkeypatch.setattr(interpreter, "MOST_ROWS", rows)
    compared = 0
    for seed in range(250):
        random, node = Random(seed), term(seed)
        size = random.choice(SIZES)
        tables = [naive.random_table(random, *size, values) for _ in range(4)]
        entries = np.array([[list(map(int, row)) for row in table] for table in tables], object)
        running = interpreter.Interpreter(batches.Tables(entries), repeated(node), lambda: None)
        try:
            value = running.evaluate(node, running.root, {})
        except UnsupportedError:
            continue
        compared += 1
        for k, table in enumerate(tables):
            got = exact(value, k) if isinstance(value, Quotient) else bool(np.broadcast_to(value, 4)[k])
            assert got == by_kernel(node, table), (seed, table)
    assert compared > 120


def test_the_assisted_kernel(monkeypatch):
    monkeypatch.setattr(AssistedKernel, "worthwhile", 0)
    helped = 0
    for seed in range(1000, 1400):
        random, node = Random(seed), term(seed)
        table = naive.random_table(random, *random.choice(SIZES))
        kernel = AssistedKernel(Table.of(table), remember=repeated(node))
        try:
            value = kernel.evaluate(node, {})
        except UndefinedError:
            value = "undefined"
        assert value == by_kernel(node, table), (seed, table)
        helped += kernel.trusted_numpy
    assert helped > 50


@pytest.mark.parametrize("model", MODELS, ids=name)
def test_every_model(model, monkeypatch, seeds=16):
    monkeypatch.setattr(AssistedKernel, "worthwhile", 0)
    first, compared = 1000 * MODELS.index(model), 0
    for seed in range(first, first + seeds):
        random, node = Random(seed), statement(seed, model=model)
        unit = random.choice([1, Fraction(1, 3), 2**61 - 1])
        tables = [[mapped(row, Fraction(unit).__mul__) for row in random_rows(random, model, 2, 3)] for _ in range(3)]
        running = interpreter.Interpreter(batches.Tables.of(tables), repeated(node), lambda: None)
        try:
            value = running.evaluate(node, running.root, {})
        except UnsupportedError:
            continue
        compared += 1
        expected = [by_kernel(node, table) for table in tables]
        assert list(np.broadcast_to(value, 3)) == expected, (seed, tables)
        assert AssistedKernel(Table.of(tables[0]), remember=repeated(node)).evaluate(node, {}) == expected[0]
    assert compared > seeds / 3


def test_a_sum_of_chores_beyond_int64():
    assert exact(batches.Tables(np.array([[[-(2**62)] * 3 + [0]]])).value(0, 0, 15), 0) == -3 * 2**62


def test_a_product_beyond_int64(verdict):
    # Three equal bundles are best, and their product is a multiple of 2**64, which int64 takes for 0.
    claim = c.example([[2**30] * 12] * 3)(lambda p: c.largest(p.allocations, c.nash) == 2**96)
    result = verdict(claim)
    assert result.verdict == "proved" and result.witness.by_numpy


def test_ratios_that_floats_cannot_tell_apart(verdict):
    big = 10**17
    claim = c.example([[big + 1] + [0] * 15, [big + 2] + [1] * 15])(
        lambda p: (
            c.smallest(p.allocations, lambda a: (big + a.value(0)) / (big + a.value(0) + 1)) == Fraction(big, big + 1)
        )
    )
    assert verdict(claim).verdict == "proved"
