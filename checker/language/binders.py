"""The functions of the language: binders, logic, extremes and prices."""

import functools
import inspect
import math
from collections.abc import Callable, Iterable, Mapping
from itertools import islice
from typing import Any, ParamSpec, TypeVar, cast

from checker.language.arguments import check_arguments
from checker.language.errors import mistake
from checker.language.exact import describe
from checker.language.limits import MAX_TABLE_CELLS
from checker.language.problems import (
    Agent,
    Allocation,
    Domain,
    Endless,
    Item,
    Member,
    Problem,
    allocations_node,
    bind,
    items_node,
    member_node,
)
from checker.language.surds import square_root
from checker.language.terms import Answer, Built, Number, Term, Truth, build, number_node, truth_node, wrap
from checker.language.tree import AGENT, ALLOCATIONS, NUMBER, REALS, TRUTH, Node

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


def _domain(value: object, binder: str) -> Domain[Any]:
    if not isinstance(value, Domain):
        if hasattr(value, "outcomes") and not isinstance(value, type):
            use = "lottery.outcomes" if isinstance(value, Term) else "mechanism.outcomes(p)"
            raise mistake(f"{binder} needs a domain first; for the allocations that can come out, write {use}")
        raise mistake(
            f"{binder} needs a domain first, such as p.agents, p.items or p.allocations, but got {describe(value)}; "
            "for a Python list, join the terms with &, | or sum"
        )
    takes_reals = ("smallest", "largest") if value.node.op in REALS else ()
    if isinstance(value, Endless) and binder not in ("forall", "exists", *takes_reals):
        raise mistake(
            f"{binder} cannot range over {value.plural}, which are infinitely many; state a bound with forall or exists"
        )
    return value


def over(op: str, sort: str, domain: object, function: object, *rest: Node) -> Built:  # type: ignore[type-var]
    """A binder whose body is a number."""
    node = _domain(domain, op).node
    if isinstance(domain, Endless):
        node, function = domain.narrowed(function), domain.reading(function)
    return build(op, sort or node.sort, node, *bind(node.sort[:-1], function, number_node, node), *rest)


def forall(domain: Domain[Member], condition: Callable[[Member], object]) -> Truth:
    """Whether every member meets the condition."""
    return _domain(domain, "forall").quantify("forall", condition)


def exists(domain: Domain[Member], condition: Callable[[Member], object] = lambda x: True) -> Truth:
    """Whether some member meets the condition; without one, whether there is a member."""
    return _domain(domain, "exists").quantify("exists", condition)


def total(domain: Domain[Member], function: Callable[[Member], object]) -> Number:
    """The sum over the members."""
    return over("total", NUMBER, domain, function)


def product(domain: Domain[Member], function: Callable[[Member], object]) -> Number:
    """The product over the members."""
    return over("product", NUMBER, domain, function)


def count(domain: Domain[Member]) -> Number:
    """The number of members."""
    return build("count", NUMBER, _domain(domain, "count").node)


def smallest(domain: Domain[Member], function: Callable[[Member], object], default: object = None) -> Number:
    """The least value over the members, or `default` if there are none."""
    return over("smallest", NUMBER, domain, function, *_optional(default))


def largest(domain: Domain[Member], function: Callable[[Member], object], default: object = None) -> Number:
    """The greatest value over the members, or `default` if there are none."""
    return over("largest", NUMBER, domain, function, *_optional(default))


def _optional(default: object) -> tuple[Node, ...]:
    return () if default is None else (number_node(default),)


def argmin(domain: Domain[Member], function: Callable[[Member], object]) -> Domain[Member]:
    """The members with the least value, all ties kept."""
    return over("argmin", "", domain, function)


def argmax(domain: Domain[Member], function: Callable[[Member], object]) -> Domain[Member]:
    """The members with the greatest value, all ties kept."""
    return over("argmax", "", domain, function)


def choose(domain: Domain[Member], function: Callable[[Member], Allocation | Domain[Allocation]]) -> Domain[Allocation]:
    """All that the function gives for the members: it returns an allocation, or a domain of them."""
    node = _domain(domain, "choose").node
    read = functools.partial(allocations_node, wanted_by="the function of choose must return")
    return build("choose", ALLOCATIONS, node, *bind(node.sort[:-1], function, read, node))


def subsets(items: Domain[Member] | Iterable[int]) -> Domain[Domain[Member]]:
    """Every subset, the empty one and the whole too. Each is a domain itself."""
    node = _domain(items, "subsets").node if isinstance(items, Domain) else items_node(items)
    return build("subsets", node.sort + "*", node)


def implies(condition: object, consequence: object) -> Truth:
    return build("implies", TRUTH, truth_node(condition), truth_node(consequence))


def iff(left: object, right: object) -> Truth:
    return build("iff", TRUTH, truth_node(left), truth_node(right))


