"""The greedy mechanisms on many runs at once. Ties are decided in exact integers; floats only average the results."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

_CHUNK = 4096  # runs at a time, which keeps the arrays in the cache


class Runs(NamedTuple):
    """The last axis is the run."""

    own: Any  # own[i]: what agent i has
    gaps: Any  # gaps[i, j]: how much more agent i values j's bundle than her own

    def take(self, runs: Any) -> "Runs":
        return Runs(self.own.take(runs, -1), self.gaps.take(runs, -1))


class Lottery(NamedTuple):
    means: dict[str, float]
    best_egalitarian: int  # of any outcome that was seen
    is_exact: bool


def _summed(size: Callable[[Any], Any]) -> Callable[[Runs, Any, Any], Any]:
    def winners(runs: Runs, bids: Any, across: Any) -> Any:
        """The index's denominator is the same for every taker, so only the change in its sum matters."""
        gaps, kind = runs.gaps, runs.gaps.dtype
        now = size(gaps)
        change = (size(gaps - across) - now).sum(1, kind) + (size(gaps + across) - now).sum(0, kind)
        change = np.where(bids > 0, change, np.iinfo(kind).max)
        return (change == change.min(0)) & (bids > 0)

    return winners


def _gini_winners(runs: Runs, bids: Any, across: Any) -> Any:
    apart = runs.own[:, None] - runs.own[None]
    now = np.abs(apart)
    tops = now.sum((0, 1), np.int64) // 2 + (np.abs(apart + across) - now).sum(1, np.int64)
    bottoms = runs.own.sum(0, np.int64) + bids
    top, bottom = np.ones_like(tops[0]), np.zeros_like(tops[0])  # infinity
    for agent in range(len(tops)):
        better = (tops[agent] * bottom < top * bottoms[agent]) & (bids[agent] > 0)
        top, bottom = np.where(better, tops[agent], top), np.where(better, bottoms[agent], bottom)
    return (tops * bottom == top * bottoms) & (bids > 0)


MECHANISMS = {
    "gini": _gini_winners,
    "subjective_gini": _summed(np.abs),
    "envy": _summed(lambda gaps: np.maximum(gaps, 0)),
}


class Simulator:
    def __init__(self, utilities: Any, mechanism: str) -> None:
        self.n, self.m = utilities.shape
        largest = max(int(utilities.sum(1).max()), 2 * self.n * int(utilities.max())) + int(utilities.max())
        if largest**2 * self.n**3 >= 2**62:
            raise OverflowError("the utilities are too large to simulate")
        self.utilities = utilities.astype(np.int16 if largest < 2**15 - 1 else np.int32)
        self._winners, self._others = MECHANISMS[mechanism], 1 - np.eye(self.n, dtype=self.utilities.dtype)[:, :, None]

    def lottery(self, samples: int, random: np.random.Generator, shuffle: bool = False) -> Lottery:
        """Every outcome with its chance, while there are no more than `samples`. From then on, so many random runs."""
        kind = self.utilities.dtype
        runs, chances, item = Runs(np.zeros((self.n, 1), kind), np.zeros((self.n, self.n, 1), kind)), np.ones(1), 0
        while not shuffle and item < self.m:
            bids = self.utilities[:, item, None]
            if bids.any():
                winners = self._winners(runs, bids, bids[:, None] * self._others)
                if np.count_nonzero(winners) > samples:
                    break
                takers, parents = np.nonzero(winners)
                runs, chances = runs.take(parents), (chances / winners.sum(0))[parents]
                self._give(runs, np.arange(self.n)[:, None] == takers, bids, bids[:, None] * self._others)
            item += 1
        if item == self.m:
            return Lottery({name: float(x @ chances) for name, x in _measures(runs).items()}, _best(runs), True)
        sums, best = dict[str, float](), 0
        for start in range(0, samples, _CHUNK):
            chunk = runs.take(random.choice(len(chances), min(_CHUNK, samples - start), p=chances / chances.sum()))
            self._finish(chunk, item, random, shuffle)
            sums = {name: sums.get(name, 0) + float(x.sum()) for name, x in _measures(chunk).items()}
            best = max(best, _best(chunk))
        return Lottery({name: total / samples for name, total in sums.items()}, best, False)

    def _finish(self, runs: Runs, first: int, random: np.random.Generator, shuffle: bool) -> None:
        count, order = runs.own.shape[1], np.arange(first, self.m)[:, None]
        for items in random.permuted(np.tile(order, count), axis=0) if shuffle else order:
            bids = self.utilities.take(items, 1)
            across = bids[:, None] * self._others
            winners = self._winners(runs, bids, across)
            ranks = winners.astype(np.int8)
            for agent in range(1, self.n):
                ranks[agent] += ranks[agent - 1]
            drawn = (random.random(count) * ranks[-1]).astype(np.int8) + 1
            self._give(runs, winners & (ranks == drawn), bids, across)

    def _give(self, runs: Runs, takers: Any, bids: Any, across: Any) -> None:
        own, gaps = runs
        takers = takers.astype(own.dtype)
        own += bids * takers
        gaps += across * (takers[None] - takers[:, None])


def _best(runs: Runs) -> int:
    return int(runs.own.min(0).max())


def _measures(runs: Runs) -> dict[str, Any]:
    own, gaps, n = runs.own.astype(np.int64), runs.gaps.astype(np.int64), len(runs.own)
    welfare = own.sum(0)
    everything = np.maximum(gaps.sum((0, 1)) + n * welfare, 1)  # where a denominator is 0, so is its numerator
    return {
        "gini": np.abs(own[:, None] - own[None]).sum((0, 1)) / (2 * n * np.maximum(welfare, 1)),
        "subjective_gini": np.abs(gaps).sum((0, 1)) / (2 * everything),
        "envy": np.maximum(gaps, 0).sum((0, 1)) / everything,
        "utilitarian": welfare,
        "egalitarian": own.min(0),
    }
