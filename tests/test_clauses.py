"""The purely logical method in each model, against the kernel and against orders counted by hand."""

import os
import subprocess
import sys
from functools import reduce
from itertools import combinations, count, permutations, product
from operator import and_, mul, or_
from random import Random

import pytest
from attempts import at_one_size

import checker as c
from checker.engines.analysis import readings
from checker.engines.analysis.symmetry import Symmetry
from checker.engines.budget import OUT_OF_TIME, Budget, GaveUpError
from checker.engines.formulas import encoder
from checker.engines.formulas.solvers import with_sat
from checker.engines.one_size import encoded_branch, prover
from checker.engines.one_size.methods import Attempt
from checker.engines.one_size.shortcuts.agent_order import AgentOrder
from checker.engines.one_size.shortcuts.preferences import Ranking, Sums
from checker.engines.one_size.shortcuts.renamings import Renamings
from checker.engines.outcomes import Found, Part
from checker.engines.question import Question
from checker.kernel.evaluation import Kernel
from checker.kernel.values import Table, rational
from checker.kernel.witness import Witness
from checker.language.models import GOODS, Model
from checker.language.rows import make_row, sums_by_bundle
from checker.language.scope import Size
from checker.language.specialising import in_model
from checker.language.tree import PROBLEM, Node

CHORES, MONOTONE, ARBITRARY = Model("chores"), Model(additive=False), Model("mixed", additive=False)
MODELS = [GOODS, CHORES, MONOTONE, Model("chores", additive=False), ARBITRARY]


def traced(wanted, model):
    with in_model(model):
        return wanted(c.Problem.around(Node("problem", PROBLEM, model=model))).node


def started(wanted, size, model=GOODS, assume=None):
    question = Question(traced(wanted, model), assume and traced(assume, model))
    return prover.Prover(question, Size(*size), Budget(60))


def clauses_prove(encoded, rankings=()):
    attempt = Attempt(encoded, Part("", rankings))
    return encoded.as_clauses.model(attempt.order, Budget(60)) is None


def worths(random, model, items):
    """Of each bundle, without ties."""
    if model.additive:
        return sums_by_bundle([model.sign * x for x in random.sample(range(1, 10**9), items)])
    found = [0]
    for mask in range(1, 2**items):
        floor = max(abs(found[mask ^ 1 << o]) for o in range(items) if mask >> o & 1)
        found.append(model.sign * (floor + random.randrange(1, 10**9)) or random.randrange(-(10**9), 10**9))
    return found


def table(random, model, agents, items):
    rows = [worths(random, model, items) for _ in range(agents)]
    return Table.of([[row[1 << o] for o in range(items)] if model.additive else make_row(row, True) for row in rows])


def no_efx(p):
    return ~c.exists(p.allocations, c.efx0)


@pytest.mark.parametrize("model", [GOODS, MONOTONE, ARBITRARY])
def test_the_laws_hold_on_tables_without_ties(model):
    agent = Sums(range(5)) if model.additive else Ranking(range(31), bool(model.sign))
    laws = list(agent.laws(above := agent.literals(count(2))))
    assert len(laws) > 500
    for seed in range(10):
        worth = worths(Random(seed), model, 5)
        true = {literal for (a, b), literal in above.items() if worth[a] > worth[b]}
        assert not any(-literal in true for literal in true)
        assert all(true.intersection(law) for law in laws)


@pytest.mark.parametrize(
    ("agent", "orders"),
    [(Sums(range(3)), 12), (Ranking(range(7), True), 48), (Ranking(range(3), False), 24)],
    ids=["2 for each order of 3 items", "the linear extensions of a cube", "any order of 4 bundles"],
)
def test_the_laws_leave_just_the_real_orders(agent, orders):
    laws = list(agent.laws(above := agent.literals(count(2))))
    choices = product(*([x, -x] for x in range(2, max(above.values()) + 1)))
    assert sum(all(true.intersection(law) for law in laws) for true in ({1, *each} for each in choices)) == orders


