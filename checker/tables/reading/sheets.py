"""What all workbooks share: the choice of a sheet, and the meaning of a cell."""

import datetime
import math
from collections.abc import Callable
from fractions import Fraction

from openpyxl.utils import get_column_letter

from checker.language.errors import ClaimError
from checker.language.limits import MAX_FLOAT_DIGITS
from checker.tables.reading.cells import Cell, Grid, check_count

_DIGITS_KEPT = 15  # by a spreadsheet


def chosen_sheet(titles: list[str], visible: list[str], name: str | None, read: Callable[[str], Grid]) -> Grid:
    if name and name not in titles:
        raise ClaimError(f"there is no sheet {name!r}; use one of {', '.join(titles)}")
    grids = {title: read(title) for title in ([name] if name else visible)}
    numeric = [title for title, grid in grids.items() if any(cell.is_numeric for row in grid for cell in row)]
    if numeric[1:]:
        raise ClaimError(f"several sheets have numbers; give --sheet with one of {', '.join(numeric)}")
    return grids[numeric[0]] if numeric else next(iter(grids.values()), [])


def grid_of(found: dict[tuple[int, int], Cell]) -> Grid:
    """From the filled cells, by row and column."""
    if not found:
        return []
    rows, columns = (sorted({place[k] for place in found}) for k in (0, 1))
    span = range(columns[0], columns[-1] + 1)
    check_count(len(rows) * len(span) // 2)
    grid: Grid = []
    for number, before in zip(rows, [0, *rows], strict=False):
        grid += [[]] * (number > before + 1)
        grid.append([found.get((number, k)) or Cell("", f"cell {get_column_letter(k)}{number}") for k in span])
    return grid


def cell_of(value: object, place: str) -> Cell:
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return Cell(
            str(value), place, None, "this is a date, as a typed 3/2 can become; format the cell as text and retype it"
        )
    if isinstance(value, bool) or (isinstance(value, float) and not math.isfinite(value)):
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
