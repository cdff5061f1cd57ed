"""What the tree knows of an algorithm: its name, and what it returns on a table."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from checker.language.exact import Rows
from checker.language.models import GOODS, Model
from checker.language.rows import numbers_of, weight_of, weighted

Owners = tuple[int | None, ...]


class Run(NamedTuple):
    """Allocations that it can return. With a `doubt`, there may be others, and this says why."""

    outcomes: tuple[Owners, ...]
    doubt: str = ""
    chances: tuple[Any, ...] = ()  # of a lottery that is known in full: one above 0 for each outcome
    payments: tuple[Any, ...] = ()  # what each agent receives, in expectation; nothing if this is empty


Records = Mapping[Rows, Run]


def arrived(rows: Sequence[tuple[Any, ...]], items: int) -> tuple[tuple[Any, ...], ...]:
    """What an algorithm is run on: the rows, without any items that are still to arrive."""
    return tuple(row if len(row) == items else weighted(row[:items], weight_of(row)) for row in rows)


class Recorded:
    """An algorithm in a certificate, of which only some runs are known."""

    def __init__(self, name: str, records: Records) -> None:
        self.name, self.records = name, records
        self.token = ""  # the same in every process, for one function

    def run(self, rows: Sequence[Sequence[Any]], tick: Callable[[], None], model: Model = GOODS) -> Run:
        def numbers(table: Sequence[Sequence[Any]]) -> list[tuple[Any, ...]]:
            return [numbers_of(model.completed(row)) for row in table]

        found = (run for table, run in self.records.items() if numbers(table) == numbers(rows))
        return next(found, Run((), self.absence))

    @property
    def absence(self) -> str:
        return f"it rests on the Python function {self.name}, which a certificate does not hold as code to run"
