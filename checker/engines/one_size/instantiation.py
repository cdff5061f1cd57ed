"""Counterexample-guided instantiation: "for every" is said only of the members at which a model so far has failed.

Sound because each instance follows from its quantifier, so leaving the others out can only add models, and a model
counts only once the kernel has accepted it.
"""

from abc import ABC, abstractmethod

from checker.engines.budget import Budget
from checker.engines.formulas.solvers.models import Solution
from checker.engines.outcomes import Found, Proved
from checker.kernel.witness import Witness


class Instantiation(ABC):
    """It keeps its instances, so each call of `decide` goes on from the last."""

    @abstractmethod
    def candidate(self, budget: Budget) -> Solution | None:
        """A model of the instances so far."""

    @abstractmethod
    def refine(self, model: Solution, budget: Budget) -> bool:
        """Add instances that the model breaks. Whether any is new."""

    @abstractmethod
    def confirm(self, model: Solution) -> Witness: ...

    def decide(self, budget: Budget) -> Proved | Found:
        while model := self.candidate(budget):
            if not self.refine(model, budget):
                return Found(self.confirm(model))
        return Proved()
