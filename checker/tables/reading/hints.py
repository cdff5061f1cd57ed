"""What the user has said about a file. The rest is worked out."""

from typing import NamedTuple


class Hints(NamedTuple):
    transpose: bool = False
    decimal: str | None = None  # "." or ","
    encoding: str | None = None
    sheet: str | None = None
    header: bool | None = None  # whether the first row has names
    names: bool | None = None  # whether the first column has
