"""Deciding claims with progress, for the commands that do."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from checker.deciding.results import Result
    from checker.deciding.settings import Settings
    from checker.language.claims import Claim
    from checker.loading.claim_files import ClaimFile
    from checker.reporting.certificates import CertificateFolder
    from checker.reporting.folding import Transcript
    from checker.workers.crew import Crew


def start_crew(workers: int | None, cluster: str | None = None, solver: str = "z3") -> Crew:
    """Call this first, so that the workers start up while the rest loads."""
    if cluster is not None:
        from checker.workers.cluster import connect

        return connect(cluster, workers)
    from checker.workers.crew import Crew

    return Crew.local(workers, solver)


def certificate_folder(path: Path | None, claims: list[Claim]) -> CertificateFolder | None:
    if path is None:
        return None
    from checker.reporting.certificates import CertificateFolder

    return CertificateFolder(path, claims)


def decide_claims(claims: list[Claim], settings: Settings, folder: CertificateFolder | None = None) -> Iterator[Result]:
    """In order, whichever finishes first."""
    from checker.deciding.arguing import argued
    from checker.deciding.verdicts import decide
    from checker.reporting.progress import Progress

    shown = [Progress(f"[{number}/{len(claims)}] {claim.name}") for number, claim in enumerate(claims, 1)]
    doubtful = [k for k, claim in enumerate(claims) if claim.oversized]  # a refusal should not wait for the others
    order = list(dict.fromkeys([*doubtful, *range(len(claims))]))

    def decided(k: int) -> Result:
        own = replace(settings, progress=shown[k].update, spent=[])
        result = argued(decide(claims[k], own), own) if settings.in_words else decide(claims[k], own)
        return folder.certified(result, own) if folder else result

    started = settings.crew.each(decided, order)
    futures = dict(zip(order, started, strict=True))
    for k in doubtful:
        futures[k].result()
    for k, progress in enumerate(shown):
        with progress:
            result = futures[k].result()
        yield result


def decide_files(
    files: list[ClaimFile], settings: Settings, transcript: Transcript | None = None, certificates: Path | None = None
) -> list[Result]:
    results = []
    claims = [claim for file in files for claim in file.claims]
    folder = certificate_folder(certificates, claims)
    for result in decide_claims(claims, settings, folder):
        results.append(result)
        if folder:
            folder.write(result)
        if transcript:
            click.echo(transcript.entry(result), nl=False)
    return results
