"""Products of comparisons that add up to a contradiction. Floats only pick them, and exact weights are found later."""

from collections.abc import Iterator

from checker.certifying.check import ABOVE_0, ANY_SIGN, Literal, Monomial
from checker.certifying.clauses import Clauses
from checker.engines.budget import Budget, GaveUpError, spend

_MOST_PRODUCTS = 20_000
_WORK_FOR_A_TERM = 5e-6
Product = tuple[Literal, ...]
Terms = dict[Monomial, float]


def contradicting_products(clauses: Clauses, literals: list[Literal], extra: int, budget: Budget) -> list[Product]:
    """Their degree is at most `extra` above that of the literals. There are none if it finds no such sum."""
    try:
        from ortools.linear_solver import pywraplp  # type: ignore[import-untyped]
    except ImportError:
        raise GaveUpError("products of unknowns need OR-Tools, which is not installed") from None

    forms = sorted((max(map(len, form)), x, form) for x in literals for form in [_scaled(clauses, x)])

    def extended(product: Product, terms: Terms, first: int, room: int) -> Iterator[tuple[Product, Terms]]:
        for place in range(first, len(forms)):
            degree, literal, form = forms[place]
            if degree > room:
                return
            budget.tick()
            yield (longer := (*product, literal)), (result := _times(terms, form))
            yield from extended(longer, result, place, room - degree)

    most = max(2, forms[-1][0]) + extra
    counts = [1] * (most + 1)  # of the products up to each degree
    for degree, _, _ in forms:
        for total in range(degree, most + 1):
            counts[total] += counts[total - degree]
    if counts[most] > _MOST_PRODUCTS:
        return []
    solver = pywraplp.Solver.CreateSolver("GLOP")
    infinity, rows, weights = solver.infinity(), {}, {}
    strictness, cost = solver.Constraint(1, infinity), solver.Objective()
    for product, terms in extended((), {(): 1.0}, 0, most):
        weights[product] = weight = solver.NumVar(0, infinity, "")
        cost.SetCoefficient(weight, len(product))
        strict = float(min(product) > 0 or clauses.has_no_ties)
        for monomial, c in terms.items():
            sign = min([clauses.f.signs[x] for x in monomial], default=ABOVE_0)
            if monomial not in rows:
                rows[monomial] = solver.Constraint(0 if sign == ANY_SIGN else -infinity, 0)
            rows[monomial].SetCoefficient(weight, c)
            strict -= c * (sign == ABOVE_0)
        strictness.SetCoefficient(weight, strict)
        spend(_WORK_FOR_A_TERM * len(terms))
    solver.SetTimeLimit(int(1000 * min(budget.deadline.left, 60)) + 1)
    if solver.Solve() != solver.OPTIMAL:
        return []
    return [product for product, weight in weights.items() if weight.solution_value() > 0]


def _scaled(clauses: Clauses, literal: Literal) -> Terms:
    terms = clauses.form(literal).terms
    largest = max(max(c, -c) for c in terms.values())
    return {monomial: float(c / largest) for monomial, c in terms.items()}


def _times(left: Terms, right: Terms) -> Terms:
    terms: Terms = {}
    for first, x in left.items():
        for second, y in right.items():
            monomial = tuple(sorted(first + second))
            terms[monomial] = terms.get(monomial, 0) + x * y
    return terms
