"""Real unknowns, of which there are infinitely many: payments, prices, intervals, fractions and lotteries."""

import inspect
from collections.abc import Callable
from typing import Any, NoReturn

from checker.language.binders import forall, named, over, total
from checker.language.errors import caller, mistake
from checker.language.exact import describe
from checker.language.problems import Agent, Allocation, Domain, Endless, Item, Member, Problem, member_node
from checker.language.specialising import only_where
from checker.language.terms import Number, Term, Truth, build, number_node, wrap
from checker.language.tree import AGENT, ALLOCATIONS, ITEM, LOTTERY, NUMBER, PAYMENTS, UNKNOWNS, Node


class Payments(Term):
    """A real number of 0 or more for each agent."""

    noun = "a set of payments"

    def __getitem__(self, i: Agent | int) -> Number:
        return build("paid", NUMBER, self.node, member_node(i, AGENT))

    def __call__(self, *_: object) -> NoReturn:
        raise mistake("payments are read with square brackets, as in pay[i]")

    def __iter__(self) -> NoReturn:
        raise mistake("payments cannot be listed; read pay[i], and add them with total(p.agents, lambda i: pay[i])")

    def _not_a_number(self, *_: object) -> Any:
        raise mistake("payments are one number for each agent; compare or add pay[i]")

    __eq__ = __ne__ = __lt__ = __le__ = __gt__ = __ge__ = __add__ = __radd__ = __sub__ = __rsub__ = _not_a_number
    __hash__ = Term.__hash__


class Prices(Term):
    """A real number of 0 or more for each item."""

    noun = "a set of prices"

    def __getitem__(self, o: Item | int) -> Number:
        if isinstance(o, Domain):
            raise mistake("prices[o] is the price of one item; for a set, write total(items, lambda o: prices[o])")
        return build("real", NUMBER, self.node, member_node(o, ITEM))

    def _not_a_number(self, *_: object) -> Any:
        raise mistake("prices are one number for each item; read prices[o], and add them with total(p.items, ...)")

    __eq__ = __ne__ = __lt__ = __le__ = __gt__ = __ge__ = __add__ = __radd__ = __sub__ = __rsub__ = _not_a_number
    __call__ = __iter__ = _not_a_number
    __hash__ = Term.__hash__


class FractionalAllocation(Term):
    """A share of each item for each agent."""

    noun = "a fractional allocation"

    def __init__(self, shares: Node, problem: Problem) -> None:
        self.node, self.problem = shares, problem

    def share(self, i: Agent | int, o: Item | int) -> Number:
        """How much of item o agent i has, from 0 to 1."""
        return build("real", NUMBER, self.node, member_node(i, AGENT), member_node(o, ITEM))

    def value(self, i: Agent | int, j: Agent | int | None = None) -> Number:
        """What agent j's shares are worth to agent i; her own if j is left out."""
        p, holder = self.problem, i if j is None else j
        worth = total(p.items, lambda o: self.share(holder, o) * p.utility(i, o))
        agents = [Agent.around(member_node(agent, AGENT)) for agent in (i, j) if agent is not None]
        worth = named("value", worth, [self, *agents])
        return only_where(p, {"additive": True}, "a part of an item has a value only where values add up", worth)

    def __getattr__(self, name: str) -> NoReturn:
        if name in ("bundle", "bundles", "owner", "unallocated", "give", "swap"):
            raise mistake(f"a fractional allocation has no .{name}, as items are shared; use x.share(i, o)")
        raise AttributeError(f"{self.noun} has no .{name}", name=name, obj=self)

    def _incomparable(self, *_: object) -> Any:
        raise mistake("fractional allocations do not compare; compare x.share(i, o) or x.value(i)")

    __eq__ = __ne__ = _incomparable
    __hash__ = Term.__hash__


class Reals(Endless[Member]):
    """A real number of 0 or more for each tuple of members of some domains, and what a user's function sees of them."""

    def __init__(
        self, plural: str, domains: list[Domain[Any]], member: Callable[[Node], Member], suffix: str = ""
    ) -> None:
        self.node = Node("reals", UNKNOWNS + "*", tuple(domain.node for domain in domains), where=caller())
        self._plural, self._member, self._suffix = plural, member, suffix

    @property
    def plural(self) -> str:
        return self._plural

    def reading(self, function: Any) -> Any:
        try:
            (signature := inspect.signature(function)).bind(None)
        except (TypeError, ValueError):
            return function  # for its user to refuse

        def read(unknowns: Term) -> object:
            return function(self._member(unknowns.node))

        name = next(iter(signature.parameters)) + self._suffix
        shown = inspect.Signature([inspect.Parameter(name, inspect.Parameter.POSITIONAL_ONLY)])
        vars(read).update(__signature__=shown, __wrapped__=function)
        return read


def prices_of(p: Problem) -> Endless[Prices]:
    return Reals("prices", [p.items], Prices.around)


def fractional_allocations_of(p: Problem) -> Endless[FractionalAllocation]:
    def shares_sum_to_1(x: FractionalAllocation) -> Truth:
        whole = forall(p.items, lambda o: total(p.agents, lambda i: x.share(i, o)) == 1)
        return named("shares_sum_to_1", whole, [x])

    shares = Reals("fractional allocations", [p.agents, p.items], lambda node: FractionalAllocation(node, p))
    return shares.where(shares_sum_to_1)


def between(low: object, high: object) -> Endless[Number]:
    """The real numbers from low to high, both included. There is none if high is below low."""
    start, end = number_node(low), wrap(number_node(high))
    from_0 = start.op == "number" and start.data == 0
    if start.op == "infinity":
        raise mistake("between needs a finite number first, as in between(0, 1)")

    def number(unknown: Node) -> Number:
        rise: Number = build("real", NUMBER, unknown)
        return rise if from_0 else Number.around(start) + rise

    return Reals("numbers of an interval", [], number, "" if from_0 else "_above_low").where(lambda t: t <= end)


class Lottery(Term):
    """A probability for each allocation."""

    noun = "a lottery"

    @property
    def outcomes(self) -> Domain[Allocation]:
        """The allocations with a probability above 0."""
        return Domain.around(Node("outcomes", ALLOCATIONS, (self.node,)))

    def expected(self, function: Callable[[Allocation], object]) -> Number:
        return over("expected", NUMBER, self.outcomes, function)

    def __getattr__(self, name: str) -> NoReturn:
        if name in ("value", "bundle", "owner", "probability"):
            raise mistake(
                f"a lottery has no .{name}; average over its outcomes, as in lottery.expected(lambda a: a.value(i)), "
                "or for a probability lottery.expected(lambda a: when(a.owner(o) == i, 1, 0))"
            )
        raise AttributeError(f"{self.noun} has no .{name}", name=name, obj=self)

    def _incomparable(self, *_: object) -> Any:
        raise mistake("lotteries do not compare; compare lottery.expected(f), or lottery.outcomes")

    __eq__ = __ne__ = _incomparable
    __hash__ = Term.__hash__


def lotteries(allocations: Domain[Allocation]) -> Endless[Lottery]:
    """Every probability distribution over these allocations. There is none over none."""
    if not isinstance(allocations, Domain) or allocations.node.sort != ALLOCATIONS:
        raise mistake(f"lotteries needs allocations, as in lotteries(p.allocations), but got {describe(allocations)}")
    return Endless.around(Node("lotteries", LOTTERY + "*", (allocations.node,), where=caller()))


Term.of_sort.update({PAYMENTS: Payments, LOTTERY: Lottery, UNKNOWNS: Prices})
