"""The paper suggests the least index among Pareto efficient allocations. How far above the least of all can it be?

A hunt found gaps of 2/9 for Gini, 53/180 for subjective Gini and 1/18 for envy. For subjective Gini up to 2×3, the
supremum is 1/4.
"""

from checker import envy, gini, normalized, pareto_efficient, positive, smallest, subjective_gini, worst_case


def ask(index):
    @worst_case(
        agents=[2, 3],
        items=range(2, 5),
        assume=lambda p: positive(p) & normalized(p),
        expect="unknown",
        name=f"efficiency_costs_{index.__name__}",
    )
    def cost(p):
        """The least index of a Pareto efficient allocation, less the least of any. Row sums are equal."""
        return smallest(p.allocations.where(pareto_efficient), index) - smallest(p.allocations, index)


for index in (gini, subjective_gini, envy):
    ask(index)
