"""Saving a figure. matplotlib is slow to load, so only commands that draw import this."""

import io
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

from checker.language.files import write_atomically

matplotlib.rcParams.update({"text.parse_math": False, "svg.hashsalt": "checker", "svg.fonttype": "none"})


def save(figure: Figure, path: Path) -> None:
    kind, image = path.suffix.lower().lstrip("."), io.BytesIO()
    metadata = {"svg": {"Date": None, "Creator": None}, "pdf": {"CreationDate": None}}.get(kind)
    figure.savefig(image, format=kind, dpi=110, bbox_inches="tight", metadata=metadata)
    write_atomically(path, image.getvalue())
