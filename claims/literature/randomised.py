"""Random serial dictatorship, with an item for each agent. Ties between items go to the lower number."""

import random

from checker import algorithm, always, example, forall, sd_envy_free, strategy_proof

BM = "Bogomolnaia and Moulin (2001)"


@algorithm
def random_serial_dictatorship(u):
    """In a uniformly random order, each agent takes her favourite of the items that are left."""
    left, bundles = list(range(len(u[0]))), [[] for _ in u]
    for i in random.sample(range(len(u)), min(len(u), len(left))):
        bundles[i].append(max(left, key=lambda o: u[i][o]))
        left.remove(bundles[i][0])
    return bundles


@always(agents=3, items=3, expect="refuted")
def dictatorship_is_sd_envy_free(p):
    return sd_envy_free(random_serial_dictatorship, p)


@always(agents=3, items=3, source=BM)
def dictatorship_is_proportional_in_expectation(p):
    mine = random_serial_dictatorship.expected
    return forall(p.agents, lambda i: p.n * mine(p, lambda a: a.value(i)) >= p.value(i, p.items))


@always(agents=2, items=[2, 3], source=BM)
def dictatorship_is_strategy_proof(p):
    return strategy_proof(random_serial_dictatorship, p)


@example([[4, 3, 2, 1], [4, 3, 2, 1], [3, 4, 1, 2], [3, 4, 1, 2]], source=BM)
def dictatorship_is_not_efficient_in_expectation(p):
    """Everyone expects less than 3, which she gets if the like-minded share their first and third choices."""
    return forall(p.agents, lambda i: random_serial_dictatorship.expected(p, lambda a: a.value(i)) < 3)
