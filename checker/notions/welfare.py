"""Welfare and efficiency."""

from checker.language.binders import exists, forall, notion, product, smallest, total
from checker.language.problems import Allocation, Item
from checker.language.reals import FractionalAllocation, Lottery, lotteries
from checker.language.specialising import by_model, only_where
from checker.language.terms import Number, Truth
from checker.notions.bundles import Division, for_goods


@notion
def utilitarian(a: Division) -> Number:
    """The sum of the agents' utilities.

    Source: Aleksandrov, Ge and Walsh (2018).
    """
    return total(a.problem.agents, lambda i: a.value(i))


@notion
def egalitarian(a: Division) -> Number:
    """The utility of the agent who is worst off.

    Source: Aleksandrov, Ge and Walsh (2018).
    """
    return smallest(a.problem.agents, lambda i: a.value(i))


@notion
def nash(a: Division) -> Number:
    """The plain product of the agents' utilities, so 0 if anyone has 0. It does not use weights.

    Source: Nash (1950).
    """
    return for_goods(a.problem, "nash", product(a.problem.agents, lambda i: a.value(i)))


@notion
def dominates(b: Division, a: Division) -> Truth:
    """Nobody is worse off in b than in a, and somebody is strictly better off.

    Source: Aleksandrov, Ge and Walsh (2018).
    """
    agents = a.problem.agents
    return forall(agents, lambda i: b.value(i) >= a.value(i)) & exists(agents, lambda i: b.value(i) > a.value(i))


@notion
def pareto_efficient(a: Allocation) -> Truth:
    """No allocation dominates this one. Allocations with equal utilities do not dominate each other.

    Source: Aleksandrov, Ge and Walsh (2018).
    """
    return ~exists(a.problem.allocations, lambda b: dominates(b, a))


@notion
def fpo(a: Division) -> Truth:
    """No lottery over allocations dominates this one in expected utility: fractional Pareto optimality.

    Source: Barman, Krishnamurthy and Vaish (2018).
    """
    if isinstance(a, FractionalAllocation):  # the same, with fewer unknowns
        return ~exists(a.problem.fractional_allocations, lambda y: dominates(y, a))
    agents = a.problem.agents

    def dominates_in_expectation(lottery: Lottery) -> Truth:
        no_loss = forall(agents, lambda i: lottery.expected(lambda b: b.value(i)) >= a.value(i))
        return no_loss & (lottery.expected(utilitarian) > utilitarian(a))

    return ~exists(lotteries(a.problem.allocations), dominates_in_expectation)


@notion
def responsive(a: Allocation) -> Truth:
    """Each item goes to an agent who values it above 0, unless nobody does.

    Source: Aleksandrov, Ge and Walsh (2018).
    """
    p = a.problem

    def is_unwanted(worth: Number) -> Truth:
        return by_model(p, "chores", lambda: worth <= 0, lambda: worth == 0)

    def well_placed(o: Item) -> Truth:
        wanted_by_owner = exists(p.agents, lambda i: (a.owner(o) == i) & (p.utility(i, o) > 0))
        return wanted_by_owner | forall(p.agents, lambda i: is_unwanted(p.utility(i, o)))

    complaint = "responsive has an agreed meaning only for additive values; write out the definition that you mean"
    return only_where(p, {"additive": True}, complaint, forall(p.items, well_placed))
