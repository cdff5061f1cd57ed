"""Truths and numbers as Python values that build a tree.

A term that mentions no variable is about concrete input. It is evaluated at once, which makes every notion a plain
library function too.
"""

from __future__ import annotations

import math
import numbers
import operator
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from decimal import Decimal
from fractions import Fraction
from functools import reduce
from typing import Any, ClassVar, NoReturn, Self, TypeVar, cast

from checker.language.errors import ClaimError, caller, mistake
from checker.language.exact import check_length, describe, exact
from checker.language.limits import MAX_EXPONENT, MAX_POWER
from checker.language.surds import Surd, square_root
from checker.language.tree import NUMBER, TRUTH, Node

COMPARISONS: dict[str, Callable[[Any, Any], Any]] = {
    "<": operator.lt,
    "<=": operator.le,
    "==": operator.eq,
    "!=": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}
Built = TypeVar("Built")  # the class of term that goes with a sort, which the caller's own annotation states
_ASSOCIATIVE = ("and", "or", "add")
_TRACING = ContextVar("tracing", default=False)


@contextmanager
def tracing() -> Iterator[None]:
    """While a statement is read, a concrete number obeys the language alone. Elsewhere it also mixes with Python."""
    token = _TRACING.set(True)
    try:
        yield
    finally:
        _TRACING.reset(token)


class Term:
    """A Python handle on a node."""

    noun: ClassVar[str]
    of_sort: ClassVar[dict[str, type[Term]]] = {}
    # Set by the kernel, which this layer may not import: the Python value of a closed term.
    settle: ClassVar[Callable[[Term], Any]]
    __array_ufunc__ = None  # numpy must hand `array_entry * term` back to the term

    node: Node

    @classmethod
    def around(cls, node: Node) -> Self:
        term = object.__new__(cls)
        term.node = node
        return term

    def _refuse(self, message: str) -> NoReturn:
        if self.node.closed:
            Term.settle(self)  # an undefined value says why it is undefined
        raise mistake(message)

    def __bool__(self) -> bool:
        self._refuse(
            "a term has no truth value while the claim is being read, so it cannot be used with `if`, `and`, `or`, "
            "`not`, `in`, `max`, `min`, `all`, `any` or a chained comparison; use when(c, x, y), &, |, ~, "
            "maximum, minimum, forall, exists or (x < y) & (y < z)"
        )

    def __hash__(self) -> int:
        self._refuse("a term cannot be looked up in a set or a dict; compare it with == and choose with when(c, x, y)")

    def __index__(self) -> int:
        self._refuse(
            f"{self.noun} of a claim is not a Python number, so it cannot index a list or go into range, int or "
            "float; loop with forall or total over p.agents or p.items, and choose with when(c, x, y) or "
            "pick([...], i). For roots, checker's sqrt takes a constant, and otherwise compare squares"
        )

    def _not_a_truth(self, *_: object) -> NoReturn:
        self._refuse(
            f"&, | and ~ need truths, but got {self.noun}; they bind more tightly than comparisons, "
            "so write parentheses, as in (x > 0) & (y > 0)"
        )

    __and__: Any = _not_a_truth
    __rand__ = __or__ = __ror__ = __invert__ = __and__

    def __repr__(self) -> str:
        return f"<{self.noun}>"


def wrap(node: Node) -> Any:
    """The term for a node, or its value if it is closed."""
    term = Term.of_sort["*" if node.sort.endswith("*") else node.sort].around(node)
    if node.closed and not node.sort.endswith("*"):
        try:
            return Term.settle(term)
        except UndefinedError:
            pass  # a guard around it may yet discard it; any other use raises
    return term


def build(op: str, sort: str, *args: Node, data: object = None) -> Built:  # type: ignore[type-var]
    if op in _ASSOCIATIVE and args[0].op == op:
        args = (*args[0].args, *args[1:])
    return cast(Built, wrap(Node(op, sort, args, data, caller())))


