"""Views, rounding and square roots in the engines. Each false claim is one that a careless shortcut would prove."""

from fractions import Fraction

import numpy as np
import pytest
from attempts import at_one_size

import checker as c
from checker import exists, floor, forall, sqrt
from checker.engines.budget import Budget, GaveUpError
from checker.engines.question import Question
from checker.engines.search.grids import scan
from checker.engines.search.shapes.choosing import choosable
from checker.engines.vector.assisted import AssistedKernel
from checker.engines.vector.batches import Tables
from checker.engines.vector.fractions import UnsupportedError
from checker.engines.vector.interpreter import Interpreter
from checker.kernel.values import Table
from checker.kernel.witness import Witness
from checker.language.errors import ClaimError
from checker.language.scope import Size
from checker.language.surds import read_surd
from checker.language.terms import UndefinedError

GOLDEN = (sqrt(5) - 1) / 2


def denial(statement, size, **options):
    claim = c.always(agents=size[0], items=size[1], **options)(lambda p: ~statement(p))
    return Question(claim.statement, claim.assumption)


def holds(statement, size=(2, 2), **options):
    outcome = at_one_size(denial(statement, size, **options), Size(*size), Budget(30))
    assert outcome != "empty"
    return not isinstance(outcome, Witness)


def u(p, item=0):
    return p.utility(0, item)


def rest(p):
    return p.without(item=0)


def others(p):
    return p.without(agent=0)


def first_picks(p):
    def step(a):
        return c.choose(a.unallocated, lambda o: c.choose(a.problem.agents, lambda i: a.give(o, i)))

    return c.procedure(step).outcomes(p)


TRUE_OF_VIEWS = [
    lambda p: forall(rest(p).items, lambda o: o != 0),
    lambda p: forall(others(p).allocations, lambda a: c.count(a.bundle(0)) == 0),
    lambda p: c.count(others(rest(p)).partial_allocations) == 9,
    lambda p: c.count(first_picks(others(rest(p)))) == 4,
    lambda p: (others(p).weight(1) == Fraction(1, 2)) & (p.with_weight(0, times=2).weight(1) == Fraction(1, 4)),
    lambda p: forall(p.allocations, lambda a: a.valued_by(rest(p)).value(0) <= a.value(0)),
    lambda p: forall(rest(p).misreports(1), lambda lie: (lie.utility(1, 0) == 0) & (lie.m == 2)),
    lambda p: c.maximin_share(others(p), 1) >= c.maximin_share(p, 1),
]
FALSE_OF_VIEWS = [
    lambda p: exists(rest(p).allocations, lambda a: c.count(a.bundle(0)) == p.m),
    lambda p: exists(others(p).allocations, lambda a: a.value(0) >= p.value(0, p.items)),
    lambda p: exists(rest(p).allocations, lambda a: forall(p.agents, lambda i: a.value(i) >= c.maximin_share(p, i))),
    lambda p: c.total(p.agents, others(p).weight) == 1,
    lambda p: forall(
        rest(p).allocations, lambda a: forall(p.items, lambda o: exists(p.agents, lambda i: a.owner(o) == i))
    ),
    lambda p: forall(rest(p).misreports(1), lambda lie: lie.utility(1, 2) <= p.utility(1, 2)),
]


@pytest.mark.parametrize("statement", TRUE_OF_VIEWS)
def test_what_is_true_of_a_view_is_proved(statement):
    assert holds(statement, (3, 3))


@pytest.mark.parametrize("statement", FALSE_OF_VIEWS)
def test_what_is_true_only_of_the_whole_problem_is_refuted(statement):
    assert not holds(statement, (3, 3))


def test_a_view_may_have_no_item():
    assert not holds(lambda p: exists(rest(p).items, lambda o: u(p) >= 0), (2, 1))
    assert holds(lambda p: c.count(rest(p).allocations) == 1, (2, 1))


@pytest.mark.parametrize(
    "number", [lambda p: 1 / rest(p).m, lambda p: others(p).n, lambda p: p.with_weight(0, times=u(p)).n]
)
def test_an_undefined_view_is_an_error(number):
    with pytest.raises(UndefinedError):
        holds(lambda p: number(p) >= 0, (1, 1))


def test_numpy_leaves_a_view_to_the_kernel():
    def statement(p):
        return exists(rest(p).allocations, lambda a: a.value(0) >= p.value(0, p.items))

    question, rows = denial(statement, (2, 2)), [[1, 1], [1, 1]]
    interpreter = Interpreter(Tables.of([rows]), frozenset(), lambda: None)
    with pytest.raises(UnsupportedError, match="without"):
        interpreter.evaluate(question.goal, interpreter.root, {})
    kernel = AssistedKernel(Table.of(rows))
    kernel.worthwhile = 0
    assert kernel.evaluate(question.goal, {}) is True
    assert scan(question, Size(2, 2), (1, 0), 0, Budget(1)).witness.utilities[0][0] > 0


