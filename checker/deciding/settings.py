"""How to decide."""

import math
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass, field

from checker.deciding import tasks
from checker.deciding.results import Result
from checker.engines.budget import Budget, Deadline
from checker.engines.question import Question
from checker.language.claims import Claim
from checker.language.tree import TRUTH, Node
from checker.workers.crew import Arguments, Crew, Returned

_HUNG = 15  # seconds for a unit of work, after which a task is taken to hang, and its worker is replaced


@dataclass(frozen=True)
class Settings:
    """With which workers, which engines, and how many seconds for each claim."""

    crew: Crew
    engine: str = "auto"
    timeout: float = 60
    progress: Callable[[str], None] = lambda activity: None
    seed: int = 0
    without: frozenset[str] = frozenset()  # shortcuts that are switched off
    in_words: bool = False  # whether the commands also put each general proof in words
    spent: list[float] = field(default_factory=list, compare=False, repr=False)  # the work of each task so far
    # The results of this run, by the claim's identity, so that a lemma is decided once.
    decided: dict[int, tuple[Claim, Future[Result]]] = field(default_factory=dict, compare=False, repr=False)


@dataclass
class Allowance:
    """The work that a task may do in a worker, and what it did."""

    settings: Settings
    deadline: Deadline
    work: float = math.inf
    spent: float = 0.0

    def run(self, activity: str, task: Callable[[*Arguments, Budget], Returned], *arguments: *Arguments) -> Returned:
        """Say meanwhile what it is doing. Raises GaveUpError."""
        self.settings.progress(activity)
        returned: Returned
        seconds = min(self.deadline.left, _HUNG * (self.work + 1))
        self.spent = self.work  # a task that stops with an error does not say what it spent
        try:
            returned, self.spent = self.settings.crew.run(tasks.metered, task, arguments, self.work, seconds=seconds)
        finally:
            self.settings.spent.append(self.spent)
        return returned


def overtime(settings: Settings, deadline: Deadline, work: float) -> Allowance:
    """For a little work that is worth doing even once the time is up, such as explaining a witness."""
    return Allowance(settings, deadline.with_overtime(), work)


def question_of(claim: Claim, settings: Settings) -> Question:
    wanted = Node("not", TRUTH, (claim.statement,)) if claim.kind == "always" else claim.statement
    return Question(wanted, claim.assumption, use_z3=settings.engine != "hypothesis", without=settings.without)
