"""Options that several commands share."""

import math
from pathlib import Path

import click


def positive_seconds(context: click.Context, parameter: click.Parameter, value: float) -> float:
    if not (math.isfinite(value) and value > 0):
        raise click.BadParameter("give a number of seconds above 0")
    return value


paths = click.argument("paths", nargs=-1, type=click.Path(path_type=Path, readable=False))
containing = click.option("-k", "containing", default="", metavar="TEXT", help="Only claims whose names contain this.")
as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON document instead of text.")
engine = click.option(
    "--engine",
    type=click.Choice(["auto", "z3", "hypothesis"]),
    default="auto",
    show_default=True,
    help="z3 proves, hypothesis tests, and auto uses both.",
)
timeout = click.option(
    "--timeout",
    default=60.0,
    callback=positive_seconds,
    show_default=True,
    metavar="SECONDS",
    help="Time allowed for each claim.",
)
