"""The rules of engines/induction/rules.py as a Lean proof: if no obligation has a witness, the question has none."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from checker.engines.analysis.facts import conjuncts
from checker.engines.induction.procedures import RUNNING, Procedure, fingerprint, runs_a_procedure
from checker.engines.induction.proofs import Invariant, Obligation
from checker.engines.induction.rules import Induction
from checker.language.tree import Node, never_empty
from checker.lean.deductions import Deductions, apart, of_negation, taken_apart, together
from checker.lean.replacements import Replacement


@dataclass(frozen=True)
class _State:
    """One that a run reaches, with the proof of that. If it is last, `stops` shows that nothing comes next."""

    name: str
    is_reached: str
    stops: str | None = None

    def is_in(self, explored: Node) -> str:
        return f"⟨{self.is_reached}, {self.stops}⟩" if explored.op == "runs" else self.is_reached


class ByInduction:
    """`met` gives the proof that an obligation has no witness."""

    def __init__(
        self,
        logic: Deductions,
        induction: Induction,
        invariants: Sequence[Invariant],
        met: Callable[[Obligation], str],
    ) -> None:
        self.logic, self.induction, self.invariants, self.met = logic, induction, invariants, met
        self._context: list[str] = []
        self._lemmas: dict[Node, str] = {}  # the proofs of `induction.lemmas`
        self._held: dict[Procedure, str] = {}  # the proofs that its states meet its invariants
        self._ends: dict[Procedure, str] = {}

    def denial(self, lemmas: Sequence[tuple[Node, str]]) -> str:
        """The proof of `¬goal`, from the proofs of those lemmas that run a procedure."""
        logic, induction, assumed = self.logic, self.induction, self.logic.fresh()
        facts = [proof for _, proof in taken_apart(induction.question.goal, assumed)]
        self._context, wanted = facts[: len(induction.context)], facts[len(induction.context) :]
        parts = (part for lemma, proof in lemmas for part in self._parts(lemma, proof))
        self._lemmas = dict(zip(induction.lemmas, parts, strict=True))
        self._ends = {
            procedure: proof
            for lemma, proof in self._lemmas.items()
            if lemma.op == "ends" and (procedure := Procedure.of(lemma))
        }

        lines = [f"fun {assumed} =>"]
        for procedure in induction.procedures:
            if self._own(procedure):
                self._held[procedure] = logic.fresh("invariants")
                lines.append(f"have {self._held[procedure]} := {self._by_steps(procedure)};")
        for procedure in induction.potentials:
            self._ends[procedure] = logic.fresh("ends")
            lines.append(f"have {self._ends[procedure]} := {self._by_potential(procedure)};")
        outcomes = {}
        for procedure in induction.outcomes:
            name, known = logic.fresh("x"), logic.fresh()
            outcomes[procedure] = _State(name, f"{known}.1", f"{known}.2")
            lines.append(f"Exists.elim {self._an_outcome(procedure)} fun {name} {known} =>")

        weakening = _Weakened(self, outcomes)
        truths = induction.wanted.args if len(wanted) > 1 else [induction.wanted]
        witness = together(list(map(weakening.carried, truths, wanted)))
        for procedure, outcome in outcomes.items():
            witness = together([outcome.name, *self.known(procedure, outcome), witness])
        lines.append(self._refuted(induction.conclusion(self.invariants), witness))
        return "(" + "\n".join(lines) + ")"

    def known(self, procedure: Procedure, state: _State, held: str = "") -> list[str]:
        """The proofs of `Induction.known`. `held` is that of the invariants, while they are still being proved."""
        held = held or f"({self._held.get(procedure)} {state.name} {state.is_reached})"
        proofs = [*self._of_lemmas(procedure, state), *apart(held, len(self._own(procedure)))]
        if state.stops is None:
            return proofs
        variable, following = procedure.step
        goes_on = self.logic.fresh()
        some_next = self.logic.inhabited(following, goes_on, {variable: state.name})
        return [*proofs, f"(fun {goes_on} => Exists.elim {some_next} {state.stops})"]

    def ends(self, procedure: Procedure) -> str:
        return self._ends[procedure]

    def _own(self, procedure: Procedure) -> list[Invariant]:
        return [each for each in self.invariants if each.procedure == procedure]

    def _parts(self, lemma: Node, proof: str) -> Iterator[str]:
        stated = dict(zip(map(fingerprint, self.induction.context), self._context, strict=True))
        for fact, (_, part) in zip(conjuncts(lemma), taken_apart(lemma, proof), strict=True):
            needed = list(map(fingerprint, conjuncts(fact.args[0]))) if fact.op == "implies" else []
            if needed and stated.keys() >= set(needed):
                condition = self.logic.put_together(fact.args[0], (stated[each] for each in needed))
                yield from self._parts(fact.args[1], f"({part} {condition})")
            elif runs_a_procedure(fact):
                yield part

    def _of_lemmas(self, procedure: Procedure, state: _State) -> list[str]:
        usable = self.induction.of_lemmas(procedure, self.induction.before, state.stops is not None)
        return [_AtOneState(self.logic, state).carried(lemma, self._lemmas[lemma]) for lemma in usable]

    def _refuted(self, obligation: Obligation, witness: str) -> str:
        """A proof of `False`, from the proof of what the obligation wants."""
        goal = together([together(self._context), witness]) if self._context else witness
        return f"({self.met(obligation)} {goal})"

    def _first_and_step(self, procedure: Procedure) -> str:
        return " ".join(part.atom for part in self.logic.statements.procedure(procedure.states, {}))

    def _some_step(self, procedure: Procedure, names: Sequence[str], bad: str, held: str = "") -> str:
        """The witness of a step. The names are of its two states, that the first is reached, and that it is a step."""
        before, after, is_reached, steps = names
        of_lemmas = self._of_lemmas(procedure, _State(after, f"(Reachable.next {is_reached} {steps})"))
        step = together([after, *self.logic.guarded(procedure.step.body, steps, *of_lemmas, bad)])
        return together([before, *self.known(procedure, _State(before, is_reached), held), step])

    def _by_steps(self, procedure: Procedure) -> str:
        logic, induction, own = self.logic, self.induction, self._own(procedure)
        names = before, after, is_reached, steps = [logic.fresh(stem) for stem in "xxhh"]
        held, broken, starts, keeps = logic.fresh(), logic.fresh(), [], []
        for invariant in own:
            bad = of_negation(invariant.statement.body, broken)
            first = together([after, *logic.guarded(procedure.start, steps, bad)])
            starts.append(f"denied_not fun {broken} =>\n{self._refuted(induction.start(invariant), first)}")
            step = self._refuted(
                induction.step(invariant, self.invariants), self._some_step(procedure, names, bad, held)
            )
            keeps.append(f"denied_not fun {broken} =>\n{step}")
        whole = " ∧ ".join(logic.statements.term(body, {state: before}) for state, body in (x.statement for x in own))
        return (
            f"(by_steps {self._first_and_step(procedure)} (fun {before} => {whole})\n"
            f"(fun {after} {steps} => {together(starts)})\n"
            f"fun {before} {after} {is_reached} {held} {steps} => {together(keeps)})"
        )

    def _by_potential(self, procedure: Procedure) -> str:
        logic, parts = self.logic, self.induction.potentials[procedure]
        names, falls = [logic.fresh(stem) for stem in "xxhh"], logic.fresh()
        potential = ", ".join(logic.function(*part, {}) for part in parts)
        step = self._refuted(
            self.induction.rising(procedure, self.invariants), self._some_step(procedure, names, falls)
        )
        rises = f"fun {' '.join(names)} => denied_not fun {falls} =>\n{step}"
        return f"(ends_by_potential {self._first_and_step(procedure)} [{potential}]\n{rises})"

    def _an_outcome(self, procedure: Procedure) -> str:
        starts = "trivial"
        if not never_empty(procedure.start):
            obligation, none = self.induction.first_state(procedure), self.logic.fresh()
            has_a_member = self.logic.statements.term(obligation.question.wanted.args[0], {})
            starts = f"(show {has_a_member} from denied_not fun {none} => {self._refuted(obligation, none)})"
        begins = self.logic.inhabited(procedure.start, starts, {})
        return f"(outcome_exists {self._first_and_step(procedure)} {self._ends[procedure]} {begins})"


def _is_the_state(state: _State, explored: Node, equation: str) -> str:
    """That a member which equals the state is among the procedure's states, or outcomes."""
    return f"(at_equal _ (Eq.symm {equation}) {state.is_in(explored)})"


