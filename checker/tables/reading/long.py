"""Long format: each row is an agent, an item and a value."""

import unicodedata
from collections.abc import Callable
from typing import NamedTuple

from checker.language.errors import ClaimError
from checker.tables.reading import headings
from checker.tables.reading.cells import Cell, check_count, table_of
from checker.tables.reading.columns import Column, find, listed, pick
from checker.tables.reading.hints import Clues, Hints
from checker.tables.reading.labels import largest, whole_numbers
from checker.tables.table import NamedTable

_MANY_ROWS = 6  # so many rows of utilities are seldom in order by chance


class Roles(NamedTuple):
    agent: Column
    item: Column
    value: Column


def roles_in(columns: list[Column], hints: Hints) -> Roles | None:
    """None for a table with a row for each agent."""
    if hints.long:
        return _declared(columns, hints)
    if hints.long is False or hints.names is not None or hints.columns is not None or hints.agent_column is not None:
        return None
    if roles := _by_headings(columns):
        if roles.item.words or (_repeats(roles.agent) and (roles.agent.words or len(columns) == 3)):
            return roles
        if len(columns) == 3 or _repeats(roles.agent):
            raise _in_doubt(roles)
    if not (roles := _by_position(columns)) or not _repeats(roles.agent) or not _repeats(roles.item):
        return None
    if not roles.value.numbers or headings.of_details(roles.agent.heading) or headings.of_details(roles.item.heading):
        return None
    if roles.agent.words and roles.item.words and not (roles.agent.numbers or roles.item.numbers):
        return roles
    if _lists_pairs(roles):
        raise _in_doubt(roles)
    return None


def _in_doubt(roles: Roles) -> ClaimError:
    return roles.agent.cells[0].refusal(
        "each row may be an agent, an item and a value; give --long if so, or --wide if it is one agent's utilities"
    )


def _repeats(column: Column) -> bool:
    return len(column.filled) == len(column.cells) and not column.is_distinct


def _declared(columns: list[Column], hints: Hints) -> Roles:
    if hints.columns is not None:
        picked = pick(hints.columns, columns)
        if hints.agent_column is not None:
            agent = find(hints.agent_column, columns)
            picked = [agent, *(column for column in picked if column is not agent)]
        roles = Roles(*picked) if len(picked) == 3 else None
    elif (roles := _by_headings(columns) or _by_position(columns)) and hints.agent_column is not None:
        agent = find(hints.agent_column, columns)
        roles = Roles(agent, roles.agent if agent is roles.item else roles.item, roles.value)
    if roles is None:
        raise ClaimError(f"--long takes three columns; give --columns AGENT,ITEM,VALUE from {listed(columns)}")
    return roles


def _by_headings(columns: list[Column]) -> Roles | None:
    def headed(test: Callable[[str], bool]) -> list[Column]:
        return [column for column in columns if test(column.heading)]

    agents, items, values = headed(headings.of_agents), headed(headings.of_items), headed(headings.of_values)
    if values[1:]:  # beside a value, a weight is an entitlement
        values = [column for column in values if not headings.of_quantities(column.heading)]
    if not agents or not items or len(values) != 1:
        return None
    # Of a number and a name for the same thing, the number is the one that cannot be shared.
    agent, item = (
        max(found, key=lambda column: len({cell.text for cell in column.cells})) for found in (agents, items)
    )
    return Roles(agent, item, values[0])


def _by_position(columns: list[Column]) -> Roles | None:
    if (
        len(columns) == 4
        and columns[0].is_distinct
        and (columns[0].is_times or columns[0].head and not columns[0].heading)
    ):
        columns = columns[1:]
    if len(columns) != 3:
        return None
    first, second, value = columns
    is_turned = headings.of_items(first.heading) or headings.of_agents(second.heading)
    return Roles(second, first, value) if is_turned else Roles(first, second, value)


def _lists_pairs(roles: Roles) -> bool:
    """Whether two columns, not both of words, look like a listing of pairs."""
    pairs = [(agent.text, item.text) for agent, item in zip(roles.agent.cells, roles.item.cells, strict=True)]
    if len(set(pairs)) < len(pairs):
        return False
    if roles.agent.words or roles.item.words:
        return True
    agents, items = whole_numbers(roles.agent.cells), whole_numbers(roles.item.cells)
    if not agents or not items or largest([*roles.agent.cells, *roles.item.cells, *roles.value.cells]) <= 1:
        return False
    if headings.of_agents(roles.agent.heading) or headings.of_items(roles.item.heading):
        return True
    orders = list(zip(agents, items, strict=True)), list(zip(items, agents, strict=True))
    is_sorted = any(order == sorted(order) for order in orders)
    is_complete = len(pairs) == len(set(agents)) * len(set(items))
    is_numbered = all(min(side) <= 1 and max(side) - min(side) < len(set(side)) for side in (agents, items))
    is_many = len(pairs) >= _MANY_ROWS
    return (is_complete and is_sorted) or is_complete + is_sorted + is_numbered + is_many >= 3


def _refuse_misspelt(names: dict[str, Cell]) -> None:
    """Long format repeats each name, and a second spelling would be another agent or item."""
    first: dict[str, Cell] = {}
    for name, cell in names.items():
        plain = unicodedata.normalize("NFKC", name).casefold().strip(".,*_ ")
        if (other := first.setdefault(plain, cell)) is not cell:
            raise cell.refusal(f"{name[:40]!r} may be {other.text[:40]!r} of {other.place}; correct it, or give --long")


def read(roles: Roles, columns: list[Column], hints: Hints, clues: Clues) -> NamedTable:
    if roles.value.head and headings.of_ranks(roles.value.heading) and not hints.long:
        raise roles.value.head.refusal("these look like ranks, not utilities; give --long if more is better")
    agents: dict[str, Cell] = {}
    items: dict[str, Cell] = {}
    values: dict[tuple[str, str], Cell] = {}
    for agent, item, value in zip(*(column.cells for column in roles), strict=True):
        for name in (agent, item):
            if not name.text:
                raise name.refusal("a name is missing; give each row an agent and an item")
        agents.setdefault(agent.text, agent)
        items.setdefault(item.text, item)
        if (other := values.setdefault((agent.text, item.text), value)) is not value:
            raise value.refusal(f"{agent.text[:40]!r} also values {item.text[:40]!r} at {other.place}; keep one")
    check_count(len(agents) * len(items))
    if not hints.long:
        _refuse_misspelt(agents)
        _refuse_misspelt(items)
    body = [[values.get((a, o)) or Cell("", f"agent {a[:40]!r}, item {o[:40]!r}") for o in items] for a in agents]
    notices = [
        f"Read as long format, with the agents in {roles.agent.title}, the items in {roles.item.title} "
        f"and the values in {roles.value.title}."
    ]
    if left_out := [column for column in columns if column not in roles]:
        notices.append(f"Left out: {listed(left_out)}. --long with --columns picks the three columns.")
    return table_of(body, list(agents.values()), list(items.values()), hints, clues.doubt_points).after(notices)
