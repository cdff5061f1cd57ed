"""The verdict on a worst case: the best value found, against a ceiling proved at every size."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import count

from checker.deciding import tasks
from checker.deciding.general_attempts import Attempts, goals, is_available, is_inhabited, occupancy, oversized
from checker.deciding.general_bounds import Ceilings
from checker.deciding.general_schedule import FIRST_TURN, cover, first_turn, refuse_what_is_left
from checker.deciding.results import Coverage, Result, Supremum
from checker.deciding.settings import Settings
from checker.deciding.size_survey import Survey
from checker.deciding.verify_schedule import check_defined, search
from checker.engines.bounds import Bound, Extended, Objective
from checker.engines.budget import OUT_OF_TIME, Deadline, GaveUpError
from checker.engines.spreading import reaching
from checker.findings.finding import Finding
from checker.findings.steps import Explanation
from checker.language.cases import Case
from checker.language.claims import Claim
from checker.language.scope import Size, Span, smallest_first
from checker.workers.crew import Arguments, Job, Outcome
from checker.workers.failures import Troubles

_FIRST_SLICE = 2.0
_SECONDS_TO_PRESENT = 2.0


class WorstCase:
    def __init__(self, claim: Claim, settings: Settings, deadline: Deadline, lemmas: Sequence[Result] = ()) -> None:
        self.claim, self.settings, self.deadline = claim, settings, deadline
        self.objective = Objective(claim.statement, claim.assumption, settings.engine != "hypothesis", settings.without)
        self.best: Bound | None = None
        self.authors: Bound | None = None
        self.ceilings: dict[Size, Extended] = dict.fromkeys(claim.sizes, math.inf)
        self.general = Ceilings(claim, self.objective, settings, lemmas)
        self._may_generalise = False  # a hunt goes size by size
        self._strictly_used: list[Result] = []  # the lemmas of the proof that the supremum is not attained
        self._is_empty = False  # of a claim about ANY, by a general proof
        self.stuck: dict[Size, str] = {}
        self.troubles = Troubles()
        self.notices: list[str] = []
        self.tested: Counter[Size] = Counter()  # rounds of search
        self._seeds = count(1_000_003 * abs(settings.seed) + 1)

    @property
    def open(self) -> list[Size]:
        return [size for size, ceiling in self.ceilings.items() if ceiling > self._floor]

    @property
    def _floor(self) -> Extended:
        return self.best.value if self.best else -math.inf

    @property
    def _target(self) -> Extended | None:
        """The ceiling to prove in general: the claim's own until it is proved or beaten, and then the best value."""
        equals = self.claim.equals
        value = equals if equals is not None and self._floor <= equals < self.general.overall else self._floor
        return value if self._may_generalise and -math.inf < value < self.general.overall else None

    def decide(self) -> Result:
        self.measure_the_authors()
        if not self.open:
            self.notices += check_defined(self.claim, self.objective.anything, self.settings, self.deadline)
        claim, self._may_generalise = self.claim, is_available(self.claim, self.settings)
        if claim.spans and self._may_generalise and not self.best:
            self._is_empty = is_inhabited(claim, self.settings, self._share(0.1, FIRST_TURN)) is False
            if self._is_empty:
                return self.result()
        self._begin_in_general()
        seconds = _FIRST_SLICE
        while (any(map(self.hopeful, self.open)) or self._is_hopeful_in_general(seconds)) and self.deadline.left:
            jobs = [Job(partial(self._work_on, size, seconds)) for size in self.open]
            self.settings.crew.spread(partial(next, iter(jobs), None))
            seconds *= 4
            if claim.spans or self.open:
                self._generalise(self._share(0.5 if claim.spans else 0.05, seconds))
        return self.result()

    def _share(self, part: float, most: float) -> Deadline:
        return self.deadline.sooner(min(most, part * self.deadline.left))

    def _is_hopeful_in_general(self, seconds: float) -> bool:
        if (target := self._target) is None or seconds > 4 * max(_FIRST_SLICE, self.settings.timeout):
            return False
        return any(map(self.general.above(target).hopeful, self.claim.spans))

    def _begin_in_general(self) -> None:
        claim, beyond = self.claim, oversized(self.claim)
        if beyond and self._may_generalise and self._target is None:  # a value to try, from the sizes within reach
            brief = self.deadline.sooner(_FIRST_SLICE)
            for size in self.open:
                if size not in beyond and brief.left:
                    self.prove(size, brief.left)
        if claim.spans or self.open:
            self._generalise(self._share(0.25, 2 * FIRST_TURN) if claim.spans else first_turn(claim, self.deadline))
        refuse_what_is_left(claim, lambda size: size not in self.open)

    def _generalise(self, brief: Deadline) -> None:
        """Try to prove that no value is above the target, and then to attain it."""
        if (target := self._target) is None:
            return
        attempts = self.general.above(target)
        for span in self.claim.spans:
            attempts.settle(span, brief)
        if not self.claim.spans:
            cover(attempts, self.open, brief)
        if attempts.witness:
            self._measure(Case(attempts.witness.utilities))
        covered = [size for size, ceiling in self.ceilings.items() if ceiling > target and attempts.covers(size)]
        if self.general.is_only_where_defined:
            known = self._defined(covered)
        elif covered and not self.claim.spans:
            known = occupancy(self.claim, covered, self.settings, self._share(0.25, self.deadline.left))
        else:
            known = dict.fromkeys(covered, True)
        self.ceilings |= {size: target if inhabited else -math.inf for size, inhabited in known.items()}
        if known and self._floor < target:
            beyond = oversized(self.claim)
            sizes = tuple(size for size in self.open if size in known and size not in beyond)
            survey = Survey(reaching(self.objective, ">=", target, is_defined=True), sizes, self.settings)
            search(survey, self._share(0.7, _FIRST_SLICE if beyond else self.deadline.left))
            if survey.witness:
                self._measure(Case(survey.witness.utilities))

    def _defined(self, sizes: list[Size]) -> dict[Size, bool]:
        """The sizes at which the number is proved to be defined, and whether some problem meets the assumption."""
        known, brief = {}, self._share(0.5, self.deadline.left)
        for size in sizes:
            with suppress(GaveUpError):
                asked = self.objective.anything, "", size
                plan = self.settings.run(f"checking {size}", tasks.plan, *asked, seconds=brief.left)
                known[size] = plan.outcome != "empty"
        return known

    def _measure(self, case: Case) -> None:
        with suppress(GaveUpError):
            seconds = max(_SECONDS_TO_PRESENT, self.deadline.left)
            self.offer(self._run("measuring", tasks.measure, case, seconds=seconds))

    def _work_on(self, size: Size, seconds: float) -> None:
        if self.hopeful(size) and self.objective.use_z3:
            self.prove(size, seconds)
        if size in self.open and self.settings.engine != "z3":
            self.test(size, seconds / 4)
        if self.claim.spans and (target := self._target) is not None and not self.general.has_tried(target):
            self._generalise(self._share(0.1, FIRST_TURN))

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
        best, ceiling, self.stuck[size] = progress
        self.ceilings[size] = min(ceiling, self.ceilings[size])  # a general proof may have come meanwhile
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
            self._measure(Case(survey.witness.utilities))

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
        beyond = oversized(self.claim)
        strictly = Attempts(
            self.claim, reaching(self.objective, ">=", value, is_defined=True), self.settings, self.general.given
        )
        if needed := self.claim.spans or (goals(self.claim) if beyond else []):
            if self._may_generalise and all(strictly.settle(span, self._share(0.3, 4 * FIRST_TURN)) for span in needed):
                self._strictly_used = strictly.used
                return False
            if strictly.witness:
                self.best = Bound(value, Case(strictly.witness.utilities))
                return True
        sizes = tuple(size for size, ceiling in self.ceilings.items() if ceiling >= value and size not in beyond)
        brief = self.deadline.sooner(max(_FIRST_SLICE, self.deadline.left / (10 if value == math.inf else 2)))
        survey = Survey(self.objective.question(">=", value), sizes, replace(self.settings, engine="z3"))
        search(survey, brief)
        if survey.witness:
            self.best = Bound(value, Case(survey.witness.utilities))
            return True
        return None if survey.open or needed else False

    def _present(self, bound: Bound) -> Finding:
        given = bound is self.authors
        sizes = smallest_first([*self.claim.sizes, bound.case.size])
        smaller = None if given else list(sizes[: sizes.index(bound.case.size)])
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

    def _with_general(self, coverage: Coverage, bound: Extended) -> Coverage:
        spans, target = self.general.in_general(bound), self._target
        if not self.claim.spans:
            return replace(coverage, in_general=spans)

        def why_not(span: Span) -> str:
            if target is None:
                return "no upper bound was proved"
            return f"the bound {target} was not proved: {self.general.above(target).why_not(span)}"

        unbounded = [span for span in self.claim.spans if self._floor < self.general.of(span) == math.inf]
        unproved = [(span, why_not(span)) for span in unbounded]
        listed = [size for size in coverage.proved if not any(span.covers(size) for span in spans)]
        empty = [size for size in coverage.empty if size in listed]
        return replace(coverage, proved=tuple(listed), empty=tuple(empty), in_general=spans, unproved=tuple(unproved))

    def result(self) -> Result:
        claim, notices, coverage = self.claim, list(self.notices), self.coverage()
        if self._is_empty:
            return Result(claim, "vacuous", coverage=Coverage(in_general=claim.spans), supremum=Supremum(None, None))
        if coverage.empty == claim.sizes and not claim.spans:
            return Result(claim, "vacuous", coverage=coverage, supremum=Supremum(None, None))
        upper = max(self._floor, self.general.overall if claim.spans else max(self.ceilings.values()))
        is_open = self._floor < upper
        attained = self._attained() if self.best and not is_open else None
        bound = upper if upper < math.inf else self._floor  # which may hold for some of the numbers of agents
        lower, coverage = self.best.value if self.best else None, self._with_general(coverage, bound)
        used = [*self.general.used(bound), *self._strictly_used] if coverage.in_general or attained is False else []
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
            verdict = "unknown" if is_open else "repaired" if rejected else "proved"
        supremum = Supremum(lower, upper, attained, self.best if attained and shown is not self.best else None)
        return Result(
            claim,
            verdict,
            self._present(shown) if shown else None,
            rejected,
            coverage,
            tuple(notices),
            supremum=supremum,
            lemmas=tuple({id(lemma): lemma for lemma in used}.values()),
        )
