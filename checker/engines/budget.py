"""Giving up in time."""

import time

OUT_OF_TIME = "out of time"


class GaveUpError(Exception):
    """An engine stopped without an answer. The message says why."""


class Deadline:
    def __init__(self, seconds: float) -> None:
        self.end = time.monotonic() + seconds

    @property
    def left(self) -> float:
        return max(0.0, self.end - time.monotonic())

    def sooner(self, seconds: float) -> "Deadline":
        return Deadline(min(seconds, self.left))

    def tick(self) -> None:
        if time.monotonic() > self.end:
            raise GaveUpError(OUT_OF_TIME)


class Budget(Deadline):
    """What an engine may spend."""

    def part(self, amount: float) -> "Budget":
        return Budget(min(amount, self.left))
