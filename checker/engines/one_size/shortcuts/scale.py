"""Fixing the scale: one utility of a row, or of the table, is 0, 1 or -1. That spares a nonlinear formula an unknown.

Sound if every polynomial is homogeneous in those utilities, since scaling them all then changes no sign, and takes any
other utility to 1 or -1.
"""

from functools import cache

from checker.engines.formulas.formulas import TRUE, Formula, Formulas, Polynomial
from checker.engines.one_size.shortcuts.sorting import Unknowns
from checker.kernel.evaluation import ONE


def fixed(f: Formulas, root: Formula, unknowns: Unknowns) -> Formula:
    """What may be assumed besides the root."""
    rows, everything = [frozenset(row) for row in unknowns], frozenset(x for row in unknowns for x in row)
    separate = sum(map(len, rows)) == len(everything)
    scaled = [row for row in rows if separate and is_homogeneous(f, root, row)]
    if not scaled and is_homogeneous(f, root, frozenset(x for x in f.signs if f.nodes[x][0] == "unknown")):
        scaled = [everything]  # lies scale with the truth
    entries = [f.variable(min(group)) for group in scaled]
    return f.all(f.any(f.is_zero(f.sum([x], [f.constant(k * ONE)])) for k in (0, 1, -1)) for x in entries)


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
        for formula in parts[0] if kind == "and" else [parts[0 if kind == "choice" else 1]]:
            of_node(abs(formula))
        return common(*map(of_polynomial, parts[1:])) if kind == "choice" else None

    try:
        of_node(abs(root))
    except _MixedError:
        return False
    return abs(root) != TRUE
