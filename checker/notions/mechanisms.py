"""Mechanisms: lotteries over allocations, given the bids."""

from collections.abc import Callable
from typing import cast

from checker.language.binders import argmin, forall, label, named, over
from checker.language.errors import mistake
from checker.language.exact import describe
from checker.language.problems import Agent, Allocation, Domain, Problem, bind, member_node
from checker.language.templates import fixed
from checker.language.terms import Number, Truth, build, number_node, wrap
from checker.language.tree import AGENT, ALLOCATION, ALLOCATIONS, ENDLESS, NUMBER, PROBLEM, mentions
from checker.notions.bundles import for_goods
from checker.notions.welfare import responsive

Measure = Callable[[Allocation], object]


class Mechanism:
    """A rule from a table of bids to a lottery over allocations."""

    noun = "a mechanism"

    def __init__(self, name: str, lottery: Callable[[Problem], Domain[Allocation]]) -> None:
        self.__name__ = name
        self._lottery: Callable[[Problem], Domain[Allocation]] = fixed(PROBLEM, lottery)

    def outcomes(self, p: Problem) -> Domain[Allocation]:
        """The allocations that it returns with positive probability."""
        if not isinstance(p, Problem):
            raise mistake(f"a mechanism needs a problem, but got {describe(p)}; give it p, a report or a Problem")
        return named(f"{self.__name__}.outcomes", self._lottery(p), [p])

    def expected(self, p: Problem, function: Measure) -> Number:
        """The exact expectation of a function of its outcome."""
        return over("expected", NUMBER, self.outcomes(p), function)

    def payment(self, p: Problem, i: Agent | int) -> Number:
        """What agent i receives, in expectation. Only an algorithm can pay or charge."""
        self.outcomes(p), member_node(i, AGENT)  # each refuses what is no problem, or no agent
        return cast(Number, wrap(number_node(0)))

    def __repr__(self) -> str:
        return self.__name__


def minimizing(index: Measure) -> Mechanism:
    """Uniform over the responsive allocations with the least index. An item without a positive bid is left over.

    Source: Aleksandrov, Ge and Walsh (2018).
    """

    def allowed(a: Allocation) -> Truth:
        p = a.problem
        return forall(p.agents, lambda i: forall(a.bundle(i), lambda o: p.utility(i, o) > 0)) & responsive(a)

    def lottery(p: Problem) -> Domain[Allocation]:
        return for_goods(p, "minimizing", argmin(p.partial_allocations.where(allowed), index), additive=True)

    return Mechanism(f"minimizing({label(index)})", lottery)


def greedy(index: Measure) -> Mechanism:
    """Items arrive in order. Each goes, uniformly at random, to a positive bidder for whom the index so far is least.

    The index sees only the items that have arrived. An item without a positive bid is left over.

    Source: Aleksandrov, Ge and Walsh (2018).
    """

    def lottery(p: Problem) -> Domain[Allocation]:
        variable, score = bind(ALLOCATION, index, number_node, p.node)
        if mentions(score, *ENDLESS):
            raise mistake("the index of a greedy mechanism cannot range over reports; measure the allocation alone")
        result: Domain[Allocation] = build("greedy", ALLOCATIONS, p.node, variable, score)
        return for_goods(p, "greedy", result, additive=True)

    return Mechanism(f"greedy({label(index)})", lottery)
