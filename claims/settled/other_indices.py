"""Theorem 3 carries over to the Hoover and Atkinson indices."""

from checker import atkinson, egalitarian, eps, hoover, positive, price_of, utilitarian, worst_case


def unbounded(index, welfare):
    name = f"{welfare.__name__}_price_of_{index.__name__}"

    @worst_case(
        agents=2, items=2, assume=positive, witness=[[1, eps], [eps, 1]], eps=(0, 1), equals="unbounded", name=name
    )
    def claim(p):
        """The price of the index is unbounded."""
        return price_of(index, welfare, p)


for index in (hoover, atkinson):
    for welfare in (utilitarian, egalitarian):
        unbounded(index, welfare)
