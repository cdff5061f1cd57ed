"""Which notions imply which: one claim for each ordered pair."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import permutations
from typing import Any

from checker.deciding.results import Result
from checker.language.binders import forall, implies
from checker.language.claims import Claim, Definition, always

Pair = tuple[str, str]


def implications(
    notions: dict[str, Callable[..., Any]], agents: Sequence[int], items: Sequence[int], assume: Definition | None
) -> dict[Pair, Claim]:
    def claim(first: str, second: str) -> Claim:
        decorate = always(agents=agents, items=items, assume=assume, name=f"{first}_implies_{second}")
        return decorate(lambda p: forall(p.allocations, lambda a: implies(notions[first](a), notions[second](a))))

    return {(first, second): claim(first, second) for first, second in permutations(notions, 2)}


@dataclass(frozen=True)
class Atlas:
    names: list[str]
    results: dict[Pair, Result]

    def implies(self, first: str, second: str) -> bool:
        return first == second or self.results[first, second].verdict == "proved"

    @property
    def classes(self) -> list[tuple[str, ...]]:
        """The notions, with equivalent ones together."""
        found: list[tuple[str, ...]] = []
        for name in self.names:
            if not any(name in each for each in found):
                left = [other for other in self.names if not any(other in each for each in found)]
                found.append(tuple(x for x in left if self.implies(name, x) and self.implies(x, name)))
        return found

    @property
    def arrows(self) -> list[tuple[tuple[str, ...], tuple[str, ...]]]:
        """The implications that do not follow from two others."""
        every = [(x, y) for x, y in permutations(self.classes, 2) if self.implies(x[0], y[0])]
        return [(x, y) for x, y in every if not any((x, z) in every and (z, y) in every for z in self.classes)]
