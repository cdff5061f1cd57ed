"""How much of a run the terminal shows. A surprise is always shown in full."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Literal

import click

from checker.deciding.results import Result
from checker.findings.families import FamilyFinding
from checker.findings.finding import Finding, Shown
from checker.findings.steps import Step
from checker.loading.claim_files import ClaimFile
from checker.reporting import sources, terminal, wording

Detail = Literal["surprises", "lines", "findings", "all"]
_MOST_STEPS = 10  # of a finding that was expected
_MOST_STEPS_OF_A_FAMILY, _MOST_TABLES = 40, 24
_WIDEST_SOURCE = 30
_COLOURS = {"proved": "green", "refuted": "red"}


def usual_detail(files: list[ClaimFile]) -> Detail:
    return "findings" if sum(bool(file.claims) for file in files) == 1 else "lines"


class Transcript:
    """The text of one run, a result at a time."""

    def __init__(self, detail: Detail) -> None:
        self.detail = detail
        self._folded = False  # whether anything was left out
        self._after_a_line = False  # rather than after a paragraph, which ends in an empty line

    def entry(self, result: Result) -> str:
        full = terminal.render(result)
        if self.detail == "all" or not result.as_expected:
            return self._paragraph(full)
        if self.detail == "surprises":
            return ""
        if self.detail == "lines":
            self._folded = self._after_a_line = True
            return "\n".join(_briefly(result)) + "\n"
        text = terminal.render(result, shown=list(_news(result)))
        self._folded |= text != full
        return self._paragraph(text)

    def ending(self, files: list[ClaimFile], results: list[Result], filtered: bool) -> str:
        lines = ["Some tables and steps are folded; -v shows them all.", ""] * self._folded
        if self.detail != "surprises":
            lines += _by_source(files, results, filtered)
        return "\n" * self._after_a_line + "\n".join([*lines, wording.printable(wording.summary(results))])

    def _paragraph(self, text: str) -> str:
        gap, self._after_a_line = "\n" * self._after_a_line, False
        return f"{gap}{text}\n"


def _briefly(result: Result) -> Iterator[str]:
    """The verdict, and only what it would mislead without."""
    yield terminal.headline(result) + "  checked in full" * (result.still_trusted == ())
    said = [remark for remark in wording.remarks(result) if remark.startswith("Notice") or remark in result.notices]
    if result.claim.is_a_number and result.claim.equals is None:
        said.insert(0, wording.supremum(result))
    for remark in [*said, *(wording.how_checked(result) if result.still_trusted else ())]:
        yield from terminal.wrapped(remark, 2, 2)


def _news(result: Result) -> Iterator[tuple[str, Shown]]:
    """All but a table that the author gave and that did what she said."""
    for heading, finding in wording.findings(result):
        is_given = isinstance(finding, Finding) and (finding.by_author or result.claim.kind == "example")
        if result.verdict != "proved" or not is_given:
            yield heading, _outline(finding) if isinstance(finding, Finding) else _abridged(finding)


def _outline(finding: Finding) -> Finding:
    """Without the innermost steps, if there are many. No heading loses all that stands below it."""
    steps = finding.explanation.steps
    for depth in sorted({step.depth for step in steps}, reverse=True)[1:]:
        outer = tuple(step for step in steps if step.depth <= depth)
        if len(steps) <= _MOST_STEPS or len(outer) < _MOST_STEPS / 2:  # or too few to follow the argument
            break
        if not any(step.is_heading and step.depth == depth for step in outer):
            steps = outer
    return replace(finding, explanation=finding.explanation._replace(steps=steps))


def _abridged(family: FamilyFinding) -> FamilyFinding:
    """A long chain without its numbers, and then only the ends of whatever is still long."""
    steps = family.explanation.steps
    if len(steps) > _MOST_STEPS_OF_A_FAMILY:
        steps = tuple(step for step in steps if not step.is_detail)
    if len(steps) > _MOST_STEPS_OF_A_FAMILY:
        ending = () if family.tree else steps[-2:]
        rest = len(steps) - _MOST_STEPS - len(ending)
        steps = (*steps[:_MOST_STEPS], Step(0, (f"({rest:,} more lines are folded)",)), *ending)
    tables = family.tables
    if len(tables) > _MOST_TABLES:
        tables = tables[: _MOST_TABLES // 2]
        steps = (Step(0, (f"({len(family.tables) - len(tables):,} more tables are folded)",)), *steps)
    return replace(family, tables=tables, explanation=family.explanation._replace(steps=steps))


def _by_source(files: list[ClaimFile], results: list[Result], filtered: bool) -> Iterator[str]:
    standings = sources.standings(results, (each for file in files if file.claims for each in file.unchecked))
    if not standings:
        return
    covered = wording.utilities_of_all(results)
    yield f"By source, for {covered} at the sizes checked{', from the chosen claims only' * filtered}:"
    names = [terminal.one_line(each.source) for each in standings]
    width, words = min(_WIDEST_SOURCE, max(map(len, names))), max(len(each.words) for each in standings)
    for name, each in zip(names, standings, strict=True):
        standing = click.style(each.words.ljust(words), fg=_COLOURS.get(each.verdict, "yellow"), bold=True)
        yield f"  {name.ljust(width)}  {standing}  {terminal.one_line(each.details)}"
    yield ""
