"""Removing "there are payments" from a formula, by the method of Fourier and Motzkin.

Unknowns that are not negative meet some linear inequalities just if no weighted sum of these contradicts that (Farkas).
Pairing each lower bound on an unknown with each upper bound makes those sums. After k steps, one that is made of more
than k + 1 of the first inequalities follows from the others (Chernikov).
"""

from collections.abc import Iterator
from functools import cache
from itertools import product
from typing import NamedTuple

from checker.engines.formulas.formulas import POSITIVE, TRUE, Formula, Formulas, Monomial, Polynomial, without

_MOST_SYSTEMS, _MOST_BOUNDS = 200, 3000


class _Bound(NamedTuple):
    """Where the guard holds, the polynomial is at least 0, or above 0 if it is strict."""

    guard: Formula
    polynomial: Polynomial
    strict: bool


class _OutOfReachError(Exception):
    pass


def eliminated(f: Formulas, unknowns: tuple[int, ...], body: Formula) -> Formula | None:
    """None unless the body is linear in the unknowns, with coefficients whose signs are known."""

    @cache
    def depends(index: int) -> bool:
        return index in unknowns or any(map(depends, f.children(index)))

    def systems(literal: Formula, guard: Formula) -> list[list[_Bound]]:
        """Alternatives that together say: where the guard holds, so does the literal."""
        kind, content, *_ = f.nodes[abs(literal)]
        if not depends(abs(literal)):
            return [[_Bound(f.both(guard, -literal), f.zero, True)]]
        if kind == "positive":
            return [[_Bound(guard, content if literal > 0 else f.scale(content, -1), literal > 0)]]
        if kind == "zero":
            halves = [_Bound(guard, f.scale(content, way), literal < 0) for way in (1, -1)]
            return [halves] if literal > 0 else [[half] for half in halves]
        if kind != "and":
            raise _OutOfReachError
        if literal < 0:
            unless = f.all([guard, *(part for part in content if not depends(abs(part)))])
            return [each for part in sorted(content) if depends(abs(part)) for each in systems(-part, unless)]
        found: list[list[_Bound]] = [[]]
        for part in sorted(content):
            if len(found := [x + y for x, y in product(found, systems(part, guard))]) > _MOST_SYSTEMS:
                raise _OutOfReachError
        return found

    def coefficient_of(polynomial: Polynomial, unknown: int) -> Polynomial:
        terms: dict[Monomial, object] = {}
        for monomial, c in polynomial.terms.items():
            if (varying := [x for x in monomial if depends(x)]) and (len(varying) > 1 or varying[0] not in unknowns):
                raise _OutOfReachError
            if unknown in monomial:
                terms[without(monomial, unknown)] = c
        return f.polynomial(terms)

    def solvable(system: list[_Bound]) -> Iterator[Formula]:
        system = system + [_Bound(TRUE, f.variable(x), f.signs[x] == POSITIVE) for x in unknowns]
        bounds = {frozenset([k]): bound for k, bound in enumerate(system)}
        for step, unknown in enumerate(unknowns, 1):
            sides: dict[int, list[tuple[frozenset[int], _Bound, Polynomial]]] = {1: [], -1: []}
            for origin, bound in list(bounds.items()):
                if (coefficient := coefficient_of(bound.polynomial, unknown)) is not f.zero:
                    if not (way := next((way for way in sides if f.sign(coefficient, way) == POSITIVE), 0)):
                        raise _OutOfReachError
                    sides[way].append((origin, bounds.pop(origin), f.scale(coefficient, way)))
            for (first, low, x), (second, high, y) in product(*sides.values()):
                if len(first | second) <= step + 1 and first | second not in bounds:
                    total = f.sum([f.times(low.polynomial, y), f.times(high.polynomial, x)])
                    bounds[first | second] = _Bound(f.both(low.guard, high.guard), total, low.strict or high.strict)
            if len(bounds) > _MOST_BOUNDS:
                raise _OutOfReachError
        for guard, polynomial, strict in bounds.values():
            yield f.either(-guard, f.is_positive(polynomial) if strict else -f.is_negative(polynomial))

    try:
        return f.any([f.all(list(solvable(system))) for system in systems(body, TRUE)])
    except _OutOfReachError:
        return None
