"""Z3's search for a family in ε: each utility is a short series, and a comparison is decided by its leading term.

What it finds is only a proposal, so nothing here needs to be trusted.
"""

from contextlib import suppress
from fractions import Fraction
from functools import reduce

from checker.engines.budget import Budget, GaveUpError
from checker.engines.formulas.formulas import FALSE, POSITIVE, TRUE, Formula, Formulas, Polynomial
from checker.engines.formulas.solvers.models import Solution, among, solve
from checker.engines.one_size.symbolic_problem import SymbolicProblem
from checker.language.families import Entries, Entry, quotient
from checker.language.rows import mapped

Series = dict[int, Polynomial]  # the coefficient of each power of ε


class _Expansion:
    def __init__(self, formulas: Formulas, eps: int, powers: range) -> None:
        self.old, self.new, self.powers = formulas, Formulas(), powers
        self.series: dict[int, Series] = {eps: {1: self.new.one}}
        self.truths: dict[int, Formula] = {TRUE: TRUE}
        self.unknowns: list[int] = []
        self.non_negative: list[Formula] = []

    def variable(self, index: int) -> Series:
        if index not in self.series:
            kind, *parts = self.old.nodes[index]
            if index in self.old.signed:
                self.series[index] = {power: self._coefficient(signed=True) for power in self.powers}
            elif kind == "unknown":
                self.series[index] = {power: self._coefficient(signed=power > self.powers[0]) for power in self.powers}
                above = self.old.signs[index] == POSITIVE
                negated = {power: self.new.sum([], [c]) for power, c in self.series[index].items()}
                self.non_negative.append(self.positive(self.series[index]) if above else -self.positive(negated))
            else:
                condition, then, otherwise = (
                    self.formula(parts[0]),
                    self.polynomial(parts[1]),
                    self.polynomial(parts[2]),
                )
                self.series[index] = {
                    power: self.new.choose(
                        condition, then.get(power, self.new.zero), otherwise.get(power, self.new.zero)
                    )
                    for power in sorted({*then, *otherwise})
                }
        return self.series[index]

    def _coefficient(self, signed: bool) -> Polynomial:
        parts = [self.new.unknown() for _ in range(1 + signed)]
        self.unknowns += parts
        return self.new.sum([self.new.variable(parts[0])], map(self.new.variable, parts[1:]))

    def polynomial(self, polynomial: Polynomial) -> Series:
        terms = [
            reduce(self._times, map(self.variable, monomial), {0: self.new.constant(coefficient)})
            for monomial, coefficient in polynomial.terms.items()
        ]
        return {power: self.new.sum(t[power] for t in terms if power in t) for power in sorted(set().union(*terms))}

    def _times(self, left: Series, right: Series) -> Series:
        powers = sorted({i + j for i in left for j in right})
        return {
            k: self.new.sum(self.new.times(x, right[k - i]) for i, x in left.items() if k - i in right) for k in powers
        }

    def positive(self, series: Series) -> Formula:
        result = FALSE
        for _, c in sorted(series.items(), reverse=True):
            result = self.new.either(self.new.is_positive(c), self.new.both(self.new.is_zero(c), result))
        return result

    def formula(self, formula: Formula) -> Formula:
        if abs(formula) not in self.truths:
            kind, *parts = self.old.nodes[abs(formula)]
            if kind == "and":
                result = self.new.all(map(self.formula, parts[0]))
            elif kind == "positive":
                result = self.positive(self.polynomial(parts[0]))
            elif kind == "zero":
                result = self.new.all(map(self.new.is_zero, self.polynomial(parts[0]).values()))
            else:
                raise GaveUpError("a family cannot be sought under a quantifier over reports")
            self.truths[abs(formula)] = result
        return self.truths[formula] if formula > 0 else -self.truths[-formula]


def find_family(problem: SymbolicProblem, root: Formula, eps: int, powers: range, budget: Budget) -> Entries | None:
    """A table that meets the formula for all small ε, which the unknown `eps` stands for."""
    expansion = _Expansion(problem.formulas, eps, powers)
    table = [mapped(row, lambda x: expansion.polynomial(x.top)) for row in problem.encoder.problem.rows]
    wanted = expansion.new.all([expansion.formula(root), *expansion.non_negative])
    if (model := solve(expansion.new, wanted, budget)) is None:
        return None
    model = _tidied(expansion, wanted, model, budget.part(min(1.0, budget.left / 2)))
    if model.rounded:
        return None

    def entry(series: Series) -> Entry:
        return quotient([model.value(series[k]) if k in series else 0 for k in powers], [0] * -powers[0] + [1])

    return tuple(mapped(row, entry) for row in table)


def _tidied(expansion: _Expansion, wanted: Formula, model: Solution, budget: Budget) -> Solution:
    """As few terms, and as small, as can be had quickly."""
    f = expansion.new
    with suppress(GaveUpError):
        for values in ([0], [1], [2], [3], range(13)):
            left = []
            for unknown in reversed(expansion.unknowns):
                narrower = f.both(wanted, among(f, [unknown], list(map(Fraction, values))))
                if found := model if model.values.get(unknown, 0) in values else solve(f, narrower, budget):
                    wanted, model = narrower, found
                else:
                    left.append(unknown)
            expansion.unknowns = left[::-1]
    return model
