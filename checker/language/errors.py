"""Mistakes in a user's input, and where they were made."""

import sys
from pathlib import Path
from types import FrameType
from typing import NamedTuple

_PACKAGE = Path(__file__).parent.parent
_OWN_CODE = tuple(str(_PACKAGE / layer) for layer in ("language", "kernel", "notions", "programs"))


class Location(NamedTuple):
    file: str
    line: int | None = None

    def __str__(self) -> str:
        return self.file if self.line is None else f"{self.file}:{self.line}"


def caller() -> Location | None:
    """The innermost line of the user's own code that is running."""
    frame: FrameType | None = sys._getframe(1)
    while frame is not None:
        file = frame.f_code.co_filename
        if not file.startswith(_OWN_CODE) and frame.f_globals.get("__name__") not in sys.stdlib_module_names:
            return Location(file, frame.f_lineno)
        frame = frame.f_back
    return None


class ClaimError(ValueError):
    """A mistake in a claim or a table. The message names the cause and the remedy."""

    def __init__(self, message: str, where: Location | None = None) -> None:
        super().__init__(message, where)
        self.message = message
        self.where = where

    def __str__(self) -> str:
        return f"{self.where}: {self.message}" if self.where else self.message


def mistake(message: str) -> ClaimError:
    """An error on the user's current line."""
    return ClaimError(message, caller())
