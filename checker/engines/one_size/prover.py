"""Deciding a question at one size for all real utilities, one case at a time."""

import math
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress

from checker.engines.analysis.branches import Branch
from checker.engines.analysis.facts import conjuncts
from checker.engines.analysis.symmetry import Symmetry
from checker.engines.budget import Budget, GaveUpError, growing
from checker.engines.formulas.formulas import FALSE
from checker.engines.formulas.solvers.models import backend, solve
from checker.engines.one_size.encoded_branch import EncodedBranch
from checker.engines.one_size.methods import Attempt
from checker.engines.one_size.shortcuts import splitting
from checker.engines.one_size.shortcuts.representatives import branches
from checker.engines.one_size.symbolic_problem import SymbolicProblem
from checker.engines.outcomes import Found, NotApplicable, Outcome, OutOfBudget, Part, Proved, Split, gave_up
from checker.engines.question import Question
from checker.language.scope import Size
from checker.language.tree import mentions, repeated

_FIRST_TRY, _FIRST_TRY_AFTER_A_SPLIT = 0.25, 1.0  # work for each method
_FIRST_FAVOUR, _LATER_FAVOUR = 5, 2  # how many times as much the latest method to succeed gets, by round
_CLAUSES_ALONE, _DEMAND_BEFORE_A_SPLIT = 3.0, 1.0  # work


class Prover:
    """Keeps the encoding, which the cases share."""

    before_splitting = 1.2, 20.0  # work on a whole question, and on a part of one

    def __init__(self, question: Question, size: Size, budget: Budget) -> None:
        self.question, self.size = question, size
        self.problem = SymbolicProblem(question, size, budget)
        self._rounds: _Rounds | None = None  # of the part that last ran out of budget
        self._spent_on_clauses: dict[Part, float] = defaultdict(float)
        whole = Branch(tuple(conjuncts(question.wanted)), (), Symmetry.of(question.goal, size))
        found = branches(whole) if question.uses("representatives") else [whole]
        shared = repeated(*(fact for branch in found for fact in branch.facts))
        self.branches = {branch.name: EncodedBranch(self.problem, branch, shared) for branch in found}

    def plan(self, budget: Budget) -> Proved | Split:
        """It must come before any proof, after which the formulas may use named extremes."""
        problem = self.problem.until(budget)
        wanted = self.question.wanted
        problem.check_defined(problem.encoder.isolated(wanted, {})[1] if wanted.may_fail else FALSE)
        if solve(problem.formulas, problem.assumed, budget) is None:
            return Proved(is_empty=True)
        return Split(tuple(Part(name) for name in self.branches))

    def split(self, part: Part, budget: Budget) -> Split:
        symmetry, problem = self.branches[part.branch].symmetry_for("sorting"), self.problem
        finer = splitting.split(problem.formulas, problem.unknowns, symmetry, part.rankings, budget)
        return Split(tuple(Part(part.branch, rankings) for rankings in finer))

    def _work_before_splitting(self, part: Part) -> float:
        unknowns, symmetry = self.problem.unknowns, self.branches[part.branch].symmetry_for("sorting")
        if not (self.question.uses("splitting") and splitting.can_split(unknowns, symmetry, part.rankings)):
            return math.inf
        on_the_whole, on_a_part = self.before_splitting
        return float(backend.PACE) * (on_a_part if part.rankings or len(self.branches) > 1 else on_the_whole)

    def prove(self, part: Part, budget: Budget) -> Outcome:
        encoded, problem = self.branches[part.branch], self.problem.until(budget)
        if self.question.uses("extremes") and not problem.weights:  # a name would hide the products in it
            problem.encoder.numbers.stand_in = problem.extremes.stand_in
        if outcome := self._by_clauses(Attempt(encoded, part), budget):
            return outcome
        problem.until(budget)
        if not (self._rounds and self._rounds.attempt.part == part):
            self._rounds = _Rounds(Attempt(encoded, part), self._work_before_splitting(part))
        outcome = self._rounds.run(budget)
        if not isinstance(outcome, OutOfBudget):
            self._rounds = None
        elif budget.left:
            return self.split(part, budget)
        return outcome

    def _by_clauses(self, attempt: Attempt, budget: Budget) -> Outcome | None:
        """They go first, as they need no whole encoding. None if it is the other methods' turn."""
        encoded, part, spent = attempt.encoded, attempt.part, self._spent_on_clauses
        if not attempt.has_clauses or any(mentions(fact, "algorithm") for fact in encoded.branch.facts):
            return None
        may_split = encoded.has_clauses and not encoded.in_one_order
        before_splitting = self._work_before_splitting(part) if may_split else math.inf
        work = backend.PACE * _CLAUSES_ALONE
        if before_splitting < math.inf and encoded.relies_on_clauses:
            work = max(work, before_splitting)  # what they learn serves the finer cubes too
        if spent[part] < work:
            turn = budget.part(work - spent[part])
            try:
                outcome = attempt.by_clauses(turn)
            except GaveUpError as error:
                outcome = gave_up(error)
            if isinstance(outcome, Proved | Found):
                return outcome
            if isinstance(outcome, NotApplicable):
                encoded.beyond_clauses.add(part)
                return None
            spent[part] += turn.spent
            if not budget.left:
                return outcome
            spent[part] = work
        if work < before_splitting:
            return None
        if encoded.is_long and not part.rankings:
            with suppress(GaveUpError):
                return attempt.on_demand(budget.part(_DEMAND_BEFORE_A_SPLIT))
        return self.split(part, budget)


class _Rounds:
    """The methods for one part take turns, with growing budgets. It goes on from where it was stopped."""

    def __init__(self, attempt: Attempt, before_splitting: float) -> None:
        self.attempt, self.encoded, self.methods = attempt, attempt.encoded, attempt.methods()
        encoded = self.encoded
        splits_well = not encoded.in_one_order and encoded.is_flat and not encoded.alternatives
        self._before_splitting = before_splitting if splits_well else math.inf
        self._turns = self._in_turn()
        self._turn = next(self._turns)

    def _in_turn(self) -> Iterator[tuple[str, float]]:
        encoded, favour, may_split = self.encoded, _FIRST_FAVOUR, self._before_splitting < math.inf
        first = _FIRST_TRY_AFTER_A_SPLIT if self.attempt.part.rankings else _FIRST_TRY
        for work in growing(backend.PACE * first):
            for name in sorted(self.methods, key=lambda name: name != encoded.favourite):
                if len(self.methods) == 1 and not may_split:
                    yield name, math.inf
                else:
                    yield name, work * favour if name == encoded.favourite else work
            favour = _LATER_FAVOUR

    def run(self, budget: Budget) -> Outcome:
        """Out of budget also when it is time to split the part."""
        encoded, self.attempt.budget = self.encoded, budget
        while budget.left and self._before_splitting > 0:
            name, work = self._turn
            turn = budget.part(work)
            try:
                outcome = self.methods[name](turn)
            except GaveUpError as error:
                outcome = gave_up(error) if budget.left else OutOfBudget()
            self._before_splitting -= turn.spent
            if isinstance(outcome, Proved | Found):
                encoded.favourite = name
                return outcome
            if isinstance(outcome, NotApplicable):
                del self.methods[name]
                if name == "whole":
                    encoded.obstacle = outcome.reason
                if not self.methods:
                    return NotApplicable(encoded.obstacle or outcome.reason)
                if name == encoded.favourite:
                    encoded.favourite = next(iter(self.methods))
            if budget.left or name not in self.methods:
                self._turn = next(self._turns)
        return OutOfBudget()
