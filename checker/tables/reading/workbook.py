"""An .xlsx workbook. A formula counts by the result that was saved with it."""

import datetime
import io
import math
import warnings
import zipfile
from fractions import Fraction
from typing import Any

import openpyxl

from checker.language.errors import ClaimError
from checker.language.limits import MAX_FLOAT_DIGITS, MAX_TABLE_BYTES, MAX_TABLE_CELLS
from checker.tables.reading.cells import Cell, Grid, check_count

_MOST_UNPACKED = 5 * MAX_TABLE_BYTES
_DIGITS_KEPT = 15  # by a spreadsheet
_MOST_VISITED = 5_000_000


def cells_of(raw: bytes, sheet: str | None) -> Grid:
    try:
        if sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(raw)).infolist()) > _MOST_UNPACKED:
            raise ClaimError(f"the workbook unpacks to more than the limit of {_MOST_UNPACKED:,} bytes")
        with warnings.catch_warnings(action="ignore"):
            values, formulas = (openpyxl.load_workbook(io.BytesIO(raw), True, data_only=x) for x in (True, False))
            return _chosen(values, formulas, sheet)
    except ClaimError:
        raise
    except Exception as error:  # a damaged file can fail anywhere in the library
        raise ClaimError(f"not a whole .xlsx workbook ({str(error)[:80]}); save it again, as .xlsx or .csv") from None


def _chosen(values: Any, formulas: Any, name: str | None) -> Grid:
    sheets = [s for s in values.worksheets if (s.title == name if name else s.sheet_state == "visible")]
    if name and not sheets:
        raise ClaimError(f"there is no sheet {name!r}; use one of {', '.join(values.sheetnames)}")
    grids = {sheet.title: _grid(sheet, formulas[sheet.title]) for sheet in sheets}
    numeric = [title for title, grid in grids.items() if any(cell.is_numeric for row in grid for cell in row)]
    if numeric[1:]:
        raise ClaimError(f"several sheets have numbers; give --sheet with one of {', '.join(numeric)}")
    return grids[numeric[0]] if numeric else next(iter(grids.values()), [])


def _grid(values: Any, formulas: Any) -> Grid:
    for sheet in (values, formulas):
        sheet.reset_dimensions()  # which some programs state wrongly
    found: dict[tuple[int, int], Cell] = {}
    visited = 0
    for row, written in zip(values.iter_rows(), formulas.iter_rows(), strict=True):
        check_count(max(len(found) // 2, (visited := visited + len(row)) * MAX_TABLE_CELLS // _MOST_VISITED))
        for cell, source in zip(row, written, strict=True):
            if source.value is not None and ((read := _cell(cell, source)).text or read.fault):
                found[source.row, source.column] = read
    if not found:
        return []
    rows, columns = (sorted({place[k] for place in found}) for k in (0, 1))
    span = range(columns[0], columns[-1] + 1)
    check_count(len(rows) * len(span) // 2)
    grid: Grid = []
    for number, before in zip(rows, [0, *rows], strict=False):
        grid += [[]] * (number > before + 1)
        letter = openpyxl.utils.get_column_letter
        grid.append([found.get((number, k)) or Cell("", f"cell {letter(k)}{number}") for k in span])
    return grid


def _cell(cell: Any, source: Any) -> Cell:
    value, place = cell.value, f"cell {source.coordinate}"
    if value is None and source.data_type == "f" and cell.data_type not in ("s", "str"):
        fault = "its formula has no saved result, and is not evaluated here; open the workbook and save it again"
        return Cell(str(source.value), place, None, fault)
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return Cell(
            str(value), place, None, "this is a date, as a typed 3/2 can become; format the cell as text and retype it"
        )
    if cell.data_type == "e" or isinstance(value, bool) or (isinstance(value, float) and not math.isfinite(value)):
        return Cell(str(value), place, None, f"{value} is not a number; correct the cell")
    if isinstance(value, int | float):
        return Cell(str(number := _meant(value)), place, number)
    return Cell.of(str(value or ""), place)


def _meant(value: float) -> Fraction:
    """The decimal that the spreadsheet shows, or the simple fraction that it has had to round."""
    if isinstance(value, int):
        return Fraction(value)
    shown, simple = Fraction(f"{value:.{_DIGITS_KEPT}g}"), Fraction(value).limit_denominator(10_000)
    is_long = shown != Fraction(f"{value:.{MAX_FLOAT_DIGITS}g}")
    return (
        simple if is_long and abs(value) < 10**4 and Fraction(f"{float(simple):.{_DIGITS_KEPT}g}") == shown else shown
    )
