"""checker atlas"""

from functools import reduce
from operator import and_
from pathlib import Path

import click
from click.core import ParameterSource

from checker.cli import options
from checker.cli.exits import exit_code
from checker.cli.running import start_crew
from checker.language.errors import ClaimError
from checker.language.models import ANY, VALUES, read_model
from checker.notions import catalog


def _is_default(option: str) -> bool:
    return click.get_current_context().get_parameter_source(option) is ParameterSource.DEFAULT


@click.command(short_help="Work out which notions imply which.")
@click.argument("names", nargs=-1)
@click.option("--agents", type=options.Counts(), default="2-3", show_default=True, help="For which to decide.")
@click.option(
    "--items", type=options.Counts(), default="1-6", show_default=True, help="Where to look for counterexamples."
)
@click.option("--values", type=click.Choice(VALUES), default="goods", show_default=True, help="The items' signs.")
@click.option("--weights", metavar="LIST", help='Entitlements, such as 1,2; or "any" for all of them.')
@click.option("--non-additive", is_flag=True, help="A value for each bundle. --items is then 1-4 by default.")
@click.option("--assume", multiple=True, type=click.Choice(list(catalog.ASSUMPTIONS)), help="May be repeated.")
@click.option("--define", type=click.Path(path_type=Path), metavar="FILE", help="A Python file with your own notions.")
@click.option("--out", type=options.OutputFile(*options.IMAGES), help="Draw the diagram, as .svg, .png or .pdf.")
@options.time_limit(20, "Time allowed for each pair.")
@options.workers
@options.as_json
def atlas(
    names: tuple[str, ...],
    agents: list[int],
    items: list[int],
    values: str,
    weights: str | None,
    non_additive: bool,
    assume: tuple[str, ...],
    define: Path | None,
    out: Path | None,
    timeout: float,
    workers: int | None,
    as_json: bool,
) -> int:
    """For each ordered pair of the notions in NAMES, prove that one implies the other or find a counterexample.

    A proof is for any number of items. Without NAMES, it takes every built-in notion that is true or false of an
    allocation, and has a meaning in the model, but for those of payments, lotteries and markets.
    """
    from checker.deciding.atlas import chart, implications, meaningful
    from checker.deciding.settings import Settings
    from checker.loading.claim_files import load_file
    from checker.loading.python_errors import user_errors
    from checker.reporting import atlases, documents
    from checker.reporting.progress import Progress

    listed = None if weights is None else ANY if weights.lower() == "any" else weights.split(",")
    try:
        model = read_model(values, not non_additive, listed)
    except ClaimError:
        raise ClaimError(f'--weights is "any", or numbers above 0 such as 1,2, but got {weights!r}') from None
    if model.listed_weights and _is_default("agents"):
        agents = [len(model.listed_weights)]
    if model.listed_weights and agents != [len(model.listed_weights)]:
        raise ClaimError(f"--weights lists {len(model.listed_weights)}; leave out --agents, or use --weights any")
    if non_additive and _is_default("items"):
        items = [1, 2, 3, 4]
    known = catalog.PROPERTIES | catalog.WITH_REALS | catalog.MARKETS | (load_file(define).functions if define else {})
    notions = {name: catalog.look_up(name, known) for name in names} or meaningful(catalog.PROPERTIES, model)
    if len(notions) < 2:
        raise ClaimError("an atlas needs two notions or more; name another")
    assumption = (lambda p: reduce(and_, (catalog.ASSUMPTIONS[name](p) for name in assume))) if assume else None
    with user_errors(str(define)):
        claims = implications(notions, agents, items, assumption, model)
    with start_crew(workers) as crew, Progress("atlas") as progress:
        found = chart(list(notions), claims, Settings(crew, "auto", timeout, progress.update))
    results, scope = list(found.results.values()), atlases.scope(agents, assume)
    if as_json:
        pairs = {
            id(result): {"from": pair[0], "to": pair[1], "through": found.through.get(pair)}
            for pair, result in found.results.items()
        }
        click.echo(documents.as_json(results, lambda result: pairs[id(result)]))
    else:
        click.echo("\n".join(atlases.lines(found, scope)))
    if out:
        atlases.draw(found, scope, out)
    return exit_code("unknown" for pair in found.pairs("unknown") if not found.holds_where_searched(*pair))
