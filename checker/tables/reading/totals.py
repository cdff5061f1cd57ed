"""Leaving out a row or a column of sums."""

import re
from dataclasses import replace

from checker.language.errors import ClaimError
from checker.tables.table import NamedTable

_TOTAL = re.compile(r"(grand )?(totals?|sum):?", re.IGNORECASE)


def without_totals(table: NamedTable) -> NamedTable:
    return _without_rows(_without_rows(table).transposed()).transposed()


def _without_rows(table: NamedTable) -> NamedTable:
    kept = [i for i, name in enumerate(table.agent_names) if not _TOTAL.fullmatch(name)]
    if not kept or len(kept) == len(table.rows):
        return table
    notices = list(table.notices)
    for i in sorted(set(range(len(table.rows))) - set(kept)):
        name = table.agent_names[i]
        for o, item in enumerate(table.items):
            if not _TOTAL.fullmatch(item) and table.rows[i][o] != sum(table.rows[k][o] for k in kept):
                raise ClaimError(f"{name!r} at {item[:40]!r} is not the sum of the others; delete it, or rename it")
        notices.append(f"{name!r} holds the sums, and is left out.")
    names = tuple(table.agent_names[i] for i in kept)
    return replace(table, rows=tuple(table.rows[i] for i in kept), agent_names=names, notices=tuple(notices))
