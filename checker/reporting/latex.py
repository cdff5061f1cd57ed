"""A report as a LaTeX document in ASCII. Its body defines no macro, so any part can be pasted into a paper."""

import unicodedata

from checker.findings.finding import Finding
from checker.language.printing import Math
from checker.reporting import sheets, wording
from checker.reporting.blocks import Block, Formula, Grid, Heading, Paragraph, Worked
from checker.reporting.sheets import Sheet

_LINES_ON_A_PAGE = 40
_OPENING = r"""\documentclass{article}
\usepackage[margin=2.5cm]{geometry}
\usepackage{amsmath,longtable} % all that the body needs
\setlength{\parindent}{0pt}
\setlength{\parskip}{0.5em}
\begin{document}
\raggedright
"""
_SYMBOLS = {
    **{c: "\\" + c for c in "&%$#{}"},
    **{c: f"${c}$" for c in "<>|"},
    **{c: "{" + c + "}" for c in "[]*`!?"},  # so that none is taken for an option or joins a ligature
    **dict(
        zip(
            "×≤≥≠∞→⇒∈∀∃∑·−∧∨¬∪∩⊆±",
            (
                rf"${x}$"
                for x in [
                    r"\times",
                    r"\le",
                    r"\ge",
                    r"\ne",
                    r"\infty",
                    r"\to",
                    r"\Rightarrow",
                    r"\in",
                    r"\forall",
                    r"\exists",
                    r"\sum",
                    r"\cdot",
                    r"-",
                    r"\land",
                    r"\lor",
                    r"\lnot",
                    r"\cup",
                    r"\cap",
                    r"\subseteq",
                    r"\pm",
                ]
            ),
            strict=True,
        )
    ),
    "\\": r"$\backslash$",
    "_": r"\_\allowbreak{}",
    "~": r"\~{}",
    "^": r"\^{}",
    '"': "''",
    "ε": r"$\varepsilon$",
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
    if "α" <= c <= "ω" and c not in "ος":
        return "$\\" + name.split()[-1].lower().replace("lamda", "lambda") + "$"
    if len(parts) == 1 and parts.isascii() and parts.isalnum() and "SCRIPT" in name:
        return f"${'^' if 'SUPER' in name else '_'}{{{parts}}}$"
    if len(parts) == 2 and parts[0].isascii() and parts[0].isalpha() and parts[1] in _ACCENTS:
        return f"\\{_ACCENTS[parts[1]]}{{{parts[0]}}}"
    return f"{{[}}U+{ord(c):04X}{{]}}"  # plain LaTeX has no font for it


def escape(text: str) -> str:
    return "".join(map(_character, wording.printable(text).replace("\n", " ")))


def _table(sheet: Sheet) -> str:
    head = " & ".join([sheet.title, *(f"${column.latex}$" for column in sheet.columns)]) + r" \\ \hline"
    lines = []
    for label, row, marked in sheet.lines:
        cells = ((r"\fbox{$%s$}" if k in marked else "$%s$") % x.latex for k, x in enumerate(row))
        lines.append(" & ".join([f"${label.latex}$", *cells]) + r" \\")
    opening = rf"\begin{{tabular}}{{l|{'c' * len(sheet.columns)}}}"
    pieces = (lines[k : k + _LINES_ON_A_PAGE] for k in range(0, len(lines), _LINES_ON_A_PAGE))
    return "\\qquad\n".join("\n".join([opening, head, *piece, r"\end{tabular}"]) for piece in pieces)


def _worked(heading: str, finding: Finding) -> str:
    owners = finding.explanation.owners
    tables, notes = sheets.of(finding)
    parts = [
        f"{escape(heading)}{' (a box marks the owner)' * bool(owners)}:\\nopagebreak",
        "",
        "\\qquad\n".join(map(_table, tables)),
        "",
        *(escape(note) + "\n" for note in notes),
    ]
    parts.append(r"\begingroup\small\raggedright\parskip=0pt")
    for step in wording.steps(finding):
        text = "".join(f"${x.latex}$" if isinstance(x, Math) else escape(x) for x in step.parts)
        parts.append(rf"\noindent\hangindent={step.depth + 3}em\hspace*{{{step.depth + 1}em}}{text}\par")
    return "\n".join([*parts, r"\endgroup"])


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
            return _worked(heading, finding)


def render(blocks: list[Block]) -> str:
    return _OPENING + "\n" + "\n\n".join(map(_block, blocks)) + "\n\n\\end{document}\n"
