"""What the user has said about a file, and what its format shows. The rest is worked out."""

from typing import NamedTuple


class Hints(NamedTuple):
    transpose: bool = False
    decimal: str | None = None  # "." or ","
    encoding: str | None = None
    sheet: str | None = None
    header: bool | None = None  # whether the first row has names
    names: bool | None = None  # whether the first column has
    columns: str | None = None  # the list of those to read
    agent_column: str | None = None
    long: bool | None = None  # whether a row is an agent, an item and a value
    totals: bool | None = None  # whether what looks like sums is left out
    signs: str = "goods"  # or "chores" or "mixed"
    costs: bool = False  # each utility is minus its entry
    blanks_are_zero: bool = False  # even among chores


class Clues(NamedTuple):
    doubt_points: bool = False  # from a place where 1.234 may well be a whole number
    spaced: bool = False  # only spaces are between the cells
    indented: bool = False  # the first row starts further right than the second
    ruled: bool = False  # Markdown's rule is under the first row
    set_off: bool = False  # LaTeX's rules make the first row a header
    mathematical: bool = False  # a letter may be a variable
    matrix: bool = False  # in brackets, where names are rare
