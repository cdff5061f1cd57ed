"""An explanation as data, for every kind of report to lay out."""

from typing import NamedTuple

from checker.language.printing import Math

Parts = tuple[str | Math, ...]


def text_of(parts: Parts) -> str:
    return "".join(part if isinstance(part, str) else part.text for part in parts)


class Step(NamedTuple):
    depth: int
    parts: Parts
    is_heading: bool = False  # it says nothing without the steps below it
    is_detail: bool = False  # it only gives the numbers for a step above it


class Explanation(NamedTuple):
    steps: tuple[Step, ...] = ()
    owners: tuple[int | None, ...] | None = None  # of the allocation to mark in the table

    def cut_short(self, reason: str) -> "Explanation":
        """The steps reached, and a last one that says why there are no more."""
        missing = "further steps are" if self.steps else "the worked steps are"
        note = f"({missing} left out, as explaining stopped: {reason}. The verdict does not rest on them)"
        return self._replace(steps=(*self.steps, Step(0, (note,))))
