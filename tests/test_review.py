"""The last look at a result: its witness in sympy, and an assumption that leaves only zeros."""

from dataclasses import replace
from fractions import Fraction
from random import Random

import naive
import pytest
import sympy
from generating import statement
from test_soundness import by_kernel

import checker as c
from checker.deciding.review import reviewed
from checker.deciding.settings import Settings
from checker.engines.budget import Deadline
from checker.findings.in_sympy import SympyKernel
from checker.kernel.values import Table
from checker.language.terms import UndefinedError
from checker.reporting.wording import remarks


def test_the_kernel_agrees_with_itself_on_sympys_numbers():
    for seed in range(60):
        node, rows = statement(seed), naive.random_table(Random(seed), 2, 2)
        try:
            found = SympyKernel(Table(map(SympyKernel.number, row) for row in rows)).evaluate(node, {})
        except UndefinedError:
            found = "undefined"
        assert found == by_kernel(node, rows), seed
    gini = c.worst_case(agents=2, items=2)(lambda p: c.gini(p.allocate([[1], [0]]))).statement
    value = SympyKernel(Table(map(SympyKernel.number, row) for row in [[1, 2], [3, 1]])).evaluate(gini, {})
    assert isinstance(value, sympy.Rational) and value == sympy.Rational(1, 10)


@pytest.mark.parametrize(
    "claim",
    [
        c.always(agents=1, items=1)(lambda p: p.utility(0, 0) == 0),
        c.example([[1]])(lambda p: p.utility(0, 0) == 0),
        c.sometimes(agents=1, items=1, witness=[[1]])(lambda p: p.utility(0, 0) > 0),
        c.worst_case(agents=1, items=1)(lambda p: c.minimum(p.utility(0, 0), 1)),
    ],
)
def test_a_witness_that_fails_in_sympy_gives_no_verdict(verdict, crew, claim):
    result = verdict(claim)
    assert result.verdict != "unknown"
    spoiled = replace(result, witness=replace(result.witness, utilities=((Fraction(0),),)))
    assert reviewed(spoiled, Settings(crew), Deadline(60)).verdict == "unknown"


@pytest.mark.parametrize(
    ("assume", "sizes"),
    [
        (lambda p: p.value(0, p.items) + p.value(1, p.items) <= 0, "2 agents with 1-2 items"),
        (lambda p: p.utility(0, 0) + p.utility(1, 0) <= 0, "2 agents with 1 item"),
        (lambda p: p.value(0, p.items) <= 0, None),
        (c.identical, None),
    ],
)
def test_a_notice_where_only_zeros_are_left(verdict, assume, sizes):
    result = verdict(c.always(agents=2, items=[1, 2], assume=assume)(lambda p: c.exists(p.allocations, c.ef1)))
    notices = [remark.rpartition(" at ")[2] for remark in remarks(result) if "only the zero table" in remark]
    assert result.verdict == "proved" and notices == [f"{sizes}."] * bool(sizes)
