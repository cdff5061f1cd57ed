"""The value of a family: the least, over the mechanisms on it, of the largest number on any of its tables."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any, cast

from checker.engines.budget import Budget, GaveUpError
from checker.engines.mechanisms.families import Decision, Family
from checker.engines.mechanisms.solving import accepted, choices_on
from checker.engines.optimising.bounds import Extended, Forced, between
from checker.kernel.values import INFINITY, UndecidedError, plain
from checker.language.demands import Demand
from checker.language.families import Entries
from checker.language.tree import Node

_MOST_THRESHOLDS = 60


def forced(
    demand: Demand, tables: Sequence[Entries], guess: Extended, budget: Budget, precision: Fraction | None = None
) -> Forced | None:
    """The greatest bound that `accepted` was seen to confirm. The guess is only where the search begins.

    With a precision, it is enough to come that near to the value, or to pass its reciprocal.
    """

    def is_impossible(relation: Any, bound: Extended) -> bool:
        return bool(accepted(demand.bounded(relation, bound), tables, budget))

    if not demand.randomized:
        with suppress(UndecidedError):

            def below(bound: Any) -> Family:
                return Family(demand.bounded("<", plain(bound)), tables, budget, is_whole=True)

            if is_impossible("<", value := plain(least_worst(demand.statement, below))):
                return Forced(value, tuple(tables))
    low, high = cast(Extended, -math.inf), cast(Extended, math.inf)
    with suppress(GaveUpError):
        if demand.statement.may_be_infinite and is_impossible("<", math.inf):
            return Forced(math.inf, tuple(tables))
        for turn in range(_MOST_THRESHOLDS):
            if precision and (low >= 1 / precision or high < low + precision):
                break
            threshold = guess if low < guess < high else between(low, high, turn) if low > -math.inf else _below(high)
            if not is_impossible("<", threshold):
                high = threshold
                continue
            low = threshold
            if not is_impossible("<=", threshold):
                break
    return Forced(low, tuple(tables)) if low > -math.inf else None


def _below(high: Extended) -> Fraction:
    return Fraction(1 if high > 1 else 2 * math.floor(high) - 2)


class _Completed(dict[Decision, Any]):
    """Choices, with the first option wherever none was made."""

    family: Family

    def __contains__(self, decision: object) -> bool:
        return True

    def __missing__(self, decision: Decision) -> Any:
        return self.family.options[decision][0]


def least_worst(number: Node, below: Callable[[Any], Family]) -> Any:
    """Each deterministic mechanism that is found sets the bound for the next. It is a proposal, as a kernel number."""
    value: Any = INFINITY
    while (choices := choices_on(family := below(value))) is not None:
        completed = _Completed(choices)
        completed.family = family
        worst = max(family.choose(place, completed).evaluate(number, {}) for place in range(len(family.tables)))
        if not worst < value:
            raise UndecidedError("the number is not settled on the family")
        value = worst
    return value
