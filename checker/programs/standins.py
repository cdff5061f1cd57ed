"""Numbers that pass for Fractions inside a user's function, and hand each operation to an engine's own numbers.

Whatever would take a value out of the engine's sight raises Escape, and is noted in case the function catches that.
"""

import math
import numbers
import operator
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from typing import Any, NamedTuple, Protocol

from checker.language.limits import MAX_POWER
from checker.programs.texts import Rounded, is_rendering
from checker.programs.watching import Watch, escape, is_guarded

MOST_ROUNDED = 1000
ROUNDS = "rounds a utility"


class Precedence(NamedTuple):
    """That the key at one position is below the key at another, or else equal to it."""

    low: int
    high: int
    strictly: bool


class Order(Protocol):
    """An engine that can take many comparisons as one decision."""

    def value(self, number: Any) -> Any:
        """At the point that is being followed. Whatever the run learns from it must be settled."""

    def settle(self, columns: Sequence[Sequence[Any]], facts: tuple[Precedence, ...]) -> None:
        """A key is the tuple of the columns' numbers at its position."""

    def is_within(self, number: Any, limit: int) -> bool:
        """Whether its absolute value is less. The run ends if it is not, so that case is best tried first."""


class Field:
    """An engine's numbers have +, *, /, unary -, < and ==. `constant` makes one of an int or a Fraction."""

    def __init__(self, constant: Callable[[Fraction], Any], watch: Watch, order: Order | None = None) -> None:
        self.constant, self.watch, self.order = constant, watch, order
        self.follows_round = False  # `round` is mostly for printing, which needs no cases

    def stand_in(self, number: Any) -> "StandIn":
        made = object.__new__(StandIn)
        made._number, made._field = number, self
        return made

    def number(self, value: Fraction) -> Any:
        """The engine's number for a stand-in or a constant."""
        return value._number if type(value) is StandIn else self.constant(value)


def _arithmetic(operation: Callable[[Any, Any], Any], reflected: bool = False) -> Any:
    def method(self: "StandIn", other: Any) -> Any:
        if type(other) is float and math.isinf(other) and operation in (operator.add, _minus):
            return operation(other, 0) if reflected else operation(0, other)
        if (operand := self._operand(other)) is None:
            return NotImplemented
        return self._field.stand_in(operation(operand, self._number) if reflected else operation(self._number, operand))

    return method


def _comparison(relation: Callable[[Any, Any], bool], of_floats: Callable[[float, float], bool]) -> Any:
    def method(self: "StandIn", other: Any) -> Any:
        if type(other) is float:  # Python compares a Fraction with a float exactly
            if not math.isfinite(other):
                return of_floats(0.0, other)
            other = Fraction(other)
        operand = self._operand(other)
        return NotImplemented if operand is None else relation(self._number, operand)

    return method


def _escaping(what: str, shown: Any = None) -> Any:
    """With `shown`, that is the result where the value is only printed."""

    def method(self: "StandIn", *_: object) -> Any:
        if shown is None or not is_rendering():
            escape(what)
        return shown

    return method


def _division(part: Callable[[int, Any], Any], reflected: bool = False) -> Any:
    """`part` is given the whole quotient and the remainder."""

    def method(self: "StandIn", other: Any) -> Any:
        if self._operand(other) is None:
            return NotImplemented
        top, bottom = (other, self) if reflected else (self, other)
        quotient = math.floor(top / bottom)
        return part(quotient, top - quotient * bottom)

    return method


def _minus(left: Any, right: Any) -> Any:
    return left + -right


