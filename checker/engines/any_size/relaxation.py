"""A linear relaxation: each product of unknowns is just another unknown. That only adds models."""

from typing import Any

from checker.engines.any_size.sums import Sums
from checker.engines.formulas.formulas import NON_NEGATIVE, TRUE, Formula, Monomial, Polynomial, without
from checker.engines.formulas.rewriting import Rewriting

_MOST_FACTORS = 3  # of a product that is taken apart by the cases of its choices


class Relaxation(Rewriting):
    def __init__(self, f: Sums) -> None:
        super().__init__(f)
        self.f = f
        self.products: dict[Monomial, Polynomial] = {}
        self.laws: list[Formula] = []  # linear facts that the real products obey
        self.multiplied: list[tuple[Polynomial, Polynomial]] = []  # the laws follow from the signs of these products
        self._seen, self._unscaled = set[int](), list[int]()

    def of(self, formulas: list[Formula]) -> list[Formula]:
        linear = list(map(self.formula, formulas))
        self._unscaled += [x for x in self.f.reached(formulas, self._seen) if self.f.kind(x) in ("positive", "zero")]
        self._scale_comparisons()
        return linear

    def _scale_comparisons(self) -> None:
        """A comparison is kept by multiplying it by n or m. That is said wherever it needs no further product."""
        f = self.f
        for size in sorted({x for monomial in self.products for x in monomial if self._is_size(x)}):
            for atom in list(self._unscaled):
                kind, polynomial = f.nodes[atom]
                if all(not key or tuple(sorted((*key, size))) in self.products for key in polynomial.terms):
                    scaled = self.polynomial(f.times(f.variable(size), polynomial))
                    alike = f.is_positive(scaled) if kind == "positive" else f.is_zero(scaled)
                    self.laws.append(f.iff(self.formula(atom), alike))
                    self.multiplied.append((polynomial, f.variable(size)))
                    self._unscaled.remove(atom)

    def _is_size(self, index: int) -> bool:
        return self.f.kind(index) == "sum" and self.f.parts(index)[1:] == (TRUE, ())

    def rebuilt(self, index: int) -> Any:
        """A comparison of plain atoms stays as it stands, also one that their known signs decide."""
        kind, *parts = self.f.nodes[index]
        is_plain = kind == "positive" and parts[0].is_linear and all(map(self.f.is_atom, parts[0].variables))
        return index if is_plain else super().rebuilt(index)

    def term(self, monomial: Monomial) -> Polynomial:
        if len(monomial) < 2:
            return super().term(monomial)
        if monomial not in self.products:
            self.products[monomial] = self._product(monomial)
        return self.products[monomial]

    def _product(self, monomial: Monomial) -> Polynomial:
        f = self.f
        if choice := next((x for x in monomial if f.kind(x) == "choice"), None):
            others = without(monomial, choice)
            if len(others) < _MOST_FACTORS or all(map(self._is_size, others)):
                _, condition, *options = f.nodes[choice]
                then, otherwise = (self.polynomial(f.times(f.product(others), option)) for option in options)
                return f.choose(self.formula(condition), then, otherwise)
        product = f.real(min(NON_NEGATIVE, f.sign(f.product(monomial))), "product", monomial)
        factors = list(map(self.image, monomial))
        self.laws.append(f.iff(f.any(map(f.is_zero, factors)), f.is_zero(product)))
        self.multiplied += [(f.product(monomial[:k]), f.variable(monomial[k])) for k in range(1, len(monomial))]
        return product
