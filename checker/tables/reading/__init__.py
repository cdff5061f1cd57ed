"""One reader for every kind of table. Each format yields cells, and no cell is ever evaluated."""

import re
import sys
from math import lcm
from pathlib import Path

from checker.language.errors import ClaimError, Location
from checker.language.files import read_at_most
from checker.language.limits import MAX_DIGITS, MAX_TABLE_AGENTS, MAX_TABLE_BYTES
from checker.tables.reading import delimited, documents, latex, printed, spliddit
from checker.tables.reading.decoding import decode
from checker.tables.reading.hints import Clues, Hints
from checker.tables.reading.layout import arrange
from checker.tables.reading.rankings import refuse_rankings
from checker.tables.reading.totals import without_totals
from checker.tables.table import NamedTable


def read_table(source: str, hints: Hints) -> NamedTable:
    """From a path, or from standard input if that is "-"."""
    try:
        if source != "-":
            raw = read_at_most(Path(source), MAX_TABLE_BYTES)
        elif len(raw := sys.stdin.buffer.read(MAX_TABLE_BYTES + 1)) > MAX_TABLE_BYTES:
            raise ClaimError(f"larger than the limit of {MAX_TABLE_BYTES:,} bytes for a table")
        table = without_totals(_parse(raw, Path(source).suffix.lower(), hints), hints.totals)
        _check_limits(table := table.transposed() if hints.transpose else table)
    except ClaimError as error:
        raise ClaimError(error.message, Location("standard input" if source == "-" else source)) from None
    return table


def _parse(raw: bytes, suffix: str, hints: Hints) -> NamedTable:
    if raw.startswith(b"PK\x03\x04"):
        from checker.tables.reading.workbook import cells_of

        return arrange(cells_of(raw, hints.sheet), hints, Clues())
    if raw.startswith(b"\xd0\xcf\x11\xe0"):
        raise ClaimError("an old or password-protected workbook cannot be read; save it as .xlsx or .csv")
    text, notices = decode(raw, hints.encoding)
    text = re.sub(r"(?m)^```\w*$", "", text)  # the fence of a table pasted from Markdown
    return _parse_text(text, suffix, hints).after(notices)


def _parse_text(text: str, suffix: str, hints: Hints) -> NamedTable:
    refuse_rankings(text, suffix)
    if re.match(r"\s*[\[{][\[{\s]*'", text) and '"' not in text:
        text = text.replace("'", '"')  # as Python prints a dict
    is_json = suffix == ".json" or re.match(r'\s*(\[\s*[\[{\]]|\{\s*["}])', text)
    if not (is_json and documents.is_valid(text)) and (array := printed.bracketed(text)):
        plain = hints._replace(header=bool(hints.header), names=bool(hints.names), long=bool(hints.long))
        return arrange(array, plain._replace(decimal=hints.decimal or "."), Clues())
    if is_json:
        return documents.read(text, hints)
    if suffix == ".tex" or latex.is_tabular(text):
        grid, has_header = latex.cells_of(text)
        return arrange(grid, hints, latex.clues_of(text)._replace(set_off=has_header))
    if suffix == ".instance" or spliddit.is_instance(text):
        if hints.columns is not None or hints.agent_column is not None or hints.long:
            raise ClaimError("an .instance has no columns to pick; leave out --columns, --agent-column and --long")
        return spliddit.read(text, hints)
    text, skipped = delimited.without_comments(text)
    text, rescaled = printed.as_columns(text)
    grid, clues = delimited.cells_of(text)
    return arrange(grid, hints, clues).after([*skipped, *rescaled])


def _check_limits(table: NamedTable) -> None:
    if len(table.rows) > MAX_TABLE_AGENTS:
        raise ClaimError(
            f"{len(table.rows):,} agents are beyond the limit of {MAX_TABLE_AGENTS}; is --transpose meant?"
        )
    common = 1
    for denominator in {entry.denominator for row in table.rows for entry in row}:
        if (common := lcm(common, denominator)) >= 10**MAX_DIGITS:
            raise ClaimError(f"the entries' common denominator is beyond the limit of {MAX_DIGITS} digits; round them")