@pytest.mark.parametrize("model", MODELS)
def test_what_the_kernel_finds_true_of_a_table_is_not_disproved(model):
    """And once all comparisons of one table are asserted, a formula that is false of it is disproved."""
    bundles, seen = [list(x) for size in range(4) for x in combinations(range(3), size)], set()
    for seed in range(24):
        rows = table(Random(seed), model, 2, 3)

        def holds(wanted, rows=rows):
            return Kernel(rows).evaluate(traced(wanted, model), {})

        def ordered(p, rows=rows):
            facts = []
            for i in range(2):
                order = sorted(bundles, key=lambda x: Kernel(rows).evaluate(p.value(i, x).node, {}))
                facts += [p.value(i, order[k]) < p.value(i, order[k + 1]) for k in range(7)]
            return reduce(and_, facts)

        def nested(p, seed=seed):
            random = Random(seed)

            def part(depth):
                if depth:
                    return reduce([and_, or_][depth % 2], [part(depth - 1) for _ in range(2)])
                i, (x, y) = random.randrange(2), random.sample(bundles, 2)
                return p.value(i, x) > p.value(i, y)

            return part(3 + seed % 2)

        (encoded,) = started(lambda p: ordered(p) & nested(p), (2, 3), model).branches.values()
        assert encoded.has_clauses
        assert clauses_prove(encoded) != holds(nested), seed
        seen.add(holds(nested))
    assert seen == {True, False}


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("notion", [c.envy_free, c.ef1, c.efx, c.efx0])
def test_agrees_with_arithmetic(model, notion):
    node = traced(lambda p: ~c.exists(p.allocations, notion), model)
    found = [
        at_one_size(Question(node, without=frozenset(without)), Size(3, 3), Budget(60))
        for without in ([], ["clauses", "ranks"])
    ]
    assert isinstance(found[0], Witness) == isinstance(found[1], Witness)


@pytest.mark.parametrize("model", [GOODS, CHORES, MONOTONE])
def test_efx_for_three_agents_and_five_items_is_pure_logic(model):
    assert clauses_prove(started(no_efx, (3, 5), model).branches[""])


def test_a_model_of_the_clauses_is_a_table_without_additivity():
    """Christoforidis and Santorinaios (2024): six chores and three monotone costs can leave no EFX allocation."""
    attempt = Attempt(started(no_efx, (3, 6), Model("chores", additive=False)).branches[""], Part(""))
    assert isinstance(attempt.by_clauses(Budget(60)), Found)


def v(p, *items):
    return p.value(0, list(items))


# Each has a witness that the laws of some other model, or of tables without ties, would rule out.
TRAPS = {
    "a shared item does not cancel": (MONOTONE, lambda p: (v(p, 0) > v(p, 1)) & (v(p, 1, 2) > v(p, 0, 2))),
    "an extra item may hurt": (ARBITRARY, lambda p: (v(p, 0) > v(p, 0, 1)) & (v(p, 1) > 0) & (v(p, 2) < 0)),
    "an extra chore hurts": (CHORES, lambda p: v(p, 0) > v(p, 0, 1)),
    "a mixed item": (Model("mixed"), lambda p: (v(p, 0) > v(p, 0, 1)) & (v(p, 0) > 0)),
    "a sum is not a bundle": (MONOTONE, lambda p: v(p, 0) + v(p, 1) > v(p, 0, 1)),
    "a tie with a subset": (MONOTONE, lambda p: v(p, 0) >= v(p, 0, 1)),
    "a worthless chore": (CHORES, lambda p: v(p, 0) >= 0),
    "two agents": (MONOTONE, lambda p: p.value(1, [0]) > v(p, 0, 1)),
}


@pytest.mark.parametrize("trap", TRAPS)
def test_no_law_is_used_where_it_is_false(trap):
    model, wanted = TRAPS[trap]
    assert isinstance(at_one_size(Question(traced(wanted, model)), Size(3, 3), Budget(60)), Witness)


def test_an_assumption_that_forces_a_tie_is_respected():
    assert not started(no_efx, (3, 3), MONOTONE, lambda p: v(p, 0) >= v(p, 0, 1)).branches[""].has_clauses


@pytest.mark.parametrize(("notion", "holds"), [(c.efx0, True), (c.envy_free, False)])
def test_an_assumption_that_clauses_cannot_read_is_left_out(notion, holds):
    encoded = started(lambda p: ~c.exists(p.allocations, notion), (3, 4), GOODS, c.normalized).branches[""]
    assert [Attempt(encoded, Part("", rankings)).has_clauses for rankings in ((), ((0,), (0,)))] == [True, False]
    assert clauses_prove(encoded) == holds


