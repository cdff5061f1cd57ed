"""How to decide."""

from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass, field

from checker.deciding.results import Result
from checker.engines.budget import Budget
from checker.engines.question import Question
from checker.language.claims import Claim
from checker.language.tree import TRUTH, Node
from checker.workers.crew import Arguments, Crew, Outcome


@dataclass(frozen=True)
class Settings:
    """With which workers, which engines, and how many seconds for each claim."""

    crew: Crew
    engine: str = "auto"
    timeout: float = 60
    progress: Callable[[str], None] = lambda activity: None
    seed: int = 0
    without: frozenset[str] = frozenset()  # shortcuts that are switched off
    # The results of this run, by the claim's identity, so that a lemma is decided once.
    decided: dict[int, tuple[Claim, Future[Result]]] = field(default_factory=dict, compare=False, repr=False)

    def run(
        self, activity: str, task: Callable[[*Arguments, Budget], Outcome], *arguments: *Arguments, seconds: float
    ) -> Outcome:
        """Run a task in a worker, and say meanwhile what it is doing."""
        self.progress(activity)
        return self.crew.run(task, *arguments, seconds=seconds)


def question_of(claim: Claim, settings: Settings) -> Question:
    wanted = Node("not", TRUTH, (claim.statement,)) if claim.kind == "always" else claim.statement
    return Question(wanted, claim.assumption, use_z3=settings.engine != "hypothesis", without=settings.without)
