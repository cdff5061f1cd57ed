"""Rules that choose among allocations. Each narrows a domain, and is also a mechanism, uniform over its choice."""

from collections.abc import Callable
from functools import update_wrapper

from checker.language.binders import argmax, count, exists, forall, implies, label, named, product
from checker.language.errors import mistake
from checker.language.exact import describe
from checker.language.problems import Agent, Allocation, Domain, Problem
from checker.language.specialising import only_where, whole_scale
from checker.language.terms import Number, Truth
from checker.language.tree import ALLOCATIONS
from checker.notions.mechanisms import Mechanism
from checker.notions.welfare import egalitarian

Allocations = Domain[Allocation]


def _allocations(value: object, wanted_by: str) -> Allocations:
    if not isinstance(value, Domain) or value.node.sort != ALLOCATIONS:
        raise mistake(f"{wanted_by} allocations, such as p.allocations.where(ef1), but got {describe(value)}")
    return value


def rule(choose: Callable[[Problem], Allocations]) -> Mechanism:
    """The mechanism that is uniform over the allocations `choose(p)`."""
    if not callable(choose):
        raise mistake(
            f"rule needs a function of p, as in rule(lambda p: leximin(p.allocations)), but got {describe(choose)}"
        )

    def uniform(p: Problem) -> Allocations:
        chosen = _allocations(choose(p), "the function of a rule must return")
        # The outcomes of a lottery would bring their chances with them.
        return chosen if chosen.node.bare.op in ("where", "argmin", "argmax") else chosen.where(lambda a: True)

    return Mechanism(f"rule({label(choose)})", uniform)


class Rule(Mechanism):
    def __init__(self, choose: Callable[[Allocations], Allocations]) -> None:
        super().__init__(choose.__name__, lambda p: choose(p.allocations))
        update_wrapper(self, choose)
        self._choose = choose

    def __call__(self, allocations: Allocations | Problem) -> Allocations:
        among = allocations.allocations if isinstance(allocations, Problem) else allocations
        return named(self.__name__, self._choose(_allocations(among, f"{self.__name__} needs")), [among])


def _leximin_beats(b: Allocation, a: Allocation) -> Truth:
    """At the lowest level where they differ, fewer agents are at or below it."""
    agents = a.problem.agents

    def at_most(c: Allocation, level: Number) -> Number:
        return count(agents.where(lambda k: c.value(k) <= level))

    def no_worse_below(level: Number) -> Truth:
        return forall(agents, lambda j: implies(b.value(j) < level, at_most(b, b.value(j)) <= at_most(a, b.value(j))))

    return exists(agents, lambda i: (at_most(b, a.value(i)) < at_most(a, a.value(i))) & no_worse_below(a.value(i)))


@Rule
def leximin(allocations: Allocations) -> Allocations:
    """Those with the greatest least utility, then the greatest second least, and so on. It does not use weights.

    Source: Sen (1970); Plaut and Roughgarden (2020).
    """
    fairest = argmax(allocations, egalitarian)
    return fairest.where(lambda a: ~exists(fairest, lambda b: _leximin_beats(b, a)))


def _greatest_product(
    name: str, allocations: Allocations, factor: Callable[[Allocation, Agent], Number]
) -> Allocations:
    def served(a: Allocation) -> Domain[Agent]:
        return a.problem.agents.where(lambda i: a.value(i) > 0)

    def how_many(a: Allocation) -> Number:
        complaint = f"{name} has no agreed meaning for chores; write out the rule that you mean"
        return only_where(a.problem, {"goods": True}, complaint, count(served(a)))

    return argmax(argmax(allocations, how_many), lambda a: product(served(a), lambda i: factor(a, i)))


@Rule
def max_nash(allocations: Allocations) -> Allocations:
    """Those with the most agents above 0, then the greatest product of the utilities above 0. It does not use weights.

    Source: Caragiannis, Kurokawa, Moulin, Procaccia, Shah and Wang (2019).
    """
    return _greatest_product("max_nash", allocations, lambda a, i: a.value(i))


@Rule
def max_weighted_nash(allocations: Allocations) -> Allocations:
    """As max_nash, with each utility to the power of its agent's weight. The weights must be listed.

    Source: Chakraborty, Igarashi, Suksompong and Zick (2021).
    """

    def raised(a: Allocation, i: Agent) -> Number:
        return a.value(i) ** (whole_scale(a.problem) * a.problem.entitlement(i))

    return _greatest_product("max_weighted_nash", allocations, raised)


@Rule
def lexicographic(allocations: Allocations) -> Allocations:
    """Those that are best for agent 0, then among them for agent 1, and so on: a serial dictatorship.

    Source: Satterthwaite and Sonnenschein (1981).
    """

    def beats(b: Allocation, a: Allocation) -> Truth:
        agents = a.problem.agents

        def no_worse_before(i: Agent) -> Truth:
            return forall(agents.where(lambda j: j < i), lambda j: b.value(j) >= a.value(j))

        return exists(agents, lambda i: (b.value(i) > a.value(i)) & no_worse_before(i))

    return allocations.where(lambda a: ~exists(allocations, lambda b: beats(b, a)))
