"""A function as bytes, with all that it uses, so that a worker needs no copy of its file."""

import functools
import io
import marshal
from types import CodeType
from typing import Any

import cloudpickle

_Cached: Any = type(functools.cache(len))


def _cached(function: Any, parameters: dict[str, Any]) -> Any:
    return functools.lru_cache(**parameters)(function)


class _Packer(cloudpickle.Pickler):  # type: ignore[misc]
    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, _Cached):  # which would otherwise be looked up by name
            return _cached, (value.__wrapped__, value.cache_parameters())
        if isinstance(value, CodeType):  # whole, with its file name. Version 2 gives the same bytes each time
            return marshal.loads, (marshal.dumps(value, 2),)
        return super().reducer_override(value)


def pack(function: Any) -> bytes:
    _Packer(stream := io.BytesIO()).dump(function)
    return stream.getvalue()
