"""A plain Python function as a mechanism."""

import inspect
import os
from collections.abc import Callable
from typing import Any

from checker.language.binders import label, named
from checker.language.errors import Location, caller, mistake
from checker.language.exact import describe
from checker.language.problems import Agent, Allocation, Domain, Problem, member_node
from checker.language.terms import Number, build
from checker.language.tree import AGENT, ALLOCATIONS, NUMBER
from checker.notions.mechanisms import Mechanism


class Algorithm(Mechanism):
    """It can still be called like the function, as that was when it was declared."""

    def __init__(self, function: Callable[..., Any], where: Location) -> None:
        from checker.programs.freezing import Frozen  # `import checker` does without these
        from checker.programs.program import Program

        name = label(function)
        self.__doc__, self.__wrapped__ = function.__doc__, function
        self.frozen = Frozen(function, name, where)
        self._program = Program(self.frozen, name, where, os.path.dirname(os.path.abspath(where.file)))
        super().__init__(name, self._outcome)

    def outcomes(self, p: Problem) -> Domain[Allocation]:
        self.frozen.enter_a_statement()
        return super().outcomes(p)

    def payment(self, p: Problem, i: Agent | int) -> Number:
        paid: Number = build("payment", NUMBER, self.outcomes(p).node.bare, member_node(i, AGENT))
        return named(f"{self.__name__}.payment", paid, [p, i])

    def _outcome(self, p: Problem) -> Domain[Allocation]:
        result: Domain[Allocation] = build("algorithm", ALLOCATIONS, p.node, data=self._program)
        return result

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        return self._program.callable()(*arguments, **options)

    def __reduce__(self) -> tuple[Any, ...]:
        return _itself, (self.frozen.function(),)  # one algorithm that calls another needs only its function


def _itself(function: Any) -> Any:
    return function


def algorithm(function: Callable[..., Any]) -> Algorithm:
    """A mechanism from a function that takes rows of Fractions, and returns a list of items for each agent.

    It may return how many items each gets, {"shares": rows}, {"bundles": ..., "payments": ...}, or a lottery as a list
    of pairs (probability, any of these). If it draws from `random`, it is the lottery over all draws.
    With additive=False it takes a value function for each agent. It may also take `weights`, and `items` or `m`.
    """
    from checker.programs.arguments import Parameters

    try:
        Parameters(function)
    except (TypeError, ValueError):
        got = "one with other arguments" if callable(function) else describe(function)
        forms = "as in `def f(u):` or `def f(u, weights, items):`"
        raise mistake(f"@algorithm needs a function of one table, {forms}, but got {got}") from None
    code = getattr(inspect.unwrap(function), "__code__", None)
    return Algorithm(
        function, Location(code.co_filename, code.co_firstlineno) if code else caller() or Location("<unknown>")
    )
