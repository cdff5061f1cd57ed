"""Signs that two calls on one table may differ: state in a library, and sets whose order Python does not fix."""

import dis
import logging
import sys
from collections import deque
from fractions import Fraction
from functools import cache
from itertools import islice
from types import CodeType, FunctionType, ModuleType
from typing import Any

_DEEPEST, _WIDEST = 4, 500


def is_library(name: object) -> bool:
    """Whether this is a module that a worker imports for itself, so that packing a function does not show its state."""
    return name in sys.modules and str(name).partition(".")[0] not in {"checker", *sys.stdlib_module_names}


def fingerprint(value: Any, depth: int = _DEEPEST) -> object:
    """What changes if the value is changed in place."""
    if isinstance(value, int | str | float) or value is None:
        return repr(value)
    if not depth or isinstance(value, logging.Logger) or (isinstance(value, ModuleType) and depth < _DEEPEST):
        return id(value)
    if isinstance(value, dict):
        own = (x for key, x in value.items() if not (isinstance(key, str) and key.startswith("__")))
        return [fingerprint(x, depth - 1) for x in islice(own, _WIDEST)], sum(1 for _ in own)
    if isinstance(value, list | tuple | set | deque):
        return [fingerprint(x, depth - 1) for x in islice(value, _WIDEST)], len(value)
    if isinstance(value, FunctionType):
        return fingerprint([*(value.__defaults__ or ()), value.__kwdefaults__, vars(value)], depth - 1)
    return id(value), fingerprint(dict(getattr(value, "__dict__", {})), depth - 1)


@cache
def builds_sets(code: CodeType) -> bool:
    return any(step.opname == "BUILD_SET" for step in dis.get_instructions(code)) or bool(
        {"set", "frozenset"} & set(code.co_names)
    )


def hashes_by_address(kind: Any) -> bool:
    return kind.__hash__ is object.__hash__ and kind.__module__.partition(".")[0] not in {
        "checker",
        *sys.stdlib_module_names,
    }


def has_no_fixed_order(value: Any) -> bool:
    return isinstance(value, set | frozenset) and len(value) > 1 and not all(map(_has_fixed_hash, value))


def _has_fixed_hash(value: Any) -> bool:
    if isinstance(value, tuple | frozenset):
        return all(map(_has_fixed_hash, value))
    if hasattr(value, "__dataclass_fields__") and not hashes_by_address(type(value)):
        return all(_has_fixed_hash(getattr(value, name)) for name in value.__dataclass_fields__)
    return isinstance(value, int | float | Fraction)
