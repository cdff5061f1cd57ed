"""The best ratios that any online or truthful mechanism can have. Each is at least 1, and less is better."""

import math

from checker import (
    algorithm,
    best_possible,
    competitive_ratio,
    count,
    egalitarian,
    expected_competitive_ratio,
    forall,
    identical,
    largest,
    maximin_share,
    optimum,
    positive,
    price,
    rule,
    smallest,
    strategy_proof,
    when,
)

MACHINES = {"values": "chores", "assume": identical, "online": True, "source": "Faigle, Kern and Turán (1989)"}
TRUTHFUL = "Amanatidis, Birmpas, Christodoulou and Markakis (2017)"


def makespan_ratio(f, p):
    return price(-smallest(f.outcomes(p), egalitarian), -optimum(egalitarian, p))


def maximin_ratio(f, p):
    return largest(f.outcomes(p), lambda a: largest(p.agents, lambda i: price(maximin_share(p, i), a.value(i))))


def known_totals(p):
    return forall(p.agents, lambda i: p.value(i, p.items) == 1)


@best_possible(agents=2, items=range(1, 4), equals="3/2", **MACHINES)
def makespan_on_two_machines(f, p):
    """The best online schedule for two machines has 3/2 of the least makespan."""
    return makespan_ratio(f, p)


@algorithm
def one_pick(u):
    items = range(len(u[0]))
    best = max(items, key=lambda o: u[0][o])
    return [[best], [o for o in items if o != best]]


@best_possible(agents=2, items=4, witness=one_pick, equals=2, source=TRUTHFUL)
def truthful_maximin_ratio(f, p):
    """With four goods, a truthful mechanism can give each of two agents half her maximin share, and no more."""
    return when(strategy_proof(f, p), maximin_ratio(f, p), math.inf)


@best_possible(agents=2, items=range(1, 5), online=True, assume=lambda p: known_totals(p) & identical(p), equals="3/2")
def online_maximin_ratio_with_known_totals(f, p):
    """Two agents with the same values and a known total can be sure of 2/3 of the maximin share, and of no more."""
    return maximin_ratio(f, p)


@best_possible(agents=2, items=range(1, 3), online=True, assume=positive, equals="unbounded")
def online_egalitarian_ratio(f, p):
    """No deterministic online mechanism has a bounded egalitarian ratio, even if all values are above 0."""
    return competitive_ratio(f, egalitarian, p)


@best_possible(agents=2, items=range(1, 4), online=True, assume=lambda p: known_totals(p) & positive(p), equals=2)
def online_egalitarian_ratio_with_known_totals(f, p):
    """With known totals and up to three goods it is 2. No finite family of tables forces that."""
    return competitive_ratio(f, egalitarian, p)


one_each = rule(lambda p: p.allocations.where(lambda a: count(a.bundle(0)) == 1))


@best_possible(agents=2, items=2, online=True, randomized=True, assume=positive, witness=one_each, equals=2)
def online_expected_egalitarian_ratio(f, p):
    """With two goods, a lottery has half the best egalitarian welfare in expectation, and none has more."""
    return expected_competitive_ratio(f, egalitarian, p)
