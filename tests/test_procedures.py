"""Procedures: the kernel against plain Python, the encoder against the kernel, and the shortcuts on them."""

import json
from collections import Counter
from fractions import Fraction
from itertools import permutations, product
from random import Random

import naive
import pytest
from attempts import at_one_size
from generating import random_procedure, statement
from test_reals import denied
from test_soundness import by_kernel, by_z3

import checker as c
from checker.engines.analysis.symmetry import Symmetry
from checker.engines.budget import Budget, GaveUpError
from checker.engines.one_size.symbolic_problem import SymbolicProblem
from checker.engines.question import Question
from checker.engines.search import testing
from checker.engines.search.shapes.choosing import choosable
from checker.kernel import procedures
from checker.kernel.evaluation import Kernel
from checker.kernel.values import Table
from checker.kernel.witness import Witness
from checker.language.problems import Problem
from checker.language.scope import Size
from checker.language.storing import restore, store
from checker.language.terms import UndefinedError
from checker.language.tree import Node

P = Problem.around(Node("problem", "problem"))


@c.procedure
def round_robin(a):
    p = a.problem
    waiting = c.argmin(p.agents, lambda i: c.count(a.bundle(i)))
    return c.choose(
        waiting, lambda i: c.choose(c.argmax(a.unallocated, lambda o: p.utility(i, o)), lambda o: a.give(o, i))
    )


@c.procedure(rises=lambda a: (-c.count(a.unallocated), c.utilitarian(a)))
def envy_cycles(a):
    agents = a.problem.agents

    def envies(i, j):
        return a.value(i, j) > a.value(i)

    unenvied = agents.where(lambda j: ~c.exists(agents, lambda i: envies(i, j)))
    return c.choose(unenvied, lambda i: c.choose(a.unallocated, lambda o: a.give(o, i))) | a.rotations(envies)


@c.procedure(start=lambda p: p.allocations)
def grabbing(a):
    """Whoever envies takes, so two who want the same bundle never stop."""
    agents = a.problem.agents

    def grabs(i):
        return c.choose(agents.where(lambda j: a.value(i, j) > a.value(i)), lambda j: a.swap(i, j))

    return c.choose(agents, grabs)


def given(owners, o, i):
    return (*owners[:o], i, *owners[o + 1 :])


def plain_round_robin(u, owners):
    left = [o for o, owner in enumerate(owners) if owner is None]
    fewest = min(map(owners.count, range(len(u))))
    waiting = [i for i in range(len(u)) if owners.count(i) == fewest]
    return {given(owners, o, i) for i in waiting for o in left if u[i][o] == max(u[i][x] for x in left)}


def plain_envy_cycles(u, owners):
    agents, views = range(len(u)), naive.views(u, owners)
    unenvied = [j for j in agents if all(views[i][j] <= views[i][i] for i in agents)]
    found = {given(owners, o, i) for i in unenvied for o, owner in enumerate(owners) if owner is None}
    for cycle in (cycle for length in range(2, len(u) + 1) for cycle in permutations(agents, length)):
        taker = dict(zip(cycle[1:] + cycle[:1], cycle, strict=True))
        if all(views[i][j] > views[i][i] for j, i in taker.items()):
            found.add(tuple(taker.get(owner, owner) for owner in owners))
    return found


def every_run(step, u, owners, chance=Fraction(1)):
    """Each state on each run, whether it is the last, and the chance of the run so far."""
    following = step(u, owners)
    yield owners, not following, chance
    for after in following:
        yield from every_run(step, u, after, chance / len(following))


def owners_in(allocations):
    found = [{o: i for i, bundle in enumerate(a.bundles) for o in bundle} for a in allocations]
    return Counter(tuple(map(owner.get, range(3))) for owner in found)


@pytest.mark.parametrize(("procedure", "step"), [(round_robin, plain_round_robin), (envy_cycles, plain_envy_cycles)])
def test_the_kernel_agrees_with_plain_python(procedure, step):
    for seed in range(12):
        u = naive.random_table(Random(seed), 2 + seed % 2, 3)
        p, runs = c.Problem(u), list(every_run(step, u, (None,) * 3))
        assert owners_in(procedure.states(p)) == Counter({owners for owners, *_ in runs})
        assert owners_in(procedure.outcomes(p)) == Counter({owners for owners, last, _ in runs if last})
        expected = sum(chance * naive.own(u, owners)[0] for owners, last, chance in runs if last)
        assert procedure.expected(p, lambda a: a.value(0)) == expected
        assert procedure.ends(p)


