"""Rounding down, by one case for each whole number that may come out."""

import math
from bisect import bisect_left
from collections.abc import Sequence

from checker.engines.budget import Budget, GaveUpError
from checker.engines.formulas.arithmetic import Arithmetic, Ratio
from checker.engines.formulas.formulas import FALSE, TRUE, Formula, Polynomial
from checker.kernel.values import rational

_MOST_CASES = 300
_REACHES = 8, 2**8, 2**60  # the bounds to try, on either side of 0


def rounded_down(numbers: Arithmetic, number: Ratio, known: Formula, budget: Budget) -> Ratio:
    """Right wherever `known` holds and the number is finite."""
    f, number = numbers.formulas, Ratio(number.top, number.factors)

    def among(wholes: Sequence[int]) -> Polynomial:
        if len(wholes) == 1:
            return f.constant(rational(wholes[0]))
        half = len(wholes) // 2
        return f.choose(_is_below(numbers, number, wholes[half]), among(wholes[:half]), among(wholes[half:]))

    if not number.factors and (steps := f.steps(number.top, _MOST_CASES)):
        return Ratio(among(sorted({int(math.floor(step)) for step in steps})))  # noqa: RUF046
    return Ratio(among(_proved_range(numbers, number, known, budget)))


def _is_below(numbers: Arithmetic, number: Ratio, whole: int) -> Formula:
    return numbers.less(number, numbers.constant(rational(whole)))


def _proved_range(numbers: Arithmetic, number: Ratio, known: Formula, budget: Budget) -> range:
    from checker.engines.formulas.solvers.models import solve  # Z3 loads only when it is used

    def may_hold(fact: Formula) -> bool:
        if abs(fact) == TRUE:
            return fact != FALSE
        return solve(numbers.formulas, numbers.formulas.both(known, fact), budget) is not None

    def may_be_below(whole: int) -> bool:
        return may_hold(_is_below(numbers, number, whole))

    def stays_below(whole: int) -> bool:
        return not may_hold(-_is_below(numbers, number, whole))

    for reach in _REACHES:
        if stays_below(reach) and not may_be_below(-reach):
            wholes = range(-reach, reach)
            least = -reach + bisect_left(wholes, True, key=lambda k: may_be_below(k + 1))
            most = least + bisect_left(range(least, reach), True, key=lambda k: stays_below(k + 1))
            if most - least < _MOST_CASES:
                return range(least, most + 1)
            break
    raise GaveUpError(f"a number that is rounded can have more than {_MOST_CASES} whole parts; bound it with assume=")
