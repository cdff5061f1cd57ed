"""Two lotteries in which each agent ends with one item. Ties between items go to the lower number."""

from fractions import Fraction
from itertools import permutations

from checker import (
    algorithm,
    always,
    example,
    forall,
    strategy_proof,
)

BM = "Bogomolnaia and Moulin (2001)"


def favourite(row, items):
    return max(items, key=lambda o: row[o])


@algorithm
def random_serial_dictatorship(u):
    """In a uniformly random order, each agent takes her favourite of the items that are left."""
    orders, lottery = list(permutations(range(len(u)))), []
    for order in orders:
        left, bundles = list(range(len(u[0]))), [[] for _ in u]
        for i in order[: len(left)]:
            bundles[i].append(favourite(u[i], left))
            left.remove(bundles[i][0])
        lottery.append((Fraction(1, len(orders)), bundles))
    return lottery


@algorithm
def probabilistic_serial(u):
    """For as many items as agents. All eat their favourite at one speed, and what each ate is her chance of it."""
    everyone = range(len(u))
    left, eaten = [Fraction(1) for _ in u], [[Fraction(0) for _ in u] for _ in u]
    while any(left):
        eats = [favourite(row, [o for o in everyone if left[o]]) for row in u]
        time = min(left[o] / eats.count(o) for o in eats)
        for i, o in enumerate(eats):
            eaten[i][o] += time
            left[o] -= time
    lottery = []
    for matching in permutations(everyone):  # Birkhoff's theorem: taking out matchings leaves nothing
        chance = min(eaten[i][o] for i, o in enumerate(matching))
        lottery.append((chance, [[o] for o in matching]))
        for i, o in enumerate(matching):
            eaten[i][o] -= chance
    return lottery


def no_expected_envy(mechanism, p):
    def content(i, j):
        return mechanism.expected(p, lambda a: a.value(i)) >= mechanism.expected(p, lambda a: a.value(i, j))

    return forall(p.agents, lambda i: forall(p.agents, lambda j: content(i, j)))


@always(agents=3, items=3, source=BM)
def serial_has_no_expected_envy(p):
    return no_expected_envy(probabilistic_serial, p)


@always(agents=3, items=3, expect="refuted")
def serial_is_strategy_proof(p):
    return strategy_proof(probabilistic_serial, p)


@always(agents=3, items=3, expect="refuted")
def dictatorship_has_no_expected_envy(p):
    return no_expected_envy(random_serial_dictatorship, p)


@always(agents=3, items=3, source=BM)
def dictatorship_is_proportional_in_expectation(p):
    mine = random_serial_dictatorship.expected
    return forall(p.agents, lambda i: p.n * mine(p, lambda a: a.value(i)) >= p.value(i, p.items))


@always(agents=2, items=[2, 3], source=BM)
def dictatorship_is_strategy_proof(p):
    return strategy_proof(random_serial_dictatorship, p)


@example([[4, 3, 2, 1], [4, 3, 2, 1], [3, 4, 1, 2], [3, 4, 1, 2]], source=BM)
def everyone_expects_more_from_serial_than_from_dictatorship(p):
    """So random serial dictatorship is not efficient in expectation."""

    def expects(mechanism, i):
        return mechanism.expected(p, lambda a: a.value(i))

    return forall(p.agents, lambda i: expects(probabilistic_serial, i) > expects(random_serial_dictatorship, i))
