"""What is known of a worst case: the best value found, and a ceiling at each size. Two methods move them together."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from checker.deciding import tasks
from checker.deciding.methods import small_first, within_reach
from checker.deciding.results import Coverage, Result
from checker.deciding.runner import Method
from checker.deciding.settings import Allowance, Settings, overtime
from checker.deciding.survey import Goal, Survey
from checker.engines.budget import Deadline, GaveUpError
from checker.engines.optimising.bounds import Bound, Extended, Objective
from checker.engines.optimising.maxima_as_quantifiers import may_lack_members, reaching
from checker.engines.outcomes import Answers, Found, Outcome, OutOfBudget, Proved, gave_up
from checker.engines.question import Question
from checker.kernel.witness import Witness
from checker.language.cases import Case
from checker.language.claims import Claim
from checker.language.scope import Size, Span
from checker.language.surds import Surd
from checker.language.terms import UndefinedError

_ONCE_REFUTED = 0.5  # work


class WorstCase(Survey):
    """It also asks ordinary questions, which have all the methods: is some value above c, and is some as much?"""

    optimises = True

    def __init__(
        self,
        claim: Claim,
        settings: Settings,
        deadline: Deadline,
        given: Sequence[Result] = (),
        is_hunted: bool = False,
    ) -> None:
        self.objective = Objective(claim.statement, claim.assumption, settings.engine != "hypothesis", settings.without)
        super().__init__(self.objective.anything, claim.sizes, settings, () if is_hunted else claim.spans, given)
        self.claim, self.deadline = claim, deadline
        self.best: Bound | None = None
        self.authors: Bound | None = None
        self.ceilings: dict[Size, Extended] = dict.fromkeys(claim.sizes, math.inf)  # -inf where there is no problem
        self.notices: list[str] = []
        self._guess = None if is_hunted else claim.equals
        # That a domain has members can be far harder to prove in general than the bound, and easy at each size.
        self.presumes = may_lack_members(self.objective.number) and not (self.spans or claim.oversized)
        self._above: dict[Extended, Survey] = {}
        self._as_much: Survey | None = None

    @property
    def floor(self) -> Extended:
        return self.best.value if self.best else -math.inf

    @property
    def upper(self) -> Extended:
        """Over the claim's whole scope."""
        return max(
            self.floor, *(map(self.ceiling_over, self.claim.spans) if self.claim.spans else self.ceilings.values())
        )

    @property
    def open(self) -> list[Size]:
        return [size for size, ceiling in self.ceilings.items() if ceiling > self.floor]

    @property
    def work_worth_doing(self) -> float:
        """Over ANY there are always larger sizes, so a refutation does not wait for the true supremum."""
        is_refuted = self.spans and self._guess is not None and self._guess < self.floor
        return _ONCE_REFUTED if is_refuted else super().work_worth_doing

    @property
    def target(self) -> Extended | None:
        """The ceiling to prove: the claim's own until it is proved or beaten, and then the best value."""
        value = self._guess if self._guess is not None and self.floor <= self._guess < self.upper else self.floor
        if self.may_be_irrational and value != self._guess:  # better and better fractions would take every turn
            return None
        return value if -math.inf < value < self.upper else None

    @property
    def may_be_irrational(self) -> bool:
        """Whether the claim's own value has a root, and nothing has yet ruled it out."""
        if not (isinstance(self._guess, Surd) and self.floor <= self._guess <= self.upper):
            return False
        return self.floor == self._guess or self._as_much is None or bool(self._as_much.open)

    @property
    def surveys(self) -> list[Survey]:
        found: list[Survey] = [self] if self.target is None else [self, self.above(self.target)]
        if self._guess is not None and self.floor < self._guess < math.inf and self._guess <= self.upper:
            if self._as_much is None:
                question = reaching(self.objective, ">=", self._guess, is_defined=True)
                self._as_much = self._survey(replace(question, without=question.without | {"general"}))
            found.append(self._as_much)
            self._as_much.absent |= {size: "proved" for size, most in self.ceilings.items() if most < self._guess}
        return found

    def above(self, value: Extended) -> Survey:
        if value not in self._above:
            question = reaching(self.objective, ">", value, self.presumes)
            self._above[value] = self._survey(question, self.spans, self.question if self.presumes else None)
            self._above[value].search_without_end()
        survey = self._above[value]
        survey.absent |= {size: "proved" for size, ceiling in self.ceilings.items() if ceiling <= value}
        survey.refill()
        return survey

    def _survey(self, question: Question, spans: Sequence[Span] = (), presumed: Question | None = None) -> Survey:
        survey = Survey(question, self.sizes, self.settings, spans, self.given, presumed)
        survey.optional, survey.abandoned, survey.troubles = self.optional, self.abandoned, self.troubles
        survey.seeds = self.seeds
        return survey

    def proofs_of(self, bound: Extended) -> list[Survey]:
        return [survey for value, survey in self._above.items() if value <= bound < math.inf]

    def ceiling_over(self, span: Span) -> Extended:
        return min((value for value, survey in self._above.items() if survey.covers(span)), default=math.inf)

    def learn(self, survey: Survey, goal: Goal, outcome: Outcome) -> None:
        if survey is not self:
            survey.learn(survey, goal, outcome)
        if survey.error:
            raise survey.error[1]
        if isinstance(outcome, Found):
            self._measure_if_in_scope(outcome.witness)
        for value, above in self._above.items():
            for size in self.ceilings if above is survey else ():
                if size in above.absent or (above.spans and above.covers(size)):
                    self.lower_ceiling(size, -math.inf if above.absent.get(size) == "empty" else value)

    def _measure_if_in_scope(self, witness: Witness) -> None:
        """The general engine may have been given a wider span."""
        if witness.size in self.sizes or any(span.covers(witness.size) for span in self.spans):
            try:
                self.measure(Case(witness.utilities))
            except UndefinedError as error:
                if witness.size not in self.optional:
                    raise
                self.blame(witness.size, error)

    def lower_ceiling(self, size: Size, ceiling: Extended) -> None:
        self.ceilings[size] = min(self.ceilings[size], ceiling)

    def offer_bound(self, bound: Bound | None) -> None:
        if bound and bound.beats(self.best):
            self.best = bound

    def measure(self, case: Case) -> None:
        with suppress(GaveUpError):
            allowance = overtime(self.settings, self.deadline, math.inf)
            self.offer_bound(allowance.run("measuring", tasks.measure, self.objective, case))

    def measure_the_authors(self) -> None:
        for case in self.claim.cases:
            allowance = Allowance(self.settings, self.deadline)
            self.best = self.authors = allowance.run("measuring the witness", tasks.measure, self.objective, case)

    def activity(self, doing: str) -> str:
        return f"{doing}, best so far {float(self.best.value):.6g}" if self.best else doing

    def absences(self) -> list[tuple[Question, list[Size]]]:
        return [
            (self.objective.question(">", value) if value > -math.inf else self.question, sizes)
            for value in sorted(set(self.ceilings.values()) - {math.inf})
            if (sizes := [size for size, ceiling in self.ceilings.items() if ceiling == value])
        ]

    def coverage(self) -> Coverage:
        undecided = self.open
        return Coverage(
            proved=tuple(size for size in self.sizes if size not in undecided and self.ceilings[size] < math.inf),
            empty=tuple(size for size in self.sizes if self.ceilings[size] == -math.inf),
            open=tuple((size, self.why_stuck(size) or "no upper bound was proved") for size in undecided),
            tested=tuple((size, self.searches[size].tested) for size in undecided if self.searches[size].tested),
        )


