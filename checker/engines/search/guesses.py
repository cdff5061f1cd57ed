"""Setting tables aside quickly, by guessing an allocation that meets the condition: one that leaves all well off.

A guess is not put to the conjuncts that loop over allocations, apart from spot checks. So a witness may be set aside,
and a table that is set aside never counts as tested.
"""

from functools import cache
from typing import Any

import numpy as np

from checker.engines.search.sieve import Sieve

MOST_ITEMS = 10
_ROUNDS = (1, 0.0), (3, 0.3), (12, 0.6)  # guesses for each table, and how much they favour agents at random
_SPOT_CHECKS = 2


@cache
def _splits(items: int) -> list[tuple[Any, Any]]:
    """For each number of items: the bundles of so many, and each one's subsets."""
    masks = np.arange(1 << items)
    by_count = [[whole for whole in masks.tolist() if whole.bit_count() == count] for count in range(items + 1)]
    return [(np.array(wholes), np.array([masks[masks & ~x == 0] for x in wholes])) for wholes in by_count]


def cheapest_allocations(costs: Any) -> Any:
    """From costs by agent, bundle and table: the allocations of the least total, as masks by agent and table."""
    agents, bundles, count = costs.shape
    least = [costs[0]]  # for the first agents to share out each bundle
    for own in costs[1:-1]:
        least.append(np.empty_like(own))
        for wholes, parts in _splits(bundles.bit_length() - 1):
            least[-1][wholes] = (own[parts] + least[-2][wholes[:, None] ^ parts]).min(axis=1)
    masks, taken = np.arange(bundles)[:, None], []
    left: Any = np.full(count, bundles - 1)
    for agent in range(agents - 1, 0, -1):
        totals = costs[agent] + np.take_along_axis(least[agent - 1], left ^ masks, axis=0)
        taken.append(np.where(masks & ~left, np.inf, totals).argmin(axis=0))
        left = left ^ taken[-1]
    return np.array([left, *reversed(taken)])


def hard_to_guess(sieve: Sieve, entries: Any, random: np.random.Generator) -> Any:
    """The additive tables on which no guess served; all of them, if a guess fails its spot check."""
    agents, items = sieve.size
    members = (np.arange(1 << items)[:, None] >> np.arange(items) & 1).astype(np.float32)
    left = entries
    for count, spread in _ROUNDS:
        if not len(left):
            break
        worth = members @ left.repeat(count, axis=0).astype(np.float32).transpose(1, 2, 0)
        worth = (worth - worth.mean(axis=1, keepdims=True)) / np.maximum(np.ptp(worth, axis=1, keepdims=True), 1)
        urgency = random.uniform(4, 14, worth.shape[2]).astype(np.float32)
        favour = random.normal(0, spread, (agents, 1, worth.shape[2])).astype(np.float32)
        guesses = cheapest_allocations(np.exp(favour - urgency * worth))
        served = sieve.pass_cheaply(left, guesses)
        checked = np.flatnonzero(served)[:_SPOT_CHECKS] if count == 1 else ()
        if not all(sieve.passes_nested(left[k], guesses[:, k]) for k in checked):
            return entries
        left = left[~served.any(axis=1)]
    return left
