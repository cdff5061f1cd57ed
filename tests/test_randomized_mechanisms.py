"""Randomized mechanisms on a family. Each expected answer is worked out by hand, in the comment beside it."""

from fractions import Fraction
from itertools import product

import pytest
import z3

from checker import (
    binary,
    count,
    efx,
    egalitarian,
    envy_free,
    exists,
    forall,
    identical,
    largest,
    no_mechanism,
    optimum,
    price,
    smallest,
    strategy_proof,
    total,
    utilitarian,
    when,
)
from checker.engines.budget import Budget, GaveUpError
from checker.engines.mechanisms import float_programs
from checker.engines.mechanisms.families import Family
from checker.engines.mechanisms.finite import solve_in_full
from checker.engines.mechanisms.lotteries import Program, weighted_sum
from checker.engines.mechanisms.lottery_search import search
from checker.engines.mechanisms.solving import accepted
from checker.engines.mechanisms.weighted_sums import Chance
from checker.kernel.values import Distribution, rational
from checker.language.scope import Size

HALF = Fraction(1, 2)
ONE_ITEM = [((1,), (1,))]


def demand_of(statement, **given):
    return no_mechanism(**{"agents": 2, "items": range(1, 4), "randomized": True} | given)(statement).demand


def is_impossible(statement, tables, **given):
    return accepted(demand_of(statement, **given), tables, Budget()) is not None


def gain(f, p, i):
    return f.expected(p, lambda a: a.value(i))


@pytest.fixture(params=["floats", "exact"])
def arithmetic(request, monkeypatch):
    if request.param == "floats":
        pytest.importorskip("ortools")
        monkeypatch.setattr("checker.engines.mechanisms.mixtures._SMALL", 0)
    else:
        monkeypatch.setattr(float_programs, "is_available", lambda: False)


# One item that both value at 1: the first agent expects x, and the second 1 - x.
ON_ONE_ITEM = [
    (lambda f, p: forall(p.agents, lambda i: gain(f, p, i) >= HALF), False),
    (lambda f, p: forall(p.agents, lambda i: gain(f, p, i) > HALF), True),
    (lambda f, p: smallest(p.agents, lambda i: gain(f, p, i)) >= HALF, False),
    (lambda f, p: smallest(p.agents, lambda i: gain(f, p, i)) > HALF, True),
    (lambda f, p: largest(p.agents, lambda i: gain(f, p, i)) >= 1, False),
    (lambda f, p: exists(p.agents, lambda i: gain(f, p, i) == 1), False),
    (lambda f, p: total(p.agents, lambda i: abs(gain(f, p, i) - 1)) < 1, True),
    (lambda f, p: total(p.agents, lambda i: abs(gain(f, p, i) - 1)) <= 1, False),
    (lambda f, p: forall(p.agents, lambda i: price(1, gain(f, p, i)) <= 2), False),
    (lambda f, p: forall(p.agents, lambda i: price(1, gain(f, p, i)) < 2), True),
    (lambda f, p: price(1, smallest(p.agents, lambda i: gain(f, p, i))) < 2, True),
    (lambda f, p: price(1, smallest(p.agents, lambda i: gain(f, p, i))) <= 2, False),
    (lambda f, p: 2 / (gain(f, p, 0) - 3) <= -1, False),
    (lambda f, p: 2 / (gain(f, p, 0) - 3) < -1, True),
    (lambda f, p: forall(f.outcomes(p), envy_free), True),
    (lambda f, p: forall(p.agents, lambda i: exists(f.outcomes(p), lambda a: a.value(i) > 0)), False),
    (lambda f, p: exists(f.outcomes(p), lambda a: a.value(0) > 0) & (gain(f, p, 1) >= 1), True),
    (lambda f, p: (largest(f.outcomes(p), lambda a: a.value(0)) > 0) & (gain(f, p, 1) >= 1), True),
    (lambda f, p: (smallest(f.outcomes(p), lambda a: a.value(0)) > 0) & (gain(f, p, 1) > 0), True),
    (lambda f, p: (smallest(f.outcomes(p), lambda a: a.value(0)) < 1) & (gain(f, p, 0) > HALF), False),
    (lambda f, p: (f.expected(p, lambda a: price(1, a.value(0))) < 9) & (gain(f, p, 1) > 0), True),
    (lambda f, p: (f.expected(p, lambda a: price(1, a.value(0))) > 9) & (gain(f, p, 0) > 0), False),
    (lambda f, p: (price(1, smallest(f.outcomes(p), lambda a: a.value(0))) < 9) & (gain(f, p, 1) > 0), True),
    (lambda f, p: (price(2, smallest(f.outcomes(p), lambda a: 1 + a.value(0))) < 2) & (gain(f, p, 1) > 0), True),
    (lambda f, p: (price(2, smallest(f.outcomes(p), lambda a: 1 + a.value(0))) <= 2) & (gain(f, p, 1) > 0), False),
    (lambda f, p: (count(f.outcomes(p)) == 2) & (gain(f, p, 0) == HALF), False),
]


