"""Mechanisms: lotteries over allocations, given the bids."""

from collections.abc import Callable

from checker.language.binders import argmin, forall, label, largest, named, notion, over, smallest
from checker.language.errors import mistake
from checker.language.exact import describe
from checker.language.problems import Agent, Allocation, Domain, Problem
from checker.language.terms import Number, Truth
from checker.language.tree import NUMBER
from checker.notions.welfare import responsive

Measure = Callable[[Allocation], object]


class Mechanism:
    """A rule from a table of bids to a lottery over allocations."""

    def __init__(self, name: str, lottery: Callable[[Problem], Domain[Allocation]]) -> None:
        self.__name__ = name
        self._lottery = lottery

    def outcomes(self, p: Problem) -> Domain[Allocation]:
        """The allocations that it returns with positive probability."""
        if not isinstance(p, Problem):
            raise mistake(f"a mechanism needs a problem, but got {describe(p)}; give it p, a report or a Problem")
        result: Domain[Allocation] = named(f"{self.__name__}.outcomes", self._lottery(p), [p])
        return result

    def expected(self, p: Problem, function: Measure) -> Number:
        """The exact expectation of a function of its outcome."""
        result: Number = over("expected", NUMBER, self.outcomes(p), function)
        return result

    def __repr__(self) -> str:
        return self.__name__


def minimizing(index: Measure) -> Mechanism:
    """Uniform over the responsive allocations with the least index. An item without a positive bid is left over.

    Source: Aleksandrov, Ge and Walsh (2018).
    """

    def allowed(a: Allocation) -> Truth:
        p = a.problem
        return forall(p.agents, lambda i: forall(a.bundle(i), lambda o: p.utility(i, o) > 0)) & responsive(a)

    return Mechanism(f"minimizing({label(index)})", lambda p: argmin(p.partial_allocations.where(allowed), index))


@notion
def surely_gains(mechanism: Mechanism, p: Problem, i: Agent, lie: Problem) -> Truth:
    """Agent i's worst outcome after the lie beats her best outcome before it, so it pays under any tie-breaking."""
    worst_after = smallest(mechanism.outcomes(lie), lambda a: p.value(i, a.bundle(i)))
    best_before = largest(mechanism.outcomes(p), lambda a: a.value(i))
    return worst_after > best_before
