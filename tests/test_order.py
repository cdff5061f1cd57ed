"""Positions, picks and powers, and the symmetry that they break."""

from fractions import Fraction
from itertools import product
from random import Random

import naive
import pytest
from attempts import at_one_size, in_general
from generating import statement
from test_reals import denied
from test_soundness import by_kernel, by_z3

import checker as c
from checker.engines.analysis.symmetry import Symmetry, items_are_interchangeable
from checker.engines.budget import Budget, GaveUpError
from checker.engines.one_size.symbolic_problem import SymbolicProblem
from checker.engines.question import Question
from checker.kernel.witness import Witness
from checker.language.scope import Size
from checker.language.terms import UndefinedError
from checker.language.tree import repeated

BEFORE = {
    "less": lambda x, y: x < y,
    "greater": lambda x, y: x > y,
    "number": lambda x, y: x.number + 1 == y.number,
    "pick": lambda x, y: c.pick([True, False], x) & c.pick([False, True], y),
}


def in_order(sort, before, way):
    """False, but true of every table that is sorted one way."""

    def claim(p):
        members = getattr(p, sort)

        def worth(x):
            return p.value(x, p.items) if sort == "agents" else c.total(p.agents, lambda i: p.utility(i, x))

        return c.forall(
            members, lambda x: c.forall(members, lambda y: c.implies(before(x, y), way * (worth(x) - worth(y)) >= 0))
        )

    return claim


@pytest.mark.parametrize(("sort", "name", "way"), list(product(["agents", "items"], BEFORE, [1, -1])))
def test_reading_an_order_switches_off_its_symmetry(verdict, sort, name, way):
    question = denied(claim := in_order(sort, BEFORE[name], way))
    symmetry = Symmetry.of(question.goal, Size(2, 2))
    assert (len(symmetry.agents), len(symmetry.items)) == ((2, 1) if sort == "agents" else (1, 2))
    assert items_are_interchangeable(question.goal) == (sort == "agents")
    assert isinstance(at_one_size(question, Size(2, 2), Budget(60)), Witness)
    assert verdict(c.always(agents=2, items=2)(claim)).verdict == "refuted"
    assert in_general(question, agents=2) in (["witness"] if sort == "agents" else ["witness", "stuck"])
    assert in_general(question, agents=None) in ("witness", "stuck")


def test_pinned_encoding_agrees_with_the_kernel(seeds=range(60)):
    seen = []
    for seed in seeds:
        node, size = statement(seed, order=True, mechanisms=False), Size(2 + seed % 2, 2 - seed % 2)
        rows = naive.random_table(Random(seed), *size)
        try:
            problem = SymbolicProblem(Question(node), size, Budget(1))
            problem.encoder.remember |= repeated(node)
            seen.append(by_z3(problem, *problem.encoder.isolated(node, {}), rows))
        except GaveUpError:
            continue
        assert seen[-1] == by_kernel(node, rows), (seed, rows)
    assert len(seen) > len(seeds) / 2 and len(set(seen)) == 3


@pytest.mark.parametrize(
    ("function", "holds"),
    [
        (lambda p: 2 ** (p.n - 1) == 2, True),
        (lambda p: 2 ** (p.n - 5) == Fraction(1, 8), True),
        (lambda p: (-2) ** (p.n + 1) == -8, True),
        (lambda p: p.utility(0, 0) ** (p.n - 2) == 1, True),
        (lambda p: p.utility(0, 0) ** p.n >= p.utility(0, 0), False),
        (lambda p: 2 ** c.count(p.items.where(lambda o: p.utility(0, o) > 0)) <= 3, False),
        (lambda p: 2 ** c.count(p.items.where(lambda o: p.utility(0, o) > 0)) != 3, True),
    ],
)
def test_powers(function, holds):
    assert isinstance(at_one_size(denied(function), Size(2, 2), Budget(60)), Witness) != holds


@pytest.mark.parametrize(
    "function",
    [
        lambda p: 4 ** (1 / p.n) > 0,
        lambda p: 0 ** (1 - p.n) >= 0,
        lambda p: p.utility(0, 0) ** (1 - p.n) >= 0,
        lambda p: c.forall(p.agents, lambda i: c.pick([1], i) > 0),
        lambda p: c.forall(p.partial_allocations, lambda a: a.owner(0).number >= 0),
    ],
)
def test_undefined_terms_are_not_proved(function):
    with pytest.raises(UndefinedError):
        at_one_size(denied(function), Size(2, 2), Budget(60))
