"""checker verify"""

from pathlib import Path

import click

from checker.cli import options
from checker.cli.exits import exit_code


@click.command(short_help="Decide the claims in files or folders.")
@options.paths
@options.containing
@options.engine
@options.timeout
@options.as_json
def verify(paths: tuple[Path, ...], containing: str, engine: str, timeout: float, as_json: bool) -> int:
    """Decide the claims in PATHS, which are files or folders. Without a path, audit the bundled paper.

    Exits with 0 if every verdict is the expected one, 1 if one is decided otherwise, 2 on a mistake in the input,
    and 3 if something is unexpectedly unknown.
    """
    from checker.deciding.worker import Worker

    with Worker() as worker:  # first, so that it starts up while the rest loads
        from checker.deciding.loading import bundled_paper, load
        from checker.deciding.search import Settings
        from checker.deciding.verdicts import decide
        from checker.reporting import documents, terminal, wording
        from checker.reporting.progress import progress

        claims, results = load(paths or bundled_paper(), containing), []
        for number, claim in enumerate(claims, 1):
            with progress(f"[{number}/{len(claims)}] {claim.name}") as update:
                results.append(decide(claim, Settings(worker, engine, timeout, update)))
            if not as_json:
                click.echo(terminal.render(results[-1]))
    click.echo(documents.as_json(results) if as_json else wording.printable(wording.summary(results)))
    return exit_code(result.verdict for result in results if not result.as_expected)
