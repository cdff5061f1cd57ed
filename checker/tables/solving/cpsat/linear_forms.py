"""Linear forms with exact coefficients over a CP-SAT model, which takes only integers of 64 bits."""

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, NamedTuple

from ortools.sat.python import cp_model

from checker.engines.budget import GaveUpError

Literal = Any  # True, False, or one of CP-SAT's
_LARGEST = 2**53  # so that a bound that comes back as a float is exact


class UnsupportedError(GaveUpError):
    pass


class Form(NamedTuple):
    """A constant, and a coefficient for each variable by its index."""

    constant: Fraction = Fraction(0)
    terms: tuple[tuple[int, Fraction], ...] = ()

    def times(self, factor: Fraction | int) -> "Form":
        return Form(self.constant * factor, tuple((x, c * factor) for x, c in self.terms if factor))

    def minus(self, other: "Form") -> "Form":
        return added([self, other.times(-1)])

    @property
    def step(self) -> Fraction:
        """Every value is a whole multiple of this."""
        parts = [self.constant, *(c for _, c in self.terms)]
        return Fraction(math.gcd(*(c.numerator for c in parts)) or 1, math.lcm(*(c.denominator for c in parts)))


ONE = Form(Fraction(1))


def added(forms: Iterable[Form]) -> Form:
    constant, terms = Fraction(0), dict[int, Fraction]()
    for form in forms:
        constant += form.constant
        for variable, coefficient in form.terms:
            terms[variable] = terms[variable] + coefficient if variable in terms else coefficient
    return Form(constant, tuple(sorted(term for term in terms.items() if term[1])))


def negated(literal: Literal) -> Literal:
    return not literal if isinstance(literal, bool) else ~literal


class Linear:
    def __init__(self) -> None:
        self.model: Any = cp_model.CpModel()
        self._variables: dict[int, tuple[Any, int, int]] = {}
        self.magnitude = 0  # no expression can exceed this
        self._tests: dict[Form, Literal] = {}

    def variable(self, low: int, high: int) -> tuple[Any, Form]:
        if max(-low, high) >= _LARGEST:
            raise UnsupportedError("the numbers are too large for CP-SAT")
        made = self.model.new_bool_var("") if (low, high) == (0, 1) else self.model.new_int_var(low, high, "")
        self._variables[made.index] = made, low, high
        return made, Form(terms=((made.index, Fraction(1)),))

    def span(self, form: Form) -> tuple[Fraction, Fraction]:
        ends = [(c * self._variables[x][1], c * self._variables[x][2]) for x, c in form.terms]
        return form.constant + sum(map(min, ends)), form.constant + sum(map(max, ends))

    def expression(self, form: Form, step: Fraction) -> Any:
        """The form, counted in steps that divide it."""
        constant, terms = int(form.constant / step), [(self._variables[x], int(c / step)) for x, c in form.terms]
        size = abs(constant) + sum(abs(c) * max(1, -low, high) for (_, low, high), c in terms)
        self.magnitude = max(self.magnitude, size)
        if size >= _LARGEST:
            raise UnsupportedError("the numbers are too large for CP-SAT")
        return cp_model.LinearExpr.weighted_sum([x[0] for x, _ in terms], [c for _, c in terms]) + constant

    def indicator(self, literal: Literal) -> Form:
        if isinstance(literal, bool):
            return Form(Fraction(literal))
        positive = Form(terms=((max(literal.index, -literal.index - 1), Fraction(1)),))
        return positive if literal.index >= 0 else ONE.minus(positive)

    def all(self, literals: Iterable[Literal]) -> Literal:
        open_ones = []
        for literal in literals:
            if literal is False:
                return False
            open_ones += [literal] * (literal is not True)
        if len(open_ones) <= 1:
            return open_ones[0] if open_ones else True
        result = self.variable(0, 1)[0]
        self.model.add_bool_and(open_ones).only_enforce_if(result)
        self.model.add_bool_or([result, *map(negated, open_ones)])
        return result

    def any(self, literals: Iterable[Literal]) -> Literal:
        return negated(self.all(map(negated, literals)))

    def is_positive(self, form: Form) -> Literal:
        low, high = self.span(form)
        if low > 0 or high <= 0:
            return low > 0
        if (form := form.times(1 / form.step)) not in self._tests:
            result = self._tests[form] = self.variable(0, 1)[0]
            whole = self.expression(form, Fraction(1))
            self.model.add(whole >= 1).only_enforce_if(result)
            self.model.add(whole <= 0).only_enforce_if(~result)
        return self._tests[form]

    def greatest(self, forms: list[Form]) -> Form:
        if len(forms := list(dict.fromkeys(forms))) == 1 or not any(form.terms for form in forms):
            return max(forms)
        step = Form(terms=tuple((0, form.step) for form in forms if form != Form())).step
        lows, highs = zip(*map(self.span, forms), strict=True)
        opposite = len(forms) == 2 and forms[0] == forms[1].times(-1)
        result, named = self.variable(int(max(*lows, *[0] * opposite) / step), int(max(highs) / step))
        self.model.add_max_equality(result, [self.expression(form, step) for form in forms])
        return named.times(step)
