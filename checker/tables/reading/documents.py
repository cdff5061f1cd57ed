"""JSON: a list of rows, or a mapping of agent to item to value, either perhaps under a key."""

import json
from typing import Any

from checker.language.errors import ClaimError
from checker.language.exact import exact
from checker.tables.reading.cells import Cell, Grid, check_count
from checker.tables.reading.hints import Clues, Hints
from checker.tables.reading.labels import counts
from checker.tables.reading.layout import arrange, interpret
from checker.tables.table import NamedTable

_SHAPES = 'give a list of rows, or a mapping such as {"Alice": {"car": 3}}'


class _Numeral(str):
    """A JSON number as it was written."""


class _Pairs(list[tuple[str, Any]]):
    """A JSON object, with any repeated keys."""


def is_valid(text: str) -> bool:
    try:
        json.loads(text, parse_int=str, parse_float=str)
    except (ValueError, RecursionError):
        return False
    return True


def read(text: str, hints: Hints) -> NamedTable:
    try:
        document = json.loads(
            text, object_pairs_hook=_Pairs, parse_float=_Numeral, parse_int=_Numeral, parse_constant=str
        )
    except json.JSONDecodeError as error:
        raise ClaimError(f"line {error.lineno}, column {error.colno}: not valid JSON ({error.msg})") from None
    except RecursionError:
        raise ClaimError(f"the JSON is nested too deeply; {_SHAPES}") from None
    if isinstance(document, _Pairs) and _is_split(parts := dict(document)) and len(parts) == len(document):
        return _split(parts, hints)
    if isinstance(document, _Pairs) and [key for key, _ in document] == ["schema", "data"]:  # pandas' orient="table"
        return _table(dict(document)["data"], hints)
    if not isinstance(document, _Pairs) or (chosen := _key_of_table(document)) is None:
        return _table(document, hints)
    if (keys := [key for key, _ in document]).count(chosen) > 1:
        raise ClaimError(f"the key {chosen[:40]!r} is repeated; keep one")
    table = _table(dict(document)[chosen], hints)
    if others := [key[:40] for key in keys if key != chosen]:
        ignored = ", ".join(others[:12])
        return table.after([f"Only {chosen[:40]!r} is used. These are not modelled, and are ignored: {ignored}."])
    return table


def _key_of_table(document: _Pairs) -> str | None:
    """None if the document is itself the table."""
    if "valuations" in dict(document):
        return "valuations"
    keys = [key for key, value in document if _holds_rows(value)]
    if keys[1:]:
        raise ClaimError(f"both {keys[0][:40]!r} and {keys[1][:40]!r} hold a table; rename one to 'valuations'")
    return keys[0] if keys else None


def _holds_rows(value: Any) -> bool:
    members = [member for _, member in value] if isinstance(value, _Pairs) else value
    return isinstance(members, list) and bool(members) and all(isinstance(member, list) for member in members)


def _is_split(parts: dict[str, Any]) -> bool:
    """As pandas writes with orient="split" or "tight"."""
    if not {"columns", "data"} <= set(parts) <= {"columns", "data", "index", "index_names", "column_names"}:
        return False
    return all(type(part) is list for part in parts.values()) and all(type(row) is list for row in parts["data"])


def _split(parts: dict[str, Any], hints: Hints) -> NamedTable:
    header, rows = parts["columns"], parts["data"]
    if "index" in parts:
        if len(parts["index"]) != len(rows):
            raise ClaimError(f"the index has {len(parts['index'])} names for {len(rows)} rows; give one for each")
        header, rows = ["", *header], [[name, *row] for name, row in zip(parts["index"], rows, strict=True)]
    check_count(sum(map(len, rows)) // 2)
    heads = [_cell(value, f"heading {k}") for k, value in enumerate(header, 1)]
    grid = [[_cell(x, f"row {number}, column {k}") for k, x in enumerate(row, 1)] for number, row in enumerate(rows, 1)]
    _check_lengths([heads, *grid], ["the headings", *(f"row {k + 1}" for k in range(len(grid)))])
    return _interpret(heads, grid, [], hints)


def _check_lengths(grid: Grid, places: list[str]) -> None:
    for place, row in zip(places, grid, strict=True):
        if len(row) != len(grid[0]):
            raise ClaimError(f"{place} has {len(row)} cells, but the first has {len(grid[0])}; give one for each item")


def _interpret(header: list[Cell], grid: Grid, agents: list[Cell], hints: Hints) -> NamedTable:
    if not grid or not grid[0]:
        raise ClaimError(f"there are no utilities here; {_SHAPES}")
    if agents:
        header = [Cell("", ""), *header] if header else []
        grid = [[name, *row] for name, row in zip(agents, grid, strict=True)]
        # Keys that only number the records leave the names to a column of words.
        has_words = any(cell.text and not cell.is_numeric for cell in grid[0][1:])
        hints = hints._replace(names=None if header and has_words and counts(agents) else True)
    return interpret(header, grid, hints, Clues())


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
        return _by_name(rows, agents, hints)
    grid = [[_cell(value, f"{place}, column {k}") for k, value in enumerate(row, 1)] for place, row in rows]
    has_words = any(cell.text and not cell.is_numeric for row in grid for cell in row)
    if not named and (has_words or hints.header or hints.names or rows[0][1][:1] == [""]):
        return arrange(grid, hints, Clues())
    _check_lengths(grid, [place for place, _ in rows])
    # Lists of bare numbers are what they seem, unless the user says otherwise.
    return _interpret([], grid, agents, hints._replace(names=False, long=bool(hints.long)))


def _by_name(rows: list[tuple[str, Any]], agents: list[Cell], hints: Hints) -> NamedTable:
    known: list[dict[str, Cell]] = []
    for place, row in rows:
        known.append({})
        for key, value in row:
            name, cell = Cell.of(key, "").text, _cell(value, f"{place}, item {key[:40]!r}")
            if known[-1].setdefault(name, cell) is not cell:
                raise cell.refusal("this item is listed twice; keep one")
    items = list(dict.fromkeys(name for cells in known for name in cells))
    check_count(len(rows) * len(items))
    grid = [
        [cells.get(name) or Cell("", f"{place}, item {name[:40]!r}") for name in items]
        for (place, _), cells in zip(rows, known, strict=True)
    ]
    return _interpret([Cell(name, f"item {k}") for k, name in enumerate(items, 1)], grid, agents, hints)
