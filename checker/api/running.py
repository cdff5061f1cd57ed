"""One call's workers, which never outlive it."""

from collections.abc import Callable
from functools import partial

from checker.api.decision import Decision, room_for_large_terms
from checker.deciding.arguing import argued, proofs_to_tell
from checker.deciding.results import Result
from checker.deciding.settings import Settings
from checker.language.claims import Claim
from checker.language.errors import ClaimError
from checker.reporting.progress import Progress
from checker.workers.crew import Crew

Work = Callable[[Crew, Callable[[str], None]], Result]


def run(claim: Claim, workers: int | None, work: Work, timeout: float, hunted: bool = False) -> Decision:
    return Decision(_result(claim, workers, work), hunted, None if hunted else partial(_argued, timeout))


def _argued(timeout: float, result: Result) -> Result:
    def work(crew: Crew, progress: Callable[[str], None]) -> Result:
        return argued(result, Settings(crew, timeout=timeout, progress=progress))

    return _result(result.claim, 1, work) if proofs_to_tell(result) else result


def _result(claim: Claim, workers: int | None, work: Work) -> Result:
    """The work gets a thread, so that an interruption finds this one merely waiting, and closes the crew."""
    with room_for_large_terms(), Crew.local(workers) as crew, Progress(claim.name) as progress:
        (future,) = crew.each(lambda _: work(crew, progress.update), [claim])
        try:
            return future.result()
        except ClaimError as error:  # the scheduler's frames say nothing about a user's mistake
            raise ClaimError(error.message, error.where) from None
