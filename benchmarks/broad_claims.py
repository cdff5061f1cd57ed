"""Claims of many kinds that take a moment each, for ablation.py."""

from fractions import Fraction

from checker import *  # noqa: F403

# ruff: noqa: F405


def some(name, condition, agents, items, expect="proved", **model):
    always(name=name, agents=agents, items=items, expect=expect, **model)(lambda p: exists(p.allocations, condition))


def every(name, chosen, condition, agents, items, expect="proved", **model):
    always(name=name, agents=agents, items=items, expect=expect, **model)(lambda p: forall(chosen(p), condition))


def those(notion):
    return lambda p: p.allocations.where(notion)


def both(first, second):
    return lambda a: first(a) & second(a)


@algorithm
def round_robin(u):
    left, bundles = list(range(len(u[0]))), [[] for _ in u]
    for turn in range(len(left)):
        best = max(left, key=u[turn % len(u)].__getitem__)
        left.remove(best)
        bundles[turn % len(u)].append(best)
    return bundles


some("efx0", efx0, 2, 9)
some("efx0_four", efx0, 4, 6)
some("efx0_monotone", efx0, 3, 6, additive=False)
some("efx_mixed", efx, 2, 5, values="mixed")
some("eqx0", eqx0, 2, 8)
some("eq1_three", eq1, 3, 5)
some("shares", mms, 3, 6)
some("pairwise_shares", pmms, 3, 4)
some("ef1_efficient", both(ef1, pareto_efficient), 3, 4)
some("ef1_weighted", ef1, 2, 4, weights=ANY)
some("efx_chores_monotone", efx0, 3, 6, "refuted", additive=False, values="chores")
every("nash_is_ef1", lambda p: argmax(p.allocations, nash), ef1, 3, 4, assume=positive)
every(
    "least_gini_is_eq1", lambda p: argmin(p.allocations, gini), eq1, 3, 6, assume=lambda p: identical(p) & positive(p)
)
every("least_envy_is_ef1", lambda p: argmin(p.allocations, envy), ef1, 3, range(3, 6), "refuted")
every("ef1_is_prop1", those(ef1), prop1, 3, 9)
every("proportional_is_mms", those(proportional), mms, 3, 5, values="mixed")
every("pmms_is_mms", those(pmms), mms, 3, 6, "refuted")
every("weighted_efx_is_ef1", those(efx), ef1, 3, 3, weights=ANY, additive=False)
every("round_robin_is_ef1", round_robin.outcomes, ef1, 3, 5)
every("round_robin_is_efx", round_robin.outcomes, efx, 4, 9, "refuted")
every("greedy_is_ef1", greedy(envy).outcomes, ef1, 2, 5, assume=identical)


@always(agents=2, items=3)
def fair_lotteries(p):
    def surplus(lottery, i, j):
        return lottery.expected(lambda a: a.value(i) - a.value(i, j))

    def is_fair(lottery):
        return forall(p.agents, lambda i: forall(p.agents, lambda j: surplus(lottery, i, j) >= 0))

    return exists(lotteries(p.allocations.where(ef1)), is_fair)


@always(agents=3, items=4, expect="refuted")
def least_envy_is_strategy_proof(p):
    return strategy_proof(minimizing(envy), p)


@always(agents=3, items=3)
def envy_within_twice_subjective_gini(p):
    return forall(p.allocations, lambda a: envy(a) <= 2 * subjective_gini(a))


@worst_case(agents=3, items=3, assume=positive, equals=Fraction(2, 3))
def largest_gini(p):
    return largest(p.allocations, gini)


@worst_case(agents=3, items=3, assume=positive)
def price_of_least_subjective_gini(p):
    return price_of(subjective_gini, egalitarian, p)


@always(agents=3, items=3, weights=ANY)
def weighted_ef1_is_efficient_too(p):
    return exists(p.allocations, both(ef1, pareto_efficient))


@always(agents=2, items=6)
def efx_gives_two_thirds_of_a_share(p):
    return forall(
        p.allocations.where(efx), lambda a: forall(p.agents, lambda i: 3 * a.value(i) >= 2 * maximin_share(p, i))
    )


some("shares_of_seven", mms, 3, 7)
some("pairwise_shares_of_five", pmms, 3, 5)
some("weighted_ef1_three", ef1, 3, 4, weights=ANY)
some("prop1_and_eq1", both(prop1, eq1), 2, 6, assume=normalized)
always(name="some_egalitarian_is_eq1", agents=2, items=6)(lambda p: exists(argmax(p.allocations, egalitarian), eq1))
