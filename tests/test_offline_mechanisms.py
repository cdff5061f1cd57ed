"""Families for statements that relate tables, and finite scopes, against brute force."""

from fractions import Fraction
from itertools import product

import numpy as np
import pytest

from checker import (
    ANY,
    binary,
    bivalued,
    ef1,
    envy_free,
    exists,
    forall,
    identical,
    implies,
    nash,
    no_mechanism,
    optimum,
    pareto_efficient,
    strategy_proof,
    utilitarian,
)
from checker.engines.budget import Budget, GaveUpError
from checker.engines.mechanisms.extending import grow
from checker.engines.mechanisms.families import Family
from checker.engines.mechanisms.finite import solve_in_full, tables_in_scope
from checker.engines.mechanisms.grid_search import by_menus, by_the_kernel
from checker.engines.mechanisms.grids import Grid
from checker.engines.mechanisms.growing import Growth
from checker.engines.mechanisms.menus import Menus
from checker.engines.mechanisms.solving import choices_on, irreducible
from checker.engines.outcomes import Impossible, Possible
from checker.language.scope import Size

START = {"family": [], "stage": "growing"}


def demand_of(statement, agents=2, items=2, **options):
    return no_mechanism(agents=agents, items=items, **options)(statement).demand


def truthful_and(condition):
    return lambda f, p: strategy_proof(f, p) & forall(f.outcomes(p), condition)


def utilitarian_best(a):
    return utilitarian(a) == optimum(utilitarian, a.problem)


def entries(condition):
    return lambda p: forall(p.agents, lambda i: forall(p.items, lambda o: condition(p.utility(i, o))))


def worth(table, owners, i, holder=None):
    return sum(x for x, owner in zip(table[i], owners, strict=True) if owner == (i if holder is None else holder))


def is_truthful(mechanism):
    return not any(
        table[1 - i] == lie[1 - i] and worth(table, mechanism[lie], i) > worth(table, mechanism[table], i)
        for table, lie, i in product(mechanism, mechanism, range(2))
    )


def has_a_truthful_utilitarian_mechanism(tables):
    def best(table):
        return product(*([i for i in range(2) if column[i] == max(column)] for column in zip(*table, strict=True)))

    return any(is_truthful(dict(zip(tables, each, strict=True))) for each in product(*map(best, tables)))


def assert_is_an_irreducible_family(tables):
    assert not has_a_truthful_utilitarian_mechanism(tables)
    assert all(has_a_truthful_utilitarian_mechanism([x for x in tables if x != dropped]) for dropped in tables)


@pytest.mark.parametrize("values", ["goods", "chores", "mixed"])
def test_a_grid_gives_a_family(values):
    demand = demand_of(truthful_and(utilitarian_best), values=values)
    assert_is_an_irreducible_family(by_menus(demand, Size(2, 2), Grid((1, 2, 3)), START, Budget(5)).tables)


def test_a_whole_grid_is_made_irreducible():
    tables = list(product(product(map(Fraction, (1, 2, 3)), repeat=2), repeat=2))
    assert_is_an_irreducible_family(irreducible(demand_of(truthful_and(utilitarian_best)), tables, Budget()).tables)


def test_a_search_goes_on_from_its_position():
    demand = demand_of(truthful_and(lambda a: ef1(a) & pareto_efficient(a)), items=3)
    position, stops = START, 0
    while isinstance(position, dict):
        stops += 1
        position = by_menus(demand, Size(2, 3), Grid((1, 2, 3)), position, Budget(0.01 * 2**stops))
    assert isinstance(position, Impossible) and stops > 1


def test_the_solver_finds_a_family_that_is_on_no_grid():
    demand = demand_of(truthful_and(utilitarian_best), assume=entries(lambda x: (x > 100) & (x < 101)))
    tables = grow(demand, [Size(2, 2)], [], Budget(10)).tables
    assert all(100 < x < 101 for table in tables for row in table for x in row)
    assert not has_a_truthful_utilitarian_mechanism(tables)


def test_a_family_may_have_several_sizes():
    def statement(f, p):
        def no_loss(i, o):
            return f.expected(p, lambda a: a.value(i)) >= f.expected(p.without(item=o), lambda a: a.value(i))

        monotone = forall(p.agents, lambda i: forall(p.items, lambda o: no_loss(i, o)))
        return monotone & forall(f.outcomes(p), lambda a: implies(p.m == 1, a.owner(0) == 0) & ef1(a) & best(a))

    def best(a):
        return implies(a.problem.m == 2, nash(a) == optimum(nash, a.problem))

    # By hand: agent 0 gets a lone item worth 2 to her. Nash welfare on (2, 1), (2, 0) leaves her the one worth 1.
    found = by_the_kernel(demand_of(statement, items=[1, 2]), [Size(2, 1), Size(2, 2)], Grid((0, 1, 2)), Budget())
    assert {len(table[0]) for table in found.tables} == {1, 2}


