"""A whole proof in words: its cases, and for a procedure its invariants, the start and the step."""

from collections.abc import Iterator, Mapping, Sequence

from checker.arguments.hypotheses import Setting
from checker.arguments.notation import Notation
from checker.arguments.origins import Known, notions_in
from checker.arguments.phrases import Phrase, listed
from checker.arguments.recording import recorded
from checker.arguments.telling import Told, tell
from checker.engines.analysis.facts import conjuncts
from checker.engines.any_size.logic import PARTIAL
from checker.engines.any_size.sums import Sums
from checker.engines.any_size.translation import Held, Translator
from checker.engines.budget import Budget
from checker.engines.formulas.formulas import FALSE
from checker.engines.induction.procedures import OfAState, Procedure, fingerprint, new_state, runs_a_procedure, some
from checker.engines.induction.proofs import Obligation, ProvedByInduction
from checker.engines.induction.rules import Induction
from checker.engines.question import Question
from checker.findings.steps import Step
from checker.language import printing
from checker.language.scope import Span
from checker.language.tree import Node, walk


def in_words(
    question: Question,
    span: Span,
    lemmas: Mapping[Node, str],
    induction: ProvedByInduction | None,
    opening: str,
    budget: Budget,
) -> tuple[Step, ...]:
    """Why the question has no witness. `opening` supposes one, and each lemma has its name. Raises GaveUpError."""
    proof = _Proof(question, span, lemmas, budget)
    return tuple(proof.by_induction(question, induction, opening) if induction else proof.refuting(question, opening))


class _Proof:
    def __init__(self, question: Question, span: Span, lemmas: Mapping[Node, str], budget: Budget) -> None:
        self.span, self.budget, self.model = span, budget, question.model
        self.plain_lemmas = {lemma: name for lemma, name in lemmas.items() if not runs_a_procedure(lemma)}
        self.notions = notions_in(question.goal, *lemmas)
        self.known = [Known("by assumption", x) for x in conjuncts(question.assumption)] if question.assumption else []
        self.invariants: list[Known] = []
        self.lemmas, self.roots = list(lemmas), [question.goal, *lemmas]
        for lemma, name in lemmas.items():
            of_states = (x for x in walk(lemma) if x.op == "forall" and Procedure.of(x.args[0].bare))
            self.known += [
                Known(f"by the lemma {name}", x.args[2], " after the step")
                for x in of_states
                if not runs_a_procedure(x.args[2])
            ]

    def refuting(self, question: Question, opening: str, *known: Known, failure: Known | None = None) -> Iterator[Step]:
        setting = Setting(self.notions, self.plain_lemmas, [*self.known, *known], self.invariants, self.roots, failure)
        records = recorded(question, self.span, list(self.plain_lemmas), self.budget)
        serious = [each for each in records if each.refutation.facts[1:] or each.refutation.facts[0].formula != FALSE]
        told = [tell(record, setting, self.budget) for record in serious]
        told = [case for k, case in enumerate(told) if case not in told[:k]]
        complete = next((case for case in told if case.why_complete and told[1:]), None)
        said: Phrase = (opening, " No item is left over, ", *complete.why_complete, ".") if complete else (opening,)
        told = [case for case in told if case is not complete]
        asides = ["up to renaming the agents"] * any(
            isinstance(x, int) for each in records for x in each.refutation.scope.values()
        )
        asides += ["leaving out cases that contradict themselves at once"] * (len(serious) < len(records))
        aside = " and ".join(asides)
        if not told:
            yield Step(0, (f"{opening} Once the definitions are written out, that contradicts itself.",))
        elif len(told) == 1:
            lead = f" Then, {aside}, we have" if aside else " Then we have"
            yield Step(0, (*said, *told[0].remark, *_introduced(told[0], lead, bool(aside))), is_heading=True)
            yield from told[0].steps
        else:
            yield Step(
                0,
                (
                    *said,
                    f" There are {len(told)} cases{', ' * bool(aside)}{aside}.",
                ),
            )
            for number, case in enumerate(told, 1):
                yield Step(0, (f"Case {number}.", *case.remark, *_introduced(case, " We have")), is_heading=True)
                yield from _indented(case.steps)

    def by_induction(self, question: Question, induction: ProvedByInduction, opening: str) -> Iterator[Step]:
        invariants = induction.invariants
        if invariants:
            yield Step(0, ("By induction over the steps, each state that a run reaches has this:",), is_heading=True)
        titles = {id(x): f"invariant {k}" if invariants[1:] else "the invariant" for k, x in enumerate(invariants, 1)}
        for invariant in invariants:
            title, statement = titles[id(invariant)], invariant.statement
            self.invariants.append(Known(f"by {title}", statement.body))
            self.notions = [*self.notions, *notions_in(statement.body)]
            yield Step(1, (f"{title.capitalize()}, for a state ", *self._of_a_state(statement), "."))
        for role in ("start", "step", "potential"):
            for obligation in [each for each in induction.obligations if each.role == role]:
                title = next((titles[id(x)] for x in invariants if x == obligation.invariant), "")
                yield from self._obligation(obligation, title) if title or role == "potential" else ()
        if _is_its_own_invariant(question, induction):
            yield Step(0, ("That proves the claim.",))
            return
        last = [Known("as no step is possible", x.is_last(x.step.variable)) for x in induction.procedures]
        (conclusion,) = (each.question for each in induction.obligations if each.role == "conclusion")
        if claim := _of_every_state(question):
            opening = (
                f"Suppose that it fails at {'an outcome' if claim.args[0].bare.op == 'runs' else 'a state of a run'}."
            )
        elif Induction(question, self.lemmas).outcomes:
            opening += " Take an outcome of the procedure, as every run ends."
        yield from self.refuting(conclusion, "Now the claim. " * bool(invariants) + opening, *last)

    def _obligation(self, obligation: Obligation, invariant: str) -> Iterator[Step]:
        question, procedure = obligation.question, obligation.procedure
        assert procedure is not None
        if obligation.role == "start":
            yield from self.refuting(question, f"The start. Suppose that {invariant} fails there.")
            return
        opening, words = f"The step. Suppose that it breaks {invariant}.", f"as the step breaks {invariant}"
        if obligation.role == "potential":
            parts = listed([(printing.formula(x.body, {x.variable: "A"}),) for x in obligation.potential])
            order = ", in lexicographic order" * (len(obligation.potential) > 1)
            yield Step(0, ("Every run ends, since states are finitely many and each step raises ", *parts, order, "."))
            opening, words = "Suppose that a step does not.", "as the step does not raise it"
        allowed = Known("by the rule for a step", some(procedure.step.body, new_state()))
        yield from self.refuting(question, opening, allowed, failure=Known(words, _going_wrong(question), "", True))

    def _of_a_state(self, statement: OfAState) -> Phrase:
        f = Sums(self.span.agents, self.model, self.budget)
        notation, state = Notation(f), f.fresh(PARTIAL, False)
        holds = Translator(f, frozenset(), self.budget).isolated(statement.body, {statement.variable: Held(state)})[0]
        letter = notation.member(state)
        named = (printing.formula(statement.body, {statement.variable: letter.text}), ", that is, ")
        truth = notation.truth(holds)
        notes = (", where ", *listed(list(notation.notes.values()))) if notation.notes else ()
        return letter, ": ", *(named if statement.body.op == "named" else ()), *truth, *notes


