"""How much money ends all envy, when values need not add up.

It is known at 3×4. A hunt of three minutes on two workers found no counterexample from 3×5 to 3×7.
"""

from checker import always, exists, forall, subsets, total


def no_marginal_value_above_one(p):
    def adds_at_most_one(i, bundle):
        return forall(bundle, lambda o: p.value(i, bundle) - p.value(i, bundle - o) <= 1)

    return forall(p.agents, lambda i: forall(subsets(p.items), lambda bundle: adds_at_most_one(i, bundle)))


@always(agents=3, items=range(5, 8), additive=False, assume=no_marginal_value_above_one, expect="unknown")
def a_subsidy_of_n_minus_one_suffices(p):
    """For monotone values, some allocation is free of envy after payments of n - 1 in all."""

    def ends_envy(a, pay):
        return forall(p.agents, lambda i: forall(p.agents, lambda j: a.value(i) + pay[i] >= a.value(i, j) + pay[j]))

    within_budget = p.payments.where(lambda pay: total(p.agents, lambda i: pay[i]) <= p.n - 1)
    return exists(p.allocations, lambda a: exists(within_budget, lambda pay: ends_envy(a, pay)))
