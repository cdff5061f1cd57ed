"""A row for each agent: which column has the names, which are items, and which are neither."""

import re

from checker.language.errors import ClaimError
from checker.tables.reading import headings
from checker.tables.reading.cells import table_of
from checker.tables.reading.columns import Column, find, listed, pick
from checker.tables.reading.header import refuse_formulas
from checker.tables.reading.hints import Clues, Hints
from checker.tables.reading.labels import could_be_labels, counts, largest, look_like_codes
from checker.tables.reading.totals import is_total
from checker.tables.table import NamedTable

_LONG_COUNT = 6  # so many agents' utilities seldom count up by chance


def read(columns: list[Column], hints: Hints, clues: Clues) -> NamedTable:
    notices: list[str] = []
    picked = pick(hints.columns, columns) if hints.columns is not None else []
    if hints.agent_column is not None:
        names: Column | None = find(hints.agent_column, columns)
    elif hints.names is not None:
        names = columns[0] if hints.names else None
    else:
        # A list of columns may well include that of the names.
        names = _names(columns, [column for column in picked if column.numbers], clues, notices)
    others = [column for column in columns if column is not names]
    items = (
        [column for column in picked if column is not names]
        if picked
        else _items(others, names is not None, hints, clues)
    )
    if not picked and hints.names is not False:
        notices += _about_codes(items)
    kept = set(items)
    if left_out := [column for column in others if column not in kept]:
        reason = "not picked" if picked else "not utilities"
        notices.append(f"Left out as {reason}: {listed(left_out)}." + ("" if picked else " --columns picks the items."))
    body = [list(row) for row in zip(*(column.cells for column in items), strict=True)]
    heads = [column.head for column in items if column.head]
    agents = list(names.cells) if names else []
    if agents and not agents[-1].text and is_total(columns[0].cells[-1].text):
        agents[-1] = columns[0].cells[-1]
    return table_of(body, agents, heads, hints, clues.doubt_points).after(notices)


def _names(columns: list[Column], picked: list[Column], clues: Clues, notices: list[str]) -> Column | None:
    first = columns[0]
    free = [column for column in columns if column not in picked]
    texts = [column for column in free if column.is_text and not column.is_times]
    starts_with_names = first in free and _starts_with_names(columns, is_sure=bool(picked))
    is_incidental = first.is_times or headings.of_details(first.heading) or not first.words
    headed = [column for column in texts if headings.of_agents(column.heading)]
    is_headed = headings.of_agents(first.heading) and bool(first.filled)
    if starts_with_names and (is_headed or not (is_incidental or headed)):
        headed.insert(0 if first.words else len(headed), first)
    candidates = [
        *(column for column in texts if not headings.of_details(column.heading) and not clues.matrix),
        *([first] if starts_with_names and not first.is_times else []),
        *(column for column in free if _is_identifier(column) and columns[1:]),
        *(column for column in texts if all("@" in cell.text for cell in column.cells)),
        *([first] if starts_with_names else []),
    ]
    chosen = next((column for column in headed or candidates if column.is_distinct), None)
    if chosen is None and (headed or (starts_with_names and not first.is_times)):
        chosen = (headed or [first])[0]  # to be refused, by the name that is repeated or missing
    if chosen and not picked and not (chosen.head and headings.is_corner(chosen.heading)):
        refuse_formulas(chosen.cells, Clues(matrix=clues.matrix), "write one, or give --names if this column has names")
    if chosen is None and not picked:
        _doubt_numbering(columns, notices)
    elif chosen and (chosen is not first or not (first.words or headings.is_corner(first.heading))):
        notices.append(f"The names are taken from {chosen.title}. --agent-column picks another column.")
    return chosen


def _starts_with_names(columns: list[Column], is_sure: bool) -> bool:
    first = columns[0]
    if first.head and columns[1:]:
        heads_all = all(headings.is_corner(column.heading) for column in columns)  # as "item" may
        if first.heading in ("", "i") or (headings.is_corner(first.heading) and not heads_all):
            return True
        # Buyer beside Seller is an agent of a table that is to be transposed.
        is_alone = not any(headings.of_agents(column.heading) and column.numbers for column in columns[1:])
        if _is_identifier(first) or (headings.of_agents(first.heading) and is_alone and could_be_labels(first.cells)):
            return True
    if first.words and first.numbers and not (is_sure or first.is_times or first.is_text):
        odd = first.words[0] if len(first.words) <= len(first.numbers) else first.numbers[0]
        raise odd.refusal(f"{odd.text[:40]!r} is in a column of both names and numbers; correct it, or give --names")
    return bool(first.words)


