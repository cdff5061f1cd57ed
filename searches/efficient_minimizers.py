"""The paper suggests the least index among Pareto efficient allocations. How far above the least of all can it be?"""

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
