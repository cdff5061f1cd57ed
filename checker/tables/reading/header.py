"""Whether the first row has names. Where it may be read either way, the user is asked."""

import re

from checker.language.errors import ClaimError
from checker.tables.reading import headings
from checker.tables.reading.cells import Cell, Grid, is_words
from checker.tables.reading.hints import Clues
from checker.tables.reading.labels import could_be_labels, counts, is_run, largest, look_like_codes, whole_numbers

_EPSILON = re.compile(r"[\d.,/+\-−* ]*([εϵ]|\\(var)?epsilon|(?<=[+\-−]) ?eps)([\d.,/+\-−*^ εϵ]|\\(var)?epsilon)*")
_FORMULA = re.compile(
    r"(?<![a-zA-Z])[a-zA-Z] ?[-+/] ?\d|\d ?[-+/] ?(\\|[a-zA-Z]\b)|\\[a-zA-Z]+ ?\d|\d ?\\[a-z]|\\.?frac"
)
_WITH_UNIT = re.compile(
    r"[-−–(]?([\d.,]+ ?(pts?|points?|EUR|USD|GBP|CHF|euros?|dollars?)|(EUR|USD|GBP|CHF) [-−–]?[\d.,]+)\)?"
    r"|[-−–] ?\d.*"  # whatever follows, it is meant as a negative number
)
_REMEDY = "write one, or give --header if this row names the items"
_LONG_COUNT = 5  # so many utilities seldom count up by chance


def is_header(rows: Grid, clues: Clues, notices: list[str]) -> bool:
    first, rest = rows[0], rows[1:]
    if clues.set_off:
        refuse_formulas(first, Clues(), _REMEDY)
        return True
    if is_words(first) and (any(cell.text for cell in first[1:]) or len(first) == 1):
        if not rest or len(first) >= len(rest[0]):
            refuse_formulas(first, clues, _REMEDY)
        return True
    if not rest:
        return False
    if _lacks_only_its_corner(first, rest, clues) or _has_corner(first, rest):
        return True
    if [cell.text for cell in first] == ["", "", "0"] and rest[2:] and all(cell.text for row in rest for cell in row):
        return True  # pandas' stack()
    if len(first) != len(rest[0]):
        return False
    if _numbers_are_names(first, rest, clues, notices):
        notices.append("The first row is read as the names of the items. If it holds utilities, give --no-header.")
        return True
    return False


def _in_doubt(cell: Cell, reason: str) -> ClaimError:
    return cell.refusal(f"{reason}; give --header if this row names the items, or --no-header if it holds utilities")


def refuse_formulas(first: list[Cell], clues: Clues, remedy: str) -> None:
    """A row or a column of formulas must not pass for names."""
    is_alphabet = any(cell.text in ("α", r"\alpha") for cell in first)
    if headings.is_corner(first[0].text):
        return
    for cell in first:
        text = cell.text[:80]
        is_formula = (_EPSILON.fullmatch(text) and not is_alphabet) or (clues.mathematical and _FORMULA.search(text))
        if (
            is_formula
            or (_WITH_UNIT.fullmatch(text) and not cell.is_numeric)
            or (clues.matrix and not re.search(r"_|[a-zA-Z]{3}", re.sub(r"\\[a-zA-Z]+", "", text)))
        ):
            raise cell.refusal(f"{text[:40]!r} is not a number; {remedy}")


def _lacks_only_its_corner(first: list[Cell], rest: Grid, clues: Clues) -> bool:
    """As pandas and R print numbered columns."""
    if not could_be_labels(first) or any(len(row) != len(first) + 1 for row in rest):
        return False
    return clues.indented or (len(rest) > 1 and counts(first) and counts([row[0] for row in rest]))


def _has_corner(first: list[Cell], rest: Grid) -> bool:
    column = [row[0] for row in rest]
    if not headings.is_corner(first[0].text) or (first[0].text and first[0].text == column[0].text):
        return False
    if any(cell.text and not cell.is_numeric for cell in [*first, *column]):
        return True
    # An empty corner, and numbers everywhere else.
    if not (could_be_labels(first[1:]) and could_be_labels(column)):
        return False
    if not counts(first[1:]) or len(first) == 2:
        raise first[0].refusal(
            "this may be an omitted value or a corner above numbered rows; write 0, or give --header"
        )
    return True


