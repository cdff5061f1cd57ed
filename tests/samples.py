"""Claims of every kind and verdict. tests/certificates/ holds their certificates in each released format."""

import checker as c
from checker import always, eps, example, exists, forall, positive, sometimes, worst_case


@always(agents=2, items=[1, 2, 3])
def holds(p):
    return exists(p.allocations, c.pmms)


@always(agents=2, items=[1, 2], assume=positive, expect="refuted")
def fails(p):
    return forall(p.allocations.where(c.ef1), c.envy_free)


@always(agents=2, items=1, expect="refuted")
def lie(p):
    return c.strategy_proof(c.greedy(c.envy), p)


@always(agents=1, items=1, assume=lambda p: p.n > 1, expect="vacuous")
def empty(p):
    return False


@sometimes(agents=2, items=1, witness=[[0], [0]], expect="repaired")
def repaired(p):
    return ~exists(p.allocations, c.envy_free)


@sometimes(agents=2, items=[1, 2], expect="refuted")
def never(p):
    return exists(p.allocations, lambda a: c.gini(a) > 1)


@example([[1, eps], [eps, 1]], eps=(0, 1))
def family(p):
    return c.competitive_ratio(c.greedy(c.gini), c.utilitarian, p) == 1 / eps


@example([[eps]], eps=(0, 1), expect="refuted")
def member(p):
    return 3 * p.utility(0, 0) < 1


@example([[1], [0]], bids=[[1], [1]])
def equilibrium(p):
    return exists(c.equilibria(c.greedy(c.envy), p))


@worst_case(agents=2, items=[1, 2], assume=positive, equals=2)
def approached(p):
    return c.price_of(c.envy, c.utilitarian, p)


@worst_case(agents=3, items=1)
def attained(p):
    return c.largest(p.allocations, c.subjective_gini)


@c.algorithm
def all_to_the_first(u):
    return [list(range(len(u[0]))), []]


@always(agents=2, items=2, assume=positive, expect="refuted")
def by_algorithm(p):
    return forall(all_to_the_first.outcomes(p), c.ef1)
