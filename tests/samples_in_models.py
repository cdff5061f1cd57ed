"""Claims in other models than additive goods. Their certificates are stored in certificates/models."""

from checker import ANY, algorithm, always, ef1, envy_free, example, exists, forall, proportional, sometimes, worst_case


@always(agents=2, items=[1, 2], values="chores", expect="refuted")
def one_chore(p):
    return exists(p.allocations, envy_free)


@always(agents=2, items=[1, 2], values="mixed", weights=[1, 2])
def listed(p):
    return forall(p.allocations.where(envy_free), proportional)


@always(agents=2, items=1, weights=ANY, expect="refuted")
def unequal(p):
    return p.weight(0) <= p.weight(1)


@always(agents=2, items=[1, 2], additive=False, expect="refuted")
def complements(p):
    return forall(p.allocations.where(envy_free), proportional)


@sometimes(agents=1, items=2, additive=False, values="chores", weights=ANY)
def lie(p):
    return exists(p.misreports(0), lambda b: b.value(0, b.items) < b.utility(0, 0) + b.utility(0, 1))


@example([[0, 1, 1, 1, 2, 2, 2, 5], [0, 0, 3, 3, 1, 1, 3, 3]], additive=False, weights=[1, 2])
def given(p):
    return exists(p.allocations, ef1)


@worst_case(agents=1, items=2, additive=False, assume=lambda p: p.value(0, p.items) <= 1, equals=1)
def surplus(p):
    return p.value(0, p.items) - p.utility(0, 0) - p.utility(0, 1)


@always(agents=2, items=ANY, values="chores")
def lemma(p):
    return forall(p.allocations.where(envy_free), proportional)


@always(agents=2, items=ANY, values="chores", using=[lemma])
def with_a_lemma(p):
    return forall(p.allocations.where(envy_free), lambda a: proportional(a) & ef1(a))


@algorithm
def by_lot(u, weights):
    return [(weights[0], [[0], []]), (weights[1], [[], [0]])]


@always(agents=2, items=1, values="chores", weights=ANY, expect="refuted")
def drawn(p):
    return 2 * by_lot.expected(p, lambda a: a.value(0)) >= p.utility(0, 0)
