"""Good allocations without a proof: simple rules, then moves and swaps of items."""

from collections.abc import Iterator
from itertools import combinations, product

from checker.language.runs import Owners
from checker.tables.solving.stage import Stage


def simple_allocations(rows: list[list[int]], one_each: bool) -> Iterator[Owners]:
    agents, items = range(len(rows)), range(len(rows[0]))
    wishes, picks = [iter(sorted(items, key=row.__getitem__, reverse=True)) for row in rows], dict[int, int]()
    for turn in items[: len(rows)] if one_each else items:
        picks[next(item for item in wishes[turn % len(rows)] if item not in picks)] = turn % len(rows)
    yield tuple(picks.get(item) for item in items)
    if one_each:
        return
    for choose in (max, min):
        yield tuple(choose(agents, key=column.__getitem__) for column in zip(*rows, strict=True))
    yield (0,) * len(items)


def climb(stage: Stage) -> None:
    while stage.best and not stage.is_settled and any(map(stage.offer, _neighbours(stage.best, stage.judge.table.n))):
        pass


def _neighbours(owners: Owners, agents: int) -> Iterator[Owners]:
    for item, agent in product(range(len(owners)), range(agents)):
        if agent != owners[item]:
            yield (*owners[:item], agent, *owners[item + 1 :])
    for first, second in combinations(range(len(owners)), 2):
        if owners[first] != owners[second]:
            swapped = list(owners)
            swapped[first], swapped[second] = owners[second], owners[first]
            yield tuple(swapped)
