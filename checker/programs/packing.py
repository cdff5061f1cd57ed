"""A function as bytes, with all that it uses, so that a worker needs no copy of its file."""

import dis
import enum
import functools
import importlib.metadata
import io
import marshal
import pickle
import random
import sys
import weakref
from itertools import islice
from pathlib import Path
from types import BuiltinMethodType, CodeType, FunctionType, MethodType, ModuleType
from typing import IO, Any, ForwardRef

import cloudpickle

from checker.programs.contents import Cached
from checker.programs.draws import GENERATOR
from checker.programs.set_order import is_reordered, layout, rebuilt

_MOST_FILES = 100  # in a package of the user's
_caches: weakref.WeakSet[Any] = weakref.WeakSet()
GLOBAL_READS = ("LOAD_GLOBAL", "LOAD_NAME", "LOAD_FROM_DICT_OR_GLOBALS")


def _cached(function: Any, parameters: dict[str, Any]) -> Any:
    _caches.add(made := functools.lru_cache(**parameters)(function))
    return made


def _module(name: str) -> ModuleType:
    return ModuleType(name)


def clear_caches() -> None:
    """What one call has left in a cache must not answer for the next."""
    for each in _caches:
        each.cache_clear()


@functools.lru_cache(1000)
def global_names(code: CodeType) -> dict[str, int | None]:
    """Those that it reads or writes, in its inner functions and classes too, each with a line that does."""
    found: dict[str, int | None] = {}
    for step in dis.get_instructions(code):
        if step.opname in (*GLOBAL_READS, "STORE_GLOBAL", "DELETE_GLOBAL"):
            found.setdefault(step.argval, step.positions and step.positions.lineno)
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            found = global_names(inner) | found
    return found


def is_users_module(module: ModuleType) -> bool:
    """Neither a part of Python nor installed, so that a worker may lack it."""
    if module.__name__.partition(".")[0] in ("checker", *sys.stdlib_module_names):
        return False
    if vars(module).get("__spec__") is None:  # a script, a claim file or a copy, or else a part of a compiled package
        return "." not in module.__name__ or sys.modules.get(module.__name__) is not module
    if not str(vars(module).get("__file__")).endswith(".py"):
        return False
    package = sys.modules.get(module.__name__.partition(".")[0], module)
    return not _is_library(vars(package).get("__file__") or module.__file__)


@functools.cache
def _is_library(file: str) -> bool:
    """Whether an installer put this module or package there, or else it is a package too large to copy."""
    if "site-packages" in file or "dist-packages" in file:
        return True
    path = Path(file)
    is_package = path.name == "__init__.py"
    installed = importlib.metadata.distributions(path=[str(path.parents[1] if is_package else path.parent)])
    if any(each.read_text("RECORD") and path in (x.locate() for x in each.files or ()) for each in installed):
        return True
    return is_package and any(islice(path.parent.rglob("*.py"), _MOST_FILES, None))


def is_users_function(function: FunctionType) -> bool:
    """Any other can be imported by its name."""
    found: Any = sys.modules.get(str(function.__module__))
    if found is None or found.__name__ == "__main__" or is_users_module(found):
        return True
    for name in function.__qualname__.split("."):
        found = getattr(found, name, None)
    return found is not function


def _code(marshalled: bytes, constants: tuple[Any, ...]) -> Any:
    return marshal.loads(marshalled).replace(co_consts=constants)


def _is_hashed_by_address(value: Any) -> bool:
    method: Any = type(value).__hash__
    return value is not None and method is object.__hash__


class _SetRecipe:
    """Pickle has its own way with a set, which loses the order. Only a persistent id can take its place."""

    def __init__(self, original: Any) -> None:
        self.original = original

    def __reduce__(self) -> tuple[Any, ...]:
        return rebuilt, (type(self.original), list(self.original), layout(self.original))


class Packer(cloudpickle.Pickler):  # type: ignore[misc]
    def __init__(self, stream: IO[bytes]) -> None:
        super().__init__(stream)
        self._recipes: dict[int, _SetRecipe] = {}

    def persistent_id(self, value: Any) -> Any:
        """Objects that are hashed by address have no order to keep, and may refer back to their set."""
        if type(value) in (set, frozenset) and not any(map(_is_hashed_by_address, value)):
            return self._recipes.setdefault(id(value), _SetRecipe(value))
        return None

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, Cached):  # which would otherwise be looked up by name
            return _cached, (value.__wrapped__, value.cache_parameters())
        if (
            type(value) in (MethodType, BuiltinMethodType) and value.__self__ is GENERATOR
        ):  # `from random import choice`
            return getattr, (random, value.__name__)
        if isinstance(value, functools.cached_property):  # without its lock
            return functools.cached_property, (value.func,), {"attrname": value.attrname}
        if isinstance(value, ForwardRef):  # without the scopes that it could be looked up in
            return ForwardRef, (value.__forward_arg__,)
        if isinstance(value, CodeType):  # whole, with its file name and the order of its constant sets
            return _code, (marshal.dumps(value.replace(co_consts=())), value.co_consts)
        if isinstance(value, ModuleType) and is_users_module(value):
            return _module, (value.__name__,), {x: y for x, y in vars(value).items() if not x.startswith("__")}
        reduced = self._by_value_if_the_users(value)
        if isinstance(value, FunctionType) and reduced is not NotImplemented:
            known = value.__globals__  # cloudpickle misses those that the body of a class reads
            reduced[2][1]["__globals__"].update({x: known[x] for x in global_names(value.__code__) if x in known})
        elif isinstance(value, type) and reduced is not NotImplemented and len(reduced) > 2:
            # Without its tracking number it loads as a new class. With it, loading would overwrite the original.
            reduced = (reduced[0], (*reduced[1][:-2], None, None), *reduced[2:])
            if vars(value).get("__slots__") and not issubclass(value, enum.Enum):  # cloudpickle adds them too late
                reduced[1][3]["__slots__"] = vars(value)["__slots__"]
            for name in ("__annotate_func__", "__classdictcell__"):  # annotations may name what is not defined
                reduced[2][0].pop(name, None)
        return reduced

    def _by_value_if_the_users(self, value: Any) -> Any:
        home = sys.modules.get(value.__module__) if isinstance(value, type | FunctionType) else None
        if not home or not is_users_module(home) or home.__name__ in cloudpickle.list_registry_pickle_by_value():
            return super().reducer_override(value)
        cloudpickle.register_pickle_by_value(home)
        try:
            return super().reducer_override(value)
        finally:
            cloudpickle.unregister_pickle_by_value(home)


class Unpacker(pickle.Unpickler):
    has_reordered_a_set = False

    def persistent_load(self, rebuilt_set: Any) -> Any:
        self.has_reordered_a_set |= is_reordered(rebuilt_set)
        return rebuilt_set


def pack(function: Any) -> bytes:
    Packer(stream := io.BytesIO()).dump(function)
    return stream.getvalue()
