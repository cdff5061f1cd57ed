"""The notions again, on plain lists, sharing nothing with the package. An allocation is a tuple of owners."""

from fractions import Fraction
from itertools import product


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
