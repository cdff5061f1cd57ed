"""The prices of the Hoover and Atkinson indices are unbounded; see claims/settled/. And with equal row sums?"""

from checker import atkinson, hoover, normalized, positive, price_of, utilitarian, worst_case

SMALL = {"agents": 2, "items": [2, 3], "assume": lambda p: positive(p) & normalized(p), "expect": "unknown"}


@worst_case(**SMALL)
def utilitarian_price_of_hoover_with_equal_sums(p):
    return price_of(hoover, utilitarian, p)


@worst_case(**SMALL)
def utilitarian_price_of_atkinson_with_equal_sums(p):
    return price_of(atkinson, utilitarian, p)
