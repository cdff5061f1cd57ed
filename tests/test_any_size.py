"""From a claim about ANY to its verdict: the search beside the general proof, vacuity, lemmas and worst cases."""

import math
from fractions import Fraction
from itertools import product

import pytest

from checker import (
    ANY,
    ClaimError,
    always,
    ef1,
    envy_free,
    eps,
    exists,
    forall,
    gini,
    implies,
    largest,
    maximin_share,
    positive,
    price,
    proportional,
    sometimes,
    utilitarian,
    worst_case,
)
from checker.deciding import lemmas
from checker.deciding.hunting import Hunt, widened
from checker.deciding.results import Coverage, Result
from checker.deciding.settings import Settings
from checker.deciding.verdicts import decide
from checker.engines.budget import Budget
from checker.engines.optimising.bounds import Objective
from checker.engines.optimising.maxima_as_quantifiers import reaching
from checker.kernel.values import Table
from checker.language.scope import Size, Span
from checker.reporting import sources, wording
from checker.reporting.documents import claim_document


def fair_share(p):
    return forall(p.allocations, lambda a: implies(envy_free(a), proportional(a)))


def everything(p):
    return p.value(0, p.items)


def best_item(p):
    return largest(p.items, lambda o: p.utility(0, o))


def said(result):
    return " ".join(wording.remarks(result))


@pytest.mark.parametrize(
    "agents, listed, words",
    [
        ([2, 3], [[2, "any"], [3, "any"]], "2-3 agents with any number of items"),
        (ANY, [["any", "any"]], "any numbers of agents and items"),
    ],
)
def test_a_general_proof_names_its_scope(verdict, agents, listed, words):
    result = verdict(always(agents=agents, items=ANY, source="Lemma 1")(fair_share))
    assert (result.verdict, claim_document(result)["proved_in_general"]) == ("proved", listed)
    assert words in said(result)
    assert sources.standings([result])[0].words == (
        "holds at any size" if agents is ANY else "holds at 2-3 agents with any number of items"
    )


def test_a_claim_that_fails_only_with_many_items_gets_its_smallest_witness(verdict):
    result = verdict(always(agents=1, items=ANY)(lambda p: 12 * best_item(p) >= everything(p)))
    assert (result.verdict, result.witness.utilities) == ("refuted", ((1,) * 13,))


def test_a_claim_that_fails_only_with_many_agents(verdict):
    result = verdict(always(agents=ANY, items=1)(lambda p: p.n <= 20))
    assert (result.verdict, result.witness.size) == ("refuted", (21, 1))


def test_sizes_alone_never_prove_any(verdict, crew):
    claim = always(agents=1, items=ANY)(lambda p: p.m <= 1000)
    result = verdict(claim, timeout=1.5)
    assert result.verdict == "unknown" and (1, 1) in result.coverage.proved
    wide = widened(always(agents=2, items=ANY)(fair_share), [2], [1, 2])
    hunted = Hunt(wide, wide.sizes, Settings(crew)).run()
    assert (hunted.verdict, hunted.coverage.proved) == ("unknown", ((2, 1), (2, 2)))


def test_vacuity_needs_a_proof_and_its_absence_a_problem(verdict):
    def assuming(assume):
        return verdict(always(agents=2, items=ANY, assume=assume)(fair_share), timeout=60)

    assert assuming(lambda p: positive(p) & (everything(p) == 0)).verdict == "vacuous"
    assert assuming(lambda p: p.m == 23).verdict == "proved"
    result = assuming(lambda p: p.m * p.m == 2 * 10**6)  # which is no square
    assert result.verdict in ("unknown", "vacuous") and result.coverage.in_general and result.seconds < 60


def test_a_sometimes_is_refuted_in_general_and_takes_a_witness_of_any_size(verdict):
    assert verdict(sometimes(agents=2, items=ANY)(lambda p: ~fair_share(p))).verdict == "refuted"
    assert verdict(sometimes(agents=1, items=ANY, witness=[[1] * 37])(lambda p: p.m == 37)).verdict == "proved"


def test_an_undefined_term_is_an_error_in_scope_and_not_beyond_it(verdict):
    with pytest.raises(ClaimError, match="zero"):
        verdict(always(agents=1, items=ANY)(lambda p: best_item(p) / everything(p) <= 1))
    assert verdict(always(agents=1, items=[1, 2])(lambda p: 1 / (p.m - 3) < 5)).verdict == "proved"


def test_the_shortcut_changes_no_list_of_sizes(verdict):
    claim = always(
        agents=2, items=range(1, 4), assume=lambda p: p.m >= 2, using=[always(agents=1, items=1)(fair_share)]
    )
    claim = claim(fair_share)
    quick, plain = verdict(claim), verdict(claim, without=["general"])
    for result in (quick, plain):
        assert (result.verdict, result.coverage.proved, result.coverage.empty) == ("proved", claim.sizes, ((2, 1),))
    assert (quick.coverage.in_general, plain.coverage.in_general) == ((Span(2, None),), ())
    assert "any number of items" in said(quick)


def test_sizes_past_the_limit_are_refused_only_without_a_general_proof(verdict):
    claim = always(agents=2, items=40)(fair_share)
    assert verdict(claim).coverage.proved == ((2, 40),)
    with pytest.raises(ClaimError, match="limit of 20,000,000"):
        verdict(claim, without=["general"])
    with pytest.raises(ClaimError, match="limit of 20,000,000"):
        verdict(always(agents=2, items=40)(lambda p: forall(p.allocations, ef1)), timeout=1)


