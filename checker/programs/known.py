"""All that a function may use and still be proved: what is pure, has a fixed order, and is modelled.

A thing is known either as it is, or through a model that a watched run calls in its place.
"""

import builtins
import collections
import functools
import importlib
import logging
import math
import operator
import re
import sys
import time
import typing
import warnings
from abc import ABCMeta
from collections.abc import Callable
from enum import EnumType
from fractions import Fraction
from functools import partial
from types import FunctionType, MethodDescriptorType, ModuleType, SimpleNamespace, UnionType
from typing import Any

from checker.programs import draws, ordering, sets, texts
from checker.programs.contents import ABSENT
from checker.programs.rewriting import is_rewritten
from checker.programs.standins import StandIn
from checker.programs.watching import Proxy, escape, note, real

_AS_THEY_ARE = {
    "builtins": """abs all any bin bool callable chr classmethod dict divmod enumerate filter int
        iter len list map next object ord pow property range reversed round slice staticmethod sum super tuple
        zip NotImplemented Ellipsis""",
    "abc": "ABC ABCMeta abstractmethod",
    "bisect": "bisect bisect_left bisect_right insort insort_left insort_right",
    "collections": "Counter OrderedDict defaultdict deque namedtuple",
    "collections.abc": "Callable Collection Hashable Iterable Iterator Mapping Sequence",
    "copy": "copy deepcopy",
    "dataclasses": "asdict astuple dataclass field replace",
    "enum": "Enum EnumType IntEnum auto",
    "fractions": "Fraction",
    "functools": "cache cached_property cmp_to_key lru_cache partial reduce total_ordering",
    "heapq": "heapify heappop heappush heappushpop heapreplace merge nlargest nsmallest",
    "itertools": """accumulate batched chain combinations combinations_with_replacement compress count cycle dropwhile
        filterfalse groupby islice pairwise permutations product repeat starmap takewhile tee zip_longest""",
    "logging": "CRITICAL DEBUG ERROR INFO WARNING",
    "math": """ceil comb e exp fabs factorial floor fsum gcd inf isclose isqrt lcm log log10 log2
        perm pi pow prod sqrt trunc""",
    "numbers": "Integral Number Rational Real",
    "operator": """abs add concat contains countOf eq floordiv ge getitem gt iadd index indexOf itemgetter le lt mul ne
        neg not_ pos pow setitem truediv truth""",
    "pprint": "",
    "queue": "Empty LifoQueue PriorityQueue Queue",
    "random": " ".join(draws.EXACT),
    "statistics": "fmean mean median median_high median_low",
    "string": "ascii_letters ascii_lowercase ascii_uppercase digits",
    "sys": "maxsize",
    "time": "",
    "warnings": "",
    "types": "SimpleNamespace",
    "typing": """Any Callable ClassVar Dict Final FrozenSet Generic Iterable Iterator List Literal Mapping NamedTuple
        Optional Sequence Set Tuple TypeVar Union cast""",
}
MODULES = frozenset(_AS_THEY_ARE)
# Types whose public attributes are all known.
_DATA = {int, bool, float, str, list, tuple, dict, range, slice, Fraction, StandIn, property, SimpleNamespace}
_DATA |= {collections.Counter, collections.OrderedDict, collections.defaultdict, collections.deque}
_DATA |= {texts.Text, texts.Stream, texts.Logger, type({}.keys()), type({}.items())}
_NOT_OF_DATA = frozenset({"format_map", "encode", "to_bytes", "mro", "register"})
_OF_OTHERS = {
    "itertools.chain": "from_iterable",
    "functools._lru_cache_wrapper": "cache_clear",
    "enum.Enum": "name value",
    "queue.Queue": "empty full get get_nowait put put_nowait qsize queue",
}
# An array holds Fractions and stand-ins alike as objects, and these reach them only through their operators.
_OF_NUMPY = frozenset(
    """abs all any arange argmax argmin argsort array asarray astype concatenate copy cumsum delete dot flatnonzero
    flatten float64 full inf int64 item max maximum mean min minimum ndim nonzero ones ones_like prod reshape shape
    size sort sqrt sum T tolist transpose unravel_index where zeros zeros_like""".split()  # noqa: SIM905
)
_SPECIAL = re.compile(r"__(init|post_init|call|[gs]etitem|contains|len|next|[lg][te]|eq|ne|r?add|r?mul|name)__")
_NEVER_OWN = {"checker", *sys.stdlib_module_names}
# A stand-in raises these just where a Fraction does.
_HANDLED = (ZeroDivisionError, LookupError, ValueError, StopIteration, AssertionError)
_STREAM, _LOGGER = texts.Stream(), texts.Logger()
_CALLED_UNSEEN = ("__del__", "__instancecheck__", "__subclasscheck__", "__subclasshook__")
SHOWING = ("__repr__", "__str__", "__format__")


