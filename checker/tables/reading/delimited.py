"""CSV, TSV and their relatives."""

import csv
import io
import re

from checker.language.errors import ClaimError
from checker.language.limits import MAX_TABLE_CELLS
from checker.tables.reading.cells import Cell, Grid, check_count

# Under the first line one dash will do. Elsewhere that is an omitted value, and a rule takes three.
_MARKDOWN_RULE = re.compile(r"\A(\s*.*\n)[ :|]*-[-:| ]*$|^[ :|]*-{3}[-:| ]*$", re.MULTILINE)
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


def cells_of(text: str) -> tuple[Grid, str]:
    """The cells, and the separator between them."""
    if declared := re.match(r'"?sep=(.)"?[;,\t]*\n', text, re.IGNORECASE):
        separator, text = declared[1], "\n" + text[declared.end() :]
    else:
        separator = _separator(text)
    if separator == " ":
        text = "\n".join(re.sub(r"\s+", " ", line).strip() for line in text.split("\n"))
    elif separator == "|":
        text = _MARKDOWN_RULE.sub(r"\1", text)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=separator != " ")
    grid: Grid = []
    count = 0
    try:
        for row in reader:
            if any(row):
                check_count((count := count + len(row)) - MAX_TABLE_CELLS)  # with room for names and padding
                grid.append([Cell.of(x, f"line {reader.line_num}, column {k}") for k, x in enumerate(row, 1)])
            elif not grid or grid[-1]:
                grid.append([])
    except csv.Error as error:
        raise ClaimError(f"line {reader.line_num}: {error}; look for a quotation mark that is not closed") from None
    return grid, separator


def _separator(text: str) -> str:
    """The one that most lines of numbers have. A comma comes late, as it may be a decimal mark."""
    lines = [line for line in re.sub(r'"[^"]*"', "0", text[:200_000]).split("\n") if re.search(r"\d", line)][-50:]

    def most(pattern: str) -> bool:
        return 2 * sum(bool(re.search(pattern, line.strip(" "))) for line in lines) >= max(1, len(lines))

    for separator in "\t;|":
        # A tab beside another separator, or at the end of a line, is only padding.
        if most(r"[^\s,;] *\t+ *[^\s,;]" if separator == "\t" else re.escape(separator)) and not (
            separator == "\t" and most(r"[,;] *\t|\t *[,;]")
        ):
            return separator
    if most(",") and not (most(r"\d,\d+ +\d+,\d") and not most(r"\d,\d+,|\D,|\d \d{3}\b")):
        return ","
    return " " if most(r"\S +\S") and "\t" not in text.strip() else "\t" if "\t" in text.strip() else ","
