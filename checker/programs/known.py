"""All that a function may use and still be proved: what is pure, has a fixed order, and is modelled.

A thing is known either as it is, or through a model that a watched run uses in its place.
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
from collections.abc import Callable
from fractions import Fraction
from types import FunctionType, MethodDescriptorType, ModuleType, SimpleNamespace, UnionType
from typing import Any

from checker.programs import ordering, sets, texts
from checker.programs.copying import ABSENT
from checker.programs.rewriting import is_rewritten
from checker.programs.standins import StandIn
from checker.programs.watching import escape, note, on_symbols

_AS_THEY_ARE = {
    "builtins": """abs all any bin bool callable chr classmethod dict divmod enumerate filter int isinstance issubclass
        iter len list map max min next object ord pow property range reversed round slice staticmethod sum super tuple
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
_DATA |= {sets.Set, sets.FrozenSet, texts.Text, texts.Stream, texts.Logger, type({}.keys()), type({}.items())}
_NOT_OF_DATA = frozenset({"format_map", "encode", "to_bytes", "mro", "register"})
_OF_OTHERS = {
    "itertools.chain": "from_iterable",
    "functools._lru_cache_wrapper": "cache_clear",
    "enum.Enum": "name value",
    "queue.Queue": "empty full get get_nowait put put_nowait qsize queue",
}
# These give one result for one table, though symbols cannot follow them.
_OF_NUMPY = frozenset(
    """abs all any arange argmax argmin argsort array asarray astype concatenate copy cumsum delete dot flatnonzero
    flatten float64 full inf int64 item max maximum mean min minimum ndim nonzero ones ones_like prod reshape shape
    size sort sqrt sum T tolist transpose unravel_index where zeros zeros_like""".split()  # noqa: SIM905
)
_SPECIAL = re.compile(r"__(init|post_init|call|[gs]etitem|contains|len|next|[lg][te]|eq|ne|r?add|r?mul|name)__")
# A stand-in raises these just where a Fraction does.
_HANDLED = (ZeroDivisionError, LookupError, ValueError, StopIteration, AssertionError)
SHOWING = ("__repr__", "__str__", "__format__")


def is_own(value: Any) -> bool:
    """Whether this class or function is a copy of the user's, or was made in the run. A library's has an address."""
    module = str(value.__module__)
    if isinstance(value, type) and module.partition(".")[0] in ("checker", *sys.stdlib_module_names):
        return False
    found: Any = sys.modules.get(module)
    for name in value.__qualname__.split("."):
        found = getattr(found, name, None)
    return found is not value


def is_own_module(module: ModuleType) -> bool:
    return sys.modules.get(module.__name__) is not module and module.__spec__ is None


def unknown(name: str) -> str:
    return f"uses {name}, which is not known to be pure and exact"


def _is_type_alias(value: Any) -> bool:
    """One that makes nothing unknown if it is called."""
    is_generic = type(value).__module__ in ("types", "typing")
    return is_generic and typing.get_origin(value) in (list, tuple, dict, typing.Union, UnionType)


def model(value: Any) -> Any:
    """What a watched run uses for this part of Python's own, or ABSENT."""
    if isinstance(value, logging.Logger):
        return texts.Logger
    if value is sys.modules.get("numpy", ABSENT) or _is_type_alias(value):
        return value
    if type(value) is MethodDescriptorType and value.__objclass__ in (list, dict, tuple):
        return value
    if isinstance(value, type) and issubclass(value, Exception) and value.__module__ == "builtins":
        return value
    return _models().get(id(value), (None, ABSENT))[1]


class _Converter(type):
    """For `str` and `float`, which are both called and given to `isinstance`."""

    real: type
    convert: Callable[..., Any]

    def __call__(cls, *values: Any) -> Any:
        return cls.convert(*values)

    @property
    def dtype(cls) -> Any:
        """Where numpy looks, when it is given a class."""
        return sys.modules["numpy"].dtype(cls.real)

    def __instancecheck__(cls, value: Any) -> bool:
        return isinstance(value, cls.real)


def _as_float(value: Any = 0.0) -> Any:
    return (
        texts.Rounded(1.0, "turns a utility into a float") if type(value) in (StandIn, texts.Rounded) else float(value)
    )


def _converter(real: type, convert: Callable[..., Any]) -> type:
    return _Converter(real.__name__, (), {"real": real, "convert": staticmethod(convert), "__module__": __name__})


