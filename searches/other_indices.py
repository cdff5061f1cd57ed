"""The prices of the Hoover and Atkinson indices are unbounded; see claims/settled/. And on binary utilities?"""

from checker import atkinson, binary, forall, hoover, price_of, utilitarian, worst_case


def everyone_wants_something(p):
    return binary(p) & forall(p.agents, lambda i: p.value(i, p.items) > 0)


SMALL = {"agents": [2, 3], "items": range(2, 7), "assume": everyone_wants_something, "expect": "unknown"}


@worst_case(**SMALL)
def utilitarian_price_of_hoover_on_binary_utilities(p):
    return price_of(hoover, utilitarian, p)


@worst_case(**SMALL)
def utilitarian_price_of_atkinson_on_binary_utilities(p):
    return price_of(atkinson, utilitarian, p)
