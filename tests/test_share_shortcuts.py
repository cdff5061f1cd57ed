"""Thresholds, the common order and the Nash potential: against the kernel, and where each would not be sound."""

from fractions import Fraction
from itertools import product
from math import prod
from random import Random

import pytest
from attempts import at_one_size

import checker as c
from checker.engines.budget import Budget, GaveUpError
from checker.engines.formulas.formulas import Formulas
from checker.engines.formulas.solvers.models import among, solve
from checker.engines.one_size import potential_proof, prover
from checker.engines.one_size.methods import Attempt
from checker.engines.one_size.shortcuts import NAMES
from checker.engines.one_size.shortcuts.potential import Best
from checker.engines.outcomes import Found, Part, Proved
from checker.engines.question import Question
from checker.kernel.values import Table
from checker.kernel.witness import Witness
from checker.language.models import GOODS, Model
from checker.language.scope import Size
from checker.language.specialising import in_model
from checker.language.tree import PROBLEM, Node

CHORES, MIXED, WEIGHTED = Model("chores"), Model("mixed"), Model(weights=(Fraction(1), Fraction(2)))
MONOTONE = Model(additive=False)
ENTRIES = {"goods": (0, 1, 2, 3, 7), "chores": (0, -1, -2, -3, -7), "mixed": (-5, -2, -1, 0, 1, 3)}


def ask(wanted, model=GOODS, assume=None, without=()):
    with in_model(model):
        p = c.Problem.around(Node("problem", PROBLEM, model=model))
        return Question(wanted(p).node, assume and assume(p).node, without=frozenset({"representatives", *without}))


def none_is(condition):
    return lambda p: ~c.exists(p.allocations, condition)


def branch_of(question, size=(2, 3)):
    return prover.Prover(question, Size(*size), Budget(30)).branches[""]


def has_witness(question, size):
    return isinstance(at_one_size(question, Size(*size), Budget(30)), Witness)


def is_witness(question, rows):
    return question.witness(Table.of([[Fraction(x) for x in row] for row in rows]), [], Budget(30)) is not None


def everyone(condition):
    return lambda a: c.forall(a.problem.agents, lambda i: condition(a.problem, a, i))


def minimax(p, i):
    return c.smallest(p.allocations, lambda cut: c.largest(p.agents, lambda j: cut.value(i, j)))


def in_other_words(p, a, i):
    def half(part):
        return c.minimum(p.value(i, part), p.value(i, p.items - part))

    return ~(c.largest(c.subsets(p.items), half) - p.value(i, a.bundle(i)) > 0)


def random_condition(seed):
    """About each agent's value and her shares, sound for the shortcuts or nearly so."""

    def of_one(p, a, i):
        random = Random(seed)

        def comparison():
            own = random.choice([a.value(i)] * 6 + [-a.value(i), a.value(i, 0), c.utilitarian(a), 2 * a.value(i)])
            best = c.largest(p.items, lambda o: p.utility(i, o))
            others = [minimax(p, i), best, p.value(i, p.items) / p.n, p.utility(i, 0), c.maximin_share(p, 0)]
            share = random.choice([c.maximin_share(p, i)] * 6 + others)
            bar = random.choice([1, 1, Fraction(5, 4), Fraction(3, 4), 2, -1]) * share + random.choice([0] * 5 + [1])
            if seed % 5 == 0:
                own, bar = -2 * bar, c.when(best > 2, -2 * own, -own)
            return random.choice([own >= bar, own >= bar, own > bar, own > bar, own <= bar, own == bar])

        return random.choice([comparison(), comparison(), comparison() & comparison(), comparison() | comparison()])

    return everyone(of_one)


