"""The trusted rules of induction. They turn a question about procedures into obligations that run none.

Each rests on polarity: a true statement stays true if a domain in a positive place grows, or one in a negative place
shrinks. Whatever invariants are given, the question has no witness if no obligation has one.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import takewhile

from checker.engines.analysis.facts import conjuncts, negation
from checker.engines.analysis.polarity import occurrences, polarities
from checker.engines.any_size.translation import refuse
from checker.engines.budget import GaveUpError
from checker.engines.induction.procedures import (
    FALSE,
    RUNNING,
    TRUE,
    OfAState,
    Procedure,
    all_of,
    fingerprint,
    has_a_member,
    new_state,
    only,
    potential_of,
    runs_a_procedure,
    some,
    substituted,
)
from checker.engines.induction.proofs import Invariant, Obligation
from checker.engines.question import Question
from checker.language.tree import ALLOCATIONS, BINDERS, PROBLEM, TRUTH, Node

Replacement = Callable[[Node, Procedure, int], Node]  # for a node that runs the procedure, at a polarity


def rewritten(root: Node, replacement: Replacement) -> Node:
    """The statement without its procedures. Raises GaveUpError."""

    @cache
    def rewrite(node: Node, polarity: int) -> Node:
        if not runs_a_procedure(node):
            return node
        if node.op == "named":
            return rewrite(node.args[0], polarity)
        if node.op in RUNNING:
            if (procedure := Procedure.of(node)) is None:
                refuse(node, "runs a procedure that depends on a variable")
            if polarity == 0:
                refuse(node, "is used other than to say that all, or some, of its runs do something")
            return replacement(node, procedure, polarity)
        args = [rewrite(arg, polarity * own) for arg, own in zip(node.args, polarities(node), strict=True)]
        if node.op in ("forall", "exists") and args[0].op == "only" and args[0].args[0].op == "variable":
            return substituted(args[2], args[1], args[0].args[0])
        return node.with_args(*args)

    return rewrite(root, 1)


class Induction:
    """The obligations of one question. The lemmas must be true of every problem in its span."""

    def __init__(self, question: Question, lemmas: Sequence[Node]) -> None:
        self.question, facts = question, list(conjuncts(question.goal))
        # Every obligation may assume these, since a witness meets them.
        self.context = list(takewhile(lambda fact: not runs_a_procedure(fact), facts))
        self.wanted = all_of(*facts[len(self.context) :])
        self.lemmas = [fact for lemma in lemmas for fact in self._parts(lemma) if runs_a_procedure(fact)]
        problem = Node("problem", PROBLEM, model=question.goal.model)
        self.everything = Node("partial_allocations", ALLOCATIONS, (problem,))
        self.before, self.after = new_state("a"), new_state("b")
        self._at = cache(OfAState.at)  # so that obligations share their parts
        self.of_lemmas = cache(self._read_lemmas)

        self.uses: list[tuple[Node, Procedure, int]] = []
        rewritten(self.wanted, self._note_use)
        self._refuse_hidden_faults()
        ended = [Procedure.of(fact) for fact in self.lemmas if fact.op == "ends"]
        self.potentials = {
            procedure: potential_of(node)
            for node, procedure, _ in self.uses
            if node.op == "ends" and procedure not in ended
        }
        # An outcome is named where the question could use one: it denies that there is one, or runs no procedure.
        denied = [procedure for node, procedure, polarity in self.uses if polarity < 0 and node.op != "ends"]
        ending = [procedure for procedure in [*ended, *self.potentials] if procedure]
        self.outcomes = {procedure: new_state() for procedure in ending if procedure in denied or not self.uses}
        self.procedures = list(dict.fromkeys([*(procedure for _, procedure, _ in self.uses), *self.outcomes]))

    def _parts(self, lemma: Node) -> Iterator[Node]:
        """Its conjuncts, without a condition that the context states."""
        stated = set(map(fingerprint, self.context))
        for fact in conjuncts(lemma):
            if fact.op == "implies" and stated.issuperset(map(fingerprint, conjuncts(fact.args[0]))):
                yield from self._parts(fact.args[1])
            else:
                yield fact

    def _stand_in(self, node: Node, procedure: Procedure, polarity: int) -> Node:
        return TRUE if node.op == "ends" else self.everything

    def _note_use(self, node: Node, procedure: Procedure, polarity: int) -> Node:
        self.uses.append((node, procedure, polarity))
        return self._stand_in(node, procedure, polarity)

    def _refuse_hidden_faults(self) -> None:
        """The conclusion must reach each term that may be undefined wherever the question does.

        It does under a domain that only grows. It need not under one that shrinks, or behind a guard that changes.
        """

        def parts(node: Node) -> list[int]:
            return [0] * len(node.operands) if node.op in RUNNING else polarities(node)

        for node, polarity in occurrences([(self.wanted, 1)], parts):
            guarded: Sequence[Node] = ()
            if node.op in ("and", "or", "implies"):
                unguarded = list(takewhile(lambda arg: arg.bare.op == "ends" or not runs_a_procedure(arg), node.args))
                guarded = node.args[len(unguarded) + 1 :]
            elif node.op in BINDERS and node.op not in RUNNING and runs_a_procedure(node.args[0]):
                guarded = node.args[2:] if polarity * polarities(node)[0] <= 0 else ()
            for term in guarded:
                if rewritten(term, self._stand_in).may_fail:
                    refuse(term, "may be undefined, and is guarded by what a procedure does")

    # What is known of a state that some run reaches

    def _read_lemmas(self, procedure: Procedure, state: Node, is_last: bool) -> dict[Node, Node]:
        """A lemma stays true if the states in a negative place shrink to this one. So do the outcomes, if it is one."""

        def this_state(node: Node, other: Procedure, polarity: int) -> Node:
            is_member = node.op == "states" or (node.op == "runs" and is_last)
            if other != procedure or polarity > 0 or not is_member:
                raise GaveUpError("the lemma says nothing of this state")
            return only(state)

        facts = {}
        for lemma in self.lemmas:
            with suppress(GaveUpError):
                facts[lemma] = rewritten(lemma, this_state)
        return facts

    def known(self, procedure: Procedure, state: Node, invariants: Sequence[Invariant], is_last: bool) -> list[Node]:
        held = [self._at(each.statement, state) for each in invariants if each.procedure == procedure]
        return [*self.of_lemmas(procedure, state, is_last).values(), *held, *[procedure.is_last(state)] * is_last]

    # The obligations

    def asking(self, wanted: Node) -> Question:
        return replace(self.question, wanted=wanted, assumption=all_of(*self.context) if self.context else None)

    def _some_step(self, procedure: Procedure, invariants: Sequence[Invariant], bad: Node) -> Question:
        """The state after a reachable one is reachable too, so the lemmas hold of both."""
        following = self._at(procedure.step, self.before)
        step = some(following, self.after, *self.of_lemmas(procedure, self.after, False).values(), bad)
        known = self.known(procedure, self.before, invariants, is_last=False)
        return self.asking(some(self.everything, self.before, *known, step))

    def start(self, invariant: Invariant) -> Obligation:
        procedure, broken = invariant.procedure, negation(self._at(invariant.statement, self.after))
        question = self.asking(some(procedure.start, self.after, broken))
        return Obligation("start", f"`{invariant.name}` holds at the start", question, procedure, invariant)

    def first_state(self, procedure: Procedure) -> Obligation:
        question = self.asking(negation(has_a_member(procedure.start)))
        return Obligation("start", "there is a first state", question, procedure)

    def step(self, invariant: Invariant, invariants: Sequence[Invariant]) -> Obligation:
        """The first state of a run that breaks an invariant comes after one that meets them all."""
        procedure, broken = invariant.procedure, negation(self._at(invariant.statement, self.after))
        question = self._some_step(procedure, invariants, broken)
        return Obligation("step", f"each step keeps `{invariant.name}`", question, procedure, invariant)

    def rising(self, procedure: Procedure, invariants: Sequence[Invariant]) -> Obligation:
        """A run on which it rises repeats no state, and there are finitely many."""
        potential, rises = self.potentials[procedure], FALSE
        for part in reversed(potential):
            values = self._at(part, self.after), self._at(part, self.before)
            higher, level = (Node("compare", TRUTH, values, relation) for relation in (">", "=="))
            rises = Node("or", TRUTH, (higher, all_of(level, rises)))
        question = self._some_step(procedure, invariants, negation(rises))
        return Obligation("potential", "each step raises the potential", question, procedure, potential=potential)

    def conclusion(self, invariants: Sequence[Invariant]) -> Obligation:
        """A procedure that starts and ends has an outcome. All that is known of it holds beside the question."""

        def weakened(node: Node, procedure: Procedure, polarity: int) -> Node:
            if node.op == "ends":
                return TRUE  # by a lemma, or by its potential
            if polarity > 0:
                known = self.known(procedure, state := new_state(), invariants, is_last=node.op == "runs")
                return Node("where", ALLOCATIONS, (self.everything, state, all_of(*known)))
            if procedure in self.outcomes:
                return only(self.outcomes[procedure])
            if node.op == "runs":
                raise GaveUpError("that a procedure has an outcome needs a lemma that it ends, in using=")
            return procedure.start

        wanted = rewritten(self.wanted, weakened)
        for procedure, outcome in self.outcomes.items():
            wanted = some(self.everything, outcome, *self.known(procedure, outcome, invariants, is_last=True), wanted)
        return Obligation("conclusion", "the claim follows from what is known of each state", self.asking(wanted))

    def closing(self, invariants: Sequence[Invariant]) -> Iterator[Obligation]:
        """What it takes, besides that the invariants hold. A question that is false still shows its terms defined."""
        yield from (self.rising(procedure, invariants) for procedure in self.potentials)
        yield self.conclusion(invariants)
        for procedure in self.procedures:
            if procedure in self.outcomes:
                yield self.first_state(procedure)
            start = self.asking(some(procedure.start, self.after, FALSE))
            yield Obligation("start", "the start is defined", start, procedure)
            yield Obligation("step", "each step is defined", self._some_step(procedure, invariants, FALSE), procedure)

    def obligations(self, invariants: Sequence[Invariant]) -> Iterator[Obligation]:
        """All of them."""
        yield from self.closing(invariants)
        yield from map(self.start, invariants)
        yield from (self.step(invariant, invariants) for invariant in invariants)
