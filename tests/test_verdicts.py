from fractions import Fraction

import naive
import pytest

from checker import (
    ClaimError,
    always,
    envy,
    envy_free,
    example,
    exists,
    forall,
    gini,
    identical,
    implies,
    minimizing,
    positive,
    smallest,
    sometimes,
    subjective_gini,
    surely_gains,
    utilitarian,
    when,
)
from checker.engines.budget import Budget, GaveUpError
from checker.engines.question import Question
from checker.findings.given_tables import judge


def rows(finding):
    return [list(row) for row in finding.utilities]


def test_a_proof_lists_its_sizes(verdict):
    result = verdict(always(agents=[2, 3], items=[1, 2])(lambda p: forall(p.allocations, lambda a: gini(a) < 1)))
    assert (result.verdict, sorted(result.coverage.proved)) == ("proved", [(2, 1), (2, 2), (3, 1), (3, 2)])


@pytest.mark.parametrize("engine", ["z3", "hypothesis"])
def test_the_counterexample_is_the_simplest(verdict, engine):
    claim = always(agents=[2, 3], items=[1, 2, 3], assume=positive)(
        lambda p: forall(p.allocations, lambda a: envy(a) <= subjective_gini(a))
    )
    result = verdict(claim, engine)
    assert (result.verdict, rows(result.witness)) == ("refuted", [[1], [2]])


def test_testing_never_proves(verdict):
    result = verdict(always(agents=2, items=1)(lambda p: p.utility(0, 0) >= 0), "hypothesis", timeout=1)
    assert (result.verdict, result.coverage.proved) == ("unknown", ())
    assert dict(result.coverage.tested)[2, 1] > 0


def test_shrinking_does_not_assume_scale(verdict):
    result = verdict(always(agents=1, items=1)(lambda p: (p.utility(0, 0) < 1000) | (p.utility(0, 0) > 5000)))
    assert rows(result.witness) == [[1000]]


def test_a_witness_on_a_line(verdict):
    claim = always(agents=1, items=2, assume=positive)(lambda p: 389 * p.utility(0, 0) != 8191 * p.utility(0, 1))
    ((x, y),) = rows(verdict(claim).witness)
    assert 389 * x == 8191 * y > 0


def test_only_irrational_witnesses_leave_it_unknown(verdict):
    result = verdict(always(agents=1, items=1)(lambda p: p.utility(0, 0) ** 2 != 2), timeout=2)
    assert result.verdict == "unknown" and "irrational" in result.coverage.open[0][1]


def test_an_irrational_model_is_moved(verdict):
    claim = sometimes(agents=1, items=2, assume=positive)(lambda p: p.utility(0, 0) ** 2 == 2 * p.utility(0, 1) + 200)
    ((x, y),) = rows(verdict(claim, "z3").witness)
    assert x * x == 2 * y + 200


def test_a_failed_witness_is_repaired_or_refuted(verdict):
    decorate = sometimes(agents=2, items=1, witness=[[0], [0]])
    repaired = verdict(decorate(lambda p: ~exists(p.allocations, envy_free)))
    assert (repaired.verdict, rows(repaired.rejected), rows(repaired.witness)) == ("repaired", [[0], [0]], [[1], [1]])
    assert verdict(decorate(lambda p: exists(p.allocations, lambda a: gini(a) > 1))).verdict == "refuted"


def test_a_witness_must_meet_the_assumption(verdict):
    claim = sometimes(agents=1, items=1, assume=positive, witness=[[0]])(lambda p: p.utility(0, 0) == 0)
    assert verdict(claim).verdict == "refuted"


def test_vacuous_only_when_every_size_is_empty(verdict):
    def claim(assume):
        return always(agents=[1, 2], items=1, assume=assume)(lambda p: p.n == 2)

    assert verdict(claim(lambda p: p.n > 2)).verdict == "vacuous"
    result = verdict(claim(lambda p: p.n > 1))
    assert (result.verdict, result.coverage.empty) == ("proved", ((1, 1),))


