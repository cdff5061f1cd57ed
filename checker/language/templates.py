"""A user's function, fixed at the moment that it is given.

Python looks a function's variables up when it runs, so one that is kept for later would see a loop's last values.
Instead it is traced at once, and each later use copies that tree.
"""

import inspect
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from types import CodeType, FunctionType
from typing import Any

from checker.language.errors import mistake
from checker.language.specialising import in_model, model_of, specialised
from checker.language.terms import Term, tracing, wrap
from checker.language.tree import Node


def copied(root: Node, replacement: Callable[[Node], Node | None]) -> Node:
    """The tree with some nodes replaced and all others made anew, so that the copy binds variables of its own."""

    @cache
    def copy(node: Node) -> Node:
        return replacement(node) or node.with_args(*map(copy, node.args))

    return copy(root)


class Template:
    """A function of one term. If it cannot be traced yet, it runs when it is used, provided that nothing has changed.

    That serves a function whose helper is defined further down, and one that only works on concrete input.
    """

    def __init__(self, sort: str, function: Any) -> None:
        self.function, self.__signature__ = function, inspect.signature(function)
        self.variable = Node("variable", sort, data=next(iter(self.__signature__.parameters)))
        self.seen = None
        try:
            with tracing(), in_model(None):
                self.result = function(wrap(self.variable))
        except Exception:
            self.seen = dict(_variables(function, set()))

    def __call__(self, argument: Term) -> Any:
        if self.seen is not None:
            for (owner, name), value in _variables(self.function, set()):
                if (owner, name) in self.seen and not _is_unchanged(self.seen[owner, name], value):
                    raise mistake(
                        f"`{name}` has changed since {owner.__name__} was given on line "
                        f"{owner.__code__.co_firstlineno}; bind it there, as in `lambda x, {name}={name}: ...`"
                    )
            with in_model(model_of(argument.node)):
                return self.function(argument)
        if isinstance(self.result, tuple):
            return tuple(self._applied(part, argument) for part in self.result)
        return self._applied(self.result, argument)

    def _applied(self, result: Any, argument: Term) -> Any:
        if not isinstance(result, Term):
            return result

        def replacement(node: Node) -> Node | None:
            # What is older than the variable came from around the function, and is shared as the function shared it.
            return argument.node if node is self.variable else node if node.serial < self.variable.serial else None

        return wrap(specialised(copied(result.node, replacement), model_of(argument.node)))


def fixed(sort: str, function: Any) -> Any:
    """The function as it is now. Anything else comes back as it is, for its user to refuse."""
    try:
        inspect.signature(function).bind(None)
    except (TypeError, ValueError):
        return function
    return Template(sort, function)


def _variables(function: Any, visited: set[FunctionType]) -> Iterator[tuple[tuple[FunctionType, str], list[Any]]]:
    """What the function and its helpers can see: each value, followed by its contents."""
    for part in (
        *getattr(function, "args", ()),
        getattr(function, "func", None),
        getattr(function, "__wrapped__", None),
    ):
        if callable(part):
            yield from _variables(part, visited)
    if not isinstance(function, FunctionType) or function in visited:
        return
    visited.add(function)
    known = {} if str(function.__globals__.get("__name__")).startswith("checker.") else function.__globals__
    values = {name: known[name] for name in _names(function.__code__) if name in known}
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):  # not yet assigned
            values[name] = cell.cell_contents
    for name, value in values.items():
        yield (function, name), list(_contents(value, set()))
        if callable(value):
            yield from _variables(value, visited)


def _names(code: CodeType) -> set[str]:
    return set(code.co_names).union(*(_names(inner) for inner in code.co_consts if isinstance(inner, CodeType)))


def _contents(value: Any, visited: set[int]) -> Iterator[Any]:
    yield value
    if id(value) in visited or callable(value) or inspect.ismodule(value) or isinstance(value, Term):
        return
    visited.add(id(value))
    parts = value if isinstance(value, dict | list | tuple | set) else getattr(value, "__dict__", {})
    for part in [*parts, *parts.values()] if isinstance(parts, dict) else parts:
        yield from _contents(part, visited)


def _is_unchanged(before: list[Any], now: list[Any]) -> bool:
    return len(before) == len(now) and all(x is y for x, y in zip(before, now, strict=True))
