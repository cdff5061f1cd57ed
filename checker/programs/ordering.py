"""Models of `max`, `min`, `sorted` and `list.sort`, which tell the engine their result and not each comparison.

That is sound where the keys are totally ordered and comparing them runs none of the user's code: the result then
depends on their order alone, with ties to the earlier one. Other keys are compared one by one, as Python does it.
"""

import math
import operator
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cache, cmp_to_key, lru_cache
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
        parts = tuple([_shape(part, depth - 1) for part in key])
        return None if None in parts else parts
    return str if kind is str else None


def _leaves(keys: Sequence[Any]) -> Iterator[Sequence[Any]]:
    """For each place in their shape, what the keys have there."""
    if type(keys[0]) is tuple:
        for parts in zip(*keys, strict=True):
            yield from _leaves(parts)
    else:
        yield keys


def _columns(field: Field, leaves: Sequence[Any]) -> Iterator[list[Any]]:
    """The engine's numbers, in the same order as these. An infinity is told apart by a column of its own."""
    if type(leaves[0]) is str:
        leaves = list(map(sorted(leaves).index, leaves))
    if float in map(type, leaves) and any(infinite := [type(x) is float and math.isinf(x) for x in leaves]):
        pairs = list(zip(leaves, infinite, strict=True))
        yield [field.constant(Fraction(math.copysign(1, x) if far else 0)) for x, far in pairs]
        leaves = [0 if far else x for x, far in pairs]
    yield [x._number if type(x) is StandIn else field.constant(Fraction(x) if type(x) is float else x) for x in leaves]


def _order(keys: Sequence[Any], descending: bool, end: int | None) -> list[int] | None:
    """That of a stable sort of keys of one shape. None if no engine wants to hear of it.

    With an end, which is 0 or -1, the run may learn only what stands there.
    """
    are_utilities = set(map(type, keys)) == {StandIn}  # the usual case, which needs no conversion
    leaves = [keys] if are_utilities else list(_leaves(keys))
    fields = {x._field for column in leaves for x in column if type(x) is StandIn}
    if len(fields) != 1 or not (engine := (field := fields.pop()).order):
        return None
    columns = [[x._number for x in keys]] if are_utilities else [y for x in leaves for y in _columns(field, x)]
    values = list(zip(*[map(engine.value, column) for column in columns], strict=True))
    order = sorted(range(len(keys)), key=values.__getitem__, reverse=descending)
    if end is None:
        engine.settle(columns, _precedences(pairwise(order), descending))
    else:
        engine.settle(columns, _at_the_end(order[end], len(keys), descending, end))
    return order


def _precedences(pairs: Iterable[tuple[int, int]], descending: bool) -> tuple[Precedence, ...]:
    """In each pair, a stable sort puts the first before the second."""
    return tuple(Precedence(y, x, x > y) if descending else Precedence(x, y, x > y) for x, y in pairs)


@lru_cache(1000)
def _at_the_end(position: int, count: int, descending: bool, end: int) -> tuple[Precedence, ...]:
    others = (x for x in range(count) if x != position)
    return _precedences(((position, x) if end == 0 else (x, position) for x in others), descending)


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
    if len(pairs) > 1 and (order := _order([key for _, key in pairs], descending=real is max, end=0)):
        return pairs[order[0]]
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
        if len(shapes) > 1 or None in shapes or not (order := _order(keys, bool(reverse), end)):
            return None
        return {position: rank for rank, position in enumerate(order)}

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
