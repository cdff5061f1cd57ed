"""Observation 2: with common utilities, least inequality and Pareto efficiency agree."""

from checker import ANY, always, argmin, envy, forall, gini, identical, pareto_efficient, subjective_gini


@always(agents=ANY, items=ANY, assume=identical, source="Observation 2")
def minimizers_are_efficient_on_common_utilities(p):
    """With common utilities, every allocation that minimizes one of the three indices is Pareto efficient."""

    def efficient(index):
        return forall(argmin(p.allocations, index), pareto_efficient)

    return efficient(gini) & efficient(subjective_gini) & efficient(envy)


@always(agents=ANY, items=ANY, assume=identical, source="Observation 2, argument")
def all_allocations_are_efficient_on_common_utilities(p):
    """With common utilities, every allocation is Pareto efficient."""
    return forall(p.allocations, pareto_efficient)
