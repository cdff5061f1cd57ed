"""The search for invariants that settle a question. Tables choose them, and the general prover checks."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from checker.engines.any_size import prover as general
from checker.engines.budget import OUT_OF_TIME, Budget, GaveUpError
from checker.engines.induction import candidates
from checker.engines.induction.procedures import fingerprint, runs_a_procedure
from checker.engines.induction.proofs import Invariant, NotInductive, NotInductiveYet, Obligation, ProvedByInduction
from checker.engines.induction.rules import Induction
from checker.engines.induction.trials import Trials
from checker.engines.outcomes import NotApplicable, Outcome, OutOfBudget, Proved
from checker.engines.question import Question
from checker.language.errors import ClaimError
from checker.language.models import GOODS
from checker.language.scope import Span
from checker.language.tree import Node

_MOST_REMEMBERED = 10_000
_FOR_ONE_OBLIGATION = 0.7  # of the work that is left, so that a false one leaves some for other invariants
_FOR_DROPPING = 0.1
_HAS_A_WITNESS = "it is false on some table"


class _Failure(NamedTuple):
    obligation: Obligation
    reason: str

    def __str__(self) -> str:
        return f"it was not shown that {self.obligation.purpose}"

    def is_a_failing_step(self) -> bool:
        role, invariant = self.obligation.role, self.obligation.invariant
        is_the_authors = role == "potential" or (role == "step" and invariant is not None and not invariant.is_guessed)
        return is_the_authors and self.reason == _HAS_A_WITNESS


Judge = Callable[[Obligation], _Failure | None]
# Why each obligation failed, or None if it was proved. A later and larger try in this worker goes on from there.
_settled: dict[tuple[object, ...], str | None] = {}


def prove(question: Question, span: Span, lemmas: Sequence[Node], budget: Budget) -> Outcome:
    """As the general prover does, which it leaves alone with a question that no procedure bears on."""
    lemmas = [lemma for lemma in lemmas if (lemma.model or GOODS) == question.model]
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
        self.failures: list[_Failure] = []  # of the general prover

    def run(self) -> Outcome:
        induction, own = self.induction, candidates.own_parts(self.induction)
        proving = self._proof_from(own)
        if proving is None and induction.uses:
            guesses = [guess for each in induction.procedures for guess in candidates.guesses(induction, each)]
            proving = self._proof_from([*own, *guesses])
        if proving is None:
            return self._explanation([part for part in own if not part.is_guessed])
        # The search is not trusted: the verdict rests on this list alone.
        obligations = tuple(induction.obligations(proving))
        if failure := _first_failure(obligations, self._by_proof):
            raise GaveUpError(failure.reason)
        return ProvedByInduction(False, tuple(induction.procedures), tuple(proving), obligations)

    def _proof_from(self, offered: Sequence[Invariant]) -> list[Invariant] | None:
        """First with as few as the tables ask for, and then with all that they allow."""
        states = {procedure: procedure.states for procedure in self.induction.procedures}
        surviving = [each for each in offered if self.trials.survives_runs(each, states[each.procedure])]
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

    def _by_tables(self, obligation: Obligation) -> _Failure | None:
        return _Failure(obligation, _HAS_A_WITNESS) if self.trials.has_witness(obligation.question.wanted) else None

    def _by_proof(self, obligation: Obligation, share: float = _FOR_ONE_OBLIGATION) -> _Failure | None:
        key = *self.setting, fingerprint(obligation.question.goal)
        if key not in _settled and self._by_tables(obligation):
            return _Failure(obligation, _HAS_A_WITNESS)
        reason = _settled[key] if key in _settled else self._ask(obligation.question, share)
        if reason != OUT_OF_TIME:
            _settled[key] = reason
        if reason is None:
            return None
        self.failures.append(_Failure(obligation, reason))
        return self.failures[-1]

    def _ask(self, question: Question, share: float) -> str | None:
        if len(_settled) > _MOST_REMEMBERED:
            _settled.clear()
        try:
            outcome = general.prove(question, self.span, self.lemmas, self.budget.part(share * self.budget.left))
        except GaveUpError as error:
            return str(error)
        except ClaimError as error:  # perhaps in a state that no run reaches, so it need not be the author's mistake
            return f"a term is undefined {error.message}"
        return None if isinstance(outcome, Proved) else _HAS_A_WITNESS

    def _explanation(self, own: Sequence[Invariant]) -> Outcome:
        """Why there is no proof, with the step that breaks the author's own argument if one is known."""
        induction = self.induction
        at_first = [each for each in own if not self._by_tables(induction.start(each))]
        steps = [induction.step(each, at_first) for each in at_first]
        on_tables = _first_failure([*steps, *induction.closing(at_first)], self._by_tables)
        failures = [*filter(None, [on_tables]), *self.failures]
        late = next((each for each in failures if each.reason == OUT_OF_TIME), None)
        if broken := next(filter(_Failure.is_a_failing_step, failures), None):
            return (NotInductiveYet if late else NotInductive)(str(broken), obligation=broken.obligation)
        if late:
            return OutOfBudget(f"{OUT_OF_TIME}; {late}")
        return NotApplicable(f"{failures[0]}, as {failures[0].reason}" if failures else "no invariants suffice")


def _first_failure(obligations: Iterable[Obligation], judge: Judge) -> _Failure | None:
    return next(filter(None, map(judge, obligations)), None)
