"""The conjecture before Theorem 4: the utilitarian price of the envy index is at most n. It is true, and tight.

The tool proves two lemmas, and from them the bound, for any numbers of agents and items. Here is the argument in words.
Write T for the sum of the whole table, W(A) for the utilitarian welfare of a complete allocation A, and E(A) for its
total envy. The envy index is E(A)/T, so an allocation with the least index has the least E.

Each agent's envy of another is at least the plain difference of the two bundles' values to her. Summing over all
pairs gives E(A) >= T - n W(A). Her envy is also at most the value of the other's bundle. Summing over pairs of
different agents gives E(A) <= T - W(A).

Now let A have the least envy, and let O have the best welfare. Then T - n W(A) <= E(A) <= E(O) <= T - W(O), and so
W(O) <= n W(A). The bound is approached with n items that one agent values at 1 and the others at ε.
"""

from checker import (
    ANY,
    always,
    envy,
    eps,
    example,
    forall,
    maximum,
    notion,
    positive,
    price_of,
    total,
    utilitarian,
    worst_case,
)


@notion
def whole_table(p):
    return total(p.agents, lambda i: p.value(i, p.items))


@notion
def total_envy(a):
    agents = a.problem.agents
    return total(agents, lambda i: total(agents, lambda j: maximum(0, a.value(i, j) - a.value(i))))


@always(agents=ANY, items=ANY, source="Conjecture 1, first lemma")
def total_envy_has_a_floor(p):
    """E(A) is at least T - n W(A)."""
    return forall(p.allocations, lambda a: total_envy(a) >= whole_table(p) - p.n * utilitarian(a))


@always(agents=ANY, items=ANY, source="Conjecture 1, second lemma")
def total_envy_has_a_ceiling(p):
    """E(A) is at most T - W(A)."""
    return forall(p.allocations, lambda a: total_envy(a) <= whole_table(p) - utilitarian(a))


@always(agents=ANY, items=ANY, using=[total_envy_has_a_floor, total_envy_has_a_ceiling], source="Conjecture 1")
def utilitarian_price_of_envy_is_at_most_n(p):
    """The utilitarian price of the envy index is at most n."""
    return price_of(envy, utilitarian, p) <= p.n


@worst_case(agents=2, items=range(1, 4), assume=positive, equals=2, source="Conjecture 1")
def utilitarian_price_of_envy_for_two_agents(p):
    """With two agents and positive utilities, the utilitarian price of the envy index has the supremum 2."""
    return price_of(envy, utilitarian, p)


@example(lambda n: [[1] * n] + [[eps] * n] * (n - 1), agents=range(2, 5), eps=(0, 1), source="Conjecture 1, tightness")
def utilitarian_price_of_envy_tends_to_n(p):
    """On this family the price is n/(1 + (n - 1)ε), which tends to n."""
    return price_of(envy, utilitarian, p) == p.n / (1 + (p.n - 1) * eps)
