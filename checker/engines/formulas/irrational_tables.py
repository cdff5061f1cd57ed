"""Guessing the exact entries of a table that a solver had to round. The kernel checks the guess."""

from fractions import Fraction
from typing import Any

import mpmath

from checker.kernel.values import Table, rational
from checker.language.rows import mapped
from checker.language.surds import Surd, square_root

_DIGITS, _LARGEST_COEFFICIENT = 26, 10**7  # a rounded value has 30 decimals
_ROUNDED_FROM = 10**12  # as a denominator


def with_roots(table: Table, like: Surd) -> Table:
    """Each long fraction is replaced by a short number with the roots of this one, if there is one very near."""
    squares = sorted({1, *(square for _, square in like.parts)})

    def exact(entry: Any) -> Any:
        if isinstance(entry, Surd) or entry.denominator < _ROUNDED_FROM or abs(entry) * _ROUNDED_FROM < 1:
            return entry
        with mpmath.workdps(_DIGITS):
            near = mpmath.mpf(int(entry.numerator)) / int(entry.denominator)
            relation = mpmath.pslq([near, *map(mpmath.sqrt, squares)], maxcoeff=_LARGEST_COEFFICIENT, maxsteps=1000)
        if not relation or not relation[0]:
            return entry
        terms = (int(c) * square_root(Fraction(k)) for c, k in zip(relation[1:], squares, strict=True))
        return rational(sum(terms, Fraction(0)) / -int(relation[0]))

    return Table(mapped(row, exact) for row in table.rows)
