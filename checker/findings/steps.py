"""An explanation as data, for every kind of report to lay out."""

from typing import NamedTuple

from checker.language.printing import Math


class Step(NamedTuple):
    depth: int
    parts: tuple[str | Math, ...]


class Explanation(NamedTuple):
    steps: tuple[Step, ...] = ()
    owners: tuple[int | None, ...] | None = None  # of the allocation to mark in the table
