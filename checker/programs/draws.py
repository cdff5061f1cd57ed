"""Every way in which a function's draws from `random` can come out.

Python's own `choice`, `shuffle`, `sample`, `randrange` and `randint` do the work. All that they ask of the generator is
a uniform whole number below a bound, and only that is answered here.
"""

import random
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import Any

from checker.programs.watching import escape

EXACT = ("choice", "shuffle", "sample", "randrange", "randint")
GENERATOR: Any = vars(random)["_inst"]  # the functions of `random` are its methods
MOST_WAYS = 10_000


class Draws:
    """One way at a time. It starts with the way in which each draw is 0."""

    def __init__(self) -> None:
        self._drawn: list[int] = []
        self._bounds: list[int] = []  # of the draws that the last call made
        self._ways = 1

    @property
    def chance(self) -> Fraction:
        return Fraction(1, self._ways)

    @property
    def were_made(self) -> bool:
        """Whether chance had a part in the last call."""
        return self._ways > 1

    @contextmanager
    def dealt(self) -> Iterator[None]:
        """For one call."""
        self._bounds, self._ways = [], 1
        outer = vars(GENERATOR).get("_randbelow")
        GENERATOR._randbelow = self._below
        try:
            yield
        finally:
            vars(GENERATOR).pop("_randbelow", None)
            if outer:
                GENERATOR._randbelow = outer

    def _below(self, bound: int) -> int:
        self._ways *= bound
        if self._ways > MOST_WAYS:  # the chances add up to 1, so a floor on each limits their number
            escape(f"makes draws that can come out in over {MOST_WAYS:,} ways")
        self._bounds.append(bound)
        if len(self._drawn) < len(self._bounds):
            self._drawn.append(0)
        return self._drawn[len(self._bounds) - 1] % bound  # a function with state may not repeat its bounds

    def advance(self) -> bool:
        """To the next way, if there is one."""
        del self._drawn[len(self._bounds) :]
        while self._drawn and self._drawn[-1] + 1 >= self._bounds[len(self._drawn) - 1]:
            self._drawn.pop()
        if self._drawn:
            self._drawn[-1] += 1
        return bool(self._drawn)
