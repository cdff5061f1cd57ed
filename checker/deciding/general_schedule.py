"""When the general engine gets a turn: beside the search for a claim about ANY, and as a shortcut for a bounded one."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from checker.deciding import lemmas
from checker.deciding.general_attempts import EVERYTHING, Attempts, goals, is_available, occupancy, oversized
from checker.deciding.results import Coverage
from checker.deciding.size_survey import Survey
from checker.deciding.verify_schedule import search, skim
from checker.engines.budget import Deadline
from checker.language.claims import Claim
from checker.language.errors import ClaimError
from checker.language.limits import MAX_ENUMERATED
from checker.language.scope import Size, Span, beyond_the_limit, enumerated, smallest_first

GLIMPSE = 0.2  # seconds in all, on a bounded claim that the usual search may well decide sooner
FIRST_TURN = 2.0
_SECONDS_BEFORE_REFUSING = 4.0
_SECONDS_FOR_A_SMALLER_WITNESS = 4.0
_FEW_AGENTS = (1, 2, 3)


def first_turn(claim: Claim, deadline: Deadline) -> Deadline:
    """An author who gives lemmas, or sizes that no search could cover, is asking for a general proof."""
    if oversized(claim):
        return deadline.sooner(_SECONDS_BEFORE_REFUSING)
    return deadline.sooner(min(2 * FIRST_TURN if claim.using else GLIMPSE, deadline.left / 4))


def cover(attempts: Attempts, sizes: Sequence[Size], deadline: Deadline) -> list[Size]:
    """Those of a bounded claim's sizes that general proofs reach by the deadline."""
    claim, beyond = attempts.claim, set(oversized(attempts.claim))
    singly = [
        Span(*size)
        for size in sizes
        if size in beyond or any(lemmas.counts(lemma, Span(*size), claim.model) for lemma in attempts.given)
    ]
    brief = deadline.sooner(deadline.left * (0.7 if singly else 1))
    for span in goals(claim):
        is_needed = any(map(span.covers, beyond or sizes))
        if is_needed and not attempts.settle(span, brief) and not singly:
            break  # more agents are hardly ever easier
    for span in singly:
        attempts.settle(span, deadline)
    return list(filter(attempts.covers, sizes))


def refuse_what_is_left(claim: Claim, is_settled: Callable[[Size], bool]) -> None:
    if left := [size for size in oversized(claim) if not is_settled(size)]:
        named = left[-1] if all(size.within(left[-1]) for size in claim.sizes) else left[0]
        remedy = ", or look for a witness with checker hunt" * (claim.kind != "worst_case")
        raise ClaimError(beyond_the_limit(named) + remedy, claim.where)


def search_bounded(survey: Survey, attempts: Attempts, deadline: Deadline) -> None:
    claim, shortened = attempts.claim, set[Size]()

    def take_the_shortcut(brief: Deadline) -> None:
        if is_available(claim, survey.settings) and (covered := cover(attempts, survey.open, brief)):
            known = occupancy(claim, covered, survey.settings, deadline.sooner(max(FIRST_TURN, deadline.left / 4)))
            survey.absent |= {size: "proved" if inhabited else "empty" for size, inhabited in known.items()}
            shortened.update(known)
            for size in known:
                survey.stuck.pop(size, None)

    take_the_shortcut(first_turn(claim, deadline))
    refuse_what_is_left(claim, survey.absent.__contains__)
    search(survey, deadline, take_the_shortcut)
    if survey.witness:  # the search stops at its witness, and so does the list of what it proved
        for size in shortened.intersection(survey.sizes[survey.sizes.index(survey.witness.size) :]):
            del survey.absent[size]


def search_any(survey: Survey, attempts: Attempts, deadline: Deadline) -> None:
    """Turns of growing length, until a witness is found, the spans are proved, or neither side can go on."""
    spans, seconds = attempts.claim.spans, FIRST_TURN
    fewer = [Span(n, None) for n in _FEW_AGENTS] if EVERYTHING in spans else []

    def is_over() -> bool:
        return bool(survey.witness or attempts.witness) or all(map(attempts.covers, spans)) or not deadline.left

    def attempt(some: Sequence[Span], turn: float) -> None:
        for span in some:
            if not is_over():
                attempts.settle(span, deadline.sooner(turn))
        survey.absent |= {size: "covered" for size in survey.open if attempts.covers(size)}

    attempt(spans, min(seconds, deadline.left / 4) / len(spans) ** 0.5)
    if not is_over():
        skim(survey, deadline.sooner(deadline.left / 5))
    while not is_over():
        seconds *= 3
        attempt(fewer, min(seconds / 3, deadline.left / 8))
        attempt(spans, min(seconds, deadline.left / 2))
        is_last = not any(map(attempts.hopeful, [*spans, *fewer])) or deadline.left < seconds
        if not is_over():
            search(survey, deadline if is_last else deadline.sooner(seconds))
        if is_last:
            break
    if witness := survey.witness or attempts.witness:
        _make_room_below(survey, attempts, witness.size)
        survey.witness = witness
        if survey.question.use_z3:
            brief = deadline.sooner(_SECONDS_FOR_A_SMALLER_WITNESS)
            skim(survey, brief)
            survey.prove(survey.open, brief)


def _make_room_below(survey: Survey, attempts: Attempts, found: Size) -> None:
    """The sizes that are searched have gaps, and the smallest witness may lie in one."""
    below = (Size(n, m) for n in range(1, found.agents + 1) for m in range(1, found.items + 1))
    within = (size for size in below if any(span.covers(size) for span in attempts.claim.spans))
    feasible = (size for size in within if enumerated(survey.question.goal, size) <= MAX_ENUMERATED)
    survey.sizes = smallest_first([*survey.sizes, *feasible, found])
    survey.absent |= {size: "covered" for size in survey.sizes if size not in survey.absent and attempts.covers(size)}


def with_general(coverage: Coverage, attempts: Attempts, has_witness: bool) -> Coverage:
    """With ANY, a size that a general proof covers is not listed as well."""
    claim, spans = attempts.claim, attempts.in_general()
    if not claim.spans:
        spans = tuple(span for span in spans if any(map(span.covers, coverage.proved)))
        return replace(coverage, in_general=spans)
    unproved = [(span, attempts.why_not(span)) for span in claim.spans if not (has_witness or attempts.covers(span))]
    return replace(
        coverage,
        proved=tuple(size for size in coverage.proved if not attempts.covers(size)),
        empty=tuple(size for size in coverage.empty if not attempts.covers(size)),
        in_general=spans,
        unproved=tuple(unproved),
    )
