"""Options that several commands share."""

import math
import os
from pathlib import Path
from typing import Any

import click


def positive_seconds(context: click.Context, parameter: click.Parameter, value: float) -> float:
    if not (math.isfinite(value) and value > 0):
        raise click.BadParameter("give a number of seconds above 0")
    return value


class OutputFile(click.Path):
    """Checked before the work starts, so that a long run is not lost to a typing error."""

    def __init__(self, *suffixes: str) -> None:
        super().__init__(dir_okay=False)
        self.suffixes = suffixes

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Path:
        path = Path(value)
        if self.suffixes and path.suffix.lower() not in self.suffixes:
            self.fail(f"{value!r} must end in {', '.join(self.suffixes)}")
        if os.path.isdir(path) or path.suffix == ".py":
            self.fail(f"{value!r} is a folder or a claim file; name a file to write")
        _check_writable(self, path.parent)
        return path


def _check_writable(kind: click.Path, folder: Path) -> None:
    existing = next(parent for parent in (folder.absolute(), *folder.absolute().parents) if os.path.exists(parent))
    if not existing.is_dir() or not os.access(existing, os.W_OK):
        kind.fail(f"cannot write in {str(existing)!r}, which is not a writable folder")


paths = click.argument("paths", nargs=-1, type=click.Path(path_type=Path, readable=False))
containing = click.option("-k", "containing", default="", metavar="TEXT", help="Only claims whose names contain this.")
as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON document instead of text.")
engine = click.option(
    "--engine",
    type=click.Choice(["auto", "z3", "hypothesis"]),
    default="auto",
    show_default=True,
    help="z3 proves, hypothesis tests, and auto uses both.",
)
timeout = click.option(
    "--timeout",
    default=60.0,
    callback=positive_seconds,
    show_default=True,
    metavar="SECONDS",
    help="Time allowed for each claim.",
)
