"""How inequalities add up to a contradiction: with which multiples, and which products of two."""

from collections.abc import Sequence
from itertools import combinations
from math import gcd, lcm
from typing import NamedTuple

from checker.arguments.notation import excess
from checker.engines.any_size.sums import Sums
from checker.engines.budget import Budget
from checker.engines.formulas.formulas import NON_NEGATIVE, POSITIVE, UNKNOWN_SIGN, Formula, Formulas, Polynomial
from checker.engines.formulas.solvers.models import solve
from checker.kernel.values import rational

_MOST_TERMS = 150


class Term(NamedTuple):
    """The product of these comparisons, each read as "one side less the other", times a multiple."""

    comparisons: tuple[Formula, ...]
    multiple: Polynomial


class Sum(NamedTuple):
    """The terms say that their total is above 0, or at least 0. It plainly is not."""

    terms: list[Term]
    total: Polynomial
    is_strict: bool


def adding_up(f: Sums, comparisons: Sequence[Formula], budget: Budget) -> Sum | None:
    usable = [x for x in comparisons if x > 0 or f.kind(x) == "positive"]
    plain = [Term((x,), f.one) for x in usable]
    multiplied = sorted({x for each in usable for key in excess(f, each).terms if key[1:] for x in key if f.signs[x]})
    scaled = [Term((each,), f.variable(x)) for each in usable for x in multiplied]
    products = [Term(pair, f.one) for pair in combinations(usable, 2)]
    for terms in [plain, plain + scaled, plain + scaled + products] if multiplied else [plain]:
        if len(terms) <= _MOST_TERMS and (found := _multiples(f, terms, budget)):
            for term in reversed(list(found)):
                if term in found:
                    found = _multiples(f, [other for other in found if other != term], budget) or found
            return _checked(f, _gathered(f, found))
    return None


def _checked(f: Sums, terms: list[Term]) -> Sum | None:
    """By arithmetic, so that it does not rest on the linear program."""
    inequalities = [term for term in terms if all(f.kind(x) == "positive" for x in term.comparisons)]
    total = f.sum(_product(f, term) for term in terms)
    is_strict = any(min(term.comparisons) > 0 and f.sign(term.multiple) == POSITIVE for term in inequalities)
    is_false = f.sign(f.scale(total, -1)) >= (NON_NEGATIVE if is_strict else POSITIVE)
    return Sum(terms, total, is_strict) if is_false and all(f.sign(x.multiple) for x in inequalities) else None


def _product(f: Sums, term: Term) -> Polynomial:
    product = term.multiple
    for comparison in term.comparisons:
        product = f.times(product, excess(f, comparison))
    return product


def _multiples(f: Sums, terms: list[Term], budget: Budget) -> dict[Term, int] | None:
    """By a linear program, whose unknowns they are."""
    program = Formulas()
    is_equation = {term: any(f.kind(x) == "zero" for x in term.comparisons) for term in terms}
    unknowns = {term: program.unknown(UNKNOWN_SIGN if is_equation[term] else NON_NEGATIVE) for term in terms}
    products = {term: _product(f, term) for term in terms}
    conditions = []
    margins = [
        program.variable(unknowns[term])
        for term in terms
        if not is_equation[term] and min(term.comparisons) > 0 and f.sign(term.multiple) == POSITIVE
    ]
    for key in sorted({key for product in products.values() for key in product.terms}):
        shortfall = program.polynomial(
            {(unknowns[t],): -products[t].terms[key] for t in terms if key in products[t].terms}
        )
        sign = f.sign(f.product(key))
        conditions.append(-program.is_negative(shortfall) if sign else program.is_zero(shortfall))
        margins += [shortfall] if sign == POSITIVE else []
    solution = solve(program, program.all([*conditions, program.is_positive(program.sum(margins))]), budget)
    values = {term: value for term in terms if solution and (value := solution.values.get(unknowns[term]))}
    whole = lcm(*(value.denominator for value in values.values()))
    common = gcd(*(int(value * whole) for value in values.values()))
    return {term: int(value * whole) // common for term, value in values.items()} or None


def _gathered(f: Sums, multiples: dict[Term, int]) -> list[Term]:
    gathered: dict[tuple[Formula, ...], Polynomial] = {}
    for (comparisons, multiple), times in multiples.items():
        gathered[comparisons] = f.sum([gathered.get(comparisons, f.zero), f.scale(multiple, rational(times))])
    return [Term(*term) for term in gathered.items()]