@pytest.mark.parametrize("options", [{}, {"online": True}, {"partial": True}, {"weights": ANY}, {"additive": False}])
@pytest.mark.parametrize("condition", [ef1, utilitarian_best, envy_free])
def test_menus_agree_with_the_kernel(condition, options):
    demand = demand_of(truthful_and(condition), **options)
    rows = Grid((1, 3)).rows(2, demand.model)[1 :: 2 if {"weights", "additive"} & {*options} else 1][:4]
    menus = Menus(demand, rows, np.array(list(product(range(len(rows)), repeat=2))), Budget())
    family = Family(demand, map(menus.entries, range(len(menus.tables))), Budget())
    assert menus.is_complete
    assert (Growth(menus, []).mechanism(Budget()) is None) == (choices_on(family) is None)


@pytest.mark.parametrize(
    ("assume", "options", "count"),
    [
        (binary, {}, 16),
        (binary, {"values": "chores"}, 16),
        (binary, {"additive": False}, 36),  # a row is 0,0,0 or 0,0,1 or 0,1,1 or 1,0,1 or 1,1,1 or 1,1,2
        (lambda p: binary(p) & identical(p), {}, 4),
        (lambda p: binary(p) | entries(lambda x: 7 * x == 1000)(p), {}, 17),
        (entries(lambda x: x < 0), {}, 0),
    ],
)
def test_the_tables_in_scope_are_listed(assume, options, count):
    demand = demand_of(truthful_and(ef1), assume=assume, **options)
    assert len(set(tables_in_scope(demand, Size(2, 2), Budget()))) == count


@pytest.mark.parametrize(
    ("assume", "options"),
    [
        (bivalued, {}),
        (lambda p: binary(p) | (p.utility(1, 1) > 10**6), {}),
        (entries(lambda x: (x == 0) | (x * x == 2)), {}),
        (binary, {"weights": ANY}),
        (entries(lambda x: x == 1), {"additive": False}),  # which says nothing of the pair
    ],
)
def test_a_scope_that_only_looks_finite_is_not_listed(assume, options):
    with pytest.raises(GaveUpError):
        tables_in_scope(demand_of(truthful_and(ef1), assume=assume, **options), Size(2, 2), Budget(5))


@pytest.mark.parametrize("options", [{}, {"randomized": True}, {"online": True}])
def test_the_mechanism_for_a_finite_scope_is_right(options):
    demand = demand_of(truthful_and(lambda a: ef1(a) & utilitarian_best(a)), assume=binary, **options)
    found = solve_in_full(demand, (Size(2, 2),), Budget())
    mechanism = {table: run.outcomes[0] for table, run in found.shown}
    assert len(mechanism) == 16 and is_truthful(mechanism)
    for table, owners in mechanism.items():
        assert worth(table, owners, 0) + worth(table, owners, 1) == sum(map(max, zip(*table, strict=True)))
        assert all(worth(table, owners, i) >= worth(table, owners, i, 1 - i) - 1 for i in range(2))
    if "online" in options:
        assert len({(table[0][0], table[1][0], owners[0]) for table, owners in mechanism.items()}) == 4


def test_being_online_counts_in_a_finite_scope():
    """If both want the first item, whoever gets it may be the only one to want the second."""

    def statement(f, p):
        return forall(f.outcomes(p), lambda a: nash(a) == optimum(nash, p))

    sizes = (Size(2, 2),)
    assert isinstance(solve_in_full(demand_of(statement, assume=binary), sizes, Budget()), Possible)
    assert isinstance(solve_in_full(demand_of(statement, assume=binary, online=True), sizes, Budget()), Impossible)


def test_a_finite_scope_may_need_a_lottery():
    def halves(f, p):
        return forall(p.agents, lambda i: 2 * f.expected(p, lambda a: a.value(i)) >= p.value(i, p.items))

    sizes = (Size(2, 2),)
    assert isinstance(solve_in_full(demand_of(halves, assume=binary), sizes, Budget()), Impossible)
    assert isinstance(solve_in_full(demand_of(halves, assume=binary, randomized=True), sizes, Budget()), Possible)


def about_lies_on_a_view(f, p):
    return forall(p.items, lambda o: strategy_proof(f, p.without(item=o)))


def differs_from_itself(f, p):
    same = f.outcomes(p.with_weight(0, times=1))
    return forall(f.outcomes(p), lambda a: exists(same, lambda b: a.owner(0) != b.owner(0)))


@pytest.mark.parametrize("statement", [about_lies_on_a_view, differs_from_itself])
def test_a_finite_scope_settles_no_more_than_was_evaluated(statement):
    with pytest.raises(GaveUpError):
        solve_in_full(demand_of(statement, assume=binary), (Size(2, 2),), Budget())
