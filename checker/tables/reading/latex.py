"""A pasted LaTeX tabular. Formatting is dropped, and nothing is expanded."""

import re

from checker.language.errors import ClaimError
from checker.tables.reading.cells import Cell, Grid, check_count

_GROUP = r"\{(?:[^{}]|\{[^{}]{0,200}\}){0,200}\}"
_BEGIN = re.compile(
    rf"\\begin\{{(?:(?:tabular\*|tabularx|tabulary)\}}\s*{_GROUP}|(?:tabular|array|longtable)\}})\s*(?:\[\w*\])?\s*{_GROUP}"
    r"|\\begin\{[pbvB]?matrix\}"
)
_RULES = re.compile(
    r"\\(?:hline|hdashline|(?:top|mid|bottom)rule|addlinespace|endhead|endfirsthead)(?:\[[^\]]{0,20}\])?"
    rf"|\\(?:cline|cmidrule|hhline|noalign|rowcolor|cellcolor|color|label|caption)(?:\([lr]*\))?(?:\[\w*\])?{_GROUP}"
)
_STYLE = re.compile(
    r"\\(?:text(?:bf|it|sc|rm|tt|sf)?|math(?:bf|it|rm|sf|tt)|emph|underline|boxed|fbox|mbox|bm|boldsymbol|num|bf|it|sc|em"
    r"|bfseries|itshape|small|footnotesize|centering|displaystyle|textcolor\{[^{}]*\})(?![a-zA-Z])|\\[()]"
)
_ACCENTS = {"'": "\u0301", "`": "\u0300", '"': "\u0308", "^": "\u0302", "~": "\u0303"}
_LONGEST_CELL = 5000


def is_tabular(text: str) -> bool:
    return bool(_BEGIN.search(text) or ("&" in text and re.search(r"\\\\ *(\\hline *)?(%.*)?$", text, re.MULTILINE)))


def cells_of(text: str) -> Grid:
    text = re.sub(r"(?<!\\)((?:\\\\)?)%.*", r"\1", text)
    _, *bodies = _BEGIN.split(text)
    if bodies[1:]:
        raise ClaimError(f"there are {len(bodies)} tabulars here; keep one")
    check_count(text.count("&") // 2)
    body = _RULES.sub("", (bodies or [text])[0].partition("\\end{")[0])
    rows = [row for row in re.split(r"\\\\\*?(?:\[[^\]]{0,20}\])?|\\tabularnewline|\\cr\b", body) if row.strip()]
    return [
        [Cell.of(x, f"row {number}, column {k}") for k, x in enumerate(_cells(row), 1)]
        for number, row in enumerate(rows, 1)
    ]


def _cells(row: str) -> list[str]:
    cells = []
    for cell in re.split(r"(?<!\\)&", row):
        if len(cell := cell.strip()) > _LONGEST_CELL:
            raise ClaimError(f"a cell is beyond the limit of {_LONGEST_CELL:,} characters; look for a missing &")
        spanning = re.match(rf"\\multicolumn\{{(\d{{1,3}})\}}{_GROUP}", cell)
        cells += [_plain(cell[spanning.end() :]), *[""] * (int(spanning[1]) - 1)] if spanning else [_plain(cell)]
    return cells


def _plain(cell: str) -> str:
    if re.match(r"\\(diagbox|backslashbox|slashbox)", cell):
        return ""
    cell = re.sub(r"\\([\"'`^~])\{?(\w)\}?", lambda found: found[2] + _ACCENTS[found[1]], _STYLE.sub("", cell))
    cell = re.sub(
        r"\\(?:[dts]|nice)?frac\s*(\{\s*\d+\s*\}|\d)\s*(\{\s*\d+\s*\}|\d)",
        lambda found: f" {found[1]}/{found[2]}",
        cell,
    )
    cell = re.sub(r"(?<!\\)[{}$]", "", re.sub(r"\\[,;: ]|~", " ", cell))
    return re.sub(r"\\([&%$#_{}])", r"\1", cell)
