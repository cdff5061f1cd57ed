"""The search for invariants that settle a question. Tables choose them, and the general prover checks."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from checker.engines.analysis.facts import negation
from checker.engines.any_size import prover as general
from checker.engines.any_size.translation import refuse, uncovered
from checker.engines.budget import OUT_OF_TIME, Budget, GaveUpError
from checker.engines.induction import candidates
from checker.engines.induction.procedures import fingerprint, runs_a_procedure, some
from checker.engines.induction.proofs import Invariant, NotInductive, NotInductiveYet, Obligation, ProvedByInduction
from checker.engines.induction.rules import Induction
from checker.engines.induction.trials import Trials
from checker.engines.outcomes import NotApplicable, Outcome, OutOfBudget, Proved
from checker.engines.question import Question
from checker.language.errors import ClaimError
from checker.language.models import GOODS
from checker.language.scope import Span
from checker.language.tree import VIEWS, Node, mentions

_MOST_REMEMBERED = 10_000
_FOR_ONE_OBLIGATION = 0.7  # of the work that is left, so that a false one leaves some for other invariants
_FOR_DROPPING = 0.1
_HAS_A_WITNESS = "it is false on some table"


class _Failure(NamedTuple):
    obligation: Obligation
    reason: str

    def __str__(self) -> str:
        return f"it was not shown that {self.obligation.purpose}"


@dataclass
class _Known:
    """Of one obligation."""

    fails_on_tables: bool | None = None
    obstacle: str | None = OUT_OF_TIME  # None once it is proved


Judge = Callable[[Obligation], _Failure | None]
_known = defaultdict[tuple[object, ...], _Known](_Known)  # so that a larger try in this worker goes on from the last


def prove(question: Question, span: Span, lemmas: Sequence[Node], budget: Budget) -> Outcome:
    """As the general prover does, which it leaves alone with a question that no procedure bears on."""
    lemmas = [lemma for lemma in lemmas if (lemma.model or GOODS) == question.model and not mentions(lemma, *VIEWS)]
    for node, what in uncovered(question.goal):
        if node.op in VIEWS:  # the rules take each state for an allocation of the problem itself
            refuse(node, what)
    if any(map(runs_a_procedure, [question.goal, *lemmas])):
        induction = Induction(question, lemmas)
        if induction.procedures:
            return _Search(induction, span, lemmas, budget).run()
    return general.prove(question, span, lemmas, budget)


class _Search:
    def __init__(self, induction: Induction, span: Span, lemmas: Sequence[Node], budget: Budget) -> None:
        self.induction, self.span, self.budget = induction, span, budget
        self.lemmas = [lemma for lemma in lemmas if not runs_a_procedure(lemma)]
        self.setting = span, induction.question.model, induction.question.without, *map(fingerprint, self.lemmas)
        self.trials = Trials(induction, span, budget)
        self.failures: list[_Failure] = []

    def run(self) -> Outcome:
        induction, own = self.induction, candidates.own_parts(self.induction)
        if (invariants := self._proof_from(own)) is not None:
            return self._proved(invariants)
        stated = [part for part in own if not part.is_guessed and not self._by_tables(induction.start(part))]
        if not self._late:  # a table on which the author's own argument fails says most, so it comes first
            argument = [*(induction.step(part, stated) for part in stated), *induction.closing(stated)]
            self.failures[:0] = filter(None, [_first_failure(argument, self._by_tables)])
        guesses = [guess for each in induction.procedures for guess in candidates.guesses(induction, each)]
        with suppress(GaveUpError):  # out of time, on tables
            if induction.uses and (invariants := self._proof_from(candidates.distinct([*own, *guesses]))) is not None:
                return self._proved(invariants)
        return self._explanation(stated)

    def _proved(self, invariants: Sequence[Invariant]) -> Outcome:
        """The search is not trusted: the verdict rests on this list alone."""
        obligations = tuple(self.induction.obligations(invariants))
        if _first_failure(obligations, self._by_proof):
            return self._explanation([])
        return ProvedByInduction(False, tuple(self.induction.procedures), tuple(invariants), obligations)

    def _proof_from(self, offered: Sequence[Invariant]) -> list[Invariant] | None:
        """First with as few as the tables ask for, and then with all that they allow."""
        surviving = [each for each in offered if not self._fails_on_tables(self._broken_by_a_run(each))]
        if (plausible := self._sufficient(surviving, self._by_tables)) is None:
            return None
        kept: list[Invariant] | None = plausible
        while kept is not None:
            fewest = self._needed(kept, self._by_tables)
            if (failure := _first_failure(self.induction.obligations(fewest), self._by_proof)) is None:
                return fewest
            others = [each for each in kept if each is not failure.obligation.invariant]
            kept = self._sufficient(others, self._by_tables) if others != kept else None
        if fewest == plausible or (proving := self._sufficient(plausible, self._by_proof)) is None:
            return None
        return self._needed(proving, lambda obligation: self._by_proof(obligation, _FOR_DROPPING))

    def _broken_by_a_run(self, invariant: Invariant) -> Question:
        state, holds = invariant.statement
        return self.induction.asking(some(invariant.procedure.states, state, negation(holds)))

    def _sufficient(self, invariants: Sequence[Invariant], judge: Judge) -> list[Invariant] | None:
        """The greatest inductive subset (Flanagan and Leino's Houdini), if the claim follows from it."""
        kept = [each for each in invariants if not judge(self.induction.start(each))]
        while not _first_failure(self.induction.closing(kept), judge):
            broken = _first_failure((self.induction.step(each, kept) for each in kept), judge)
            if broken is None:
                return kept
            kept = [each for each in kept if each is not broken.obligation.invariant]
        return None

    def _needed(self, invariants: list[Invariant], judge: Judge) -> list[Invariant]:
        for dropped in reversed(invariants):
            rest = [each for each in invariants if each is not dropped]
            if not _first_failure(self.induction.obligations(rest), judge):
                invariants = rest
        return invariants

    def _recalled(self, question: Question) -> _Known:
        if len(_known) > _MOST_REMEMBERED:
            _known.clear()
        return _known[*self.setting, fingerprint(question.goal)]

    def _fails_on_tables(self, question: Question) -> bool:
        if (known := self._recalled(question)).fails_on_tables is None:
            known.fails_on_tables = self.trials.has_witness(question.wanted)
        return bool(known.fails_on_tables)

    def _by_tables(self, obligation: Obligation) -> _Failure | None:
        return _Failure(obligation, _HAS_A_WITNESS) if self._fails_on_tables(obligation.question) else None

    def _by_proof(self, obligation: Obligation, share: float = _FOR_ONE_OBLIGATION) -> _Failure | None:
        if failure := self._by_tables(obligation):
            return failure
        if (known := self._recalled(obligation.question)).obstacle == OUT_OF_TIME:
            known.obstacle = self._ask(obligation.question, share)
        if known.obstacle is None:
            return None
        self.failures.append(_Failure(obligation, known.obstacle))
        return self.failures[-1]

    def _ask(self, question: Question, share: float) -> str | None:
        """What stands in the way of a proof."""
        try:
            outcome = general.prove(question, self.span, self.lemmas, self.budget.part(share * self.budget.left))
        except GaveUpError as error:
            return str(error)
        except ClaimError as error:  # perhaps in a state that no run reaches, so it need not be the author's mistake
            return f"a term is undefined {error.message}"
        return None if isinstance(outcome, Proved) else _HAS_A_WITNESS

    @property
    def _late(self) -> _Failure | None:
        return next((failure for failure in self.failures if failure.reason == OUT_OF_TIME), None)

    def _explanation(self, stated: Sequence[Invariant]) -> Outcome:
        """Why there is no proof. A step that is shown starts from a state that meets all that the author stated."""
        may_yet_succeed = self._late or not self.budget.left
        outcome = NotInductiveYet if may_yet_succeed else NotInductive
        for failure in [each for each in self.failures if each.reason == _HAS_A_WITNESS]:
            role, invariant = failure.obligation.role, failure.obligation.invariant
            if role == "potential":
                return outcome(str(failure), obligation=failure.obligation)
            if role == "step" and invariant and invariant in stated:
                return outcome(str(failure), obligation=self.induction.step(invariant, stated))
        if may_yet_succeed:
            return OutOfBudget(f"{OUT_OF_TIME}; {self._late}" if self._late else OUT_OF_TIME)
        reasons = (f"{failure}, as {failure.reason}" for failure in self.failures)
        return NotApplicable(next(reasons, "no invariant was found from which the claim follows"))


def _first_failure(obligations: Iterable[Obligation], judge: Judge) -> _Failure | None:
    return next(filter(None, map(judge, obligations)), None)
