"""The argument and options of the commands that read a table."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import click

from checker.language.errors import ClaimError
from checker.language.exact import exact
from checker.language.models import read_model
from checker.language.tree import mentions

if TYPE_CHECKING:
    from checker.tables.table import NamedTable

_PARAMETERS = [
    click.argument("source", metavar="TABLE"),
    click.option("--values", type=click.Choice(["goods", "chores", "mixed"]), help="Chores are negative numbers."),
    click.option("--costs", is_flag=True, help="The entries are costs of chores, so each utility is minus its entry."),
    click.option("--blanks-are-zero", is_flag=True, help="Among chores, a blank or a dash is 0, not a forbidden pair."),
    click.option("--weights", metavar="LIST", help="Each agent's entitlement, as in 1,2,3 or 25%,75%."),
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
    from checker.tables.forbidden import FORBIDDEN, with_penalties
    from checker.tables.reading import read_table
    from checker.tables.reading.hints import Hints

    if costs and values == "goods":
        raise ClaimError("--costs are of chores; leave out --values goods")
    try:
        listed = None if weights is None else [_weight(word.strip()) for word in weights.split(",")]
        model = read_model(values or ("chores" if costs else "goods"), True, listed)
    except ClaimError:
        raise ClaimError("--weights needs a number above 0 for each agent, as in --weights 1,2,3") from None
    mark = {"point": ".", "comma": ",", None: None}[decimal]
    table = read_table(source, Hints(signs=model.values, costs=costs, decimal=mark, **hints))
    if len(model.listed_weights) not in (0, len(table.rows)):
        raise ClaimError(f"--weights lists {len(model.listed_weights)} for {len(table.rows)} agents; give one for each")
    table = replace(table, model=model)
    if costs:
        table = replace(table, rows=tuple(tuple(x if x is FORBIDDEN else -x for x in row) for row in table.rows))
        table = table.after(["Each cost is shown as a negative utility."])
    _tell(table.notices)
    return with_penalties(table)


def _weight(word: str) -> Fraction:
    return exact(word[:-1]) / 100 if word.endswith("%") else exact(word)


def noting_unused_weights(table: NamedTable, notions: list[Callable[..., Any]]) -> NamedTable:
    """Raises ClaimError if one of the notions has no meaning for the table."""
    from checker.tables.measuring import tree_of

    unweighted = [x.__name__ for x in notions if not mentions(tree_of(x, table), "weight", "entitlement")]
    if not (table.model.weights and unweighted):
        return table
    notice = f"The weights play no part in {', '.join(dict.fromkeys(unweighted))}."
    if "nash" in unweighted:
        notice += " To use them, solve has --maximize weighted_nash."
    _tell([notice])
    return replace(table, notices=(*table.notices, notice))


def _tell(notices: Iterable[str]) -> None:
    from checker.reporting.terminal import one_line

    for notice in notices:
        click.echo(f"Notice: {one_line(notice)}", err=True)
