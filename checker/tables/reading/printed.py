"""Arrays as numpy, Python, R, pandas, MATLAB, Julia and Mathematica print them."""

import re

from checker.language.errors import ClaimError
from checker.language.limits import MAX_TABLE_CELLS
from checker.tables.reading.cells import Cell, Grid, check_count

_WRAPPED = re.compile(r"(?:[\w.]{1,40} ?(?:=|:=|<-)\s*)?(?:[\w.]{1,40}\(\s*(?=[\[(]))?(?=[\[({])")
_AFTER = re.compile(r"(?:,\s*\w+=(?:[\w.'\"]+|\([\d, ]*\)))*\s*\)?\s*;?")
_ROW = re.compile(r"[\[({]([^\[\](){}]*)[\])}]")
_SCALAR = re.compile(r"(?:np|numpy)\.\w{1,12}\(([^()]{1,80})\)")
_FRACTION = re.compile(r"(?:Fraction|Rational|mpq)\((-?\d+), ?(\d+)\)")
_ELLIPSIS = re.compile(r"(?<![^\s,\[])(\.\.\.|…|⋮|⋯)(?![^\s,\]])|reached getOption")
_CAPTION = re.compile(r"\w+ =|\d+×\d+ (Matrix|Array)\{.*\}:|\[\d+ rows x \d+ columns\]")
_BLOCK = re.compile(r"Columns? \d+( (through|and|to) \d+)?:?")
_SCALE = re.compile(r"(?:1\.0+e([+-]\d{1,3}) \*)")


def bracketed(text: str) -> Grid | None:
    """The rows of [[1 2] [3 4]], array([[1, 2], [3, 4]]), [1 2; 3 4] or {{1, 2}, {3, 4}}."""
    if not (start := _WRAPPED.match(text := text.strip())):
        return None
    text = _FRACTION.sub(r"\1/\2", _SCALAR.sub(r"\1", text[start.end() :]))
    end = text.rfind({"[": "]", "(": ")", "{": "}"}[text[0]]) + 1
    if not end or not _AFTER.fullmatch(text[end:]) or re.search("[\"':]", text := text[:end]):
        return None
    if not start[0] and _is_accounting(text):
        return None
    if _ROW.fullmatch(text):
        rows = [row for row in re.split(r"[;\n]", re.sub(r"\.\.\. *\n", " ", text[1:-1])) if row.strip()]
    else:
        _refuse_shortened(text)
        if re.sub(r"[\s,;]", "", _ROW.sub("", text)) not in ("", "[]", "()", "{}"):
            return None
        rows = _ROW.findall(text)
    check_count(len(re.findall(r"[^\s,]+", text)) // 2)
    grid = [
        [_entry(word, f"row {number}, column {k}") for k, word in enumerate(_entries(row), 1)]
        for number, row in enumerate(rows, 1)
    ]
    return grid if any(grid) else None


def _is_accounting(text: str) -> bool:
    """Whether the parentheses are minus signs. Rows would have several entries, and a line each or one for all."""
    if not re.fullmatch(r"(\([^()]*\)[\s,;]*)+", text):
        return False
    has_lone_entries = all(len(_entries(row)) == 1 for row in _ROW.findall(text))
    return has_lone_entries or ("\n" in text and bool(re.search(r"\)[ \t,;]*\(", text)))


def _entries(row: str) -> list[str]:
    return row.strip().removesuffix(",").split(",") if "," in row else row.split()


def _entry(word: str, place: str) -> Cell:
    cell = Cell.of(word, place)
    if cell.is_numeric and re.search(r"(?i)\d|inf", cell.text) and not re.search(r"\d \d", cell.text):
        return cell
    return cell._replace(fault=f"{cell.text[:40]!r} is not a number; write it like 2, 0.1 or 3/2")


def _refuse_shortened(text: str) -> None:
    if _ELLIPSIS.search(text):
        raise ClaimError("the array was printed with a part left out; print it in full, or save it as CSV")


def as_columns(text: str) -> tuple[str, list[str]]:
    """Aligned columns without their captions, and side by side again if they were printed in blocks."""
    if text.count("\n") > MAX_TABLE_CELLS:  # no table within the limits is printed so long
        return text, []
    lines = [line.rstrip().removesuffix(" \\") for line in text.split("\n")]
    if not any(re.search(r"\[ *\d*,\d*\]", line) for line in lines[:3]) and re.search(r"[,;|\t]", "".join(lines[1:])):
        return text, []
    if any(_ELLIPSIS.fullmatch(word) for line in lines for word in line.split()):
        _refuse_shortened(text)
    original, notices = lines, []
    lines = ["" if _CAPTION.fullmatch(line.strip()) else line for line in lines]
    scale = next((found for line in lines if (found := _SCALE.fullmatch(line.strip()))), None)
    lines = _without_positions(_joined(["" if scale and line.strip() == scale[0] else line for line in lines]))
    if scale:
        lines = [" ".join(f"{word}e{scale[1]}" for word in line.split()) for line in lines]
        notices.append(f"Each value is multiplied by the printed factor 1e{scale[1]}.")
    return (text if lines == original else "\n".join(lines)), notices


def _joined(lines: list[str]) -> list[str]:
    filled = [line for line in lines if line.strip()]
    if starts := [k for k, line in enumerate(filled) if _BLOCK.fullmatch(line.strip())]:
        blocks = [filled[start + 1 : end] for start, end in zip(starts, [*starts[1:], len(filled)], strict=True)]
        if starts[0] or len({len(block) for block in blocks}) > 1:
            raise ClaimError("the blocks of columns do not have the same rows; paste one whole matrix")
        return ["  ".join(parts) for parts in zip(*blocks, strict=True)]
    # R and pandas indent the header of each block, and repeat the labels of the rows.
    starts = [k for k, line in enumerate(filled) if line.startswith("  ") and not line.lstrip().startswith("[1")]
    height = starts[1] if starts[1:] else 0
    if height < 2 or starts != list(range(0, len(filled), height)) or len(filled) % height:
        return lines
    words = [[line.split() for line in filled[start : start + height]] for start in starts]
    if len({tuple(row[0] for row in block[1:]) for block in words}) > 1:
        return lines
    if any(len(row) != len(block[0]) + 1 for block in words for row in block[1:]):
        return lines
    header = "  " + " ".join(word for block in words for word in block[0])
    rows = ([words[0][k][0], *(word for block in words for word in block[k][1:])] for k in range(1, height))
    return [header, *map(" ".join, rows)]


def _without_positions(lines: list[str]) -> list[str]:
    """Without R's [,1] above a column and [1,] before a row."""
    return ["" if re.fullmatch(r"( *\[,\d+\])+ *", line) else re.sub(r"^ *\[ *\d+,\] *", "", line) for line in lines]