class UndefinedError(ClaimError):
    """A term has no value on some problem, as with a division by zero."""


def wrong_exponent(exponent: Any) -> str:
    """The complaint about one that is not whole, or too large."""
    if getattr(exponent, "denominator", None) != 1:
        return f"an exponent must be a whole number, but is {str(exponent)[:40]}; raise both sides to clear a root"
    limits = f"{MAX_POWER}, or {MAX_EXPONENT:,} if it is a term"
    return f"the exponent {str(exponent)[:40]} is beyond the limit, which is {limits}; use a smaller one"


def truth_node(value: object) -> Node:
    if isinstance(value, Truth):
        return value.node
    if isinstance(value, bool | Answer):
        return Node("truth", TRUTH, data=bool(value))
    if is_symbolic(value):
        return _symbolic_truth(value)
    raise mistake(
        f"expected a truth, such as a comparison, but got {describe(value)}; "
        "around &, | and ~ comparisons need parentheses, as in (x > 0) & (y > 0)"
    )


def number_node(value: object) -> Node:
    if isinstance(value, Number):
        return value.node
    if isinstance(value, Truth | Answer | bool):
        raise mistake(
            "expected a number, but got a truth; count it with when(c, 1, 0), and around &, | and ~ "
            "give comparisons parentheses, as in (x > 0) & (y > 0)"
        )
    if isinstance(value, float) and float(value) == math.inf:
        return Node("infinity", NUMBER)
    if is_symbolic(value):
        return _symbolic_number(value)
    if isinstance(value, Surd):
        parts = tuple(_times_a_root(coefficient, radicand) for coefficient, radicand in value.parts)
        return Node("add", NUMBER, parts) if parts[1:] else parts[0]
    return Node("number", NUMBER, data=exact(value))


def _times_a_root(coefficient: Fraction, radicand: int) -> Node:
    factor, root = number_node(coefficient), Node("sqrt", NUMBER, data=Fraction(radicand))
    return factor if radicand == 1 else root if coefficient == 1 else Node("multiply", NUMBER, (factor, root))


def is_symbolic(value: object) -> bool:
    """Whether this is a sympy expression other than a rational."""
    return hasattr(value, "free_symbols") and not isinstance(value, numbers.Rational)


def _symbolic_truth(value: Any) -> Node:
    if value.is_Relational:
        return Node("compare", TRUTH, tuple(map(number_node, value.args)), value.rel_op, caller())
    if str(value) in ("True", "False"):
        return truth_node(bool(value))
    if (op := type(value).__name__.lower()) in ("and", "or", "not"):
        return Node(op, TRUTH, tuple(map(truth_node, value.args)))
    raise mistake(f"expected a truth, such as a comparison, but got {str(value)[:40]}")


def _symbolic_number(value: Any) -> Node:
    if value.is_Symbol and value.name == "eps":
        return Node("eps", NUMBER)
    if value.is_Float or str(value) == "oo":
        return number_node(float(value))
    if value.is_Add or value.is_Mul:
        op = "add" if value.is_Add else "multiply"
        return reduce(lambda x, y: Node(op, NUMBER, (x, y), where=caller()), map(number_node, value.args))
    if value.is_Pow and value.base.is_Rational and value.exp * 2 == 1:
        return number_node(square_root(exact(value.base)))
    if value.is_Pow and value.exp.is_Integer:
        return number_node(Number.around(number_node(value.base)) ** int(value.exp))
    raise mistake(f"{str(value)[:40]} is not supported; use rationals, the symbol eps, + - * / and whole powers")


def _connective(op: str, reflected: bool = False) -> Callable[[Any, object], Truth]:
    def method(self: object, other: object) -> Truth:
        nodes = truth_node(self), truth_node(other)
        return build(op, TRUTH, *(nodes[::-1] if reflected else nodes))

    return method


def _is_operand(value: object) -> bool:
    written = isinstance(value, str | Decimal) or is_symbolic(value)
    return isinstance(value, numbers.Real | Term) or (written and _TRACING.get())


