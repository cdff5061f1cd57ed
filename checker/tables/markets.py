"""AnyPrice shares and equilibrium prices of an additive table, without listing all sets.

A linear programme proposes prices, a knapsack finds what an agent would buy at them, and that set joins the programme.
For chores a price is a wage, and a set is within her budget if it earns at least that.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from math import lcm
from typing import NamedTuple

from checker.engines.budget import GaveUpError
from checker.kernel.simplex import Inequality, Refutation, decide
from checker.kernel.values import plain, rational
from checker.language.runs import Owners
from checker.tables.table import NamedTable

_MOST_FOR_A_SHARE, _MOST_FOR_AN_EQUILIBRIUM = 20, 14  # items
Tick = Callable[[], None]


class Offer(NamedTuple):
    cost: Fraction
    value: int
    items: list[int]


class Demand(NamedTuple):
    """That a set must be within an agent's budget, or beyond it."""

    agent: int
    items: list[int]
    is_within: bool


class Conflict(NamedTuple):
    demands: list[Demand]  # which no prices meet together


def _budgets(table: NamedTable, most_items: int) -> list[Fraction]:
    if len(table.items) > most_items:
        raise GaveUpError(f"the search for prices takes at most {most_items} items")
    return [weight / sum(table.weights) for weight in table.weights]


def _offers(values: Sequence[int], costs: Sequence[Fraction], most: Fraction, tick: Tick) -> list[Offer]:
    """The sets up to that cost that no other beats in both cost and value, the cheapest first."""
    scale, front = lcm(*(cost.denominator for cost in costs)), [(0, 0, 0)]  # cost, minus the value, and a bit mask
    for o, value in enumerate(values):
        tick()
        cost = int(costs[o] * scale)
        sets, front = sorted(front + [(x + cost, y - value, mask | 1 << o) for x, y, mask in front]), []
        for each in sets:
            if not front or each[1] < front[-1][1]:
                front.append(each)
    items, limit = range(len(values)), most * scale // 1
    return [Offer(Fraction(x, scale), -y, [o for o in items if mask >> o & 1]) for x, y, mask in front if x <= limit]


def anyprice_share(table: NamedTable, agent: int, tick: Tick) -> Fraction:
    row, budget = table.integers[agent], _budgets(table, _MOST_FOR_A_SHARE)[agent]
    # To be paid for some chores is to take them all, and buy herself free of the others with the rest of the money.
    parts = [1 - budget if x < 0 else budget for x in row]
    return (sum(x for x in row if x < 0) + _share_of_goods(list(map(abs, row)), parts, tick)) * table.unit


def _share_of_goods(values: list[int], owned: list[Fraction], tick: Tick) -> int:
    """Her budget is the price of these parts of the items. The simplex method packs sets worth the share into them.

    If a whole set's worth fits, one of the sets is within the budget at any prices. If not, the dual has prices at
    which none is, and the share is lowered.
    """
    m, one = len(values), Fraction(1)
    share = int(sum(x * part for x, part in zip(values, owned, strict=True)))  # her values as prices allow no more
    basis: list[list[int] | None] = [None] * m  # a set, or the unused part of an item
    rows = [[owned[k], *(one * (k == o) for o in range(m))] for k in range(m)]  # its amount, and a row of the inverse
    while share:
        packed, *prices = (
            sum((row[k] for row, x in zip(rows, basis, strict=True) if x), 0 * one) for k in range(m + 1)
        )
        if packed >= 1:
            break
        if min(prices) < 0:
            entering, items = None, [prices.index(min(prices))]
        else:
            offers = _offers(values, prices, one, tick)
            if not (wanted := [offer.items for offer in offers if offer.value >= share and offer.cost < 1]):
                share = max(offer.value for offer in offers if offer.cost <= packed)
                continue
            entering = items = wanted[0]
        column = [sum(row[o + 1] for o in items) for row in rows]
        # Ties go by the rest of the row, so that no basis comes back.
        pivot, leaving = min(([x / column[k] for x in rows[k]], k) for k in range(m) if column[k] > 0)
        rows = [
            [x - c * y for x, y in zip(row, pivot, strict=True)] if c else row
            for row, c in zip(rows, column, strict=True)
        ]
        rows[leaving], basis[leaving] = pivot, entering
    parts = [(row[0], items) for row, items in zip(rows, basis, strict=True) if items]
    assert all(part >= 0 and sum(values[o] for o in items) >= share for part, items in parts)
    assert all(sum(part for part, items in parts if o in items) <= owned[o] for o in range(m))
    return share


def equilibrium_prices(table: NamedTable, owners: Owners, tick: Tick) -> list[Fraction] | Conflict:
    """With budgets that sum to 1. The simplex checks either answer."""
    budgets, sign, bundles = _budgets(table, _MOST_FOR_AN_EQUILIBRIUM), table.model.sign, table.bundles(owners)

    def inequality(demand: Demand) -> Inequality:
        """The last unknown stands for 1."""
        excess = [*(Fraction(o in demand.items) for o in range(len(owners))), -budgets[demand.agent]]
        side = -sign if demand.is_within else sign
        return Inequality(tuple(rational(side * x) for x in excess), not demand.is_within, demand)

    system = [Inequality((*[rational(0)] * len(owners), rational(1)), True)]
    system += [inequality(Demand(i, bundle, is_within=True)) for i, bundle in enumerate(bundles)]
    while not isinstance(found := decide(system, rational(1), tick), Refutation):
        prices, known = [Fraction(plain(x / found[-1])) for x in found[:-1]], len(system)
        for i, row in enumerate(table.integers):
            own, offers = (
                sum(row[o] for o in bundles[i]),
                _offers(row, [sign * x for x in prices], sign * budgets[i], tick),
            )
            system += [inequality(Demand(i, offer.items, is_within=False)) for offer in offers if offer.value > own][:1]
        if len(system) == known:
            return prices
    return Conflict([row.origin for _, row in found.parts if row.origin])
