"""Fixing the scale: one utility of a row, or of the table, is 0, 1 or -1. That spares a nonlinear formula an unknown.

Sound if every polynomial is homogeneous in those utilities, since scaling them all then changes no sign, and takes any
other utility to 1 or -1.
"""

from fractions import Fraction
from functools import cache
from itertools import combinations

from checker.engines.formulas.formulas import TRUE, Formula, Formulas, Polynomial
from checker.engines.formulas.solvers.models import among
from checker.engines.one_size.shortcuts.sorting import Unknowns


def fixed(f: Formulas, root: Formula, unknowns: Unknowns) -> Formula:
    """What may be assumed besides the root."""
    fixable = [min(unknowns[agent]) for agent in scalable_rows(f, root, unknowns)]
    if not fixable and is_homogeneous(f, root, frozenset(x for x in f.signs if f.nodes[x][0] == "unknown")):
        fixable = [min(map(min, unknowns))]  # lies scale with the truth
    return among(f, fixable, [Fraction(0), Fraction(1), Fraction(-1)])


def scalable_rows(f: Formulas, root: Formula, unknowns: Unknowns) -> list[int]:
    """The agents whose rows can each be scaled alone."""
    rows = list(map(frozenset, unknowns))
    if any(row & other for row, other in combinations(rows, 2)):
        return []
    return [agent for agent, row in enumerate(rows) if is_homogeneous(f, root, row)]


class _MixedError(Exception):
    pass


def is_homogeneous(f: Formulas, root: Formula, scaled: frozenset[int]) -> bool:
    def common(*degrees: int | None) -> int | None:
        """None is the degree of 0, which goes with any other."""
        if len(distinct := set(degrees) - {None}) > 1:
            raise _MixedError
        return distinct.pop() if distinct else None

    def of_polynomial(polynomial: Polynomial) -> int | None:
        return common(*(sum(of_node(x) or 0 for x in monomial) for monomial in polynomial.terms))

    @cache
    def of_node(index: int) -> int | None:
        kind, *parts = f.nodes[index]
        if kind == "unknown":
            return int(index in scaled)
        if kind in ("positive", "zero"):
            return of_polynomial(parts[0])
        for child in f.children(index):
            of_node(child)
        return common(*map(of_polynomial, parts[1:])) if kind == "choice" else None

    try:
        of_node(abs(root))
    except _MixedError:
        return False
    return abs(root) != TRUE
