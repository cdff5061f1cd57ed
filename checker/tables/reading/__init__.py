"""One reader for every kind of table. Each format yields cells, and no cell is ever evaluated."""

import re
import sys
from dataclasses import replace
from math import lcm
from pathlib import Path

from checker.language.errors import ClaimError, Location
from checker.language.files import read_at_most
from checker.language.limits import MAX_DIGITS, MAX_TABLE_AGENTS, MAX_TABLE_BYTES
from checker.tables.reading import delimited, documents, latex, spliddit
from checker.tables.reading.decoding import decode
from checker.tables.reading.hints import Hints
from checker.tables.reading.layout import arrange
from checker.tables.reading.totals import without_totals
from checker.tables.table import NamedTable


def read_table(source: str, hints: Hints) -> NamedTable:
    """From a path, or from standard input if that is "-"."""
    try:
        if source != "-":
            raw = read_at_most(Path(source), MAX_TABLE_BYTES)
        elif len(raw := sys.stdin.buffer.read(MAX_TABLE_BYTES + 1)) > MAX_TABLE_BYTES:
            raise ClaimError(f"larger than the limit of {MAX_TABLE_BYTES:,} bytes for a table")
        table = without_totals(_parse(raw, Path(source).suffix.lower(), hints))
        _check_limits(table := table.transposed() if hints.transpose else table)
    except ClaimError as error:
        raise ClaimError(error.message, Location("standard input" if source == "-" else source)) from None
    return table


def _parse(raw: bytes, suffix: str, hints: Hints) -> NamedTable:
    if raw.startswith(b"PK\x03\x04"):
        from checker.tables.reading.workbook import cells_of

        return arrange(cells_of(raw, hints.sheet), hints)
    if raw.startswith(b"\xd0\xcf\x11\xe0"):
        raise ClaimError("an old or password-protected workbook cannot be read; save it as .xlsx or .csv")
    text, notices = decode(raw, hints.encoding)
    text = re.sub(r"(?m)^```\w*$", "", text)  # the fence of a table pasted from Markdown
    if suffix == ".json" or re.match(r'\s*(\[\s*[\[{\]]|\{\s*["}])', text):
        table = documents.read(text, hints)
    elif suffix == ".tex" or latex.is_tabular(text):
        grid, has_header = latex.cells_of(text)
        table = arrange(grid, hints._replace(header=True) if has_header and hints.header is None else hints)
    elif suffix == ".instance" or spliddit.is_instance(text):
        table = spliddit.read(text, hints.decimal)
    else:
        text, skipped = delimited.without_comments(text)
        notices = [*notices, *skipped]
        grid, separator = delimited.cells_of(text)
        table = arrange(grid, hints, doubt_points=separator == ";")
    return replace(table, notices=(*notices, *table.notices))


def _check_limits(table: NamedTable) -> None:
    if len(table.rows) > MAX_TABLE_AGENTS:
        raise ClaimError(
            f"{len(table.rows):,} agents are beyond the limit of {MAX_TABLE_AGENTS}; is --transpose meant?"
        )
    common = 1
    for denominator in {entry.denominator for row in table.rows for entry in row}:
        if (common := lcm(common, denominator)) >= 10**MAX_DIGITS:
            raise ClaimError(f"the entries' common denominator is beyond the limit of {MAX_DIGITS} digits; round them")