def _is_identifier(column: Column) -> bool:
    if not column.filled or not _is_headed_as_identifier(column):
        return False
    return could_be_labels(column.numbers) and len(column.numbers) + len(column.words) >= len(column.cells) - 1


def _is_headed_as_identifier(column: Column) -> bool:
    heading = column.heading
    return headings.of_identifiers(heading) and (column.number == 1 or not headings.could_be_either(heading))


def _doubt_numbering(columns: list[Column], notices: list[str]) -> None:
    first = columns[0]
    if not columns[1:] or not first.cells[1:]:
        return
    others = (cell for column in columns[1:] for cell in column.numbers)
    if look_like_codes(first.cells, others, factor=20) or (counts(first.cells) and len(first.cells) >= _LONG_COUNT):
        raise first.cells[0].refusal(
            "this column looks like the labels of the rows; give --names if it is, or --no-names if it holds utilities"
        )
    if counts(first.cells) and (first.head or first.cells[2:]):
        notices.append("The first column counts up, and is read as utilities. If it numbers the agents, give --names.")


def _items(columns: list[Column], is_named: bool, hints: Hints, clues: Clues) -> list[Column]:
    """Without the columns that are plainly something else."""
    declared = [column for column in columns if column.number == 1 and hints.names is False and not column.words]
    if not any(column.numbers and not (column.is_text or _is_aside(column, is_named)) for column in columns):
        return columns
    items = []
    for column in columns:
        is_symbolic = clues.mathematical and not any(len(cell.text) > 3 for cell in column.words)
        if column in declared or not (_is_aside(column, is_named) or (column.is_text and not is_symbolic)):
            items.append(column)
    for column in items:
        if column.head and column not in declared:
            _doubt_item(column, items)
    return items


def _is_aside(column: Column, is_named_elsewhere: bool) -> bool:
    heading = column.heading
    if column.is_times or _is_identifier(column):
        return True
    is_first_label = column.number == 1 and column.head and (headings.is_corner(heading) or headings.of_agents(heading))
    if is_first_label and is_named_elsewhere and could_be_labels(column.cells):
        return True  # an index, where the names are in another column
    if not column.filled:
        tests = headings.of_remarks, headings.of_times, headings.of_agents, headings.of_identifiers
        return any(test(heading) for test in tests)
    return column.is_text and (headings.of_details(heading) or headings.of_agents(heading) or column.number == 1)


def _about_codes(items: list[Column]) -> list[str]:
    """A house is worth far more than the rest too, so this is no reason to ask."""
    top = max(items, key=lambda column: largest(column.numbers), default=None)
    others = [cell for column in items if column is not top for cell in column.numbers]
    if top and others and look_like_codes(top.cells, others, factor=20):
        return [f"{top.title} is read as an item. If it holds identifiers, pick the items with --columns."]
    return []


def _doubt_item(column: Column, items: list[Column]) -> None:
    if column.words and not column.numbers:
        cell = column.words[0]
        raise cell.refusal(f"{cell.text[:40]!r} is not a number; correct it, or pick the items with --columns")
    is_identifier = _is_headed_as_identifier(column) or (
        headings.of_details(column.heading) and all(re.fullmatch(r"[+\d ]{7,}", cell.text) for cell in column.cells)
    )
    is_a_letter = column.heading.lower() == "w" and any(item.heading.lower() in ("v", "x", "z") for item in items)
    if items[1:] and (is_identifier or (headings.of_quantities(column.heading) and not is_a_letter)):
        place = column.head.place if column.head else ""
        raise ClaimError(f"{place}: {column.title} may not be an item; list the items, as in {_example(column, items)}")


def _example(doubted: Column, items: list[Column]) -> str:
    """A value for --columns without the doubted column. Ranges always go by position."""
    runs: list[list[int]] = []
    for column in items:
        if column is not doubted:
            if not runs or runs[-1][-1] != column.number - 1:
                runs.append([])
            runs[-1].append(column.number)
    return "--columns " + ",".join(f"{run[0]}-{run[-1]}" for run in runs)