class Tightening(Method):
    """The solver, on thresholds between the best value and the ceiling. What it gains stays, even if it must stop."""

    name, answers, record = "tighten", Answers.BOTH, WorstCase

    def scopes(self, survey: Survey) -> Sequence[tuple[Size, float]]:
        assert isinstance(survey, WorstCase)
        # No fraction meets an irrational value, and the prover's cases decide that one far sooner than one formula.
        is_useful = survey.question.use_z3 and not (survey.may_be_irrational and survey.best)
        return small_first(within_reach(survey), focus=1) if is_useful else []

    def attempt(self, survey: Survey, goal: Goal, allowance: Allowance) -> Outcome:
        assert isinstance(worst := survey, WorstCase)
        known = goal.size, worst.best, worst.ceilings[goal.size], worst.claim.equals
        activity = worst.activity(f"bounding {goal.size}")
        best, ceiling, stuck = allowance.run(activity, tasks.tighten, worst.objective, *known)
        worst.offer_bound(best)
        worst.lower_ceiling(goal.size, ceiling)
        return gave_up(GaveUpError(stuck)) if stuck else Proved()


class Climbing(Method):
    """A local search for a larger value."""

    name, answers, record = "climbing", Answers.REFUTES, WorstCase

    def scopes(self, survey: Survey) -> Sequence[tuple[Size, float]]:
        assert isinstance(survey, WorstCase)
        if survey.question.use_z3 and survey.may_be_irrational:
            return []
        is_allowed = survey.settings.engine != "z3" and survey.question.uses(self.name)
        return small_first(within_reach(survey), focus=1) if is_allowed else []

    def attempt(self, survey: Survey, goal: Goal, allowance: Allowance) -> Outcome:
        assert isinstance(worst := survey, WorstCase)
        known = goal.size, worst.best, next(worst.seeds)
        worst.offer_bound(allowance.run(worst.activity(f"searching {goal.size}"), tasks.climb, worst.objective, *known))
        worst.searches[goal.size].tested += 1
        return OutOfBudget()
