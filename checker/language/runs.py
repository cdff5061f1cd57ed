"""What the tree knows of an algorithm: its name, and what it returns on a table."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from checker.language.exact import Rows

Owners = tuple[int | None, ...]


class Run(NamedTuple):
    """Allocations that it can return. With a `doubt`, there may be others, and this says why."""

    outcomes: tuple[Owners, ...]
    doubt: str = ""


Records = Mapping[Rows, Run]


class Recorded:
    """An algorithm in a certificate, of which only some runs are known."""

    def __init__(self, name: str, records: Records) -> None:
        self.name, self.records = name, records
        self.token = ""  # the same in every process, for one function

    def run(self, rows: Sequence[Sequence[Any]], tick: Callable[[], None]) -> Run:
        found = (run for table, run in self.records.items() if list(map(list, table)) == list(map(list, rows)))
        return next(found, Run((), self.absence))

    @property
    def absence(self) -> str:
        return f"it rests on the Python function {self.name}, which a certificate does not hold"
