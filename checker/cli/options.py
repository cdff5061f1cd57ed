"""Options that several commands share."""

import math
import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from checker.engines.one_size import shortcuts
from checker.language.limits import MAX_ITEMS, MAX_WORKERS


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


class OutputFolder(click.Path):
    def __init__(self) -> None:
        super().__init__(file_okay=False)

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Path:
        _check_writable(self, Path(value))
        return Path(value)


class Counts(click.ParamType):  # type: ignore[type-arg]
    """Numbers such as 3, 2-4 or 10,20."""

    name = "range"

    def __init__(self, most: int = MAX_ITEMS) -> None:
        self.most = most

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> list[int]:
        numbers: set[int] = set()
        for part in str(value).split(","):
            match = re.fullmatch(r"\s*([0-9]{1,18})\s*(?:(?:-|–|\.\.)\s*([0-9]{1,18})\s*)?", part)
            if not match or not 1 <= int(match[1]) <= int(match[2] or match[1]):
                self.fail(f"{value!r} is not a range of numbers from 1, such as 3, 2-4 or 2,5")
            if int(match[2] or match[1]) > self.most:
                self.fail(f"{value!r} is beyond the limit of {self.most}")
            numbers.update(range(int(match[1]), int(match[2] or match[1]) + 1))
        return sorted(numbers)


IMAGES = ".svg", ".png", ".pdf"
seed = click.option("--seed", type=int, default=0, show_default=True, help="For the random choices.")
certificates = click.option(
    "--certificates",
    type=OutputFolder(),
    metavar="DIR",
    help="Write each claim's certificate with its proof, and check.py, which checks them. It may take as long again.",
)
workers = click.option(
    "--workers",
    type=click.IntRange(1, MAX_WORKERS),
    metavar="N",
    help="Processes to work in.  [default: all cores, once the work is long]",
)
cluster = click.option(
    "--cluster", metavar="ADDRESS", help="Work on this Dask scheduler's workers. It must be trusted."
)
without = click.option(
    "--without",
    type=click.Choice([*shortcuts.NAMES, *shortcuts.SEARCHES, "all"]),
    multiple=True,
    metavar="SHORTCUT",
    callback=lambda context, parameter, names: frozenset([*names, *shortcuts.NAMES] if "all" in names else names),
    help=f"Do without a shortcut: {', '.join(shortcuts.NAMES)}, or all; "
    f"or without a search: {', '.join(shortcuts.SEARCHES)}. May be repeated.",
)
paths = click.argument("paths", nargs=-1, type=click.Path(path_type=Path, readable=False))
containing = click.option("-k", "containing", default="", metavar="TEXT", help="Only claims whose names contain this.")
as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON document instead of text.")
engine = click.option(
    "--engine",
    type=click.Choice(["auto", "z3", "hypothesis"]),
    default="auto",
    show_default=True,
    help="z3 proves, hypothesis tests, and auto uses both, and grids of small tables.",
)


def time_limit(default: float, explanation: str) -> Callable[[Callable[..., int]], Callable[..., int]]:
    return click.option(
        "--timeout",
        default=float(default),
        callback=positive_seconds,
        show_default=True,
        metavar="SECONDS",
        help=explanation,
    )


timeout = time_limit(60, "Time allowed for each claim.")
