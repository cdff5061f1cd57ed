import math
from fractions import Fraction

import pytest
import sympy

import checker as c
from checker import eps, positive, worst_case


def x(p):
    return p.utility(0, 0)


@pytest.mark.parametrize(
    ("claim", "value", "attained"),
    [
        (worst_case(agents=[2, 5], items=1)(lambda p: c.largest(p.allocations, c.subjective_gini)), 2, True),
        (worst_case(agents=2, items=[1, 2], assume=positive)(lambda p: c.price_of(c.envy, c.utilitarian, p)), 2, False),
        (
            worst_case(agents=2, items=2, assume=positive)(lambda p: c.price_of(c.gini, c.utilitarian, p)),
            math.inf,
            False,
        ),
        (worst_case(agents=2, items=2)(lambda p: c.price_of(c.gini, c.utilitarian, p)), math.inf, True),
        (worst_case(agents=1, items=1)(lambda p: c.minimum(x(p), 10**12)), 10**12, True),
        (worst_case(agents=1, items=1, assume=lambda p: 7 * x(p) < 12345)(x), Fraction(12345, 7), False),
        (worst_case(agents=1, items=1)(lambda p: x(p) / (1 + x(p))), 1, False),
        (worst_case(agents=1, items=1)(lambda p: x(p) * (1 - x(p)) - 3), Fraction(-11, 4), True),
        (worst_case(agents=1, items=1)(x), math.inf, False),
    ],
)
def test_known_suprema(verdict, claim, value, attained):
    result = verdict(claim)
    assert (result.verdict, result.supremum.value, result.supremum.attained) == ("proved", value, attained)
    assert (result.witness.eps is None) == attained


def test_an_irrational_supremum_is_bracketed(verdict):
    result = verdict(worst_case(agents=1, items=1, assume=lambda p: x(p) ** 2 < 2)(x), timeout=3)
    assert (result.verdict, result.supremum.value) == ("unknown", None)
    assert result.supremum.lower**2 < 2 < result.supremum.upper**2


@pytest.mark.parametrize(
    ("equals", "expected"), [(1, "proved"), ("999/1000", "refuted"), (2, "refuted"), ("unbounded", "refuted")]
)
def test_equals(verdict, equals, expected):
    assert verdict(worst_case(agents=1, items=1, assume=lambda p: x(p) < 1, equals=equals)(x)).verdict == expected


@pytest.mark.parametrize(
    ("witness", "expected"),
    [(1 - eps, "proved"), (eps, "repaired"), (1 + eps, "repaired"), (1 - eps + 9 * eps**2, "repaired")],
)
def test_the_authors_family(verdict, witness, expected):
    claim = worst_case(agents=1, items=1, assume=lambda p: x(p) < 1, witness=[[witness]], eps=(0, 1))(x)
    result = verdict(claim)
    assert (result.verdict, result.supremum.value) == (expected, 1)


def test_testing_gives_no_upper_bound(verdict):
    result = verdict(worst_case(agents=1, items=1)(lambda p: c.minimum(x(p), 1)), "hypothesis", timeout=1)
    assert (result.verdict, result.supremum.lower, result.supremum.upper) == ("unknown", 1, math.inf)


def test_vacuous(verdict):
    assert verdict(worst_case(agents=1, items=1, assume=lambda p: x(p) < 0)(x)).verdict == "vacuous"


def test_theorem_3_as_json(shell):
    name = shell.write("""
        @worst_case(agents=2, items=2, assume=positive, witness=[[eps, 1 - eps], [2 - eps, eps]], eps=(0, "1/2"))
        def theorem(p):
            return price_of(gini, utilitarian, p)
    """)
    claim = shell.claims("verify", name)["theorem"]
    assert [claim[key] for key in ("value", "lower", "upper", "attained")] == ["unbounded"] * 3 + [False]
    assert claim["witness"]["eps"] == ["0", "1/2"] and claim["witness"]["utilities"][1] == ["2 - eps", "eps"]
    assert sympy.simplify(claim["witness"]["formula"] + " - (3 - 2*eps)/(2*eps)") == 0
