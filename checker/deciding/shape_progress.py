"""Which shapes have been tried at one size, and whose turn it is."""

from collections import defaultdict
from collections.abc import Iterable

from checker.engines.shapes.shape import Lesson, Shape

_FIRST_TURN = 1.5  # seconds
_MOST_FAILURES = 5


class Shapes:
    def __init__(self, shapes: Iterable[Shape]) -> None:
        """The fewest unknowns first."""
        self.all = list(shapes)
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
        """The next shape, and the seconds for its turn.

        The families share the time, so that a few shapes with many unknowns do not wait behind hundreds with few.
        """
        spent = defaultdict[tuple[bool, ...], float](float)
        for shape in self.all:
            spent[shape.family] += self.seconds.get(shape.key, 0) + self._turn(shape) * (shape in self.running)
        free = self.free
        family = min((shape.family for shape in free), key=spent.__getitem__)
        ranked = enumerate((shape for shape in free if shape.family == family), 2)
        _, shape = min(ranked, key=lambda entry: entry[0] * self._turn(entry[1]))
        self.running.add(shape)
        return shape, self._turn(shape)

    def _turn(self, shape: Shape) -> float:
        return _FIRST_TURN + 2 * self.seconds.get(shape.key, 0)

    def names_ruled_out(self) -> tuple[str, ...]:
        """The most general first."""
        return tuple(str(shape) for shape in reversed(self.all) if shape.key in self.ruled_out)
