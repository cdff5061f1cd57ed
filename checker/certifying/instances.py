"""Members that show that a quantifier over payments, lotteries or reports holds, where a model denies it."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import reduce
from typing import Any, NamedTuple

from checker.certifying.check import ANY_SIGN, Literal, Monomial, Polynomial, Rational
from checker.certifying.points import Point, Substitution, below, real_point
from checker.certifying.rings import Ring, unknowns_of
from checker.engines.budget import Budget, spend

_PLAIN_PARTS = 1, 2, 3, 4, 6  # members in halves, thirds and so on are tried before those that need a division
_MOST_PLAIN = 40  # for one quantifier
_WORK_FOR_A_BOUND = 1e-4
Member = tuple[list[Polynomial], Polynomial]  # its numbers, over one divisor
Linear = dict[int | None, Any]  # a quotient of polynomials for each unknown, and under None the rest


class _Bound(NamedTuple):
    """The sum is at least 0, or above."""

    parts: Linear
    is_strict: bool


def add_instances(point: Point, literals: Sequence[Literal], budget: Budget) -> bool:
    """For each quantifier that the literals wrongly deny. Whether there is any that is new."""
    denied = [-x for x in literals if x < 0 and point.clauses.f.terms[-x] is None]
    return sum(_add_instance(point, flag, budget) for flag in denied) > 0


def _add_instance(outer: Point, flag: Literal, budget: Budget) -> bool:
    clauses = outer.clauses
    while True:  # until the quantifiers inside it are right too
        inside = list(below(clauses, [flag]))
        moving = {x for literal in inside for x in clauses.witnesses.get(literal, ())}
        unknowns = unknowns_of(filter(None, map(clauses.comparison, inside)))
        fixed = {x: [outer.of(x)] for x in unknowns if x not in moving and x not in clauses.f.definitions}
        if not (point := real_point(clauses, [flag], fixed, budget)):
            return False
        if not add_instances(point, literals := point.reasons([flag]), budget):
            break
    own, sign = clauses.witnesses[flag], clauses.meaning.quantifiers[clauses.quantifier(flag)][1].sign or 1

    def at(found: Point) -> Member:
        return [clauses.algebra.constant(sign * found.of(x)) for x in own], clauses.algebra.one

    def members() -> Iterator[Member]:
        assert point is not None
        if not fixed:
            yield at(point)
            return
        solved = _solved(point, literals, moving, [(sign, x) for x in own], budget)
        if not solved:
            yield from _truthful(point, len(own))
        is_early = len(clauses.implied(-flag)) < _MOST_PLAIN
        if is_early and (not solved or solved[1].constant is None):
            for parts in _PLAIN_PARTS:
                options: list[Rational] = [Fraction(k, parts) for k in range(parts + 1)]
                if plain := real_point(clauses, [flag], fixed | dict.fromkeys(own, options), budget):
                    yield at(plain)
        if solved or is_early:
            yield solved or at(point)

    return any(clauses.instantiate(flag, *member) for member in members())


def _truthful(point: Point, size: int) -> Iterator[Member]:
    rows = point.clauses.meaning.table.rows
    for entries in (*rows, [entry for row in rows for entry in row]):
        if len(entries) == size:
            yield [entry.top for entry in entries], point.clauses.algebra.one


def _solved(
    point: Point, literals: list[Literal], moving: set[int], wanted: list[tuple[int, int]], budget: Budget
) -> Member | None:
    """Formulas for the moving unknowns that keep the literals true at the point. None unless these are linear in them.

    Each in turn becomes its tightest bound, or lies midway if that is strict (Loos and Weispfenning). So there are
    only finitely many such members, and together they serve every table.
    """
    clauses, substituted = point.clauses, Substitution(point, literals, budget)
    forms = [(substituted(clauses.form(x)), x > 0) for x in literals if clauses.comparison(x)]
    forms += [(clauses.algebra.polynomial({(x,): 1}), False) for x in sorted(moving) if clauses.f.signs[x] != ANY_SIGN]
    forms = [(form, is_strict) for form, is_strict in forms if moving.intersection(unknowns_of([form]))]
    others = [x for x in unknowns_of(form for form, _ in forms) if x not in moving]
    ring = Ring(clauses.algebra, others or [0])
    field = ring.sympy.to_field()
    bounds = []
    for form, is_strict in dict.fromkeys(forms):
        terms: dict[int | None, dict[Monomial, Rational]] = {}
        for monomial, c in form.terms.items():
            if len(varying := [x for x in monomial if x in moving]) > 1:
                return None
            terms.setdefault(varying[0] if varying else None, {})[tuple(x for x in monomial if x not in moving)] = c
        bounds.append(_Bound({x: field(ring.element(some)) for x, some in terms.items()}, is_strict))

    def number(quotient: Any) -> Fraction:
        return Fraction(point.value(ring.polynomial(quotient.numer))) / point.value(ring.polynomial(quotient.denom))

    def slack(bound: _Bound, unknown: int) -> tuple[Fraction, bool, int]:
        """The tightest comes first, and among equals a strict or a short one."""
        value = sum(number(c) * (1 if x is None else point.of(x)) for x, c in bound.parts.items())
        return (
            value / abs(number(bound.parts[unknown])),
            not bound.is_strict,
            sum(len(c.numer) for c in bound.parts.values()),
        )

    def limit(bound: _Bound, unknown: int) -> Linear:
        return {x: -c / bound.parts[unknown] for x, c in bound.parts.items() if x != unknown}

    found: list[Linear] = [{x: field(sign)} for sign, x in wanted]
    for unknown in sorted(moving, key=lambda x: (point.of(x) != 0, x)):
        spend(_WORK_FOR_A_BOUND * len(bounds))
        budget.tick()
        slopes = [(number(bound.parts[unknown]), bound) for bound in bounds if unknown in bound.parts]
        sides = [(way, [bound for slope, bound in slopes if way * slope > 0]) for way in (1, -1)]
        tightest = [(way, min(side, key=lambda bound: slack(bound, unknown))) for way, side in sides if side]
        value = limit(tightest[0][1], unknown) if tightest else {}
        if tightest and tightest[0][1].is_strict:
            if len(tightest) == 1:
                value = _sum(value, {None: field(tightest[0][0])})
            else:
                value = {x: c / 2 for x, c in _sum(value, limit(tightest[1][1], unknown)).items()}
        bounds = [_Bound(_replaced(parts, unknown, value), is_strict) for parts, is_strict in bounds]
        found = [_replaced(parts, unknown, value) for parts in found]
    quotients = [parts.get(None, field.zero) for parts in found]
    bottom = reduce(lambda x, y: x.lcm(y), (x.denom for x in quotients), ring.sympy.one)
    return [ring.polynomial(x.numer * bottom.quo(x.denom)) for x in quotients], ring.polynomial(bottom)


def _sum(left: Linear, right: Linear) -> Linear:
    return {x: c for x in left | right if (c := left.get(x, 0) + right.get(x, 0))}


def _replaced(parts: Linear, unknown: int, value: Linear) -> Linear:
    if unknown not in parts:
        return parts
    return _sum({x: c for x, c in parts.items() if x != unknown}, {x: parts[unknown] * c for x, c in value.items()})