def _going_wrong(of_a_step: Question) -> Node:
    """Its last conjunct within "there is a state, and a next one"."""
    node = of_a_step.wanted
    for _ in range(2):
        node = node.args[2].args[-1] if node.args[2].op == "and" else node.args[2]
    return node


def _of_every_state(question: Question) -> Node | None:
    """The claim, if it says something of every state or of every outcome."""
    claim = question.wanted.args[0].bare if question.wanted.op == "not" else None
    return claim if claim and claim.op == "forall" and Procedure.of(claim.args[0].bare) else None


def _is_its_own_invariant(question: Question, induction: ProvedByInduction) -> bool:
    """Whether the claim says no more than that the procedure ends, or that its states meet the invariants."""
    if (claim := _of_every_state(question)) is None:
        says_it_ends = question.wanted.op == "not" and question.wanted.args[0].bare.op == "ends"
        return says_it_ends and any(each.role == "potential" for each in induction.obligations)
    procedure = Procedure.of(claim.args[0].bare)
    proved = {each.statement.fingerprint for each in induction.invariants if each.procedure == procedure}
    body = claim.args[2].bare
    return all(fingerprint(part, claim.args[1]) in proved for part in (body.args if body.op == "and" else [body]))


def _introduced(case: Told, lead: str, is_needed: bool = False) -> Phrase:
    return (lead, " " * bool(case.cast), *case.cast, ":") if case.cast or is_needed else ()


def _indented(steps: Sequence[Step]) -> list[Step]:
    return [step._replace(depth=step.depth + 1) for step in steps]