def combining(operation: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    """The operators that make a set of the keys of a dict."""
    return lambda left, right: sets.watched(operation(left, right), left, right)


def _getattr(owner: Any, name: str, *default: Any) -> Any:
    return getattr(reading(name, owner), name, *default)


def _attrgetter(*paths: str) -> Callable[[Any], Any]:
    def get(owner: Any) -> Any:
        found = tuple(functools.reduce(_getattr, path.split("."), owner) for path in paths)
        return found if len(found) > 1 else found[0]

    return get


def _wraps(wrapped: Any) -> Any:
    """It copies attributes, so both functions must be the user's."""
    return lambda wrapper: functools.update_wrapper(writing("name", wrapper), writing("name", wrapped))


@functools.cache
def _models() -> dict[int, tuple[Any, Any]]:
    import pprint

    found = [getattr(importlib.import_module(m), x, None) for m, names in _AS_THEY_ARE.items() for x in names.split()]
    pairs: list[tuple[Any, Any]] = [(x, x) for x in (*found, *map(importlib.import_module, MODULES - {"builtins"}))]
    pairs += [(set, sets.Set), (frozenset, sets.FrozenSet), (hash, sets.fixed_hash), (sorted, ordering.in_order)]
    pairs += [(x, ordering.Extreme(x)) for x in (max, min)]
    pairs += [(str, _converter(str, functools.partial(texts.render, str))), (float, _converter(float, _as_float))]
    pairs += [(repr, functools.partial(texts.render, repr)), (format, functools.partial(texts.formatted, 0))]
    pairs += [(print, texts.show), (operator.mod, texts.modulo), (functools.wraps, _wraps)]
    pairs += [(getattr, _getattr), (hasattr, lambda x, name: _getattr(x, name, ABSENT) is not ABSENT)]
    pairs += [(setattr, functools.partial(_setattr, setattr))]
    pairs += [(operator.attrgetter, _attrgetter), (logging.getLogger, lambda name=None: texts.Logger)]
    pairs += [(x, combining(x)) for x in (operator.sub, operator.or_, operator.and_, operator.xor)]
    pairs += [(getattr(logging, x), texts.log) for x in ("debug", "info", "warning", "error", "critical", "log")]
    pairs += [(logging.basicConfig, _configure_logging), (warnings.warn, texts.log)]
    pairs += [(x, lambda: texts.Rounded(1.0, "reads the time")) for x in (time.time, time.perf_counter, time.monotonic)]
    pairs += [(x, functools.partial(_on_any_utility, x)) for x in (math.isfinite, math.isinf, math.isnan)]
    pairs += [(x, _pretty) for x in (pprint.pprint, pprint.pp)]
    return {id(real): (real, stand_in) for real, stand_in in pairs}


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
        is_known = name in _OF_NUMPY and not on_symbols()
        return getattr(module, name) if is_known else escape(unknown(f"numpy.{name}"))
    if module is sys and name in ("stdout", "stderr"):
        return texts.Stream
    found = model(value := getattr(module, name))
    if found is ABSENT or (found is value and name not in f"abc {_AS_THEY_ARE.get(module.__name__)}".split()):
        escape(unknown(f"{module.__name__}.{name}"))
    return found


def reading(name: str, owner: Any) -> Any:
    """What to read the attribute from."""
    kind = type(owner)
    if kind is str and name in ("join", "format"):
        method = texts.joined if name == "join" else functools.partial(texts.filled, str.format)
        return _Through(lambda _: functools.partial(method, owner))
    if kind is list and name == "sort":
        return _Through(lambda _: functools.partial(ordering.sort, owner))
    if owner is object and name == "__setattr__":  # as in a frozen dataclass
        return _Through(lambda _: functools.partial(_setattr, object.__setattr__))
    if kind is _Through or (kind in _DATA and name[0] != "_" and name not in _NOT_OF_DATA):
        return owner
    if kind is ModuleType:
        return _Through(functools.partial(_of_module, owner))
    if issubclass(kind, texts.Sealed):
        owner.refuse()
    if kind in (set, frozenset):
        escape(unknown("a set that was made out of sight"))
    if kind.__module__ == "numpy" and name in _OF_NUMPY:
        return owner
    if name == "__name__" and kind is FunctionType and not is_rewritten(owner.__code__):
        escape(unknown("the name of a built-in"))  # which its model lacks
    if kind is _Converter and name not in ("join", "format"):
        return reading(name, owner.real)
    if kind is super:
        kind = owner.__self_class__
    elif issubclass(kind, type):
        kind = owner
    is_own_function = kind is FunctionType and is_rewritten(owner.__code__) and name[:2] != "__"
    return owner if is_own_function or _is_readable(kind, name) else escape(unknown(f".{name}"))


def _is_readable(kind: type, name: str) -> bool:
    if name.startswith("__"):
        return bool(_SPECIAL.fullmatch(name)) and kind not in (sets.Set, sets.FrozenSet, texts.Logger, texts.Stream)
    if name in _NOT_OF_DATA and not any(name in vars(base) and is_own(base) for base in kind.__mro__):
        return False
    for base in kind.__mro__:
        if name in _OF_OTHERS.get(f"{base.__module__}.{base.__name__}", "").split():
            return True
    home = next((base for base in kind.__mro__ if name in vars(base)), kind)
    return is_own(home) or (name[0] != "_" and (home in _DATA or home in (set, frozenset)))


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
    by_value = (int, float, str, bytes, tuple, frozenset, range, Fraction, texts.Sealed)
    if all(issubclass(type(x), by_value) and type(x) is not bool and not is_own(type(x)) for x in (left, right)):
        escape("compares numbers or other values with `is`; use ==")
    return (ordering.built_in(left) is ordering.built_in(right)) != negated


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
    if any("__del__" in vars(base) for base in kind.__mro__):
        return f"uses {kind.__name__}, whose __del__ runs at no fixed time"
    if isinstance(kind, _Converter) or issubclass(kind, Fraction | float | str | set | frozenset):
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
    """Whether a watched run may hold it as it is."""
    if ordering.built_in(model(value)) is value or value is texts.Logger:
        return True
    return any(value is x for _, x in _models().values())
