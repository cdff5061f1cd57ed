"""checker measure"""

import os
from pathlib import Path
from typing import Any

import click

from checker.cli import options
from checker.cli.exits import AS_EXPECTED
from checker.cli.tables import load_table, noting_unused_weights, table_parameters
from checker.language.errors import ClaimError


@click.command(short_help="Give every notion for one allocation of a table.")
@click.option("--owners", required=True, metavar="LIST", help="Each item's owner, as in 2,1,3 or Bob,Ann,-.")
@click.option("--plot", type=options.OutputFile(*options.IMAGES), help="Draw the Lorenz curve and the envy matrix.")
@table_parameters
@options.time_limit(60, "For all notions together, the quick ones first. One that does not finish is skipped.")
@options.as_json
def measure(owners: str, plot: Path | None, timeout: float, as_json: bool, **reading: Any) -> int:
    """Measure an allocation of TABLE, a CSV, TSV, xlsx, ods, JSON, .instance or LaTeX file, or - for standard input.

    An owner is an agent's name, a number from 1, or - for nobody.
    """
    from checker.reporting import allocations
    from checker.reporting.progress import Progress
    from checker.tables import measuring
    from checker.tables.solving import interruption

    table = load_table(**reading)
    if plot and (table.model.sign < 1 or table.model.weights):
        raise ClaimError("--plot draws only goods without weights; leave it out")
    allocation = measuring.read_owners(owners, table)
    with Progress("measuring") as progress:
        found = measuring.measure(table, allocation, timeout, progress.update)
    table = noting_unused_weights(table, [measuring.NOTIONS[name] for name in found.values])
    arguments = table, allocation, found
    click.echo(
        allocations.measurement_json(*arguments) if as_json else "\n".join(allocations.measurement_lines(*arguments))
    )
    if plot:
        from checker.reporting.inequality import draw

        draw(table, allocation, plot)
    if interruption.a_solver_still_runs():
        os._exit(AS_EXPECTED)  # click has flushed the output
    return AS_EXPECTED
