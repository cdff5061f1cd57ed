"""Lying to a mechanism. `p` has the true utilities, and `bids` is what the mechanism is told."""

from collections.abc import Callable

from checker.language.binders import forall, largest, notion, smallest
from checker.language.errors import mistake
from checker.language.exact import describe
from checker.language.problems import Agent, Problem, Reports
from checker.language.terms import Number, Term, Truth
from checker.notions.bundles import for_goods
from checker.notions.mechanisms import Mechanism


def _with_payment(value: Number, mechanism: Mechanism, bids: Problem, i: Agent) -> Number:
    """A mechanism that cannot pay adds no term. A user's own class need not have the method."""
    pays = getattr(type(mechanism), "payment", Mechanism.payment) is not Mechanism.payment
    return value + mechanism.payment(bids, i) if pays else value


@notion
def expected_utility(mechanism: Mechanism, p: Problem, i: Agent, bids: Problem) -> Number:
    """What agent i truly gets, on average, when the mechanism runs on the bids, with any payment."""
    return _with_payment(mechanism.expected(bids, lambda a: p.value(i, a.bundle(i))), mechanism, bids, i)


@notion
def surely_gains(mechanism: Mechanism, p: Problem, i: Agent, lie: Problem) -> Truth:
    """Agent i's worst outcome after the lie beats her best outcome before it, so it pays under any tie-breaking.

    A payment counts at its expectation.
    """
    worst_after = smallest(mechanism.outcomes(lie), lambda a: p.value(i, a.bundle(i)))
    best_before = largest(mechanism.outcomes(p), lambda a: a.value(i))
    return _with_payment(worst_after, mechanism, lie, i) > _with_payment(best_before, mechanism, p, i)


@notion
def strategy_proof(mechanism: Mechanism, p: Problem, lies: Callable[[Problem], object] | None = None) -> Truth:
    """No agent raises her expected utility by any misreport, while the others are sincere.

    With `lies`, such as binary, a report counts only if its whole table meets that condition.
    """
    if lies is not None and (not callable(lies) or isinstance(lies, Term | Mechanism)):
        raise mistake(f"lies= needs a condition on a problem, as in lies=binary, but got {describe(lies)}")

    def sincere_is_best(i: Agent) -> Truth:
        sincere = expected_utility(mechanism, p, i, p)
        reports = p.misreports(i) if lies is None else p.misreports(i).where(lies)
        return forall(reports, lambda lie: expected_utility(mechanism, p, i, lie) <= sincere)

    return forall(p.agents, sincere_is_best)


@notion
def at_most_1(bids: Problem) -> Truth:
    within = forall(bids.agents, lambda i: forall(bids.items, lambda o: bids.utility(i, o) <= 1))
    return for_goods(bids, "a bid between 0 and 1", within, additive=True)


def bid_profiles(p: Problem) -> Reports:
    """Every table of this size with bids between 0 and 1."""
    return p.reports.where(at_most_1)


@notion
def nash_equilibrium(mechanism: Mechanism, p: Problem, bids: Problem) -> Truth:
    """No agent raises her expected utility by changing her own row of bids to another between 0 and 1.

    Source: Nash (1951), in pure strategies.
    """

    def best_response(i: Agent) -> Truth:
        now = expected_utility(mechanism, p, i, bids)
        deviations = bids.misreports(i).where(at_most_1)
        return forall(deviations, lambda deviation: expected_utility(mechanism, p, i, deviation) <= now)

    return at_most_1(bids) & forall(p.agents, best_response)


def equilibria(mechanism: Mechanism, p: Problem) -> Reports:
    """The bid profiles that are Nash equilibria."""
    return p.reports.where(lambda bids: nash_equilibrium(mechanism, p, bids))
