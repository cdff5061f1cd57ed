import math
from fractions import Fraction
from random import Random

import pytest
import sympy
from generating import statement
from test_soundness import by_kernel

from checker import ClaimError, always, eps, example, exists, forall, sometimes
from checker.engines.budget import Budget
from checker.engines.epsilon import sweep
from checker.engines.question import Question
from checker.language.cases import read_case
from checker.language.families import quotient, read_entry
from checker.language.terms import UndefinedError


def on_eps(condition, interval=(0, 1)):
    return example([[eps]], eps=interval)(lambda p: condition(p.utility(0, 0)))


@pytest.mark.parametrize(
    ("condition", "region"),
    [
        (lambda x: 1000003 * x != 7, "ε = 7/1000003"),
        (lambda x: 10**30 * x > 1, f"0 < ε <= 1/{10**30}"),
        (lambda x: (2 * x - 1) ** 2 > 0, "ε = 1/2"),
        (lambda x: (4 * x >= 1) & (4 * x < 3), "0 < ε < 1/4 and 3/4 <= ε < 1"),
        (lambda x: 2 * x * x < 1, "sqrt(2)/2 (about 0.707107) <= ε < 1"),
        (lambda x: 2 * x == 1, "0 < ε < 1/2 and 1/2 < ε < 1"),
    ],
)
def test_it_says_for_which_eps(verdict, condition, region):
    result = verdict(on_eps(condition))
    assert (result.verdict, result.witness.failure.region) == ("refuted", region)
    assert not condition(result.witness.utilities[0][0])


def test_the_ends_are_left_out(verdict):
    assert verdict(on_eps(lambda x: (x > 0) & (x < 1) & (1 / x > 1))).verdict == "proved"


def test_failing_only_at_an_irrational_eps_is_unknown(verdict):
    result = verdict(on_eps(lambda x: 2 * x * x != 1))
    assert result.verdict == "unknown" and "sqrt(2)/2" in result.notices[0]


@pytest.mark.parametrize(
    "claim",
    [
        on_eps(lambda x: 1 / (3 * x - 1) != 0),
        on_eps(lambda x: (x < "1/10") & (x > 1) | (1 / (2 * x * x - 1) > 9)),
        example([[1 - eps]], eps=(0, 2))(lambda p: True),
        example([[1 / (2 * eps - 1) ** 2]], eps=(0, 1))(lambda p: True),
    ],
)
def test_an_undefined_member_is_an_error(verdict, claim):
    with pytest.raises(ClaimError, match=r"test_epsilon\.py:\d+: .*ε"):
        verdict(claim)


def test_a_witness_must_hold_for_every_eps(verdict):
    claim = sometimes(agents=1, items=1, witness=[[eps]], eps=(0, 1))(lambda p: 100 * p.utility(0, 0) < 99)
    assert verdict(claim).verdict == "repaired"


def test_every_misreport_for_every_eps(verdict):
    def claim(condition):
        return example([[1], [eps]], eps=(0, 1))(lambda p: forall(p.misreports(0), condition))

    assert verdict(claim(lambda q: q.utility(0, 0) + q.utility(1, 0) > 0)).verdict == "proved"
    refuted = verdict(claim(lambda q: q.utility(0, 0) + 100 * q.utility(1, 0) > 1))
    assert refuted.verdict == "refuted" and refuted.witness.utilities[1][0] <= Fraction(1, 100)


def test_the_lie_may_depend_on_eps(verdict):
    claim = example([[eps]], eps=(0, 1))(lambda p: exists(p.reports, lambda q: q.utility(0, 0) == 2 * eps))
    assert verdict(claim).verdict == "proved"


def test_entries_in_any_spelling():
    symbol = sympy.Symbol("eps", positive=True)
    spellings = [(3 - 2 * eps) / (2 * eps), 1.5 / symbol - 1, "(3 - 2*eps)/(2*eps)"]
    assert {str(read_entry(entry)) for entry in spellings} == {"(3 - 2*eps)/(2*eps)"}


@pytest.mark.parametrize(
    "entry",
    [sympy.sqrt(sympy.Symbol("eps")), sympy.Symbol("x"), "eps.__class__", "exec('eps')", "(eps**60)**60", abs(eps)],
)
def test_other_entries_are_refused(entry):
    with pytest.raises(ClaimError):
        example([[entry]], eps=(0, 1))


def test_eps_needs_an_interval():
    with pytest.raises(ClaimError, match=r"eps=\(0, 1\)"):
        example([[eps]])
    with pytest.raises(ClaimError, match="only an @example"):
        always(agents=1, items=1)(lambda p: p.n > eps)


def test_the_sweep_agrees_with_the_kernel_on_members():
    split = 0
    for seed in range(120):
        random, node = Random(seed), statement(seed)
        entries = [0, 1, eps, 2 - eps, eps * eps, 3 * eps, 1 / (1 + eps)]
        case = read_case([[random.choice(entries) for _ in range(2)] for _ in range(2)], None, (0, 2))
        try:
            pieces = list(sweep.truth(Question(node), case, [], Budget(60)))
        except UndefinedError:
            continue
        split += len({piece.result for piece in pieces}) > 1
        for point in (Fraction(k, 6) for k in range(1, 12)):
            root = sweep.Root.of(point)
            (piece,) = [x for x in pieces if x.low < root < x.high or x.low.fraction == x.high.fraction == point]
            assert piece.result == by_kernel(node, case.at(point).utilities), (seed, point)
    assert split > 5


@pytest.mark.parametrize(
    ("top", "bottom", "low", "expected"),
    [
        ([3, 1], [2, 5], 0, Fraction(3, 2)),
        ([0, 1], [1, 1], 0, 0),
        ([1], [0, 0, 1], 0, math.inf),
        ([-1, 1], [0, 1], 0, -math.inf),
        ([1], [1, -1], 1, -math.inf),
        ([0, 1], [1, -2, 1], 1, math.inf),
        ([1, 0, 1], [0, 1], Fraction(1, 2), Fraction(5, 2)),
    ],
)
def test_a_limit_is_taken_from_above(top, bottom, low, expected):
    assert sweep.limit(quotient(top, bottom), Fraction(low)) == expected
