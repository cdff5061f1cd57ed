"""Payments and lotteries: real unknowns, of which there are infinitely many."""

from collections.abc import Callable
from typing import Any, NoReturn

from checker.language.binders import over
from checker.language.errors import caller, mistake
from checker.language.exact import describe
from checker.language.problems import Agent, Allocation, Domain, Endless, member_node
from checker.language.terms import Number, Term, build
from checker.language.tree import AGENT, ALLOCATIONS, LOTTERY, NUMBER, PAYMENTS, Node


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


Term.of_sort.update({PAYMENTS: Payments, LOTTERY: Lottery})
