"""What a value holds, and whether a copy of it holds the same."""

import collections
import enum
import functools
import inspect
from fractions import Fraction
from types import CellType, FunctionType, MethodType, ModuleType, SimpleNamespace
from typing import Any

from checker.programs.set_order import has_fixed_hash, layout
from checker.programs.sets import WatchedSet
from checker.programs.texts import members
from checker.programs.watching import real

ABSENT: Any = object()
Cached: Any = type(functools.cache(len))
ATOMS = (int, bool, float, str, Fraction, range, type(None), object)
HOLDERS = {list, tuple, dict, SimpleNamespace, WatchedSet}
HOLDERS |= {collections.deque, collections.Counter, collections.OrderedDict}
WRAPPERS: dict[type, tuple[str, ...]] = {
    collections.defaultdict: ("default_factory",),
    functools.partial: ("func", "args", "keywords"),
    MethodType: ("__func__", "__self__"),
    property: ("fget", "fset", "fdel"),
    staticmethod: ("__func__",),
    classmethod: ("__func__",),
    functools.cached_property: ("func",),
    Cached: ("__wrapped__",),
    slice: ("start", "stop", "step"),
}
# What Python notes on a class for itself. No run can read it.
_BOOKKEEPING = frozenset(
    """__annotations__ __annotate_func__ __annotations_cache__ __classdictcell__ __dataclass_fields__
    __dataclass_params__ __orig_bases__ __parameters__ __slotnames__ __abstractmethods__ __replace__
    _abc_impl""".split()  # noqa: SIM905
)


def content(cell: CellType) -> Any:
    try:
        return cell.cell_contents
    except ValueError:
        return ABSENT


def contents(value: Any) -> list[Any]:
    """All that can be reached from it in one step, apart from a function's globals."""
    kind = type(value)
    if kind is FunctionType:
        cells = map(content, value.__closure__ or ())
        return [*cells, *(value.__defaults__ or ()), *(value.__kwdefaults__ or {}).values(), *_flat(vars(value))]
    if kind is WatchedSet:
        return [*members(value), hash(layout(real(value)))]
    return _items(value) + _flat(_attributes(value))


def _items(value: Any) -> list[Any]:
    wrapped = [getattr(value, name) for name in WRAPPERS.get(type(value), ())]
    return wrapped + (_flat(value) if isinstance(value, dict) else members(value))


def _attributes(value: Any) -> dict[str, Any]:
    if type(value) in (list, tuple, dict, *WRAPPERS):
        return {}
    if isinstance(value, type):
        is_enum = issubclass(value, enum.Enum)
        return {x: y for x, y in vars(value).items() if x not in _BOOKKEEPING and not (is_enum and _is_enums(x))}
    slots = (x for base in type(value).__mro__ if "__slots__" in vars(base) for x in vars(base).values())
    found = {x.__name__: getattr(value, x.__name__, None) for x in slots if inspect.ismemberdescriptor(x)}
    return found | dict(getattr(value, "__dict__", {}))


def _is_enums(name: str) -> bool:
    return name == "__new__" or (name[0] == name[-1] == "_" and name[1:2] != "_" and name != "_missing_")


def _flat(mapping: dict[Any, Any]) -> list[Any]:
    ordered = collections.OrderedDict if isinstance(mapping, collections.OrderedDict) else dict
    return [x for pair in ordered.items(mapping) for x in pair]


def is_alike(original: Any, copy: Any, compared: dict[int, Any]) -> bool:
    """A class of the user's can steer how it is copied. `compared` has the originals that need no second look."""
    pairs = [(original, copy)]
    while pairs:
        old, new = pairs.pop()
        if old is new or id(old) in compared or type(new) in (FunctionType, ModuleType):
            continue  # the variables of a function or a module are compared as each is copied
        if type(old).__name__ != type(new).__name__:
            return False
        if type(old) in ATOMS:
            if type(old) is not object and old != new and old == old:  # NaN equals nothing
                return False
        elif (parts := _paired(old, new)) is None:
            return False
        else:
            compared[id(old)] = old
            pairs += parts
    return True


def _paired(old: Any, new: Any) -> list[tuple[Any, Any]] | None:
    """Their parts, or None if those do not match."""
    if isinstance(old, set | frozenset):
        if type(old) is not type(new) or len(old) != len(new):
            return None  # only a built-in set is copied with its order
        is_ordered = all(map(has_fixed_hash, old)) and list(map(hash, old)) == list(map(hash, new))
        return list(zip(old, new, strict=True)) if is_ordered else []
    if isinstance(old, type):
        public = {x: y for x, y in _attributes(old).items() if not x.startswith("__")}
        return [(part, inspect.getattr_static(new, name, ABSENT)) for name, part in public.items()]
    if type(old) is type(new) and type(old) not in HOLDERS and type(old) not in WRAPPERS:
        return []  # a library answers for the copies of its own objects
    items, attributes = (_items(old), _items(new)), (_attributes(old), _attributes(new))
    if isinstance(old, enum.Enum):
        attributes = _without_enums(attributes[0]), _without_enums(attributes[1])
    if len(items[0]) != len(items[1]) or attributes[0].keys() != attributes[1].keys():
        return None
    return [*zip(*items, strict=True), *((part, attributes[1][name]) for name, part in attributes[0].items())]


def _without_enums(attributes: dict[str, Any]) -> dict[str, Any]:
    return {name: part for name, part in attributes.items() if name[0] != "_" or name[-1] != "_"}
