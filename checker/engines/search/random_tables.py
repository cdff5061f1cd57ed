"""Random tables of a model, grown from tables of additive goods.

Hardly any random set function is submodular, or even monotone, so valuations come from families that are.
"""

from collections.abc import Callable, Sequence
from functools import partial
from random import Random
from typing import Any

from checker.language.models import ANY, Model
from checker.language.rows import make_row, sums_by_bundle

Values = list[Any]  # by item, or by the bit mask of a bundle
Family = Callable[[Values, Random], Values]  # from numbers for the items to a monotone valuation


def additive(items: Values, random: Random) -> Values:
    return sums_by_bundle(items)


def unit_demand(items: Values, random: Random) -> Values:
    best = [0]
    for value in items:
        best += [max(value, others) for others in best]
    return best


def budget_additive(items: Values, random: Random) -> Values:
    sums = sums_by_bundle(items)
    budget = max(random.choice(sums), random.choice(items))
    return [min(value, budget) for value in sums]


def coverage(items: Values, random: Random) -> Values:
    """Each item covers some elements, and a bundle is worth those that it covers."""
    worth = sums_by_bundle([random.choice(items) for _ in range(random.randint(2, 7))])
    covered = [0]
    for _ in items:
        own = random.randrange(len(worth)) & random.choice([-1, random.randrange(len(worth))])
        covered += [own | others for others in covered]
    return [worth[elements] for elements in covered]


def matroid_rank(items: Values, random: Random) -> Values:
    """Of vectors over the field with two elements, or of a partition matroid with a limit on the whole."""
    if random.random() < 0.5:
        dimension = random.randint(1, len(items))
        bases: list[tuple[int, ...]] = [()]
        for _ in items:
            bases += map(partial(_extended, random.getrandbits(dimension)), bases[:])
        return list(map(len, bases))
    homes, most = [random.randrange(3) for _ in items], random.randint(1, len(items))
    parts = [(sum(1 << o for o, home in enumerate(homes) if home == k), random.randint(1, 2)) for k in range(3)]
    bundles = range(1 << len(items))
    return [min(most, sum(min(room, (mask & part).bit_count()) for part, room in parts)) for mask in bundles]


def _extended(vector: int, basis: tuple[int, ...]) -> tuple[int, ...]:
    for other in basis:
        vector = min(vector, vector ^ other)
    return (*basis, vector) if vector else basis


def best_of_additive(items: Values, random: Random) -> Values:
    others = [[random.choice([0, *items]) for _ in items] for _ in range(random.randint(1, 3))]
    return list(map(max, zip(*map(sums_by_bundle, [items, *others]), strict=True)))


def packages(items: Values, random: Random) -> Values:
    """A bundle is worth the best of a few packages that it contains, which can be any monotone valuation."""
    count = 1 << len(items)
    values: Values = [0] * count
    for _ in range(random.randint(1, 3 * len(items))):
        values[random.randrange(1, count)] = random.choice(items)
    return monotone(values)


def monotone(values: Values) -> Values:
    """The least monotone valuation that is nowhere lower."""
    for item in range(len(values).bit_length() - 1):
        values = [max(value, values[mask & ~(1 << item)]) for mask, value in enumerate(values)]
    return values


def dual(family: Family, items: Values, random: Random) -> Values:
    """What the whole loses without the bundle. It is supermodular where the family is submodular."""
    values = family(items, random)
    return [values[-1] - rest for rest in reversed(values)]


def tilted(family: Family, items: Values, random: Random) -> Values:
    """With ties broken by an additive valuation, which keeps it submodular or supermodular."""
    slope = sums_by_bundle([random.randint(0, 2) for _ in items])
    factor = random.choice([1, 2 * len(items) + 1])
    return [factor * value + more for value, more in zip(family(items, random), slope, strict=True)]


def perturbed(family: Family, items: Values, random: Random) -> Values:
    factor = random.choice([1, 2, 10])
    values = [factor * value for value in family(items, random)]
    for _ in range(random.choice([1, 2, len(values)])):
        values[random.randrange(1, len(values))] += random.choice([-1, 1])
    return monotone(values)


SUBMODULAR: list[Family] = [additive, unit_demand, budget_additive, coverage, matroid_rank]


def _any_family(random: Random) -> Family:
    family = random.choice([*SUBMODULAR, coverage, best_of_additive, packages])
    for change, chance in ((dual, 0.35), (tilted, 0.25), (perturbed, 0.2)):
        family = partial(change, family) if random.random() < chance else family
    return family


def draw_table(goods: Sequence[Sequence[Any]], model: Model, random: Random) -> list[tuple[Any, ...]]:
    """All rows are of one family, and equal rows stay equal, so that the table can meet an assumption."""
    family, seed = additive if model.additive else _any_family(random), random.getrandbits(32)
    mixing = random.choice(["by item", "by item", "by entry", "by entry", "by agent", "shifted"])

    def values(row: Values) -> Values:
        own = Random(hash((seed, *row)))
        drawn = row if model.additive else family(row, own)
        if model.sign or mixing == "by agent":
            sign = model.sign or own.choice([-1, 1])
            return [sign * value for value in drawn]
        if mixing == "shifted":
            cost = Random(seed).choice(goods[0])
            return [x - cost * (1 if model.additive else mask.bit_count()) for mask, x in enumerate(drawn)]
        chores = (Random(seed) if mixing == "by item" else own).getrandbits(len(row))
        if model.additive:
            return [-x if chores >> o & 1 else x for o, x in enumerate(row)]
        return [drawn[mask & ~chores] - drawn[mask & chores] for mask in range(len(drawn))]

    heaviest = random.choice([2, 3, 5, 12, 100])
    weights = [random.choice([1, random.randint(1, heaviest)]) if model.weights is ANY else None for _ in goods]
    return [make_row(values(list(row)), not model.additive, w) for row, w in zip(goods, weights, strict=True)]
