"""Cutting one agent's items into bundles so that the worst is as good as it can be."""

from collections.abc import Callable, Iterator
from heapq import heapreplace

_MOST_BITS = 50_000_000  # of the table of subset sums
Tick = Callable[[], None]


def best_halves(values: list[int], tick: Tick) -> list[int]:
    """The positions of a heaviest part that is worth at most half."""
    half = sum(values) // 2
    if half * len(values) > 20 * _MOST_BITS:
        return min(_best_cover(values, 2, tick)[:2], key=lambda part: sum(values[k] for k in part))
    sums = [1]  # bit s says that some of the first items add up to s
    for value in values:
        tick()
        sums.append((sums[-1] | sums[-1] << value) & ((2 << half) - 1) if value <= half else sums[-1])
    left, part = sums[-1].bit_length() - 1, []
    for position in reversed(range(len(values))):
        if not sums[position] >> left & 1:
            part.append(position)
            left -= values[position]
    return part


def maximin(values: list[int], bundles: int, tick: Tick) -> int:
    parts = [best_halves(values, tick)] if bundles == 2 else _best_cover(values, bundles, tick)
    return min(sum(values[k] for k in part) for part in parts)


def _best_cover(values: list[int], bundles: int, tick: Tick) -> list[list[int]]:
    """By bisection, from the greedy cut up to a ceiling. Items that no bundle needs go to the first."""
    order = sorted((k for k, value in enumerate(values) if value), key=lambda k: -values[k])
    loads = [(0, number, list[int]()) for number in range(bundles)]
    for k in order:
        heapreplace(loads, (loads[0][0] + values[k], loads[0][1], [*loads[0][2], k]))
    best, low = [part for _, _, part in loads], loads[0][0]
    # The j greatest items lie in j bundles at most, so the other bundles share the rest.
    high = target = min(sum(values[k] for k in order[j:]) // (bundles - j) for j in range(bundles))
    while low < high:
        if found := _Cover(values, target, tick).of(tuple(order), bundles):
            best, low = found, min(sum(values[k] for k in part) for part in found)
        else:
            high = target - 1
        target = (low + high + 1) // 2
    return best


class _Cover:
    """Bundles that are each worth the target. It is enough to try those that need every one of their items."""

    def __init__(self, values: list[int], target: int, tick: Tick) -> None:
        self.values, self.target, self.tick = values, target, tick
        self._failed: set[tuple[int, ...]] = set()

    def of(self, items: tuple[int, ...], bundles: int) -> list[list[int]] | None:
        worth = [self.values[k] for k in items]
        if (spare := sum(worth) - bundles * self.target) < 0 or (key := (bundles, *worth)) in self._failed:
            return None
        if bundles == 1:
            return [list(items)]
        # The greatest item can take the place of any other, so some bundle may as well have it.
        for rest in self._completions(worth, 1, self.target - worth[0], spare, sum(worth[1:])):
            taken = {0, *rest}
            if found := self.of(tuple(k for place, k in enumerate(items) if place not in taken), bundles - 1):
                return [*found, [items[place] for place in taken]]
        if len(self._failed) < 200_000:
            self._failed.add(key)
        return None

    def _completions(self, worth: list[int], start: int, need: int, spare: int, left: int) -> Iterator[tuple[int, ...]]:
        if need <= 0:
            yield from [()] * (-need <= spare)
            return
        self.tick()
        for place in range(start, len(worth)):
            if left < need:
                return
            left -= (value := worth[place])
            # Of the items that complete the bundle alone, the least leaves the most for the others.
            beaten = place + 1 < len(worth) and worth[place + 1] >= need
            repeats = place > start and worth[place - 1] == value < need
            if not (beaten or repeats):
                yield from ((place, *rest) for rest in self._completions(worth, place + 1, need - value, spare, left))
