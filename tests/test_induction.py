"""Induction over a procedure's steps: what it proves, what it must not, and what it shows when it fails."""

import json
import pickle
from contextlib import suppress
from fractions import Fraction
from itertools import product
from random import Random

import pytest
from generating import random_procedure

from checker import (
    ANY,
    Problem,
    always,
    argmax,
    argmin,
    choose,
    count,
    ef1,
    exists,
    forall,
    implies,
    procedure,
    utilitarian,
)
from checker.deciding.lemmas import fact
from checker.deciding.results import Result
from checker.engines.budget import Budget, GaveUpError
from checker.engines.induction import trials
from checker.engines.induction.candidates import own_parts
from checker.engines.induction.procedures import fingerprint, runs_a_procedure
from checker.engines.induction.prover import prove
from checker.engines.induction.rules import Induction
from checker.engines.outcomes import Proved
from checker.engines.question import Question
from checker.kernel.values import Table
from checker.language.errors import ClaimError
from checker.language.scope import Span
from checker.language.tree import TRUTH, Node
from checker.reporting import documents, terminal

everywhere = always(agents=ANY, items=ANY)


def picking(a, waiting):
    p = a.problem
    return choose(waiting, lambda i: choose(argmax(a.unallocated, lambda o: p.utility(i, o)), lambda o: a.give(o, i)))


@procedure
def round_robin(a):
    return picking(a, argmin(a.problem.agents, lambda i: count(a.bundle(i))))


@procedure
def free_for_all(a):
    return picking(a, a.problem.agents)


def unenvied(a):
    agents = a.problem.agents
    return agents.where(lambda j: forall(agents, lambda i: a.value(i) >= a.value(i, j)))


@procedure(rises=lambda a: (count(a.problem.items - a.unallocated), utilitarian(a)))
def envy_cycles(a):
    gifts = choose(unenvied(a), lambda i: choose(a.unallocated, lambda o: a.give(o, i)))
    return gifts | a.rotations(lambda i, j: a.value(i, j) > a.value(i))


def for_pairs(a, condition):
    return forall(a.problem.agents, lambda i: forall(a.problem.agents, lambda j: condition(i, j)))


def balanced(a):
    return for_pairs(a, lambda i, j: count(a.bundle(i)) + 1 >= count(a.bundle(j)))


def complete(a):
    return ~exists(a.unallocated)


def of_states(proc, statement):
    return everywhere(lambda p: forall(proc.states(p), statement))


def of_outcomes(proc, statement):
    return everywhere(lambda p: forall(proc.outcomes(p), statement))


def induction(claim, *lemmas, work=20):
    """The lemmas are taken on trust."""
    question = Question(Node("not", TRUTH, (claim.statement,)), claim.assumption)
    return prove(question, Span(None, None), [fact(Result(lemma, "proved")) for lemma in lemmas], Budget(work))


def is_proved(claim, *lemmas, work=20):
    with suppress(GaveUpError):
        return isinstance(induction(claim, *lemmas, work=work), Proved)
    return False


@pytest.fixture
def without_tables(monkeypatch):
    """So that only the trusted rules stand between a false claim and a proof."""
    monkeypatch.setattr(trials, "_SIZES", [])
    monkeypatch.setattr("checker.engines.induction.candidates.guesses", lambda *_: [])


def test_the_proof_is_plain_data_and_its_obligations_run_no_procedure():
    proof = pickle.loads(pickle.dumps(induction(of_states(round_robin, balanced))))
    assert len(proof.procedures) == len(proof.invariants) == 1
    assert {each.role for each in proof.obligations} == {"start", "step", "conclusion"}
    assert not any(runs_a_procedure(each.question.goal) for each in proof.obligations)


def test_a_simple_fact_is_found_and_only_the_needed_one_is_named():
    def roughly_balanced(a):
        return for_pairs(a, lambda i, j: implies(complete(a), count(a.bundle(i)) + 2 >= count(a.bundle(j))))

    names = [each.name for each in induction(of_outcomes(round_robin, roughly_balanced)).invariants]
    assert names == ["sizes are within one of each other"]


def test_an_ef1_allocation_exists_because_envy_cycle_elimination_ends():
    lemmas = [of_outcomes(envy_cycles, lambda a: ef1(a) & complete(a)), everywhere(lambda p: envy_cycles.ends(p))]
    assert induction(everywhere(lambda p: exists(p.allocations, ef1)), *lemmas).procedures


def test_an_outcome_exists_only_if_the_procedure_ends(without_tables):
    assert is_proved(everywhere(lambda p: free_for_all.ends(p) & exists(free_for_all.outcomes(p), complete)))
    looping = procedure(lambda a: choose(a.problem.agents, lambda i: a))
    assert not is_proved(everywhere(lambda p: exists(looping.outcomes(p))))
    assert not is_proved(everywhere(lambda p: looping.ends(p) & exists(looping.outcomes(p))))


