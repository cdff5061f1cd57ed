"""A finite domain whose members belong under conditions."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from checker.engines.formulas.arithmetic import Symbolic
from checker.engines.formulas.formulas import FALSE, TRUE, Formula
from checker.engines.formulas.unrolling import Unrolling


class Members(NamedTuple):
    """A finite domain: candidates, each with the condition under which it belongs, and when some does."""

    guarded: tuple[tuple[Formula, Any], ...]
    inhabited: Formula
    draws: "Draws | None" = None
    chances: tuple[Symbolic, ...] | None = None  # of a lottery, one for each candidate
    # Lotteries under conditions that exclude each other: the positions of candidates, with their chances.
    cases: tuple[tuple[Formula, tuple[tuple[int, Symbolic], ...]], ...] = ()
    unrolling: Unrolling | None = None  # of the procedure whose states these are


class Draws(dict[tuple[int | None, ...], list[tuple[Formula, int | None]]]):
    """An online lottery: for the owners so far, who may get the next item and when."""

    __hash__ = object.__hash__  # type: ignore[assignment]


def certain(members: Iterable[Any]) -> Members:
    guarded = tuple([(TRUE, member) for member in members])
    return Members(guarded, TRUE if guarded else FALSE)
