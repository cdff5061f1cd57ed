"""Forgetting that products multiply: each is a new unknown, and a comparison is kept when a factor joins both sides.

Sound for proofs, because the real products would satisfy this weaker formula. A model of it shows nothing. It makes a
claim about all weights or all lotteries linear, since most such proofs only add up comparisons, each times a weight or
a probability. Where one product is compared with another, so are the sums of their factors' logarithms, which are
further unknowns.
"""

from collections.abc import Iterator
from functools import cache
from typing import Any

from checker.engines.budget import GaveUpError
from checker.engines.formulas.formulas import (
    NON_NEGATIVE,
    POSITIVE,
    UNKNOWN_SIGN,
    Formula,
    Formulas,
    Monomial,
    Polynomial,
    without,
)
from checker.engines.formulas.rewriting import Rewriting
from checker.engines.formulas.solvers.smtlib import Script


class Linearised(Rewriting):
    def __init__(self, formulas: Formulas, root: Formula) -> None:
        super().__init__(formulas)
        self.new = Formulas()
        self._terms: dict[Monomial, Polynomial] = {(): self.new.one}
        self._compared: dict[Polynomial, None] = {}
        self._equations: list[Polynomial] = []
        self._signs: list[Formula] = []
        self._skolemised = Script(formulas, root).skolemised
        self.root = self.new.all([self.formula(root), *self._laws(), *self._logarithms(), *self._signs])

    def rebuilt(self, index: int) -> Any:
        kind, *parts = self.old.nodes[index]
        if index in self._skolemised:
            return self.formula(parts[1])
        if kind not in ("and", "positive", "zero"):
            raise GaveUpError("products are not forgotten under a quantifier")
        if kind != "and":
            self._compared[parts[0]] = None
        if kind == "zero":
            self._equations.append(parts[0])
        return super().rebuilt(index)

    def term(self, monomial: Monomial) -> Polynomial:
        if monomial not in self._terms:
            self._terms[monomial] = self._new_term(monomial)
        return self._terms[monomial]

    def _new_term(self, monomial: Monomial) -> Polynomial:
        old, new = self.old, self.new
        if choice := next((x for x in monomial if old.nodes[x][0] == "choice"), None):
            _, condition, *options = old.nodes[choice]
            others = old.product(without(monomial, choice))
            then, otherwise = (self.polynomial(old.times(option, others)) for option in options)
            return new.choose(self.formula(condition), then, otherwise)
        sign = min(old.signs[x] for x in monomial)
        term = new.variable(new.unknown(min(sign, NON_NEGATIVE)))
        if sign == POSITIVE:
            self._signs.append(new.is_positive(term))
        return term

    def _laws(self) -> Iterator[Formula]:
        """An equation, such as that probabilities sum to 1, may bring in further products. No other law does."""
        old, new = self.old, self.new
        for equation in self._equations:
            own = set(equation.variables)
            partners = {x for monomial in self._terms if len(monomial) == 2 and own & set(monomial) for x in monomial}
            for factor in sorted(partners - own) if equation.is_linear else ():
                scaled = self.polynomial(old.times(equation, old.variable(factor)))
                yield new.either(-new.is_zero(self.polynomial(equation)), new.is_zero(scaled))
        unknowns = sorted({x for monomial in self._terms for x in monomial if old.nodes[x][0] == "unknown"})
        factors = [x for x in unknowns if old.signs[x]]
        for polynomial in [*self._compared, *map(old.variable, unknowns)]:
            for factor in factors:
                if all(tuple(sorted((*monomial, factor))) in self._terms for monomial in polynomial.terms):
                    plain = self.polynomial(polynomial)
                    scaled = self.polynomial(old.times(polynomial, old.variable(factor)))
                    is_present = new.is_positive(self.term((factor,)))
                    for way in (1, -1):
                        keeps = new.both(is_present, new.is_positive(new.scale(plain, way)))
                        yield new.iff(new.is_positive(new.scale(scaled, way)), keeps)

    def _logarithms(self) -> Iterator[Formula]:
        old, new = self.old, self.new
        logarithm = cache(lambda _: new.variable(new.unknown(UNKNOWN_SIGN)))
        pairs = [
            (min(each.terms), max(each.terms))
            for each in self._compared
            if sorted(each.terms.values()) == [-1, 1]
            and all(old.nodes[x][0] == "unknown" and old.signs[x] for x in each.variables)
        ]
        if all(len(monomial) < 2 for pair in pairs for monomial in pair):
            return
        for monomial in dict.fromkeys(monomial for pair in pairs for monomial in pair):
            factors = new.all(new.is_positive(self.term((x,))) for x in monomial)
            yield new.iff(new.is_positive(self.term(monomial)), factors)
        for pair in pairs:
            terms, sums = list(map(self.term, pair)), [new.sum(map(logarithm, monomial)) for monomial in pair]
            vanishes = -new.all(map(new.is_positive, terms))
            for way in (1, -1):
                yield new.either(vanishes, new.iff(new.greater(*terms[::way]), new.greater(*sums[::way])))
