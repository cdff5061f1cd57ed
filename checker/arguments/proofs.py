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
from checker.engines.induction.procedures import OfAState, Procedure, runs_a_procedure
from checker.engines.induction.proofs import Obligation, ProvedByInduction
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
    return tuple(proof.by_induction(induction, opening) if induction else proof.refuting(question, opening))


class _Proof:
    def __init__(self, question: Question, span: Span, lemmas: Mapping[Node, str], budget: Budget) -> None:
        self.span, self.budget, self.model = span, budget, question.model
        self.plain_lemmas = {lemma: name for lemma, name in lemmas.items() if not runs_a_procedure(lemma)}
        self.notions = notions_in(question.goal, *lemmas)
        self.known = [Known("assumption", x) for x in conjuncts(question.assumption)] if question.assumption else []
        self.lemmas_on_runs = [name for lemma, name in lemmas.items() if lemma not in self.plain_lemmas]
        for lemma, name in lemmas.items():
            of_states = (x for x in walk(lemma) if x.op == "forall" and Procedure.of(x.args[0].bare))
            self.known += [Known(f"the lemma {name}", x.args[2]) for x in of_states if not runs_a_procedure(x.args[2])]

    def refuting(self, question: Question, opening: str, step: Node | None = None) -> Iterator[Step]:
        setting = Setting(self.notions, self.plain_lemmas, self.known, step)
        refutations = recorded(question, self.span, list(self.plain_lemmas), self.budget)
        serious = [
            each for each in refutations if each.f.all(fact.formula for fact in each.facts) != FALSE or each.facts[1:]
        ]
        told = [tell(refutation, setting, self.budget) for refutation in serious]
        told = [case for k, case in enumerate(told) if case not in told[:k]]
        if not told:
            yield Step(0, (f"{opening} Once the definitions are written out, that contradicts itself.",))
        elif len(told) == 1:
            rest = (
                " Apart from cases that contradict themselves at once," if len(serious) < len(refutations) else " Then"
            )
            yield Step(0, (opening, *_introduced(told[0], rest + " we have ")), is_heading=True)
            yield from told[0].steps
        else:
            renamed = ", up to renaming the agents" * bool(self.span.agents)
            rest = ", apart from some that contradict themselves at once" * (len(serious) < len(refutations))
            yield Step(0, (f"{opening} There are {len(told)} cases{renamed}{rest}.",))
            for number, case in enumerate(told, 1):
                yield Step(0, (f"Case {number}.", *_introduced(case, " We have ")), is_heading=True)
                yield from _indented(case.steps)

    def by_induction(self, induction: ProvedByInduction, opening: str) -> Iterator[Step]:
        invariants, obligations = induction.invariants, induction.obligations
        if invariants:
            yield Step(0, ("By induction over the steps. Each state that a run reaches has:",), is_heading=True)
        titles = {id(x): f"invariant {k}" if invariants[1:] else "the invariant" for k, x in enumerate(invariants, 1)}
        for invariant in invariants:
            self.known.append(Known(titles[id(invariant)], invariant.statement.body))
            self.notions = [*self.notions, *notions_in(invariant.statement.body)]
            yield Step(
                1, (f"{titles[id(invariant)].capitalize()}, for a state ", *self._of_a_state(invariant.statement), ".")
            )
        for role in ("start", "step", "potential", "conclusion"):
            for obligation in [each for each in obligations if each.role == role]:
                title = next((titles[id(x)] for x in invariants if x == obligation.invariant), "")
                yield from self._obligation(obligation, title, opening)

    def _obligation(self, obligation: Obligation, invariant: str, opening: str) -> Iterator[Step]:
        step = obligation.procedure.step.body if obligation.procedure else None
        if obligation.role == "conclusion":
            yield Step(0, ("The conclusion, from what is known of each state. In a last one, no step is possible.",))
            yield from _indented(list(self.refuting(obligation.question, opening)))
        elif obligation.role == "potential":
            parts = listed([(printing.formula(x.body, {x.variable: "A"}),) for x in obligation.potential])
            order = ", in lexicographic order" * (len(obligation.potential) > 1)
            yield Step(0, ("It ends, since states are finitely many and each step raises ", *parts, order, "."))
            yield from _indented(list(self.refuting(obligation.question, "Suppose that a step does not.", step)))
        elif invariant and obligation.role == "start":
            yield from self.refuting(obligation.question, f"The start. Suppose that {invariant} fails there.")
        elif invariant:
            yield from self.refuting(obligation.question, f"The step. Suppose that it breaks {invariant}.", step)

    def _of_a_state(self, statement: OfAState) -> Phrase:
        f = Sums(self.span.agents, self.model, self.budget)
        notation, state = Notation(f), f.fresh(PARTIAL, False)
        holds = Translator(f, frozenset(), self.budget).isolated(statement.body, {statement.variable: Held(state)})[0]
        letter = notation.member(state)
        named = (printing.formula(statement.body, {statement.variable: letter.text}), ", that is, ")
        truth = notation.truth(holds)
        notes = (", where ", *listed(list(notation.notes.values()))) if notation.notes else ()
        return letter, ": ", *(named if statement.body.op == "named" else ()), *truth, *notes


def _introduced(case: Told, lead: str) -> Phrase:
    cast = (lead, *case.cast, ":") if case.cast else ()
    return *case.remark, *cast


def _indented(steps: Sequence[Step]) -> list[Step]:
    return [step._replace(depth=step.depth + 1) for step in steps]
