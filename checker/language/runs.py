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


def with_listed_weights(rows: Sequence[Sequence[Any]], model: Model) -> Rows:
    """How a run on a view is recorded, since the claim's model does not say what its weights are."""
    return tuple(map(weighted, rows, model.listed_weights or map(weight_of, rows)))


class Recorded:
    """An algorithm in a certificate, of which only some runs are known."""

    def __init__(self, name: str, records: Records) -> None:
        self.name, self.records = name, records
        self.token = ""  # the same in every process, for one function

    def run(self, rows: Sequence[Sequence[Any]], tick: Callable[[], None], model: Model = GOODS) -> Run:
        def numbers(table: Sequence[Sequence[Any]], within: Model) -> list[tuple[Any, ...]]:
            return [numbers_of(within.completed(row)) for row in table]

        wanted = numbers(rows, model), numbers(with_listed_weights(rows, model), model)
        as_recorded = model._replace(weights=None)  # a record without weights is of the claim's own
        found = (run for table, run in self.records.items() if numbers(table, as_recorded) in wanted)
        return next(found, Run((), self.absence))

    @property
    def absence(self) -> str:
        return f"it rests on the Python function {self.name}, which a certificate does not hold as code to run"
