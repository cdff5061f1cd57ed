"""The argument and options of the commands that read a table."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import click

if TYPE_CHECKING:
    from checker.tables.table import NamedTable

_PARAMETERS = [
    click.argument("source", metavar="TABLE"),
    click.option("--values", type=click.Choice(["goods", "chores", "mixed"]), help="Chores are negative numbers."),
    click.option("--costs", is_flag=True, help="The entries are costs of chores, so each utility is minus its entry."),
    click.option("--weights", metavar="LIST", help="Each agent's entitlement, as in 1,2,3."),
    click.option("--transpose", is_flag=True, help="The rows are items, and the columns agents."),
    click.option(
        "--decimal", type=click.Choice(["point", "comma"]), help="The decimal mark, where 1,234 leaves it open."
    ),
    click.option("--encoding", metavar="NAME", help="The file's encoding, if it is an older one such as cp1251."),
    click.option("--header/--no-header", default=None, help="Whether the first row has names, if that is not clear."),
    click.option("--names/--no-names", default=None, help="The same for the first column."),
    click.option("--sheet", metavar="NAME", help="The sheet of a workbook."),
    click.option("--columns", metavar="LIST", help="The columns of the items, as in lamp,desk or 3-7 or 'Points*'."),
    click.option("--agent-column", metavar="COLUMN", help="The column of the names, by its heading or number."),
    click.option("--long/--wide", default=None, help="Whether each row is an agent, an item and a value."),
    click.option(
        "--totals/--no-totals", default=None, help="Whether a row or column that looks like sums is left out."
    ),
]


def table_parameters(command: Callable[..., int]) -> Callable[..., int]:
    for parameter in reversed(_PARAMETERS):
        command = parameter(command)
    return command


def load_table(
    source: str, decimal: str | None, values: str | None, costs: bool, weights: str | None, **hints: Any
) -> NamedTable:
    from checker.language.errors import ClaimError
    from checker.language.models import read_model
    from checker.reporting.terminal import one_line
    from checker.tables.reading import read_table
    from checker.tables.reading.hints import Hints

    if costs and values == "goods":
        raise ClaimError("--costs are of chores; leave out --values goods")
    try:
        model = read_model(
            values or ("chores" if costs else "goods"), True, None if weights is None else weights.split(",")
        )
    except ClaimError:
        raise ClaimError("--weights needs a number above 0 for each agent, as in --weights 1,2,3") from None
    signs = "costs" if costs and model.sign else model.values
    table = read_table(source, Hints(signs=signs, decimal={"point": ".", "comma": ",", None: None}[decimal], **hints))
    if len(model.listed_weights) not in (0, len(table.rows)):
        raise ClaimError(f"--weights lists {len(model.listed_weights)} for {len(table.rows)} agents; give one for each")
    table = replace(table, model=model)
    if costs:
        table = replace(table, rows=tuple(tuple(-x for x in row) for row in table.rows))
        table = table.after(["Each cost is shown as a negative utility."])
    for notice in table.notices:
        click.echo(f"Notice: {one_line(notice)}", err=True)
    return table
