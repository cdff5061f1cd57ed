"""Reading what a function returned as an allocation."""

import operator
from collections.abc import Iterable, Mapping
from itertools import islice
from typing import Any

from checker.language.runs import Owners


class BadResultError(Exception):
    pass


def read_owners(result: Any, agents: int, items: int) -> Owners:
    """From one collection of item numbers for each agent. Items may be left over."""
    if isinstance(result, Mapping) and set(result) <= set(range(agents)):
        result = [result.get(agent, ()) for agent in range(agents)]
    if isinstance(result, str | Mapping | set | frozenset) or not isinstance(result, Iterable):
        raise BadResultError(f"returned {kind(result)}; return a list with one list of item numbers for each agent")
    if len(bundles := list(islice(result, agents + 1))) != agents:
        count = "more" if len(bundles) > agents else len(bundles)
        raise BadResultError(f"returned {count} bundles for {agents} agents; return one for each, even if it is empty")
    owners: list[int | None] = [None] * items
    for agent, bundle in enumerate(bundles):
        if isinstance(bundle, str | Mapping) or not isinstance(bundle, Iterable):
            raise BadResultError(f"returned {kind(bundle)} as a bundle; a bundle is a list of item numbers")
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
