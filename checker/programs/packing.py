"""A function as bytes, with all that it uses, so that a worker needs no copy of its file."""

import copyreg
import dis
import functools
import io
import marshal
import weakref
from collections.abc import Iterator
from types import CodeType, FunctionType
from typing import Any

import cloudpickle

_Cached: Any = type(functools.cache(len))
_caches: weakref.WeakSet[Any] = weakref.WeakSet()


def _cached(function: Any, parameters: dict[str, Any]) -> Any:
    _caches.add(made := functools.lru_cache(**parameters)(function))
    return made


def clear_caches() -> None:
    """What one call has left in a cache must not answer for the next."""
    for each in _caches:
        each.cache_clear()


def _class_body_names(code: CodeType) -> Iterator[str]:
    yield from (step.argval for step in dis.get_instructions(code) if step.opname == "LOAD_NAME")
    yield from (name for inner in code.co_consts if isinstance(inner, CodeType) for name in _class_body_names(inner))


@functools.lru_cache(1000)
def _missed_globals(code: CodeType) -> list[str]:
    return list(dict.fromkeys(_class_body_names(code)))


class _Packer(cloudpickle.Pickler):  # type: ignore[misc]
    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, _Cached):  # which would otherwise be looked up by name
            return _cached, (value.__wrapped__, value.cache_parameters())
        if isinstance(value, functools.cached_property):  # without its lock
            return functools.cached_property, (value.func,), {"attrname": value.attrname}
        if isinstance(value, CodeType):  # whole, with its file name. Version 2 gives the same bytes each time
            return marshal.loads, (marshal.dumps(value, 2),)
        if isinstance(value, type):  # copying an instance would later leave this on its class, which looks like state
            copyreg._slotnames(value)  # type: ignore[attr-defined]
        reduced = super().reducer_override(value)
        if isinstance(value, FunctionType) and reduced is not NotImplemented:
            known = value.__globals__
            reduced[2][1]["__globals__"].update({x: known[x] for x in _missed_globals(value.__code__) if x in known})
        return reduced


def pack(function: Any) -> bytes:
    _Packer(stream := io.BytesIO()).dump(function)
    return stream.getvalue()
