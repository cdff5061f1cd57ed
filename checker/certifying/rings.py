"""Between the polynomials of `check.py` and those of sympy, which can factor and cancel."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from sympy.polys.domains import QQ
from sympy.polys.rings import PolyRing

from checker.certifying.check import Formulas, Monomial, Polynomial, Rational


def unknowns_of(polynomials: Iterable[Polynomial]) -> list[int]:
    return sorted({x for polynomial in polynomials for monomial in polynomial.terms for x in monomial})


class Ring:
    def __init__(self, algebra: Formulas, unknowns: list[int]) -> None:
        self.algebra, self.unknowns = algebra, unknowns
        self.sympy = PolyRing([f"x{x}" for x in unknowns], QQ)

    def element(self, terms: dict[Monomial, Rational]) -> Any:
        return self.sympy(
            {tuple(map(xs.count, self.unknowns)): QQ(c.numerator, c.denominator) for xs, c in terms.items()}
        )

    def polynomial(self, element: Any) -> Polynomial:
        def monomial(powers: tuple[int, ...]) -> Monomial:
            return tuple(x for x, power in zip(self.unknowns, powers, strict=True) for _ in range(power))

        return self.algebra.polynomial(
            {monomial(powers): Fraction(int(c.numerator), int(c.denominator)) for powers, c in element.items()}
        )
