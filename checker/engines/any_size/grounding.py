"""All that is asserted of the counterexample. Each formula is true of it, whichever names and instances are chosen."""

from collections.abc import Iterable, Sequence

from checker.engines.any_size.frame import Frame, Summed
from checker.engines.any_size.logic import Member, Name
from checker.engines.any_size.reasons import Fact, Reason
from checker.engines.any_size.session import Session
from checker.engines.any_size.sums import Sums
from checker.engines.budget import Budget
from checker.engines.formulas.formulas import FALSE, Formula
from checker.engines.formulas.solvers.models import Solution
from checker.language.tree import AGENT, ALLOCATION, ITEM


class Grounding:
    def __init__(self, f: Sums, facts: Sequence[Fact]) -> None:
        self.f, self.frame, self.session = f, Frame(f, []), Session(f)
        self.facts: dict[Formula, Fact] = {}
        self.names: list[Name] = []
        self.summed: dict[Summed, None] = {}
        self._covered: set[int] = set()  # the nodes that the frame has to give laws for
        self.add(*facts)

    @property
    def extent(self) -> tuple[int, int, int]:
        """It changes whenever there is more to assert."""
        return len(self.facts), len(self._covered), len(self.summed)

    def add(self, *facts: Fact) -> None:
        for fact in facts:
            self.facts.setdefault(fact.formula, fact)
        self.cover(fact.formula for fact in facts)

    def cover(self, roots: Iterable[int]) -> None:
        """Have the laws of these nodes and of their names asserted."""
        for index in self.f.reached(roots, self._covered):
            if self.f.is_atom(index):
                for name in self.f.leaves(index):
                    self.adopt(name)

    def adopt(self, name: Name) -> None:
        """A chosen member meets its condition wherever its premise holds."""
        if name in self.names:
            return
        self.names.append(name)
        self.names.sort(key=lambda each: each.serial)
        if choice := name.choice:
            meets = self.f.instance(choice.body, {choice.variable: name})
            self.add(Fact(self.f.either(-choice.premise, meets), choice.reason, (name,)))

    def instance(self, flag: Formula, member: Member) -> Formula:
        """What follows for this member if none meets the body: it does not, unless it is not of the right sort."""
        return self.f.either(self._leaves_over(flag, member), -self.f.body_at(flag, member))

    def instantiate(self, flag: Formula, member: Member) -> None:
        reason = Reason.INSTANCE if self._leaves_over(flag, member) == FALSE else Reason.COMPLETE
        self.add(Fact(self.f.either(flag, self.instance(flag, member)), reason, (flag, member)))

    def _leaves_over(self, flag: Formula, member: Member) -> Formula:
        return self.f.leaves_over(member) if self.f.ranges_over(flag) == ALLOCATION else FALSE

    def model(self, budget: Budget) -> Solution | None:
        """None if the formulas are contradictory."""
        if sum(name.sort in (AGENT, ITEM) for name in self.names) > sum(map(len, self.frame.named.values())):
            self.frame = Frame(self.f, self.names)
            self.session.restart()  # a lump is of the items that are not named, so it now means something else
        self.frame.cover(self._covered, self.summed)
        return self.session.model([*self.facts, *self.frame.laws], budget)
