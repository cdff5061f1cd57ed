"""checker report"""

from pathlib import Path

import click

from checker.cli import options
from checker.cli.exits import exit_code
from checker.cli.running import decide_files, start_crew
from checker.language.files import write_atomically

_PAPER = "An audit of Fair Division Minimizing Inequality"
_RERUN = "It is not a claim. Run checker experiment --out DIR, and add its results here with --experiment DIR."


@click.command(short_help="Write an audit as HTML, Markdown or LaTeX.")
@options.paths
@click.option(
    "--out", required=True, type=options.OutputFile(".html", ".md", ".tex"), help="A .html, .md or .tex file."
)
@click.option("--title", metavar="TEXT", help="The report's heading.")
@click.option(
    "--experiment", type=click.Path(path_type=Path), metavar="DIR", help="Add what checker experiment wrote there."
)
@options.containing
@options.engine
@options.timeout
@options.certificates
@options.workers
def report(
    paths: tuple[Path, ...],
    out: Path,
    title: str | None,
    experiment: Path | None,
    containing: str,
    engine: str,
    timeout: float,
    certificates: Path | None,
    workers: int | None,
) -> int:
    """Decide the claims in PATHS, or the bundled paper, and write a report that a referee can check by hand.

    The exit codes are those of verify.
    """
    from checker.deciding.settings import Settings
    from checker.loading.claim_files import bundled_paper, load_files
    from checker.reporting.blocks import Block, Heading, Paragraph

    added: list[Block] = [] if paths else [Heading(2, "The experiment"), Paragraph(_RERUN)]
    if experiment:
        from checker.reporting import experiments

        added = experiments.read(experiment)
    with start_crew(workers) as crew:
        files = load_files(paths or bundled_paper(), containing)
        results = decide_files(files, Settings(crew, engine, timeout, in_words=True), certificates=certificates)

    from checker.reporting import audit, html, latex, markdown, wording

    blocks = list(audit.blocks(title or ("An audit of claims" if paths else _PAPER), files, results, added))
    write_atomically(out, {".html": html, ".md": markdown, ".tex": latex}[out.suffix.lower()].render(blocks))
    click.echo(wording.printable(f"{wording.summary(results)}\nWrote {out}."))
    return exit_code(result.verdict for result in results if not result.as_expected)
