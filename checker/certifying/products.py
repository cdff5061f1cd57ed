"""Clauses that say that comparisons imply their product, where a model takes a product for something else.

Choices are replaced by what they equal, and the results are factored. A factor in one unknown keeps its sign on a short
interval, which products of the two bounds show (Bernstein). That is complete. With more unknowns a linear program
looks for products that add up to a contradiction (Handelman), and may find none.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cache
from itertools import combinations, count
from math import comb, floor

from checker.certifying.check import ANY_SIGN, Literal, Monomial, Polynomial, Rational
from checker.certifying.clauses import Clauses
from checker.certifying.handelman import contradicting_products
from checker.certifying.points import Point, Substitution, real_point
from checker.certifying.rings import Ring, unknowns_of
from checker.engines.budget import Budget, GaveUpError, spend

_MOST_AT_ONCE = 30  # false comparisons to mend in one round
_WORK_FOR_A_POINT, _WORK_TO_FACTOR_A_TERM = 0.3, 2e-4
_MOST_TERMS_TO_FACTOR = 200
_NARROW = Fraction(1, 1000)


class Products:
    def __init__(self, clauses: Clauses, budget: Budget) -> None:
        self.clauses, self.algebra, self.budget = clauses, clauses.algebra, budget
        self._factors = cache(self._factored)
        self._replaced: set[tuple[Monomial, Polynomial]] = set()

    def refine(self, point: Point, literals: Sequence[Literal]) -> Point | None:
        """None if it adds clauses that rule out the model. Or else a point where the literals do hold."""
        clauses, real, before = self.clauses, point.multiplied_out(), len(self.clauses.given)
        if all(real.holds(x) for x in literals):
            return real
        substituted = Substitution(point, literals, self.budget)
        forms = {x: substituted(clauses.form(x)) for x in literals if clauses.comparison(x)}
        false = [x for x, form in forms.items() if (real.value(form), x < 0) <= (0, False)]
        if not false:
            return real
        easy = [x for x in false if len(unknowns_of([forms[x]])) <= 1]
        widths = []
        for literal in easy[:_MOST_AT_ONCE]:
            self._substitute(substituted, clauses.form(literal))
            widths += [self._bracket(clauses.form(x), real) for x in self._signs_of_factors(point, forms[literal])]
        if min(widths, default=1) < _NARROW:  # near a root, which a comparison that is true here may share
            for literal in [x for x, form in forms.items() if len(unknowns_of([form])) <= 1]:
                self._substitute(substituted, clauses.form(literal))
                self._signs_of_factors(point, forms[literal])
        if len(clauses.given) > before:
            return None
        origins = {clauses.bound(form, x > 0): x for x, form in reversed(forms.items()) if form.constant is None}
        with suppress(GaveUpError):
            if found := real_point(clauses, list(origins), {}, self.budget.part(_WORK_FOR_A_POINT)):
                return Point(clauses, real.values | found.values, point.flags)
        for premises, extra in self._premises(point, origins):
            for product in contradicting_products(clauses, list(premises), extra, self.budget):
                clauses.multiply(product)
                for origin in (origins[premises[x]] for x in product if premises.get(x)):
                    self._substitute(substituted, clauses.form(origin))
                    self._signs_of_factors(point, forms[origin])
            if len(clauses.given) > before:
                return None
        raise GaveUpError("it needs more than sums of products of its comparisons")

    def _premises(self, point: Point, origins: dict[Literal, Literal]) -> Iterator[tuple[dict[Literal, Literal], int]]:
        """More and more comparisons of the model, each with the one that it came from, and how far to raise degrees."""
        clauses, algebra = self.clauses, self.algebra
        unknowns = [algebra.polynomial({(x,): 1}) for x in unknowns_of(map(clauses.form, origins))]
        premises = {clauses.by_signs(x): 0 for x in unknowns if algebra.sign(x) != ANY_SIGN} | {x: x for x in origins}
        yield premises, 0
        for literal in origins:
            if len(self._factors(form := clauses.form(literal))) > 1:
                premises = dict.fromkeys(self._signs_of_factors(point, form), literal) | premises
        premises = {literal: 0 for x in unknowns for literal in self._signs(point, x)} | premises
        yield premises, 0
        gaps = (algebra.sum([(1, x), (-1, y)]) for x, y in combinations([*unknowns, algebra.one], 2))
        ordered = {literal: 0 for gap in gaps for literal in self._signs(point, gap)} | premises
        yield from ((ordered, 0), (premises, 1), (ordered, 1), (premises, 2))

    def _substitute(self, substituted: Substitution, polynomial: Polynomial) -> None:
        """An equation may be multiplied by anything."""
        clauses, algebra, pending, seen = self.clauses, self.algebra, list(polynomial.terms), set[Monomial]()
        while pending:
            if (monomial := pending.pop()) in seen or not (parts := substituted.split(monomial)):
                continue
            self.budget.tick()
            seen.add(monomial)
            (unknown, others), value = parts, substituted.equals[parts[0]]
            pending += algebra.times(value, others).terms
            if others.constant is None and (monomial, value) not in self._replaced:
                self._replaced.add((monomial, value))
                gap = algebra.sum([(1, algebra.polynomial({(unknown,): 1})), (-1, value)])
                signs = [clauses.by_signs(others)] if algebra.sign(others) else [x := clauses.atom(others), -x]
                for sign in signs:
                    for way in (1, -1):
                        clauses.multiply([-clauses.atom(algebra.scaled(way, gap)), sign])

    def _signs(self, point: Point, polynomial: Polynomial) -> list[Literal]:
        """One strict comparison with 0, or two that are not."""
        value = point.value(polynomial)
        ways = (way for way in (1, -1) if way * value >= 0)
        return [self.clauses.bound(self.algebra.scaled(way, polynomial), value != 0) for way in ways]

    def _signs_of_factors(self, point: Point, polynomial: Polynomial) -> list[Literal]:
        """In the model. A clause says what they make of the product."""
        signs = sorted((self._signs(point, factor) for factor in self._factors(polynomial)), key=len)
        for last in signs[-1] if signs else ():
            self.clauses.multiply([*(some[0] for some in signs[:-1]), last])
        return [literal for some in signs for literal in some]

    def _factored(self, polynomial: Polynomial) -> list[Polynomial]:
        if _degree(polynomial) < 2 or len(polynomial.terms) > _MOST_TERMS_TO_FACTOR:
            return [polynomial] if polynomial.constant is None else []
        spend(_WORK_TO_FACTOR_A_TERM * len(polynomial.terms))
        self.budget.tick()
        ring = Ring(self.algebra, unknowns_of([polynomial]))
        factors = ring.element(polynomial.terms).factor_list()[1]
        return [ring.polynomial(factor) for factor, power in factors for _ in range(power)]

    def _bracket(self, factor: Polynomial, point: Point) -> Fraction:
        """The width of an interval on which it keeps its sign. Having no factors, it has no rational root."""
        if (degree := _degree(factor)) < 2 or not point.value(factor):
            return Fraction(1)
        (unknown,) = unknowns_of([factor])
        coefficients = [factor.terms.get((unknown,) * k, 0) for k in range(degree + 1)]
        for halvings in count():
            self.budget.tick()
            width = Fraction(1 << int(point.of(unknown)).bit_length(), 1 << halvings)
            low = floor(point.of(unknown) / width) * width
            if _keeps_its_sign(coefficients, low, width):
                break
        ends: list[dict[Monomial, Rational]] = [{(unknown,): 1, (): -low}, {(unknown,): -1, (): low + width}]
        above, below = (self.clauses.bound(self.algebra.polynomial(end), False) for end in ends)
        for k in range(degree + 1):
            self.clauses.multiply([above] * k + [below] * (degree - k))
        return width


def _degree(polynomial: Polynomial) -> int:
    return max(map(len, polynomial.terms), default=0)


def _keeps_its_sign(coefficients: list[Rational], low: Fraction, width: Fraction) -> bool:
    """Whether its Bernstein coefficients on the interval are all above 0, or all below."""
    n = len(coefficients) - 1
    shifted = [
        width**j * sum(comb(k, j) * coefficients[k] * low ** (k - j) for k in range(j, n + 1)) for j in range(n + 1)
    ]
    values = [sum(comb(n - j, i - j) * shifted[j] for j in range(i + 1)) for i in range(n + 1)]
    return min(values) > 0 or max(values) < 0