@pytest.mark.parametrize("model", [GOODS, CHORES, MIXED, WEIGHTED])
def test_a_witness_stays_one_when_sorted_wherever_the_order_is_taken(model):
    checked = 0
    for seed in range(50):
        question, random = ask(none_is(random_condition(seed)), model), Random(seed)
        for _ in range(6 * branch_of(question).in_one_order):
            rows = [random.choices(ENTRIES[model.values], k=3) for _ in range(2)]
            if is_witness(question, rows):
                checked += 1
                assert all(is_witness(question, [sorted(row, reverse=way) for row in rows]) for way in (False, True))
    assert checked >= 10


@pytest.mark.parametrize("model", [GOODS, CHORES, MIXED, WEIGHTED, MONOTONE])
def test_thresholds_agree_with_the_plain_encoding(model):
    seen = []
    for seed in range(100, 124):
        wanted = none_is(random_condition(seed))
        if (encoded := branch_of(ask(wanted, model))).with_thresholds:
            seen.append(isinstance(Attempt(encoded, Part("")).by_thresholds(Budget(30)), Found))
            assert seen[-1] == has_witness(ask(wanted, model, without=NAMES), (2, 3)), seed
    assert {True, False} <= set(seen)


@pytest.mark.parametrize(
    ("wanted", "model", "assume"),
    [
        (none_is(c.envy_free), GOODS, None),
        (none_is(c.ef1), GOODS, None),
        (none_is(c.equitable), GOODS, None),
        (none_is(c.pmms), GOODS, None),
        (none_is(lambda a: c.mms(a) & c.pareto_efficient(a)), GOODS, None),
        (none_is(everyone(lambda p, a, i: a.value(i) <= c.maximin_share(p, i))), GOODS, None),
        (none_is(everyone(lambda p, a, i: a.value(i) >= p.utility(i, 0))), GOODS, None),
        (none_is(everyone(lambda p, a, i: -2 * a.value(i) >= c.maximin_share(p, i))), GOODS, None),
        (none_is(everyone(lambda p, a, i: c.when(a.value(i) > 1, 0, a.value(i)) >= 1)), GOODS, None),
        (none_is(lambda a: (c.count(a.bundle(0)) >= 2) & c.mms(a)), GOODS, None),
        (lambda p: c.exists(p.allocations, c.proportional), GOODS, None),
        (lambda p: ~c.exists(c.argmax(p.allocations, c.utilitarian), c.mms), GOODS, None),
        (none_is(c.mms), MONOTONE, None),
        (none_is(c.mms), GOODS, c.identical),
        (none_is(c.mms), GOODS, lambda p: c.forall(p.items, lambda o: p.utility(0, o) + p.utility(1, o) == 1)),
    ],
)
def test_the_order_is_refused(wanted, model, assume):
    assert not branch_of(ask(wanted, model, assume)).in_one_order


def test_a_witness_that_needs_opposite_orders_is_found():
    """(1, 0) and (0, 1): nobody gets more than 1. No table in one order meets the assumption."""

    def opposite(p):
        return c.normalized(p) & c.forall(p.items, lambda o: p.utility(0, o) + p.utility(1, o) == 1) & c.binary(p)

    assert has_witness(ask(none_is(everyone(lambda p, a, i: a.value(i) > 1)), assume=opposite), (2, 2))


@pytest.mark.parametrize("assume", [None, c.positive, c.binary, c.normalized])
@pytest.mark.parametrize("condition", [c.mms, everyone(in_other_words)])
def test_both_are_taken_in_any_wording(condition, assume):
    """Cut and choose gives two agents their maximin shares."""
    question = ask(none_is(condition), assume=assume)
    assert branch_of(question).in_one_order
    assert branch_of(question).with_thresholds
    assert not has_witness(question, (2, 4))


def test_a_share_that_must_be_small_is_no_threshold():
    """Somebody can always be kept to her maximin share, but not to any number below it."""
    question = ask(none_is(lambda a: c.exists(a.problem.agents, lambda i: a.value(i) <= c.maximin_share(a.problem, i))))
    assert branch_of(question).with_thresholds is None
    assert not has_witness(question, (2, 3))


