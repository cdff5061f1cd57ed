"""checker replay"""

import json
from pathlib import Path

import click

from checker.cli import options
from checker.cli.exits import exit_code
from checker.cli.running import start_crew
from checker.language.errors import ClaimError, Location


@click.command(short_help="Check certificates: by their stored proofs, and any gaps by solving again.")
@click.argument("files", nargs=-1, required=True, type=click.Path(path_type=Path, readable=False))
@options.time_limit(600, "Time allowed for each certificate.")
@options.workers
@options.as_json
def replay(files: tuple[Path, ...], timeout: float, workers: int | None, as_json: bool) -> int:
    """Check the certificates in FILES, which are files or folders. Nothing in them is run.

    Exits with 0 if all are confirmed, 1 if one is wrong, 2 if one cannot be read, and 3 if one was not decided.
    """
    with start_crew(workers, solver="cvc5") as crew:
        from checker.deciding.settings import Settings
        from checker.engines.budget import GaveUpError
        from checker.records import fields, replaying
        from checker.records.certificates import WrongError, read_certificate
        from checker.records.replaying_proofs import Account
        from checker.reporting import replays
        from checker.reporting.progress import Progress

        certificates = [read_certificate(file) for path in files for file in _files_in(path)]
        entries = []
        for certificate in certificates:
            outcome, reason, unchecked = "confirmed", "", fields.never_checked(certificate)
            account = Account()
            with Progress(certificate.claim.name) as progress:
                try:
                    settings = Settings(crew, timeout=timeout, progress=progress.update)
                    unchecked = replaying.replay(certificate, settings, account)
                except (WrongError, GaveUpError) as error:
                    outcome, reason = "wrong" if isinstance(error, WrongError) else "unknown", str(error)
            entries.append(replays.document(certificate, outcome, reason, unchecked, account))
            if not as_json:
                click.echo(replays.render(certificate, outcome, reason, unchecked, account))
    if as_json:
        click.echo(json.dumps({"format": 1, "certificates": entries}, indent=2))
    return exit_code(entry["outcome"] for entry in entries if entry["outcome"] != "confirmed")


def _files_in(path: Path) -> list[Path]:
    if not (files := sorted(path.glob("*.json")) if path.is_dir() else [path]):
        raise ClaimError("no certificates here; write some with checker verify --certificates DIR", Location(str(path)))
    return files
