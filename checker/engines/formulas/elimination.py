"""Removing "there are real numbers" from a formula, by the method of Fourier and Motzkin.

Unknowns that are not negative meet some linear inequalities just if no weighted sum of these contradicts that (Farkas).
Pairing each lower bound on an unknown with each upper bound makes those sums. After k steps, one that is made of more
than k + 1 of the first inequalities follows from the others (Chernikov). Nor is a sum needed that the signs of the
unknowns imply: a contradiction with the least weight on the other inequalities does not use it.
"""

from collections.abc import Callable, Collection, Iterator
from functools import cache
from itertools import product
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

from checker.engines.budget import Budget
from checker.engines.formulas.formulas import (
    FALSE,
    NON_NEGATIVE,
    POSITIVE,
    TRUE,
    Formula,
    Formulas,
    Polynomial,
    without,
)
from checker.engines.formulas.rewriting import Rewriting

_MOST_SYSTEMS, _MOST_BOUNDS = 200, 20_000
_Conditions = list[tuple[list[int], Formula]]  # what must hold wherever the inequalities at those positions all apply
_known: WeakKeyDictionary[Formulas, dict[tuple[Any, ...], _Conditions | None]] = WeakKeyDictionary()


class _Bound(NamedTuple):
    """Where the guard holds, the polynomial is at least 0, or above 0 if it is strict."""

    guard: Formula
    polynomial: Polynomial
    strict: bool


class _OutOfReachError(Exception):
    pass


def dependence(f: Formulas, unknowns: Collection[int]) -> Callable[[int], bool]:
    """Whether a node uses any of the unknowns."""

    @cache
    def depends(index: int) -> bool:
        return index in unknowns or any(map(depends, f.children(index)))

    return depends


def apart(f: Formulas, polynomial: Polynomial, factor: int) -> tuple[Polynomial, Polynomial]:
    """What multiplies the factor in a polynomial, and the other terms."""
    terms = polynomial.terms.items()
    multiple = {without(monomial, factor): c for monomial, c in terms if factor in monomial}
    return f.polynomial(multiple), f.polynomial({monomial: c for monomial, c in terms if factor not in monomial})


def eliminated(
    f: Formulas, unknowns: tuple[int, ...], body: Formula, budget: Budget | None = None, by_cases: bool = False
) -> Formula | None:
    """None unless the body is linear in the unknowns. A coefficient whose sign is not known takes `by_cases`."""
    elimination = _Elimination(f, unknowns, budget or Budget(), by_cases)
    try:
        systems = elimination.systems(elimination.without_equations(body), TRUE)
        return f.any([f.all(list(elimination.solvable(system))) for system in systems])
    except _OutOfReachError:
        return None


