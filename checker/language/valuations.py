"""A user's table, read in a model."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any

from checker.language.copies import kinds_of, read_copies
from checker.language.errors import mistake
from checker.language.exact import describe, read_rows
from checker.language.families import varies
from checker.language.limits import MAX_BUNDLED_ITEMS
from checker.language.models import Model
from checker.language.rows import make_row


def read_table(
    table: Any, read: Callable[[object], Any], model: Model, items: object = None, copies: object = None
) -> tuple[Any, ...]:
    """Without additivity, a row is a function of a frozenset of item numbers, or its values by bit mask."""
    if items is not None and (type(items) is bool or not hasattr(items, "__index__") or items.__index__() < 1):
        raise mistake(f"items= is the table's number of items, but got {describe(items)}")
    count = None if items is None else items.__index__()
    counts = [] if copies is None else read_copies(copies)
    if counts and count not in (None, sum(counts)):
        raise mistake(f"items={count}, but copies= comes to {sum(counts)} items; correct one of them")
    count = sum(counts) or count
    model.check_size(len(model.listed_weights), count)
    if isinstance(table, Iterable) and not isinstance(table, str | bytes | dict | set | frozenset):
        table = [_listed(row, model, count) for row in table]
    rows = read_rows(table, read)
    if counts and model.additive:
        if len(counts) != len(rows[0]):
            raise mistake(f"copies= has {len(counts)} numbers, but the table has {len(rows[0])} columns; give one each")
        rows = tuple(tuple(x for x, times in zip(row, counts, strict=True) for _ in range(times)) for row in rows)
    if not model.additive:
        if (length := len(rows[0])) < 2 or length & (length - 1):
            raise mistake(
                f"with additive=False a row has 2^m values, one for each bundle by bit mask, but got {length}"
            )
        rows = tuple(make_row(row, by_bundle=True) for row in rows)
    if count not in (None, len(rows[0])):
        given = f"copies= comes to {count} items" if counts else f"items={count}"
        raise mistake(f"{given}, but the table has {len(rows[0])} items; correct one of them")
    if violation := model.violation(rows, Fraction):
        raise mistake(violation)
    if counts and not model.additive and not varies(rows):
        _check_alike(rows, counts)
    return rows


def _check_alike(rows: tuple[Any, ...], counts: list[int]) -> None:
    kind = {item: members[0] for members in kinds_of(rows) for item in members}
    column = [number for number, times in enumerate(counts) for _ in range(times)]
    for item in range(1, len(column)):
        if column[item - 1] == column[item] and kind[item - 1] != kind[item]:
            raise mistake(
                f"items {item - 1} and {item} are copies, but exchanging them changes the value of a bundle; "
                "correct the values or copies="
            )


def _listed(row: Any, model: Model, items: int | None) -> Any:
    if not callable(row):
        if not model.additive and hasattr(row, "__len__") and len(row) > 2**MAX_BUNDLED_ITEMS:
            model.check_size(len(model.listed_weights), (len(row) - 1).bit_length())
        return row
    if model.additive or items is None:
        raise mistake("a row that is a function of a bundle needs additive=False, and the number of items as items=")
    return [row(frozenset(o for o in range(items) if mask >> o & 1)) for mask in range(1 << items)]
