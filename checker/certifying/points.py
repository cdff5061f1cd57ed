"""Values for the unknowns of a proof, and the comparisons by which its facts hold there."""

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction

from checker.certifying.check import ABOVE_0, ANY_SIGN, Literal, Monomial, Polynomial, Rational
from checker.certifying.clauses import Clauses
from checker.engines.budget import Budget, GaveUpError
from checker.engines.formulas.solvers.with_z3 import Solver

_MOST_TERMS = 3000


class Point:
    """A product that has no value of its own has that of its factors."""

    def __init__(self, clauses: Clauses, values: dict[Monomial, Fraction], flags: set[Literal]) -> None:
        self.clauses, self.values, self.flags = clauses, values, flags
        self._truths: dict[Literal, bool] = {}

    def of(self, unknown: int) -> Rational:
        return self.values.get((unknown,), int(self.clauses.f.signs[unknown] == ABOVE_0))

    def value(self, polynomial: Polynomial) -> Rational:
        own = self.values
        return sum(c * (own[x] if x in own else math.prod(map(self.of, x))) for x, c in polynomial.terms.items())

    def multiplied_out(self) -> "Point":
        return Point(self.clauses, {x: value for x, value in self.values.items() if len(x) == 1}, self.flags)

    def holds(self, literal: Literal) -> bool:
        if (term := abs(literal)) not in self._truths:
            if isinstance(content := self.clauses.f.terms[term], Polynomial):
                self._truths[term] = self.value(content) > 0
            else:
                self._truths[term] = term in self.flags if content is None else all(map(self.holds, content))
        return self._truths[term] == (literal > 0)

    def reasons(self, facts: Iterable[Literal]) -> list[Literal]:
        """Comparisons and flags that hold here, and that imply the facts."""
        pending, seen, found = list(facts), set[Literal](), []
        while pending:
            if (literal := pending.pop()) in seen:
                continue
            seen.add(literal)
            if not isinstance(content := self.clauses.f.terms[abs(literal)], tuple):
                found.append(literal)
                pending += self.clauses.implied(literal)
            elif literal > 0:
                pending += content
            elif not any(-part in seen for part in content):
                pending += next(([-part] for part in content if not self.holds(part)), [])
        return sorted(found, key=abs)


class Substitution:
    """Each unknown that stands for a choice or an extreme is replaced by what it equals at a point."""

    def __init__(self, point: Point, literals: Iterable[Literal], budget: Budget) -> None:
        self.clauses, self.algebra, self.budget = point.clauses, point.clauses.algebra, budget
        self.equals: dict[int, Polynomial] = {}  # in older unknowns
        self._results: dict[Monomial, Polynomial] = {}
        for literal in literals:  # a definition is older than any other comparison of its unknown
            if literal < 0 and (zero := self.clauses.comparison(literal)) and not point.value(zero):
                last = max(x for monomial in zero.terms for x in monomial)
                is_alone = [monomial for monomial in zero.terms if last in monomial] == [(last,)]
                if is_alone and last in self.clauses.f.definitions and last not in self.equals:
                    parts = (1, self.algebra.polynomial({(last,): 1})), (-1 / Fraction(zero.terms[last,]), zero)
                    self.equals[last] = self.algebra.sum(parts)

    def split(self, monomial: Monomial) -> tuple[int, Polynomial] | None:
        """The unknown that is replaced first, and the product of the others."""
        for place in reversed(range(len(monomial))):
            if monomial[place] in self.equals:
                return monomial[place], self.algebra.polynomial({monomial[:place] + monomial[place + 1 :]: 1})
        return None

    def __call__(self, polynomial: Polynomial) -> Polynomial:
        result = self.algebra.sum((c, self._of(monomial)) for monomial, c in polynomial.terms.items())
        if len(result.terms) > _MOST_TERMS:
            raise GaveUpError("its products are too large to multiply out")
        return result

    def _of(self, monomial: Monomial) -> Polynomial:
        if monomial not in self._results:
            self.budget.tick()
            if parts := self.split(monomial):
                self._results[monomial] = self.algebra.times(self(self.equals[parts[0]]), self(parts[1]))
            else:
                self._results[monomial] = self.algebra.polynomial({monomial: 1})
        return self._results[monomial]