def test_the_terms_on_a_concrete_allocation():
    a = c.Problem([[1, 2, 3, 4]] * 3).allocate([[0], [1], [2]])
    assert list(a.unallocated) == [3]
    assert a.give(0, 1).bundles == [[], [0, 1], [2]] and a.give(0, a.owner(3)).bundles == [[], [1], [2]]
    assert a.swap(0, 2).bundles == [[2], [1], [0]] and a.swap(1, 1) == a
    (rotated,) = a.rotations(lambda i, j: j.number == c.pick([1, 2, 0], i))
    assert rotated.bundles == [[1], [2], [0]]
    assert len(a.rotations(lambda i, j: True)) == 5  # three pairs, and two ways round
    assert len(a.give(3, 0) | a.give(3, 0) | c.choose(a.problem.agents, lambda i: a.give(3, i))) == 3


def test_a_choice_that_comes_about_twice_is_no_likelier():
    once = c.procedure(lambda a: c.choose(a.unallocated, lambda o: a.give(o, 0) | a.give(o, 0) | a.give(o, 1)))
    assert once.expected(c.Problem([[1], [1]]), lambda a: a.value(0)) == Fraction(1, 2)


def test_many_agents_without_a_cycle_are_no_burden():
    a = c.Problem([[1]] * 40).allocate([[0]] + [[]] * 39)
    assert not a.rotations(lambda i, j: i < j)


def test_a_procedure_that_loops_has_states_and_outcomes_but_no_chances():
    p = c.Problem([[1, 1], [1, 1]])
    assert not grabbing.ends(p) and len(grabbing.states(p)) == 4
    assert [a.bundles for a in grabbing.outcomes(p)] == [[[0], [1]], [[1], [0]]]
    with pytest.raises(c.ClaimError, match="for ever"):
        float(grabbing.expected(p, c.utilitarian))


def test_too_many_states_are_refused(monkeypatch):
    monkeypatch.setattr(procedures, "MAX_STATES", 20)
    assert len(round_robin.outcomes(c.Problem([range(12)]))) == 1
    with pytest.raises(c.ClaimError, match="limit of 20 states"):
        list(round_robin.states(c.Problem([[1] * 4] * 2)))


def test_allocations_of_different_problems_do_not_unite():
    a, b = (c.Problem([[x]]).allocate([[0]]) for x in (1, 2))
    with pytest.raises(c.ClaimError, match="different problems"):
        list(a | b)


def stays(a):
    return a


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: c.procedure(lambda a: 3).outcomes(P), "a step of f must return an allocation or a domain"),
        (lambda: c.procedure(c.gini).outcomes(P), "a step of gini must return .* got a number"),
        (lambda: c.procedure(lambda a: [a]).states(P), "must return .* unite several with |"),
        (lambda: c.procedure(lambda a: None).ends(P), "`return` missing"),
        (lambda: c.procedure(lambda a: a.unallocated).ends(P), "got a domain of items"),
        (lambda: c.procedure(lambda a, i: a), "function of one allocation"),
        (lambda: c.procedure(None), "function of one allocation"),
        (lambda: c.procedure(stays, start=3), "start= needs a function of p"),
        (lambda: c.procedure(stays, start=lambda p: p.agents).states(P), "start= of stays must return"),
        (lambda: c.procedure(stays, rises="welfare"), "rises= needs a function"),
        (lambda: c.procedure(stays, rises=c.ef1).ends(P), "rises= of stays must return .* got a truth"),
        (lambda: c.procedure(stays, rises=lambda a: [c.gini(a)]).ends(P), "a number or a tuple"),
        (lambda: c.procedure(stays, rises=lambda a: ()).ends(P), "a number or a tuple"),
        (lambda: round_robin.outcomes([[1]]), "needs a problem"),
        (lambda: c.choose(P.agents, lambda i: i), "function of choose must return"),
        (lambda: c.choose(P.reports, lambda q: q.allocations), "infinitely many"),
        (lambda: P.allocations | P.items, "unites allocations"),
        (lambda: c.forall(P.allocations, lambda a: c.exists(a.rotations(lambda i: True))), "two agents"),
        (lambda: c.forall(P.allocations, lambda a: c.ef1(a.swap(0, None))), "expected an agent"),
        (lambda: c.Problem([[1]]).allocate([[]]).give(0, 1), "no agent 1"),
    ],
)
def test_mistakes_are_named(mistake, message):
    with pytest.raises(c.ClaimError, match=message.replace("|", r"\|")):
        mistake()