def is_own(value: Any) -> bool:
    """Whether this class or function is a copy of the user's, or was made in the run. A library's has an address."""
    module = str(value.__module__)
    if isinstance(value, type) and module.partition(".")[0] in _NEVER_OWN:
        return False
    found: Any = sys.modules.get(module)
    for name in value.__qualname__.split("."):
        found = getattr(found, name, None)
    return found is not value


def is_own_module(module: ModuleType) -> bool:
    return sys.modules.get(module.__name__) is not module and module.__spec__ is None


def unknown(name: str) -> str:
    remedy = ""
    if "random" in name.lower().split("."):
        remedy = f" (the exact draws are random.{', '.join(draws.EXACT)}, with no seed or generator of your own)"
    elif name.startswith("numpy."):
        remedy = " (use lists, or plain array functions through the module, as in np.argmax)"
    return f"uses {name}, which is not known to be pure and exact{remedy}"


def _is_type_alias(value: Any) -> bool:
    """One that makes nothing unknown if it is called."""
    is_generic = type(value).__module__ in ("types", "typing")
    return is_generic and typing.get_origin(value) in (list, tuple, dict, typing.Union, UnionType)


def model(value: Any) -> Any:
    """What a watched run uses for this part of Python's own, or ABSENT."""
    if isinstance(value, logging.Logger):
        return _LOGGER
    if value is sys.modules.get("numpy", ABSENT) or _is_type_alias(value):
        return value
    if type(value) is MethodDescriptorType and value.__objclass__ in (list, dict, tuple):
        return value
    if isinstance(value, type) and issubclass(value, Exception) and value.__module__ == "builtins":
        return value
    return _models().get(id(value), ABSENT)


class Modelled(Proxy):
    """A function or class of Python's. Only calling it is modelled: every question about it goes to the real one."""

    __slots__ = ("_call",)

    def __init__(self, actual: Any, call: Callable[..., Any]) -> None:
        self._real, self._call = actual, call

    def __call__(self, /, *arguments: Any, **options: Any) -> Any:
        return self._call(*arguments, **options)

    def __eq__(self, other: object) -> bool:
        return bool(self._real == real(other)) if type(other) is Modelled else self._real is other

    def __hash__(self) -> int:
        return hash(self._real)

    def __getitem__(self, parameters: Any) -> "Modelled":
        return Modelled(self._real[parameters], self._call)

    def __or__(self, other: Any) -> Any:
        return self._real | real(other) if _is_annotation(other) else NotImplemented

    def __ror__(self, other: Any) -> Any:
        return other | self._real if _is_annotation(other) else NotImplemented

    def __mro_entries__(self, bases: object) -> tuple[Any]:
        return (self._real,)

    def __reduce__(self) -> str:
        """A name, so that a copy is the same object."""
        return "modelled"

    @property
    def dtype(self) -> Any:
        """Where numpy looks, when it is given a class."""
        return sys.modules["numpy"].dtype(self._real)


def _is_annotation(value: Any) -> bool:
    return value is None or type(value) in (Modelled, type, ABCMeta, EnumType) or typing.get_origin(value) is not None


def _type_test(test: Callable[[Any, Any], bool], subject: Any, classes: Any, /) -> bool:
    """`isinstance` or `issubclass`."""
    if type(classes) is tuple:
        return any(_type_test(test, subject, each) for each in classes)
    if type(subject) in (texts.Stream, texts.Logger):
        escape("tests the type of a stream or a logger")
    return test(real(subject), real(classes))


def _as_float(value: Any = 0.0) -> Any:
    return (
        texts.Rounded(1.0, "turns a utility into a float") if type(value) in (StandIn, texts.Rounded) else float(value)
    )


def _getattr(owner: Any, name: str, *default: Any) -> Any:
    return getattr(reading(name, owner), name, *default)


def _attrgetter(*paths: str) -> Callable[[Any], Any]:
    def get(owner: Any) -> Any:
        found = tuple(functools.reduce(_getattr, path.split("."), owner) for path in paths)
        return found if len(found) > 1 else found[0]

    return Modelled(operator.attrgetter(*paths), get)


def _wraps(wrapped: Any) -> Any:
    """It copies attributes, so both functions must be the user's."""
    return lambda wrapper: functools.update_wrapper(writing("name", wrapper), writing("name", wrapped))


