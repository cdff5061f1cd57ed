"""A report as Markdown."""

import re
import textwrap
from collections.abc import Iterable

from checker.reporting import terminal
from checker.reporting.blocks import Argued, Block, Formula, Grid, Heading, Paragraph, Row, Worked
from checker.reporting.wording import printable


def escape(text: str) -> str:
    text = " ".join(printable(text).split()).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    text = re.sub(r"[\\`*\[\]|#$~]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", text)
    return re.sub(r"^(\d*)([-+=]|(?<=\d)[.)](?= ))", r"\1\\\2", text)


def _fenced(lines: Iterable[str]) -> str:
    text = printable("\n".join(lines)).rstrip()
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return f"{fence}text\n{text}\n{fence}"


def _row(row: Row) -> str:
    cells = list(map(escape, row.cells))
    if row.anchor:
        cells[1] = f"[{cells[1]}](#{row.anchor})"
    return f"| {' | '.join(cells)} |"


def _block(block: Block) -> str:
    match block:
        case Heading(level, text, anchor):
            return f'<a id="{anchor}"></a>\n\n' * bool(anchor) + f"{'#' * level} {escape(text)}"
        case Paragraph(text, lead, aside):
            return "> " * aside + f"**{escape(lead)}** " * bool(lead) + escape(text)
        case Formula(math):
            return _fenced(textwrap.wrap(math.text, 110, subsequent_indent="    ", break_long_words=False))
        case Grid(header, _, rows):
            return "\n".join([_row(Row(header)), "|---" * len(header) + "|", *map(_row, rows)])
        case Worked(heading, finding):
            return _fenced([f"{heading}:", "", *(line[2:] for line in terminal.finding_lines(finding))])
        case Argued(heading, steps):
            return _fenced(line[2:] for line in terminal.argument_lines(heading, steps))


def render(blocks: list[Block]) -> str:
    return "\n\n".join(map(_block, blocks)) + "\n"