@pytest.mark.parametrize("batch", range(2))
def test_pinned_encoding_agrees_with_the_kernel(batch, seeds=30):
    seen = []
    for seed in range(seeds * batch, seeds * batch + seeds):
        random, node = Random(seed), statement(seed, 2, procedures=True, linear=True, mechanisms=False)
        size = random.choice([Size(2, 2), Size(2, 2), Size(3, 1), Size(1, 2)])
        try:
            problem = SymbolicProblem(Question(node), size, Budget(1))
            holds, fault = problem.encoder.isolated(node, {})
            for _ in range(3):
                rows = naive.random_table(random, *size)
                seen.append(by_z3(problem, holds, fault, rows))
                assert seen[-1] == by_kernel(node, rows), (seed, rows)
        except GaveUpError:
            continue
    assert len(seen) > 2 * seeds and {True, False, "undefined"} <= set(seen)


def test_a_proved_statement_has_no_counterexample_on_a_grid(seeds=range(1000, 1030)):
    proofs = 0
    for seed in seeds:
        node = statement(seed, 2, procedures=True, linear=True, anonymous=seed % 3 > 0, mechanisms=False)
        try:
            outcome = at_one_size(Question(Node("not", "truth", (node,))), Size(2, 2), Budget(0.5))
        except (GaveUpError, UndefinedError):
            continue
        if isinstance(outcome, Witness):
            assert by_kernel(node, outcome.utilities) is False, seed
            continue
        proofs += 1
        for w, x, y, z in product([0, 1, 3], repeat=4):
            assert by_kernel(node, naive.table([[w, x], [y, z]])) is True, (seed, w, x, y, z)
    assert proofs >= 3


def test_copies_of_items_change_no_value():
    """The kernel takes one allocation for each orbit, also where a procedure starts from it."""

    class Unaided(Kernel):
        uses_copies = False

    def first_wins(a):
        return c.count(c.choose(P.agents, lambda i: a.give(0, i)).where(c.envy_free))

    def trade(b):
        return b.rotations(lambda i, j: b.value(i, j) >= b.value(i))

    def onward(a):
        return c.count(c.procedure(trade, start=lambda _: a).states(P))

    numbers = [c.total(P.partial_allocations, f) for f in (first_wins, onward)]
    numbers += [c.total(P.allocations, lambda a: c.count(round_robin.outcomes(P).where(lambda b: a == b)))]
    numbers += [c.count(c.choose(P.allocations.where(c.ef1), lambda a: a)), c.count(grabbing.outcomes(P))]
    table = Table.of(naive.table([[1, 1, 1, 2], [3, 3, 3, 0]]))
    for number in numbers:
        assert Kernel(table).evaluate(number.node, {}) == Unaided(table).evaluate(number.node, {}) > 0


def test_a_step_that_names_an_agent_or_reads_an_order_breaks_that_symmetry():
    in_order = c.procedure(lambda a: c.choose(c.argmin(a.unallocated, lambda o: o.number), lambda o: a.give(o, 0)))
    assert Symmetry.of(round_robin.ends(P).node, Size(2, 2)) == (((0, 1),), ((0, 1),))
    assert Symmetry.of(in_order.states(P).node, Size(2, 2)) == Symmetry.none(Size(2, 2))

    def best_first(p):  # true if the first row is sorted
        return c.forall(in_order.states(p), lambda a: a.value(0) * p.m >= c.count(a.bundle(0)) * p.value(0, p.items))

    assert isinstance(at_one_size(denied(best_first), Size(2, 2), Budget(20)), Witness)