def test_a_case_leaves_nothing_behind_for_the_next():
    (encoded,) = started(lambda p: p.utility(1, 1) > p.utility(1, 0), (2, 3)).branches.values()
    assert [clauses_prove(encoded, ((best,),)) for best in (0, 1, 0, 2)] == [True, False, True, False]


@pytest.mark.parametrize(("notion", "refuted"), [(c.efx0, False), (c.envy_free, True)])
def test_a_long_question_has_clauses_too(monkeypatch, notion, refuted):
    monkeypatch.setattr(encoded_branch, "_MOST_AT_ONCE", 0)
    proving = started(lambda p: ~c.exists(p.allocations, notion), (4, 4))
    assert isinstance(proving.prove(Part(""), Budget(60)), Found) == refuted
    assert proving.branches[""].has_clauses


@pytest.mark.parametrize(("agents", "chooses"), [(4, True), (5, True), (4, False)])
def test_each_table_has_a_renaming_with_the_agents_in_order(agents, chooses):
    """Its favourites are in the order of the cases. The rows are often alike, as ties between agents are the trap."""
    fresh, kept, tried = count(2), 0, 0
    above = [Sums(range(4)).literals(fresh) for _ in range(agents)]
    clauses = AgentOrder(above, Symmetry((tuple(range(agents)),), ((0, 1, 2, 3),)), fresh).clauses(chooses)
    solver = with_sat.SatSolver(iter([[1], *clauses]))
    for random in map(Random, range(200 // agents)):
        spread, allowed = random.choice([12, 25, 1000]) * 10**6, 0
        rows = [[o * 10**7 + random.randrange(spread) for o in range(4)] for _ in range(agents)]
        for renamed in permutations(rows):
            items = sorted(range(4), key=renamed[0].__getitem__, reverse=True)
            worth = [sums_by_bundle([row[o] for o in items]) for row in renamed]
            facts = [x for i in range(agents) for (a, b), x in above[i].items() if worth[i][a] > worth[i][b]]
            tried += 1
            if (chooses or renamed[0] is rows[0]) and solver.model(facts, Budget(60)):
                favourites = [max(range(4), key=lambda o, row=row: row[1 << o]) for row in worth]
                assert favourites == sorted(favourites)
                allowed += 1
        assert allowed
        kept += allowed
    assert kept < tried / 5


@pytest.mark.parametrize("partial", [False, True])
@pytest.mark.parametrize(
    "symmetry", [Symmetry(((0, 1, 2),), ((0, 1, 2, 3),)), Symmetry(((0, 2), (1,)), ((0, 3), (1, 2)))]
)
def test_each_allocation_is_a_representative_renamed_within_its_classes(symmetry, partial):
    renamings = Renamings(symmetry, partial)
    representatives, reached = renamings.representatives(), []
    for representative, agents, bundles in renamings:
        items = [bundles[1 << o].bit_length() - 1 for o in range(4)]
        assert representative in representatives
        for images, classes in zip((agents, items), symmetry, strict=True):
            assert all({images[x] for x in peers} == set(peers) for peers in classes)
        owner = {items[o]: None if i is None else agents[i] for o, i in enumerate(representative)}
        reached.append(tuple(owner[o] for o in range(4)))
    assert reached == list(product([0, 1, 2, *[None] * partial], repeat=4))


def test_a_sum_implies_the_comparisons_that_it_is_taken_apart_into():
    (encoded,) = started(no_efx, (3, 5)).branches.values()
    f, comparisons = encoded.problem.formulas, encoded._comparisons
    for random in map(Random, range(300)):
        row, times = random.sample(range(1, 10**6), 5), [random.randint(-3, 3) for _ in range(5)]
        way, worth = 1 if sum(map(mul, row, times)) > 0 else -1, sums_by_bundle(row)
        unknowns = map(f.variable, encoded.problem.values[1])
        atom = f.is_positive(f.sum(f.scale(x, rational(way * k)) for x, k in zip(unknowns, times, strict=True)))
        wires, gates, clauses = comparisons.circuit(atom, tuple(random.choices(range(3), k=5)), Budget(60))
        assert not gates
        assert all(any(worth[wires[x].larger] > worth[wires[x].smaller] for x in clause) for clause in clauses)


CONJUNCTIONS = {
    "one follows from the other": (GOODS, lambda a: c.ef1(a) & c.prop1(a), True),
    "both follow from a third": (CHORES, lambda a: c.ef1(a) & c.propx(a), True),
    "one is absorbed": (GOODS, lambda a: c.efx0(a) & c.ef1(a), True),
    "one precious good": (GOODS, lambda a: c.ef1(a) & c.proportional(a), False),
    "one heavy chore": (CHORES, lambda a: c.efx0(a) & c.proportional(a), False),
    "Aziz, Moulin and Sandomirskiy's 3, 3, 3, 3, 1": (GOODS, lambda a: c.ef1(a) & c.propx(a), False),
}


@pytest.mark.parametrize("name", CONJUNCTIONS)
def test_a_conjunction_with_shares_is_pure_logic_only_if_it_is_true(name):
    model, notion, holds = CONJUNCTIONS[name]
    encoded = started(lambda p: ~c.exists(p.allocations, notion), (3, 5), model).branches[""]
    assert encoded.has_clauses
    assert clauses_prove(encoded) == holds


@pytest.mark.parametrize("name", ["cadical195", "glucose4"])
def test_the_solver_stops_at_the_deadline_and_goes_on(monkeypatch, name):
    """Twenty pigeons in 19 holes would take it years. Literal 1 excuses the last pigeon."""
    monkeypatch.setattr(with_sat, "NAME", name)
    sits = [[2 + 19 * pigeon + hole for hole in range(19)] for pigeon in range(20)]
    apart = [[-x, -y] for hole in zip(*sits, strict=True) for x, y in combinations(hole, 2)]
    solver = with_sat.SatSolver(iter([*sits[1:], [1, *sits[0]], *apart]))
    with pytest.raises(GaveUpError, match=OUT_OF_TIME):
        solver.model([-1], Budget(0.1))
    assert solver.model([sits[1][0], sits[2][0]], Budget(60)) is None
    assert 1 in solver.model([1, *(sits[pigeon][pigeon - 1] for pigeon in range(1, 20))], Budget(60))


def test_replay_has_another_solver():
    code = "from checker.engines.formulas.solvers.with_sat import NAME, OTHER_NAME; print(NAME, OTHER_NAME)"
    replaying = os.environ | {"CHECKER_SOLVER": "cvc5"}
    name = subprocess.run(
        [sys.executable, "-c", code], env=replaying, capture_output=True, text=True, check=True
    ).stdout
    assert name.split() == [with_sat.OTHER_NAME, with_sat.NAME] == ["glucose4", "cadical195"]


def pairs(condition):
    return lambda p: c.forall(
        p.allocations, lambda a: c.exists(p.agents, lambda i: c.forall(p.agents, lambda j: condition(p, a, i, j)))
    )


READINGS = {
    "two bundles": (True, lambda p, a, i, j: a.value(i) + 1 > a.value(i, j)),
    "one bundle, another judge": (True, lambda p, a, i, j: a.value(i, j) > p.utility(j, 0)),
    "undefined on an empty bundle": (True, lambda p, a, i, j: a.value(i) / a.value(i, j) > 2),
    "an owner": (False, lambda p, a, i, j: (a.owner(0) == 3) | (a.value(i, j) > 1)),
    "a named agent's bundle": (False, lambda p, a, i, j: a.value(i, j) + 1 > a.value(3)),
    "every bundle": (False, lambda p, a, i, j: a.value(i, j) + 1 > c.utilitarian(a)),
}


@pytest.mark.parametrize("name", READINGS)
def test_sharing_between_allocations_changes_no_formula(monkeypatch, name):
    shared, condition = READINGS[name]
    node = traced(pairs(condition), GOODS)
    body = node.args[2].args[2].args[2]
    assert bool(readings.reading(body, 4)) == shared
    problem = prover.Prover(Question(node), Size(4, 3), Budget(60)).problem
    quick = problem.encoder.isolated(node, {})
    monkeypatch.setattr(encoder, "reading", lambda *_: None)
    assert (
        encoder.Encoder(problem.formulas, problem.encoder.problem, frozenset(), Budget(60)).isolated(node, {}) == quick
    )
