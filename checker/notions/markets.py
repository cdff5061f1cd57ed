"""Fairness by prices, with the weights as budgets. For chores a price is a wage, and a budget is what she must earn."""

from checker.language.binders import exists, forall, implies, notion, smallest, subsets, total
from checker.language.errors import mistake
from checker.language.exact import describe
from checker.language.problems import Agent, Allocation, Domain, Item, Problem
from checker.language.reals import Prices
from checker.language.specialising import by_model, only_where
from checker.language.terms import Number, Truth


def _for_one_sign(p: Problem, name: str, goods: Truth, chores: Truth) -> Truth:
    complaint = f"{name} has an agreed meaning only for goods or for chores; write out the definition that you mean"
    return by_model(p, "goods", lambda: only_where(p, {"chores": False}, complaint, goods), lambda: chores)


def _cost(items: Domain[Item], prices: Prices) -> Number:
    return total(items, lambda o: prices[o])


def _no_better_set(name: str, p: Problem, i: Agent | int, worth: Number, prices: Prices) -> Truth:
    """Every set that she values above `worth` is beyond her budget."""

    def is_beyond(s: Domain[Item]) -> Truth:
        return _for_one_sign(p, name, _cost(s, prices) > p.weight(i), _cost(s, prices) < p.weight(i))

    return forall(subsets(p.items), lambda s: implies(p.value(i, s) > worth, is_beyond(s)))


def _reaches_her_share(name: str, p: Problem, i: Agent | int, worth: Number) -> Truth:
    def hold_her_to_it(prices: Prices) -> Truth:
        # Raising the prices of goods, or lowering wages, until they sum to 1 brings no set within her budget.
        whole = _cost(p.items, prices)
        scaled = _for_one_sign(p, name, whole <= 1, implies(exists(p.items), whole >= 1))
        return scaled & _no_better_set(name, p, i, worth, prices)

    return exists(p.prices, hold_her_to_it)


@notion
def competitive_equilibrium(a: Allocation, prices: Prices | None = None) -> Truth:
    """With her weight as her budget, each agent can afford her bundle, and no set that she values more. For chores,
    her bundle earns her at least her weight, and no set that she values more does. Without `prices`, it says that
    some prices do this.

    Source: Budish (2011); Babaioff, Nisan and Talgam-Cohen (2021); Segal-Halevi (2020).
    """
    p, name = a.problem, "competitive_equilibrium"

    def is_equilibrium(prices: Prices) -> Truth:
        def is_content(i: Agent) -> Truth:
            cost = _cost(a.bundle(i), prices)
            within = _for_one_sign(p, name, cost <= p.weight(i), cost >= p.weight(i))
            return within & _no_better_set(name, p, i, a.value(i), prices)

        return forall(p.agents, is_content)

    if prices is None:
        return exists(p.prices, is_equilibrium)
    if not isinstance(prices, Prices):
        raise mistake(
            f"{name} needs a member of p.prices, but got {describe(prices)}; write {name}(a) for some prices, or "
            f"exists(p.prices, lambda prices: (prices[0] == 1) & {name}(a, prices)) for particular ones"
        )
    return is_equilibrium(prices)


@notion
def anyprice_share(p: Problem, i: Agent | int) -> Number:
    """The least, over prices that sum to 1, of the best set that agent i's weight buys. For chores, it is of the best
    set that earns her weight.

    Source: Babaioff, Ezra and Feige (2021).
    """
    enough = subsets(p.items).where(lambda bundle: _reaches_her_share("anyprice_share", p, i, p.value(i, bundle)))
    return smallest(enough, lambda bundle: p.value(i, bundle), default=0)  # her best set of all is always a member


@notion
def aps(a: Allocation) -> Truth:
    """Each agent has at least her AnyPrice share: at some prices, no set that she values more is within her budget.

    Source: Babaioff, Ezra and Feige (2021).
    """
    return forall(a.problem.agents, lambda i: _reaches_her_share("aps", a.problem, i, a.value(i)))
