"""Leaving out a row or a column of sums or means."""

import re
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from checker.language.errors import ClaimError
from checker.tables.table import NamedTable

_WORD = "(sub|grand )?(totals?|sums?|summe|gesamt|totaal|totale|somme|suma|soma|итого|合計|合计|总计|mean|average|avg)"
_OF = "(row|col|column|point|pt|value|utility|utilities|score|bid|budget|spent|amount|of|per|all|item|agent)s?"
_SURELY = re.compile(rf"({_OF}[ _]?)?{_WORD}([ _]?{_OF}){{0,3}}( ?\(.*\))?[:.]?", re.IGNORECASE)
_PERHAPS = re.compile(rf".*(?<![^\W_]){_WORD}(?![^\W_]).*|\(?all\)?|overall|margins?|Σ|∑|\\sum|\\Sigma", re.IGNORECASE)
_NAMES_TOO = frozenset({"suma", "soma", "somme"})
_ROUNDING = Fraction(1, 20)  # of a mean shown with one decimal


def without_totals(table: NamedTable, totals: bool | None) -> NamedTable:
    """`totals` is what the user has said: to leave out whatever looks like them, or nothing."""
    if totals is False:
        return table
    has_margins = bool(table.agent_names) and table.agents[-1] == table.items[-1] and is_total(table.agents[-1])
    if totals is None and not is_total(table.agents[-1]) and _ends_in_sums(table) and _ends_in_sums(table.transposed()):
        raise ClaimError("the last row and column are the sums of the others; give --totals or --no-totals")
    table = _without_rows(table, totals, has_margins, "row")
    return _without_rows(table.transposed(), totals, has_margins, "column").transposed()


def is_total(name: str) -> bool:
    return bool(_SURELY.fullmatch(name[:80]) or _PERHAPS.fullmatch(name[:80]))


def _ends_in_sums(table: NamedTable) -> bool:
    """Whether the last row is the sum of the others, in too many ways for chance."""
    *others, last = table.rows
    if any(total != sum(row[o] for row in others) for o, total in enumerate(last)):
        return False
    varied = len({column for column in zip(*table.rows, strict=True) if sum(map(bool, column)) > 2})
    return varied > 1 and varied + len(others) > 4


def _mismatch(table: NamedTable, row: int, others: Sequence[int]) -> str | None:
    """An item at which the row is not the sum, unless it is the mean throughout."""
    sums = {o: sum(table.rows[k][o] for k in others) for o, item in enumerate(table.items) if not is_total(item)}
    is_called_mean = re.search("mean|average|avg|all", table.agents[row], re.IGNORECASE)
    if is_called_mean and all(abs(table.rows[row][o] - Fraction(x, len(others))) <= _ROUNDING for o, x in sums.items()):
        return None
    return next((table.items[o] for o, total in sums.items() if table.rows[row][o] != total), None)


def _without_rows(table: NamedTable, totals: bool | None, has_margins: bool, side: str) -> NamedTable:
    named = [i for i, name in enumerate(table.agent_names) if is_total(name)]
    others = sorted(set(range(len(table.rows))) - set(named))
    notices, dropped = list(table.notices), set()
    for i in named if others else []:
        name = table.agent_names[i]
        is_sure = has_margins or bool(_SURELY.fullmatch(name[:80]) and name.lower() not in _NAMES_TOO)
        item = _mismatch(table, i, others)
        if totals or (item is None and (is_sure or (others[1:] and sum(map(bool, table.rows[i])) > 1))):
            dropped.add(i)
            notices.append(f"{name[:40]!r} is a {side} of sums or means, and is left out. --no-totals keeps it.")
        elif item is not None and is_sure:
            raise ClaimError(
                f"{name[:40]!r} at {item[:40]!r} is not the sum of the others; "
                "give --totals to leave it out, or --no-totals to keep it"
            )
        elif name.lower() not in _NAMES_TOO:
            notices.append(f"{name[:40]!r} is read as utilities. If it holds sums, give --totals.")
    if not named and _ends_in_sums(table):
        if totals:
            dropped.add(len(table.rows) - 1)
        fate = "is left out." if totals else "is read as utilities. --totals leaves it out."
        notices.append(f"The last {side} is the sum of the others, and {fate}")
    rows = tuple(row for i, row in enumerate(table.rows) if i not in dropped)
    names = tuple(name for i, name in enumerate(table.agent_names) if i not in dropped)
    return replace(table, rows=rows, agent_names=names, notices=tuple(notices))