class StandIn(Fraction):
    __slots__ = ("_field", "_number")
    _field: Field
    _number: Any

    def _operand(self, other: Any) -> Any:
        if type(other) is StandIn:
            if other._field is not self._field:
                escape("keeps a utility from an earlier call")
            return other._number
        if type(other) in (int, bool, Fraction):
            return self._field.constant(other)
        if isinstance(other, numbers.Number):
            escape(f"computes with a {type(other).__name__}, which is not an int or a Fraction")
        return None

    __add__, __radd__ = _arithmetic(operator.add), _arithmetic(operator.add, True)
    __sub__, __rsub__ = _arithmetic(_minus), _arithmetic(_minus, True)
    __mul__, __rmul__ = _arithmetic(operator.mul), _arithmetic(operator.mul, True)
    __truediv__, __rtruediv__ = _arithmetic(operator.truediv), _arithmetic(operator.truediv, True)
    __lt__, __gt__ = _comparison(operator.lt, operator.lt), _comparison(lambda x, y: y < x, operator.gt)
    __le__, __ge__ = _comparison(lambda x, y: not y < x, operator.le), _comparison(lambda x, y: not x < y, operator.ge)
    __eq__, __ne__ = _comparison(operator.eq, operator.eq), _comparison(lambda x, y: not x == y, operator.ne)  # noqa: SIM201

    def __bool__(self) -> bool:
        return bool(self != 0)

    def __neg__(self) -> "StandIn":
        return self._field.stand_in(-self._number)

    def __abs__(self) -> "StandIn":
        return -self if self < 0 else self

    def __pow__(self, exponent: Any, _: None = None) -> Any:
        if type(exponent) not in (int, Fraction) or exponent.denominator != 1 or abs(exponent) > MAX_POWER:
            escape("takes a root or a high power of a utility")
        power = math.prod([self] * abs(int(exponent)), start=self._field.stand_in(self._field.constant(Fraction(1))))
        return power if exponent >= 0 else 1 / power

    def __format__(self, specification: str) -> str:
        format(Fraction(1), specification)  # fails as it would for any Fraction
        return str(self)

    def __round__(self, digits: Any = None) -> Any:
        sample = round(Fraction(1), digits)  # fails as it would for any Fraction
        if not self._field.follows_round:
            return Rounded(sample, ROUNDS)
        if digits is not None:
            return round(self * Fraction(10) ** digits) / Fraction(10) ** digits
        nearest = math.floor(raised := self + Fraction(1, 2))
        return nearest - 1 if nearest % 2 and raised == nearest else nearest  # a half goes to the even side

    def __floor__(self) -> int:
        """By comparisons, so each whole number that it can be is a path."""
        order = self._field.order
        if not (order.is_within(self._number, MOST_ROUNDED) if order else -MOST_ROUNDED < self < MOST_ROUNDED):
            escape(f"rounds a number that can be {MOST_ROUNDED:,} or more in size")
        low, high = (-1, 0) if self < 0 else (0, 1)
        while self < low:
            low, high = 2 * low, low
        while self >= high:
            low, high = high, 2 * high
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (low, middle) if self < middle else (middle, high)
        return low

    def __ceil__(self) -> int:
        return -math.floor(-self)

    def __trunc__(self) -> int:
        return math.ceil(self) if self < 0 else math.floor(self)

    def __int__(self, *_: object) -> int:
        return 0 if is_guarded() and is_rendering() else math.trunc(self)

    def __pos__(self, *_: object) -> "StandIn":
        return self

    __copy__ = __deepcopy__ = __pos__  # type: ignore[assignment]
    __hash__ = _escaping("hashes a utility, as a set, a dict key or a cache does")
    __float__, __complex__ = _escaping("turns a utility into a float", 0.0), _escaping("turns a utility into a float")
    __repr__ = __str__ = _escaping("turns a utility into text", "?")
    __floordiv__, __rfloordiv__ = _division(lambda whole, _: whole), _division(lambda whole, _: whole, True)
    __mod__, __rmod__ = _division(lambda _, rest: rest), _division(lambda _, rest: rest, True)
    __divmod__, __rdivmod__ = _division(lambda *both: both), _division(lambda *both: both, True)
    __rpow__ = _escaping("has a utility as an exponent")
    __reduce__ = __reduce_ex__ = _escaping("pickles a utility")
    # Every other method of Fraction goes through these.
    numerator = denominator = _numerator = _denominator = property(_escaping("takes a utility apart"))


@contextmanager
def fractions_of_stand_ins() -> Iterator[None]:
    """Let `Fraction(x)` and `Fraction(x, y)` take them too."""
    original = vars(Fraction)["__new__"]

    def new(cls: type, top: Any = 0, bottom: Any = None, **options: Any) -> Any:
        if StandIn in (type(top), type(bottom)) and isinstance(top, int | Fraction):
            if cls is not Fraction or not isinstance(bottom, int | Fraction | None):
                escape(f"makes a {cls.__name__} of a utility in a way that is not modelled")
            return top if bottom is None else top / bottom
        return original(cls, top, bottom, **options)

    Fraction.__new__ = staticmethod(new)  # type: ignore[method-assign,assignment]
    try:
        yield
    finally:
        Fraction.__new__ = original  # type: ignore[method-assign]
