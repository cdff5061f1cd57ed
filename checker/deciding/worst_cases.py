"""What is known of a worst case, and the steps that add to it: the best value found, and a ceiling at each size."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import count

from checker.deciding import tasks
from checker.deciding.general_bounds import Ceilings
from checker.deciding.results import Coverage, Result
from checker.deciding.settings import Settings
from checker.deciding.size_survey import Survey
from checker.engines.budget import OUT_OF_TIME, Budget, Deadline, GaveUpError
from checker.engines.optimising.bounds import Bound, Extended, Objective
from checker.language.cases import Case
from checker.language.claims import Claim
from checker.language.scope import Size
from checker.workers.crew import Arguments, Outcome
from checker.workers.failures import Troubles

FIRST_SLICE = 2.0
SECONDS_TO_PRESENT = 2.0


class WorstCase:
    def __init__(self, claim: Claim, settings: Settings, deadline: Deadline, lemmas: Sequence[Result] = ()) -> None:
        self.claim, self.settings, self.deadline = claim, settings, deadline
        self.objective = Objective(claim.statement, claim.assumption, settings.engine != "hypothesis", settings.without)
        self.best: Bound | None = None
        self.authors: Bound | None = None
        self.ceilings: dict[Size, Extended] = dict.fromkeys(claim.sizes, math.inf)
        self.general = Ceilings(claim, self.objective, settings, lemmas)
        self.may_generalise = False  # a hunt goes size by size
        self.is_empty = False  # of a claim about ANY, by a general proof
        self.stuck: dict[Size, str] = {}
        self.troubles = Troubles()
        self.notices: list[str] = []
        self.tested: Counter[Size] = Counter()  # rounds of search
        self._seeds = count(1_000_003 * abs(settings.seed) + 1)

    @property
    def open(self) -> list[Size]:
        return [size for size, ceiling in self.ceilings.items() if ceiling > self.floor]

    @property
    def floor(self) -> Extended:
        return self.best.value if self.best else -math.inf

    @property
    def target(self) -> Extended | None:
        """The ceiling to prove in general: the claim's own until it is proved or beaten, and then the best value."""
        equals = self.claim.equals
        value = equals if equals is not None and self.floor <= equals < self.general.overall else self.floor
        return value if self.may_generalise and -math.inf < value < self.general.overall else None

    def share(self, part: float, most: float) -> Deadline:
        return self.deadline.sooner(min(most, part * self.deadline.left))

    def measure(self, case: Case) -> None:
        with suppress(GaveUpError):
            seconds = max(SECONDS_TO_PRESENT, self.deadline.left)
            self.offer(self.run("measuring", tasks.measure, case, seconds=seconds))

    def hopeful(self, size: Size) -> bool:
        return size in self.open and self.stuck.get(size, OUT_OF_TIME) == OUT_OF_TIME

    def run(
        self,
        activity: str,
        task: Callable[[Objective, *Arguments, Budget], Outcome],
        *arguments: *Arguments,
        seconds: float,
    ) -> Outcome:
        activity += f", best so far {float(self.best.value):.6g}" if self.best else ""
        return self.settings.run(activity, task, self.objective, *arguments, seconds=seconds)

    def measure_the_authors(self) -> None:
        for case in self.claim.cases:
            self.best = self.authors = self.run(
                "measuring the witness", tasks.measure, case, seconds=self.deadline.left
            )

    def offer(self, bound: Bound | None) -> None:
        if bound and bound.beats(self.best):
            self.best = bound

    def prove(self, size: Size, seconds: float) -> None:
        known = self.best, self.ceilings[size], self.claim.equals
        try:
            progress = self.run(
                f"bounding {size}", tasks.tighten, size, *known, seconds=min(seconds, self.deadline.left)
            )
        except GaveUpError as error:
            self.stuck[size] = self.troubles.note(size, error)
            return
        best, ceiling, self.stuck[size] = progress
        self.ceilings[size] = min(ceiling, self.ceilings[size])  # a general proof may have come meanwhile
        self.offer(best)

    def test(self, size: Size, seconds: float) -> None:
        try:
            seconds = min(seconds, self.deadline.left)
            self.offer(self.run(f"searching {size}", tasks.climb, size, self.best, next(self._seeds), seconds=seconds))
            self.tested[size] += 1
        except GaveUpError as error:
            self.troubles.note(size, error)

    def scan(self, size: Size, seconds: float) -> None:
        """Small integer tables that beat the best so far."""
        brief = self.deadline.sooner(seconds)
        while brief.left and size in self.open:
            question = self.objective.question(">", self.best.value) if self.best else self.objective.anything
            survey = Survey(question, (size,), replace(self.settings, seed=next(self._seeds)))
            survey.scan(size, brief.left)
            if survey.witness is None:
                return
            self.measure(Case(survey.witness.utilities))

    def coverage(self) -> Coverage:
        sizes, undecided = self.claim.sizes, self.open
        return Coverage(
            proved=tuple(size for size in sizes if size not in undecided and self.ceilings[size] < math.inf),
            empty=tuple(size for size in sizes if self.ceilings[size] == -math.inf),
            open=tuple((size, self._why_open(size)) for size in undecided),
            tested=tuple((size, self.tested[size]) for size in undecided if self.tested[size]),
        )

    def _why_open(self, size: Size) -> str:
        return self.troubles.blame(size, self.stuck.get(size)) or "no upper bound was proved"
