"""Theorem 3 carries over to the Hoover and Atkinson indices."""

from checker import atkinson, binary, egalitarian, eps, hoover, positive, price_of, utilitarian, worst_case


def unbounded(index, welfare):
    name = f"{welfare.__name__}_price_of_{index.__name__}"

    @worst_case(
        agents=2, items=2, assume=positive, witness=[[1, eps], [eps, 1]], eps=(0, 1), equals="unbounded", name=name
    )
    def claim(p):
        """The price of the index is unbounded."""
        return price_of(index, welfare, p)


def unbounded_on_binary_utilities(index):
    name = f"utilitarian_price_of_{index.__name__}_on_binary_utilities"

    @worst_case(agents=2, items=2, assume=binary, equals="unbounded", name=name)
    def claim(p):
        """The price is infinite, since the index is 0 when nobody gets anything that she values."""
        return price_of(index, utilitarian, p)


for index in (hoover, atkinson):
    unbounded_on_binary_utilities(index)
    for welfare in (utilitarian, egalitarian):
        unbounded(index, welfare)
