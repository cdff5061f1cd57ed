"""Giving up: when the work that was allowed is spent, or else at the deadline.

Work is counted, and never timed, so a busy machine does the same things as an idle one, only later. Each engine counts
its own steps, at a rate that makes one unit about a second on a laptop. benchmarks/work.py measures how near that is.
"""

import math
import time
from collections.abc import Iterator

OUT_OF_TIME = "out of time"
_UNIT = 1_000_000  # the meter is a whole number, so that rounding does not depend on earlier work
_STEP = 10
_OVERTIME = 3.0  # seconds
_meter = 0  # all that this process has spent


class GaveUpError(Exception):
    """An engine stopped without an answer. The message says why."""


class Deadline:
    """A time on the clock."""

    def __init__(self, seconds: float) -> None:
        self.end = time.monotonic() + seconds

    @property
    def left(self) -> float:
        return max(0.0, self.end - time.monotonic())

    def sooner(self, seconds: float) -> "Deadline":
        return Deadline(min(seconds, self.left))

    def with_overtime(self) -> "Deadline":
        """For a little work that is worth doing even once the time is up."""
        return Deadline(max(_OVERTIME, self.left))

    def tick(self) -> None:
        if time.monotonic() > self.end:
            raise GaveUpError(OUT_OF_TIME)


def spend(work: float) -> None:
    """Count work against every budget."""
    global _meter
    _meter += round(work * _UNIT)


class Budget:
    """An amount of work, from now on. A part of it is spent along with it."""

    def __init__(self, work: float = math.inf, deadline: Deadline | None = None) -> None:
        self.deadline = deadline or Deadline(math.inf)
        self._start = _meter
        self._end = _meter + round(work * _UNIT) if work < math.inf else work

    @property
    def spent(self) -> float:
        return (_meter - self._start) / _UNIT

    @property
    def left(self) -> float:
        return max(0, self._end - _meter) / _UNIT if self.deadline.left else 0.0

    def part(self, work: float) -> "Budget":
        return Budget(min(work, self.left), self.deadline)

    def tick(self) -> None:
        """Count one small step in Python, and give up if nothing is left."""
        global _meter
        _meter += _STEP
        if _meter > self._end or time.monotonic() > self.deadline.end:
            raise GaveUpError(OUT_OF_TIME)


def growing(first: float) -> Iterator[float]:
    """The budgets for one try after another. What the earlier tries waste is at most half of the last."""
    while True:
        yield first
        first *= 3
