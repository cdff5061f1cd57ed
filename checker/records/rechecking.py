"""What the replay of every kind of claim needs: workers, fresh proofs, and a list of what went unchecked."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from checker.deciding.settings import Settings
from checker.deciding.size_survey import Survey
from checker.engines.budget import OUT_OF_TIME, Deadline, GaveUpError
from checker.engines.question import Question
from checker.language.scope import Size
from checker.records.certificates import Certificate, WrongError
from checker.workers.crew import Arguments, Outcome


def require(condition: object, otherwise: str) -> None:
    if not condition:
        raise WrongError(otherwise)


class Recheck:
    def __init__(self, certificate: Certificate, settings: Settings) -> None:
        self.certificate, self.claim, self.verdict = certificate, certificate.claim, certificate.verdict
        self.settings, self.deadline = settings, Deadline(settings.timeout)
        self.witness = certificate.witness()
        self.rejected = certificate.witness("rejected_witness")
        self.unchecked: list[str] = []

    def stated(self, key: str, field: str) -> object:
        return (self.certificate.document.get(key) or {}).get(field)

    @contextmanager
    def or_unchecked(self, *names: str) -> Iterator[None]:
        """For what the verdict does not rest on."""
        try:
            yield
        except GaveUpError:
            self.unchecked += names

    def work(self, task: Callable[[*Arguments, Deadline], Outcome], *arguments: *Arguments) -> Outcome:
        return self.settings.run("checking a table", task, *arguments, seconds=self.deadline.left)

    def absent(self, question: Question, sizes: tuple[Size, ...], what: str) -> None:
        survey = Survey(question, sizes, self.settings)
        for size in sizes:
            survey.prove([size], self.deadline)
            if witness := survey.witness:
                rows = [[str(entry) for entry in row] for row in witness.utilities]
                raise WrongError(f"{what} at {size}, but the kernel accepts {rows}".replace("'", ""))
            if size not in survey.absent:
                raise GaveUpError(f"the proof at {size} was not repeated: {survey.why_stuck(size) or OUT_OF_TIME}")
            is_empty = survey.absent[size] == "empty"
            require(
                is_empty == (size in self.certificate.empty) or size not in self.certificate.proved,
                f"{'no' if is_empty else 'some'} problem meets the assumption at {size}",
            )