def test_a_run_stops_just_where_no_choice_has_an_option(without_tables):
    def takes_only_goods(a):
        def wanted(i):
            return a.unallocated.where(lambda o: a.problem.utility(i, o) > 0)

        return choose(a.problem.agents, lambda i: choose(argmax(wanted(i), lambda o: 0), lambda o: a.give(o, i)))

    assert is_proved(of_outcomes(round_robin, complete))
    assert not is_proved(of_outcomes(procedure(takes_only_goods), complete))


def test_a_narrowed_step_keeps_what_its_condition_says_and_no_more(without_tables):
    def narrowed(is_allowed):
        return procedure(lambda a: picking(a, a.problem.agents).where(lambda b: is_allowed(a, b)))

    assert is_proved(of_states(narrowed(lambda a, b: balanced(b)), balanced))
    assert not is_proved(of_states(narrowed(lambda a, b: balanced(a)), balanced), work=2)


def test_an_outcome_exists_only_if_the_procedure_starts(without_tables):
    never = procedure(lambda a: picking(a, a.problem.agents), start=lambda p: p.allocations.where(lambda a: p.n > 100))
    assert not is_proved(everywhere(lambda p: exists(never.outcomes(p))), everywhere(lambda p: never.ends(p)))


def test_an_invariant_must_hold_at_the_start(without_tables):
    claim = of_states(free_for_all, complete)  # which every step keeps
    assert not is_proved(claim)
    rules = Induction(Question(Node("not", TRUTH, (claim.statement,))), [])
    obligations = rules.obligations(own_parts(rules))
    assert [x.role for x in obligations if x.question.witness(Table.of([[1]]), [], Budget())] == ["start"]


def test_a_lemma_about_another_procedure_does_not_count(without_tables):
    lemma = of_states(round_robin, balanced)
    assert not is_proved(of_outcomes(free_for_all, balanced), lemma)
    again = procedure(lambda b: picking(b, argmin(b.problem.agents, lambda k: count(b.bundle(k)))))
    assert induction(of_outcomes(again, balanced), lemma).invariants == ()


def test_nor_does_one_about_another_start(without_tables):
    late = procedure(
        lambda a: picking(a, argmin(a.problem.agents, lambda i: count(a.bundle(i)))), start=lambda p: p.allocations
    )
    assert not is_proved(of_outcomes(late, balanced), of_states(round_robin, balanced))


def test_a_lemma_about_outcomes_says_nothing_of_other_states(without_tables):
    assert not is_proved(of_states(free_for_all, complete), of_outcomes(free_for_all, complete))


def test_a_lemma_about_some_state_says_nothing_of_all(without_tables):
    lemma = everywhere(lambda p: exists(free_for_all.states(p), complete))
    assert not is_proved(of_states(free_for_all, complete), lemma)


def test_a_lemma_counts_only_under_its_assumption(without_tables):
    def statement(p):
        return forall(free_for_all.states(p), balanced)

    lemma = always(agents=ANY, items=ANY, assume=lambda p: p.n == 1)(statement)
    assert not is_proved(everywhere(statement), lemma)


def test_a_state_that_fits_the_invariants_need_not_be_reached(without_tables):
    idle = procedure(lambda a: choose(a.problem.agents.where(lambda i: i != i), lambda i: a))
    assert not is_proved(everywhere(lambda p: exists(idle.states(p), complete)))
    assert not is_proved(everywhere(lambda p: exists(idle.states(p), complete) == (p.n > 0)))


def test_a_potential_must_not_stay_level(without_tables):
    def passing(a):
        return choose(a.problem.items, lambda o: choose(a.problem.agents, lambda i: a.give(o, i)))

    assert is_proved(everywhere(lambda p: free_for_all.ends(p)))
    assert not is_proved(everywhere(lambda p: procedure(passing).ends(p)))


def test_a_later_part_of_a_potential_counts_only_if_the_earlier_are_level(without_tables):
    def there_and_back(a):
        taken = a.problem.items - a.unallocated
        return picking(a, a.problem.agents) | choose(taken, lambda o: a.give(o, None))

    both_ways = procedure(there_and_back, rises=lambda a: (count(a.unallocated), -count(a.unallocated)))
    assert not is_proved(everywhere(lambda p: both_ways.ends(p)))


def test_a_claim_that_fails_only_past_100_items_is_not_proved():
    few = of_states(free_for_all, lambda a: forall(a.problem.agents, lambda i: count(a.bundle(i)) <= 100))
    assert not is_proved(few, work=1.5)


