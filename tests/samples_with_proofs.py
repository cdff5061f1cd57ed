"""tests/certificates/proofs holds what `checker verify --without general --certificates` wrote for these."""

import checker as c
from checker import always, exists, forall


@always(agents=2, items=[2, 3])
def inline(p):
    return exists(p.allocations, c.efx0)


@always(agents=2, items=5)
def in_a_file(p):
    return exists(p.allocations, c.mms)


@always(agents=3, items=4, values="chores", assume=lambda p: c.identical(p) & (p.utility(0, 0) == -7))
def assumed(p):
    return exists(p.allocations, c.efx0)


@c.worst_case(agents=2, items=2, assume=c.positive, equals=2)
def approached(p):
    return c.price_of(c.envy, c.utilitarian, p)


@c.sometimes(agents=1, items=1, witness=[[c.eps]], eps=(0, 1), expect="repaired")
def repaired(p):
    return 3 * p.utility(0, 0) < 1


@always(agents=2, items=[1, 2], expect="refuted")
def counterexample(p):
    return forall(p.allocations, c.ef1)
