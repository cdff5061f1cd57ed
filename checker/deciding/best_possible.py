"""What is known of the least supremum over all mechanisms: a family that forces a value, and a bound that one keeps."""

import math
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Literal

from checker.deciding import best_possible_tasks as tasks
from checker.deciding.impossibilities import Impossibility
from checker.deciding.results import Coverage
from checker.deciding.runner import Method
from checker.deciding.settings import Allowance, Settings, overtime
from checker.deciding.survey import Goal, Survey
from checker.engines.budget import Deadline, GaveUpError
from checker.engines.optimising.bounds import Extended, Forced, between
from checker.engines.outcomes import Answers, Outcome, Possible, Proved
from checker.engines.question import Question
from checker.language.claims import Claim
from checker.language.families import Entries
from checker.language.scope import Size
from checker.language.terms import truth_node

Limit = tuple[Literal["<", "<="], Extended]  # for some mechanism to keep on every table

_ONCE_REFUTED, _WORK_TO_MEASURE, _WORK_ON_ATTAINING = 8.0, 20.0, 15.0  # work
_RISES_BEFORE_PROBING, _HANDICAP = 3, 9
_PLAIN, _FINEST = 10**3, 10**8  # the largest numerator or denominator of a likely answer, and of a probe
_NO_BOUND = "the bounds from families and from mechanisms have not met"


