"""checker verify"""

import gc
from pathlib import Path

import click

from checker.cli import options
from checker.cli.exits import exit_code
from checker.cli.running import decide_files, start_crew
from checker.language.files import write_atomically


@click.command(short_help="Decide the claims in files or folders.")
@options.paths
@options.containing
@click.option("-v", "--verbose", is_flag=True, help="Show every table and step, and general proofs in words.")
@click.option("-q", "--quiet", is_flag=True, help="Show only the verdicts that were not expected.")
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
    verbose: bool,
    quiet: bool,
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

    A surprise is shown in full. Of the rest, one file shows each refutation and repair, and several show a line for
    each claim.

    Exits with 0 if every verdict is the expected one, 1 if one is decided otherwise, 2 on a mistake in the input,
    and 3 if something is unexpectedly unknown.
    """
    if verbose and quiet:
        raise click.UsageError("-v shows everything and -q only surprises; give one of them")
    with start_crew(workers, cluster) as crew:
        from checker.deciding.settings import Settings
        from checker.loading.claim_files import bundled_paper, load_files
        from checker.reporting.folding import Transcript, usual_detail

        gc.freeze()  # what has been loaded stays, so leaving need not look through it
        files = load_files(paths or bundled_paper(), containing)
        transcript = Transcript("all" if verbose else "surprises" if quiet else usual_detail(files))
        settings = Settings(crew, engine, timeout, without=without, in_words=verbose and not as_json)
        results = decide_files(files, settings, None if as_json else transcript, certificates)

    from checker.reporting import documents

    click.echo(documents.as_json(results) if as_json else transcript.ending(files, results, bool(containing)))
    if junit:
        from checker.reporting.junit import as_junit

        write_atomically(junit, as_junit(results))
    return exit_code(result.verdict for result in results if not result.as_expected)
