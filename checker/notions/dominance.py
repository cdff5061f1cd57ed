"""Stochastic dominance: fairness that holds for all values with the same ranking of the items."""

from collections.abc import Callable

from checker.language.binders import count, exists, forall, notion, over, total
from checker.language.errors import mistake
from checker.language.exact import describe
from checker.language.problems import Agent, Allocation, Domain, Item, Problem
from checker.language.reals import FractionalAllocation, Lottery
from checker.language.specialising import only_where
from checker.language.terms import Number, Truth
from checker.language.tree import ALLOCATIONS, NUMBER
from checker.notions.bundles import Division, per_weight
from checker.notions.mechanisms import Mechanism

Amount = Callable[[Agent, Domain[Item]], Number]  # how much of these items an agent has


def _nobody_envies(p: Problem, amount: Amount) -> Truth:
    def content(i: Agent, j: Agent, least: Item) -> Truth:
        best = p.items.where(lambda o: p.utility(i, o) >= p.utility(i, least))
        return per_weight(p, i, amount(i, best)) >= per_weight(p, j, amount(j, best))

    fair = forall(p.agents, lambda i: forall(p.agents, lambda j: forall(p.items, lambda t: content(i, j, t))))
    complaint = "sd_envy_free has an agreed meaning only for additive values; write out the definition that you mean"
    return only_where(p, {"additive": True}, complaint, fair)


def _on_average(outcomes: Domain[Allocation]) -> Amount:
    return lambda i, items: over("expected", NUMBER, outcomes, lambda b: count(b.bundle(i) & items))


@notion
def sd_envy_free(x: Division | Lottery | Domain[Allocation] | Mechanism, p: Problem | None = None) -> Truth:
    """For each agent and each value, she has at least as much of the items worth that or more to her as any other
    agent has. x is an allocation, a fractional allocation, a lottery, or a mechanism with its problem p. With weights,
    each amount is divided by its owner's weight.

    Source: Bogomolnaia and Moulin (2001); Aziz, Gaspers, Mackenzie and Walsh (2015).
    """
    if isinstance(x, Mechanism) and p is not None:
        return _nobody_envies(p, _on_average(x.outcomes(p)))
    if isinstance(x, Mechanism) or p is not None:
        raise mistake("a mechanism and a problem go together here; write sd_envy_free(mechanism, p)")
    if isinstance(x, Allocation):
        return _nobody_envies(x.problem, lambda i, items: count(x.bundle(i) & items))
    if isinstance(x, FractionalAllocation):
        return _nobody_envies(x.problem, lambda i, items: total(items, lambda o: x.share(i, o)))
    drawn = x.outcomes if isinstance(x, Lottery) else x
    if not isinstance(drawn, Domain) or drawn.node.sort != ALLOCATIONS:
        raise mistake(f"sd_envy_free needs an allocation, a fractional allocation or a lottery, but got {describe(x)}")
    fair = forall(drawn, lambda a: _nobody_envies(a.problem, _on_average(drawn)))  # each outcome has the same problem
    return fair if isinstance(x, Lottery) else exists(drawn) & fair  # there is no lottery over nothing