class BestPossible(Survey):
    """It asks whether some mechanism keeps one limit or another, and the methods for impossibilities answer.

    No mechanism for "<= c" does not yet put the value above c, nor does one for "< c" put it below. So the floor moves
    only to the value of a family, and the ceiling only to c itself.
    """

    optimises = True

    def __init__(self, claim: Claim, settings: Settings, deadline: Deadline, is_hunted: bool = False) -> None:
        assert claim.demand
        anything = Question(
            truth_node(True), claim.assumption, settings.engine != "hypothesis", without=settings.without
        )
        super().__init__(anything, claim.sizes, settings)
        self.claim, self.demand, self.deadline, self.is_hunted = claim, claim.demand, deadline, is_hunted
        self.best: Forced | None = None
        self.authors: Limit = "<=", math.inf  # which the author's mechanism keeps
        self.asked: dict[Limit, Impossibility] = {}
        # Any table is a first family. Without one the claim is vacuous.
        self.some_table = Survey(anything, claim.sizes, settings, () if is_hunted else claim.spans)
        self.near: Forced | None = None  # the last finite family, until families in ε have been guessed from it
        self._rises = self._probes = 0
        self._probe: Extended = math.inf
        self._latest: dict[str, Impossibility] = {}  # by the part that it plays

    @property
    def floor(self) -> Extended:
        return self.best.value if self.best else -math.inf

    @property
    def upper(self) -> Extended:
        """Over the claim's whole scope."""
        return min([self.authors[1], *(bound for (_, bound), each in self.asked.items() if each.has_a_mechanism)])

    @property
    def is_vacuous(self) -> bool:
        survey = self.some_table
        return not (self.best or survey.is_answered or survey.open) and all(map(survey.covers, self.claim.spans))

    @property
    def open(self) -> list[Size]:
        return list(self.sizes) if self.floor < self.upper and not self.is_vacuous else []

    @property
    def work_worth_doing(self) -> float:
        """The other side may be out of reach, so a refutation does not wait long for the true value."""
        if self.floor >= self.upper:
            return _WORK_ON_ATTAINING
        guess = self.claim.equals
        is_refuted = guess is not None and self.best and not self.floor <= guess <= self.upper
        return _ONCE_REFUTED if is_refuted and not self.is_hunted else math.inf

    @property
    def aim(self) -> Extended:
        """The value to reach from below: the claim's own while that may be right, and then the ceiling."""
        guess = self.claim.equals
        return guess if guess is not None and self.floor <= guess <= self.upper else self.upper

    def is_out_of_reach(self, value: Extended) -> bool:
        """Whether it is proved that no finite family forces it."""
        if self.authors == ("<", value) or (value == math.inf and not self.demand.statement.may_be_infinite):
            return True
        return ("<", value) in self.asked and self.asked["<", value].has_a_mechanism

    @property
    def surveys(self) -> list[Survey]:
        if not self.open:
            is_a_limit = self.best and self.best.eps and not self.is_out_of_reach(self.floor)
            return self.ask("<", self.floor).surveys if is_a_limit else []
        if not (self.best or self.some_table.witness):
            return [self.some_table]
        records = {id(record): record for part, limit in self._limits().items() if (record := self._for(part, limit))}
        return [self, *(survey for record in records.values() for survey in record.surveys)]

    def _limits(self) -> dict[str, Limit]:
        floor, aim, upper = self.floor, self.aim, self.upper
        limits: dict[str, Limit] = {}
        if floor < aim and not self.is_out_of_reach(aim):
            limits["reach"] = "<", aim
        if aim < upper:
            limits["keep"] = "<=", aim
        if -math.inf < floor < aim:
            if _height(floor) < _PLAIN:
                limits["rise"] = "<=", floor
            if self._rises >= _RISES_BEFORE_PROBING or "rise" not in limits:  # the floor may creep up for ever
                if not floor < self._probe < aim:
                    self._probe, self._probes = between(floor, aim, self._probes), self._probes + 1
                if _height(self._probe) < _FINEST:
                    limits["probe"] = "<", self._probe
        return limits

    def _for(self, part: str, limit: Limit) -> Impossibility | None:
        """None once it is answered. A new one queues behind the work of the last, so that it starves no other."""
        is_new, last, record = limit not in self.asked, self._latest.get(part), self.ask(*limit)
        if is_new and last:
            for key, effort in last.surveys[0].efforts.items():
                record.surveys[0].efforts[key].spent = effort.spent
        self._latest[part] = record
        if limit[1] != self.aim == self.claim.equals:  # the claim's own value is the likeliest, and goes first
            for effort in record.surveys[0].efforts.values():
                effort.spent = max(effort.spent, _HANDICAP * sum(effort.spent_on.values()))
        return None if record.family or record.has_a_mechanism else record

    def ask(self, relation: Literal["<", "<="], bound: Extended) -> Impossibility:
        if (relation, bound) not in self.asked:
            record = Impossibility(self.demand.bounded(relation, bound), self.sizes, self.settings)
            record.troubles = self.troubles
            record.optional.update(self.optional)
            self.asked[relation, bound] = record
            self._share_mechanisms()
        return self.asked[relation, bound]

    def _share_mechanisms(self) -> None:
        """One that keeps a limit keeps each looser one."""
        known: list[Possible] = []
        for limit in sorted(self.asked, key=lambda limit: (limit[1], limit[0] == "<=")):
            record = self.asked[limit]
            record.possible += [each for each in known if all(each.sizes != own.sizes for own in record.possible)]
            known = record.possible

    def learn(self, survey: Survey, goal: Goal, outcome: Outcome) -> None:
        if survey is self.some_table:
            had_one = survey.witness
            survey.learn(survey, goal, outcome)
            if survey.witness and not had_one:
                self.measure([survey.witness.utilities], Fraction(1))
        for (_, bound), record in list(self.asked.items()):
            if survey in record.surveys:
                had = record.family
                record.learn(survey, goal, outcome)
                self._share_mechanisms()
                if record.family and record.family != had:
                    self.offer_family(Forced(bound, record.family.tables))
                    self.measure(record.family.tables, bound)
        survey.raise_any_error()

    def offer_family(self, found: Forced | None) -> None:
        if found and found.beats(self.best):
            self.best = found
        if found and not found.eps and found.value >= self.floor:
            self.near = found

    def measure(self, tables: Sequence[Entries], guess: Extended) -> None:
        self._rises += 1
        with suppress(GaveUpError):
            allowance = overtime(self.settings, self.deadline, _WORK_TO_MEASURE)
            self.offer_family(allowance.run(self.activity("measuring"), tasks.measure, self.demand, tables, guess))

    def activity(self, doing: str) -> str:
        return f"{doing}, best so far {float(self.best.value):.6g}" if self.best else doing

    @property
    def _keeping(self) -> Impossibility | None:
        """The question that gave the ceiling."""
        upper = self.upper
        return next((each for (_, bound), each in self.asked.items() if bound == upper and each.has_a_mechanism), None)

    @property
    def mechanisms(self) -> tuple[Possible, ...]:
        """Those that keep the ceiling."""
        if (record := self._keeping) is None or self.upper == math.inf:
            return ()
        return (Possible(sizes=self.sizes, how="table by table"),) if record.one_table else tuple(record.possible)

    def coverage(self) -> Coverage:
        """A size counts as proved where some mechanism does no worse than the floor."""
        if self.is_vacuous:
            return self.some_table.coverage()
        if self.floor == math.inf or not self.best:
            return Coverage(open=tuple((size, _NO_BOUND) for size in self.open))
        if not self.open:
            return self._keeping.coverage() if self._keeping else Coverage(() if self.claim.spans else self.sizes)
        kept = [record.coverage().proved for (_, bound), record in self.asked.items() if bound <= self.floor]
        proved = tuple(size for size in self.sizes if any(size in sizes for sizes in kept))
        left = [size for size in self.sizes if size not in proved]
        return Coverage(proved, open=tuple((size, self.troubles.blame(size, None) or _NO_BOUND) for size in left))

    def absences(self) -> list[tuple[Question, list[Size]]]:
        return [each for record in self.asked.values() for each in record.absences()]


class Limits(Method):
    """Families in ε, guessed from the last finite family."""

    name, answers, record = "limits", Answers.BOTH, BestPossible

    def scopes(self, survey: Survey) -> Sequence[tuple[Size, float]]:
        assert isinstance(survey, BestPossible)
        return [(size, 1) for size in survey.open[:1] if survey.near]

    def attempt(self, survey: Survey, goal: Goal, allowance: Allowance) -> Outcome:
        assert isinstance(record := survey, BestPossible) and record.near
        known = (near := record.near), record.floor, record.upper
        found = allowance.run(record.activity("seeking a family in ε"), tasks.extend, record.demand, *known)
        if record.near is near:
            record.near = None
        record.offer_family(found)
        return Proved()


def _height(number: Extended) -> int:
    return max(abs(number.numerator), number.denominator) if isinstance(number, Fraction) else 1
