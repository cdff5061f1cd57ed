"""The prices of the Hoover and Atkinson indices are unbounded; see claims/settled/.

The witnesses rest on allocations that are equal because everyone gets little. What if the allocation must be efficient?
The best lower bounds that a hunt found are 11/6 for Hoover, and above 4 for Atkinson.
"""

from checker import (
    argmin,
    atkinson,
    hoover,
    normalized,
    optimum,
    pareto_efficient,
    positive,
    price,
    smallest,
    utilitarian,
    worst_case,
)


def ask(index):
    @worst_case(
        agents=[2, 3],
        items=range(2, 5),
        assume=lambda p: positive(p) & normalized(p),
        expect="unknown",
        name=f"utilitarian_price_of_efficient_{index.__name__}",
    )
    def claim(p):
        """The best welfare over that of a Pareto efficient allocation with the least index. Row sums are equal."""
        chosen = argmin(p.allocations.where(pareto_efficient), index)
        return price(optimum(utilitarian, p), smallest(chosen, utilitarian))


for index in (hoover, atkinson):
    ask(index)
