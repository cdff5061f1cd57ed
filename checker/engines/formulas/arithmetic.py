"""Symbolic numbers: quotients of polynomials, and the least or greatest of several.

No division reaches the solver. Denominators are kept as positive factors, and factors that two numbers share cancel
in a comparison, so ratios over the same total compare linearly.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any, NamedTuple

from checker.engines.formulas.formulas import FALSE, NON_NEGATIVE, POSITIVE, TRUE, Formula, Formulas, Polynomial
from checker.kernel.evaluation import ONE
from checker.kernel.values import rational
from checker.language.surds import Surd

Factors = tuple[Polynomial, ...]
_MOST_STEPS = 300


class Ratio(NamedTuple):
    """top / (product of the factors), each factor above 0. Where `infinite` holds, the rest means nothing."""

    top: Polynomial
    factors: Factors = ()
    infinite: Formula = FALSE


@dataclass(eq=False)
class Extreme:
    """The greatest or least of the options whose guards hold. Some guard holds wherever it is defined."""

    greatest: bool
    options: list[tuple[Formula, "Symbolic"]]
    flattened: Ratio | None = None


Symbolic = Ratio | Extreme


class Arithmetic:
    def __init__(self, formulas: Formulas) -> None:
        self.formulas = formulas
        self.zero, self.one = Ratio(formulas.zero), Ratio(formulas.one)
        self.infinity = Ratio(formulas.one, (), TRUE)
        self.stand_in: Callable[[Extreme], Symbolic] = lambda extreme: extreme  # an equal number, for comparisons
        self._less: dict[tuple[Symbolic, Symbolic], Formula] = {}
        self._differences: dict[tuple[Symbolic, Symbolic], Symbolic] = {}
        self._sums: dict[tuple[Symbolic, ...], Symbolic] = {}

    def constant(self, value: Any) -> Ratio:
        f = self.formulas
        if isinstance(value, Surd):
            return Ratio(f.sum(f.scale(f.root(k) if k > 1 else f.one, rational(c)) for c, k in value.parts))
        return Ratio(f.constant(value))

    # Comparisons

    def compare(self, relation: str, left: Symbolic, right: Symbolic) -> Formula:
        match relation:
            case "<":
                return self.less(left, right)
            case ">":
                return self.less(right, left)
            case "<=":
                return -self.less(right, left)
            case ">=":
                return -self.less(left, right)
        return self.equal(left, right) if relation == "==" else -self.equal(left, right)

    def less(self, left: Symbolic, right: Symbolic) -> Formula:
        if (found := self._less.get((left, right))) is None:
            found = self._less[left, right] = self._compute_less(left, right)
        return found

    def _compute_less(self, left: Symbolic, right: Symbolic) -> Formula:
        f = self.formulas
        left, right = (self.stand_in(x) if isinstance(x, Extreme) else x for x in (left, right))
        if isinstance(left, Extreme):
            return self._quantify(left.greatest, ((guard, self.less(x, right)) for guard, x in left.options))
        if isinstance(right, Extreme):
            return self._quantify(not right.greatest, ((guard, self.less(left, y)) for guard, y in right.options))
        return f.both(-left.infinite, f.either(right.infinite, f.is_positive(self._gap(right, left))))

    def _quantify(self, every: bool, cases: Iterable[tuple[Formula, Formula]]) -> Formula:
        f = self.formulas
        if every:
            return f.all(f.either(-guard, fact) for guard, fact in cases)
        return f.any(f.both(guard, fact) for guard, fact in cases)

    def equal(self, left: Symbolic, right: Symbolic) -> Formula:
        f = self.formulas
        if isinstance(left, Extreme) or isinstance(right, Extreme):
            return f.both(-self.less(left, right), -self.less(right, left))
        return f.branch(left.infinite, right.infinite, f.both(-right.infinite, f.is_zero(self._gap(left, right))))

    def _gap(self, left: Ratio, right: Ratio) -> Polynomial:
        """A polynomial with the sign of left - right."""
        if left.factors == right.factors:
            return self.formulas.sum([left.top], minus=[right.top])
        (first, second), _ = self._over_common_factors([left, right])
        return self.formulas.sum([first], minus=[second])

    def _over_common_factors(self, numbers: Sequence[Ratio]) -> tuple[list[Polynomial], Factors]:
        if all(number.factors == numbers[0].factors for number in numbers):
            return [number.top for number in numbers], numbers[0].factors
        common = reduce(Counter.__or__, (Counter(number.factors) for number in numbers))
        return [self._expand(x.top, common - Counter(x.factors)) for x in numbers], _ordered(common)

    def _expand(self, top: Polynomial, factors: Counter[Polynomial]) -> Polynomial:
        return reduce(self.formulas.times, factors.elements(), top)

    # Operations. Where the kernel finds one undefined, its result is arbitrary; the encoder records that fault.

    def add(self, numbers: Iterable[Symbolic]) -> Symbolic:
        key = tuple(numbers)
        if (found := self._sums.get(key)) is None:
            found = self._sums[key] = self._compute_sum([number for number in key if number != self.zero])
        return found

    def subtract(self, left: Symbolic, right: Symbolic) -> Symbolic:
        if (found := self._differences.get((left, right))) is None:
            found = self._differences[left, right] = self.add([left, self.negate(right)])
        return found

    def _compute_sum(self, parts: list[Symbolic]) -> Symbolic:
        if len(parts) <= 1:
            return parts[0] if parts else self.zero
        if len(extremes := [part for part in parts if isinstance(part, Extreme)]) == 1:
            rest = self.add(part for part in parts if part is not extremes[0])  # inside, it needs no choice
            return Extreme(extremes[0].greatest, [(guard, self.add([x, rest])) for guard, x in extremes[0].options])
        flat = [self.flat(part) for part in parts]
        tops, factors = self._over_common_factors(flat)
        return Ratio(self.formulas.sum(tops), factors, self.formulas.any(part.infinite for part in flat))

    def negate(self, number: Symbolic) -> Symbolic:
        if isinstance(number, Extreme) and _is_finite(number):
            return Extreme(not number.greatest, [(guard, self.negate(x)) for guard, x in number.options])
        top, factors, _ = self.flat(number)
        return Ratio(self.formulas.scale(top, -ONE), factors)

    def multiply(self, left: Symbolic, right: Symbolic) -> Symbolic:
        for extreme, factor in ((left, right), (right, left)):
            if isinstance(extreme, Extreme) and self._is_surely_positive(factor):
                return Extreme(extreme.greatest, [(guard, self.multiply(x, factor)) for guard, x in extreme.options])
        x, y, f = self.flat(left), self.flat(right), self.formulas
        return Ratio(f.times(x.top, y.top), _ordered(Counter(x.factors + y.factors)), f.either(x.infinite, y.infinite))

    def _is_surely_positive(self, number: Symbolic) -> bool:
        return isinstance(number, Ratio) and number.infinite == FALSE and self.formulas.sign(number.top) == POSITIVE

    def divide(self, left: Symbolic, right: Symbolic) -> Ratio:
        x, y, f = self.flat(left), self.flat(right), self.formulas
        mine, theirs = Counter(x.factors), Counter(y.factors)
        multiplier, factors = self._reciprocal(y.top)
        top = f.choose(y.infinite, f.zero, f.times(multiplier, self._expand(x.top, theirs - mine)))
        return Ratio(top, _ordered(mine - theirs + Counter(factors)), x.infinite)

    def _reciprocal(self, divisor: Polynomial) -> tuple[Polynomial, Factors]:
        f = self.formulas
        if divisor.constant is not None:
            return f.constant(ONE / divisor.constant if divisor.constant else ONE), ()
        if steps := f.steps(divisor, _MOST_STEPS):  # a count: one case for each value keeps the formula linear
            cases = ((f.equal(divisor, f.constant(k)), f.constant(ONE / k)) for k in sorted(steps) if k)
            return f.sum(f.choose(here, inverse, f.zero) for here, inverse in cases), ()
        leading, monic = f.monic(divisor)
        above, below = f.is_positive(monic), f.is_negative(monic)
        magnitude = f.choose(above, monic, f.choose(below, f.scale(monic, -ONE), f.one), POSITIVE)
        return f.choose(below, f.constant(-ONE / leading), f.constant(ONE / leading)), (magnitude,)

    def absolute(self, number: Symbolic) -> Ratio:
        (top, factors, infinite), f = self.flat(number), self.formulas
        if not f.sign(top):
            leading, monic = f.monic(top)
            negated = f.scale(monic, -ONE)
            top = f.scale(f.choose(f.is_positive(negated), negated, monic, NON_NEGATIVE), abs(leading))
        return Ratio(top, factors, infinite)

    def choose(self, condition: Formula, then: Symbolic, otherwise: Symbolic, sign: int = 0) -> Symbolic:
        if abs(condition) == TRUE:
            return then if condition == TRUE else otherwise
        if isinstance(then, Extreme) and otherwise == self.infinity:  # it may yet be compared option by option
            return Extreme(True, [(condition, then), (-condition, otherwise)])
        x, y, f = self.flat(then), self.flat(otherwise), self.formulas
        infinite = f.branch(condition, x.infinite, y.infinite)
        if x.factors == y.factors or x.top.constant is not None or y.top.constant is not None:
            (first, second), factors = self._over_common_factors([x, y])
            return Ratio(f.choose(condition, first, second, sign), factors, infinite)
        shared = Counter(x.factors) & Counter(y.factors)
        first, second = (self._expand(f.one, Counter(z.factors) - shared) for z in (x, y))
        own = f.choose(condition, first, second, POSITIVE)
        return Ratio(f.choose(condition, x.top, y.top, sign), _ordered(shared + Counter([own])), infinite)

    def extreme(self, greatest: bool, options: Iterable[tuple[Formula, Symbolic]]) -> Symbolic:
        guards: dict[Symbolic, list[Formula]] = {}
        for guard, number in options:
            if guard != FALSE:
                guards.setdefault(number, []).append(guard)
        if len(guards) <= 1:
            return next(iter(guards), self.zero)
        return Extreme(greatest, [(self.formulas.any(some), number) for number, some in guards.items()])

    def flat(self, number: Symbolic) -> Ratio:
        if isinstance(number, Ratio):
            return number
        if number.flattened is None:
            number.flattened = self._tournament(number.greatest, number.options)[1]
        return number.flattened

    def _tournament(self, greatest: bool, options: list[tuple[Formula, Symbolic]]) -> tuple[Formula, Ratio]:
        if len(options) == 1:
            return options[0][0], self.flat(options[0][1])
        f, half = self.formulas, len(options) // 2
        (has_x, x), (has_y, y) = self._tournament(greatest, options[:half]), self._tournament(greatest, options[half:])
        y_is_better = self.less(x, y) if greatest else self.less(y, x)
        surely_compared = greatest and has_x == has_y == TRUE and x.infinite == y.infinite == FALSE
        sign = max(f.sign(x.top), f.sign(y.top)) if surely_compared else 0
        return f.either(has_x, has_y), self.flat(self.choose(f.both(has_y, f.either(-has_x, y_is_better)), y, x, sign))


def _is_finite(number: Symbolic) -> bool:
    return number.infinite == FALSE if isinstance(number, Ratio) else all(_is_finite(x) for _, x in number.options)


def _ordered(factors: Counter[Polynomial]) -> Factors:
    return tuple(sorted(factors.elements(), key=lambda factor: factor.serial))
