"""The parts of a report, which each format lays out in its own way. All text in them is plain text."""

from typing import NamedTuple

from checker.findings.finding import Shown
from checker.findings.steps import Step
from checker.language.printing import Math


class Heading(NamedTuple):
    level: int
    text: str
    anchor: str = ""


class Paragraph(NamedTuple):
    text: str
    lead: str = ""  # in bold, before the text
    aside: bool = False


class Formula(NamedTuple):
    math: Math


class Row(NamedTuple):
    cells: tuple[str, ...]
    anchor: str = ""  # that the second cell links to


class Grid(NamedTuple):
    header: tuple[str, ...]
    widths: tuple[float, ...]
    rows: list[Row]


class Worked(NamedTuple):
    heading: str
    finding: Shown


class Argued(NamedTuple):
    heading: str
    steps: tuple[Step, ...]


Block = Heading | Paragraph | Formula | Grid | Worked | Argued
