"""The unknown mechanism on related problems, where a witness or a finite scope could do what no mechanism can."""

from fractions import Fraction

import pytest
from attempts import at_one_size

from checker import (
    ClaimError,
    Mechanism,
    algorithm,
    binary,
    envy_free,
    exists,
    forall,
    iff,
    implies,
    no_mechanism,
    strategy_proof,
)
from checker.engines.budget import Budget, GaveUpError
from checker.engines.mechanisms.finite import solve_in_full
from checker.engines.mechanisms.solving import accepted
from checker.engines.outcomes import Possible
from checker.engines.question import Question
from checker.kernel.witness import Witness
from checker.language.tree import TRUTH, Node


def failing_check(claim):
    def fails(each):
        question = Question(Node("not", TRUTH, (each.statement,)), each.assumption)
        return any(isinstance(at_one_size(question, size, Budget(5)), Witness) for size in each.sizes)

    return next((each.name for each in claim.of_the_witness if fails(each)), None)


def rule(condition):
    return Mechanism("rule", lambda p: p.allocations.where(lambda a: condition(p, a)))


def all_to_the_first(p, a):
    return forall(p.items, lambda o: a.owner(o) == 0)


@algorithm
def drops_a_lone_item(u):
    return [[0, 1], []] if len(u[0]) == 2 else [[], []]


@algorithm
def pays_for_a_lone_item(u):
    return {"bundles": [list(range(len(u[0]))), []], "payments": [2 - len(u[0]), 0]}


def fair_with_one_item(f, p):
    return forall(p.items, lambda o: forall(f.outcomes(p.without(item=o)), envy_free))


def both_ways(f, p):
    outcomes = f.outcomes(p.without(item=0))
    return exists(outcomes, lambda a: a.owner(1) == 0) & exists(outcomes, lambda a: a.owner(1) == 1)


@pytest.mark.parametrize(
    ("statement", "witness"),
    [
        (fair_with_one_item, rule(lambda p, a: (p.m == 2) & all_to_the_first(p, a))),
        (fair_with_one_item, drops_a_lone_item),
        (both_ways, rule(lambda p, a: (p.m == 1) | all_to_the_first(p, a))),
        (lambda f, p: f.payment(p.without(item=0), 0) == 1, pays_for_a_lone_item),
    ],
)
def test_a_witness_is_a_mechanism_outside_the_scope_too(statement, witness):
    """One item that both want leaves envy, has one owner, and comes with no payment. So no mechanism exists."""
    claim = no_mechanism(agents=2, items=2, witness=witness)(statement)
    assert accepted(claim.demand, [((1, 1), (1, 1))], Budget())
    assert failing_check(claim) == "is such a mechanism on related problems"


@pytest.mark.parametrize("view", [lambda p: p.without(item=0), lambda p: p.with_weight(0, times=2)])
def test_a_witness_must_not_return_allocations_of_a_view(view):
    of_the_view = Mechanism("rule", lambda p: view(p).allocations.where(lambda a: all_to_the_first(a.problem, a)))
    claim = no_mechanism(agents=2, items=1, witness=of_the_view)(lambda f, p: forall(f.outcomes(p), envy_free))
    assert failing_check(claim) == "allocates the problem that it is given"


def test_a_witness_is_not_asked_about_a_problem_behind_a_guard():
    first = rule(lambda p, a: forall(p.items, lambda o: forall(p.agents, lambda i: a.owner(o) <= i)))

    @no_mechanism(agents=[1, 2], items=1, witness=first)
    def claim(f, p):
        return implies(p.n > 1, forall(p.agents, lambda i: exists(f.outcomes(p.without(agent=i)))))

    assert failing_check(claim) is None


def test_a_witness_cannot_tell_a_view_by_its_numbers():
    """It would give a lone item to agent 0, but to agent 1 if that is what is left of two."""
    by_number = rule(lambda p, a: forall(p.items, lambda o: iff(a.owner(o) == 0, o == 0)))

    def statement(f, p):
        left = forall(f.outcomes(p.without(item=0)), lambda a: forall(a.problem.items, lambda o: a.owner(o) == 1))
        return forall(f.outcomes(p), lambda a: a.owner(0) == 0) & left

    assert accepted(no_mechanism(agents=2, items=[1, 2])(statement).demand, [((1,), (1,)), ((1, 1), (1, 1))], Budget())
    with pytest.raises(ClaimError, match="uses the number of an item"):
        no_mechanism(agents=2, items=[1, 2], witness=by_number)(statement)


def test_the_assumption_does_not_change_the_witness():
    curious = rule(lambda p, a: iff(a.owner(0) == 0, exists(p.reports, lambda q: q.utility(0, 0) > 1)))
    with pytest.raises(ClaimError, match="cannot itself range over reports"):
        no_mechanism(agents=2, items=1, assume=binary, witness=curious)(strategy_proof)


def test_a_weight_is_not_a_further_item():
    """The table [[1], [1]] with the weights 2 and 1 is not the table [[1, 2], [1, 1]]."""

    @no_mechanism(agents=2, items=[1, 2])
    def claim(f, p):
        heavier = forall(f.outcomes(p.with_weight(0, times=2)), lambda a: a.owner(0) == 1)
        return forall(f.outcomes(p), lambda a: a.owner(0) == 0) & heavier

    assert accepted(claim.demand, [((1,), (1,)), ((1, 2), (1, 1))], Budget()) is None


def differs(one, other):
    return lambda f, p: forall(
        f.outcomes(one(p)), lambda a: forall(f.outcomes(other(p)), lambda b: a.owner(0) != b.owner(0))
    )


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (lambda p: p.with_weight(0, times=2).without(agent=0), lambda p: p.without(agent=0)),
        (lambda p: p.with_weight(0, times=2).with_weight(1, times=2), lambda p: p.with_weight(2, times=Fraction(1, 2))),
    ],
)
def test_a_finite_scope_does_not_tell_a_problem_from_itself(one, other):
    claim = no_mechanism(agents=3, items=1, assume=binary)(differs(one, other))
    with pytest.raises(GaveUpError, match="in two ways"):
        solve_in_full(claim.demand, claim.sizes, Budget())


def test_a_finite_scope_whose_statement_never_runs_f_on_p():
    statement = differs(lambda p: p.with_weight(0, times=2), lambda p: p.with_weight(0, times=3))
    claim = no_mechanism(agents=2, items=1, assume=binary)(statement)
    found = solve_in_full(claim.demand, claim.sizes, Budget())
    assert isinstance(found, Possible) and len(found.shown) == 4


def test_the_reports_of_an_assumption_are_not_those_of_a_finite_scope():
    """Everybody could bid 2, so this is `binary`. Agent 0 gets the item just if she bids 0, and so she lies."""

    def assume(p):
        return binary(p) & exists(p.misreports(0), lambda q: q.utility(0, 0) > 1)

    @no_mechanism(agents=2, items=1, assume=assume)
    def claim(f, p):
        return strategy_proof(f, p) & forall(f.outcomes(p), lambda a: iff(a.owner(0) == 0, p.utility(0, 0) == 0))

    with pytest.raises(GaveUpError, match="ranges over reports"):
        solve_in_full(claim.demand, claim.sizes, Budget())
