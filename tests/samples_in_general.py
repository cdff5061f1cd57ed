"""Claims whose certificates need format 2. Those in certificates/format2 were written from these."""

from checker import ANY, always, ef1, envy_free, forall, proportional, sometimes, worst_case


@always(agents=2, items=ANY)
def for_two(p):
    """False of three agents: one may have a third and envy a half."""
    return forall(p.allocations.where(proportional), envy_free)


@always(agents=ANY, items=ANY)
def for_all(p):
    return forall(p.allocations.where(envy_free), ef1)


@always(agents=2, items=ANY, assume=lambda p: p.m >= 2, using=[for_two, for_all])
def chained(p):
    return forall(p.allocations.where(proportional), ef1)


@always(agents=2, items=[2, 40])
def past_the_limit(p):
    return forall(p.allocations.where(envy_free), proportional)


@always(agents=1, items=ANY, expect="refuted")
def few_items(p):
    return p.m < 3


@always(agents=1, items=ANY, assume=lambda p: p.utility(0, 0) < 0, expect="vacuous")
def nowhere(p):
    return p.m < 3


@sometimes(agents=2, items=ANY, expect="refuted")
def impossible(p):
    return p.utility(0, 0) > p.value(0, p.items)


@worst_case(agents=1, items=ANY, assume=lambda p: p.value(0, p.items) == 1, equals=1)
def share(p):
    return p.utility(0, 0)
