"""Finding the title, the names and the utilities in a grid of cells."""

from checker.language.errors import ClaimError
from checker.tables.reading import headings, long, wide
from checker.tables.reading.cells import Cell, Grid, check_count, is_words
from checker.tables.reading.columns import columns_of
from checker.tables.reading.header import is_header, is_size_line, refuse_formulas
from checker.tables.reading.hints import Clues, Hints
from checker.tables.reading.labels import could_be_labels, counts
from checker.tables.table import NamedTable


def arrange(grid: Grid, hints: Hints, clues: Clues) -> NamedTable:
    rows, notices = _without_margins(grid, hints.header, clues)
    header: list[Cell] = []
    if is_size_line(rows, clues, hints.header, notices):
        notices.append(f"The size at {rows.pop(0)[0].place} is left out.")
    elif is_header(rows, clues, notices) if hints.header is None else hints.header:
        header = rows.pop(0)
    if not rows:
        raise header[-1].refusal("this is the only row, and it is not all numbers; give a row for each agent")
    if header and rows[1:] and _names_the_index(rows[0], rows[1], clues):
        label = rows.pop(0)[0]
        notices.append(f"{label.text[:40]!r} at {label.place} is taken as the heading of the names.")
        header = [Cell("", label.place), *header[len(header) == len(rows[0]) :]]
    if header and len(header) == len(rows[0]) - 1 and _lacks_corner(header, rows, hints, clues):
        header = [Cell("", ""), *header]  # as R writes it
    width = len(header or rows[0])
    for row in rows:
        if len(row) != width:
            other = "the header" if header else "the first row"
            raise row[min(width, len(row) - 1)].refusal(
                f"this row has {len(row)} cells, but {other} has {width}; give each row one cell for each column"
            )
    return interpret(header, rows, hints, clues).after(notices)


def interpret(header: list[Cell], rows: Grid, hints: Hints, clues: Clues) -> NamedTable:
    """The table in rows of equal length, under a header that may be empty."""
    columns = columns_of(header, rows)
    if roles := long.roles_in(columns, hints):
        return long.read(roles, columns, hints, clues)
    return wide.read(columns, hints, clues)


def _names_the_index(row: list[Cell], following: list[Cell], clues: Clues) -> bool:
    """pandas gives the heading of the names a row of its own."""
    text = row[0].text
    if not text or _filled(row) > 1 or row[0].is_numeric or len(following) == 1:
        return False
    is_alike = following[0].text.startswith(text) or headings.of_agents(following[0].text)
    is_heading = (headings.is_corner(text) or headings.of_agents(text)) and not is_alike
    is_set_apart = clues.set_off or (clues.spaced and (clues.indented or text.islower()))
    return is_heading or (len(row) == 1 and is_set_apart)


def _lacks_corner(header: list[Cell], rows: Grid, hints: Hints, clues: Clues) -> bool:
    column = [row[0] for row in rows]
    if hints.names is False or not header[0].text:
        return False
    if headings.is_corner(header[0].text):  # which then heads the second column, after the numbers of the rows
        return could_be_labels(column) and not any(cell.is_numeric for row in rows for cell in row[1:2])
    return bool(hints.names or clues.indented or counts(column) or any(c.text and not c.is_numeric for c in column))


def _filled(row: list[Cell]) -> int:
    return sum(bool(cell.text or cell.fault) for cell in row)


def _without_margins(grid: Grid, header: bool | None, clues: Clues) -> tuple[Grid, list[str]]:
    """Without blank rows and columns, the lines above the table, and a note set off below it."""
    grid = [row for row in grid if not (row and row[0].text.startswith('{"ImportId"'))]  # Qualtrics' third header
    numbered = [(number, row) for number, row in enumerate(grid) if _filled(row)]
    if not numbered:
        raise ClaimError("the table is empty; give a row of numbers for each agent")
    rows, notices = [row for _, row in numbered], []
    check_count(sum(map(_filled, rows)) // 2)
    end = len(rows)
    while end > 1 and _filled(rows[end - 1]) == 1 and is_words(rows[end - 1]):
        end -= 1
    if end < len(rows) and numbered[end][0] > numbered[end - 1][0] + 1 and not is_words(rows[end - 1]):
        notices.append(f"The text from {rows[end][0].place} on is taken as a note.")
        rows = rows[:end]
    if start := _title_rows(rows, header, clues):
        notices.append(f"The text above {rows[start][0].place} is taken as a title.")
        rows = rows[start:]
    used = {k for row in rows for k, cell in enumerate(row) if cell.text or cell.fault}
    # A row may end in spare separators, but an empty column inside the table may be an item that nobody values.
    return [row[min(used) : max(used) + 1] or row[-1:] for row in rows], notices


def _heads_agents(row: list[Cell]) -> bool:
    return headings.is_corner(row[0].text) or any(headings.of_agents(cell.text) for cell in row)


def _title_rows(rows: Grid, header: bool | None, clues: Clues) -> int:
    """Lines above the header that are narrower than it, or single cells of text above the table."""
    widest = max(map(_filled, rows))
    for k, row in enumerate(rows[:-1]):
        is_whole = is_words(row) and _filled(row) == widest > 1 and (not k or _filled(rows[k - 1]) == 1)
        if is_whole and _heads_agents(row) and not _heads_agents(rows[k + 1]):
            return k  # even if the row below has no numbers
        if is_words(row) and _filled(row) > 1 and not is_words(rows[k + 1]) and _filled(row) >= widest - 1:
            if all(_filled(above) < _filled(row) or is_words(above) for above in rows[:k]):
                for above in rows[:k]:
                    if _filled(above) > 1:
                        refuse_formulas(row, clues, "write one in its place, such as 0.01 for a small amount")
                    if not header:
                        _refuse_agent_as_header(above, row)
                return k
            break
    k = 0
    left = min(next(column for column, cell in enumerate(row) if cell.text or cell.fault) for row in rows)
    while k < len(rows) - 1 and widest > 1 and _filled(rows[k]) == 1 and is_words(rows[k]):
        if not any(cell.text for cell in rows[k][: left + 1]):
            break  # the header of a single item
        k += 1
    if (
        k
        and len(rows[k - 1]) == len(rows[k]) > 1
        and not (header or is_header([row[left:] for row in rows[k:]], Clues(), []))
    ):
        first = rows[k][left]
        if first.text and not first.is_numeric:
            raise rows[k - 1][left].refusal("this may be a title or an agent without values; delete it, or write 0s")
    return k


def _refuse_agent_as_header(above: list[Cell], row: list[Cell]) -> None:
    """A row without numbers under a whole header may be an agent."""
    if (
        len(above) == len(row)
        and len(row) > 1
        and all(cell.text for cell in above[1:])
        and not headings.is_corner(row[0].text)
    ):
        is_repeated = len({cell.text for cell in above[1:]}) < len(above) - 1
        if not is_repeated and not any(headings.of_agents(c.text) or headings.of_times(c.text) for c in row):
            cell = next(cell for cell in row[1:] if cell.text)
            raise cell.refusal(
                f"{cell.text[:40]!r} is not a number; write one, or give --header if this row names the items"
            )