def test_equal_utilities_are_merged_only_when_assumed_outright(verdict):
    claim = always(agents=2, items=1, assume=lambda p: identical(p) | (p.utility(0, 0) == 7))(identical)
    assert verdict(claim).verdict == "refuted"


def test_positivity_is_used_only_when_assumed_outright(verdict):
    claim = always(agents=1, items=2, assume=lambda p: positive(p) | (p.utility(0, 0) == 7))(positive)
    assert rows(verdict(claim).witness) == [[7, 0]]


def test_a_family_is_checked_for_each_n(verdict):
    result = verdict(example(lambda n: [[1]] * n, agents=range(2, 6))(lambda p: p.n < 4))
    assert (result.verdict, rows(result.witness)) == ("refuted", [[1]] * 4)


def test_a_found_lie_pays_under_any_tie_breaking(verdict):
    @sometimes(agents=2, items=2, assume=positive)
    def manipulable(p):
        return exists(p.misreports(0), lambda lie: surely_gains(minimizing(gini), p, 0, lie))

    found = verdict(manipulable).witness
    u, lie = found.utilities, found.lies[0]
    assert u[1] == lie[1]
    after, before = ([naive.own(u, a)[0] for a in naive.minimizing(naive.gini, bids)] for bids in (lie, u))
    assert min(after) > max(before)


def test_bids_do_not_narrow_a_claim_about_every_lie(verdict):
    claim = example([[1], [1]], bids=[[2], [1]])(lambda p: forall(p.misreports(0), lambda q: q.utility(0, 0) < 3))
    assert verdict(claim).verdict == "refuted"


def test_bids_that_change_another_row_are_no_misreport(verdict):
    claim = example([[1], [1]], bids=[[2], [2]])(lambda p: exists(p.misreports(0), lambda q: q.utility(0, 0) == 2))
    assert verdict(claim).verdict == "refuted"


def test_every_misreport_is_a_proof(verdict):
    claim = example([[1], [2]])(lambda p: forall(p.misreports(0), lambda q: q.utility(1, 0) + q.utility(0, 0) >= 2))
    result = verdict(claim)
    assert result.verdict == "proved" and result.witness.by_proof
    with pytest.raises(GaveUpError, match="every misreport, which testing cannot cover"):
        judge(Question(claim.statement, use_z3=False), claim.cases[0], Budget(0.1))


@pytest.mark.parametrize(
    "statement",
    [
        lambda p: 1 / p.utility(0, 0) < 0,
        lambda p: (1 / p.utility(0, 0) > 0) | (p.utility(0, 0) == 0),
        lambda p: 1 / (7 * p.utility(0, 0) - 1234) != 0,
        lambda p: smallest(p.allocations.where(envy_free), utilitarian) >= 0,
        lambda p: forall(p.partial_allocations, lambda a: a.value(a.owner(0)) >= 0),
    ],
)
def test_an_undefined_term_comes_before_any_verdict(verdict, statement):
    with pytest.raises(ClaimError, match=r"test_verdicts\.py:\d+: on the utilities"):
        verdict(always(agents=2, items=1)(statement))


@pytest.mark.parametrize(
    "statement",
    [
        lambda p: (p.utility(0, 0) == 0) | (1 / p.utility(0, 0) > 0),
        lambda p: implies(p.utility(0, 0) > 0, 1 / p.utility(0, 0) > 0),
        lambda p: when(p.utility(0, 0) > 0, 1 / p.utility(0, 0), 1) > 0,
        lambda p: forall(p.agents.where(lambda i: p.utility(i, 0) > 0), lambda i: 1 / p.utility(i, 0) > 0),
        lambda p: when(p.utility(0, 0) > 0, 1, 1) / 2 == Fraction(1, 2),
    ],
)
def test_guards_work_left_to_right(verdict, statement):
    assert verdict(always(agents=2, items=1)(statement)).verdict == "proved"
