"""checker experiment"""

import json
from pathlib import Path

import click

from checker.cli import options
from checker.cli.exits import AS_EXPECTED, FAILED
from checker.cli.running import start_crew
from checker.language.errors import ClaimError
from checker.language.limits import MAX_WORKERS

_MOST_TABLES = 200_000


@click.command(short_help="Rerun the paper's experiment.")
@click.option("--out", required=True, type=options.OutputFolder(), metavar="DIR", help="For the results and plots.")
@click.option("--agents", type=click.IntRange(1, 30), default=5, show_default=True)
@click.option(
    "--items", type=options.Counts(1000), default="10,20,30,40,50,60,70,80,90,100", help="[default: 10,20,...,100]"
)
@click.option(
    "--instances",
    type=click.IntRange(1, _MOST_TABLES),
    default=100,
    show_default=True,
    help="For each number of items.",
)
@click.option(
    "--samples", type=click.IntRange(1, 10**6), default=20_000, show_default=True, help="The paper takes 100000."
)
@click.option("--shuffle", is_flag=True, help="Give each sample its own random order of the items.")
@options.seed
@click.option(
    "--workers", type=click.IntRange(1, MAX_WORKERS), metavar="N", help="[default: one for each core, up to 8]"
)
@options.cluster
@options.as_json
def experiment(
    out: Path,
    agents: int,
    items: list[int],
    instances: int,
    samples: int,
    shuffle: bool,
    seed: int,
    workers: int | None,
    cluster: str | None,
    as_json: bool,
) -> int:
    """Run the three greedy mechanisms on random tables, with integer utilities from 0 to the number of items."""
    from checker.deciding.experimenting import run_experiment
    from checker.engines.budget import GaveUpError
    from checker.reporting import experiments
    from checker.reporting.progress import Progress
    from checker.reporting.wording import printable
    from checker.tables.experiment.setup import Setup
    from checker.tables.solving.judge import has_cp_sat
    from checker.workers.capacity import cores

    if instances * len(items) > _MOST_TABLES:
        raise ClaimError(f"that is more than the limit of {_MOST_TABLES:,} tables; use fewer instances or sizes")
    if not has_cp_sat():
        click.echo("Notice: OR-Tools is not installed, so the best egalitarian welfare has a wider bracket.", err=True)
    setup = Setup(agents, tuple(items), instances, samples, seed, shuffle)
    with (
        start_crew(workers or (None if cluster else min(cores(), 8)), cluster) as crew,
        Progress("experiment") as progress,
    ):
        try:
            document = run_experiment(setup, crew, progress.update)
        except GaveUpError as error:
            click.echo(f"The experiment did not finish: {error}.", err=True)
            return FAILED
    try:
        click.echo(json.dumps(document, indent=2) if as_json else "\n".join(experiments.lines(document)))
    finally:
        experiments.write(document, out)  # a failure of either must not lose the other
    click.echo(printable(f"Wrote results.csv, results.json, comparison.md and five plots in {out}."), err=as_json)
    return AS_EXPECTED
