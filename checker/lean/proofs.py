"""A general proof as a Lean file: the statement, then each lemma that is needed, then the claim's own proof."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property

from checker.engines.any_size.proofs import Refutation, refutations
from checker.engines.budget import Budget, GaveUpError
from checker.engines.induction.procedures import runs_a_procedure
from checker.engines.induction.proofs import Obligation, ProvedByInduction
from checker.engines.induction.prover import prove
from checker.engines.induction.rules import Induction
from checker.engines.outcomes import NotApplicable, OutOfBudget
from checker.engines.question import Question
from checker.language.claims import Claim
from checker.language.scope import Span
from checker.language.tree import TRUTH, Node
from checker.lean import library
from checker.lean.bridge import Bridge
from checker.lean.cases import Cases
from checker.lean.deductions import Deductions, together
from checker.lean.formulas import Declarations, Writer
from checker.lean.induction import ByInduction
from checker.lean.refutations import contradiction
from checker.lean.spelling import comment, folded
from checker.lean.statements import Statements, meaning_of
from checker.lean.terms import refuse_what_would_be_misread

_OPENING = """\
/-! # The proof

Nothing from here on needs reading. The last line prints the axioms that the theorem rests on. -/

set_option maxHeartbeats 0
set_option maxRecDepth 10000
set_option Elab.async false
set_option linter.all false"""


def proof_file(claim: Claim, spans: Sequence[Span], budget: Budget) -> str:
    """That an @always holds, or that a @sometimes never does, in these spans. Raises GaveUpError."""
    widest = [span for span in dict.fromkeys(spans) if not any(x != span and x.covers(span) for x in spans)]
    if not widest:
        raise GaveUpError("it has no general proof")
    statements = Statements(claim)
    stated = statements.theorem(claim, widest)
    statement, declared = statements.text(), statements.declared

    file, proofs = _File(statements, budget), []
    for span in widest:
        names = []
        if stated.defined:
            with _within("in showing that its terms are defined"):
                names.append(file.proved(claim, span, stated.defined, "The claim's terms are defined."))
        names.append(file.proved(claim, span, stated.meaning, "The claim itself."))
        proofs.append(f"fun {'_ _ ' * span.count(None)}p => {together([f'{name} p' for name in names])}")
    theorem = f"theorem {stated.name} : {stated.statement} :=\n{folded(together(proofs))}"
    proof = "\n\n".join([statements.text_since(declared), *file.sections, theorem, f"#print axioms {stated.name}"])
    return "\n\n".join([statement.rstrip(), _OPENING, library.blocks_for(proof, after=statement), proof]) + "\n"


@contextmanager
def _within(place: str) -> Iterator[None]:
    try:
        yield
    except GaveUpError as error:
        raise GaveUpError(f"{place}, {error}") from None


class _File:
    def __init__(self, statements: Statements, budget: Budget) -> None:
        self.statements, self.budget, self.logic = statements, budget, Deductions(statements)
        self.sections: list[str] = []  # each after those that it uses
        self.declarations = Declarations()
        self._lemmas: dict[tuple[tuple[Node, ...], Span], str] = {}

    def proved(self, claim: Claim, span: Span, truth: Node, words: str) -> str:
        """The name of a theorem that the truth holds of each problem in the span, by the claim's lemmas."""
        refuse_what_would_be_misread(truth)
        lemmas = [_Lemma(self, each, own) for each in claim.using if (own := _covering(each, span, claim))]
        denial = _Denials(self, span, lemmas).of(Question(Node("not", TRUTH, (truth,))))
        return self.theorem(span, truth, f"denied_not {denial}", words)

    def lemma(self, claim: Claim, span: Span) -> str:
        """That its terms are defined is left out, since what uses it reads them as Lean does."""
        if (key := (claim.roots, span)) not in self._lemmas:
            with _within(f"in the lemma {claim.name}"):
                self._lemmas[key] = self.proved(
                    claim, span, meaning_of(claim), f"The lemma {claim.name}. {claim.words}"
                )
        return self._lemmas[key]

    def theorem(self, span: Span, truth: Node, proof: str, words: str) -> str:
        numbers = [
            f'local notation "{letter}" => ({count} : Nat)'
            if count
            else f"variable {{{letter} : Nat}} [NeZero {letter}]"
            for letter, count in zip("nm", span, strict=True)
        ]
        name, said = self.logic.fresh("part"), folded(self.statements.term(truth, {}))
        theorem = f"theorem {name} (p : Problem n m) :\n{said} :=\n{proof}"
        self.sections.append("\n".join([comment(words), "section", *numbers, theorem, "end"]))
        return name


class _Lemma:
    def __init__(self, file: _File, claim: Claim, span: Span) -> None:
        self.file, self.claim, self.span, self.truth = file, claim, span, meaning_of(claim)

    @cached_property
    def proof(self) -> str:
        """It is written only once it is asked for."""
        return f"({self.file.lemma(self.claim, self.span)} p)"


def _covering(lemma: Claim, span: Span, user: Claim) -> Span | None:
    """The part of the lemma's scope in which to prove it, if it bears on the span."""
    if lemma.has_algorithm or lemma.model != user.model:
        return None
    return next((own for own in lemma.spans or [Span(*size) for size in lemma.sizes] if own.covers(span)), None)


class _Denials:
    """Proofs that questions have no witness in one span."""

    def __init__(self, file: _File, span: Span, lemmas: Sequence[_Lemma]) -> None:
        self.file, self.span, self.lemmas = file, span, {lemma.truth: lemma for lemma in lemmas}

    def of(self, question: Question) -> str:
        on_runs = list(filter(runs_a_procedure, self.lemmas))
        if not (on_runs or runs_a_procedure(question.goal)):
            return self._by_cases(question)
        if not (induction := Induction(question, on_runs)).procedures:
            return self._by_cases(question)
        outcome = prove(question, self.span, list(self.lemmas), self.file.budget)
        if not isinstance(outcome, ProvedByInduction):
            raise GaveUpError(outcome.reason if isinstance(outcome, NotApplicable | OutOfBudget) else "it is false")
        proof = ByInduction(self.file.logic, induction, outcome.invariants, self._met)
        return proof.denial([(truth, self.lemmas[truth].proof) for truth in on_runs])

    def _met(self, obligation: Obligation) -> str:
        denied, proof = Node("not", TRUTH, (obligation.question.goal,)), self._by_cases(obligation.question)
        return f"{self.file.theorem(self.span, denied, proof, f'Here {obligation.purpose}.')} p"

    def _by_cases(self, question: Question) -> str:
        plain = [truth for truth in self.lemmas if not runs_a_procedure(truth)]
        cases = Cases(self.file.logic, self.span.agents, self._refuted, lambda truth: self.lemmas[truth].proof)
        return cases.denial(question.goal, refutations(question, self.span, plain, self.file.budget))

    def _refuted(self, refutation: Refutation) -> str:
        writer = Writer(refutation.f, self.file.declarations)
        name = Bridge(writer, refutation, self.file.statements).refuted(contradiction(writer, refutation))
        self.file.sections.append(writer.text())
        return f"{name} p"
