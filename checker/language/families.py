"""Table entries that depend on ε. Text is parsed, and never run."""

import ast
import operator
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, reduce
from math import gcd, lcm
from typing import Any, cast

from checker.language.errors import mistake
from checker.language.exact import exact
from checker.language.limits import MAX_DEGREE, MAX_DIGITS, MAX_FORMULA
from checker.language.rows import mapped, numbers_of
from checker.language.surds import Surd, read_surd
from checker.language.terms import Irrational, Number, is_symbolic, number_node
from checker.language.tree import NUMBER, Node

eps = Number.around(Node("eps", NUMBER))

_ONLY = "an entry in eps may use whole numbers, fractions, eps, + - * / and whole powers"
_ON_NODES: dict[str, Callable[..., Any]] = {
    "add": lambda *parts: reduce(operator.add, parts),
    "subtract": operator.sub,
    "multiply": operator.mul,
    "divide": operator.truediv,
    "negate": operator.neg,
}
_ON_SYNTAX = {ast.Add: "add", ast.Sub: "subtract", ast.Mult: "multiply", ast.Div: "divide"}


@dataclass(frozen=True)
class InEps:
    """A quotient of polynomials in ε that is not constant, in lowest terms. Coefficients start at the constant."""

    top: tuple[int, ...]
    bottom: tuple[int, ...]

    def at(self, value: Any) -> Any:
        top, bottom = (reduce(lambda x, c: x * value + c, part[::-1], 0 * value) for part in (self.top, self.bottom))
        return top / bottom

    def written(self, symbol: str, times: str, power: str) -> str:
        def polynomial(coefficients: tuple[int, ...]) -> str:
            terms = []
            for k, c in enumerate(coefficients):
                if c:
                    factors = [str(abs(c))] * (abs(c) != 1 or k == 0) + [symbol + power.format(k) * (k > 1)] * (k > 0)
                    terms.append(("- " if c < 0 else "+ ") + times.join(factors))
            text = " ".join(terms)
            return text[2:] if text[0] == "+" else "-" + text[2:]

        top, bottom = polynomial(self.top), polynomial(self.bottom)
        if bottom == "1":
            return top
        top = f"({top})" if " " in top else top
        return f"{top}/{bottom}" if bottom.isdigit() or bottom == symbol else f"{top}/({bottom})"

    def __str__(self) -> str:
        return self.written("eps", "*", "**{}")


Entry = Fraction | InEps
Entries = tuple[tuple[Entry, ...], ...]


def at(rows: Entries, value: Fraction) -> tuple[tuple[Fraction, ...], ...]:
    return tuple(mapped(row, lambda x: x.at(value) if isinstance(x, InEps) else x) for row in rows)


def varies(rows: Entries | None) -> bool:
    return any(isinstance(entry, InEps) for row in rows or () for entry in numbers_of(row))


@cache
def _field() -> tuple[Any, Any]:
    from sympy import QQ, field

    functions, generator = field("eps", QQ)
    return functions, generator


def quotient(top: Any, bottom: Any = (1,)) -> Entry:
    """From two lists of rational coefficients, each starting at the constant."""
    functions, generator = _field()
    first, second = (
        sum((functions(int(c.numerator)) / int(c.denominator) * generator**k for k, c in enumerate(part)), functions(0))
        for part in (top, bottom)
    )
    return _entry(first / second)


def _entry(function: Any) -> Entry:
    top, bottom = (
        [exact(Fraction(int(c.numerator), int(c.denominator))) for c in part.to_dense()[::-1]]
        for part in (function.numer, function.denom)
    )
    if len(top) <= 1 and len(bottom) == 1:
        return sum(top, Fraction(0)) / bottom[0]
    unit = Fraction(gcd(*(c.numerator for c in top + bottom)), lcm(*(c.denominator for c in top + bottom)))
    unit = unit if next(filter(None, bottom)) > 0 else -unit
    return InEps(tuple(int(c / unit) for c in top), tuple(int(c / unit) for c in bottom))


def read_real(value: object) -> Fraction:
    """A rational, or a Surd, which computes as one does."""
    if isinstance(value, str) and "√" in value:
        return cast(Fraction, read_surd(value))
    return cast(Fraction, value.value) if isinstance(value, Irrational) else exact(value)


def has_roots(rows: Entries | None) -> bool:
    return any(isinstance(entry, Surd) for row in rows or () for entry in numbers_of(row))


def read_entry(value: object) -> Entry:
    """A number, or a function of ε."""
    if isinstance(value, str) and ("eps" in value or "ε" in value):
        value = _parse(value)
    if isinstance(value, Irrational) or not (isinstance(value, Number) or is_symbolic(value)):
        return read_real(value)
    functions, generator = _field()

    @cache
    def evaluate(node: Node) -> Any:
        if node.op in ("eps", "number"):
            return generator if node.op == "eps" else functions(node.data.numerator) / node.data.denominator
        if node.op not in _ON_NODES:
            raise mistake(_ONLY)
        result = _ON_NODES[node.op](*map(evaluate, node.args))
        parts = result.numer, result.denom
        if any(part.degree() > MAX_DEGREE or part.max_norm() > 10**MAX_DIGITS for part in parts):
            raise mistake(f"an entry is beyond the limit of degree {MAX_DEGREE} in eps, or of {MAX_DIGITS} digits")
        return result

    try:
        entry = _entry(evaluate(number_node(value)))
    except ZeroDivisionError:
        raise mistake("an entry divides by zero; correct its denominator") from None
    return entry


def _parse(text: str) -> Number:
    def read(part: ast.expr) -> Node:
        match part:
            case ast.Name("eps" | "ε"):
                return eps.node
            case ast.Constant(int() | float() as number):
                return number_node(exact(number))
            case ast.UnaryOp(ast.USub(), operand):
                return Node("negate", NUMBER, (read(operand),))
            case ast.BinOp(left, ast.Pow(), ast.Constant(int() as power)) if 1 <= power <= MAX_DEGREE:
                return reduce(lambda x, y: Node("multiply", NUMBER, (x, y)), [read(left)] * power)
            case ast.BinOp(left, op, right) if type(op) in _ON_SYNTAX:
                return Node(_ON_SYNTAX[type(op)], NUMBER, (read(left), read(right)))
        raise SyntaxError

    try:
        if len(text) > MAX_FORMULA or "\0" in text:
            raise SyntaxError
        return Number.around(read(ast.parse(text.strip(), mode="eval").body))
    except (SyntaxError, RecursionError, MemoryError, UnicodeError):
        raise mistake(f'{text[:40]!r} is not an entry such as "2 - eps"; {_ONLY}') from None
