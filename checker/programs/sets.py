"""Real sets, behind a proxy that gives their order only if it is the same in every run."""

import copy
import operator
from collections.abc import Callable
from functools import partial
from typing import Any

from checker.programs.set_order import has_fixed_hash, is_reordered
from checker.programs.texts import Text, log
from checker.programs.watching import Proxy, escape, real

_VARIES = "goes through a set with strings, None or objects, whose order differs between runs"
_REORDERED = "goes through a set from outside the function, whose order cannot be copied; use a list"
_VIEWS: tuple[type, ...] = (type({}.keys()), type({}.items()))


class WatchedSet(Proxy):
    __slots__ = ("_past",)

    def __init__(self, actual: Any, past: str = "") -> None:
        """`past` says why its order is unknown, whatever it holds now: a former member may have displaced others."""
        self._real, self._past = actual, _REORDERED if is_reordered(actual) else past

    __class__ = property(lambda self: type(self._real))

    def __iter__(self) -> Any:
        if len(self._real) > 1 and (reason := _why_unordered(self)):
            escape(reason)
        return iter(self._real)

    def __getattr__(self, name: str) -> Callable[..., Any]:
        return partial(method(type(self._real), name), self)

    def __len__(self) -> int:
        return len(self._real)

    def __hash__(self) -> int:
        return hash(self._real)

    def __contains__(self, member: Any) -> bool:
        return real(member) in self._real

    def __repr__(self) -> str:
        log(self._real)
        return repr(Text())

    def __copy__(self) -> Any:
        return run(copy.copy, self)

    def __deepcopy__(self, memo: Any) -> Any:
        return run(copy.deepcopy, self, memo)


def _operator(operation: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    """An object of the user's never gets the real set."""
    return lambda self, other: run(operation, self, other) if _is_set_like(other) else NotImplemented


for _name in ("eq", "ne", "lt", "le", "gt", "ge", "or", "and", "sub", "xor", "ior", "iand", "isub", "ixor"):
    setattr(WatchedSet, f"__{_name}__", _operator(getattr(operator, f"__{_name}__")))


def _is_set_like(value: Any) -> bool:
    return type(value) is WatchedSet or issubclass(type(value), _VIEWS)


def _why_unordered(value: Any) -> str:
    if not _is_set_like(value):
        return ""
    if type(value) is WatchedSet and value._past:
        return value._past
    members = real(value)
    return "" if {*map(type, members)} <= {int} or all(map(has_fixed_hash, members)) else _VARIES


def run(operation: Callable[..., Any], /, *operands: Any) -> Any:
    """Python's own operation, on the real sets."""
    past = next(filter(None, map(_why_unordered, operands)), "")
    result = operation(*(real(each) if type(each) is WatchedSet else each for each in operands))
    if operands and type(first := operands[0]) is WatchedSet and (result is None or result is real(first)):
        first._past = past
        return None if result is None else first
    return WatchedSet(result, past) if type(result) in (set, frozenset) else result


def _add(owner: Any, member: Any, /) -> None:
    set.add(real(owner), member)


def _pop(owner: Any, /) -> Any:
    iter(owner)
    return set.pop(real(owner))


def method(kind: type, name: str) -> Callable[..., Any]:
    """Of `set` or `frozenset`, for a watched run."""
    found = getattr(kind, name)
    return _add if found is set.add else _pop if found is set.pop else partial(run, found)


def combined(operation: Callable[[Any, Any], Any], left: Any, right: Any) -> Any:
    """The keys of a dict make a set with any iterable."""
    if _is_set_like(left) and _is_set_like(right):
        return run(operation, left, right)
    result = operation(left, right)
    return WatchedSet(result, _why_unordered(left) or _why_unordered(right)) if type(result) is set else result


def fixed_hash(value: Any) -> int:
    number = hash(value)
    if not has_fixed_hash(value):
        escape("uses the hash of a string or object, which differs between runs")
    return number


def for_sorting(values: Any, key: Any) -> Any:
    """Distinct strings or ints have one order, however the set holds them."""
    is_plain = type(values) is WatchedSet and {*map(type, real(values))} in ({str}, {int})
    return real(values) if is_plain and key is None else values
