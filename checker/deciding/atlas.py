"""Which notions imply which: one claim for each ordered pair, about any number of items."""

import math
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import permutations
from typing import Any, cast

from checker.deciding import schedules
from checker.deciding.methods import EVERYTHING
from checker.deciding.results import Coverage, Result
from checker.deciding.review import reviewed
from checker.deciding.runner import Schedule, run
from checker.deciding.settings import Settings, question_of
from checker.deciding.survey import Survey
from checker.deciding.verdicts import conclude, located
from checker.engines.budget import Deadline
from checker.kernel.witness import Witness
from checker.language.binders import forall, implies
from checker.language.claims import Claim, Definition, always
from checker.language.errors import ClaimError
from checker.language.exact import Rows
from checker.language.models import GOODS, Model
from checker.language.scope import Span
from checker.language.terms import UndefinedError

Pair = tuple[str, str]
_FEW_ALLOCATIONS = 16  # at a small size
_WORK_AT_SMALL_SIZES, _WORK_FOR_ANY_AGENTS = 1.0, 3.0
_WORK_BEFORE_INFERRING = 6.0  # on a pair, before it is known whether it follows from others


def meaningful(notions: dict[str, Callable[..., Any]], model: Model) -> dict[str, Callable[..., Any]]:
    """Those that the model gives a meaning."""
    kept = {}
    for name, notion in notions.items():
        with suppress(ClaimError):
            implications({"one": notion, "other": notion}, [len(model.listed_weights) or 2], [1], None, model)
            kept[name] = notion
    return kept


def implications(
    notions: dict[str, Callable[..., Any]],
    agents: Sequence[int],
    items: Sequence[int],
    assume: Definition | None,
    model: Model = GOODS,
) -> dict[Pair, Claim]:
    """`items` is only where to look for a counterexample."""

    def claim(first: str, second: str) -> Claim:
        decorate = always(
            agents=agents, items=items, assume=assume, name=f"{first}_implies_{second}", **model._asdict()
        )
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

    def holds_where_searched(self, first: str, second: str) -> bool:
        """Whether it is proved at each of the searched sizes, if not beyond them."""
        if self.implies(first, second):
            return True
        result = self.results[first, second]
        proved, spans = result.coverage.proved, result.coverage.in_general
        return (
            result.verdict == "unknown"
            and not set(result.claim.sizes) <= set(result.coverage.empty)
            and all(size in proved or any(span.covers(size) for span in spans) for size in result.claim.sizes)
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

    @property
    def leads(self) -> list[tuple[tuple[str, ...], tuple[str, ...]]]:
        """As `arrows`, for what is proved at the searched sizes alone."""
        holds = self.holds_where_searched

        def is_stronger(first: str, second: str) -> bool:
            return holds(first, second) and not holds(second, first)

        return [
            (x, y)
            for x, y in permutations(self.classes, 2)
            if holds(x[0], y[0]) and not self.implies(x[0], y[0]) and not self.between((x[0], y[0]), is_stronger)
        ]


def chart(names: list[str], claims: dict[Pair, Claim], settings: Settings) -> Atlas:
    """Refute what small tables refute, decide the rest, and try each implication for any number of agents."""
    atlas, seconds = Atlas(names), dict.fromkeys(claims, 0.0)
    surveys = {pair: Survey(question_of(claim, settings), (), settings, claim.spans) for pair, claim in claims.items()}

    def each(pairs: list[Pair], step: Callable[[Pair, Settings, Deadline], None]) -> None:
        def timed(pair: Pair) -> None:
            label, started = f"[{pairs.index(pair) + 1}/{len(pairs)}] {claims[pair].name}", time.monotonic()
            own = replace(settings, progress=lambda doing: settings.progress(f"{label}: {doing}"))
            deadline = Deadline(settings.timeout - seconds[pair])
            try:
                step(pair, own, deadline)
            except ClaimError as error:
                raise located(error, claims[pair], own, deadline) from None
            seconds[pair] += time.monotonic() - started

        for future in settings.crew.each(timed, pairs):
            future.result()

    def decide(schedule: Schedule, work: float, most: float, pair: Pair, own: Settings, deadline: Deadline) -> None:
        """At the sizes with at most so many allocations."""
        claim, survey = claims[pair], surveys[pair]
        if not _infer(atlas, pair, claim):
            survey.settings, survey.hints = own, _related_tables(atlas, pair)
            survey.add_sizes(size for size in claim.sizes if size.agents**size.items <= most)
            run(schedule, survey, deadline, work)
            atlas.results[pair] = reviewed(conclude(claim, survey, deadline), own, deadline)

    # Most pairs fail at a small size, and a general proof of one of those is work lost.
    each(list(claims), partial(decide, schedules.AT_EACH_SIZE, _WORK_AT_SMALL_SIZES, _FEW_ALLOCATIONS))
    for work in (_WORK_BEFORE_INFERRING, math.inf):
        each(atlas.pairs("unknown"), partial(decide, schedules.ATLAS, work, math.inf))
    while any(_infer(atlas, pair, claims[pair]) for pair in atlas.pairs("unknown")):
        pass
    shortest_first = sorted(atlas.pairs("proved"), key=lambda pair: len(atlas.between(pair, atlas.implies)))
    each(shortest_first, partial(_widen, atlas))
    return replace(atlas, results={pair: replace(atlas.results[pair], seconds=seconds[pair]) for pair in claims})


def _related_tables(atlas: Atlas, pair: Pair) -> list[Witness]:
    """Those that refuted a pair with the same first or second notion."""
    related = (result for (first, second), result in atlas.results.items() if first == pair[0] or second == pair[1])
    tables = dict.fromkeys(cast(Rows, result.witness.utilities) for result in related if result.witness)
    return [Witness(table, (), by_proof=False) for table in tables]


def _infer(atlas: Atlas, pair: Pair, claim: Claim) -> bool:
    """Transitivity is sound since all the claims have one scope and one assumption, and range over all allocations."""
    for middle in atlas.between(pair, atlas.implies)[:1]:
        coverage = Coverage(in_general=claim.spans)
        notice = f"It follows by transitivity, through {middle}."
        atlas.results[pair], atlas.through[pair] = Result(claim, "proved", coverage=coverage, notices=(notice,)), middle
    return pair in atlas.through


def _widen(atlas: Atlas, pair: Pair, settings: Settings, deadline: Deadline) -> None:
    result = atlas.results[pair]
    survey = Survey(question_of(result.claim, settings), result.claim.sizes, settings, [EVERYTHING])
    survey.in_general += result.coverage.in_general
    if not (follows := atlas.between(pair, atlas.for_any_agents)):
        with suppress(UndefinedError):  # for other numbers of agents than were asked about
            run(schedules.IN_GENERAL, survey, deadline, _WORK_FOR_ANY_AGENTS)
    if follows or survey.covers(EVERYTHING):
        coverage = replace(result.coverage, in_general=(*result.coverage.in_general, EVERYTHING))
        atlas.results[pair] = replace(result, coverage=coverage)
