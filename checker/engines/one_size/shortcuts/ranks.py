"""Forgetting that utilities add up: each bundle only has a rank, and a larger or better bundle ranks no lower.

Sound for proofs, because the ranks of a real witness's bundles would satisfy this weaker formula. A model of it shows
nothing. It needs only difference logic, which is several times quicker than linear arithmetic. It takes unknowns
that are not negative: values of goods, or costs of chores.
"""

from checker.engines.formulas.atoms import Atoms
from checker.engines.formulas.formulas import Formula, Formulas, Polynomial
from checker.engines.formulas.solvers.smtlib import Script
from checker.engines.one_size.shortcuts.preferences import compared_bundles, subsets
from checker.engines.one_size.shortcuts.sorting import Order, Unknowns

_MOST_ITEMS = 13


class RankScript(Script):
    """A bundle is a bit mask over the unknowns."""

    def __init__(self, formulas: Formulas, root: Formula, unknowns: Unknowns, tieless: bool) -> None:
        super().__init__(formulas, root)
        self._tieless, self._bit = tieless, _bits(unknowns)
        self._rows = list(dict.fromkeys(sum(self._bit[unknown] for unknown in set(row)) for row in unknowns))
        self._text = self.assertion(root)

    def text(self, order: Order) -> str:
        bundles = list(dict.fromkeys(bundle for row in self._rows for bundle in subsets(row)))
        pairs = [
            (bundle, bundle ^ bit)
            for bundle in bundles
            for bit in self._bit.values()
            if bundle & bit  # one item less
        ]
        declared = set(bundles)
        for large, small in dict.fromkeys((self._bit[x], self._bit[y]) for x, y in order if x != y):
            swapped = ((bundle, bundle ^ large ^ small) for bundle in bundles if bundle & large and not bundle & small)
            pairs += [pair for pair in swapped if pair[1] in declared]
        lines = [f"(declare-const r{bundle} Int)" for bundle in bundles]
        lines += [f"(assert ({'>' if self._tieless else '>='} r{x} r{y}))" for x, y in pairs]
        return "\n".join([*lines, self._text])

    def _declaration(self, unknown: int) -> str:
        return ""

    def _comparison(self, kind: str, polynomial: Polynomial) -> str:
        pair = compared_bundles(polynomial.terms, self._bit)
        assert pair is not None
        first, second = pair
        if kind == "zero":
            return f"(and (>= r{first} r{second}) (>= r{second} r{first}))"
        # Without ties, one atom serves for both directions.
        return f"(not (> r{second} r{first}))" if self._tieless and first < second else f"(> r{first} r{second})"


def applies(atoms: Atoms, unknowns: Unknowns) -> bool:
    """Whether each atom compares two bundles, each in the eyes of one agent."""
    if not (atoms.flat and atoms.unsigned) or len(unknowns[0]) > _MOST_ITEMS:
        return False
    bit = _bits(unknowns)
    rows = [sum(bit[unknown] for unknown in set(row)) for row in unknowns]
    pairs = (compared_bundles(polynomial.terms, bit) for polynomial in atoms.polynomials.values())
    return all(pair and all(any(side & row == side for row in rows) for side in pair) for pair in pairs)


def _bits(unknowns: Unknowns) -> dict[int, int]:
    return {unknown: 1 << place for place, unknown in enumerate(dict.fromkeys(x for row in unknowns for x in row))}
