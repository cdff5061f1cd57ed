"""A function as bytes, with all that it uses, so that a worker needs no copy of its file."""

import dis
import functools
import io
import marshal
import sys
import weakref
from types import CodeType, FunctionType, ModuleType
from typing import Any

import cloudpickle

Cached: Any = type(functools.cache(len))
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
    file = str(vars(module).get("__file__"))
    return file.endswith(".py") and "site-packages" not in file and "dist-packages" not in file


class Packer(cloudpickle.Pickler):  # type: ignore[misc]
    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, Cached):  # which would otherwise be looked up by name
            return _cached, (value.__wrapped__, value.cache_parameters())
        if isinstance(value, functools.cached_property):  # without its lock
            return functools.cached_property, (value.func,), {"attrname": value.attrname}
        if isinstance(value, CodeType):  # whole, with its file name
            return marshal.loads, (marshal.dumps(value),)
        if isinstance(value, ModuleType) and is_users_module(value):
            return _module, (value.__name__,), {x: y for x, y in vars(value).items() if not x.startswith("__")}
        reduced = self._by_value_if_the_users(value)
        if isinstance(value, FunctionType) and reduced is not NotImplemented:
            known = value.__globals__  # cloudpickle misses those that the body of a class reads
            reduced[2][1]["__globals__"].update({x: known[x] for x in global_names(value.__code__) if x in known})
        elif isinstance(value, type) and reduced is not NotImplemented and len(reduced) > 2:
            # Without its tracking number it loads as a new class. With it, loading would overwrite the original.
            reduced = (reduced[0], (*reduced[1][:-2], None, None), *reduced[2:])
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


def pack(function: Any) -> bytes:
    Packer(stream := io.BytesIO()).dump(function)
    return stream.getvalue()
