"""Asking the solver what follows from what, given the laws that a reader takes for granted."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from checker.arguments.simplifying import is_of_places
from checker.engines.any_size.proofs import Refutation
from checker.engines.any_size.reasons import Fact, Reason
from checker.engines.any_size.relaxation import Relaxation
from checker.engines.any_size.sums import Sums
from checker.engines.budget import Budget, GaveUpError
from checker.engines.formulas.formulas import FALSE, TRUE, Formula
from checker.engines.formulas.solvers.models import backend
from checker.engines.formulas.solvers.smtlib import Script, symbol
from checker.language.tree import AGENT, ITEM

_UNSPOKEN = (Reason.ONE_OWNER, Reason.POSITIVE, Reason.NEXT_ON_CYCLE)
# A step that needs one of these says so, but they get no line of their own. The first is the least welcome.
_MENTIONED = (Reason.CELLS, Reason.SIGNS, Reason.NUMBERING, Reason.WHOLE, Reason.EQUAL_NAMES)
_WORK_WITH_PRODUCTS = 0.05


class Core(NamedTuple):
    """These are contradictory under these laws."""

    formulas: list[Formula]
    laws: list[Reason]


def is_granted(f: Sums, fact: Fact) -> bool:
    """Whether it needs no line. That an empty set lacks this item is one such."""
    if fact.reason is Reason.INSTANCE:
        return f.ranges_over(fact.about[0]) == ITEM and is_of_places(f, f.parts(fact.about[0])[1])
    return fact.reason in (*_UNSPOKEN, *_MENTIONED)


class Judge:
    def __init__(self, refutation: Refutation, budget: Budget) -> None:
        self.f, self._budget, f = refutation.f, budget, refutation.f
        self._relaxation = Relaxation(f) if refutation.is_linear else None
        self._solver = backend.Solver(*(("QF_LRA", "branching") if self._relaxation else ("QF_NRA", "choosing")), 0)
        self._script, self._unsent, self._flags = Script(f, TRUE), list[Formula](), dict[Formula, str]()
        self._products_obey = 0  # how many of the relaxation's laws have been sent
        names = {name for fact in refutation.facts for name in f.leaves(fact.formula)}
        bookkeeping = (Reason.EQUAL_NAMES, Reason.ONE_OWNER, Reason.POSITIVE, Reason.AN_OWNER)
        facts = [fact for fact in refutation.facts if is_granted(f, fact)]
        facts += [
            x for x in refutation.frame.laws.values() if x.reason in bookkeeping and names >= {*f.leaves(x.formula)}
        ]
        # That n and m are at least 1 goes without saying.
        sizes = [-f.greater(f.one, f.size(sort)) for sort in (AGENT, ITEM)]
        self._laws = {law: f.all(fact.formula for fact in facts if fact.reason is law) for law in _MENTIONED}
        self._unsent += self._for_the_solver([*sizes, *(x.formula for x in facts if x.reason not in _MENTIONED)])

    def contradict(self, formulas: Iterable[Formula], laws: Iterable[Reason] = _MENTIONED) -> bool:
        return self._needed([*(self._laws[law] for law in laws), *formulas]) is not None

    def core(self, formulas: Sequence[Formula], given: Sequence[Formula] = ()) -> Core | None:
        """As few as contradict what is given. The earliest go first, and before them the laws."""
        kept = [x for x in dict.fromkeys([*self._laws.values(), *formulas]) if x != TRUE]
        if (needed := self._needed([*kept, *given])) is None:
            return None
        for formula in list(kept):
            others = [x for x in kept if x != formula]
            if formula not in needed:
                kept = others
            elif (fewer := self._needed([*others, *given])) is not None:
                kept, needed = others, fewer
        return Core([x for x in kept if x in formulas], [law for law, x in self._laws.items() if x in kept])

    def _for_the_solver(self, formulas: list[Formula]) -> list[Formula]:
        if self._relaxation is None:
            return formulas
        linear, laws = self._relaxation.of(formulas), self._relaxation.laws
        self._unsent += laws[self._products_obey :]
        self._products_obey = len(laws)
        return linear

    def _flag(self, formula: Formula) -> str:
        if formula not in self._flags:
            flag, (meaning,) = self.f.node("flag", "assumed", formula), self._for_the_solver([formula])
            self._unsent.append(self.f.either(-flag, meaning))
            self._flags[formula] = symbol(flag)
        return self._flags[formula]

    def _needed(self, formulas: list[Formula]) -> set[Formula] | None:
        """None also where the solver is slow on products, which only makes the argument longer."""
        self._budget.tick()
        if FALSE in formulas:
            return {FALSE}
        by_flag = {self._flag(formula): formula for formula in formulas if formula != TRUE}
        text, self._unsent = self._script.assertion(*self._unsent), []
        try:
            budget = self._budget if self._relaxation else self._budget.part(_WORK_WITH_PRODUCTS)
            core = self._solver.core(text, list(by_flag), budget)
        except GaveUpError:
            self._budget.tick()
            return None
        return None if core is None else {by_flag[flag] for flag in core}
