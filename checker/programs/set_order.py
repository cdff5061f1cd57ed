"""Copies of sets that keep their order, now and after any later change.

That order comes from a hash table that remembers how the set was built. So a copy counts only if it has the same table.
"""

import ctypes
import sys
from collections.abc import Iterator
from fractions import Fraction
from random import Random
from typing import Any, NamedTuple

from checker.programs.rewriting import IS_SUPPORTED
from checker.programs.watching import real

_MOST_INSERTIONS = 20_000  # in search of one table


class Layout(NamedTuple):
    slots: tuple[int | None, ...]  # the hash in each, which is -1 where a member was removed
    next_pop: int


class _Slot(ctypes.Structure):
    _fields_ = (("member", ctypes.c_void_p), ("hash", ctypes.c_ssize_t))


class _SetObject(ctypes.Structure):
    """As in CPython's setobject.h. It is only read."""

    _fields_ = (
        ("header", ctypes.c_char * object.__basicsize__),
        ("fill", ctypes.c_ssize_t),
        ("used", ctypes.c_ssize_t),
        ("mask", ctypes.c_ssize_t),
        ("table", ctypes.POINTER(_Slot)),
        ("hash", ctypes.c_ssize_t),
        ("finger", ctypes.c_ssize_t),
    )


# Each copy that lacks its original's layout, with that layout. Holding the copy keeps its id taken.
_reordered: dict[int, tuple[Any, Layout]] = {}


def is_reordered(copy: Any) -> bool:
    return id(copy) in _reordered


def layout(value: Any) -> Layout:
    """For a copy that lacks it, this is still the layout of the original."""
    if is_reordered(value):
        return _reordered[id(value)][1]
    if not IS_SUPPORTED:
        return Layout((), 0)
    found = _SetObject.from_address(id(value))
    return Layout(tuple(slot.hash if slot.member else None for slot in found.table[: found.mask + 1]), found.finger)


def has_fixed_hash(value: Any) -> bool:
    """Whether it is the same in every run. That of strings, None and most objects is not."""
    kind = type(value := real(value))
    if kind in (int, bool, float, Fraction):
        return bool(value == value)  # NaN is hashed by its address
    method: Any = kind.__hash__
    for base in (tuple, frozenset):
        if method is base.__hash__:
            return all(map(has_fixed_hash, base.__iter__(value)))
    if not (code := getattr(method, "__code__", None)):
        return False
    if code.co_qualname.startswith("__create_fn__."):  # a dataclass's, which reads just these fields
        return all(has_fixed_hash(getattr(value, name, None)) for name in code.co_names if name != "hash")
    return str(method.__module__).partition(".")[0] not in (
        "checker",
        *sys.stdlib_module_names,
    )  # the user's is watched


def rebuilt(kind: type, members: list[Any], wanted: Layout) -> Any:
    """The members come in the original's order. If no way to its layout is found, the copy `is_reordered`."""
    made = kind(members)
    if not all(map(has_fixed_hash, members)):
        return made  # the original has another order in each run too
    for candidate in _candidates(kind, members, wanted) if IS_SUPPORTED else ():
        if layout(candidate) == wanted:
            return candidate
    _reordered[id(made)] = made, wanted
    return made


def _candidates(kind: type, members: list[Any], wanted: Layout) -> Iterator[Any]:
    """Members are added in many orders, and in the three ways that give a table its size."""
    yield kind(members)
    size, random = len(wanted.slots), Random(0)
    # Numbers that take the slots of removed members, to be removed in turn.
    fillers = [slot + (size << 32) for slot, held in enumerate(wanted.slots) if held == -1]
    if wanted.next_pop or (fillers and kind is frozenset):
        return
    order = [*members, *fillers]
    for attempt in range(min(300, 2 + _MOST_INSERTIONS // (1 + len(order)))):
        if attempt % 2 == 0:  # a member comes after the one that took its slot
            order.sort(key=lambda member: wanted.slots[hash(member) % size] not in (hash(member), -1))
        for candidate in (kind(order), kind(dict.fromkeys(order)), kind(order[: random.randrange(size)]) | kind(order)):
            for filler in fillers:
                candidate.discard(filler)
            yield candidate
        random.shuffle(order)
