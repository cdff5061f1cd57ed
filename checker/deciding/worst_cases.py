"""The verdict on a worst case: the best value found, against a ceiling proved at every size."""

import math
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import count

from checker.deciding import tasks
from checker.deciding.results import Coverage, Result, Supremum
from checker.deciding.settings import Settings
from checker.deciding.size_survey import Survey
from checker.deciding.verify_schedule import check_defined, search
from checker.engines.bounds import Bound, Extended, Objective
from checker.engines.budget import OUT_OF_TIME, Deadline, GaveUpError
from checker.findings.finding import Finding
from checker.findings.steps import Explanation
from checker.language.cases import Case
from checker.language.claims import Claim
from checker.language.scope import Size
from checker.workers.crew import Arguments, Job, Outcome
from checker.workers.failures import Troubles

_FIRST_SLICE = 2.0
_SECONDS_TO_PRESENT = 2.0


class WorstCase:
    def __init__(self, claim: Claim, settings: Settings, deadline: Deadline) -> None:
        self.claim, self.settings, self.deadline = claim, settings, deadline
        self.objective = Objective(claim.statement, claim.assumption, settings.engine != "hypothesis", settings.without)
        self.best: Bound | None = None
        self.authors: Bound | None = None
        self.ceilings: dict[Size, Extended] = dict.fromkeys(claim.sizes, math.inf)
        self.stuck: dict[Size, str] = {}
        self.troubles = Troubles()
        self.notices: list[str] = []
        self.tested: Counter[Size] = Counter()  # rounds of search
        self._seeds = count(1_000_003 * abs(settings.seed) + 1)

    @property
    def open(self) -> list[Size]:
        floor = self.best.value if self.best else -math.inf
        return [size for size, ceiling in self.ceilings.items() if ceiling > floor]

    def decide(self) -> Result:
        self.measure_the_authors()
        if not self.open:
            self.notices += check_defined(self.claim, self.objective.anything, self.settings, self.deadline)
        seconds = _FIRST_SLICE
        while any(map(self.hopeful, self.open)) and self.deadline.left:
            jobs = [Job(partial(self._work_on, size, seconds)) for size in self.open]
            self.settings.crew.spread(partial(next, iter(jobs), None))
            seconds *= 4
        return self.result()

    def _work_on(self, size: Size, seconds: float) -> None:
        if self.hopeful(size) and self.objective.use_z3:
            self.prove(size, seconds)
        if size in self.open and self.settings.engine != "z3":
            self.test(size, seconds / 4)

    def hopeful(self, size: Size) -> bool:
        return size in self.open and self.stuck.get(size, OUT_OF_TIME) == OUT_OF_TIME

    def _run(
        self,
        activity: str,
        task: Callable[[Objective, *Arguments, Deadline], Outcome],
        *arguments: *Arguments,
        seconds: float,
    ) -> Outcome:
        activity += f", best so far {float(self.best.value):.6g}" if self.best else ""
        return self.settings.run(activity, task, self.objective, *arguments, seconds=seconds)

    def measure_the_authors(self) -> None:
        for case in self.claim.cases:
            self.best = self.authors = self._run(
                "measuring the witness", tasks.measure, case, seconds=self.deadline.left
            )

    def offer(self, bound: Bound | None) -> None:
        if bound and bound.beats(self.best):
            self.best = bound

    def prove(self, size: Size, seconds: float) -> None:
        known = self.best, self.ceilings[size], self.claim.equals
        try:
            progress = self._run(
                f"bounding {size}", tasks.tighten, size, *known, seconds=min(seconds, self.deadline.left)
            )
        except GaveUpError as error:
            self.stuck[size] = self.troubles.note(size, error)
            return
        best, self.ceilings[size], self.stuck[size] = progress
        self.offer(best)

    def test(self, size: Size, seconds: float) -> None:
        try:
            seconds = min(seconds, self.deadline.left)
            self.offer(self._run(f"searching {size}", tasks.climb, size, self.best, next(self._seeds), seconds=seconds))
            self.tested[size] += 1
        except GaveUpError as error:
            self.troubles.note(size, error)

    def _why_open(self, size: Size) -> str:
        return self.troubles.blame(size, self.stuck.get(size)) or "no upper bound was proved"

    def scan(self, size: Size, seconds: float) -> None:
        """Small integer tables that beat the best so far."""
        brief = self.deadline.sooner(seconds)
        while brief.left and size in self.open:
            question = self.objective.question(">", self.best.value) if self.best else self.objective.anything
            survey = Survey(question, (size,), replace(self.settings, seed=next(self._seeds)))
            survey.scan(size, brief.left)
            if survey.witness is None:
                return
            with suppress(GaveUpError):
                self.offer(
                    self._run("measuring", tasks.measure, Case(survey.witness.utilities), seconds=self.deadline.left)
                )

    def _attained(self) -> bool | None:
        """Whether some problem has the supremum itself. If the search finds one, it becomes the best."""
        assert self.best is not None
        value = self.best.value
        if not self.best.formula:
            return True
        if value == math.inf and not self.objective.number.may_be_infinite:
            return False
        if not self.objective.use_z3:
            return None
        sizes = tuple(size for size, ceiling in self.ceilings.items() if ceiling >= value)
        brief = self.deadline.sooner(max(_FIRST_SLICE, self.deadline.left / (10 if value == math.inf else 2)))
        survey = Survey(self.objective.question(">=", value), sizes, replace(self.settings, engine="z3"))
        search(survey, brief)
        if survey.witness:
            self.best = Bound(value, Case(survey.witness.utilities))
            return True
        return None if survey.open else False

    def _present(self, bound: Bound) -> Finding:
        given = bound is self.authors
        smaller = None if given else list(self.claim.sizes[: self.claim.sizes.index(bound.case.size)])
        try:
            finding = self._run("explaining", tasks.present_bound, bound, smaller, seconds=_SECONDS_TO_PRESENT)
        except GaveUpError as error:
            explanation = Explanation().cut_short(str(error))
            finding = Finding(bound.case.utilities, explanation=explanation, eps=bound.case.eps, formula=bound.formula)
        return replace(finding, by_author=given, value=bound.value)

    def coverage(self) -> Coverage:
        sizes, undecided = self.claim.sizes, self.open
        return Coverage(
            proved=tuple(size for size in sizes if size not in undecided and self.ceilings[size] < math.inf),
            empty=tuple(size for size in sizes if self.ceilings[size] == -math.inf),
            open=tuple((size, self._why_open(size)) for size in undecided),
            tested=tuple((size, self.tested[size]) for size in undecided if self.tested[size]),
        )

    def result(self) -> Result:
        claim, notices, coverage = self.claim, list(self.notices), self.coverage()
        if claim.spans:
            return Result(claim, "unknown", coverage=coverage)
        if coverage.empty == claim.sizes:
            return Result(claim, "vacuous", coverage=coverage, supremum=Supremum(None, None))
        attained = self._attained() if self.best and not self.open else None
        lower, upper = self.best.value if self.best else None, max(self.ceilings.values())
        upper = upper if lower is None else max(lower, upper)
        author_suffices = self.authors is not None and self.authors.value == lower
        shown, rejected = self.authors if author_suffices else self.best, None
        if shown and self.best and shown is not self.best:
            rows = ", ".join(f"[{', '.join(map(str, row))}]" for row in self.best.case.utilities)
            notices.append(f"The table [{rows}] attains it.")
        if claim.cases and not author_suffices:
            case = claim.cases[0]
            rejected = (
                self._present(self.authors) if self.authors else Finding(case.utilities, by_author=True, eps=case.eps)
            )
            notices += ["The author's witness does not meet the assumption."] * (self.authors is None)
        if claim.equals is not None and (claim.equals > upper or (lower is not None and claim.equals < lower)):
            verdict = "refuted"
        else:
            verdict = "unknown" if self.open else "repaired" if rejected else "proved"
        supremum = Supremum(lower, upper, attained, self.best if attained and shown is not self.best else None)
        return Result(
            claim,
            verdict,
            self._present(shown) if shown else None,
            rejected,
            coverage,
            tuple(notices),
            supremum=supremum,
        )