def _numbers_are_names(first: list[Cell], rest: Grid, clues: Clues, notices: list[str]) -> bool:
    below = [[row[k] for row in rest if k < len(row)] for k in range(len(first))]
    numeric = [k for k, column in enumerate(below) if any(cell.is_numeric for cell in column)]
    is_headed = any(_is_heading(first[k], below[k]) for k in {0} | (set(range(len(first))) - set(numeric)))
    numeric = [k for k in numeric if k or not is_headed]
    top, others = [first[k] for k in numeric], [cell for k in numeric for cell in below[k]]
    if words := [cell for cell in top if cell.text and not cell.is_numeric]:
        return _is_mixed_header(top, words, clues) or (is_headed and len(top) > len(words))
    if not top or not could_be_labels(top):
        return False
    are_codes = look_like_codes(top, others, factor=5)
    if is_headed or clues.ruled:
        if are_codes or is_run(top):
            return True
        if not is_headed and len(top) < len(first):
            notices.append("The first row is read as an agent. If it names the items, give --header.")
            return False
        raise _in_doubt(first[0], "this row is set out as a header, but has numbers")
    # Binary and Borda utilities count up too, but then the other rows keep to the same range.
    stands_out = largest(others) > largest(top) or not whole_numbers([cell for cell in others if cell.text])
    is_numbering = counts(top, [0]) and len(top) == len(first) > 1 and not clues.spaced and len(rest) > 1
    goes_on = is_run([*top, *(below[k][0] for k in numeric)])
    if are_codes or (stands_out and not goes_on and (is_numbering or (counts(top) and len(top) >= _LONG_COUNT))):
        raise _in_doubt(top[0], "these numbers look like the labels of the columns")
    if is_run(top) and (len(first) > 2 or (counts(top) and len(rest) > 1)):
        notices.append("The first row counts up, and is read as utilities. If it numbers the items, give --header.")
    return False


def _is_heading(cell: Cell, below: list[Cell]) -> bool:
    """Tenant above Ann is one. Above Landlord or Tenant 2 it is an agent."""
    if any(headings.of_agents(other.text) or other.text.startswith(cell.text) for other in below):
        return False
    tests = headings.of_agents, headings.of_items, headings.of_identifiers, headings.of_times
    return any(test(cell.text) for test in tests)


def _is_mixed_header(top: list[Cell], words: list[Cell], clues: Clues) -> bool:
    """Whether there are too many words for typing errors, as among the questions 1, 2, 3_a and 3_b."""
    are_names = all(re.fullmatch(r"\d+[_.][a-z]\w*|[^\W\d][\w .-]+", cell.text, re.IGNORECASE) for cell in words)
    are_distinct = len({cell.text for cell in top}) == len(top)
    numbers = [cell for cell in top if cell.is_numeric]
    is_mostly_words = len(words) >= max(2, len(numbers))
    return are_names and are_distinct and is_mostly_words and could_be_labels(numbers) and not clues.mathematical


def is_size_line(rows: Grid, clues: Clues, header: bool | None, notices: list[str]) -> bool:
    """Whether the first row only says how many rows and columns follow."""
    sizes, rest = whole_numbers(rows[0]), rows[1:]
    if header is False or len(sizes) not in (1, 2) or len(rest) < 2 or len({len(row) for row in rest}) > 1:
        return False
    shape = [len(rest), sum(cell.is_numeric or not cell.text for cell in rest[0])]
    if len(sizes) != len(rest[0]):
        return not clues.indented and sizes in (shape, shape[::-1], shape[:1])
    if sizes != shape:
        return False
    if header is None and clues.spaced:
        raise rows[0][0].refusal(
            "this line may give the table's size; give --header if it does, or --no-header if it holds utilities"
        )
    if header is None:
        notices.append("The first row is read as utilities. If it gives the table's size, give --header.")
    return bool(header)
