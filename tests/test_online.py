"""The online game against brute force, and the traps in which a lost game would prove too much."""

from fractions import Fraction
from functools import cache
from itertools import product
from random import Random

import pytest

import checker as c
from checker.engines.budget import Budget, GaveUpError
from checker.engines.mechanisms import online_game, online_minimax
from checker.engines.outcomes import Impossible, NotApplicable, Possible
from checker.language.terms import UndefinedError


def declared(goal, agents=2, items=(1, 2, 3), **options):
    """The goal is a function of the mechanism's allocation."""
    return c.no_mechanism(agents=agents, items=items, online=True, **options)(
        lambda f, p: c.forall(f.outcomes(p), goal)
    )


def played(goal, **options):
    claim = declared(goal, **options)
    return online_game.play(claim.demand, claim.sizes, Budget(20))


def searched(goal, **options):
    claim = declared(goal, **options)
    return online_minimax.search(claim.demand, claim.sizes, 1, Budget(5))[0]


def everyone(p, condition):
    return c.forall(p.agents, condition)


def total(p, i):
    return p.value(i, p.items)


# Each goal for checker, and for brute force on w[i][j], what i thinks of j's bundle. k is a small whole number.
GOALS = [
    (
        lambda a, k: everyone(a.problem, lambda i: everyone(a.problem, lambda j: a.value(i) + k >= a.value(i, j))),
        lambda w, k: w[0][0] + k >= w[0][1] and w[1][1] + k >= w[1][0],
    ),
    (lambda a, k: a.value(1) >= a.value(1, 0) + 1 - k, lambda w, k: w[1][1] >= w[1][0] + 1 - k),
    (lambda a, k: a.value(0) + a.value(1) != k, lambda w, k: w[0][0] + w[1][1] != k),
    (
        lambda a, k: (a.value(0) - 5) / (abs(a.value(1)) - Fraction(3, 2)) > 1 - 3 * k,
        lambda w, k: (w[0][0] - 5) / (abs(w[1][1]) - Fraction(3, 2)) > 1 - 3 * k,
    ),
    (
        lambda a, k: c.price(abs(a.value(0)), abs(a.value(1)) + 1) <= Fraction(k, 3),
        lambda w, k: 3 * abs(w[0][0]) <= k * (abs(w[1][1]) + 1),
    ),
]
ASSUMPTIONS = [
    (lambda p: p.n > 0, lambda rows: True),
    (c.identical, lambda rows: rows[0] == rows[1]),
    (c.normalized, lambda rows: sum(rows[0]) == sum(rows[1])),
    (lambda p: abs(total(p, 0)) == 2, lambda rows: abs(sum(rows[0])) == 2),
]
VALUES = {"goods": (0, 1, 2), "chores": (0, -1, -2), "mixed": (-1, 0, 1)}


def has_a_mechanism(meets, admits, values, lengths, partial):
    @cache
    def survives(columns, owners):
        rows = list(zip(*columns, strict=True))
        if len(owners) in lengths and admits(rows):
            worth = [[sum(x for x, o in zip(row, owners, strict=True) if o == j) for j in (0, 1)] for row in rows]
            if not meets(worth):
                return False
        return len(owners) == max(lengths) or all(
            any(survives((*columns, new), (*owners, i)) for i in range(2 + partial))
            for new in product(values, repeat=2)
        )

    return survives((), ())


def random_game(seed):
    """What to declare, and whether a mechanism exists."""
    random = Random(seed)
    (goal, meets), (assume, admits) = random.choice(GOALS), random.choice(ASSUMPTIONS)
    kind, k, partial = random.choice(list(VALUES)), random.randrange(3), random.random() < 0.25
    lengths = random.choice([(2,), (3,), (1, 2), (1, 3), (2, 3), (1, 2, 3)])

    def in_scope(p):
        def is_listed(i, o):
            first, second, third = (p.utility(i, o) == x for x in VALUES[kind])
            return first | second | third

        return assume(p) & everyone(p, lambda i: c.forall(p.items, lambda o: is_listed(i, o)))

    options = {"goal": lambda a: goal(a, k), "items": lengths, "assume": in_scope, "values": kind, "partial": partial}
    return options, has_a_mechanism(lambda w: meets(w, k), admits, VALUES[kind], lengths, partial)


def test_both_methods_agree_with_brute_force():
    games = list(map(random_game, range(60)))
    assert 10 < sum(exists for _, exists in games) < 50
    for seed, (options, exists) in enumerate(games):
        assert type(played(**options)) is (Possible if exists else Impossible), seed
        assert exists or isinstance(searched(**options), Impossible), seed


