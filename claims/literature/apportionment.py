"""One more item, or seat, should harm nobody. Ties go to the lower number."""

import math
from fractions import Fraction

from checker import ANY, algorithm, always, count, forall

CSS = "Chakraborty, Schmidt-Kraepelin and Suksompong (2021)"


def nobody_loses_by_an_item(mechanism, p, measure):
    def compared(more, fewer):
        return forall(p.agents, lambda i: measure(more, i) >= measure(fewer, i))

    def without(a, o):
        return forall(mechanism.outcomes(p.without(item=o)), lambda b: compared(a, b))

    return forall(mechanism.outcomes(p), lambda a: forall(p.items, lambda o: without(a, o)))


def seats(a, i):
    return count(a.bundle(i))


@algorithm
def largest_remainders(u, weights, m):
    """Each gets her quota rounded down, and the largest remainders get the seats that are left."""
    given = [math.floor(weight * m) for weight in weights]
    for i in sorted(range(len(u)), key=lambda i: given[i] - weights[i] * m)[: m - sum(given)]:
        given[i] += 1
    return given


@always(agents=[2, 3], items=range(1, 6), weights=ANY, expect="refuted")
def no_alabama_paradox(p):
    return nobody_loses_by_an_item(largest_remainders, p, seats)


@always(agents=2, items=range(1, 9), weights=ANY)
def no_alabama_paradox_for_two(p):
    return nobody_loses_by_an_item(largest_remainders, p, seats)


def divisor_method(offset):
    @algorithm
    def picking(u, weights, m):
        """The agent with the least (picks so far + offset) / weight takes her favourite of what is left."""
        left, bundles = list(range(m)), [[] for _ in u]
        while left:
            i = min(range(len(u)), key=lambda i: (len(bundles[i]) + offset) / weights[i])
            bundles[i].append(max(left, key=lambda o: u[i][o]))
            left.remove(bundles[i][-1])
        return bundles

    return lambda p: nobody_loses_by_an_item(picking, p, lambda a, i: a.value(i))


for name, offset in {"adams": 0, "webster": Fraction(1, 2), "jefferson": 1}.items():
    claim = always(agents=[2, 3], items=range(1, 5), weights=ANY, source=CSS, name=f"{name}_is_resource_monotone")
    claim(divisor_method(offset))