def _arithmetic(op: str, reflected: bool = False) -> Callable[[Any, object], Number]:
    def method(self: object, other: object) -> Number:
        if not isinstance(self, Term) and not _is_operand(other):
            return NotImplemented  # type: ignore[no-any-return]  # so that [0] * p.n repeats the list
        if isinstance(self, Infinite) and type(other) is float and math.isfinite(other):
            other = (other > 0) - (other < 0)  # only its sign matters, and a Fraction arrives here rounded
        nodes = number_node(self), number_node(other)
        return build(op, NUMBER, *(nodes[::-1] if reflected else nodes))

    return method


def _comparison(sign: str) -> Callable[[Any, object], Truth]:
    def method(self: object, other: object) -> Any:
        if not (isinstance(self, Term) or isinstance(other, Term) or is_symbolic(other) or _TRACING.get()):
            return _compared_in_python(sign, self, other)
        return build("compare", TRUTH, number_node(self), number_node(other), data=sign)

    return method


def _compared_in_python(sign: str, number: Any, other: Any) -> Any:
    if isinstance(other, str | Decimal):
        with suppress(ClaimError):
            other = exact(other)
    if not isinstance(other, numbers.Real):
        return Answer(sign == "!=") if other is None and sign in ("==", "!=") else NotImplemented
    if isinstance(other, float):
        other = Fraction(repr(float(other))) if math.isfinite(other) else float(other)
    left = math.inf if isinstance(number, Infinite) else Fraction(number)
    return Answer(bool(COMPARISONS[sign](left, Fraction(other) if isinstance(other, Exact) else other)))


class _Logic:
    __and__, __rand__ = _connective("and"), _connective("and", reflected=True)
    __or__, __ror__ = _connective("or"), _connective("or", reflected=True)

    def __invert__(self) -> Truth:
        return build("not", TRUTH, truth_node(self))


class _Arithmetic:
    __add__, __radd__ = _arithmetic("add"), _arithmetic("add", reflected=True)
    __sub__, __rsub__ = _arithmetic("subtract"), _arithmetic("subtract", reflected=True)
    __mul__, __rmul__ = _arithmetic("multiply"), _arithmetic("multiply", reflected=True)
    __truediv__, __rtruediv__ = _arithmetic("divide"), _arithmetic("divide", reflected=True)
    __lt__, __le__, __ge__, __gt__ = _comparison("<"), _comparison("<="), _comparison(">="), _comparison(">")
    __eq__: Any = _comparison("==")
    __ne__: Any = _comparison("!=")

    def __neg__(self) -> Number:
        return build("negate", NUMBER, number_node(self))

    def __abs__(self) -> Number:
        return build("abs", NUMBER, number_node(self))

    def __pos__(self) -> Self:
        return self


class Truth(_Logic, Term):
    """A term that is true or false."""

    noun = "a truth"
    __hash__ = Term.__hash__

    def __eq__(self, other: object) -> Truth:  # type: ignore[override]
        return build("iff", TRUTH, self.node, truth_node(other))

    def __ne__(self, other: object) -> Truth:  # type: ignore[override]
        return ~(self == other)

    def _not_a_number(self, *_: object) -> Any:
        return number_node(self)

    __add__ = __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = _not_a_number
    __lt__ = __le__ = __gt__ = __ge__ = _not_a_number