class _Elimination:
    def __init__(self, f: Formulas, unknowns: tuple[int, ...], budget: Budget, by_cases: bool) -> None:
        self.formulas, self.unknowns, self.budget, self.by_cases = f, list(unknowns), budget, by_cases
        self.depends = dependence(f, unknowns)

    def without_equations(self, body: Formula) -> Formula:
        """An equation that gives an unknown outright, as when shares sum to 1, removes it at no cost."""
        f = self.formulas
        equations = (f.nodes[x][1] for x in sorted(f.asserted(body)) if x > 0 and f.nodes[x][0] == "zero")
        for equation, unknown in product(equations, self.unknowns):
            multiple, rest = apart(f, equation, unknown)
            if multiple.constant and not any(map(dependence(f, [unknown]), rest.variables)):
                value = f.scale(rest, -1 / multiple.constant)
                has_its_sign = f.is_positive(value) if f.signs[unknown] == POSITIVE else -f.is_negative(value)
                self.unknowns.remove(unknown)
                return self.without_equations(f.both(self._substituted(body, unknown, value), has_its_sign))
        return body

    def _substituted(self, body: Formula, unknown: int, value: Polynomial) -> Formula:
        f = self.formulas

        def replacement(index: int) -> Formula | Polynomial | None:
            if self.depends(index):
                return value if index == unknown else None
            return f.variable(index) if index in f.signs else index

        return Rewriting(f, replacement).formula(body)

    def systems(self, literal: Formula, guard: Formula) -> list[list[_Bound]]:
        """Alternatives that together say: where the guard holds, so does the literal."""
        f, depends = self.formulas, self.depends
        kind, content, *_ = f.nodes[abs(literal)]
        self.budget.tick()
        if not depends(abs(literal)):
            return [[_Bound(f.both(guard, -literal), f.zero, True)]]
        if kind in ("positive", "zero"):
            return self._comparison(literal, guard)
        if kind != "and":
            raise _OutOfReachError
        found: list[list[_Bound]] = [[]] if literal > 0 else []
        unless = guard if literal > 0 else f.all([guard, *(part for part in content if not depends(abs(part)))])
        for part in sorted(content):
            if literal > 0:
                found = [x + y for x, y in product(found, self.systems(part, guard))]
            elif depends(abs(part)):
                found += self.systems(-part, unless)
            if len(found) > _MOST_SYSTEMS:
                raise _OutOfReachError
        return found

    def _comparison(self, literal: Formula, guard: Formula) -> list[list[_Bound]]:
        f = self.formulas
        kind, polynomial = f.nodes[abs(literal)]
        varying = [[x for x in monomial if self.depends(x)] for monomial in polynomial.terms]
        if any(len(factors) > 1 for factors in varying):
            raise _OutOfReachError
        if choice := next((x for factors in varying for x in factors if x not in self.unknowns), None):
            if f.nodes[choice][0] != "choice":
                raise _OutOfReachError
            (_, condition, *options), (multiple, rest) = f.nodes[choice], apart(f, polynomial, choice)
            compare, way = f.is_positive if kind == "positive" else f.is_zero, 1 if literal > 0 else -1
            then, otherwise = (way * compare(f.sum([f.times(multiple, option), rest])) for option in options)
            if self.depends(condition):
                return self.systems(f.branch(condition, then, otherwise), guard)
            return self.systems(f.both(f.either(-condition, then), f.either(condition, otherwise)), guard)
        if kind == "positive":
            return [[_Bound(guard, polynomial if literal > 0 else f.scale(polynomial, -1), literal > 0)]]
        halves = [_Bound(guard, f.scale(polynomial, way), literal < 0) for way in (1, -1)]
        return [halves] if literal > 0 else [[half] for half in halves]

    def solvable(self, system: list[_Bound]) -> Iterator[Formula]:
        """Systems that differ only in their guards and in the names of their unknowns share the work."""
        f, places = self.formulas, {x: -k for k, x in enumerate(self.unknowns, 1)}
        alike: dict[tuple[Any, ...], list[_Bound]] = {}
        for bound in system + [_Bound(TRUE, f.variable(x), f.signs[x] == POSITIVE) for x in self.unknowns]:
            terms = sorted(
                (tuple(sorted(places.get(x, x) for x in key)), c) for key, c in bound.polynomial.terms.items()
            )
            if bound.guard != FALSE:
                alike.setdefault((bound.strict, *terms), []).append(bound)
        shapes, known = sorted(alike), _known.setdefault(f, {})
        if (key := (self.by_cases, *shapes)) not in known:
            try:
                known[key] = self._conditions([alike[shape][0]._replace(guard=TRUE) for shape in shapes])
            except _OutOfReachError:
                known[key] = None
        if (conditions := known[key]) is None:
            raise _OutOfReachError
        guards = [f.any(bound.guard for bound in alike[shape]) for shape in shapes]
        for origin, condition in conditions:
            yield f.any([condition, *(-guards[k] for k in origin)])

    def _conditions(self, system: list[_Bound]) -> _Conditions:
        f = self.formulas
        bounds = [(1 << k, bound) for k, bound in enumerate(system)]  # each with its origin, as a bit mask
        for step, unknown in enumerate(self.unknowns, 1):
            sides: dict[int, list[tuple[int, _Bound, Polynomial]]] = {1: [], -1: [], 0: []}
            for origin, bound in bounds:
                multiple, rest = apart(f, bound.polynomial, unknown)
                for way, case in self._signs(multiple):
                    if (guard := f.both(bound.guard, case)) != FALSE:
                        sides[way].append((origin, _Bound(guard, rest, bound.strict), f.scale(multiple, way)))
            bounds = [(origin, bound) for origin, bound, _ in sides[0]]
            made = {(origin, bound.guard) for origin, bound in bounds}
            for first, low, x in sides[1]:
                self.budget.tick()
                for second, high, y in sides[-1]:
                    if (origin := first | second).bit_count() > step + 1:
                        continue
                    if (guard := f.both(low.guard, high.guard)) != FALSE and (origin, guard) not in made:
                        made.add((origin, guard))
                        total = f.sum([f.times(low.polynomial, y), f.times(high.polynomial, x)])
                        strict = low.strict or high.strict
                        if f.sign(total) < (POSITIVE if strict else NON_NEGATIVE):
                            bounds.append((origin, _Bound(guard, total, strict)))
                if len(bounds) > _MOST_BOUNDS:
                    raise _OutOfReachError
        return [
            (
                [k for k in range(len(system)) if origin >> k & 1],
                f.either(-guard, f.is_positive(polynomial) if strict else -f.is_negative(polynomial)),
            )
            for origin, (guard, polynomial, strict) in bounds
        ]

    def _signs(self, coefficient: Polynomial) -> list[tuple[int, Formula]]:
        """Those that it may have, each with when it does."""
        f = self.formulas
        above, below = f.is_positive(coefficient), f.is_negative(coefficient)
        cases = [(way, case) for way, case in ((1, above), (-1, below), (0, f.both(-above, -below))) if case != FALSE]
        if len(cases) > 1 and not self.by_cases:
            raise _OutOfReachError
        return cases
