"""Forgetting that products multiply: each is a new unknown, and a comparison is kept when a factor joins both sides.

Sound for proofs, because the real products would satisfy this weaker formula. A model of it shows nothing. It makes a
claim about all weights or all lotteries linear, since most such proofs only add up comparisons, each times a weight or
a probability.
"""

from collections.abc import Iterator

from checker.engines.budget import GaveUpError
from checker.engines.formulas.formulas import (
    NON_NEGATIVE,
    POSITIVE,
    TRUE,
    Formula,
    Formulas,
    Monomial,
    Polynomial,
)
from checker.engines.formulas.solvers.smtlib import Script


class Linearised:
    def __init__(self, formulas: Formulas, root: Formula) -> None:
        self.old, self.new = formulas, Formulas()
        self._terms: dict[Monomial, Polynomial] = {(): self.new.one}
        self._truths: dict[int, Formula] = {TRUE: TRUE}
        self._compared: dict[Polynomial, None] = {}
        self._equations: list[Polynomial] = []
        self._signs: list[Formula] = []
        self._free = Script(formulas, root).skolemised(root)
        self.root = self.new.all([self._formula(root), *self._laws(), *self._signs])

    def _formula(self, formula: Formula) -> Formula:
        if abs(formula) not in self._truths:
            kind, content, *_ = self.old.nodes[abs(formula)]
            if kind == "and":
                result = self.new.all(map(self._formula, content))
            elif kind in ("positive", "zero"):
                self._compared[content] = None
                self._equations += [content] * (kind == "zero")
                result = (self.new.is_positive if kind == "positive" else self.new.is_zero)(self._polynomial(content))
            elif abs(formula) in self._free:
                result = self._formula(self.old.nodes[abs(formula)][2])
            else:
                raise GaveUpError("products are not forgotten under a quantifier")
            self._truths[abs(formula)] = result
        return self._truths[formula] if formula > 0 else -self._truths[-formula]

    def _polynomial(self, polynomial: Polynomial) -> Polynomial:
        return self.new.sum(self.new.scale(self._term(monomial), c) for monomial, c in polynomial.terms.items())

    def _term(self, monomial: Monomial) -> Polynomial:
        if monomial not in self._terms:
            old, new = self.old, self.new
            if choice := next((x for x in monomial if old.nodes[x][0] == "choice"), None):
                _, condition, *options = old.nodes[choice]
                position = monomial.index(choice)
                others = old.polynomial({monomial[:position] + monomial[position + 1 :]: old.one.constant})
                then, otherwise = (self._polynomial(old.times(option, others)) for option in options)
                self._terms[monomial] = new.choose(self._formula(condition), then, otherwise)
            else:
                sign = min(old.signs[x] for x in monomial)
                self._terms[monomial] = term = new.variable(new.unknown(min(sign, NON_NEGATIVE)))
                self._signs += [new.is_positive(term)] * (sign == POSITIVE)
        return self._terms[monomial]

    def _laws(self) -> Iterator[Formula]:
        """An equation, such as that probabilities sum to 1, may bring in further products. No other law does."""
        old, new = self.old, self.new
        for equation in self._equations:
            own = {x for monomial in equation.terms for x in monomial}
            partners = {x for monomial in self._terms if len(monomial) == 2 and own & set(monomial) for x in monomial}
            for factor in sorted(partners - own) if all(len(monomial) < 2 for monomial in equation.terms) else ():
                scaled = self._polynomial(old.times(equation, old.variable(factor)))
                yield new.either(-new.is_zero(self._polynomial(equation)), new.is_zero(scaled))
        unknowns = sorted({x for monomial in self._terms for x in monomial if old.nodes[x][0] == "unknown"})
        factors = [x for x in unknowns if old.signs[x]]
        for polynomial in [*self._compared, *map(old.variable, unknowns)]:
            for factor in factors:
                if all(tuple(sorted((*monomial, factor))) in self._terms for monomial in polynomial.terms):
                    plain, scaled = (
                        self._polynomial(x) for x in (polynomial, old.times(polynomial, old.variable(factor)))
                    )
                    is_present = new.is_positive(self._term((factor,)))
                    for way in (1, -1):
                        keeps = new.both(is_present, new.is_positive(new.scale(plain, way)))
                        yield new.branch(new.is_positive(new.scale(scaled, way)), keeps, -keeps)