def test_the_solver_does_not_choose_an_allocation_of_a_view():
    def wanted(view):
        return c.always(agents=2, items=2)(lambda p: exists(view(p).allocations, lambda a: a.value(0) > 1)).statement

    assert choosable([wanted(lambda p: p)], []) and not choosable([wanted(rest)], [])


def test_rounding_is_exact_where_the_number_is_bounded():
    def seats(p):
        return c.total(p.agents, lambda i: floor(p.weight(i) * p.m))

    assert holds(lambda p: (p.m - 1 <= seats(p)) & (seats(p) <= p.m), (2, 3), weights=c.ANY)
    assert not holds(lambda p: seats(p) == p.m - 1, (2, 3), weights=c.ANY)
    assert holds(lambda p: forall(p.allocations, lambda a: (c.count(a.bundle(0)) - 3) % 2 >= 0))
    assert holds(lambda p: floor(-1000 * sqrt(2) * p.n) == -2829)
    assert holds(lambda p: floor(-u(p)) >= -20, assume=lambda p: u(p) <= 20)
    assert not holds(lambda p: floor(u(p)) < 20, assume=lambda p: u(p) <= 20)


def test_the_prover_gives_up_on_rounding_an_unbounded_number():
    with pytest.raises(GaveUpError, match="rounded"):
        holds(lambda p: floor(u(p)) < 1000)


def test_numpy_rounds_down():
    statement = c.always(agents=1, items=1)(lambda p: floor((u(p) - 3) / 2) == -1).statement
    interpreter = Interpreter(Tables(np.arange(5).reshape(5, 1, 1)), frozenset(), lambda: None)
    assert interpreter.evaluate(statement, interpreter.root, {}).tolist() == [False, True, True, False, False]


@pytest.mark.parametrize("sign", [1, -1])
def test_a_root_is_told_from_the_fractions_nearest_to_it(sign):
    def at_least(near):
        return lambda p: sqrt(2) * sign * (u(p) - u(p, 1)) >= near * sign * (u(p) - u(p, 1))

    def ordered(p):
        return sign * (u(p) - u(p, 1)) >= 0

    assert holds(at_least(Fraction(275807, 195025)), assume=ordered)  # whose square is 2 less 1/195025²
    assert not holds(at_least(Fraction(665857, 470832)), assume=ordered)  # 2 and 1/470832²


def test_roots_multiply_exactly():
    assert holds(lambda p: sqrt(2) * u(p) * sqrt(3) == sqrt(6) * u(p))
    assert holds(lambda p: u(p) / (GOLDEN * p.n) == (1 + GOLDEN) * c.maximum(u(p), 0) / 2)
    assert not holds(lambda p: c.when(u(p) > 1, sqrt(2), 1) * u(p) < sqrt(3))


def test_a_family_in_eps_is_compared_with_a_root():
    def verdict(high):
        return c.verify(c.example([[c.eps]], eps=(0, high))(lambda p: u(p) + floor(u(p)) < GOLDEN)).verdict

    assert (verdict("0.618"), verdict("0.619")) == ("proved", "refuted")


def peak(p):
    """It is greatest where x = 1 - x², at x = (√5 - 1)/2."""
    return c.minimum(u(p), 1 - u(p) * u(p))


def test_an_irrational_supremum_is_attained_by_a_table_with_its_root():
    result = c.verify(c.worst_case(agents=1, items=1, equals=GOLDEN)(peak)).as_dict()
    assert (result["verdict"], result["value"], result["attained"]) == ("proved", "(√5 - 1)/2", True)
    assert result["witness"]["utilities"] == [["(√5 - 1)/2"]]
    assert c.verify(c.worst_case(agents=1, items=1, equals=GOLDEN, witness=[[GOLDEN]])(peak)).verdict == "proved"


@pytest.mark.parametrize("equals", [sqrt(2) - 1, sqrt(3) - 1])
def test_another_root_is_not_the_supremum(equals):
    claim = c.worst_case(agents=1, items=1, equals=equals)(lambda p: c.minimum(u(p), 1 - u(p)))  # which is 1/2
    assert c.verify(claim).verdict == "refuted"


def test_a_number_with_a_root_needs_no_stated_supremum():
    claim = c.worst_case(agents=1, items=1)(lambda p: sqrt(2) * c.minimum(u(p), 3))
    assert c.verify(claim).as_dict()["value"] == "3√2"


def test_only_a_worst_case_takes_a_table_with_roots():
    with pytest.raises(ClaimError, match="worst_case"):
        c.example([[GOLDEN]])(lambda p: u(p) > 0)


@pytest.mark.parametrize(
    "number", [GOLDEN, -sqrt(2), 3 * sqrt(2) / 7, 12 - 10 * sqrt(30) + sqrt(2), (-1 - sqrt(5)) / 2]
)
def test_a_root_is_read_as_it_is_written(number):
    assert read_surd(str(number)) == number.value


@pytest.mark.parametrize("text", ["√", "√5/0", "√5 - 1/2", "(√5", "√-1", "√5√5", "√" + "9" * 50])
def test_other_text_is_no_root(text):
    with pytest.raises(ClaimError):
        read_surd(text)
