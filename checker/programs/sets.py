"""Sets that give their order only if it is the same in every run. That of strings, None and most objects is not."""

from collections.abc import Callable, ItemsView, Iterator, KeysView
from fractions import Fraction
from typing import Any

from checker.programs.rewriting import is_rewritten
from checker.programs.texts import hidden_repr, members
from checker.programs.watching import escape

_UNORDERED = "goes through a set with strings, None or objects, whose order differs between runs"


def has_fixed_hash(value: Any) -> bool:
    kind = type(value)
    if kind in (int, bool, float, Fraction):
        return bool(value == value)  # NaN is hashed by its address
    method: Any = kind.__hash__
    for base in (tuple, frozenset):
        if method is base.__hash__:
            return all(map(has_fixed_hash, base.__iter__(value)))
    if code := getattr(method, "__code__", None):
        if code.co_qualname.startswith("__create_fn__."):  # a dataclass's, which reads just these fields
            return all(has_fixed_hash(getattr(value, name)) for name in code.co_names if name != "hash")
        return is_rewritten(code)
    return False


def fixed_hash(value: Any) -> int:
    number = hash(value)
    return (
        number if has_fixed_hash(value) else escape("uses the hash of a string or object, which differs between runs")
    )


def _is_unordered(value: Any) -> bool:
    if isinstance(value, set | frozenset):
        return getattr(value, "_was_unordered", False) or not all(map(has_fixed_hash, members(value)))
    return isinstance(value, KeysView | ItemsView) and not all(map(has_fixed_hash, value))


def watched(value: Any, *sources: Any) -> Any:
    """A built-in set becomes a watched one. A member that is gone may have displaced those that stay."""
    if type(value) not in (set, frozenset):
        return value
    made = (Set if type(value) is set else FrozenSet)(value)
    made._was_unordered = any(map(_is_unordered, sources)) or list(type(value).__iter__(made)) != list(value)
    return made


def _deriving(method: Callable[..., Any]) -> Callable[..., Any]:
    def derive(self: Any, *others: Any) -> Any:
        was_unordered = _is_unordered(self) or any(map(_is_unordered, others))
        result = watched(method(self, *others))
        changed = self if result is None else result
        if was_unordered and changed is not NotImplemented:
            changed._was_unordered = True
        return result

    return derive


class _Watched:
    __slots__ = ()
    _was_unordered = False

    def __repr__(self: Any) -> str:
        return hidden_repr(self)

    def _check_order(self: Any) -> None:
        if len(self) > 1 and _is_unordered(self):
            escape(_UNORDERED)


class Set(_Watched, set[Any]):
    def __init__(self, source: Any = (), /) -> None:
        set.__init__(self, source)
        self._was_unordered = _is_unordered(source)

    def __iter__(self) -> Iterator[Any]:
        self._check_order()
        return set.__iter__(self)

    def pop(self) -> Any:
        self._check_order()
        self._pops = getattr(self, "_pops", 0) + 1  # state: the next pop starts from here, even if this one is undone
        return set.pop(self)


class FrozenSet(_Watched, frozenset[Any]):
    def __init__(self, source: Any = (), /) -> None:
        self._was_unordered = _is_unordered(source)

    def __iter__(self) -> Iterator[Any]:
        self._check_order()
        return frozenset.__iter__(self)


def _watch_methods() -> None:
    operators = [f"__{side}{name}__" for side in ("", "r", "i") for name in ("or", "and", "sub", "xor")]
    verbs = [name + end for name in ("difference", "intersection", "symmetric_difference") for end in ("", "_update")]
    for name in (*operators, *verbs, "union", "update", "copy", "remove", "discard"):
        for kind, base in ((Set, set), (FrozenSet, frozenset)):
            if name in vars(base):
                setattr(kind, name, _deriving(vars(base)[name]))


_watch_methods()


def for_sorting(values: Any, key: Any) -> Any:
    """Distinct strings have one order, however the set holds them."""
    if type(values) in (Set, FrozenSet) and key is None and {*map(type, members(values))} == {str}:
        return members(values)
    return values