def test_the_adversary_stops_only_at_a_listed_number_of_items():
    def fails_with_two(a):
        return (a.problem.m != 2) | c.envy_free(a)

    assert isinstance(played(fails_with_two, items=(1, 3)), Possible)
    assert isinstance(played(fails_with_two, items=(2, 3)), Impossible)


def test_the_mechanism_is_not_told_how_many_items_follow():
    def by_length(a):
        return c.iff(a.problem.m == 1, a.owner(0) == 0)

    assert all(isinstance(played(by_length, items=items), Possible) for items in (1, 3))
    assert isinstance(played(by_length, items=(1, 3)), Impossible)


def test_values_that_are_equal_at_one_length_may_differ_at_another():
    """With equal totals, a lone item is worth the same to both. The first of two need not be."""
    outcome = played(lambda a: a.problem.utility(0, 0) == a.problem.utility(1, 0), items=(1, 2), assume=c.normalized)
    assert isinstance(outcome, Impossible)


def to_the_heavier(a):
    p = a.problem
    return everyone(p, lambda i: everyone(p, lambda j: c.implies(p.weight(i) > p.weight(j), a.value(j) == 0)))


@pytest.mark.parametrize(
    ("goal", "weights"),
    [(lambda a: a.value(0) == 0, None), (to_the_heavier, [1, 2]), (to_the_heavier, c.ANY)],
    ids=["named", "weights", "any weights"],
)
def test_agents_with_the_same_values_may_differ_otherwise(goal, weights):
    assert isinstance(played(goal, items=(1, 2), assume=c.identical, weights=weights), Possible)


def test_the_adversary_chooses_the_weights():
    def is_near_half(a):
        return a.problem.weight(0) < Fraction(99, 100)

    assert isinstance(played(is_near_half, items=1, weights=c.ANY), Impossible)


def test_values_that_do_not_add_up():
    """Each item can go to whoever values it most, unless items complement each other."""

    def is_best(a):
        return c.utilitarian(a) >= c.optimum(c.utilitarian, a.problem)

    assert isinstance(played(is_best, items=(1, 2)), Possible)
    assert isinstance(played(is_best, items=(1, 2), additive=False), Impossible)
    assert isinstance(played(lambda a: a.value(0) <= total(a.problem, 0), items=2, additive=False), Possible)


def test_the_model_is_known_from_the_assumption_alone(verdict):
    claim = c.no_mechanism(agents=2, items=2, online=True, values="chores", assume=c.negative)(lambda f, p: False)
    assert verdict(claim, timeout=10).verdict == "proved"


@pytest.mark.parametrize(
    "options",
    [
        {"goal": lambda a: a.value(0) / a.value(0) == 1, "assume": c.positive},
        {"goal": c.ef1, "assume": lambda p: c.identical(p) & (1 / (total(p, 0) - 7) != 0)},
    ],
    ids=["statement", "assumption"],
)
def test_an_undefined_term_is_an_error(options):
    with pytest.raises(UndefinedError, match="on the utilities"):
        played(**options)


def test_an_adversary_who_needs_an_irrational_value_has_not_lost():
    assert isinstance(played(lambda a: total(a.problem, 0) ** 2 != 2, items=1), NotApplicable)


def test_a_game_that_is_cut_short_proves_nothing():
    claim = declared(c.ef1, items=range(1, 6), assume=lambda p: everyone(p, lambda i: total(p, i) == 1))
    with pytest.raises(GaveUpError):
        online_game.play(claim.demand, claim.sizes, Budget(0.3))


def test_a_lottery_may_win_where_each_mechanism_loses():
    def played_in_expectation(randomized, part):
        def is_fair(f, p):
            return everyone(p, lambda i: f.expected(p, lambda a: a.value(i)) >= part * total(p, i))

        claim = c.no_mechanism(agents=2, items=1, online=True, randomized=randomized)(is_fair)
        return type(online_game.play(claim.demand, claim.sizes, Budget(5)))

    assert played_in_expectation(False, Fraction(1, 2)) is Impossible
    assert played_in_expectation(True, Fraction(1, 2)) is NotApplicable
    assert played_in_expectation(True, Fraction(2, 3)) is Impossible
    assert played_in_expectation(True, 0) is Possible


def test_minimax_keeps_to_a_known_total():
    """Two sixths must stay together if two thirds follow, and be parted if two more thirds do."""
    outcome = searched(c.mms, items=4, assume=lambda p: c.identical(p) & (total(p, 0) == 1))
    assert isinstance(outcome, Impossible)
    assert all(sum(row) == 1 for table in outcome.tables for row in table)


def test_minimax_minds_the_order_of_the_items():
    def first_is_at_most_the_last(a):
        return a.problem.utility(0, 0) <= a.problem.utility(0, 1)

    assert isinstance(searched(first_is_at_most_the_last, items=2), Impossible)
