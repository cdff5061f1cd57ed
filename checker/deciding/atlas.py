"""Which notions imply which: one claim for each ordered pair, about any number of items."""

import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import permutations
from typing import Any

from checker.deciding import tasks
from checker.deciding.general_attempts import EVERYTHING, Attempts, is_inhabited
from checker.deciding.results import Coverage, Result
from checker.deciding.review import reviewed
from checker.deciding.settings import Settings, question_of
from checker.deciding.size_survey import Survey
from checker.deciding.verdicts import conclude, decide, located
from checker.engines.budget import Deadline, GaveUpError
from checker.kernel.witness import Witness
from checker.language.binders import forall, implies
from checker.language.claims import Claim, Definition, always
from checker.language.errors import ClaimError
from checker.language.models import GOODS, Model
from checker.language.scope import Span

Pair = tuple[str, str]
_FIRST_TURN = 6.0  # seconds for a pair, before it is known whether it follows from others
_SECONDS_FOR_ANY_AGENTS = 3.0
_GLANCE = 1.0  # seconds for a pair at the small sizes
_FEW_ALLOCATIONS = 16  # at a small size
_FOR_THE_KERNEL = 81  # allocations, up to which another pair's table is worth a try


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
    atlas = Atlas(names)

    def each(work: Callable[[Pair, Settings], None], pairs: list[Pair], seconds: float) -> None:
        def turn(pair: Pair) -> None:
            label = f"[{pairs.index(pair) + 1}/{len(pairs)}] {claims[pair].name}"
            work(
                pair, replace(settings, timeout=seconds, progress=lambda doing: settings.progress(f"{label}: {doing}"))
            )

        for future in settings.crew.each(turn, pairs):
            future.result()

    each(partial(_glance, atlas, claims), list(claims), min(_GLANCE, settings.timeout))
    left = [pair for pair in claims if pair not in atlas.results]
    each(partial(_settle, atlas, claims), left, min(_FIRST_TURN, settings.timeout))
    each(partial(_borrow, atlas, claims), atlas.pairs("unknown"), min(_GLANCE, settings.timeout))
    if settings.timeout > _FIRST_TURN:
        each(partial(_persist, atlas, claims), atlas.pairs("unknown"), settings.timeout - _FIRST_TURN)
    while any(_infer(atlas, pair, claims[pair]) for pair in atlas.pairs("unknown")):
        pass
    shortest_first = sorted(atlas.pairs("proved"), key=lambda pair: len(atlas.between(pair, atlas.implies)))
    each(partial(_widen, atlas), shortest_first, min(_SECONDS_FOR_ANY_AGENTS, settings.timeout))
    return replace(atlas, results={pair: atlas.results[pair] for pair in claims})


def _settle(atlas: Atlas, claims: dict[Pair, Claim], pair: Pair, settings: Settings) -> None:
    if _infer(atlas, pair, claims[pair]):
        return
    _borrow(atlas, claims, pair, replace(settings, timeout=min(_GLANCE, settings.timeout)))
    if pair not in atlas.results:
        atlas.results[pair] = decide(claims[pair], replace(settings, decided={}))


def _persist(atlas: Atlas, claims: dict[Pair, Claim], pair: Pair, settings: Settings) -> None:
    """One long turn for the general proof, which starts afresh each time, and the rest of the time for the search."""
    claim, result, deadline = claims[pair], atlas.results[pair], Deadline(settings.timeout)
    if _infer(atlas, pair, claim):
        return
    is_searched = atlas.holds_where_searched(*pair)
    attempts = Attempts(claim, question_of(claim, settings), settings)
    attempts.proved += result.coverage.in_general
    turn = deadline.sooner(deadline.left * (0.9 if is_searched else 0.7))
    with settings.crew.seat():
        try:
            is_proved = all(attempts.settle(span, turn) for span in claim.spans)
            is_proved = is_proved and bool(is_inhabited(claim, settings, deadline))
        except ClaimError as error:
            raise located(error, claim, settings) from None
    if is_proved:
        seconds = result.seconds + settings.timeout - deadline.left
        atlas.results[pair] = Result(claim, "proved", coverage=Coverage(in_general=claim.spans), seconds=seconds)
    elif attempts.witness or not is_searched:
        again = decide(
            claim, replace(settings, timeout=settings.timeout if attempts.witness else deadline.left, decided={})
        )
        if again.verdict != "unknown" or len(again.coverage.proved) > len(result.coverage.proved):
            atlas.results[pair] = again


def _glance(atlas: Atlas, claims: dict[Pair, Claim], pair: Pair, settings: Settings) -> None:
    """Most pairs fail at a small size, and a general proof of one of those is time lost."""

    def at_small_sizes(survey: Survey, deadline: Deadline) -> None:
        survey.prove([size for size in survey.open if size.agents**size.items <= _FEW_ALLOCATIONS], deadline)

    _refute(atlas, pair, claims[pair], settings, at_small_sizes)


def _borrow(atlas: Atlas, claims: dict[Pair, Claim], pair: Pair, settings: Settings) -> None:
    """Have the kernel try the tables that refuted a pair with the same first or second notion."""
    tables = [
        Witness(result.witness.utilities, (), by_proof=False)  # type: ignore[arg-type]
        for (first, second), result in list(atlas.results.items())
        if result.witness and (first == pair[0] or second == pair[1])
    ]

    def on_known_tables(survey: Survey, deadline: Deadline) -> None:
        for table in sorted(dict.fromkeys(tables), key=lambda table: table.size):
            if table.size in survey.sizes and _FEW_ALLOCATIONS < table.size.agents**table.size.items <= _FOR_THE_KERNEL:
                with suppress(GaveUpError):
                    if found := settings.crew.run(tasks.confirm, survey.question, table, seconds=deadline.left):
                        survey.witness = found
                        return

    _refute(atlas, pair, claims[pair], settings, on_known_tables)


def _refute(
    atlas: Atlas, pair: Pair, claim: Claim, settings: Settings, look: Callable[[Survey, Deadline], None]
) -> None:
    """Records a result only if there is a counterexample, and then looks for a smaller one."""
    started, survey = time.monotonic(), Survey(question_of(claim, settings), claim.sizes, settings)
    with settings.crew.seat():
        try:
            look(survey, Deadline(settings.timeout))
            if survey.witness:
                survey.prove(survey.open, Deadline(settings.timeout))
                result = reviewed(conclude(claim, survey, Deadline(_FIRST_TURN)), settings)
                atlas.results[pair] = replace(result, seconds=time.monotonic() - started)
        except ClaimError as error:
            raise located(error, claim, settings) from None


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
