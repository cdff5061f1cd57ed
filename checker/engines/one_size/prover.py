"""Deciding a question at one size for all real utilities, one case at a time."""

from contextlib import suppress

from checker.engines.analysis.branches import Branch
from checker.engines.analysis.facts import conjuncts
from checker.engines.analysis.symmetry import Symmetry
from checker.engines.budget import OUT_OF_TIME, Budget, GaveUpError
from checker.engines.formulas.formulas import FALSE
from checker.engines.formulas.solvers.models import backend, solve
from checker.engines.one_size.encoded_branch import EncodedBranch
from checker.engines.one_size.methods import Attempt
from checker.engines.one_size.plans import Absence, Part, Plan
from checker.engines.one_size.shortcuts import splitting
from checker.engines.one_size.shortcuts.representatives import branches
from checker.engines.one_size.symbolic_problem import SymbolicProblem
from checker.engines.question import Question
from checker.kernel.witness import Witness
from checker.language.scope import Size
from checker.language.tree import repeated

_FIRST_TURN = 0.25, 1.0  # seconds for each method, before a split and after
_FAVOUR = 5  # how many times that the latest method to succeed gets at first
_BEFORE_A_LONG_ENCODING = 1.0  # seconds for `demand`
_PATIENCE = 1.2, 20.0  # seconds before a whole question is split, and before a part of one is


class Prover:
    """Keeps the encoding, which the cases share."""

    patience = _PATIENCE

    def __init__(self, question: Question, size: Size, budget: Budget) -> None:
        self.question, self.size = question, size
        self.problem = SymbolicProblem(question, size, budget)
        self.has_begun = False  # from then on its formulas may use named extremes, which a plan must not
        whole = Branch(tuple(conjuncts(question.wanted)), (), Symmetry.of(question.goal, size))
        found = branches(whole) if question.uses("representatives") else [whole]
        shared = repeated(*(fact for branch in found for fact in branch.facts))
        self.branches = {branch.name: EncodedBranch(self.problem, branch, shared) for branch in found}

    def plan(self, budget: Budget) -> Plan:
        problem = self.problem.until(budget)
        wanted = self.question.wanted
        problem.check_defined(problem.encoder.isolated(wanted, {})[1] if wanted.may_fail else FALSE)
        if solve(problem.formulas, problem.assumed, budget) is None:
            return Plan("empty", ())
        return Plan("proved", tuple(Part(name) for name in self.branches))

    def _symmetry(self, part: Part) -> Symmetry:
        return self.branches[part.branch].branch.symmetry if self.question.uses("sorting") else Symmetry.none(self.size)

    def split(self, part: Part, budget: Budget) -> list[Part]:
        symmetry, problem = self._symmetry(part), self.problem
        finer = splitting.split(problem.formulas, problem.unknowns, symmetry, part.rankings, budget)
        return [Part(part.branch, rankings) for rankings in finer]

    def prove(self, part: Part, budget: Budget) -> Witness | list[Part]:
        """A witness, or the parts that are left to prove in this one's place: none, once it is proved."""
        encoded, problem = self.branches[part.branch], self.problem.until(budget)
        self.has_begun = True
        if self.question.uses("extremes") and not problem.weights:  # a name would hide the products in it
            problem.encoder.numbers.stand_in = problem.extremes.stand_in
        if encoded.is_long and encoded.may_suit_clauses:
            if not part.rankings:
                with suppress(GaveUpError):
                    return Attempt(encoded, part).on_demand(budget.part(_BEFORE_A_LONG_ENCODING)) or []
                problem.until(budget)
            encoded.take_whole()
        methods, seconds = Attempt(encoded, part).methods(), backend.PACE * _FIRST_TURN[bool(part.rankings)]
        may_split = self.question.uses("splitting") and splitting.can_split(
            problem.unknowns, self._symmetry(part), part.rankings
        )
        patience = Budget(backend.PACE * self.patience[bool(part.rankings) or len(self.branches) > 1])
        favour = _FAVOUR
        while True:
            for name, method in sorted(methods.items(), key=lambda entry: entry[0] != encoded.favourite):
                splits = may_split and not encoded.in_one_order and encoded.is_flat and not encoded.alternatives
                if splits and not patience.left:
                    return self.split(part, budget)
                turn = seconds * (favour if name == encoded.favourite else 1)
                if name == encoded.favourite == "clauses" and splits and encoded.relies_on_clauses:
                    turn = patience.left  # what it learns serves the finer cases too
                try:
                    witness = method(budget if len(methods) == 1 and not splits else budget.part(turn))
                except GaveUpError as error:
                    budget.tick()
                    if str(error) != OUT_OF_TIME:
                        del methods[name]
                        if not methods:
                            raise GaveUpError(encoded.obstacle or str(error)) from None
                        if name == encoded.favourite:
                            encoded.favourite = next(iter(methods))
                        if name == "whole":
                            encoded.obstacle = str(error)
                    continue
                encoded.favourite = name
                return witness or []
            seconds, favour = 3 * seconds, 2


def prove(question: Question, size: Size, budget: Budget) -> Witness | Absence:
    """All the cases, in this process. Raises GaveUpError if they are not decided."""
    prover = Prover(question, size, budget)
    outcome, parts = prover.plan(budget)
    pending = list(parts)
    while pending:
        if isinstance(found := prover.prove(pending.pop(0), budget), Witness):
            return found
        pending += found
    return outcome
