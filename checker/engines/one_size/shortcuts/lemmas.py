"""Lemmas that a larger bundle, or one with a better item in the place of a worse, is worth no less.

Sound because each follows from the order and from unknowns not being negative; that of a mixed item gets
only the order. They let the solver pass from one
comparison to the next without arithmetic.
"""

from collections.abc import Iterable, Iterator

from checker.engines.formulas.atoms import Atoms
from checker.engines.formulas.formulas import Formula, Monomial
from checker.engines.one_size.shortcuts.sorting import Order

_BASE, _LARGEST = 64, 16  # a linear form is an integer with its small coefficients as signed digits


class Lemmas:
    def __init__(self, atoms: Atoms, unknowns: Iterable[int], order: Order) -> None:
        self.atoms = atoms
        digit: dict[Monomial, int] = {(unknown,): _BASE**place for place, unknown in enumerate(set(unknowns))}
        self._digit = digit
        gains = [place for (unknown,), place in digit.items() if unknown not in atoms.formulas.signed]
        steps = [*gains, *(digit[large,] - digit[small,] for large, small in order if large != small)]
        self._gains = steps + [2 * step for step in steps]
        self._positive: dict[int, Formula] = {}
        self._constants: dict[object, int] = {}

    def about(self, new: Iterable[Formula]) -> Iterator[Formula]:
        f, positive = self.atoms.formulas, self._positive
        for atom in new:
            if (form := self._form(atom)) is None:
                continue
            positive[form] = atom
            if opposite := positive.get(-form):
                yield f.either(-atom, -opposite)
            for gain in self._gains:
                if larger := positive.get(form + gain):
                    yield f.either(-atom, larger)
                if smaller := positive.get(form - gain):
                    yield f.either(-smaller, atom)

    def _form(self, atom: Formula) -> int | None:
        terms, offset = self.atoms.polynomials[atom].terms, 0
        if () in terms:  # each constant has its own multiple of a digit above all the others
            unit = abs(terms[min(terms.keys() - {()})])
            serial = self._constants.setdefault(abs(terms[()]) / unit, len(self._constants) + 1)
            offset = (serial if terms[()] > 0 else -serial) * _BASE ** len(self._digit)
            terms = {monomial: coefficient / unit for monomial, coefficient in terms.items() if monomial}
        if self.atoms.formulas.nodes[atom][0] != "positive" or not all(
            monomial in self._digit and c.denominator == 1 and abs(c) <= _LARGEST for monomial, c in terms.items()
        ):
            return None
        return offset + sum(int(coefficient) * self._digit[monomial] for monomial, coefficient in terms.items())
