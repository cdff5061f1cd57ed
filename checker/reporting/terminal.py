"""Results as text. Colour is the only styling, and click drops it when the output is piped."""

import textwrap
from collections.abc import Iterable, Iterator
from itertools import zip_longest

import click

from checker.deciding.results import Result
from checker.findings.finding import Finding, Shown
from checker.findings.steps import Step, text_of
from checker.reporting import sheets, wording
from checker.reporting.sheets import Sheet
from checker.reporting.wording import printable

_WIDTH = 100


def headline(result: Result, hunted: bool = False) -> str:
    claim = result.claim
    colour = "green" if result.as_expected else "yellow" if result.verdict == "unknown" else "red"
    verdict = click.style(result.verdict + wording.expectation(result) * (not hunted), fg=colour, bold=True)
    model = wording.in_model(claim)
    source = f"  [{one_line(claim.source)}]" if claim.source else ""
    return f"{one_line(str(claim.where))}: {verdict}  {click.style(one_line(claim.name), bold=True)}{model}{source}"


def render(result: Result, hunted: bool = False, shown: list[tuple[str, Shown]] | None = None) -> str:
    """In full, or with only the findings in `shown`."""
    shown = list(wording.findings(result)) if shown is None else shown
    lines = [headline(result, hunted)]
    for paragraph in filter(None, result.claim.words.split("\n\n")):
        lines += wrapped(paragraph, 2, 2)
    for heading, finding in shown:
        lines += ["", f"  {heading}:", "", *finding_lines(finding)]
    remarks = [line for remark in wording.remarks(result, hunted) for line in wrapped(remark, 2, 2)]
    argued = [line for heading, steps in wording.arguments(result) for line in ("", *argument_lines(heading, steps))]
    return "\n".join([*lines, *[""] * bool(remarks and shown), *remarks, *argued, ""])


def argument_lines(heading: str, steps: tuple[Step, ...]) -> list[str]:
    return [f"  {heading}:", "", *step_lines(steps)] if steps else [f"  {one_line(heading)}"]


def one_line(text: str) -> str:
    return printable(text).replace("\n", " ")


def wrapped(text: str, first: int, rest: int) -> list[str]:
    return textwrap.wrap(
        one_line(text),
        _WIDTH + 20 * (first != rest),
        initial_indent=" " * first,
        subsequent_indent=" " * rest,
        break_long_words=False,
        break_on_hyphens=False,
    )


def finding_lines(finding: Shown) -> Iterator[str]:
    """The tables, and the steps that check them."""
    owners = finding.explanation.owners
    tables, notes = sheets.of(finding)
    blocks = list(map(_table, tables))
    if owners:
        blocks.append(["", "[ ] marks the owner"])
    widths = [max(map(len, block)) + 6 for block in blocks]
    across = len(blocks)
    if sum(widths) > _WIDTH:
        across = 0 if isinstance(finding, Finding) else _WIDTH // max(widths)
        widths = [max(widths)] * across
    if across:
        for first in range(0, len(blocks), across):
            for row in zip_longest(*blocks[first : first + across], fillvalue=""):
                yield "    " + "".join(map(str.ljust, row, widths)).rstrip()
            yield ""
    else:
        yield from (f"    {line}".rstrip() for block in blocks for line in [*filter(None, block), ""])
    if notes:
        yield from (*(line for note in notes for line in wrapped(note, 4, 4)), "")
    yield from step_lines(wording.steps(finding))


def step_lines(steps: Iterable[Step]) -> Iterator[str]:
    for step in steps:
        yield from wrapped(text_of(step.parts), 4 + 2 * step.depth, 10 + 2 * step.depth)


def _table(sheet: Sheet) -> list[str]:
    cells = [[sheet.title, *(f"{column.text} " for column in sheet.columns)]]
    for label, row, marked in sheet.lines:
        cells.append([label.text, *(f"[{x.text}]" if k in marked else f"{x.text} " for k, x in enumerate(row))])
    first, *widths = (max(map(len, column)) for column in zip(*cells, strict=True))
    return [
        row[0].ljust(first) + "".join(cell.rjust(width + 2) for cell, width in zip(row[1:], widths, strict=True))
        for row in cells
    ]
