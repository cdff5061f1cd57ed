"""One call's workers, which never outlive it."""

from collections.abc import Callable

from checker.api.decision import Decision, room_for_large_terms
from checker.deciding.results import Result
from checker.language.claims import Claim
from checker.language.errors import ClaimError
from checker.reporting.progress import Progress
from checker.workers.crew import Crew

Work = Callable[[Crew, Callable[[str], None]], Result]


def run(claim: Claim, workers: int | None, work: Work, hunted: bool = False) -> Decision:
    """The work gets a thread, so that an interruption finds this one merely waiting, and closes the crew."""
    with room_for_large_terms(), Crew.local(workers) as crew, Progress(claim.name) as progress:
        (future,) = crew.each(lambda _: work(crew, progress.update), [claim])
        try:
            return Decision(future.result(), hunted)
        except ClaimError as error:  # the scheduler's frames say nothing about a user's mistake
            raise ClaimError(error.message, error.where) from None
