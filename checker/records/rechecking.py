"""What the replay of every kind of claim needs: workers, fresh proofs, and a list of what went unchecked."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from checker.deciding import schedules, tasks
from checker.deciding.results import Result
from checker.deciding.runner import run
from checker.deciding.scope_checks import is_inhabited
from checker.deciding.settings import Allowance, Settings
from checker.deciding.survey import Survey
from checker.engines.budget import OUT_OF_TIME, Budget, Deadline, GaveUpError
from checker.engines.question import Question, written
from checker.kernel.values import Table
from checker.language.scope import Size, Span, sizes_to_search, smallest_first
from checker.language.terms import truth_node
from checker.records.certificates import Certificate, WrongError
from checker.records.replaying_proofs import Account
from checker.workers.crew import Arguments, Returned

_WORK_WITH_DOUBT = 6.0
WORK_ON_A_DETAIL = 20.0  # on a proof that the verdict can do without


def within(scope: Sequence[Span], part: Span | Size) -> bool:
    return any(span.covers(part) for span in scope)


def require(condition: object, otherwise: str) -> None:
    if not condition:
        raise WrongError(otherwise)


def _label(span: Span) -> str:
    return "×".join(str(count or "any") for count in span)


def _require_no_witness(survey: Survey, what: str) -> None:
    if witness := survey.witness:
        raise WrongError(f"{what} at {witness.size}, but the kernel accepts {written(Table.of(witness.utilities))}")


class Recheck:
    def __init__(self, certificate: Certificate, settings: Settings, deadline: Deadline, account: Account) -> None:
        self.certificate, self.claim, self.verdict = certificate, certificate.claim, certificate.verdict
        self.settings, self.deadline, self.account = settings, deadline, account
        self.witness = certificate.witness()
        self.rejected = certificate.witness("rejected_witness")
        self.unchecked: list[str] = []
        self.lemmas: list[Result] = []  # those of its proof, once they are proved
        self.spans_proved = defaultdict[Question, list[Span]](list)
        self._anything = Question(truth_node(True), self.claim.assumption)

    @property
    def is_proved_size_by_size(self) -> bool:
        """By the stored proof, so that no general proof and no lemma need be repeated."""
        is_settled = all(map(self.account.settles, self.certificate.proved))
        return self.account.is_in_full and is_settled and not self.claim.spans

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

    def work(self, task: Callable[[*Arguments, Budget], Returned], *arguments: *Arguments) -> Returned:
        return Allowance(self.settings, self.deadline).run("checking a table", task, *arguments)

    def _survey(self, question: Question, sizes: Sequence[Size], spans: Sequence[Span] = ()) -> Survey:
        survey = Survey(question, sizes, self.settings, spans, self.lemmas)
        survey.in_general = self.spans_proved[question]
        return survey

    def absent_over(self, question: Question, spans: Sequence[Span], what: str, work: float = math.inf) -> None:
        survey = self._survey(question, sizes_to_search(question.goal, spans), spans)
        # A proof that fails need not show why, and a search often does.
        run(schedules.ANY_SIZE, survey, self.deadline, min(work, _WORK_WITH_DOUBT))
        run(schedules.IN_GENERAL, survey, self.deadline, work - _WORK_WITH_DOUBT)
        _require_no_witness(survey, what)
        for span in spans:
            if not survey.covers(span):
                raise GaveUpError(f"the proof at {_label(span)} was not repeated: {survey.why_not(span)}")
        self.account.solved += spans

    def absent_in_general(self, question: Question, what: str) -> None:
        """Wherever `proved_in_general` says so. To a claim whose sizes can be proved one by one, that is a detail."""
        if self.is_proved_size_by_size:
            self.unchecked += ["proved_in_general"] * bool(self.certificate.in_general)
            return None
        if self.certificate.document["format"] > 1:
            return self.absent_over(question, self.certificate.in_general, what)
        with self.or_unchecked("proved_in_general"):
            self.absent_over(question, self.certificate.in_general, what, WORK_ON_A_DETAIL)
        return None

    def absent_everywhere(self, question: Question, what: str) -> None:
        """In the claim's whole scope."""
        self.absent_over(question, self.claim.spans, what)
        self.absent_as_stored(question, self.certificate.proved if self.claim.spans else self.claim.sizes, what)

    def absent_as_stored(self, question: Question, sizes: Sequence[Size], what: str) -> None:
        """For the verdict's own question, which is solved again only where the stored proof has a gap."""
        for size in filter(self.account.settles, sizes):
            if self.claim.assumption and size in self.certificate.proved and size not in self.certificate.empty:
                with self.or_unchecked("sizes_empty"):  # check.py asks for a table at one size only
                    require(self.work(tasks.admits, self._anything, size), f"no problem meets the assumption at {size}")
        self.absent(question, [size for size in sizes if not self.account.settles(size)], what)

    def absent(self, question: Question, sizes: Sequence[Size], what: str) -> None:
        """At each of these sizes, which must also be empty just if the certificate says so."""
        survey = self._survey(question, smallest_first(sizes))
        survey.absent |= {size: "empty" for size in sizes if within(self.spans_proved[self._anything], size)}
        is_general = self.lemmas or any(map(survey.is_beyond, sizes))
        run(schedules.PROOFS_IN_GENERAL if is_general else schedules.AT_EACH_SIZE, survey, self.deadline)
        _require_no_witness(survey, what)
        for size in sizes:
            if size in survey.absent:
                is_empty = survey.absent[size] == "empty"
                require(
                    is_empty == (size in self.certificate.empty) or size not in self.certificate.proved,
                    f"{'no' if is_empty else 'some'} problem meets the assumption at {size}",
                )
            elif not survey.covers(size):
                raise GaveUpError(f"the proof at {size} was not repeated: {survey.why_stuck(size) or OUT_OF_TIME}")
            elif self.verdict == "vacuous":
                raise GaveUpError(f"whether a problem meets the assumption at {size} was not decided")
            elif size in self.certificate.proved:
                self.unchecked.append("sizes_empty")
        self.account.solved += [size for size in sizes if size in survey.absent]

    def check_vacuity(self) -> None:
        """With ANY, the listed sizes may all be empty and larger ones not."""
        if self.verdict == "vacuous":
            self.absent_over(self._anything, self.claim.spans, "it says that no problem meets the assumption")
        elif self.claim.spans and self.verdict != "unknown" and not self.witness:
            if (inhabited := is_inhabited(self.claim, self.settings, self.deadline, WORK_ON_A_DETAIL)) is None:
                self.unchecked.append("that some problem meets the assumption")
            require(inhabited is not False, "no problem meets the assumption")
