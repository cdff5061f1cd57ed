"""Each claim is plainly true, and its proof in Lean needs the rules for reading terms that its name gives."""

import pytest
from test_lean_proofs import EVERY_SIZE, in_lean, needs_lean, written

import checker as c
from checker.engines.budget import GaveUpError


def for_pairs(p, condition):
    return c.forall(
        p.partial_allocations, lambda a: c.forall(p.agents, lambda i: c.forall(p.agents, lambda j: condition(a, i, j)))
    )


def quotients(p):
    return for_pairs(p, lambda a, i, j: c.implies(a.value(i) / p.weight(j) < a.value(j) / p.weight(j), a.value(j) > 0))


def listed_agents_and_weights(p):
    return c.forall(p.allocations, lambda a: c.smallest(p.agents, a.value) <= p.entitlement(1) * c.utilitarian(a))


def equal_rows(p):
    return c.forall(p.allocations, lambda a: a.value(0, 1) == a.value(1))


def swaps_and_costs(p):
    def changes_little(a, i, j):
        b = a.swap(i, j)
        return (b.value(i) == a.value(i, j)) & (c.count(b.unallocated) == c.count(a.unallocated))

    return for_pairs(p, changes_little)


def equal_allocations(p):
    return c.forall(p.allocations, lambda a: c.forall(p.allocations, lambda b: c.implies(a == b, b == a)))


def steps(p):
    def can_be_given_something(a, i, j):
        options = c.choose(p.items, lambda o: a.give(o, i)) | c.choose(p.items, lambda o: a.give(o, j))
        return c.exists(
            options.where(lambda b: b.value(i) >= 0), lambda b: c.exists(p.items, lambda o: b.owner(o) == i)
        )

    return for_pairs(p, can_be_given_something)


@needs_lean
@pytest.mark.parametrize(
    ("statement", "options"),
    [
        (quotients, {"weights": c.ANY}),
        (listed_agents_and_weights, {"agents": 2, "weights": [1, 2]}),
        (equal_rows, {"agents": 2, "assume": c.identical}),
        (swaps_and_costs, {"values": "chores", "additive": False}),
        (equal_allocations, {}),
        (steps, {}),
    ],
)
def test_lean_accepts_the_reading(statement, options, tmp_path):
    assert in_lean(written(c.always(**EVERY_SIZE | options)(statement)), tmp_path) == ("accepted", "", False)


def own_item_is_within_the_bundle(p):
    return c.forall(
        p.allocations, lambda a: c.forall(p.items, lambda o: p.utility(a.owner(o), o) <= a.value(a.owner(o)))
    )


def test_an_owner_as_an_agent_is_refused():
    with pytest.raises(GaveUpError, match="stands for an agent"):
        written(c.always(**EVERY_SIZE)(own_item_is_within_the_bundle))


def test_a_division_that_only_the_assumption_allows_is_refused():
    """There the engine's quotient by 0 is not Lean's."""
    with pytest.raises(GaveUpError, match="may divide by zero"):
        written(c.always(**EVERY_SIZE, assume=c.positive)(lambda p: p.utility(0, 0) / p.value(0, p.items) <= 1))