@pytest.mark.parametrize(("statement", "expected"), ON_ONE_ITEM)
def test_one_table(statement, expected, arithmetic):
    assert is_impossible(statement, ONE_ITEM) == expected


def test_an_item_may_be_left_over_only_if_that_is_allowed():
    def fair(f, p):
        return forall(f.outcomes(p), envy_free)

    assert not is_impossible(fair, ONE_ITEM, partial=True)


def test_what_is_not_linear_is_dropped_and_named():
    # x(1 - x) is at most 1/4, so there is no mechanism, but no weighted sum shows it.
    program = Program(Family(demand_of(lambda f, p: gain(f, p, 0) * gain(f, p, 1) > 1), ONE_ITEM, Budget()))
    assert program.refutation() is None
    assert [requirement.table for requirement in program.dropped] == [0]


@pytest.mark.parametrize(("ratio", "expected"), [(Fraction(4, 3), False), (Fraction(133, 100), True)])
def test_truthful_welfare(ratio, expected, arithmetic):
    # Each agent's chance of the item cannot depend on her bid, so it is one x on all three tables. They have the
    # welfares 1 + x, 1 and 2 - x, against 2, 1 and 2.
    def statement(f, p):
        return strategy_proof(f, p) & (price(optimum(utilitarian, p), f.expected(p, utilitarian)) <= ratio)

    assert is_impossible(statement, [((2,), (1,)), ((1,), (1,)), ((1,), (2,))]) == expected


# Whoever gets the first item, one of these tables leaves the other agent with nothing.
TWO_ENDINGS = [((1, 1), (1, 0)), ((1, 0), (1, 1))]


@pytest.mark.parametrize(
    ("ratio", "online", "expected"), [(2, True, False), (Fraction(199, 100), True, True), (1, False, False)]
)
def test_online_tables_share_the_chances_of_their_first_items(ratio, online, expected, arithmetic):
    def statement(f, p):
        return price(optimum(egalitarian, p), f.expected(p, egalitarian)) <= ratio

    assert is_impossible(statement, TWO_ENDINGS, online=online) == expected


def test_the_weighted_sum_holds_against_every_deterministic_online_mechanism(arithmetic):
    demand = demand_of(lambda f, p: f.expected(p, egalitarian) > HALF, online=True)
    found = weighted_sum(Family(demand, TWO_ENDINGS, Budget()))
    totals = [
        sum(
            k * (row.constant + sum(c for x, c in row.coefficients.items() if x.owners == (first, last[x.table])))
            for k, row in found.parts
        )
        for first, *last in product(range(2), repeat=3)
    ]
    assert [k for k, _ in found.parts] == [1, 1]
    assert max(totals) == found.most == 0


def test_barred_allocations_alone_can_leave_no_online_mechanism():
    def statement(f, p):
        return forall(f.outcomes(p), lambda a: egalitarian(a) > 0)

    found = weighted_sum(Family(demand_of(statement, online=True), TWO_ENDINGS, Budget()))
    assert (found.parts, found.most, len(found.barred)) == ((), None, 4)


def test_a_deterministic_mechanism_is_never_refuted(arithmetic):
    # With two items, one agent takes her best and the other gets the rest.
    rows = list(product(range(3), repeat=2))
    assert not is_impossible(
        lambda f, p: strategy_proof(f, p) & forall(f.outcomes(p), efx), product(rows[3:], rows[:5])
    )


