"""Spliddit's instances: the numbers of agents and items, a row for each agent, and the copies of each item."""

from dataclasses import replace

from checker.language.errors import ClaimError
from checker.tables.reading.cells import Cell, check_count, table_of
from checker.tables.reading.hints import Hints
from checker.tables.table import NamedTable


def _is_count(word: str) -> bool:
    return word.isascii() and word.isdigit() and len(word) < 10


def is_instance(text: str) -> bool:
    first, *rest = [line.split() for line in text.strip().split("\n")]
    if len(first) != 2 or not all(map(_is_count, first)) or rest[:1] != [[]]:
        return False
    lengths = [len(line) for line in rest if line]
    spaced_out = len(rest) > 2 and not rest[2] and lengths[0] == 2  # a plain table with blank lines between its rows
    return len(lengths) == int(first[0]) + 1 and set(lengths) == {int(first[1])} and not spaced_out


def read(text: str, hints: Hints) -> NamedTable:
    check_count(len(text.split()) // 3)
    lines = [
        [Cell.of(word, f"line {number}, column {k}") for k, word in enumerate(words, 1)]
        for number, line in enumerate(text.split("\n"), 1)
        if (words := line.split())
    ]
    if not lines or len(lines[0]) != 2 or not all(_is_count(cell.text) for cell in lines[0]):
        raise ClaimError("an .instance starts with its numbers of agents and items, as in `4 7`; add that line")
    (n, m), rows = (int(cell.text) for cell in lines[0]), lines[1:]
    if len(rows) != n + 1:
        raise ClaimError(
            f"{n} rows of utilities and one of copies should follow the first line, but {len(rows)} rows do"
        )
    for row in rows:
        if len(row) != m:
            raise row[-1].refusal(f"this row has {len(row)} cells, but there are {m} items; give it one for each")
    table = table_of(rows[:n], [], [], hints)
    for cell in rows[n]:
        if not _is_count(cell.text) or not int(cell.text):
            raise cell.refusal(f"{cell.text[:40]!r} is not a number of copies; write a whole number from 1")
    if set(copies := [int(cell.text) for cell in rows[n]]) == {1}:
        return table
    check_count(n * sum(copies))
    columns = [(o, f"o{o + 1}" + f".{k + 1}" * (count > 1)) for o, count in enumerate(copies) for k in range(count)]
    return replace(
        table,
        rows=tuple(tuple(row[o] for o, _ in columns) for row in table.rows),
        item_names=tuple(name for _, name in columns),
        notices=(*table.notices, "Each copy of an item counts as an item of its own, with the listed utility."),
    )
