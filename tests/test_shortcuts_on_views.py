"""Claims about views and real unknowns on which a shortcut would give a false proof, if it were taken."""

import pytest
from test_duality import verdict

import checker as c
from checker.engines.one_size import encoded_branch


def best(p, i):
    return c.largest(p.items, lambda o: p.utility(i, o))


def worst(p, i):
    return c.smallest(p.items, lambda o: p.utility(i, o))


def spends_all(p, prices):
    return c.total(p.items, lambda o: prices[o]) == p.value(0, p.items)


TRAPS = {
    # With sorted rows, the item that is gone would be her worst.
    "order": lambda p: c.exists(p.without(item=2).allocations, lambda a: a.value(0) >= best(p, 0)),
    # The allocations of the whole problem would give agent 1 something.
    "demand": lambda p: c.exists(p.without(agent=1).allocations, lambda a: a.value(1) >= worst(p, 1)),
    "sorting": lambda p: p.without(item=0).value(1, p.items) <= p.without(item=2).value(1, p.items),
    "representatives": lambda p: c.forall(p.without(agent=0).agents, lambda i: best(p, i) <= best(p, 0)),
    "sorting, by weights": lambda p: c.forall(p.agents, lambda i: p.with_weight(0, times=2).weight(i) * 2 > 1),
    # These hold where the first value is 0 or 1: the price or the constant sets a scale.
    "scale": lambda p: c.forall(p.prices, lambda x: (x[0] * first(p) != 1) | (x[0] <= 1)),
    "scale, by a root": lambda p: first(p) * first(p) <= c.sqrt(2) * first(p),
    "scale, by a floor": lambda p: first(p) * first(p) <= c.floor(p.m / 2) * first(p),
    # It fails only where an item is worth 0.
    "ties": lambda p: ~c.exists(p.prices, lambda x: spends_all(p, x) & (x[0] >= p.value(0, p.items) + worst(p, 0))),
    # No price serves a value of 0.
    "instances": lambda p: c.exists(p.prices, lambda x: x[0] * first(p) >= 1),
}


def first(p):
    return p.utility(0, 0)


@pytest.mark.parametrize("at_once", [0, 20_000])
@pytest.mark.parametrize("trap", TRAPS)
def test_a_trap_is_refuted(trap, at_once, monkeypatch):
    monkeypatch.setattr(encoded_branch, "_MOST_AT_ONCE", at_once)
    assert verdict(TRAPS[trap], 2, 3) == "refuted"
