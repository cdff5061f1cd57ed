"""Real algebraic numbers, compared exactly. A polynomial is a tuple of rationals, the highest power first."""

from fractions import Fraction
from functools import lru_cache
from typing import Any

from sympy import Poly, Symbol
from sympy.polys.densearith import dup_rem
from sympy.polys.densetools import dup_eval, dup_monic
from sympy.polys.domains import QQ
from sympy.polys.factortools import dup_factor_list
from sympy.polys.rootisolation import dup_count_real_roots, dup_isolate_real_roots_sqf

from checker.kernel.values import plain, rational
from checker.language.exact import simplest_between

Polynomial = tuple[Any, ...]


def _sign_at(polynomial: Polynomial, point: Any) -> int:
    value = dup_eval(list(polynomial), point, QQ)
    return int(value > 0) - int(value < 0)


class Root:
    """The `index`-th real root of an irreducible monic polynomial. It is the only one from `low` to `high`."""

    def __init__(self, polynomial: Polynomial, index: int, low: Any, high: Any) -> None:
        self.polynomial, self.index, self.low, self.high = polynomial, index, low, high

    @classmethod
    def of(cls, number: Fraction) -> "Root":
        return cls((rational(1), -rational(number)), 0, rational(number), rational(number))

    @property
    def fraction(self) -> Fraction | None:
        return Fraction(plain(self.low)) if len(self.polynomial) == 2 else None

    def _narrow(self) -> None:
        middle = (self.low + self.high) / 2
        if _sign_at(self.polynomial, middle) == _sign_at(self.polynomial, self.low):
            self.low = middle
        else:
            self.high = middle

    def sign_of(self, polynomial: Polynomial) -> int:
        if len(self.polynomial) > 2:
            if not dup_rem(list(polynomial), list(self.polynomial), QQ):
                return 0
            while dup_count_real_roots(list(polynomial), QQ, self.low, self.high):
                self._narrow()
        return _sign_at(polynomial, self.low)

    def __lt__(self, other: "Root") -> bool:
        if self.polynomial == other.polynomial:
            return self.index < other.index
        while self.low <= other.high and other.low <= self.high:  # they differ, so this ends
            self._narrow()
            other._narrow()
        return bool(self.high < other.low)

    def rational_below(self, above: "Root") -> Fraction:
        """A simple rational between this root and a greater one."""
        while self.high >= above.low:
            self._narrow()
            above._narrow()
        return simplest_between(Fraction(plain(self.high)), Fraction(plain(above.low)))

    def __str__(self) -> str:
        if self.fraction is not None:
            return str(self.fraction)
        polynomial = Poly(self.polynomial, Symbol("x"), domain=QQ).clear_denoms(convert=True)[1]
        root = polynomial.real_roots()[self.index]
        exactly = root if polynomial.degree() == 2 else f"a root of {polynomial.as_expr()}"
        return f"{exactly} (about {float(root):.6g})"


@lru_cache(maxsize=100_000)
def real_roots(polynomial: Polynomial) -> tuple[Root, ...]:
    factors = [list(polynomial)] if len(polynomial) == 2 else [f for f, _ in dup_factor_list(list(polynomial), QQ)[1]]
    found = []
    for factor in (dup_monic(factor, QQ) for factor in factors):
        intervals = [(-factor[1], -factor[1])] if len(factor) == 2 else sorted(dup_isolate_real_roots_sqf(factor, QQ))
        found += [Root(tuple(factor), index, low, high) for index, (low, high) in enumerate(intervals)]
    return tuple(found)
