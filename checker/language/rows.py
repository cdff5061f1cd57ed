"""One agent's part of a table. It is the tuple of her values for single items, and may carry more.

A plain tuple is an additive valuation with weight 1, so it is a row in every model.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import Any


class Row(tuple[Any, ...]):
    bundles: tuple[Any, ...] | None = None  # her value for each bundle, by bit mask
    weight: Any = None  # her entitlement, where the claim is about all weights

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Row) and (*self, self.bundles, self.weight) == (*other, other.bundles, other.weight)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash((*self, self.bundles, self.weight))


def make_row(values: Iterable[Any], by_bundle: bool = False, weight: Any = None) -> tuple[Any, ...]:
    """From her value for each item, or for each bundle."""
    values = tuple(values)
    if not by_bundle and weight is None:
        return values
    row = Row([values[1 << item] for item in range(len(values).bit_length() - 1)] if by_bundle else values)
    row.bundles, row.weight = values if by_bundle else None, weight
    return row


def bundles_of(row: Sequence[Any]) -> tuple[Any, ...] | None:
    return row.bundles if isinstance(row, Row) else None


def weight_of(row: Sequence[Any]) -> Any:
    return row.weight if isinstance(row, Row) else None


def values_of(row: Sequence[Any]) -> tuple[Any, ...]:
    """What `make_row` was given."""
    return bundles_of(row) or tuple(row)


def numbers_of(row: Sequence[Any]) -> tuple[Any, ...]:
    return values_of(row) if weight_of(row) is None else (*values_of(row), weight_of(row))


def mapped(row: Sequence[Any], function: Callable[[Any], Any]) -> tuple[Any, ...]:
    """With each of its numbers converted."""
    weight = weight_of(row)
    return make_row(map(function, values_of(row)), bool(bundles_of(row)), None if weight is None else function(weight))


def weighted(row: Sequence[Any], weight: Any) -> tuple[Any, ...]:
    return make_row(values_of(row), bool(bundles_of(row)), weight)


def sums_by_bundle(values: Sequence[Any]) -> list[Any]:
    sums = [0 * values[0]]
    for value in values:
        sums += [value + others for others in sums]
    return sums
