"""Allocations that are a step away from another. Each is an allocation, whatever its names stand for."""

from collections.abc import Callable

from checker.engines.any_size.logic import Derived, Logic, Member
from checker.engines.formulas.formulas import FALSE, Formula

Receiver = Callable[[Member], Formula]  # true of one agent at most


def unassigned() -> Derived:
    return Derived(lambda item, agent: FALSE, lambda item: FALSE)


def given(f: Logic, base: Member, special: Member, receives: Receiver, is_somebody: Formula) -> Derived:
    return Derived(
        lambda item, agent: f.branch(f.same(item, special), receives(agent), f.owns(base, item, agent)),
        lambda item: f.branch(f.same(item, special), is_somebody, f.is_owned(base, item)),
    )


def swapped(f: Logic, base: Member, first: Member, second: Member) -> Derived:
    def holds(item: Member, agent: Member) -> Formula:
        otherwise = f.branch(f.same(agent, second), f.owns(base, item, first), f.owns(base, item, agent))
        return f.branch(f.same(agent, first), f.owns(base, item, second), otherwise)

    return Derived(holds, lambda item: f.is_owned(base, item))


def permuted(f: Logic, base: Member, source: Callable[[Member], Member]) -> Derived:
    """Each agent takes the bundle of her source, which must be a permutation."""
    return Derived(lambda item, agent: f.owns(base, item, source(agent)), lambda item: f.is_owned(base, item))
