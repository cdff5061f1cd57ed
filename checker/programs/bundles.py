"""Reading what a function returned as an allocation."""

import numbers
import operator
from collections.abc import Iterable, Mapping
from itertools import islice
from typing import Any

from checker.language.runs import Owners


class BadResultError(Exception):
    pass


def is_listing(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | Mapping | set | frozenset)


def for_each_agent(result: Any, agents: int, plural: str, default: Any) -> list[Any]:
    """From a list, or from a mapping in which an agent may be missing."""
    if isinstance(result, Mapping) and set(result) <= set(range(agents)):
        return [result.get(agent, default) for agent in range(agents)]
    if not is_listing(result):
        wanted = "one list of item numbers" if plural == "bundles" else f"one of the {plural}"
        raise BadResultError(f"returned {kind(result)}; return a list with {wanted} for each agent")
    if len(listed := list(islice(result, agents + 1))) != agents:
        count, least = "more" if len(listed) > agents else len(listed), "empty" if plural == "bundles" else "0"
        raise BadResultError(
            f"returned {count} {plural} for {agents} agents; return one for each, even if it is {least}"
        )
    return listed


def _is_count(value: Any) -> bool:
    return isinstance(value, numbers.Integral) and not isinstance(value, bool)


def _dealt(counts: list[int], items: int) -> Owners:
    if min(counts) < 0 or sum(counts) > items:
        raise BadResultError(f"returned {counts} as numbers of items; each is 0 or more, and there are {items} in all")
    return (*(agent for agent, count in enumerate(counts) for _ in range(count)), *[None] * (items - sum(counts)))


def read_owners(result: Any, agents: int, items: int) -> Owners:
    """From a collection of item numbers for each agent, or from how many each gets. Items may be left over."""
    has_counts = isinstance(result, Mapping) and any(map(_is_count, result.values()))
    bundles = for_each_agent(result, agents, "bundles", 0 if has_counts else ())
    if all(map(_is_count, bundles)):
        return _dealt(list(map(int, bundles)), items)
    owners: list[int | None] = [None] * items
    for agent, bundle in enumerate(bundles):
        if isinstance(bundle, str | Mapping) or not isinstance(bundle, Iterable):
            forms = "a bundle is a list of item numbers, or else each is an int that counts her items"
            raise BadResultError(f"returned {kind(bundle)} as a bundle; {forms}")
        for item in bundle:
            if isinstance(item, bool) or not hasattr(item, "__index__"):
                raise BadResultError(f"returned {kind(item)} as an item; an item is an int from 0")
            if not 0 <= (item := operator.index(item)) < items:
                raise BadResultError(f"returned item {item}, but the items are 0 to {items - 1}; correct the function")
            if owners[item] is not None:
                raise BadResultError(f"gave item {item} twice; give each item to one agent at most")
            owners[item] = agent
    return tuple(owners)


def kind(value: object) -> str:
    return "None" if value is None else f"a value of type {type(value).__name__}"