def test_a_lemma_counts_only_where_it_was_proved():
    coverage = Coverage(proved=(Size(3, 2),), in_general=(Span(2, None),))
    lemma = Result(always(agents=ANY, items=ANY)(fair_share), "unknown", coverage=coverage)
    asked = [Span(2, None), Span(2, 9), Span(3, 2), Span(3, None), Span(None, 2), Span(None, None)]
    assert [lemmas.counts(lemma, span, lemma.claim.model) for span in asked] == [True, True, True, False, False, False]


@pytest.mark.parametrize(
    "scope", [{"items": range(1, 4)}, {"items": ANY}, {"items": ANY, "assume": lambda p: p.m <= 3}]
)
def test_a_false_claim_is_not_proved_from_itself_in_a_narrower_scope(verdict, scope):
    lemma = always(agents=1, **scope)(lambda p: p.m <= 3)
    result = verdict(always(agents=1, items=ANY, using=[lemma])(lambda p: p.m <= 3))
    assert (result.verdict, result.witness.size) == ("refuted", (1, 4))


def test_a_lemma_is_decided_once_and_a_gap_is_reported(crew):
    true = always(agents=2, items=ANY, expect="refuted", name="true")(fair_share)
    false = always(agents=2, items=ANY, name="false")(positive)
    settings = Settings(crew)
    result = decide(always(agents=2, items=ANY, using=[true, false])(fair_share), settings)
    assert result.verdict == "proved" and len(result.lemmas) == 1 and result.lemmas[0] is decide(true, settings)
    assert "the lemma false did not count at 2 agents with any number of items" in said(result)


def share_of_the_best(p):
    return best_item(p) - everything(p)


@pytest.mark.parametrize("equals, expected", [(None, "proved"), (0, "proved"), (1, "refuted"), (-1, "refuted")])
def test_a_worst_case_is_bounded_in_general(verdict, equals, expected):
    result = verdict(worst_case(agents=1, items=ANY, equals=equals)(share_of_the_best))
    assert (result.verdict, result.supremum.value, result.supremum.attained) == (expected, 0, True)
    assert result.coverage.in_general == (Span(1, None),)


def test_a_worst_case_that_grows_with_the_size_has_no_upper_bound(verdict):
    result = verdict(worst_case(agents=1, items=ANY)(lambda p: price(everything(p), best_item(p))), timeout=1.5)
    assert (result.verdict, result.supremum.upper) == ("unknown", math.inf)
    assert result.supremum.lower >= 2  # two equal items


def test_not_attained_rests_on_a_general_proof(verdict):
    claim = worst_case(agents=1, items=ANY, assume=positive, witness=[[eps]], eps=(0, 1))(lambda p: -best_item(p))
    result = verdict(claim)
    assert (result.verdict, result.supremum.value, result.supremum.attained) == ("proved", Fraction(0), False)


@pytest.mark.parametrize("items", [2, ANY])
def test_a_bound_on_every_member_does_not_hide_an_empty_domain(verdict, items):
    def number(p):
        return largest(p.items.where(lambda o: p.utility(0, o) > 0), lambda o: p.utility(0, o) - everything(p))

    with pytest.raises(ClaimError, match="empty"):
        verdict(worst_case(agents=1, items=items, equals=0, witness=[[1, 0]])(number))


def test_ef1_gives_half_the_maximin_share_of_two(verdict):
    def number(p):
        return largest(p.allocations.where(ef1), lambda a: price(maximin_share(p, 0), a.value(0)))

    for items in (3, ANY):
        result = verdict(worst_case(agents=2, items=items, equals=2)(number))
        assert (result.verdict, result.supremum.attained, result.witness.size) == ("proved", True, (2, 3))


@pytest.mark.parametrize("relation", [">", ">="])
def test_spreading_a_maximum_keeps_its_meaning(relation):
    def number(p):
        return largest(p.agents, lambda i: price(maximin_share(p, i), p.utility(i, 0) - p.utility(i, 1)))

    objective, budget = Objective(worst_case(agents=2, items=3)(number).statement, None), Budget(60)
    for row, threshold in product(product(range(3), repeat=3), map(Fraction, (-1, 0, 1, 2))):
        questions = objective.question(relation, threshold), reaching(objective, relation, threshold)
        plain, spread = (question.witness(Table.of([row, row]), [], budget) is None for question in questions)
        assert plain == spread, (row, threshold)


def test_an_empty_worst_case(verdict):
    claim = worst_case(agents=1, items=ANY, assume=lambda p: exists(p.items, lambda o: p.utility(0, o) < 0))(best_item)
    assert verdict(claim).verdict == "vacuous"


@pytest.mark.parametrize(
    ("claim", "size"),
    [
        (always(agents=ANY, items=ANY)(lambda p: (p.n < 7) | (p.m < 7)), (7, 7)),
        # One item among five agents has a Gini index of 4/5.
        (worst_case(agents=ANY, items=ANY, equals="3/4")(lambda p: largest(p.allocations, gini)), None),
    ],
)
def test_a_witness_may_need_many_agents(verdict, claim, size):
    result = verdict(claim)
    assert result.verdict == "refuted" and result.witness.size.agents >= 5 and size in (None, result.witness.size)


@pytest.mark.parametrize(("values", "expected"), [("goods", "proved"), ("chores", "refuted")])
def test_levelling_payments_are_tried_and_are_never_negative(verdict, values, expected):
    def can_be_levelled(a):
        p = a.problem
        return exists(p.payments, lambda pay: forall(p.agents, lambda i: a.value(i) + pay[i] == utilitarian(a)))

    claim = always(agents=ANY, items=ANY, values=values)(lambda p: forall(p.allocations, can_be_levelled))
    assert verdict(claim).verdict == expected
