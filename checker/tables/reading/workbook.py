"""An .xlsx workbook, and the way in to an .ods. A formula counts by the result that was saved with it."""

import io
import warnings
import zipfile
from typing import Any

import openpyxl

from checker.language.errors import ClaimError
from checker.language.limits import MAX_TABLE_BYTES, MAX_TABLE_CELLS
from checker.tables.reading.cells import Cell, Grid, check_count
from checker.tables.reading.sheets import cell_of, chosen_sheet, grid_of

_MOST_UNPACKED = 5 * MAX_TABLE_BYTES
_MOST_VISITED = 5_000_000


def cells_of(raw: bytes, sheet: str | None) -> Grid:
    try:
        archive = zipfile.ZipFile(io.BytesIO(raw))
        if sum(member.file_size for member in archive.infolist()) > _MOST_UNPACKED:
            raise ClaimError(f"the workbook unpacks to more than the limit of {_MOST_UNPACKED:,} bytes")
        if "content.xml" in archive.namelist():
            from checker.tables.reading import opendocument

            return opendocument.cells_of(raw, sheet)
        with warnings.catch_warnings(action="ignore"):
            values, formulas = (openpyxl.load_workbook(io.BytesIO(raw), True, data_only=x) for x in (True, False))
            return _chosen(values, formulas, sheet)
    except ClaimError:
        raise
    except Exception as error:  # a damaged file can fail anywhere in the library
        raise ClaimError(
            f"not a whole .xlsx or .ods workbook ({str(error)[:80]}); save it again, as .xlsx or .csv"
        ) from None


def _chosen(values: Any, formulas: Any, name: str | None) -> Grid:
    titles = [sheet.title for sheet in values.worksheets]
    visible = [sheet.title for sheet in values.worksheets if sheet.sheet_state == "visible"]
    return chosen_sheet(titles, visible, name, lambda title: _grid(values[title], formulas[title]))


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
    return grid_of(found)


def _cell(cell: Any, source: Any) -> Cell:
    value, place = cell.value, f"cell {source.coordinate}"
    if value is None and source.data_type == "f" and cell.data_type not in ("s", "str"):
        fault = "its formula has no saved result, and is not evaluated here; open the workbook and save it again"
        return Cell(str(source.value), place, None, fault)
    if cell.data_type == "e":
        return Cell(str(value), place, None, f"{value} is not a number; correct the cell")
    return cell_of(value, place)
