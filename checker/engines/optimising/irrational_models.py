"""Guessing the exact values that a solver's model had before they were rounded. The kernel checks the guess."""

from fractions import Fraction

from checker.engines.formulas.solvers.models import Solution
from checker.language.surds import Surd, square_root

_DIGITS, _LARGEST_COEFFICIENT = 26, 10**6  # a rounded value has 30 decimals


def with_roots(model: Solution, like: Surd) -> Solution | None:
    """None unless each rounded value seems to be a sum of fractions times 1 and the roots of this number."""
    import mpmath  # which sympy brings

    squares, values = sorted({1, *(square for _, square in like.parts)}), dict(model.values)
    with mpmath.workdps(_DIGITS):
        for unknown in model.rounded:
            near = mpmath.mpf(values[unknown].numerator) / values[unknown].denominator
            basis = map(mpmath.sqrt, squares)
            relation = near and mpmath.pslq([near, *basis], maxcoeff=_LARGEST_COEFFICIENT, maxsteps=1000)
            if not relation or not relation[0]:
                return None
            terms = (int(c) * square_root(Fraction(k)) for c, k in zip(relation[1:], squares, strict=True))
            values[unknown] = sum(terms, Fraction(0)) / -int(relation[0])
    return Solution(values, [])
