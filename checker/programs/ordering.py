"""Models of `max`, `min`, `sorted` and `list.sort`, which tell the engine their result and not each comparison.

That is sound where the keys are totally ordered and comparing them runs none of the user's code: the result then
depends on their order alone, with ties to the earlier one. Other keys are compared one by one, as Python does it.
"""

import math
import operator
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache, cmp_to_key
from itertools import pairwise
from typing import Any

from checker.programs import sets
from checker.programs.standins import Field, Precedence, StandIn
from checker.programs.watching import on_symbols

_NUMBERS = (StandIn, int, bool, Fraction)
_DEEPEST = 4


def _shape(key: Any, depth: int = _DEEPEST) -> object:
    """Keys of one shape are totally ordered, and cannot change. None if it has no such shape."""
    kind = type(key)
    if kind in _NUMBERS or (kind is float and not math.isnan(key)):
        return Fraction
    if kind is tuple and depth:
        parts = tuple(_shape(part, depth - 1) for part in key)
        return None if None in parts else parts
    return str if kind is str else None


def _leaves(key: Any) -> list[Any]:
    return [leaf for part in key for leaf in _leaves(part)] if type(key) is tuple else [key]


def _columns(field: Field, leaves: Sequence[Any]) -> Iterator[list[Any]]:
    """The engine's numbers, in the same order as these. An infinity is told apart by a column of its own."""
    if type(leaves[0]) is str:
        leaves = list(map(sorted(leaves).index, leaves))
    if any(infinite := [type(x) is float and math.isinf(x) for x in leaves]):
        yield [
            field.constant(Fraction(math.copysign(1, x) if far else 0)) for x, far in zip(leaves, infinite, strict=True)
        ]
    yield [
        x._number if type(x) is StandIn else field.constant(Fraction(0 if far else x))
        for x, far in zip(leaves, infinite, strict=True)
    ]


class _Keys:
    """Keys of one shape, as tuples of an engine's numbers. It is false if no engine wants to hear of their order."""

    def __init__(self, keys: Sequence[Any]) -> None:
        leaves = list(map(_leaves, keys))
        fields = {x._field for row in leaves for x in row if type(x) is StandIn}
        self._order = field.order if len(fields) == 1 and (field := fields.pop()) else None
        if self._order:
            columns = (each for column in zip(*leaves, strict=True) for each in _columns(field, column))
            self._rows = list(zip(*columns, strict=True))
            self._values = [tuple(map(self._order.value, row)) for row in self._rows]

    def __bool__(self) -> bool:
        return self._order is not None

    def _settle(self, pairs: list[tuple[int, int]], descending: bool) -> None:
        """In each pair, a stable sort puts the first before the second."""
        assert self._order
        rows = self._rows
        facts = (Precedence(rows[x], rows[y], strictly=x > y) for x, y in pairs)
        self._order.settle([Precedence(x.high, x.low, x.strictly) if descending else x for x in facts])

    def order(self, descending: bool, end: int | None = None) -> list[int]:
        """That of a stable sort. With an end, which is 0 or -1, the run may learn only what stands there."""
        order = sorted(range(len(self._values)), key=self._values.__getitem__, reverse=descending)
        if end is None:
            pairs = list(pairwise(order))
        else:
            pairs = [(order[0], x) for x in order[1:]] if end == 0 else [(x, order[-1]) for x in order[:-1]]
        self._settle(pairs, descending)
        return order


def extreme(real: Any, /, *arguments: Any, **options: Any) -> Any:
    """`max` or `min`."""
    allowed = {"key", "default"} if len(arguments) == 1 else {"key"}
    if not arguments or not options.keys() <= allowed or not on_symbols():
        return real(*arguments, **options)
    key, beats = options.get("key"), operator.gt if real is max else operator.lt
    held: list[tuple[Any, Any]] = []  # values with their keys, whose comparisons are put off
    shape = None
    for value in arguments[0] if len(arguments) == 1 else arguments:
        pair = value, value if key is None else key(value)
        found = _shape(pair[1])
        if held and (found is None or found != shape):
            best = _best(real, held)
            held = [pair if beats(pair[1], best[1]) else best]
            shape = _shape(held[0][1])
        else:
            held.append(pair)
            shape = found
    return _best(real, held)[0] if held else real((), **options)


def _best(real: Any, pairs: list[tuple[Any, Any]]) -> Any:
    if len(pairs) > 1 and (keys := _Keys([key for _, key in pairs])):
        return pairs[keys.order(descending=real is max, end=0)[0]]
    return real(pairs, key=operator.itemgetter(1))


def _sort(values: list[Any], end: int | None, /, *arguments: Any, **options: Any) -> None:
    """`list.sort` does the work, so the key function sees the list, and may fail, just as it otherwise would."""
    key, reverse = options.get("key"), options.get("reverse", False)
    if arguments or type(reverse) not in (bool, int) or not on_symbols():
        values.sort(*arguments, **options)
        return
    keys: list[Any] = []

    @cache
    def ranks() -> dict[int, int] | None:
        """Python asks for every key before it compares any."""
        shapes = set(map(_shape, keys))
        if len(shapes) > 1 or None in shapes or not (known := _Keys(keys)):
            return None
        return {position: rank for rank, position in enumerate(known.order(bool(reverse), end))}

    def compare(x: int, y: int) -> int:
        """A sort asks only whether one is less than another."""
        if (rank := ranks()) is None:
            return -1 if keys[x] < keys[y] else 0
        return rank[y] - rank[x] if reverse else rank[x] - rank[y]

    def position(value: Any) -> Any:
        keys.append(value if key is None else key(value))
        return compared(len(keys) - 1)

    compared = cmp_to_key(compare)
    options["key"] = position
    values.sort(**options)


def sort(values: list[Any], /, *arguments: Any, **options: Any) -> None:
    _sort(values, None, *arguments, **options)


def in_order(values: Any, /, **options: Any) -> list[Any]:
    """`sorted`."""
    return in_order_at(None, values, **options)


def in_order_at(end: int | None, values: Any, /, **options: Any) -> list[Any]:
    """`sorted`, for a caller that reads only this end of the result, if it gives one."""
    _sort(result := list(sets.for_sorting(values, options.get("key"))), end, **options)
    return result
