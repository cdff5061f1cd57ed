"""The notions again, on plain lists, sharing nothing with the package. An allocation is a tuple of owners."""

from fractions import Fraction
from itertools import product
from math import prod
from statistics import harmonic_mean, mean


def table(rows):
    return [[Fraction(entry) for entry in row] for row in rows]


def random_table(random, agents, items, values=(0, 0, 1, 1, 2, 3, 5, Fraction(1, 2))):
    return table([[random.choice(values) for _ in range(items)] for _ in range(agents)])


def allocations(u, partial=False):
    return list(product([*range(len(u)), *[None] * partial], repeat=len(u[0])))


def bundles(u, owners):
    return [[o for o, owner in enumerate(owners) if owner == i] for i in range(len(u))]


def views(u, owners):
    return [[sum((row[o] for o in bundle), Fraction(0)) for bundle in bundles(u, owners)] for row in u]


def own(u, owners):
    return [row[i] for i, row in enumerate(views(u, owners))]


def gini(u, owners):
    x, n = sorted(own(u, owners)), len(u)
    return sum((2 * k - n + 1) * v for k, v in enumerate(x)) / (n * sum(x)) if any(x) else 0


def subjective_gini(u, owners):
    v = views(u, owners)
    whole = sum(map(sum, v))
    return sum(abs(row[i] - x) for i, row in enumerate(v) for x in row) / (2 * whole) if whole else 0


def envy(u, owners):
    v = views(u, owners)
    whole = sum(map(sum, v))
    return sum(x - row[i] for i, row in enumerate(v) for x in row if x > row[i]) / whole if whole else 0


def utilitarian(u, owners):
    return sum(own(u, owners))


def egalitarian(u, owners):
    return min(own(u, owners))


def envy_free(u, owners):
    return all(row[i] == max(row) for i, row in enumerate(views(u, owners)))


def pareto_efficient(u, owners):
    mine = own(u, owners)
    others = (own(u, other) for other in allocations(u))
    return not any(x != mine and all(a >= b for a, b in zip(x, mine, strict=True)) for x in others)


def responsive(u, owners):
    wanted = [o for o in range(len(owners)) if any(row[o] for row in u)]
    return all(owners[o] is not None and u[owners[o]][o] > 0 for o in wanted)


def bidders(u, o):
    return [i for i, row in enumerate(u) if row[o] > 0] or [None]


def minimizing(index, u):
    allowed = list(product(*(bidders(u, o) for o in range(len(u[0])))))
    least = min(index(u, owners) for owners in allowed)
    return [owners for owners in allowed if index(u, owners) == least]


def greedy(index, u):
    """Each outcome with its probability."""
    lottery = {(): Fraction(1)}
    for o in range(len(u[0])):
        seen, following = [row[: o + 1] for row in u], {}
        for owners, chance in lottery.items():
            scores = {i: index(seen, (*owners, i)) for i in bidders(u, o)}
            winners = [i for i in scores if scores[i] == min(scores.values())]
            following.update({(*owners, i): chance / len(winners) for i in winners})
        lottery = following
    return lottery


def nash(u, owners):
    return prod(own(u, owners))


def hoover(u, owners):
    x = own(u, owners)
    return sum(v - sum(x) / len(x) for v in x if v > sum(x) / len(x)) / sum(x) if any(x) else 0


def atkinson(u, owners):
    x = own(u, owners)
    return 1 - harmonic_mean(x) / mean(x) if any(x) else 0


def _up_to_one(u, owners, judge, choose, zeros=True):
    """`judge(i, j)` is the agent whose utilities value j's bundle."""
    for (i, mine), (j, bundle) in product(enumerate(own(u, owners)), enumerate(bundles(u, owners))):
        values = [u[judge(i, j)][o] for o in bundle]
        if mine < sum(values) - choose((x for x in values if x or zeros), default=0):
            return False
    return True


def ef1(u, owners):
    return _up_to_one(u, owners, lambda i, j: i, max)


def efx(u, owners):
    return _up_to_one(u, owners, lambda i, j: i, min, zeros=False)


def efx0(u, owners):
    return _up_to_one(u, owners, lambda i, j: i, min)


def eq1(u, owners):
    return _up_to_one(u, owners, lambda i, j: j, max)


def eqx(u, owners):
    return _up_to_one(u, owners, lambda i, j: j, min, zeros=False)


def eqx0(u, owners):
    return _up_to_one(u, owners, lambda i, j: j, min)


def equitable(u, owners):
    return len(set(own(u, owners))) == 1


def _proportional_with(u, owners, choose):
    extras = [choose([x for o, x in enumerate(row) if x and owners[o] != i] or [0]) for i, row in enumerate(u)]
    return all(len(u) * (x + extra) >= sum(row) for x, extra, row in zip(own(u, owners), extras, u, strict=True))


def proportional(u, owners):
    return _proportional_with(u, owners, lambda values: 0)


def prop1(u, owners):
    return _proportional_with(u, owners, max)


def propx(u, owners):
    return _proportional_with(u, owners, min)


def share(row, parts):
    return max(min(own([row] * parts, owners)) for owners in allocations([row] * parts))


def mms(u, owners):
    return all(x >= share(row, len(u)) for x, row in zip(own(u, owners), u, strict=True))


def pmms(u, owners):
    pairs = [(i, j) for i, j in product(range(len(u)), repeat=2) if i != j]
    return all(own(u, owners)[i] >= share([x for o, x in enumerate(u[i]) if owners[o] in (i, j)], 2) for i, j in pairs)
