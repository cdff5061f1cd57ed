"""Proving that the allocation with the most Nash welfare is one that a branch says there is none of."""

from collections.abc import Iterator

from checker.engines.analysis.facts import Prohibition, as_prohibition
from checker.engines.analysis.symmetry import Symmetry
from checker.engines.budget import Budget, GaveUpError
from checker.engines.formulas.atoms import Atoms
from checker.engines.formulas.formulas import FALSE, Formula
from checker.engines.formulas.solvers.models import solve
from checker.engines.one_size.encoded_branch import EncodedBranch
from checker.engines.one_size.shortcuts.potential import Best
from checker.engines.one_size.shortcuts.scale import scalable_rows
from checker.engines.outcomes import NotApplicable, Proved
from checker.language.runs import Owners

_FAILED = "the allocation with the most Nash welfare is not shown to serve"


def target(encoded: EncodedBranch) -> Prohibition | None:
    """A prohibition that compares each allocation with all the others, which makes it too long to encode."""
    question = encoded.problem.question
    if not question.uses("potential") or question.model.sign <= 0 or not question.model.additive:
        return None
    if question.has_reports or encoded.has_lotteries:
        return None
    denied = filter(None, map(as_prohibition, encoded.branch.facts))
    return next((each for each in denied if each.is_nested), None)


class PotentialProof:
    """Goes on from the allocation, and the case, at which its last turn ended."""

    def __init__(self, encoded: EncodedBranch, prohibition: Prohibition) -> None:
        self.encoded, self.prohibition, self.problem = encoded, prohibition, encoded.problem
        renames = self.problem.question.uses("representatives")
        symmetry = encoded.branch.symmetry if renames else Symmetry.none(self.problem.size)
        self._allocations = symmetry.allocations(partial=False)
        self._cases: list[Formula] = []

    def __call__(self, budget: Budget) -> Proved | NotApplicable:
        f = self.problem.until(budget).formulas
        if self._allocations is None:
            return NotApplicable(_FAILED)
        while self._cases or self._allocations:
            if not self._cases:
                self._cases = list(self._cases_of(self._allocations[-1], budget))
                self._allocations.pop()
            elif solve(f, self._cases[-1], budget):
                return NotApplicable(_FAILED)
            else:
                self._cases.pop()
        return Proved()

    def _cases_of(self, owners: Owners, budget: Budget) -> Iterator[Formula]:
        """If none of them has a model, this allocation meets the condition wherever it is the best."""
        problem, f = self.problem, self.problem.formulas
        best = Best(f, problem.unknowns, owners)
        for failure in self._failures(best, budget):
            relevant, root = Atoms(f, failure).unknowns, f.both(problem.assumed, failure)
            scalable = scalable_rows(f, root, problem.unknowns) if problem.question.uses("scale") else []
            yield from {f.both(root, case) for case in best.cases(relevant, scalable)} - {FALSE}

    def _failures(self, best: Best, budget: Budget) -> list[Formula]:
        """The ways to fail the condition that are open to an undominated allocation."""
        f, fails = self.problem.formulas, self.encoded.instance(self.prohibition, best.owners)
        if not Atoms(f, fails).flat:
            raise GaveUpError(_FAILED)
        undominated = best.undominated(budget)
        found, pending = list[Formula](), [sorted((-part for part in f.asserted(-fails)), key=abs)]
        while pending:  # by halves, since most are ruled out together
            budget.tick()
            some = f.any(ways := pending.pop())
            is_open = solve(f, f.both(undominated, some), budget) is not None
            if is_open and len(ways) > 1:
                pending += ways[: len(ways) // 2], ways[len(ways) // 2 :]
            elif is_open:
                found.append(some)
        return found
