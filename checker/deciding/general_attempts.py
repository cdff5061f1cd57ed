"""What the general engine has shown of one question, span by span."""

from collections.abc import Sequence
from contextlib import suppress

from checker.deciding import lemmas, tasks
from checker.deciding.results import Result
from checker.deciding.settings import Settings
from checker.engines.budget import OUT_OF_TIME, Deadline, GaveUpError
from checker.engines.question import Question
from checker.kernel.witness import Witness
from checker.language.claims import Claim
from checker.language.limits import MAX_ENUMERATED
from checker.language.scope import Size, Span, enumerated
from checker.language.terms import UndefinedError, truth_node
from checker.workers.failures import CutShortError

EVERYTHING = Span(None, None)
_SECONDS_TO_LOAD = 2.0  # the engine loads on nobody's clock, or a brief attempt would never begin
_MANY_AGENTS = 4  # from which a proof for all numbers of agents tends to be the quicker one
_SEVERAL_AGENTS = 3  # from which it is worth a try once the direct one has failed


def is_available(claim: Claim, settings: Settings) -> bool:
    """For ANY it is the only method, and so no shortcut that could be switched off."""
    return settings.engine != "hypothesis" and bool(claim.spans or "general" not in settings.without)


def goals(claim: Claim) -> list[Span]:
    """The spans that would settle the claim."""
    return list(claim.spans) or [Span(n, None) for n in sorted({size.agents for size in claim.sizes})]


def oversized(claim: Claim) -> list[Size]:
    """The sizes that only a general proof can decide."""
    roots = [root for root in (claim.statement, claim.assumption) if root]
    if not claim.sizes or claim.spans or claim.kind == "example":
        return []
    most = Size(max(size.agents for size in claim.sizes), max(size.items for size in claim.sizes))

    def is_beyond(size: Size) -> bool:
        return any(enumerated(root, size) > MAX_ENUMERATED for root in roots)

    return list(filter(is_beyond, claim.sizes)) if is_beyond(most) else []


class Attempts:
    """A witness or an undefined term outside the claim's own spans only ends the attempts on the span that has it."""

    def __init__(self, claim: Claim, question: Question, settings: Settings, given: Sequence[Result] = ()) -> None:
        self.claim, self.question, self.settings, self.given = claim, question, settings, given
        self.proved: list[Span] = []
        self.used: list[Result] = []  # the lemmas that a successful proof was given
        self.witness: Witness | None = None
        self._reasons: dict[Span, str] = {}
        self._hopeless: set[Span] = set()
        self._longest: dict[Span, float] = {}

    def covers(self, scope: Span | Size) -> bool:
        return any(span.covers(scope) for span in self.proved)

    def hopeful(self, span: Span) -> bool:
        """Whether more time might prove it."""
        if self.witness or self.covers(span) or not is_available(self.claim, self.settings):
            return False
        return span not in self._hopeless or self._may_widen(span)

    def why_not(self, span: Span) -> str:
        if not is_available(self.claim, self.settings):
            return "testing proves nothing"
        return self._reasons.get(span, OUT_OF_TIME)

    def _may_widen(self, span: Span) -> bool:
        least = _SEVERAL_AGENTS if span in self._reasons else _MANY_AGENTS
        return (span.agents is None or span.agents >= least) and EVERYTHING not in self._hopeless

    def settle(self, span: Span, deadline: Deadline) -> bool:
        """Try to prove the span, itself or as a part of everything."""
        if span != EVERYTHING and EVERYTHING in self._reasons:  # that has resisted, so it no longer goes first
            self._attempt(span, deadline.left / (2 if self._may_widen(span) else 1))
        else:
            self._widen(span, deadline.left / (1 if span in self._hopeless else 2))
            self._attempt(span, deadline.left)
        self._widen(span, deadline.left)
        return self.covers(span)

    def _widen(self, span: Span, seconds: float) -> None:
        if span != EVERYTHING and self.hopeful(span) and self._may_widen(span):
            self._attempt(EVERYTHING, seconds)

    def _attempt(self, span: Span, seconds: float) -> None:
        # The engine starts afresh, so a turn that is hardly longer than an earlier one would end as that did.
        if not self.hopeful(span) or span in self._hopeless or seconds <= 1.3 * self._longest.get(span, 0):
            return
        self._longest[span] = seconds
        counted = [lemma for lemma in self.given if lemmas.counts(lemma, span, self.claim.model)]
        asked = self.question, span, list(map(lemmas.fact, counted)), seconds
        try:
            outcome = self.settings.run(
                "proving in general", tasks.prove_once_loaded, *asked, seconds=seconds + _SECONDS_TO_LOAD
            )
        except UndefinedError as error:
            if any(own.covers(span) for own in self.claim.spans):
                raise
            self._give_up(span, f"a term is undefined {error.message}")
        except GaveUpError as error:
            if str(error) == OUT_OF_TIME or isinstance(error, CutShortError):
                obstacle = getattr(error, "obstacle", None)
                self._reasons[span] = f"{error}; {obstacle}" if obstacle else str(error)
            else:
                self._give_up(span, str(error))
        else:
            if outcome is None:
                self.proved.append(span)
                self.used += [lemma for lemma in counted if not any(lemma is each for each in self.used)]
            else:
                self._give_up(span, f"there is a witness at {outcome.size}")
                self._hopeless.add(EVERYTHING)
                if any(own.covers(outcome.size) for own in self.claim.spans):
                    self.witness = outcome

    def _give_up(self, span: Span, reason: str) -> None:
        self._reasons[span] = reason
        self._hopeless.add(span)

    def in_general(self) -> tuple[Span, ...]:
        """What is proved, with the claim's own numbers of agents."""
        whole = [span for span in goals(self.claim) if self.covers(span)]
        parts = [span for span in self.proved if not any(each.covers(span) or span.covers(each) for each in whole)]
        return *whole, *parts


def occupancy(claim: Claim, sizes: Sequence[Size], settings: Settings, deadline: Deadline) -> dict[Size, bool]:
    """Whether some problem meets the assumption, at those of the sizes where that was decided."""
    if claim.assumption is None:
        return dict.fromkeys(sizes, True)
    with suppress(GaveUpError):
        question = Question(truth_node(True), claim.assumption, without=settings.without)
        return settings.run("checking the assumption", tasks.occupancy, question, sizes, seconds=deadline.left)
    return {}


def is_inhabited(claim: Claim, settings: Settings, deadline: Deadline) -> bool | None:
    """Whether some problem in the spans meets the assumption. False rests on a general proof, and None on nothing."""
    if claim.assumption is None:
        return True
    question = Question(truth_node(True), claim.assumption, without=settings.without)
    attempts, seconds = Attempts(claim, question, settings), 0.5
    while deadline.left:
        with suppress(GaveUpError):
            brief = min(seconds, deadline.left)
            if settings.run("checking the assumption", tasks.admits_some, question, claim.spans, seconds=brief):
                return True
            if not any(map(attempts.hopeful, claim.spans)):
                return None
        if all(attempts.settle(span, deadline.sooner(seconds)) for span in claim.spans):
            return False
        if attempts.witness:
            return True
        seconds *= 4
    return None