@pytest.mark.parametrize(
    "statement",
    [
        *(statement for statement, _ in ON_ONE_ITEM),
        lambda f, p: when(gain(f, p, 0) > 1, gain(f, p, 1), 1 - gain(f, p, 0)) >= HALF,
        lambda f, p: 1 / (gain(f, p, 0) + 1) + 1 <= 3 * HALF,
        lambda f, p: forall(f.outcomes(p), lambda a: a.value(0) <= gain(f, p, 0) + 1),
        lambda f, p: forall(f.outcomes(p), lambda a: exists(f.outcomes(p), lambda b: a.value(0) <= b.value(1))),
    ],
)
@pytest.mark.parametrize("is_negated", [False, True])
def test_a_lottery_that_the_kernel_accepts_meets_the_program(statement, is_negated):
    demand = demand_of(lambda f, p: ~statement(f, p) if is_negated else statement(f, p))
    program = Program(family := Family(demand, [((1, 1), (1, 0))], Budget()))
    for quarters in (each for each in product(range(5), repeat=4) if sum(each) == 4):
        drawn = {a: rational(Fraction(k, 4)) for a, k in zip(product(range(2), repeat=2), quarters, strict=True) if k}
        family.kernels[0].mechanism = lambda table, x=drawn: Distribution.of(map(table.placed, x), x.values())
        is_inside = not any(Chance(0, owners) in program.barred for owners in drawn)
        for row in program.constraints:
            slack = row.constant + sum(c * drawn.get(x.owners, 0) for x, c in row.coefficients.items())
            is_inside &= slack > 0 if row.strict else slack >= 0
        is_true = family.kernels[0].evaluate(demand.statement, {})
        assert is_inside == is_true or (is_inside and program.dropped)


def test_the_search_finds_that_no_truthful_lottery_is_efx():
    """Bu and Tao (2025). The family is checked by a separate program."""
    pytest.importorskip("ortools")
    demand = demand_of(lambda f, p: strategy_proof(f, p) & forall(f.outcomes(p), efx), items=4)
    tables = search(demand, [Size(2, 4)], 0, Budget(30)).tables

    def bundle(row, owners, i):
        return [int(x) for x, owner in zip(row, owners, strict=True) if owner == i]

    def is_efx(table, owners):
        views = [(sum(bundle(row, owners, i)), bundle(row, owners, 1 - i)) for i, row in enumerate(table)]
        return all(own >= sum(other) - x for own, other in views for x in other if x)

    chances = {t: {a: z3.FreshReal() for a in product(range(2), repeat=4) if is_efx(t, a)} for t in tables}
    solver = z3.Solver()
    for table, lottery in chances.items():
        solver.add(sum(lottery.values()) == 1, *(x >= 0 for x in lottery.values()))
        for i, lie in product(range(2), tables):
            gains = [sum(x * sum(bundle(table[i], a, i)) for a, x in chances[t].items()) for t in (table, lie)]
            solver.add(gains[0] >= gains[1] if lie[1 - i] == table[1 - i] else True)
    assert solver.check() == z3.unsat


def test_the_search_finds_the_online_bound_for_two_machines():
    def below(ratio):
        def statement(f, p):
            return price(-f.expected(p, egalitarian), -optimum(egalitarian, p)) < ratio

        demand = demand_of(statement, online=True, values="chores", assume=identical)
        return search(demand, [Size(2, m) for m in (1, 2, 3)], 0, Budget(0.4))

    # The best ratio is 4/3: Bartal, Fiat, Karloff and Vohra (1995).
    assert below(Fraction(4, 3)).tables
    assert isinstance(below(Fraction(134, 100)), int)  # it is still searching


def envy_free_in_expectation(f, p):
    return forall(
        p.agents, lambda i: forall(p.agents, lambda j: gain(f, p, i) >= f.expected(p, lambda a: a.value(i, j)))
    )


def test_a_finite_scope_gets_lotteries_that_are_online(arithmetic):
    demand = demand_of(envy_free_in_expectation, items=range(1, 3), online=True, assume=binary)
    shown = dict(solve_in_full(demand, (Size(2, 1), Size(2, 2)), Budget()).shown)

    def share(table, i, item):
        run = shown[table]
        return sum(x for owners, x in zip(run.outcomes, run.chances, strict=True) if owners[item] == i)

    assert len(shown) == 4 + 16
    for table in shown:
        assert share(table, 0, 0) == share(tuple(row[:1] for row in table), 0, 0)
        for i, row in enumerate(table):
            assert 2 * sum(x * share(table, i, o) for o, x in enumerate(row)) >= sum(row)


def test_a_solution_of_a_weakened_program_is_no_mechanism():
    demand = demand_of(
        lambda f, p: gain(f, p, 0) * gain(f, p, 1) >= p.utility(0, 0) * p.utility(1, 0), items=1, assume=binary
    )
    with pytest.raises(GaveUpError):
        solve_in_full(demand, (Size(2, 1),), Budget())