@functools.cache
def _models() -> dict[int, Any]:
    import pprint

    calls: dict[Any, Callable[..., Any]] = {
        hash: sets.fixed_hash,
        sorted: ordering.in_order,
        float: _as_float,
        format: partial(texts.formatted, 0),
        print: texts.show,
        getattr: _getattr,
        hasattr: lambda owner, name: _getattr(owner, name, ABSENT) is not ABSENT,
        setattr: partial(_setattr, setattr),
        functools.wraps: _wraps,
        operator.attrgetter: _attrgetter,
        operator.mod: texts.modulo,
        logging.getLogger: lambda name=None: _LOGGER,
        logging.basicConfig: _configure_logging,
    }
    # Each of these models is first given the function that it stands for.
    shared: tuple[tuple[Any, tuple[Any, ...]], ...] = (
        (sets.run, (set, frozenset)),
        (sets.combined, (operator.sub, operator.or_, operator.and_, operator.xor)),
        (ordering.extreme, (max, min)),
        (texts.render, (str, repr)),
        (_type_test, (isinstance, issubclass)),
        (_on_any_utility, (math.isfinite, math.isinf, math.isnan)),
    )
    for call, functions in shared:
        calls |= {function: partial(call, function) for function in functions}
    logs = (logging.debug, logging.info, logging.warning, logging.error, logging.critical, logging.log, warnings.warn)
    calls |= dict.fromkeys(logs, texts.log) | dict.fromkeys((pprint.pprint, pprint.pp), _pretty)
    calls |= dict.fromkeys((time.time, time.perf_counter, time.monotonic), lambda: texts.Rounded(1.0, "reads the time"))
    found = [getattr(importlib.import_module(m), x, None) for m, names in _AS_THEY_ARE.items() for x in names.split()]
    found += map(importlib.import_module, MODULES - {"builtins"})
    return {id(x): x for x in found} | {id(x): Modelled(x, call) for x, call in calls.items()}


def _on_any_utility(test: Callable[[Any], bool], value: Any) -> bool:
    return test(0 if type(value) is StandIn else value)


def _configure_logging(*, level: Any = None, format: Any = None) -> None:
    """It changes only what is logged."""


def _setattr(setter: Callable[..., None], owner: Any, name: str, value: Any) -> None:
    setter(writing(name, owner), name, value)


def _pretty(value: Any, *, stream: Any = None, **options: Any) -> None:
    texts.show(file=stream)
    texts.log(value)


class _Through:
    """Hands out the models of its owner's attributes."""

    def __init__(self, get: Callable[[str], Any]) -> None:
        self.get = get

    def __getattribute__(self, name: str) -> Any:
        return object.__getattribute__(self, "get")(name)


def _of_module(module: ModuleType, name: str) -> Any:
    if is_own_module(module):
        if name.startswith("__") or name in vars(module).get("__unknown__", ()):
            escape(unknown(f"{module.__name__}.{name}"))
        return getattr(module, name)
    if module.__name__ == "numpy":
        return getattr(module, name) if name in _OF_NUMPY else escape(unknown(f"numpy.{name}"))
    if module is sys and name in ("stdout", "stderr"):
        return _STREAM
    found = model(value := getattr(module, name))
    if found is ABSENT or (found is value and name not in f"abc {_AS_THEY_ARE.get(module.__name__)}".split()):
        escape(unknown(f"{module.__name__}.{name}"))
    return found


def _method(owner: Any, call: Callable[..., Any]) -> _Through:
    return _Through(lambda name: Modelled(getattr(real(owner), name), call))


def reading(name: str, owner: Any) -> Any:
    """What to read the attribute from."""
    kind = type(owner)
    if kind is str and name in ("join", "format"):
        return _method(
            owner, partial(texts.joined, owner) if name == "join" else partial(texts.filled, str.format, owner)
        )
    if kind is list and name == "sort":
        return _method(owner, partial(ordering.sort, owner))
    if owner is object and name == "__setattr__":  # as in a frozen dataclass
        return _method(owner, partial(_setattr, object.__setattr__))
    if kind is _Through or (kind in _DATA and name[0] != "_" and name not in _NOT_OF_DATA):
        return owner
    if issubclass(kind, Proxy):
        return _of_proxy(name, owner)
    if kind is ModuleType:
        return _Through(partial(_of_module, owner))
    if issubclass(kind, texts.Sealed):
        owner.refuse()
    if kind in (set, frozenset):
        escape(unknown("a set that was made out of sight"))
    if kind.__module__ == "numpy" and name in _OF_NUMPY:
        return owner
    if kind is super:
        kind = owner.__self_class__
    elif issubclass(kind, type):
        kind = owner
    is_own_function = kind is FunctionType and is_rewritten(owner.__code__) and name[:2] != "__"
    return owner if is_own_function or _is_readable(kind, name) else escape(unknown(f".{name}"))