def test_an_undefined_step_is_not_proved_of(without_tables):
    def step(a):
        return picking(a, a.problem.agents.where(lambda i: 1 / (count(a.bundle(i)) - 100) < 0))

    assert not is_proved(of_states(procedure(step), lambda a: a.problem.n > 0), work=3)


def test_a_term_that_only_the_real_runs_leave_undefined_is_not_proved(without_tables):
    def statement(p):
        return (exists(free_for_all.states(p), complete) & (1 / (p.m - 100) > 0)) | (p.n > 0)

    assert not is_proved(everywhere(statement), work=3)


def test_a_procedure_on_reports_is_refused_by_name():
    claim = everywhere(lambda p: forall(p.reports, lambda q: forall(round_robin.outcomes(q), balanced)))
    with pytest.raises(GaveUpError, match="depends on a variable"):
        induction(claim)


def test_fingerprints_tell_bound_variables_apart():
    def of(condition):
        return fingerprint(everywhere(lambda p: forall(p.allocations, lambda a: for_pairs(a, condition(a)))).statement)

    envy = of(lambda a: lambda i, j: a.value(i, j) >= 1)
    assert envy == of(lambda a: lambda k, n: a.value(k, n) >= 1)
    assert envy != of(lambda a: lambda i, j: a.value(j, i) >= 1)
    assert envy != of(lambda a: lambda i, j: a.value(i, j) > 1)


def test_the_step_that_breaks_ef1_alone_is_shown(verdict):
    result = verdict(of_outcomes(round_robin, ef1), timeout=20)
    assert result.verdict == "unknown"
    step = json.loads(documents.as_json([result]))["claims"][0]["step_that_fails"]
    p = Problem([list(map(Fraction, row)) for row in step["utilities"]])
    before, after = p.allocate(step["before"]), p.allocate(step["after"])
    assert ef1(before) and not ef1(after)
    assert sum(map(len, step["after"])) == sum(map(len, step["before"])) + 1
    assert not step["reached"]
    assert "No run on this table reaches" in terminal.render(result)


def test_a_potential_that_does_not_rise_is_shown(verdict):
    by_value = procedure(lambda a: picking(a, a.problem.agents), rises=utilitarian)
    step = verdict(everywhere(lambda p: by_value.ends(p)), timeout=10).step_that_fails
    assert (step.finding.utilities, step.before, step.after) == (((0,),), ((),), ((0,),))
    assert step.is_reached and step.broken is None


def test_a_run_that_breaks_the_claim_refutes_it(verdict):
    result = verdict(of_outcomes(free_for_all, ef1))
    assert (result.verdict, result.step_that_fails) == ("refuted", None)


def test_replay_repeats_the_search_for_invariants(shell):
    shell.write("""
        @procedure
        def dealing(a):
            waiting = argmin(a.problem.agents, lambda i: count(a.bundle(i)))
            return choose(waiting, lambda i: choose(a.unallocated, lambda o: a.give(o, i)))

        @always(agents=ANY, items=ANY)
        def even(p):
            def is_even(a):
                size = lambda i: count(a.bundle(i))
                return forall(p.agents, lambda i: forall(p.agents, lambda j: size(i) <= size(j) + 2))

            return forall(dealing.outcomes(p), lambda a: exists(a.unallocated) | is_even(a))
    """)
    even = shell.claims("verify", "claim.py", "--certificates", "out")["even"]
    assert (even["verdict"], even["step_that_fails"]) == ("proved", None)
    assert shell.run("replay", "out/even.json").returncode == 0


def test_each_proof_about_a_random_procedure_is_true_of_its_runs(without_tables):
    random, proved, false = Random(1), 0, 0
    tables = [[[random.choice([0, 1, 3]) for _ in range(m)] for _ in range(n)] for n, m in product([1, 2, 3], repeat=2)]
    for seed in range(12):
        proc = random_procedure(seed)
        for statement in (
            lambda p, proc=proc: proc.ends(p),
            lambda p, proc=proc: forall(proc.states(p), balanced),
            lambda p, proc=proc: forall(proc.outcomes(p), complete),
            lambda p, proc=proc: proc.ends(p) & exists(proc.outcomes(p), complete),
        ):
            claim = everywhere(statement)
            holds = tiny_tables_meet(claim, tables)
            is_accepted = is_proved(claim, work=0.15)
            assert holds or not is_accepted, seed
            proved, false = proved + is_accepted, false + (not holds)
    assert proved >= 5 and false >= 5


def tiny_tables_meet(claim, tables):
    question = Question(claim.statement)
    try:
        return all(question.witness(Table.of(rows), [], Budget()) for rows in tables)
    except ClaimError:
        return False
