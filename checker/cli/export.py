"""checker export"""

from pathlib import Path

import click

from checker.cli import options
from checker.cli.exits import exit_code
from checker.cli.running import decide_files, start_crew


@click.command(short_help="Write each claim as LaTeX for a paper, and as a Lean proof.")
@click.argument("paths", nargs=-1, required=True, type=click.Path(path_type=Path, readable=False))
@click.option("--out", required=True, type=options.OutputFolder(), metavar="DIR", help="The folder to write in.")
@options.containing
@options.time_limit(60, "Time allowed to decide each claim, and as much again to write its Lean proof.")
@options.workers
def export(paths: tuple[Path, ...], out: Path, containing: str, timeout: float, workers: int | None) -> int:
    """Decide the claims in PATHS, which are files or folders, and write NAME.tex and NAME.lean for each.

    NAME.tex is text for a paper. NAME.lean is a complete proof, which is checked if lean is on the path. Where there
    is none, or Lean rejects it, no Lean file is left, and the reason is printed.

    The exit codes are those of verify.
    """
    with start_crew(workers) as crew:
        from checker.deciding.exporting import Exporter
        from checker.deciding.settings import Settings
        from checker.loading.claim_files import load_files
        from checker.reporting import terminal, wording
        from checker.reporting.exports import ExportFolder
        from checker.reporting.progress import Progress

        files = load_files(paths, containing)
        folder = ExportFolder(out, [claim for file in files for claim in file.claims])
        settings = Settings(crew, timeout=timeout)
        results = decide_files(files, settings)
        exports = crew.each(Exporter(settings).export, results)
        notions = [file.notions for file in files for _ in file.claims]
        for result, pending, own in zip(results, exports, notions, strict=True):
            with Progress(result.claim.name) as progress:
                progress.update("writing the proof")
                exported = pending.result()
                progress.update("running Lean")
                lines = folder.write(exported, own)
            click.echo("\n".join([terminal.headline(result), *(wording.printable(f"  {line}") for line in lines)]))
    click.echo(wording.printable(wording.summary(results)))
    return exit_code(result.verdict for result in results if not result.as_expected)
