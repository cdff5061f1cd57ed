"""checker hunt"""

from dataclasses import replace
from pathlib import Path

import click

from checker.cli import options
from checker.cli.exits import AS_EXPECTED, DIFFERS, FAILED
from checker.cli.running import certificate_folder, start_crew
from checker.language.errors import ClaimError


@click.command(short_help="Search for a witness past a claim's own sizes.")
@click.argument("paths", nargs=-1, required=True, type=click.Path(path_type=Path, readable=False))
@options.containing
@click.option("--agents", type=options.Counts(), help="As in 2-4. By default, up to 4 or one past the claim's.")
@click.option(
    "--items", type=options.Counts(), help="As in 1-8. By default, up to 8 (non-additive: 6) or past the claim's."
)
@click.option(
    "--budget",
    default=60.0,
    callback=options.positive_seconds,
    show_default=True,
    metavar="SECONDS",
    help="Time for all the claims together.",
)
@options.seed
@options.certificates
@options.workers
@options.cluster
@click.option("--state", type=options.OutputFile(), metavar="FILE", help="Record progress here, and resume from it.")
@options.without
@options.as_json
def hunt(
    paths: tuple[Path, ...],
    containing: str,
    agents: list[int] | None,
    items: list[int] | None,
    budget: float,
    seed: int,
    certificates: Path | None,
    workers: int | None,
    cluster: str | None,
    state: Path | None,
    without: frozenset[str],
    as_json: bool,
) -> int:
    """Grow the sizes of the claims in PATHS until a witness turns up or the budget is spent.

    Exits with 0 if nothing was found, 1 if a witness was, 2 on a mistake in the input, and 4 if nothing was
    found but the machine failed some of the search.
    """
    with start_crew(workers, cluster) as crew:
        from checker.deciding import hunting
        from checker.deciding.settings import Settings
        from checker.engines.budget import Deadline
        from checker.loading.claim_files import load
        from checker.records.hunt_state import State
        from checker.reporting import documents, hunts
        from checker.reporting.progress import Progress
        from checker.reporting.wording import printable

        claims = [claim for claim in load(paths, containing) if claim.kind != "example"]
        if not claims:
            raise ClaimError("an @example is about its own table, so there is nothing to hunt; use checker verify")
        widened, results = [hunting.widened(claim, agents, items) for claim in claims], []
        folder = certificate_folder(certificates, widened)
        recorded = State(state) if state else None
        deadline, troubles = Deadline(budget), []
        for number, (claim, wide) in enumerate(zip(claims, widened, strict=True)):
            with Progress(f"[{number + 1}/{len(claims)}] {claim.name}") as progress:
                seconds = deadline.left / (len(claims) - number)
                settings = Settings(crew, "auto", seconds, progress.update, seed, without)
                running = hunting.Hunt(wide, wide.sizes if agents and items else claim.sizes, settings)
                progress.below = lambda running=running: list(hunts.grid(running.picture(), running.claim))  # type: ignore[misc]
                results.append(running.run(recorded))
            troubles += running.troubles
            if not as_json:
                click.echo(hunts.render(results[-1]))
            if folder:
                left = deadline.left  # the budget is for hunting, so its clock stops meanwhile
                with Progress(claim.name) as progress:
                    each = replace(settings, timeout=budget / len(claims), progress=progress.update)
                    results[-1] = folder.certified(results[-1], each)
                folder.write(results[-1])
                deadline = Deadline(left)
                if not as_json:
                    click.echo(hunts.how_checked(results[-1]))
    found = sum(map(hunting.found_a_witness, results))
    if as_json:
        click.echo(documents.as_json(results, lambda result: {"pin": hunts.pinning_claim(result)}))
    else:
        click.echo(f"Found a witness for {found} of {len(results)}." if found else "No witness found.")
    if troubles and not found:
        click.echo(printable(f"checker: error: part of the search failed: {troubles[0]}"), err=True)
        return FAILED
    return DIFFERS if found else AS_EXPECTED
