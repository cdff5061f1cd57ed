"""Saving a figure. matplotlib is slow to load, so only commands that draw import this."""

import io
import warnings
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

from checker.language.files import write_atomically

__all__ = ["Figure", "save"]

matplotlib.rcParams.update({"text.parse_math": False, "svg.hashsalt": "checker", "svg.fonttype": "none"})


def save(figure: Figure, path: Path) -> None:
    kind, image = path.suffix.lower().lstrip("."), io.BytesIO()
    metadata = {"svg": {"Date": None, "Creator": None}, "pdf": {"CreationDate": None}}.get(kind)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently")  # a name in a script that the font lacks
        figure.savefig(image, format=kind, dpi=110, bbox_inches="tight", metadata=metadata)
    write_atomically(path, image.getvalue())
