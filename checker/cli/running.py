"""Deciding claims with progress, for the commands that do."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from checker.deciding.loading import ClaimFile
    from checker.deciding.results import Result
    from checker.deciding.worker import Worker
    from checker.language.claims import Claim


def decide_claims(claims: list[Claim], worker: Worker, engine: str, timeout: float) -> Iterator[Result]:
    from checker.deciding.settings import Settings
    from checker.deciding.verdicts import decide
    from checker.reporting.progress import Progress

    for number, claim in enumerate(claims, 1):
        with Progress(f"[{number}/{len(claims)}] {claim.name}") as progress:
            result = decide(claim, Settings(worker, engine, timeout, progress.update))
        yield result


def decide_files(
    paths: tuple[Path, ...], containing: str, engine: str, timeout: float, show: bool, certificates: Path | None = None
) -> tuple[list[ClaimFile], list[Result]]:
    from checker.deciding.worker import Worker

    with Worker() as worker:  # first, so that it starts up while the rest loads
        from checker.deciding.loading import bundled_paper, load_files
        from checker.reporting import terminal
        from checker.reporting.certificates import CertificateFolder

        files, results = load_files(paths or bundled_paper(), containing), []
        claims = [claim for file in files for claim in file.claims]
        folder = CertificateFolder(certificates, claims)
        for result in decide_claims(claims, worker, engine, timeout):
            results.append(result)
            folder.write(result)
            if show:
                click.echo(terminal.render(result))
    return files, results
