"""Which notions imply which: one claim for each ordered pair, about any number of items."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import permutations
from typing import Any

from checker.deciding.general_attempts import EVERYTHING, Attempts
from checker.deciding.results import Coverage, Result
from checker.deciding.settings import Settings, question_of
from checker.deciding.verdicts import decide
from checker.engines.budget import Deadline
from checker.language.binders import forall, implies
from checker.language.claims import Claim, Definition, always
from checker.language.scope import Span

Pair = tuple[str, str]
_FIRST_TURN = 6.0  # seconds for a pair, before it is known whether it follows from others
_SECONDS_FOR_ANY_AGENTS = 3.0


def implications(
    notions: dict[str, Callable[..., Any]], agents: Sequence[int], items: Sequence[int], assume: Definition | None
) -> dict[Pair, Claim]:
    """`items` is only where to look for a counterexample."""

    def claim(first: str, second: str) -> Claim:
        decorate = always(agents=agents, items=items, assume=assume, name=f"{first}_implies_{second}")
        bounded = decorate(lambda p: forall(p.allocations, lambda a: implies(notions[first](a), notions[second](a))))
        return replace(bounded, spans=tuple(Span(n, None) for n in agents))

    return {(first, second): claim(first, second) for first, second in permutations(notions, 2)}


@dataclass(frozen=True)
class Atlas:
    names: list[str]
    results: dict[Pair, Result] = field(default_factory=dict)
    through: dict[Pair, str] = field(default_factory=dict)  # the middle notion, where transitivity gave the proof

    def implies(self, first: str, second: str) -> bool:
        result = self.results.get((first, second))
        return first == second or (result is not None and result.verdict == "proved")

    def for_any_agents(self, first: str, second: str) -> bool:
        return first == second or (
            self.implies(first, second) and EVERYTHING in self.results[first, second].coverage.in_general
        )

    def between(self, pair: Pair, holds: Callable[[str, str], bool]) -> list[str]:
        return [name for name in self.names if name not in pair and holds(pair[0], name) and holds(name, pair[1])]

    def pairs(self, verdict: str) -> list[Pair]:
        return [pair for pair in permutations(self.names, 2) if self.results[pair].verdict == verdict]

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


def chart(names: list[str], claims: dict[Pair, Claim], settings: Settings) -> Atlas:
    """Decide every pair, and then try each implication for any number of agents."""
    atlas = Atlas(names)

    def each(work: Callable[[Pair, Settings], None], pairs: list[Pair], seconds: float) -> None:
        def turn(pair: Pair) -> None:
            label = f"[{pairs.index(pair) + 1}/{len(pairs)}] {claims[pair].name}"
            work(
                pair, replace(settings, timeout=seconds, progress=lambda doing: settings.progress(f"{label}: {doing}"))
            )

        for future in settings.crew.each(turn, pairs):
            future.result()

    settle = partial(_settle, atlas, claims)
    each(settle, list(claims), min(_FIRST_TURN, settings.timeout))
    if settings.timeout > _FIRST_TURN:
        each(settle, atlas.pairs("unknown"), settings.timeout - _FIRST_TURN)
    while any(_infer(atlas, pair, claims[pair]) for pair in atlas.pairs("unknown")):
        pass
    shortest_first = sorted(atlas.pairs("proved"), key=lambda pair: len(atlas.between(pair, atlas.implies)))
    each(partial(_widen, atlas), shortest_first, min(_SECONDS_FOR_ANY_AGENTS, settings.timeout))
    return replace(atlas, results={pair: atlas.results[pair] for pair in claims})


def _settle(atlas: Atlas, claims: dict[Pair, Claim], pair: Pair, settings: Settings) -> None:
    if not _infer(atlas, pair, claims[pair]):
        atlas.results[pair] = decide(claims[pair], replace(settings, decided={}))


def _infer(atlas: Atlas, pair: Pair, claim: Claim) -> bool:
    """Transitivity is sound since all the claims have one scope and one assumption, and range over all allocations."""
    for middle in atlas.between(pair, atlas.implies)[:1]:
        coverage = Coverage(in_general=claim.spans)
        notice = f"It follows by transitivity, through {middle}."
        atlas.results[pair], atlas.through[pair] = Result(claim, "proved", coverage=coverage, notices=(notice,)), middle
    return pair in atlas.through


def _widen(atlas: Atlas, pair: Pair, settings: Settings) -> None:
    result = atlas.results[pair]
    attempts = Attempts(result.claim, question_of(result.claim, settings), settings)
    if atlas.between(pair, atlas.for_any_agents) or attempts.settle(EVERYTHING, Deadline(settings.timeout)):
        coverage = replace(result.coverage, in_general=(*result.coverage.in_general, EVERYTHING))
        atlas.results[pair] = replace(result, coverage=coverage)