@pytest.mark.parametrize(
    ("model", "sign"), [(GOODS, 1), (GOODS, 0), (CHORES, -1), (CHORES, 0), (MIXED, 1), (MIXED, 0), (MIXED, -1)]
)
def test_no_sign_of_a_share_is_dropped(model, sign):
    """The agents cannot both beat their shares when all the entries are `sign`."""

    def beats(p, a, i):
        return a.value(i) > c.maximin_share(p, i)

    def signed(p):
        return c.forall(p.agents, lambda i: c.forall(p.items, lambda o: has_sign(p.utility(i, o))))

    def has_sign(x):
        return x > 0 if sign > 0 else x < 0 if sign else x == 0

    question = ask(none_is(everyone(beats)), model, signed)
    assert branch_of(question, (2, 2)).with_thresholds
    assert has_witness(question, (2, 2))


def test_a_share_is_not_scaled_beside_a_constant():
    def large(p):
        return c.forall(p.agents, lambda i: c.forall(p.items, lambda o: p.utility(i, o) >= 5))

    assert has_witness(ask(none_is(everyone(lambda p, a, i: a.value(i) > c.maximin_share(p, i))), assume=large), (2, 2))


def test_a_search_that_ran_out_of_time_goes_on_in_the_next_attempt():
    encoded = branch_of(ask(none_is(everyone(lambda p, a, i: a.value(i) > c.maximin_share(p, i)))))
    method = Attempt(encoded, Part("")).methods()["thresholds"]
    with pytest.raises(GaveUpError, match="out of time"):
        method(Budget(-1))
    assert Attempt(encoded, Part("")).methods()["thresholds"] is method
    assert method(Budget(30))


@pytest.mark.parametrize("scaled", [False, True])
def test_the_facts_of_the_potential_hold_of_the_best_allocation(scaled):
    for seed in range(25):
        random, f = Random(seed), Formulas()
        rows = [[Fraction(x) for x in random.choices((0, 0, 1, 2, 5), k=3)] for _ in range(3)]

        def values(owners, rows=rows):
            return [sum(x for x, owner in zip(row, owners, strict=True) if owner == i) for i, row in enumerate(rows)]

        owners = max(product(range(3), repeat=3), key=lambda x: (-values(x).count(0), prod(filter(None, values(x)))))
        if scaled:
            rows = [[x / (worth or 1) for x in row] for row, worth in zip(rows, values(owners), strict=True)]
        unknowns = [[f.unknown() for _ in row] for row in rows]
        entries = dict(zip(sum(unknowns, []), sum(rows, []), strict=True))
        best = Best(f, unknowns, owners)
        facts = [best.undominated(Budget(30)), f.any(best.cases(entries, range(3 * scaled)))]
        assert solve(f, f.all([*facts, *(among(f, [x], [value]) for x, value in entries.items())]), Budget(30)), seed


def by_potential(fair, size, assume=None):
    question = ask(none_is(lambda a: fair(a) & c.pareto_efficient(a)), assume=assume)
    encoded = branch_of(question, size)
    return potential_proof.PotentialProof(encoded, potential_proof.target(encoded))(Budget(60))


def test_the_potential_proves_ef1_with_efficiency():
    """Caragiannis, Kurokawa, Moulin, Procaccia, Shah and Wang (2019)."""
    assert by_potential(c.ef1, (2, 3)) == Proved()


@pytest.mark.parametrize(("fair", "assume"), [(c.efx0, None), (c.envy_free, c.positive), (c.eq1, None)])
def test_the_potential_proves_nothing_false(fair, assume):
    """EFX0 fails on (2, 1, 0) and (2, 0, 1); no envy on equal entries; EQ1 where one agent values nothing."""
    assert "not shown" in by_potential(fair, (2, 3), assume).reason


@pytest.mark.parametrize("model", [CHORES, MIXED, MONOTONE])
def test_the_potential_is_for_additive_goods(model):
    assert potential_proof.target(branch_of(ask(none_is(c.pareto_efficient), model))) is None
