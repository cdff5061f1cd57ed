"""Exact numbers with square roots: sums of rational multiples of the roots of whole numbers."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import total_ordering, wraps
from typing import Any

from checker.language.errors import ClaimError, mistake
from checker.language.limits import MAX_FORMULA, MAX_RADICAND, MAX_ROOTS

Primes = frozenset[int]  # it stands for the root of their product
_ONE = Primes()
_TERM = r"(?:\d*√)?\d+"
_SUM = rf"-?{_TERM}(?: [+-] {_TERM})*"
_WRITTEN = re.compile(rf"{_SUM}|(?:-?{_TERM}|\({_SUM}\))/[1-9]\d*", re.ASCII)


def square_root(number: Fraction) -> Any:
    """A Fraction if it is a square, and otherwise a Surd."""
    if number < 0:
        raise mistake(f"{number} is negative, so it has no square root")
    rest, outside, primes = number.numerator * number.denominator, Fraction(1, number.denominator), set[int]()
    if math.isqrt(rest) ** 2 == rest:
        return outside * math.isqrt(rest)
    if rest > MAX_RADICAND:
        raise mistake(f"sqrt is limited to fractions whose two parts multiply to at most {MAX_RADICAND:,}")
    divisor = 2
    while rest > 1:
        if rest % divisor:
            divisor = divisor + 1 if divisor**2 < rest else rest
            continue
        rest //= divisor
        outside *= divisor if divisor in primes else 1
        primes ^= {divisor}
    return _summed([(Primes(primes), outside)])


def read_surd(text: str) -> Any:
    """A number as a Surd writes itself, such as "(√5 - 1)/2"."""
    if len(text) > MAX_FORMULA or not _WRITTEN.fullmatch(text):
        raise mistake(f'{text[:40]!r} is not a number; write it like "(√5 - 1)/2"')
    top, _, bottom = text.replace(" ", "").partition("/")
    terms = re.findall(r"(-?)(?=[\d√])(\d*)(?:√(\d+))?", top)
    number = sum(int(sign + (times or "1")) * square_root(Fraction(k or 1)) for sign, times, k in terms)
    return number / Fraction(bottom or 1)


def _summed(terms: Iterable[tuple[Primes, Fraction]]) -> Any:
    sums = defaultdict[Primes, Fraction](Fraction)
    for primes, coefficient in terms:
        sums[primes] += coefficient
    kept = {primes: coefficient for primes, coefficient in sums.items() if coefficient}
    if len(Primes().union(*kept)) > MAX_ROOTS:
        raise ClaimError(f"a number has the square roots of more than the limit of {MAX_ROOTS} primes")
    return Surd(kept) if kept.keys() - {_ONE} else kept.get(_ONE, Fraction(0))


def _terms(number: Any) -> dict[Primes, Fraction]:
    if isinstance(number, Surd):
        return number.terms
    return {_ONE: Fraction(int(number.numerator), int(number.denominator))}


def _with_exact_numbers(method: Callable[[Surd, Any], Any]) -> Callable[[Surd, Any], Any]:
    @wraps(method)
    def checked(self: Surd, other: Any) -> Any:
        is_exact = isinstance(other, Surd) or (hasattr(other, "numerator") and hasattr(other, "denominator"))
        return method(self, other) if is_exact else NotImplemented

    return checked


def _sign(number: Any) -> int:
    if not isinstance(number, Surd):
        return int(number > 0) - int(number < 0)
    x, y, prime = number.split()
    if _sign(x) in (0, _sign(y)):
        return _sign(y)
    return _sign(x) * _sign(x * x - y * y * prime)


@total_ordering
class Surd:
    """An irrational one. Roots of different products of primes are independent, so it is written in one way only."""

    def __init__(self, terms: dict[Primes, Fraction]) -> None:
        self.terms = terms

    @property
    def parts(self) -> list[tuple[Fraction, int]]:
        """Each coefficient with the number under its root, which is 1 for the rational part."""
        return sorted(((c, math.prod(primes)) for primes, c in self.terms.items()), key=lambda part: -part[1])

    def split(self) -> tuple[Any, Any, int]:
        """As x + y * sqrt(prime), where neither x nor y has that root."""
        prime = max(Primes().union(*self.terms))
        x = _summed(term for term in self.terms.items() if prime not in term[0])
        return x, _summed((primes - {prime}, c) for primes, c in self.terms.items() if prime in primes), prime

    @_with_exact_numbers
    def __add__(self, other: Any) -> Any:
        return _summed([*self.terms.items(), *_terms(other).items()])

    @_with_exact_numbers
    def __mul__(self, other: Any) -> Any:
        theirs = _terms(other).items()
        return _summed((p ^ q, c * d * math.prod(p & q)) for p, c in self.terms.items() for q, d in theirs)

    @_with_exact_numbers
    def __rtruediv__(self, other: Any) -> Any:
        x, y, prime = self.split()
        return (2 * x - self) * other / (x * x - y * y * prime)

    @_with_exact_numbers
    def __truediv__(self, other: Any) -> Any:
        return self * (Fraction(1) / other)

    @_with_exact_numbers
    def __sub__(self, other: Any) -> Any:
        return self + -other

    @_with_exact_numbers
    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def __lt__(self, other: Any) -> Any:
        if isinstance(other, float):
            return other > 0 if math.isinf(other) else self < Fraction(other)
        return NotImplemented if (gap := self.__sub__(other)) is NotImplemented else _sign(gap) < 0

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Any:
        return self * -1

    def __abs__(self) -> Any:
        return self * _sign(self)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Surd) and self.terms == other.terms

    def __hash__(self) -> int:
        return hash(frozenset(self.terms.items()))

    def __floor__(self) -> int:
        # Each part is rounded down to a whole number, so the sum is only a little too low.
        below = sum((math.isqrt(math.floor(c * c * k)) + (c < 0)) * _sign(c) for c, k in self.parts)
        while self > below + 1:
            below += 1
        return below

    def __ceil__(self) -> int:
        return math.floor(self) + 1

    def __float__(self) -> float:
        return float(Fraction(math.floor(self * 2**200), 2**200))

    def written(self, root: str) -> str:
        """Over one denominator, with each root in this format."""
        denominator, text = math.lcm(*(c.denominator for c, _ in self.parts)), ""
        for c, k in sorted(self.parts, key=lambda part: part[0] < 0):
            times = abs(c) * denominator
            term = str(times) if k == 1 else root.format(k, "" if times == 1 else times)
            text += ((" + " if c > 0 else " - ") if text else "" if c > 0 else "-") + term
        return text if denominator == 1 else f"({text})/{denominator}" if self.parts[1:] else f"{text}/{denominator}"

    def __repr__(self) -> str:
        return self.written("{1}√{0}")
