"""tests/certificates/mechanisms and tests/states/mechanisms.json hold what `verify` and `hunt` wrote for these."""

import checker as c
from checker import best_possible, forall, no_mechanism


@no_mechanism(agents=2, items=1)
def auction(f, p):
    return c.strategy_proof(f, p) & (f.expected(p, c.utilitarian) == c.optimum(c.utilitarian, p))


@no_mechanism(agents=2, items=[2, 3], online=True)
def online_ef1(f, p):
    return forall(f.outcomes(p), c.ef1)


@no_mechanism(agents=2, items=[1, 2], online=True, expect="refuted")
def one_each(f, p):
    return forall(f.outcomes(p), c.ef1)


@best_possible(agents=2, items=[2, 3], values="chores", assume=c.identical, online=True, equals="3/2")
def makespan(f, p):
    return c.price(-c.smallest(f.outcomes(p), c.egalitarian), -c.optimum(c.egalitarian, p))


@no_mechanism(agents=2, items=1, assume=lambda p: p.utility(0, 0) < 0, expect="vacuous")
def nowhere(f, p):
    return forall(f.outcomes(p), c.ef1)