def when(condition: object, then: object, otherwise: object) -> Any:
    """One of two numbers, or of two truths. Only the chosen one needs to be defined."""
    if any(isinstance(branch, Term) and not isinstance(branch, Number | Truth) for branch in (then, otherwise)):
        raise mistake("when chooses between numbers or between truths; move it outward, as in when(c, f(i), f(j))")
    read = truth_node if isinstance(then, Truth | Answer | bool) else number_node
    branches = read(then), read(otherwise)
    return build("when", branches[0].sort, truth_node(condition), *branches)


def minimum(*numbers: Any) -> Number:
    """The least of some numbers."""
    return _extreme("minimum", numbers)


def maximum(*numbers: Any) -> Number:
    """The greatest of some numbers."""
    return _extreme("maximum", numbers)


def _extreme(op: str, numbers: tuple[Any, ...]) -> Number:
    if len(numbers) == 1 and isinstance(numbers[0], Iterable) and not isinstance(numbers[0], Term | str):
        numbers = tuple(numbers[0])
    if not numbers or isinstance(numbers[0], Domain):
        raise mistake(f"{op} takes numbers, as in {op}(x, y); over a domain use smallest or largest")
    return build(op, NUMBER, *map(number_node, numbers))


def floor(number: object) -> Number:
    """The greatest whole number that is not above it."""
    return Number.around(number_node(number)).__floor__()


def ceil(number: object) -> Number:
    """The least whole number that is not below it."""
    return Number.around(number_node(number)).__ceil__()


def sqrt(number: object) -> Number:
    """The exact square root of a rational constant."""
    if (node := number_node(number)).op != "number":
        raise mistake("sqrt needs a rational constant, as in sqrt(5); for any other number, compare squares")
    return cast(Number, wrap(number_node(square_root(node.data))))


def pick(options: Iterable[object], member: Agent | Item | int) -> Any:
    """The option in the place of this agent or item. They are numbers, or all truths."""
    if isinstance(options, Term | str | Mapping | set | frozenset) or not isinstance(options, Iterable):
        raise mistake(f"pick needs a list first, as in pick([2, 1, 1], i), but got {describe(options)}")
    if not (listed := list(islice(options, MAX_TABLE_CELLS))):
        raise mistake("pick needs an option for each agent or item, but got none")
    if all(isinstance(option, Truth | Answer | bool) for option in listed):
        return pick([when(option, 1, 0) for option in listed], member) == 1
    if isinstance(member, Agent | Item):
        return build("pick", NUMBER, member.node, *map(number_node, listed))
    if isinstance(member, Term) or not hasattr(member, "__index__") or not 0 <= member < len(listed):
        raise mistake(f"pick needs an agent, an item, or an int below {len(listed)}, but got {describe(member)}")
    return wrap(number_node(listed[member]))


def heaviest_walk(p: Problem, start: Agent | int, step: Callable[[Agent, Agent], object]) -> Number:
    """The greatest total of n - 1 steps from agent to agent. A step may stay where it is."""
    steps = bind(AGENT, lambda j: total(p.agents, lambda k: step(j, k)), number_node, p.node)
    return build("heaviest_walk", NUMBER, p.agents.node, *steps, member_node(start, AGENT))


def label(value: object) -> str:
    """How a function or a constant that was passed to a notion is shown."""
    name = str(getattr(value, "__name__", value))
    return "f" if name == "<lambda>" or " at 0x" in name else name


def named(name: str, result: Result, arguments: Iterable[object]) -> Result:
    """The result, shown as a call. No engine reads the name."""
    arguments = list(arguments)
    if not isinstance(result, Term) or result.node.closed or any(isinstance(x, Endless) for x in [result, *arguments]):
        return result
    terms = [argument.node for argument in arguments if isinstance(argument, Term)]
    slots = tuple(None if isinstance(argument, Term) else label(argument) for argument in arguments)
    return build("named", result.node.sort, result.node, *terms, data=(name, slots))


def notion(definition: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Show a definition by its name in findings, instead of spelled out. Its meaning does not change."""
    if not callable(definition):
        raise mistake(f"@notion goes above a function, as in `def fair(a):`, but got {describe(definition)}")
    signature = inspect.signature(definition)
    usage = f"call it as {label(definition)}({', '.join(signature.parameters)})"

    @functools.wraps(definition)
    def call(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        try:
            given = signature.bind(*args, **kwargs).arguments
        except TypeError:
            raise mistake(usage) from None
        check_arguments(label(definition), signature, given, usage)
        return named(definition.__name__, definition(*args, **kwargs), given.values())

    return call


def ratio(part: object, whole: object) -> Number:
    """part / whole, and 0 when the whole is 0."""
    divisor = wrap(number_node(whole))
    return cast(Number, when(divisor == 0, 0, part / divisor))


@notion
def price(best: object, got: object) -> Number:
    """best / got. It is 1 when both are 0, and infinite when only `got` is."""
    best, got = wrap(number_node(best)), wrap(number_node(got))
    return cast(Number, when(got == 0, when(best == 0, 1, math.inf), best / got))
