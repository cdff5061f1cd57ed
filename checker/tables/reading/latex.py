"""A pasted LaTeX tabular. Formatting is dropped, and nothing is expanded."""

import re
from collections.abc import Iterator

from checker.language.errors import ClaimError
from checker.tables.reading.cells import Cell, Grid, check_count
from checker.tables.reading.hints import Clues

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
    r"|(?:text|math|en)?circled?|Circled|(?:oval|Oval|frame|shadow|double)box|uline|hl|highlight|pmb|red|blue|green"
    r"|colorbox\{[^{}]*\}|ensuremath"
    r"|bfseries|itshape|small|footnotesize|centering|displaystyle|textcolor\{[^{}]*\})(?![a-zA-Z])|\\[()]"
)
_ACCENTS = {"'": "\u0301", "`": "\u0300", '"': "\u0308", "^": "\u0302", "~": "\u0303"}
_LONGEST_CELL = 5000


def clues_of(text: str) -> Clues:
    return Clues(mathematical=True, matrix=bool(re.search(r"\\begin\{[pbvB]matrix\}|\\left[(\[]\s*\\begin", text)))


def is_tabular(text: str) -> bool:
    return bool(_BEGIN.search(text) or ("&" in text and re.search(r"\\\\ *(\\hline *)?(%.*)?$", text, re.MULTILINE)))


def cells_of(text: str) -> tuple[Grid, bool]:
    """The cells, and whether a rule or a spanning caption sets off the first row as a header."""
    text = re.sub(r"(?<!\\)((?:\\\\)?)%.*", r"\1", text)
    _, *bodies = _BEGIN.split(text)
    if bodies[1:]:
        raise ClaimError(f"there are {len(bodies)} tabulars here; keep one")
    check_count(text.count("&") // 2)
    body = (bodies or [text])[0].partition("\\end{")[0]
    rows = [
        row
        for row in re.split(r"\\\\\*?(?:\[[^\]]{0,20}\])?|\\tabularnewline|\\cr\b", body)
        if _RULES.sub("", row).strip()
    ]
    grid = [list(_cells(_RULES.sub("", row), number)) for number, row in enumerate(rows, 1)]
    if rows[2:] and any(cell.fault for cell in grid[0]) and not any(re.search(r"\d", cell.text) for cell in grid[0]):
        return grid[1:], True
    ruled = [bool(re.search(r"\\(hline|midrule)", row)) for row in rows]
    if ruled[1:3] == [False, True] and grid[1][1:] and not any(cell.text for cell in grid[1][1:]):
        return [grid[0], grid[1][:1], *grid[2:]], True  # pandas' heading of the names
    return grid, ruled[1:3] == [True, False]


def _cells(row: str, number: int) -> Iterator[Cell]:
    column = 0
    for text in re.split(r"(?<!\\)&", row):
        if len(text := text.strip()) > _LONGEST_CELL:
            raise ClaimError(f"a cell is beyond the limit of {_LONGEST_CELL:,} characters; look for a missing &")
        spanning = re.match(rf"\\multi(column|row)\{{(\d{{1,3}})\}}{_GROUP}", text)
        width, text = (int(spanning[2]), text[spanning.end() :]) if spanning else (1, text)
        for _ in range(width if spanning and spanning[1] == "column" else 1):
            cell = Cell.of(_plain(text), f"row {number}, column {(column := column + 1)}")
            yield cell._replace(fault="it spans several cells; write each one out") if width > 1 and cell.text else cell


def _plain(cell: str) -> str:
    if re.match(r"\\(diagbox|backslashbox|slashbox)", cell):
        return ""
    cell = re.sub(r"\\([\"'`^~])\{?(\w)\}?", lambda found: found[2] + _ACCENTS[found[1]], _STYLE.sub("", cell))
    cell = re.sub(r"\\(text)?backslash", "/", cell).replace(r"\infty", "∞").replace(r"\textminus", "-")
    cell = re.sub(
        r"\\(?:[dts]|nice)?frac\s*(\{\s*\d+\s*\}|\d)\s*(\{\s*\d+\s*\}|\d)",
        lambda found: f" {found[1]}/{found[2]}",
        cell,
    )
    cell = re.sub(r"(?<!\\)[{}$]", "", re.sub(r"\\[,;: ]|~", " ", cell))
    cell = re.sub(r"^([\d./ ]{1,80})\^ ?(\*|\\(ast|star|dagger))\s*$", r"\1", cell)  # the owner's mark
    return re.sub(r"\\([&%$#_{}])", r"\1", cell)
