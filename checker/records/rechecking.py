"""What the replay of every kind of claim needs: workers, fresh proofs, and a list of what went unchecked."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress

from checker.deciding.general_attempts import is_inhabited, occupancy
from checker.deciding.settings import Settings
from checker.deciding.size_survey import Survey
from checker.deciding.verify_schedule import skim
from checker.engines.budget import OUT_OF_TIME, Budget, Deadline, GaveUpError
from checker.engines.question import Question
from checker.kernel.witness import Witness
from checker.language.errors import ClaimError
from checker.language.limits import MAX_ENUMERATED
from checker.language.rows import values_of, weight_of
from checker.language.scope import Size, Span, enumerated, sizes_to_search
from checker.language.tree import TRUTH, Node
from checker.records.certificates import Certificate, WrongError
from checker.records.general_proofs import Fact, GeneralProofs, within
from checker.workers.crew import Arguments, Outcome

_SECONDS_BEFORE_DOUBT = 6.0
_SECONDS_FOR_A_DETAIL = 20.0  # for a proof that the verdict can do without


def require(condition: object, otherwise: str) -> None:
    if not condition:
        raise WrongError(otherwise)


def _label(span: Span) -> str:
    return "×".join(str(count or "any") for count in span)


def _require_none(witness: Witness | None, what: str, where: Span) -> None:
    if witness:
        rows = [[str(entry) for entry in values_of(row)] for row in witness.utilities]
        weights = [str(weight) for weight in map(weight_of, witness.utilities) if weight is not None]
        table = str(rows) + f" with the weights {weights}" * bool(weights)
        raise WrongError(f"{what} at {_label(where)}, but the kernel accepts {table}".replace("'", ""))


class Recheck:
    def __init__(self, certificate: Certificate, settings: Settings, deadline: Deadline) -> None:
        self.certificate, self.claim, self.verdict = certificate, certificate.claim, certificate.verdict
        self.settings, self.deadline = settings, deadline
        self.witness = certificate.witness()
        self.rejected = certificate.witness("rejected_witness")
        self.unchecked: list[str] = []
        self.facts: list[Fact] = []  # the lemmas of its proof, once they are proved
        self._general: dict[Question, GeneralProofs] = {}
        self._anything = Question(Node("truth", TRUTH, data=True), self.claim.assumption)

    def stated(self, key: str, field: str) -> object:
        return (self.certificate.document.get(key) or {}).get(field)

    def in_scope(self, size: Size) -> bool:
        return within(self.claim.spans, size) if self.claim.spans else size in self.claim.sizes

    @contextmanager
    def or_unchecked(self, *names: str) -> Iterator[None]:
        """For what the verdict does not rest on."""
        try:
            yield
        except GaveUpError:
            self.unchecked += names

    def work(self, task: Callable[[*Arguments, Budget], Outcome], *arguments: *Arguments) -> Outcome:
        return self.settings.run("checking a table", task, *arguments, seconds=self.deadline.left)

    def _brief(self) -> Deadline:
        return self.deadline.sooner(min(_SECONDS_FOR_A_DETAIL, self.deadline.left / 3))

    def _proofs(self, question: Question) -> GeneralProofs:
        return self._general.setdefault(question, GeneralProofs(question, self.facts, self.settings))

    def spans_proved(self, question: Question) -> list[Span]:
        return self._proofs(question).proved

    def absent_over(self, question: Question, spans: Sequence[Span], what: str, until: Deadline | None = None) -> None:
        proofs, deadline = self._proofs(question), until or self.deadline
        for span in spans:
            try:
                try:
                    witness = proofs.witness(span, deadline.sooner(_SECONDS_BEFORE_DOUBT))
                except GaveUpError:  # a proof that fails need not show why, and a search often does
                    survey = Survey(question, sizes_to_search(question.goal, [span]), self.settings)
                    skim(survey, deadline.sooner(_SECONDS_BEFORE_DOUBT))
                    witness = survey.witness or proofs.witness(span, deadline)
                _require_none(witness, what, span)
            except GaveUpError as error:
                raise GaveUpError(f"the proof at {_label(span)} was not repeated: {error}") from None

    def absent_in_general(self, question: Question, what: str) -> None:
        """Wherever `proved_in_general` says so. To a claim whose sizes can be proved one by one, that is a detail."""
        if self.certificate.document["format"] > 1:
            return self.absent_over(question, self.certificate.in_general, what)
        with self.or_unchecked("proved_in_general"):
            self.absent_over(question, self.certificate.in_general, what, self._brief())
        return None

    def absent_everywhere(self, question: Question, what: str) -> None:
        """In the claim's whole scope."""
        self.absent_over(question, self.claim.spans, what)
        self.absent(question, self.certificate.proved if self.claim.spans else self.claim.sizes, what)

    def absent(self, question: Question, sizes: tuple[Size, ...], what: str) -> None:
        """At each of these sizes, which must also be empty just if the certificate says so."""
        spare = self._brief()
        for size in sizes:
            if self._covered(question, size, spare):
                is_empty = self._is_empty(size) if size in self.certificate.proved else None
            else:
                is_empty = self._absent_at(question, size, what)
            require(
                is_empty in (None, size in self.certificate.empty) or size not in self.certificate.proved,
                f"{'no' if is_empty else 'some'} problem meets the assumption at {size}",
            )

    def _covered(self, question: Question, size: Size, spare: Deadline) -> bool:
        """Whether a general proof covers the size. A new one is sought only where there is a lemma to give it."""
        proofs = self._proofs(question)
        if any(within(fact.scope, size) for fact in self.facts):
            with suppress(GaveUpError, ClaimError):
                proofs.witness(Span(*size), spare)
        return within(proofs.proved, size)

    def _absent_at(self, question: Question, size: Size, what: str) -> bool | None:
        """Whether no problem even meets the assumption."""
        if enumerated(question.goal, size) > MAX_ENUMERATED:
            self.absent_over(question, [Span(*size)], what)
            return self._is_empty(size)
        survey = Survey(question, (size,), self.settings)
        survey.prove([size], self.deadline)
        _require_none(survey.witness, what, Span(*size))
        if size not in survey.absent:
            raise GaveUpError(f"the proof at {size} was not repeated: {survey.why_stuck(size) or OUT_OF_TIME}")
        return survey.absent[size] == "empty"

    def _is_empty(self, size: Size) -> bool | None:
        """None if that was not decided, and then it is listed as unchecked."""
        is_needed = self.verdict == "vacuous"
        deadline = self.deadline if is_needed else self._brief()
        if within(self.spans_proved(self._anything), size):
            return True
        if known := occupancy(self.claim, [size], self.settings, deadline):
            return not known[size]
        if is_needed:
            raise GaveUpError(f"whether a problem meets the assumption at {size} was not decided")
        self.unchecked.append("sizes_empty")
        return None

    def check_vacuity(self) -> None:
        """With ANY, the listed sizes may all be empty and larger ones not."""
        if self.verdict == "vacuous":
            self.absent_over(self._anything, self.claim.spans, "it says that no problem meets the assumption")
        elif self.claim.spans and self.verdict != "unknown" and not self.witness:
            if (inhabited := is_inhabited(self.claim, self.settings, self._brief())) is None:
                self.unchecked.append("that some problem meets the assumption")
            require(inhabited is not False, "no problem meets the assumption")
