"""CSV, TSV and their relatives."""

import csv
import io
import re

from checker.language.errors import ClaimError
from checker.language.limits import MAX_TABLE_CELLS
from checker.tables.reading.cells import Cell, Grid, check_count
from checker.tables.reading.hints import Clues

# Under the first line one dash will do. Elsewhere that is an omitted value, and a rule takes three.
_MARKDOWN_RULE = re.compile(r"\A(\s*.*\n)[ :|]*-[-:| ]*$|^[ :|]*-{3}[-:| ]*$", re.MULTILINE)
_EMPHASIS = re.compile(r"(\*{1,3}|_{1,3}|`|\$)(?=\S)(.{1,200}?)\1|<(?:b|strong|u|i|em)>(.{1,200})</\w+>")
_LABELLED = re.compile(r"^([^\W\d][^,;:\t\n]{0,80}): +(?=[\d.]+ *([,;]))", re.MULTILINE)
_COMMENT = re.compile(r"^# .*", re.MULTILINE)


def without_comments(text: str) -> tuple[str, list[str]]:
    """With a notice, since a name may start as a comment does. The lines keep their numbers."""
    if not (first := _COMMENT.search(text)):
        return text, []
    line = text.count("\n", 0, first.start()) + 1
    text, count = _COMMENT.subn("", text)
    skipped = (
        f"Line {line} is skipped" if count == 1 else f"{count:,} lines, the first of them line {line}, are skipped"
    )
    return text, [f'{skipped}, since "# " starts a comment. Put a name that starts so in quotation marks.']


def cells_of(text: str) -> tuple[Grid, Clues]:
    if declared := re.match(r'"?sep=(.)"?[;,\t]*\n', text, re.IGNORECASE):
        separator, text = declared[1], "\n" + text[declared.end() :]
    else:
        separator = _separator(text)
    lines = [line for line in text.split("\n") if line.strip()]
    check_count(len(lines) // 2)
    rules = [k for k, line in enumerate(lines) if "-" in line and not line.strip(" :|-+=")]
    clues = Clues(
        doubt_points=separator == ";",
        spaced=separator == " "
        or (separator == "\t" and bool(re.fullmatch(rf"{len(lines) - 1}\t\d+", "".join(lines[:1])))),
        indented=separator == " " and len(lines) > 1 and lines[0].startswith("  ") and not lines[1].startswith(" "),
        ruled=separator == "|" and len(rules) == 1 and sum("|" in line for line in lines[: rules[0]]) == 1,
    )
    if separator == " ":
        text, separator = _aligned(text)
    elif separator == "|":
        text = _MARKDOWN_RULE.sub(r"\1", text)
    elif len(_LABELLED.findall(text)) == len(lines):  # as in "Ann: 5, 3"
        text = _LABELLED.sub(r"\1\2", text)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=separator != " ")
    grid: Grid = []
    count = 0
    try:
        for row in reader:
            if any(row):
                check_count((count := count + len(row)) - MAX_TABLE_CELLS)  # with room for names and padding
                row = [_unmarked(x) for x in row] if separator == "|" else row
                grid.append([Cell.of(x, f"line {reader.line_num}, column {k}") for k, x in enumerate(row, 1)])
            elif not grid or grid[-1]:
                grid.append([])
    except csv.Error as error:
        raise ClaimError(f"line {reader.line_num}: {error}; look for a quotation mark that is not closed") from None
    return grid, clues


def _unmarked(text: str) -> str:
    """Without Markdown's emphasis."""
    found = _EMPHASIS.fullmatch(text.strip())
    return _unmarked(found[2] or found[3]) if found else text


def _aligned(text: str) -> tuple[str, str]:
    """With one separator between cells. If wider gaps make even columns, a single space is part of a name."""
    lines = [line.strip() for line in text.split("\n")]
    rows = [re.split(r"\s{2,}", line) for line in lines if line][1:]
    rows = [row for row in rows if row[1:] or " " in row[0]]
    spaced = [cell for row in rows for cell in row if " " in cell]
    are_names = all(" " not in cell for row in rows for cell in row[1:]) and all(
        re.fullmatch(r"[^\W\d]\D*", cell) or re.fullmatch(r"(?i)(agent|player) \d+", cell) for cell in spaced
    )
    if spaced and are_names and len({len(row) for row in rows}) == 1 and len(rows[0]) > 1 and '"' not in text:
        return "\n".join(re.sub(r"\s{2,}", "\t", line) for line in lines), "\t"
    return "\n".join(re.sub(r"\s+", " ", line) for line in lines), " "


def _separator(text: str) -> str:
    """The one that most lines of numbers have. A comma comes late, as it may be a decimal mark."""
    unquoted = [line for line in re.sub(r'"[^"]*"', "0", text[:200_000]).split("\n") if line.strip()]
    lines = [line for line in unquoted if re.search(r"\d", line)][-50:]

    def most(pattern: str) -> bool:
        return 2 * sum(bool(re.search(pattern, line.strip(" "))) for line in lines) >= max(1, len(lines))

    has_even_commas = len({line.count(",") for line in unquoted[:50]}) == 1 and "," in unquoted[0]
    has_others = [bool(re.search("[\t;|]", line)) for line in unquoted[:50]]
    if has_even_commas and any(has_others) and not has_others[0] and not all(has_others[1:]):
        return ","  # the others are within a few cells
    for separator in "\t;|":
        # A tab beside another separator, or at the end of a line, is only padding.
        if most(r"[^\s,;] *\t+ *[^\s,;]" if separator == "\t" else re.escape(separator)) and not (
            separator == "\t" and most(r"[,;] *\t|\t *[,;]")
        ):
            return separator
    if most(",") and not (most(r"\d,\d+ +\d+,\d") and not most(r"\d,\d+,|\D,|\d \d{3}\b")):
        return ","
    return " " if most(r"\S +\S") and "\t" not in text.strip() else "\t" if "\t" in text.strip() else ","
