"""A local search for a large worst case, among tables of small numbers and families in ε. It proves no upper bound."""

from contextlib import suppress
from fractions import Fraction
from itertools import product
from random import Random
from typing import Any

from checker.engines.bounds import Bound, Objective
from checker.engines.budget import Deadline, GaveUpError
from checker.engines.question import reached_on
from checker.kernel.evaluation import UndecidedError
from checker.kernel.values import Table, plain, rational
from checker.language.families import Entries, Entry, quotient
from checker.language.scope import Size
from checker.language.terms import UndefinedError

_TINY = rational(Fraction(1, 2**24))
_PATIENCE = 12  # moves without a gain, for each cell
Polynomial = tuple[int, int, int]  # in ε, from the constant up
_SMALL: list[Polynomial] = [(0, 0, 0), (1, 0, 0), (1, 0, 0), (2, 0, 0), (0, 1, 0), (0, 1, 0)]
_FINE: list[Polynomial] = [(3, 0, 0), (4, 0, 0), (1, 1, 0), (1, -1, 0), (2, -1, 0), (0, 2, 0), (0, 0, 1), (0, 1, 1)]


def climb(objective: Objective, size: Size, best: Bound | None, seed: int, deadline: Deadline) -> Bound | None:
    """The best bound known by the deadline."""
    random, searching = Random(seed), deadline.sooner(0.8 * deadline.left)
    while searching.left and (best is None or best.value < float("inf")):
        walk = _Walk(objective, size, random, searching)
        with suppress(GaveUpError):
            walk.run()
        if walk.height is not None and (best is None or walk.height > min(best.value - Fraction(1, 1000), 1000)):
            with suppress(GaveUpError, UndecidedError):
                found = objective.of_proposed_family(walk.entries(), deadline)
                best = found if found and found.beats(best) else best
    return best


def simplify(objective: Objective, bound: Bound, deadline: Deadline) -> Bound:
    """A family with the same limit and plainer entries."""
    plain_entries = sorted({quotient(x) for x in _SMALL + _FINE}, key=_length)
    with suppress(GaveUpError):
        for _, (i, o) in product(range(2), product(*map(range, bound.case.size))):
            for entry in plain_entries:
                rows = [list(row) for row in bound.case.utilities]
                if _length(entry) < _length(rows[i][o]):
                    rows[i][o] = entry
                    found = objective.of_proposed_family(tuple(map(tuple, rows)), deadline)
                    bound = found if found and found.formula and found.value == bound.value else bound
    return bound


def _length(entry: Entry) -> tuple[int, str]:
    return len(str(entry)), str(entry)


class _Walk:
    def __init__(self, objective: Objective, size: Size, random: Random, deadline: Deadline) -> None:
        self.objective, self.size, self.random, self.deadline = objective, size, random, deadline
        self.question = objective.anything.assisted_at(size)
        self.palette = random.choice([_SMALL, _SMALL + _FINE, _SMALL[1:] + _FINE, [(k, 0, 0) for k in range(7)]])
        # Equal rows and equal sums are built in, since a walk would rarely meet them by chance.
        self.shape = random.choice(["free", "free", "equal rows", "equal sums"]) if objective.assumption else "free"
        self.cells = [[random.choice(self.palette) for _ in range(size.items)] for _ in range(size.agents)]
        self.height: Any = None

    def run(self) -> None:
        idle = 0
        while idle < (_PATIENCE * self.size.agents * self.size.items if self.height is not None else 5):
            self.deadline.tick()
            cells = [row[:] for row in self.cells]
            for _ in range(self.random.choice([1, 1, 2, 3])):
                self.random.choice(cells)[self.random.randrange(self.size.items)] = self.random.choice(self.palette)
            height = self._height(cells)
            idle += 1
            if height is not None and (self.height is None or height >= self.height):
                idle *= height == self.height
                self.cells, self.height = cells, height

    def _rows(self, cells: list[list[Polynomial]]) -> list[tuple[list[Polynomial], Polynomial]]:
        """Each row, and what it is divided by."""
        rows = [cells[0]] * len(cells) if self.shape == "equal rows" else cells
        sums = [(sum(x[0] for x in row), sum(x[1] for x in row), sum(x[2] for x in row)) for row in rows]
        return [
            (row, whole if self.shape == "equal sums" and any(whole) else (1, 0, 0))
            for row, whole in zip(rows, sums, strict=True)
        ]

    def _height(self, cells: list[list[Polynomial]]) -> Any:
        def near_zero(x: Polynomial) -> Any:
            return x[0] + _TINY * (x[1] + _TINY * x[2])

        table = Table([near_zero(x) / near_zero(whole) for x in row] for row, whole in self._rows(cells))
        try:
            value = self.objective.value(self.question.kernel(table, [], self.deadline))
        except UndecidedError:
            return None
        except UndefinedError as error:
            raise reached_on(error, table) from None
        return None if value is None else plain(value)

    def entries(self) -> Entries:
        rows: list[list[Entry]] = [[quotient(x, whole) for x in row] for row, whole in self._rows(self.cells)]
        return tuple(map(tuple, rows))
