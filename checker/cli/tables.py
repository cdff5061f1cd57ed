"""The argument and options of the commands that read a table."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import click

if TYPE_CHECKING:
    from checker.tables.table import NamedTable

_PARAMETERS = [
    click.argument("source", metavar="TABLE"),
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


def load_table(source: str, decimal: str | None, **hints: Any) -> NamedTable:
    from checker.reporting.terminal import one_line
    from checker.tables.reading import read_table
    from checker.tables.reading.hints import Hints

    table = read_table(source, Hints(decimal={"point": ".", "comma": ",", None: None}[decimal], **hints))
    for notice in table.notices:
        click.echo(f"Notice: {one_line(notice)}", err=True)
    return table
