"""How much money ends all envy, when values need not add up."""

from checker import always, exists, forall, least_subsidy, subsets, total


def no_marginal_value_above_one(p):
    def adds_at_most_one(i, bundle):
        return forall(bundle, lambda o: p.value(i, bundle) - p.value(i, bundle - o) <= 1)

    return forall(p.agents, lambda i: forall(subsets(p.items), lambda bundle: adds_at_most_one(i, bundle)))


@always(agents=3, items=range(4, 8), additive=False, assume=no_marginal_value_above_one, expect="unknown")
def a_subsidy_of_n_minus_one_suffices(p):
    """For monotone values, some allocation is free of envy after payments of n - 1 in all."""
    return exists(p.allocations, lambda a: total(p.agents, lambda i: least_subsidy(a, i)) <= p.n - 1)
