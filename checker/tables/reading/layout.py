"""Finding the title, the names and the utilities in a grid of cells."""

import re
from dataclasses import replace

from checker.language.errors import ClaimError
from checker.tables.reading.cells import Cell, Grid, check_count, table_of
from checker.tables.table import NamedTable

_CORNER = re.compile(
    r"((agent|name|player|person|people|student|bidder|participant|heir|item|good|object|id|index)s?[\W_]*)+"
    r"|#|unnamed: 0",
    re.IGNORECASE,
)
_TOTAL = re.compile(r"(grand )?(totals?|sum):?", re.IGNORECASE)


def arrange(grid: Grid, decimal: str | None, doubt_points: bool = False) -> NamedTable:
    rows, notices = _without_margins(grid)
    header = rows.pop(0) if _is_header(rows) else []
    if not rows:
        raise header[-1].refusal("this is the only row, and it is not all numbers; give a row for each agent")
    named = _has_names(header, rows)
    if header and named and len(header) == len(rows[0]) - 1 and header[0].text and not _is_corner(header[0]):
        header = [Cell("", ""), *header]  # as R writes it
    width = len(header or rows[0])
    for row in rows:
        if len(row) != width:
            other = "the header" if header else "the first row"
            raise row[min(width, len(row) - 1)].refusal(
                f"this row has {len(row)} cells, but {other} has {width}; give each row one cell for each column"
            )
    agents = [row[0] for row in rows] if named else []
    table = table_of([row[named:] for row in rows], agents, header[named:], decimal, doubt_points)
    return _without_totals(
        _without_totals(replace(table, notices=(*notices, *table.notices))).transposed()
    ).transposed()


def _filled(row: list[Cell]) -> int:
    return sum(bool(cell.text or cell.fault) for cell in row)


def _is_words(row: list[Cell]) -> bool:
    return not any(cell.is_numeric for cell in row)


def _is_corner(cell: Cell) -> bool:
    return not cell.text or bool(_CORNER.fullmatch(cell.text))


def _without_margins(grid: Grid) -> tuple[Grid, list[str]]:
    """Without blank rows and columns, the lines above the table, and a note set off below it."""
    numbered = [(number, row) for number, row in enumerate(grid) if _filled(row)]
    if not numbered:
        raise ClaimError("the table is empty; give a row of numbers for each agent")
    rows, notices = [row for _, row in numbered], []
    check_count(sum(map(_filled, rows)) // 2)
    end = len(rows)
    while end > 1 and _filled(rows[end - 1]) == 1 and _is_words(rows[end - 1]):
        end -= 1
    if end < len(rows) and numbered[end][0] > numbered[end - 1][0] + 1 and not _is_words(rows[end - 1]):
        notices.append(f"The text from {rows[end][0].place} on is taken as a note.")
        rows = rows[:end]
    if start := _title_rows(rows):
        notices.append(f"The text above {rows[start][0].place} is taken as a title.")
        rows = rows[start:]
    used = {k for row in rows for k, cell in enumerate(row) if cell.text or cell.fault}
    # A row may end in spare separators, but an empty column inside the table may be an item that nobody values.
    return [row[min(used) : max(used) + 1] or row[-1:] for row in rows], notices


def _title_rows(rows: Grid) -> int:
    """Lines above the header that are narrower than it, or single cells of text above the table."""
    widest = max(map(_filled, rows))
    for k, row in enumerate(rows[:-1]):
        if _is_words(row) and _filled(row) > 1 and not _is_words(rows[k + 1]) and _filled(row) >= widest - 1:
            if all(_filled(above) < _filled(row) or _is_words(above) for above in rows[:k]):
                return k
            break
    k = 0
    left = min(next(column for column, cell in enumerate(row) if cell.text or cell.fault) for row in rows)
    while k < len(rows) - 1 and widest > 1 and _filled(rows[k]) == 1 and _is_words(rows[k]):
        if not any(cell.text for cell in rows[k][: left + 1]):
            break  # the header of a single item
        k += 1
    if k and len(rows[k - 1]) == len(rows[k]) > 1 and not _is_header([row[left:] for row in rows[k:]]):
        first = rows[k][left]
        if first.text and not first.is_numeric:
            raise rows[k - 1][left].refusal("this may be a title or an agent without values; delete it, or write 0s")
    return k


def _counts(cells: list[Cell]) -> bool:
    texts = [cell.text for cell in cells]
    return any(texts == [str(start + k) for k in range(len(texts))] for start in (0, 1))


def _is_header(rows: Grid) -> bool:
    first, rest = rows[0], rows[1:]
    if _is_words(first) and (any(cell.text for cell in first[1:]) or len(first) == 1):
        return True
    if not rest or not _is_corner(first[0]):
        return False
    if first[0].text or any(cell.text and not cell.is_numeric for cell in first):
        return True
    # An empty corner and numbers: a header if the rows below have names, or are numbered as the columns are.
    column = [row[0] for row in rest]
    return all(cell.text and not cell.is_numeric for cell in column) or (_counts(first[1:]) and _counts(column))


def _has_names(header: list[Cell], rows: Grid) -> bool:
    column = [row[0] for row in rows]
    if header and len(header) > 1 and (not header[0].text or (_is_corner(header[0]) and not _is_item(header))):
        return True
    words = [cell for cell in column if cell.text and not cell.is_numeric]
    if words and (numbers := [cell for cell in column if cell.is_numeric and re.search(r"\d", cell.text)]):
        odd = words[0] if len(words) <= len(numbers) else numbers[0]
        raise odd.refusal(
            f"{odd.text[:40]!r} is in a column of both names and numbers; correct it, or head the column `agent`"
        )
    if header and not words and len(header) == len(rows[0]) - 1 and _counts(column):
        return True
    return bool(words)


def _is_item(header: list[Cell]) -> bool:
    """Whether a word such as "item" heads every column, and so is no corner."""
    return all(map(_is_corner, header))


def _without_totals(table: NamedTable) -> NamedTable:
    if len(table.agent_names) < 2 or not _TOTAL.fullmatch(name := table.agent_names[-1]):
        return table
    if list(table.rows[-1]) != [sum(column) for column in zip(*table.rows[:-1], strict=True)]:
        raise ClaimError(f"{name!r} is not the sum of the others; delete it if it is a total, or rename it")
    notices = (*table.notices, f"{name!r} holds the sums, and is left out.")
    return replace(table, rows=table.rows[:-1], agent_names=table.agent_names[:-1], notices=notices)
