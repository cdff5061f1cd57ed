"""Whether what a statement shows under a built-in name is the built-in notion. Anyone can choose any name."""

import inspect
import math
import operator
import re
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Any, get_args, get_origin

from checker.language.binders import price
from checker.language.exact import exact
from checker.language.models import GOODS, Model
from checker.language.reals import FractionalAllocation
from checker.language.specialising import in_model, specialised
from checker.language.terms import Exact, tracing, wrap
from checker.language.tree import BINDERS, UNKNOWNS, Node, walk
from checker.notions.catalog import KINDS
from checker.notions.incentives import at_most_1
from checker.notions.markets import competitive_equilibrium
from checker.notions.mechanisms import Mechanism

_BUILT_IN: dict[str, Any] = {name: notion for kind in KINDS.values() for name, notion in kind.items()}
_BUILT_IN |= {"price": price, "at_most_1": at_most_1, "==": operator.eq}


class _OwnNameError(Exception):
    """It names something of the author's own, of which only the name is known."""


def namesakes(*roots: Node) -> list[str]:
    """The built-in names that stand for something else here."""
    return sorted({name for name, is_genuine in _compared(roots) if is_genuine is False})


def all_names_are_genuine(*roots: Node) -> bool:
    return all(is_genuine for _, is_genuine in _compared(roots))


def _compared(roots: tuple[Node, ...]) -> Iterator[tuple[str, bool | None]]:
    """None where there is nothing to compare with."""
    for root in roots:
        for call in (node for node in walk(root) if node.op == "named"):
            (name, slots), (body, *arguments) = call.data, call.args
            if is_of_fractions := _is_of_fractions(name, arguments):  # which do not show their problem
                arguments += [node.args[0] for node in walk(body) if node.op in ("agents", "items")][:1]
            kinds = tuple((x.sort, x.views) for x in arguments)
            try:
                definition, parameters = _definition(name, slots, kinds, root.model or GOODS, is_of_fractions)
            except _OwnNameError:
                yield name, None
            except (ValueError, TypeError, AttributeError):  # the built-in notion cannot be called like this
                yield name, False
            else:
                yield name, _is_instance(body, definition, dict(zip(parameters, arguments, strict=True)))


def _is_of_fractions(name: str, arguments: list[Node]) -> bool:
    return any(x.sort == UNKNOWNS for x in arguments) and _BUILT_IN.get(name) is not competitive_equilibrium


@lru_cache(maxsize=256)
def _definition(
    name: str,
    slots: tuple[str | None, ...],
    kinds: tuple[tuple[str, frozenset[str]], ...],
    model: Model,
    is_of_fractions: bool,
) -> tuple[Node, list[Node]]:
    """The tree of the built-in notion, traced as in a claim, and the variables that stand for its arguments."""
    function, variables = _built_in(name), [Node("variable", sort, data="x") for sort, _ in kinds]
    for variable, (_, views) in zip(variables, kinds, strict=True):
        variable.views = views

    def term(variable: Node) -> Any:
        is_fractional = is_of_fractions and variable.sort == UNKNOWNS
        return FractionalAllocation(variable, wrap(variables[-1])) if is_fractional else wrap(variable)

    terms, parameters = map(term, variables), list(inspect.signature(function).parameters.values())[: len(slots)]
    arguments = [next(terms) if slot is None else _argument(slot, x) for slot, x in zip(slots, parameters, strict=True)]
    with tracing(), in_model(None):
        return specialised(function(*arguments).node, model), variables


def _built_in(name: str) -> Any:
    if outcomes := re.fullmatch(r"([^.]+)\.outcomes", name):
        return _built_in(outcomes[1]).outcomes
    if made := re.fullmatch(r"(greedy|minimizing)\((\w+)\)", name):
        return _BUILT_IN[made[1]](_built_in(made[2]))
    if name not in _BUILT_IN:
        raise _OwnNameError
    return _BUILT_IN[name]


def _argument(shown: str, parameter: inspect.Parameter) -> Any:
    """One that is no term, of which the tree keeps only how it is shown."""
    kinds = parameter.annotation, *get_args(parameter.annotation)
    if any(kind is Mechanism or get_origin(kind) is Callable for kind in kinds):
        return _built_in(shown)
    if ("eps" in shown and parameter.annotation is object) or shown[0] in "[(":
        raise _OwnNameError
    return math.inf if shown == "inf" else Exact(exact(shown))


def _is_instance(node: Node, pattern: Node, meanings: dict[Node, Node]) -> bool:
    """Whether the node is the pattern with each variable replaced by its meaning. The names in either do not count."""
    node, pattern = node.bare, pattern.bare
    if pattern.op == "variable":
        return node is meanings[pattern].bare
    if (node.op, node.data, len(node.args)) != (pattern.op, pattern.data, len(pattern.args)):
        return False
    scopes = [meanings] * len(node.args)
    if node.op in BINDERS:
        if any(node.args[1] in meaning.free for meaning in meanings.values()):
            return False  # it would hide a variable that is in use
        scopes[1] = scopes[2] = {**meanings, pattern.args[1]: node.args[1]}
    return all(map(_is_instance, node.args, pattern.args, scopes))