def test_rows_are_not_sorted_alike_under_a_procedure():
    def somebody_misses_her_best(p):  # true if all rank the items alike, as there is then one best item to take
        def content(a, i):
            return c.forall(p.items, lambda o: a.value(i) >= p.utility(i, o)) & (2 * a.value(i) > p.value(i, p.items))

        return ~c.exists(round_robin.outcomes(p), lambda a: c.forall(p.agents, lambda i: content(a, i)))

    assert isinstance(at_one_size(denied(somebody_misses_her_best), Size(2, 2), Budget(20)), Witness)


@pytest.mark.parametrize(
    "following", [lambda a: a.rotations(lambda i, j: i != j), lambda a: a.swap(0, 1) | a.give(0, 0)]
)
def test_the_solver_does_not_choose_an_allocation_that_a_step_changes(following):
    some = c.exists(P.allocations, lambda a: c.count(following(a)) > 1).node
    assert not choosable([some], [])


def test_statements_are_stored_whole():
    for seed in range(30):
        stored = store(statement(seed, 2, procedures=True, mechanisms=False))
        assert store(restore(stored)[0]) == stored
    stored = store(random_procedure(0).ends(P).node)
    with pytest.raises(c.ClaimError, match="not a term"):
        restore(json.loads(json.dumps(stored).replace('"states"', '"runs"')))


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        ({}, "proved"),
        ({"values": "chores"}, "refuted"),  # costs 0, 1, 1, 1, 1: whoever starts need not be the one who gets three
        ({"weights": [1, 3]}, "refuted"),
        ({"additive": False}, "refuted"),
    ],
    ids=str,
)
def test_round_robin_is_ef1_only_for_equal_agents_with_additive_goods(verdict, model, expected):
    claim = c.always(agents=2, items=5, **model)(lambda p: c.forall(round_robin.outcomes(p), c.ef1))
    assert verdict(claim).verdict == expected


def test_the_search_is_not_held_up_by_tables_full_of_ties():
    question = denied(lambda p: c.forall(round_robin.outcomes(p), c.envy_free))
    assert testing.test(question, Size(4, 10), 0, Budget(1)).witness


def test_envy_cycle_elimination_ends_in_ef1_for_monotone_values(verdict):
    def is_right(p):
        done = c.forall(envy_cycles.outcomes(p), lambda a: c.ef1(a) & ~c.exists(a.unallocated))
        return envy_cycles.ends(p) & done

    assert verdict(c.always(agents=2, items=3, additive=False)(is_right)).verdict == "proved"


@pytest.mark.parametrize(("best", "expected"), [(max, "proved"), (min, "refuted")])
def test_an_algorithm_is_checked_against_a_procedure(verdict, best, expected):
    @c.algorithm
    def take_turns(u):
        left, bundles = list(range(len(u[0]))), [[] for _ in u]
        for turn in range(len(left)):
            i = turn % len(u)
            bundles[i].append(item := best(left, key=u[i].__getitem__))
            left.remove(item)
        return bundles

    assert verdict(c.always(agents=2, items=3)(lambda p: c.implements(take_turns, round_robin, p))).verdict == expected


def test_witnesses_show_their_runs_and_certificates_replay(shell):
    claims = shell.write("""
        @procedure
        def anyhow(a):
            return choose(a.unallocated, lambda o: choose(a.problem.agents, lambda i: a.give(o, i)))

        @procedure(start=lambda p: p.allocations)
        def passing(a):
            return a.rotations(lambda i, j: a.value(i, j) > 0)

        @always(agents=2, items=2, expect="refuted")
        def fair(p):
            return forall(anyhow.outcomes(p), ef1)

        @always(agents=2, items=2, expect="refuted")
        def stops(p):
            return passing.ends(p)

        @always(agents=2, items=2)
        def halves(p):
            return anyhow.ends(p) & (2 * anyhow.expected(p, lambda a: a.value(0)) == p.value(0, p.items))
    """)
    done = shell.run("verify", claims, "--certificates", "out")
    assert done.returncode == 0
    assert "a run that reaches it:" in done.stdout and "step 2: " in done.stdout
    assert "a run that comes back to the state of the start:" in done.stdout
    files = sorted((shell.folder / "out").glob("*.json"))
    assert [json.loads(file.read_text())["format"] for file in files] == [2, 2, 2]
    assert shell.run("replay", *files).returncode == 0
