"""Claims that are easy for a reader, and so must be for the tool."""

from fractions import Fraction

import pytest

from checker import (
    always,
    argmax,
    argmin,
    count,
    envy,
    envy_free,
    exists,
    forall,
    gini,
    greedy,
    largest,
    price,
    proportional,
    subjective_gini,
    total,
    worst_case,
)
from checker.deciding import schedules
from checker.engines.budget import Budget
from checker.engines.formulas.formulas import TRUE, Formulas
from checker.engines.one_size.symbolic_problem import SymbolicProblem
from checker.engines.optimising.bounds import Objective
from checker.engines.optimising.maxima_as_quantifiers import reaching
from checker.engines.question import Question
from checker.kernel.values import Table, rational
from checker.language.errors import ClaimError
from checker.language.scope import Size

DOMAINS = {
    "argmin": lambda p: argmin(p.allocations, envy),
    "argmax of argmin": lambda p: argmax(argmin(p.allocations, gini), subjective_gini),
    "outcomes": lambda p: greedy(gini).outcomes(p),
    "best outcomes": lambda p: argmin(greedy(envy).outcomes(p), gini),
}
WORDINGS = {
    "exists": exists,
    "not forall": lambda domain: ~forall(domain, lambda a: False),
    "a plain fact": lambda domain: exists(domain, lambda a: a.value(0) >= 0),
    "count": lambda domain: count(domain) >= 1,
    "count is not 0": lambda domain: count(domain) != 0,
    "where": lambda domain: exists(domain.where(lambda a: a.value(0) >= 0)),
}


@pytest.mark.parametrize("wording", WORDINGS)
@pytest.mark.parametrize("domain", DOMAINS)
def test_that_a_domain_has_a_member_needs_no_solver(domain, wording):
    claim = always(agents=2, items=2)(lambda p: WORDINGS[wording](DOMAINS[domain](p)))
    problem = SymbolicProblem(Question(claim.statement), Size(2, 2), Budget(60))
    assert problem.encoder.encode(claim.statement, {}) == TRUE


@pytest.mark.parametrize("wording", WORDINGS)
def test_the_best_of_a_domain_that_may_be_empty_may_be_empty(verdict, wording):
    """One item that both want leaves no envy-free allocation."""
    claim = always(agents=2, items=1)(lambda p: WORDINGS[wording](argmin(p.allocations.where(envy_free), gini)))
    assert verdict(claim, "z3").verdict == "refuted"


@pytest.mark.parametrize(("most", "expected"), [(3, "refuted"), (4, "proved")])
def test_all_four_allocations_may_tie(verdict, most, expected):
    claim = always(agents=2, items=2)(lambda p: count(argmin(p.allocations, lambda a: a.value(0))) <= most)
    assert verdict(claim, "z3").verdict == expected


def test_an_undefined_score_is_still_reported(verdict):
    claim = always(agents=2, items=1)(lambda p: exists(argmin(p.allocations, lambda a: 1 / a.value(0))))
    with pytest.raises(ClaimError, match="by zero"):
        verdict(claim, "z3")


def test_a_sum_with_many_totals_is_not_compared_case_by_case():
    f = Formulas()
    terms = [f.choose(f.is_positive(f.variable(f.unknown())), f.constant(rational(2**k)), f.zero) for k in range(8)]
    before = len(f.nodes)
    f.is_positive(f.sum(terms, [f.constant(rational(100))]))
    assert len(f.nodes) == before + 1


@pytest.fixture
def stated_value_alone(monkeypatch):
    """Neither thresholds nor testing move a bound."""
    monkeypatch.setattr(schedules, "BOUNDS", [])


def whole_over_own(p, notion):
    def loss(a):
        return largest(p.agents, lambda i: price(total(p.items, lambda o: p.utility(i, o)), a.value(i)))

    return largest(p.allocations.where(notion), loss)


def has_a_proportional_allocation(p):
    return exists(p.allocations, proportional)


def test_a_stated_value_is_proved_as_two_claims(verdict, stated_value_alone):
    """A proportional bundle is worth at least half of everything, and with two equal items just that."""
    claim = worst_case(agents=2, items=[1, 2], equals=2, assume=has_a_proportional_allocation)
    result = verdict(claim(lambda p: whole_over_own(p, proportional)), without=["general"])
    assert (result.verdict, result.supremum.lower, result.supremum.upper) == ("proved", 2, 2)


@pytest.mark.parametrize("stated", [Fraction(3, 2), 3])
def test_a_wrong_stated_value_is_never_proved(verdict, stated_value_alone, stated):
    claim = worst_case(agents=2, items=2, equals=stated, assume=has_a_proportional_allocation)
    result = verdict(claim(lambda p: whole_over_own(p, proportional)), timeout=1.5, without=["general"])
    if stated < 2:
        assert result.verdict == "refuted" and result.supremum.upper >= 2
    else:  # a true bound, which no table reaches
        assert result.verdict != "proved" and 2 <= result.supremum.upper <= stated


def test_a_stated_value_does_not_hide_an_empty_domain(verdict, stated_value_alone):
    claim = worst_case(agents=2, items=1, equals=1)(lambda p: largest(p.allocations.where(envy_free), lambda a: 1))
    with pytest.raises(ClaimError, match="empty"):
        verdict(claim, without=["general"])


@pytest.mark.parametrize(("divisor", "limit", "above"), [(-2, -4, True), (-2, -3, False), (2, 2, True), (2, 3, False)])
def test_a_spread_quotient_minds_the_sign_of_its_divisor(divisor, limit, above):
    """The best item is worth 6, so the quotient is -3 or 3."""

    @worst_case(agents=1, items=2)
    def quotient(p):
        return price(largest(p.items, lambda o: p.utility(0, o)), divisor * p.utility(0, 0))

    question = reaching(Objective(quotient.statement, None), ">", Fraction(limit))
    assert bool(question.witness(Table.of([[Fraction(1), Fraction(6)]]), [], Budget(60))) == above