def _of_proxy(name: str, owner: Proxy) -> Any:
    actual = real(owner)
    if name == "__name__" or not hasattr(actual, name):
        return actual
    if name[0] != "_" and type(owner) is sets.WatchedSet:
        return _method(owner, getattr(owner, name))
    if name[0] != "_" and name not in _NOT_OF_DATA and actual in (set, frozenset):
        return _method(owner, sets.method(actual, name))
    if actual in (str, float) and name not in ("join", "format"):
        return reading(name, actual)
    return escape(unknown(f".{name}"))


def _is_readable(kind: type, name: str) -> bool:
    if name.startswith("__"):
        return bool(_SPECIAL.fullmatch(name)) and kind not in (texts.Logger, texts.Stream)
    if name in _NOT_OF_DATA and not any(name in vars(base) and is_own(base) for base in kind.__mro__):
        return False
    for base in kind.__mro__:
        if name in _OF_OTHERS.get(f"{base.__module__}.{base.__name__}", "").split():
            return True
    home = next((base for base in kind.__mro__ if name in vars(base)), kind)
    return is_own(home) or (name[0] != "_" and home in _DATA)


def check_super(name: str) -> None:
    if name.startswith("__") and not _SPECIAL.fullmatch(name) or name in ("args", *_NOT_OF_DATA):
        escape(unknown(f"super().{name}"))


def writing(name: str, owner: Any) -> Any:
    """Only the user's own objects may change. If one of them outlives the call, the change is seen afterwards."""
    kind = type(owner)
    if kind is FunctionType:
        allowed = is_rewritten(owner.__code__)
    else:
        allowed = kind is SimpleNamespace or is_own(owner if issubclass(kind, type) else kind)
    return owner if allowed and not name.startswith("__") else escape(f"sets .{name} on what is not its own to change")


def identical(negated: bool, left: Any, right: Any) -> bool:
    """Python may or may not share equal values that cannot change."""
    left, right = real(left), real(right)
    by_value = (int, float, str, bytes, tuple, frozenset, range, Fraction, texts.Sealed)
    if all(issubclass(type(x), by_value) and type(x) is not bool and not is_own(type(x)) for x in (left, right)):
        escape("compares numbers or other values with `is`; use ==")
    return (left is right) != negated


def handling(error: BaseException) -> BaseException:
    kind = type(error)
    if not (isinstance(error, _HANDLED) or is_own(kind) or kind.__module__.startswith(("checker.", "_queue"))):
        note(f"handles a {kind.__name__}, which symbols need not raise where numbers do")
    return error


def _build_class(body: Any, name: str, *bases: Any, **options: Any) -> Any:
    made = builtins.__build_class__(body, name, *bases, **options)
    if reason := prepare_class(made):
        escape(reason)
    return made


def class_builder(_: object) -> Any:
    return _build_class


def prepare_class(kind: type) -> str:
    """Make a class of the user's fit for a watched run. If it cannot be, this says why."""
    for name in _CALLED_UNSEEN:
        if any(name in vars(base) for base in kind.__mro__ if is_own(base)):
            return f"uses {kind.__name__}, whose {name} runs at no fixed time"
    if issubclass(kind, Fraction | float | str | set | frozenset):
        return f"uses {kind.__name__}, a subclass of a number, a string or a set, which is not modelled"
    for name in SHOWING:
        if (method := vars(kind).get(name)) is not None and not is_generated(method):
            setattr(kind, name, texts.sealing_result(method))
    return ""


def is_generated(function: Any) -> bool:
    """Whether Python's own library wrote this method, for a dataclass, a named tuple, an enum or an ordering."""
    if not (code := getattr(function, "__code__", None)):
        return hasattr(function, "__objclass__")
    home = str(function.__globals__.get("__name__"))
    by_library = (
        home in ("dataclasses", "reprlib", "collections", "enum", "functools") and "dispatch" not in code.co_qualname
    )
    return by_library or home.startswith("namedtuple_") or code.co_qualname.startswith("__create_fn__.")


def is_method_of_the_library(function: FunctionType) -> bool:
    """Those that `total_ordering`, `dataclass` and `prepare_class` put on a class of the user's."""
    code = function.__code__
    sign = {"functools": "_from_", "dataclasses": "etstate"}.get(function.__module__)
    return code is texts.SEALING or (sign is not None and sign in code.co_name)


def is_model(value: Any) -> bool:
    """Whether a watched run may hold it as it is. The models of `max` and `min` only save paths."""
    return type(value) in (Modelled, texts.Logger) or model(value) is value or value is max or value is min
