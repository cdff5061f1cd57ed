"""Fairness by prices, with the weights as budgets. For chores a price is a wage, and a budget is what she must earn."""

from collections.abc import Callable, Sequence
from functools import partial

from checker.language.binders import exists, forall, implies, notion, pick, smallest, subsets, total, when
from checker.language.errors import mistake
from checker.language.exact import describe
from checker.language.problems import Agent, Allocation, Domain, Item, Problem
from checker.language.reals import Prices
from checker.language.specialising import by_model, only_where
from checker.language.terms import COMPARISONS, Number, Truth


def _no_better_set(p: Problem, i: Agent | int, worth: Number, is_beyond: Callable[[Domain[Item]], Truth]) -> Truth:
    """Every set that she values above `worth` is beyond her budget."""
    return forall(subsets(p.items), lambda s: implies(p.value(i, s) > worth, is_beyond(s)))


def _reaches_her_share(p: Problem, i: Agent | int, worth: Number) -> Truth:
    # Raising the prices of goods, or lowering wages, until they sum to 1 brings no set within her budget.
    def hold_her_to_it(prices: Prices) -> Truth:
        def cost(items: Domain[Item]) -> Number:
            return total(items, lambda o: prices[o])

        def signed(items: Domain[Item]) -> Number:
            return total(items, lambda o: when(p.utility(i, o) < 0, -prices[o], prices[o]))

        def goods() -> Truth:
            return (cost(p.items) <= 1) & _no_better_set(p, i, worth, lambda s: cost(s) > p.weight(i))

        def chores() -> Truth:
            is_paid = implies(exists(p.items), cost(p.items) >= 1)
            return is_paid & _no_better_set(p, i, worth, lambda s: cost(s) < p.weight(i))

        def mixed() -> Truth:
            held = _no_better_set(p, i, worth, lambda s: signed(s) > p.weight(i) * signed(p.items))
            return only_where(p, {"additive": True}, "the AnyPrice share of mixed items needs additive values", held)

        return by_model(p, "goods", lambda: by_model(p, "chores", mixed, goods), chores)

    return exists(p.prices, hold_her_to_it)


@notion
def competitive_equilibrium(a: Allocation, prices: Prices | Sequence[object] | None = None) -> Truth:
    """With her weight as her budget, each agent can afford her bundle, and no set that she values more. For chores,
    her bundle earns her at least her weight, and no set that she values more does. Without `prices`, it says that
    some prices do this.

    Source: Budish (2011); Babaioff, Nisan and Talgam-Cohen (2021); Segal-Halevi (2020).
    """
    p = a.problem
    complaint = "competitive_equilibrium has no agreed meaning for mixed items; write out the definition that you mean"

    def is_equilibrium(price: Callable[[Item], Number]) -> Truth:
        def compared(s: Domain[Item], i: Agent, goods: str, chores: str) -> Truth:
            for_goods, for_chores = (COMPARISONS[x](total(s, lambda o: price(o)), p.weight(i)) for x in (goods, chores))
            result: Truth = by_model(
                p, "goods", lambda: only_where(p, {"chores": False}, complaint, for_goods), lambda: for_chores
            )
            return result

        def is_content(i: Agent) -> Truth:
            is_within = compared(a.bundle(i), i, "<=", ">=")
            return is_within & _no_better_set(p, i, a.value(i), lambda s: compared(s, i, ">", "<"))

        return forall(p.agents, is_content)

    if prices is None:
        return exists(p.prices, lambda prices: is_equilibrium(prices.__getitem__))
    if isinstance(prices, Prices):
        return is_equilibrium(prices.__getitem__)
    if isinstance(prices, list | tuple):
        return forall(p.items, lambda o: pick(prices, o) >= 0) & is_equilibrium(partial(pick, prices))
    raise mistake(f"competitive_equilibrium needs a member of p.prices or a list, but got {describe(prices)}")


@notion
def anyprice_share(p: Problem, i: Agent | int) -> Number:
    """The least, over prices that sum to 1, of the best set that agent i's weight buys. For chores, it is of the best
    set that earns her weight. Among mixed items her chores have negative prices, and her budget is her weight times
    the sum of all prices.

    Source: Babaioff, Ezra and Feige (2021).
    """
    enough = subsets(p.items).where(lambda bundle: _reaches_her_share(p, i, p.value(i, bundle)))
    return smallest(enough, lambda bundle: p.value(i, bundle), default=0)  # her best set of all is always a member


@notion
def aps(a: Allocation) -> Truth:
    """Each agent has at least her AnyPrice share: at some prices, no set that she values more is within her budget.

    Source: Babaioff, Ezra and Feige (2021).
    """
    return forall(a.problem.agents, lambda i: _reaches_her_share(a.problem, i, a.value(i)))
