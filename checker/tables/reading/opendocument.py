"""An .ods workbook. A formula counts by the result that was saved with it."""

import io
import zipfile
from xml.etree.ElementTree import Element, iterparse

from openpyxl.utils import get_column_letter
from python_calamine import CalamineWorkbook, SheetVisibleEnum

from checker.language.errors import ClaimError
from checker.tables.reading.cells import Cell, Grid, check_count
from checker.tables.reading.sheets import cell_of, chosen_sheet, grid_of

_MOST_SPANNED = 20  # cells, blank or not, for each that a table may have


def cells_of(raw: bytes, sheet: str | None) -> Grid:
    faults = _survey(raw)
    book = CalamineWorkbook.from_filelike(io.BytesIO(raw))

    def grid(title: str) -> Grid:
        found = {
            (row, column): cell_of(value, _place(row, column))
            for row, values in enumerate(book.get_sheet_by_name(title).to_python(skip_empty_area=False), 1)
            for column, value in enumerate(values, 1)
            if value != ""
        }
        return grid_of(found | faults.get(title, {}))

    visible = [data.name for data in book.sheets_metadata if data.visible == SheetVisibleEnum.Visible]
    return chosen_sheet(book.sheet_names, visible, sheet, grid)


def _place(row: int, column: int) -> str:
    return f"cell {get_column_letter(column)}{row}"


def _survey(raw: bytes) -> dict[str, dict[tuple[int, int], Cell]]:
    """The failed formulas, which the library reads as blank. Repeats are counted here before it expands them."""
    faults: dict[str, dict[tuple[int, int], Cell]] = {}
    found: dict[tuple[int, int], Cell] = {}
    row = column = 1
    height = width = filled = spanned = 0
    for _, element in iterparse(io.BytesIO(zipfile.ZipFile(io.BytesIO(raw)).read("content.xml"))):
        tag = element.tag.rpartition("}")[2]
        if tag in ("table-cell", "covered-table-cell"):
            repeats, kinds = _repeats(element, "columns"), _attributes(element, "value-type")
            is_unsaved = (
                _attributes(element, "formula") and not kinds and not len(element)
            )  # "" is saved as a paragraph
            if "error" in kinds or is_unsaved:
                fault = "its formula has no saved number, and is not evaluated here; correct it and save again"
                found[row, column] = Cell("?", _place(row, column), None, fault)
            if kinds or len(element) or _attributes(element, "formula") or _attributes(element, "value"):
                filled, width = filled + repeats, max(width, column + repeats - 1)
            column += repeats
        elif tag == "table-row":
            row += _repeats(element, "rows")
            height = row - 1 if filled else height
            check_count((spanned + height * width) // _MOST_SPANNED)
            column, filled = 1, 0
            element.clear()
        elif tag == "table":
            faults["".join(_attributes(element, "name"))], found = found, {}
            row, spanned, height, width = 1, spanned + height * width, 0, 0
    return faults


def _attributes(element: Element, name: str) -> list[str]:
    return [value for key, value in element.attrib.items() if key.rpartition("}")[2] == name]


def _repeats(element: Element, side: str) -> int:
    repeats = int(next(iter(_attributes(element, f"number-{side}-repeated")), 1))
    if repeats < 1:
        raise ClaimError("the workbook is damaged; save it again, as .ods or .csv")
    return repeats
