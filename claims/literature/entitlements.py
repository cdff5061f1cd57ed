"""Agents with unequal entitlements."""

from checker import ANY, algorithm, always, argmax, ef1, exists, forall, positive, sometimes

SOURCE = "Chakraborty, Igarashi, Suksompong and Zick, arXiv 1909.10502"


@algorithm
def weighted_picking(u, weights):
    """Whoever has the fewest items for her weight takes her favourite among those left."""
    left, bundles = list(range(len(u[0]))), [[] for _ in u]
    while left:
        i = min(range(len(u)), key=lambda i: len(bundles[i]) / weights[i])
        best = max(left, key=lambda o: u[i][o])
        left.remove(best)
        bundles[i].append(best)
    return bundles


@always(agents=[2, 3], items=range(1, 5), weights=ANY, source=SOURCE)
def weighted_picking_is_ef1(p):
    """For all weights, the outcome is weighted EF1."""
    return forall(weighted_picking.outcomes(p), ef1)


@sometimes(agents=2, items=range(2, 7), weights=[1, 3], assume=positive, source=SOURCE)
def weighted_nash_welfare_need_not_be_ef1(p):
    """On some problems, no allocation of the greatest weighted Nash welfare is weighted EF1."""
    return ~exists(argmax(p.allocations, lambda a: a.value(0) * a.value(1) ** 3), ef1)