def below(clauses: Clauses, facts: Iterable[Literal]) -> Iterator[Literal]:
    """All the literals that the facts may rest on."""
    pending, seen = list(facts), set[Literal]()
    while pending:
        if (literal := pending.pop()) not in seen:
            seen.add(literal)
            yield literal
            if isinstance(content := clauses.f.terms[abs(literal)], tuple):
                pending += content if literal > 0 else [-part for part in content]
            else:
                pending += clauses.implied(literal)


def real_point(
    clauses: Clauses, facts: list[Literal], options: dict[int, list[Rational]], budget: Budget
) -> Point | None:
    """One where the facts hold with true products, and some unknowns take one of their options. It may be rounded."""
    literals, lines, unknowns, is_linear = set(below(clauses, facts)), [], set[int](), True
    fixed = {x: numeral(some[0]) for x, some in options.items() if len(some) == 1}
    for term in (terms := sorted(set(map(abs, literals)))):
        if (content := clauses.f.terms[term]) is None:
            lines.append(f"(declare-const t{term} Bool)")
        elif isinstance(content, tuple):
            lines.append(f"(define-fun t{term} () Bool (and true {' '.join(map(used, content))}))")
        else:
            unknowns.update(*content.terms)
            is_linear = is_linear and all(sum(x not in fixed for x in xs) <= 1 for xs in content.terms)
            parts = (
                f"(* 1 {numeral(c)} {' '.join(fixed.get(x, f'x{x}') for x in xs)})" for xs, c in content.terms.items()
            )
            lines.append(f"(define-fun t{term} () Bool (> (+ 0 {' '.join(parts)}) 0))")
    free = sorted((unknowns | options.keys()) - fixed.keys())
    for x in free:
        if (sign := clauses.f.signs[x]) != ANY_SIGN:
            lines.append(f"(assert ({'>' if sign == ABOVE_0 else '>='} x{x} 0))")
        if x in options:
            lines.append(f"(assert (or {' '.join(f'(= x{x} {numeral(value)})' for value in options[x])}))")
    lines += [f"(assert {used(fact)})" for fact in facts]
    for literal in sorted(x for x in literals if not isinstance(clauses.f.terms[abs(x)], tuple)):
        premise = "true" if clauses.comparison(literal) else used(literal)
        lines += [f"(assert (=> {premise} {used(x)}))" for x in clauses.implied(literal)]
    solver = Solver("QF_LRA", "smt", 0) if is_linear else Solver("QF_NRA", "qfnra-nlsat", 0)
    if not solver.check("\n".join([*(f"(declare-const x{x} Real)" for x in free), *dict.fromkeys(lines)]), budget):
        return None
    values: dict[Monomial, Fraction] = {(x,): Fraction(options[x][0]) for x in fixed}
    values |= {(x,): value for x, (value, _) in zip(free, solver.values([f"x{x}" for x in free]), strict=True)}
    return Point(clauses, values, true_flags(clauses, solver, terms))


def true_flags(clauses: Clauses, solver: Solver, terms: Iterable[Literal]) -> set[Literal]:
    flags = [term for term in terms if clauses.f.terms[term] is None]
    return {flag for flag, is_true in zip(flags, solver.truths(list(map(used, flags))), strict=True) if is_true}


def name_of(monomial: Monomial) -> str:
    return "x" + "_".join(map(str, monomial))


def used(literal: Literal) -> str:
    return f"t{literal}" if literal > 0 else f"(not t{-literal})"


def numeral(value: Rational) -> str:
    if value < 0:
        return f"(- {numeral(-value)})"
    return str(value) if value.denominator == 1 else f"(/ {value.numerator} {value.denominator})"
