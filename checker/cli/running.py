"""Deciding claim files with progress, for the commands that do."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from checker.deciding.loading import ClaimFile
    from checker.deciding.results import Result


def decide_all(
    paths: tuple[Path, ...], containing: str, engine: str, timeout: float, show: bool
) -> tuple[list[ClaimFile], list[Result]]:
    from checker.deciding.worker import Worker

    with Worker() as worker:  # first, so that it starts up while the rest loads
        from checker.deciding.loading import bundled_paper, load_files
        from checker.deciding.search import Settings
        from checker.deciding.verdicts import decide
        from checker.reporting import terminal
        from checker.reporting.progress import progress

        files, results = load_files(paths or bundled_paper(), containing), []
        claims = [claim for file in files for claim in file.claims]
        for number, claim in enumerate(claims, 1):
            with progress(f"[{number}/{len(claims)}] {claim.name}") as update:
                results.append(decide(claim, Settings(worker, engine, timeout, update)))
            if show:
                click.echo(terminal.render(results[-1]))
    return files, results
