"""JSON: a list of rows, or a mapping of agent to item to value, either perhaps under `valuations`."""

import json
from dataclasses import replace
from typing import Any

from checker.language.errors import ClaimError
from checker.language.exact import exact
from checker.tables.reading.cells import Cell, check_count, table_of
from checker.tables.reading.hints import Hints
from checker.tables.reading.layout import arrange, is_corner
from checker.tables.table import NamedTable

_SHAPES = 'give a list of rows, or a mapping such as {"Alice": {"car": 3}}'


class _Numeral(str):
    """A JSON number as it was written."""


class _Pairs(list[tuple[str, Any]]):
    """A JSON object, with any repeated keys."""


def read(text: str, hints: Hints) -> NamedTable:
    try:
        document = json.loads(
            text, object_pairs_hook=_Pairs, parse_float=_Numeral, parse_int=_Numeral, parse_constant=str
        )
    except json.JSONDecodeError as error:
        raise ClaimError(f"line {error.lineno}, column {error.colno}: not valid JSON ({error.msg})") from None
    except RecursionError:
        raise ClaimError(f"the JSON is nested too deeply; {_SHAPES}") from None
    if not isinstance(document, _Pairs) or "valuations" not in (keys := [key for key, _ in document]):
        return _table(document, hints)
    if keys.count("valuations") > 1:
        raise ClaimError("the key 'valuations' is repeated; keep one")
    table = _table(dict(document)["valuations"], hints)
    if others := [key[:40] for key in keys if key != "valuations"]:
        notice = f"Only the valuations are used. These are not modelled, and are ignored: {', '.join(others[:12])}."
        return replace(table, notices=(notice, *table.notices))
    return table


def _cell(value: Any, place: str) -> Cell:
    if isinstance(value, _Numeral):
        try:
            return Cell(value, place, exact(str(value)))
        except ClaimError:
            return Cell(value, place, None, "this number is beyond the limit on digits; scale it down")
    if value is None or isinstance(value, str):
        return Cell.of(value or "", place)
    return Cell(
        "?", place, None, f"{'true or false' if isinstance(value, bool) else 'a list or mapping'} is not a number"
    )


def _table(document: Any, hints: Hints) -> NamedTable:
    if not isinstance(document, list) or not document:
        raise ClaimError(f"there are no utilities here; {_SHAPES}")
    named = isinstance(document, _Pairs)
    rows = (
        [(f"agent {key[:40]!r}", row) for key, row in document]
        if named
        else [(f"row {k}", row) for k, row in enumerate(document, 1)]
    )
    for place, row in rows:
        if type(row) not in (list, _Pairs) or type(row) is not type(rows[0][1]):
            raise ClaimError(f"{place} is not a row of utilities like the others; {_SHAPES}")
    check_count(sum(len(row) for _, row in rows) // 2)
    agents = [Cell.of(key, f"agent {k}") for k, (key, _) in enumerate(document, 1)] if named else []
    if isinstance(rows[0][1], _Pairs):
        return _by_name(rows, agents, hints.decimal)
    grid = [[_cell(value, f"{place}, column {k}") for k, value in enumerate(row, 1)] for place, row in rows]
    has_words = any(cell.text and not cell.is_numeric for row in grid for cell in row)
    if not named and (has_words or hints.header or hints.names or rows[0][1][:1] == [""]):
        return arrange(grid, hints)
    for (place, _), row in zip(rows, grid, strict=True):
        if len(row) != len(grid[0]):
            raise ClaimError(f"{place} has {len(row)} cells, but the first has {len(grid[0])}; give one for each item")
    return table_of(grid, agents, [], hints.decimal)


def _starts_with_names(records: list[dict[str, Cell]], keys: list[str]) -> bool:
    """Whether each record has its agent's name under the first key."""
    may_be_numbers = len(keys) > 1 and is_corner(keys[0])
    firsts = (record.get(keys[0]) for record in records)
    return all(cell and cell.text and (may_be_numbers or not cell.is_numeric) for cell in firsts)


def _by_name(rows: list[tuple[str, Any]], agents: list[Cell], decimal: str | None) -> NamedTable:
    known: list[dict[str, Cell]] = []
    for place, row in rows:
        known.append({})
        for key, value in row:
            name, cell = Cell.of(key, "").text, _cell(value, f"{place}, item {key[:40]!r}")
            if known[-1].setdefault(name, cell) is not cell:
                raise cell.refusal("this item is listed twice; keep one")
    items = list(dict.fromkeys(name for cells in known for name in cells))
    check_count(len(rows) * len(items))
    if items and not agents and _starts_with_names(known, items):
        label = items.pop(0)
        agents = [cells[label] for cells in known]
    grid = [
        [cells.get(name) or Cell("", f"{place}, item {name[:40]!r}") for name in items]
        for (place, _), cells in zip(rows, known, strict=True)
    ]
    return table_of(grid, agents, [Cell(name, f"item {k}") for k, name in enumerate(items, 1)], decimal)
