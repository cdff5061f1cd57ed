"""Saving a figure. matplotlib is slow to load, so only commands that draw import this."""

import io
import warnings
from pathlib import Path

import click
import matplotlib
from matplotlib.figure import Figure

from checker.language.files import write_atomically
from checker.reporting.fonts import add_fallbacks
from checker.reporting.terminal import one_line

__all__ = ["Figure", "save"]
_MOST_SHOWN = 6

matplotlib.rcParams.update({"text.parse_math": False, "svg.hashsalt": "checker", "svg.fonttype": "none"})


def save(figure: Figure, path: Path) -> None:
    kind, image = path.suffix.lower().lstrip("."), io.BytesIO()
    metadata = {"svg": {"Date": None, "Creator": None}, "pdf": {"CreationDate": None}}.get(kind)
    missing = add_fallbacks(figure)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently")  # the notice below says it once
        figure.savefig(image, format=kind, dpi=110, bbox_inches="tight", metadata=metadata)
    write_atomically(path, image.getvalue())
    if missing and kind != "svg":  # an SVG keeps its text, which the viewer draws in fonts of its own
        shown = ", ".join(missing[:_MOST_SHOWN]) + ", ..." * (len(missing) > _MOST_SHOWN)
        remedy = "Install a font for that script, such as one of the Noto fonts, or plot to an .svg file."
        click.echo(one_line(f"Notice: no installed font has {shown}, so {path.name} shows boxes. {remedy}"), err=True)
