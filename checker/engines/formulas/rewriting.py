"""Rebuilding a formula from its atoms up, with some of its nodes replaced."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import reduce
from typing import Any

from checker.engines.formulas.formulas import UNKNOWN_SIGN, Formula, Formulas, Monomial, Polynomial
from checker.kernel.values import rational


class Rewriting:
    """The image of a truth is a formula, and that of an unknown or a choice is a polynomial. Each is made once."""

    def __init__(self, formulas: Formulas, replacement: Callable[[int], Any] = lambda index: None) -> None:
        """A node without a replacement is rebuilt from the images of its parts."""
        self.old = self.new = formulas
        self._replacement = replacement
        self._images: dict[int, Any] = {}

    def formula(self, formula: Formula) -> Formula:
        image: Formula = self.image(abs(formula))
        return image if formula > 0 else -image

    def polynomial(self, polynomial: Polynomial) -> Polynomial:
        return self.new.sum(self.new.scale(self.term(monomial), c) for monomial, c in polynomial.terms.items())

    def term(self, monomial: Monomial) -> Polynomial:
        return reduce(self.new.times, map(self.image, monomial)) if monomial else self.new.one

    def image(self, index: int) -> Any:
        if (found := self._images.get(index)) is None:
            found = self._images[index] = self._replacement(index) or self.rebuilt(index)
        return found

    def rebuilt(self, index: int) -> Any:
        f, (kind, *parts) = self.new, self.old.nodes[index]
        match kind:
            case "and":
                return f.all(map(self.formula, sorted(parts[0])))
            case "positive":
                return f.is_positive(self.polynomial(parts[0]))
            case "zero":
                return f.is_zero(self.polynomial(parts[0]))
            case "choice":
                sign = self.old.signs[index] if self.old.choices_keep_their_signs else UNKNOWN_SIGN
                return f.choose(self.formula(parts[0]), self.polynomial(parts[1]), self.polynomial(parts[2]), sign)
            case "exists":
                return f.exists(parts[0], self.formula(parts[1]))
        return f.itself(index)


def with_values(f: Formulas, root: Formula, values: Mapping[int, Fraction | int]) -> Formula:
    """The formula with these unknowns fixed."""
    constants = {unknown: f.constant(rational(value)) for unknown, value in values.items()}
    return Rewriting(f, constants.get).formula(root)
