"""A report as a LaTeX document in ASCII. Its body defines no macro, so any part can be pasted into a paper."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from itertools import product
from math import ceil

from checker.findings.finding import Shown
from checker.findings.steps import Step
from checker.language.printing import Math, greek
from checker.reporting import sheets, trees, wording
from checker.reporting.blocks import Argued, Block, Formula, Grid, Heading, Paragraph, Worked
from checker.reporting.sheets import Sheet

_LINES_ON_A_PAGE = 40
# In characters, each taken to be as wide as a digit. Padding is the space around a cell, and its box.
_PAGE_WIDTH, _WIDEST_CELL, _PADDING = 90, 40, 4
_OPENING = r"""\documentclass{article}
\usepackage[margin=2.5cm]{geometry}
\usepackage{amsmath,longtable} % all that the body needs
\setlength{\parindent}{0pt}
\setlength{\parskip}{0.5em}
\begin{document}
\raggedright
"""
_SIGNS = "•×≤≥≠∞→⇒∈∀∃∑·∧∨¬∪∩⊆±"
_COMMANDS = "bullet times le ge ne infty to Rightarrow in forall exists sum cdot land lor lnot cup cap subseteq pm"
_SYMBOLS = {
    **{c: "\\" + c for c in "&%$#{}"},
    **{c: f"${c}$" for c in "<>|"},
    **{c: "{" + c + "}" for c in "[]*`!?"},  # so that none is taken for an option or joins a ligature
    **{c: f"$\\{command}$" for c, command in zip(_SIGNS, _COMMANDS.split(), strict=True)},
    "−": "$-$",
    "\\": r"$\backslash$",
    "_": r"\_\allowbreak{}",
    "~": r"\~{}",
    "^": r"\^{}",
    '"': "''",
    "ε": r"$\varepsilon$",
    "√": r"$\surd$",
    "–": "--",
    "—": "---",
    "‘": "`",
    "’": "'",
    "“": "``",
    "”": "''",
    "…": r"\dots{}",
    "ß": r"\ss{}",
    "ø": r"\o{}",
    "Ø": r"\O{}",
    "æ": r"\ae{}",
    "ł": r"\l{}",
    "Ł": r"\L{}",
}
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", "`'^~=u.\"rHvc", strict=True)
)


def _character(c: str) -> str:
    if c in _SYMBOLS or c.isascii():
        return _SYMBOLS.get(c, c)
    name, parts = unicodedata.name(c, ""), unicodedata.normalize("NFKD", c)
    if command := greek(c):
        return f"${command}$"
    if len(parts) == 1 and parts.isascii() and parts.isalnum() and "SCRIPT" in name:
        return f"${'^' if 'SUPER' in name else '_'}{{{parts}}}$"
    if len(parts) == 2 and parts[0].isascii() and parts[0].isalpha() and parts[1] in _ACCENTS:
        return f"\\{_ACCENTS[parts[1]]}{{{parts[0]}}}"
    return f"{{[}}U+{ord(c):04X}{{]}}"  # plain LaTeX has no font for it


def escape(text: str) -> str:
    return "".join(map(_character, wording.printable(text).replace("\n", " ")))


def phrase(parts: Iterable[str | Math]) -> str:
    return "".join(f"${x.latex}$" if isinstance(x, Math) else escape(x) for x in parts)


def _width(cells: Iterable[str]) -> int:
    return min(max(map(len, cells)), _WIDEST_CELL) + _PADDING


def _cell(math: Math, is_marked: bool = False) -> str:
    shown = f"${math.latex}$"
    if len(math.text) > _WIDEST_CELL:
        shown = rf"\parbox[t]{{{_WIDEST_CELL // 2 + 1}em}}{{\raggedright {shown}}}"
    return rf"\fbox{{{shown}}}" if is_marked else shown


def _columns_by_page(sheet: Sheet) -> list[list[int]]:
    """Runs of columns, each of which fits across the page beside the labels."""
    across = room = _PAGE_WIDTH - _width([sheet.title, *(line.label.text for line in sheet.lines)])
    runs: list[list[int]] = [[]]
    for k, column in enumerate(sheet.columns):
        if (width := _width([column.text, *(line.cells[k].text for line in sheet.lines)])) > room:
            runs.append([])
            room = across
        runs[-1].append(k)
        room -= width
    return runs


def _tables(sheet: Sheet) -> Iterator[str]:
    """In as many pieces as it takes for each to fit on a page."""
    longest = max(len(x.text) for line in sheet.lines for x in (line.label, *line.cells))
    height = max(1, _LINES_ON_A_PAGE // ceil(longest / _WIDEST_CELL))
    for top, columns in product(range(0, len(sheet.lines), height), _columns_by_page(sheet)):
        rows = [" & ".join([sheet.title, *(_cell(sheet.columns[k]) for k in columns)]) + r" \\ \hline"]
        for label, cells, marked in sheet.lines[top : top + height]:
            rows.append(" & ".join([_cell(label), *(_cell(cells[k], k in marked) for k in columns)]) + r" \\")
        yield "\n".join([rf"\begin{{tabular}}{{l|{'c' * len(columns)}}}", *rows, r"\end{tabular}"])


def worked(heading: str, finding: Shown, is_small: bool = True) -> str:
    owners = finding.explanation.owners
    tables, notes = sheets.of(finding)
    parts = [
        f"\\noindent {escape(heading)}{' (a box marks the owner)' * bool(owners)}:\\nopagebreak",
        "",
        r"{\smallskip\raggedright\leftskip=1em\lineskip=1em",
        "\\qquad\n".join(piece for sheet in tables for piece in _tables(sheet)),
        r"\par\smallskip}",
        "",
        *(escape(note) + "\n" for note in notes),
    ]
    if drawn := trees.drawings(sheets.tree_of(finding)):
        parts += [rf"\noindent {trees.KEY}\par\nopagebreak", *map(_drawing, drawn)]
    return "\n".join([*parts, indented(wording.steps(finding), is_small)])


def _drawing(drawing: trees.Drawing) -> str:
    top = drawing.height
    lines = [
        rf"{{\medskip\noindent\footnotesize\setlength{{\unitlength}}{{1pt}}\begin{{picture}}({drawing.width},{top})"
    ]
    for x, y, right, down in drawing.strokes:
        lines.append(rf"\put({x},{top - y}){{\line({'1,0' if right else '0,-1'}){{{right or down}}}}}")
    for x, y, parts, is_centred in drawing.labels:
        lines.append(rf"\put({x},{top - y}){{\makebox(0,0){'' if is_centred else '[l]'}{{{phrase(parts)}}}}}")
    return "\n".join([*lines, r"\end{picture}\par\medskip}"])


def indented(steps: Iterable[Step], is_small: bool = True) -> str:
    """A line for each step."""
    parts = [r"\begingroup" + r"\small" * is_small + r"\raggedright\parskip=0pt\lineskiplimit=2pt\lineskip=3pt"]
    for step in steps:
        text = phrase(step.parts)
        parts.append(rf"\noindent\hangindent={step.depth + 3}em\hspace*{{{step.depth + 1}em}}{text}\par")
    return "\n".join([*parts, r"\endgroup"])


def running_text(steps: Iterable[Step]) -> str:
    """The first step goes on in the paragraph, and any others are set below it."""
    first, *rest = steps
    return phrase(first.parts) + f"\\par\\nopagebreak\n{indented(rest, is_small=False)}" * bool(rest)


def environment(kind: str, title: str, *parts: str) -> str:
    """A definition, a proof or the like. Its formulas are many, so its lines may be loose."""
    opening = rf"\begin{{{kind}}}" + f"[{{{title}}}]" * bool(title) + r"\sloppy"
    return "\n".join([opening, *filter(None, parts), rf"\end{{{kind}}}"])


def _block(block: Block) -> str:
    match block:
        case Heading(1, text):
            return rf"{{\LARGE\bfseries {escape(text)}\par}}"
        case Heading(level, text):
            return rf"\{'sub' * (level - 2) * 2}section*{{{escape(text)}}}"
        case Paragraph(text, lead, aside):
            return rf"\textbf{{{escape(lead)}}} " * bool(lead) + (
                rf"{{\itshape {escape(text)}\par}}" if aside else escape(text)
            )
        case Formula(math):
            return rf"{{\raggedright\leftskip=2em\noindent ${math.latex}$\par}}"
        case Grid(header, widths, rows):
            columns = "".join(rf"p{{{width}\linewidth}}" for width in widths)
            head, *lines = (
                " & ".join(rf"\raggedright {escape(cell)}" for cell in cells) + r" \tabularnewline \hline"
                for cells in (header, *(row.cells for row in rows))
            )
            return "\n".join([rf"\begin{{longtable}}{{{columns}}}", head + r" \endhead", *lines, r"\end{longtable}"])
        case Worked(heading, finding):
            return worked(heading, finding)
        case Argued(heading, steps):
            return f"{escape(heading)}:\\nopagebreak\n\n{indented(steps)}"


def without_problems(text: str) -> str:
    """With v for v^A, the valuations that an allocation belongs to."""
    return re.sub(r"v\^\{(?:[^{}]|\{[^{}]*\})+\}", "v", text)


def render(blocks: list[Block]) -> str:
    return _OPENING + "\n" + without_problems("\n\n".join(map(_block, blocks))) + "\n\n\\end{document}\n"
