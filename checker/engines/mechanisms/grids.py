"""Grids: the tables whose rows all come from one list. Near ties beside large gaps leave a mechanism least room."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product
from typing import Any, Literal, NamedTuple, TypedDict

from checker.language.models import ANY, Model
from checker.language.rows import make_row, sums_by_bundle, values_of, weighted

Row = tuple[Any, ...]

VALUES = (
    (1, 2),
    (0, 1),
    (1, 2, 3),
    (0, 1, 2),
    (1, 2, 4),
    (0, 1, 3),
    (1, 5, 6),
    (1, 2, 3, 4),
    (4, 5, 12),
    (0, 1, 2, 4),
    (1, 6, 7, 17),
    (0, 4, 5, 30),
    (0, 1, 2, 3, 5),
    (1, 4, 5, 12, 40),
    (0, 1, 2, 3, 4, 6, 9),
    (0, 1, 5, 6, 7, 15, 16, 50),
    tuple(range(13)),
    tuple(range(30)),
)
_WEIGHTS = 1, 2
_MOST_ROWS = 5000


class Position(TypedDict):
    """Where the search of a grid goes on from."""

    family: list[int]  # the numbers of its tables
    stage: Literal["growing", "shrinking", "checking"]


class Grid(NamedTuple):
    values: Sequence[int]
    as_shares: bool = False  # whether each row is scaled so that all the items are worth 1 or -1

    def __str__(self) -> str:
        return ",".join(map(str, self.values)) + (" as shares" if self.as_shares else "")

    def rows(self, items: int, model: Model) -> list[Row]:
        """Empty if they are too many."""
        signs = [model.sign] if model.sign else [1, -1]
        entries = list(dict.fromkeys(Fraction(sign * value) for value in self.values for sign in signs))
        if len(entries) ** items > _MOST_ROWS:
            return []
        rows = list(product(entries, repeat=items))
        if not model.additive:
            rows = [row for row in _by_bundle(rows, entries) if not model._replace(weights=None).violation([row])]
        if self.as_shares:
            totals = [abs(sum(row) if model.additive else values_of(row)[-1]) or 1 for row in rows]
            scaled = ([x / total for x in values_of(row)] for row, total in zip(rows, totals, strict=True))
            rows = [make_row(row, not model.additive) for row in scaled]
        if model.weights is ANY:
            rows = [weighted(row, Fraction(weight)) for weight in _WEIGHTS for row in rows]
        return list(dict.fromkeys(rows))


def _by_bundle(rows: list[Row], entries: list[Fraction]) -> Iterator[Row]:
    """Sums, substitutes and complements. For few items, also any of the entries for each bundle."""
    for row in rows:
        sums = sums_by_bundle(row)
        bundles = [[x for o, x in enumerate(row) if mask >> o & 1] for mask in range(len(sums))]
        yield make_row(sums, True)
        yield make_row([max(bundle, key=abs, default=sums[0]) for bundle in bundles], True)
        yield make_row([sum(bundle, sums[0]) * len(bundle) for bundle in bundles], True)
    if len(entries) ** (count := 2 ** len(rows[0]) - 1) <= _MOST_ROWS:
        yield from (make_row([Fraction(0), *values], True) for values in product(entries, repeat=count))
