"""What fairness costs in welfare."""

from checker import ef1, largest, normalized, optimum, price, utilitarian, worst_case


@worst_case(agents=2, items=3, assume=normalized, equals="8/7", source="Bei, Lu, Manurangsi and Suksompong (2021)")
def utilitarian_price_of_ef1(p):
    """With equal row sums, the utilitarian price of EF1 tends to 8/7. The source gives that as a lower bound."""
    return price(optimum(utilitarian, p), largest(p.allocations.where(ef1), utilitarian))