class Number(_Arithmetic, Term):
    """A term that is a real number, or an infinite price."""

    noun = "a number"
    __hash__ = Term.__hash__

    def __pow__(self, exponent: object) -> Number:
        if isinstance(exponent, Number):
            return exponent.__rpow__(self)
        exponent = int(exponent) if isinstance(exponent, Fraction) and exponent.denominator == 1 else exponent
        if not isinstance(exponent, int) or abs(exponent) > MAX_POWER:
            raise mistake(wrong_exponent(exponent))
        result: Number = reduce(operator.mul, [self] * abs(exponent)) if exponent else 0 * self + 1
        return result if exponent >= 0 else 1 / result

    def __rpow__(self, base: object) -> Number:
        return build("power", NUMBER, number_node(base), self.node)

    def __floor__(self) -> Number:
        return build("floor", NUMBER, self.node)

    def __ceil__(self) -> Number:
        return -Number.around(number_node(-self)).__floor__()

    def __floordiv__(self, other: object) -> Number:
        return Number.around(number_node(self / other)).__floor__()

    def __rfloordiv__(self, other: object) -> Number:
        return Number.around(number_node(other)) // self

    def __mod__(self, other: object) -> Number:
        return self - (self // other) * other

    def __rmod__(self, other: object) -> Number:
        return Number.around(number_node(other)) % self


class Irrational(Number):
    """A concrete number with a square root in it."""

    def __init__(self, value: Surd) -> None:
        self.value, self.node = value, number_node(value)

    def __hash__(self) -> int:
        return hash(self.value)

    def __float__(self) -> float:
        if _TRACING.get():
            raise mistake("a number in a claim cannot become a float, which rounds it; use sqrt, / and **")
        return float(self.value)

    def __repr__(self) -> str:
        return repr(self.value)


class Answer(_Logic, int):  # type: ignore[misc]
    """True or false of concrete input. It is not a bool, because Python's ~True is -2, which is true."""

    __hash__ = int.__hash__

    def __eq__(self, other: object) -> Any:
        if _TRACING.get() or isinstance(other, Answer):
            return build("iff", TRUTH, truth_node(self), truth_node(other))
        return super().__eq__(other)

    def __ne__(self, other: object) -> Any:
        return ~(self == other) if _TRACING.get() or isinstance(other, Answer) else super().__ne__(other)

    def __repr__(self) -> str:
        return repr(bool(self))


class Exact(_Arithmetic, Fraction):  # type: ignore[misc]
    """A Fraction that follows the language: `x / 0` may be guarded, 0.1 is 1/10, and comparisons work with ~."""

    __hash__ = Fraction.__hash__

    @property
    def number(self) -> Self:
        """A concrete agent or item is its own number."""
        return self

    def __index__(self) -> int:
        if self.denominator != 1:
            raise TypeError(f"{self} is not a whole number")
        return self.numerator

    def __pow__(self, exponent: Any, _: None = None) -> Any:
        if isinstance(exponent, numbers.Rational) and exponent.denominator == 1:
            check_length(self, caller(), int(exponent.numerator))
            power = Exact(Fraction(self) ** abs(int(exponent.numerator)))
            return power if int(exponent.numerator) >= 0 else 1 / power
        is_term = _TRACING.get() or isinstance(exponent, Term)
        return Number.around(number_node(self)) ** exponent if is_term else Fraction(self) ** exponent

    def __floordiv__(self, other: Any) -> Any:
        return Number.around(number_node(self)) // other if _TRACING.get() else super().__floordiv__(other)

    def __mod__(self, other: Any) -> Any:
        is_exact = _TRACING.get() or isinstance(other, numbers.Rational) and other != 0
        return Number.around(number_node(self)) % other if is_exact else super().__mod__(other)

    def __rpow__(self, base: Any, _: None = None) -> Any:
        return Exact(exact(base)) ** self if _TRACING.get() and not isinstance(base, Term) else super().__rpow__(base)

    def __float__(self) -> float:
        if _TRACING.get():
            raise mistake(
                "a number in a claim cannot become a float, which rounds it; compare squares, or use / and **"
            )
        return super().__float__()

    def __repr__(self) -> str:
        return str(self)


class Infinite(_Arithmetic, float):  # type: ignore[misc]
    """An infinite price of concrete input. It equals math.inf, but 0 times it is undefined rather than a float."""

    __hash__ = float.__hash__
    __pow__: Any = Number.__pow__
    real: Any = property(lambda self: self)  # which a Fraction compares itself with


Term.of_sort.update({TRUTH: Truth, NUMBER: Number})