class _OfProcedures(Replacement):
    def replaces(self, node: Node) -> bool:
        return node.op in RUNNING


class _AtOneState(_OfProcedures):
    """What a lemma says of all states, it says of this one."""

    def __init__(self, logic: Deductions, state: _State) -> None:
        super().__init__(logic)
        self.state = state

    def replaced(self, node: Node, member: str, proof: str, forwards: bool) -> str:
        return _is_the_state(self.state, node, proof)

    def sole_member(self, domain: Node) -> tuple[str, str] | None:
        return (self.state.name, self.state.is_in(domain.bare)) if self.replaces(domain.bare) else None


class _Weakened(_OfProcedures):
    """As in `Induction.conclusion`."""

    def __init__(self, proof: ByInduction, outcomes: dict[Procedure, _State]) -> None:
        super().__init__(proof.logic)
        self.proof, self.outcomes = proof, outcomes

    def replaced(self, node: Node, member: str, proof: str, forwards: bool) -> str:
        procedure = Procedure.of(node)
        assert procedure is not None
        if node.op == "ends":
            return "trivial" if forwards else self.proof.ends(procedure)
        if forwards:
            state = _State(member, f"{proof}.1", f"{proof}.2") if node.op == "runs" else _State(member, proof)
            return together(self.proof.known(procedure, state))
        if procedure in self.outcomes:
            return _is_the_state(self.outcomes[procedure], node, proof)
        return f"(Reachable.start {proof})"

    def sole_member(self, domain: Node) -> tuple[str, str] | None:
        procedure = Procedure.of(domain.bare)
        outcome = self.outcomes.get(procedure) if procedure else None
        return (outcome.name, outcome.is_in(domain.bare)) if outcome else None
