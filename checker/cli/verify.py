"""checker verify"""

from pathlib import Path

import click

from checker.cli import options
from checker.cli.exits import exit_code
from checker.cli.running import decide_files, start_crew
from checker.language.files import write_atomically


@click.command(short_help="Decide the claims in files or folders.")
@options.paths
@options.containing
@options.engine
@options.timeout
@click.option("--junit", type=options.OutputFile(), metavar="FILE", help="Also write the verdicts as JUnit XML.")
@options.certificates
@options.workers
@options.cluster
@options.without
@options.as_json
def verify(
    paths: tuple[Path, ...],
    containing: str,
    engine: str,
    timeout: float,
    junit: Path | None,
    certificates: Path | None,
    workers: int | None,
    cluster: str | None,
    without: frozenset[str],
    as_json: bool,
) -> int:
    """Decide the claims in PATHS, which are files or folders. Without a path, audit the bundled paper.

    Exits with 0 if every verdict is the expected one, 1 if one is decided otherwise, 2 on a mistake in the input,
    and 3 if something is unexpectedly unknown.
    """
    from checker.deciding.settings import Settings

    with start_crew(workers, cluster) as crew:
        settings = Settings(crew, engine, timeout, without=without)
        _, results = decide_files(paths, containing, settings, not as_json, certificates)

    from checker.reporting import documents, wording
    from checker.reporting.junit import as_junit

    click.echo(documents.as_json(results) if as_json else wording.printable(wording.summary(results)))
    if junit:
        write_atomically(junit, as_junit(results))
    return exit_code(result.verdict for result in results if not result.as_expected)
