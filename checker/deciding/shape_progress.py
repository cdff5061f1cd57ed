"""Which shapes have been tried at one size, and whose turn it is."""

from collections import defaultdict
from collections.abc import Callable, Iterable

from checker.engines.search.shapes.shape import Lesson, Place, Shape

_FIRST_TURN = 1.5  # seconds
_MOST_FAILURES = 5
_TABLES_SHARE = 0.7  # of the solver's time


class Shapes:
    def __init__(self, shapes: Iterable[Shape], with_small_tables: Iterable[Shape]) -> None:
        """The fewest unknowns first."""
        self.all = list(shapes)
        # Where each shape's small tables go on, by key; None once they are through.
        self.places: dict[str, Place | None] = {shape.key: (0, 0) for shape in with_small_tables}
        self.table_seconds = defaultdict[str, float](float)
        self.ruled_out: set[str] = set()  # by key
        self.seconds = defaultdict[str, float](float)  # spent on each, by key
        self.lessons = defaultdict[Shape, list[Lesson]](list)
        self.running: set[Shape] = set()
        self.failed: set[Shape] = set()  # for a reason that more time would not cure

    @property
    def free(self) -> list[Shape]:
        if len(self.failed) > _MOST_FAILURES + len(self.ruled_out):
            return []  # the statement does not suit them
        return [x for x in self.all if not (x.key in self.ruled_out or x in self.running or x in self.failed)]

    def take(self) -> tuple[Shape, float]:
        """The next shape, and the seconds for its turn."""
        family = self._neglected(self.free, lambda x: self.seconds.get(x.key, 0) + self._turn(x) * (x in self.running))
        _, shape = min(enumerate(family, 2), key=lambda entry: entry[0] * self._turn(entry[1]))
        self.running.add(shape)
        return shape, self._turn(shape)

    def take_for_small_tables(self) -> tuple[Shape, float] | None:
        """The same for a turn without the solver, if one is due."""
        is_due = sum(self.table_seconds.values()) < _TABLES_SHARE * (sum(self.seconds.values()) - _FIRST_TURN)
        if not (is_due and (waiting := [shape for shape in self.free if self.places.get(shape.key)])):
            return None

        def spent(shape: Shape) -> float:
            return self.table_seconds.get(shape.key, 0)

        self.running.add(shape := min(self._neglected(waiting, spent), key=spent))
        return shape, _FIRST_TURN + spent(shape) / 2

    def _neglected(self, waiting: list[Shape], spent: Callable[[Shape], float]) -> list[Shape]:
        """Those of the family that has had the least time, so that a few do not wait behind hundreds of another."""
        totals = defaultdict[tuple[bool, ...], float](float)
        for shape in self.all:
            totals[shape.family] += spent(shape)
        family = min((shape.family for shape in waiting), key=totals.__getitem__)
        return [shape for shape in waiting if shape.family == family]

    def _turn(self, shape: Shape) -> float:
        return _FIRST_TURN + 2 * self.seconds.get(shape.key, 0)

    def names_ruled_out(self) -> tuple[str, ...]:
        """The most general first."""
        return tuple(str(shape) for shape in reversed(self.all) if shape.key in self.ruled_out)
