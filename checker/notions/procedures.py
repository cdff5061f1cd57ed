"""Procedures: algorithms as papers write them, by what one step may do."""

import inspect
from collections.abc import Callable
from functools import partial
from typing import Any, overload

from checker.language.binders import count, exists, forall, label, named, notion
from checker.language.errors import caller, mistake
from checker.language.exact import describe
from checker.language.problems import Allocation, Domain, Problem, allocations_node, bind
from checker.language.specialising import in_model, model_of
from checker.language.templates import fixed
from checker.language.terms import Answer, Number, Term, Truth, build, is_symbolic, number_node, tracing, wrap
from checker.language.tree import ALLOCATION, ALLOCATIONS, ENDLESS, NUMBER, PROBLEM, TRUTH, Node, mentions
from checker.notions.mechanisms import Measure, Mechanism

Step = Callable[[Allocation], Allocation | Domain[Allocation]]
Start = Callable[[Problem], Allocation | Domain[Allocation]]


def _nothing_allocated(p: Problem) -> Allocation:
    return build("unassigned", ALLOCATION, p.node)


def _allocated_items(a: Allocation) -> Number:
    return count(a.problem.items.where(lambda o: a.owner(o) != None))  # noqa: E711


def _given(sort: str, function: Any, usage: str) -> Any:
    try:
        inspect.signature(function).bind(None)
    except (TypeError, ValueError):
        got = "one with other arguments" if callable(function) else describe(function)
        raise mistake(f"{usage}, but got {got}") from None
    return fixed(sort, function)


class Procedure(Mechanism):
    """As a mechanism it is uniform over its first states, and over the next states of each."""

    def __init__(self, step: Step, start: Start, rises: Measure) -> None:
        self.__name__, self.__doc__ = label(step), step.__doc__
        self._step = _given(ALLOCATION, step, "@procedure needs a function of one allocation, as in `def step(a):`")
        self._start = _given(PROBLEM, start, "start= needs a function of p, as in start=lambda p: p.allocations")
        self._rises = _given(ALLOCATION, rises, "rises= needs a function of an allocation, as in rises=utilitarian")

    def _explored(self, op: str, p: Problem) -> Node:
        if not isinstance(p, Problem):
            raise mistake(f"a procedure needs a problem, but got {describe(p)}; give it p, a report or a Problem")
        with tracing(), in_model(model_of(p.node)):
            first = allocations_node(self._start(p), f"start= of {self} must return")
            read = partial(allocations_node, wanted_by=f"a step of {self} must return")
            variable, following = bind(ALLOCATION, self._step, read, p.node)
        if mentions(first, *ENDLESS) or mentions(following, *ENDLESS):
            raise mistake(f"{self} cannot range over reports; a procedure reads only the problem that it is given")
        return Node(op, ALLOCATIONS, (first, variable, following), where=caller())

    def states(self, p: Problem) -> Domain[Allocation]:
        """Every state that some run reaches, the first included."""
        return named(f"{self}.states", Domain.around(self._explored("states", p)), [p])

    def outcomes(self, p: Problem) -> Domain[Allocation]:
        """The states with no next state."""
        return named(f"{self}.outcomes", Domain.around(self._explored("runs", p)), [p])

    def ends(self, p: Problem) -> Truth:
        """No run goes on for ever."""
        states = self._explored("states", p)
        first, variable, _ = states.args
        with tracing(), in_model(model_of(p.node)):
            components = self._components(self._rises(wrap(variable)))
        hints = [Node("total", NUMBER, (first, variable, component)) for component in components]
        ends: Truth = build("ends", TRUTH, states, *hints)
        return named(f"{self}.ends", ends, [p])

    def _components(self, potential: object) -> list[Node]:
        parts = potential if isinstance(potential, tuple) and potential else (potential,)
        for part in parts:
            is_number = isinstance(part, Number | str | float) or hasattr(part, "denominator") or is_symbolic(part)
            if not is_number or isinstance(part, bool | Answer):
                got = part.noun if isinstance(part, Term) else describe(part)
                raise mistake(f"rises= of {self} must return a number or a tuple of numbers, but got {got}")
        return list(map(number_node, parts))


@overload
def procedure(step: Step, *, start: Start | None = None, rises: Measure | None = None) -> Procedure: ...
@overload
def procedure(*, start: Start | None = None, rises: Measure | None = None) -> Callable[[Step], Procedure]: ...
def procedure(step: Any = ..., *, start: Start | None = None, rises: Measure | None = None) -> Any:
    """An algorithm, from a function that takes the allocation so far and returns those that may come next.

    `start(p)` gives the first states; by default nothing is allocated. `rises(a)` is a hint for proving that it ends:
    a number, or a tuple in lexicographic order, that each step raises. By default it is the number of allocated items.
    """
    if step is ...:
        return partial(procedure, start=start, rises=rises)
    return Procedure(step, _nothing_allocated if start is None else start, _allocated_items if rises is None else rises)


@notion
def implements(algorithm: Mechanism, procedure: Mechanism, p: Problem) -> Truth:
    """Whatever the algorithm returns is an outcome of the procedure."""
    return forall(algorithm.outcomes(p), lambda a: exists(procedure.outcomes(p), lambda b: a == b))
