"""The weights by which some comparisons add up to a contradiction."""

from fractions import Fraction
from math import lcm

from checker.certifying.check import ABOVE_0, ANY_SIGN, Monomial, Polynomial, Rational
from checker.certifying.clauses import Clause, Clauses, Step, storable
from checker.engines.budget import Budget, GaveUpError
from checker.kernel import simplex
from checker.kernel.values import rational


def weighted_sum(clauses: Clauses, lemma: Clause, budget: Budget) -> Step:
    """The step that proves a lemma. Each product of unknowns counts as one unknown."""
    denied = [-literal for literal in lemma]
    rows = [clauses.form(literal).terms for literal in denied]
    is_strict = [literal > 0 or clauses.has_no_ties for literal in denied]
    total: dict[Monomial, Rational] = {}
    for row in rows:
        for monomial, coefficient in row.items():
            total[monomial] = total.get(monomial, 0) + coefficient
    if any(is_strict) and clauses.f.sign(Polynomial({x: c for x, c in total.items() if c}, 0), -1):
        return ["sum", [[1, literal] for literal in denied]]

    # The simplex method takes unknowns that are not negative, so one of either sign is a difference of two.
    signs = {x: min([clauses.f.signs[unknown] for unknown in x], default=ABOVE_0) for row in rows for x in row}
    columns = [(x, way) for x, sign in signs.items() for way in ((1, -1) if sign == ANY_SIGN else (1,))]
    system = [
        simplex.Inequality(tuple(rational(way * row.get(x, 0)) for x, way in columns), strict, literal)
        for row, strict, literal in zip(rows, is_strict, denied, strict=True)
    ]
    for positive in [x for x, sign in signs.items() if sign == ABOVE_0]:
        system.append(simplex.Inequality(tuple(rational(int(x == positive)) for x, _ in columns), True))
    found = simplex.decide(system, rational(1), budget.tick)
    if not isinstance(found, simplex.Refutation):
        raise GaveUpError("the solver used a lemma that no weighted sum gives")
    weights = {row.origin: Fraction(int(k.numerator), int(k.denominator)) for k, row in found.parts if row.origin}
    scale = lcm(*(weight.denominator for weight in weights.values()))
    return ["sum", [[int(storable(weight * scale)), literal] for literal, weight in weights.items()]]
