"""Checks a certificate of a statement about fair division.  Usage: python3 check.py NAME.json

Exit code: 0 if the whole verdict is checked, 1 if the certificate is wrong, 2 if it cannot be read, and 3 if steps
are left, which it names. It needs Python 3.11 and nothing else. It does not search, and runs nothing from the file.

The method. A verdict comes down to obligations, each of the form "this cannot happen": at one size, or on one table.
The statement is written out there as a formula over comparisons of polynomials, with an unknown for each utility. On
a table of numbers that formula is usually just true or false. Otherwise the certificate lists steps that refute it.
For a claim about every mechanism it is written out on a family of tables, with unknowns for what the mechanism does.
The sections are: formulas, numbers, statements and tables, the meaning of each operation, proofs, and verdicts.
"""

from __future__ import annotations

import ast
import gzip
import json
import math
import re
import sys
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, partial, reduce, total_ordering
from itertools import chain, combinations, islice, pairwise, permutations, product, zip_longest
from pathlib import Path
from typing import Any, NamedTuple

MOST_BYTES, MOST_BYTES_OF_STEPS, MOST_TERMS, MOST_BITS = 50_000_000, 500_000_000, 3_000_000, 1_000_000
MOST_NODES, MOST_DEPTH = 100_000, 150  # of a statement
MOST_MEMBERS, MOST_VISITS = 2_000_000, 200_000_000  # of one domain, and of all domains together


class Wrong(Exception):
    """The certificate says something that is not so."""


class Unreadable(Exception):
    """It is malformed, or past a limit."""


class Gap(Exception):
    """An obligation is neither met nor refuted."""


def require(condition: object, otherwise: str, kind: type[Exception] = Wrong) -> None:
    if not condition:
        raise kind(otherwise)


def whole(value: Any, low: int, high: int) -> int:
    require(type(value) is int and low <= value <= high, f"{value!a:.40} is no integer in {low}..{high}", Unreadable)
    return int(value)


def rational(text: Any) -> Fraction:
    require(re.fullmatch(r"-?[0-9]{1,4000}(/0*[1-9][0-9]{0,4000})?", str(text)), "a fraction is wanted", Unreadable)
    return Fraction(str(text))


# 1. Formulas ----------------------------------------------------------------------------------------------------------

Literal = int  # the number of a term, or minus that for its negation
Monomial = tuple[int, ...]  # the numbers of its unknowns, in order
Rational = Fraction | int
Members = Iterable[tuple[Literal, Any]]  # of a domain: each is in it just where its guard holds, and is listed once
Scope = dict[Any, Any]  # the value of each variable
TRUE, FALSE = 1, -1
ANY_SIGN, AT_LEAST_0, ABOVE_0 = range(3)


class Polynomial:
    """Only `Formulas.polynomial` makes one, so equal polynomials are the same object."""

    def __init__(self, terms: dict[Monomial, Rational], serial: int) -> None:
        self.terms, self.serial = terms, serial
        self.constant: Rational | None = terms.get((), 0) if terms.keys() <= {()} else None

    def __lt__(self, other: Polynomial) -> bool:
        return self.serial < other.serial


class Formulas:
    """A term is a tuple of literals that all hold, a polynomial that is above 0, or None for a bare truth value."""

    def __init__(self) -> None:
        self.terms: list[tuple[Literal, ...] | Polynomial | None] = [None, ()]
        self.signs: list[int] = []  # what is known of each unknown from the start
        self.definitions: dict[int, Literal] = {}  # of the unknowns that stand for a choice or an extreme
        self.squares: dict[int, int] = {}  # of the unknowns that stand for a square root
        self.is_near_0 = False  # whether the one other unknown is above 0 and as small as need be
        self._numbers: dict[object, int] = {(): TRUE}
        self._polynomials, self._choices = dict[object, Polynomial](), dict[object, Polynomial]()
        self.zero, self.one = self.constant(0), self.constant(1)

    def term(self, content: tuple[Literal, ...] | Polynomial | None) -> Literal:
        if content is None or content not in self._numbers:
            require(len(self.terms) < MOST_TERMS, "the formula is too large to write out", Gap)
            self._numbers[content] = len(self.terms)
            self.terms.append(content)
        return self._numbers[content]

    def all(self, parts: Iterable[Literal]) -> Literal:
        literals = set(parts) - {TRUE}
        if FALSE in literals:
            return FALSE
        return literals.pop() if len(literals) == 1 else self.term(tuple(sorted(literals)))

    def any(self, parts: Iterable[Literal]) -> Literal:
        """An "or" within an "or" is spread out, which keeps clauses plain."""
        return -self.all(literal for part in parts for literal in self.conjuncts(-part))

    def both(self, left: Literal, right: Literal) -> Literal:
        return right if left == TRUE else left if right == TRUE else self.all((left, right))

    def either(self, left: Literal, right: Literal) -> Literal:
        return -self.both(-left, -right)

    def branch(self, condition: Literal, then: Literal, otherwise: Literal) -> Literal:
        return then if then == otherwise else self.either(self.both(condition, then), self.both(-condition, otherwise))

    def conjuncts(self, literal: Literal) -> tuple[Literal, ...]:
        content = self.terms[abs(literal)]
        return content if literal > 0 and isinstance(content, tuple) else (literal,)

    def polynomial(self, terms: dict[Monomial, Rational]) -> Polynomial:
        key = tuple(sorted((monomial, c.numerator if c.denominator == 1 else c) for monomial, c in terms.items() if c))
        if key not in self._polynomials:
            require(len(self._polynomials) < MOST_TERMS, "the formula is too large to write out", Gap)
            self._polynomials[key] = Polynomial(dict(key), len(self._polynomials))
        return self._polynomials[key]

    def constant(self, value: Rational) -> Polynomial:
        return self.polynomial({(): value})

    def unknown(self, sign: int) -> Polynomial:
        self.signs.append(sign)
        return self.polynomial({(len(self.signs) - 1,): 1})

    def sum(self, parts: Iterable[tuple[Rational, Polynomial]]) -> Polynomial:
        """Of multiples of polynomials."""
        terms: dict[Monomial, Rational] = {}
        for times, part in parts:
            for monomial, coefficient in part.terms.items():
                terms[monomial] = terms.get(monomial, 0) + times * coefficient
        return self.polynomial(terms)

    def scaled(self, times: Rational, part: Polynomial) -> Polynomial:
        return self.sum([(times, part)])

    def times(self, left: Polynomial, right: Polynomial) -> Polynomial:
        require(len(left.terms) * len(right.terms) <= 100_000, "a product is too large to write out", Gap)
        terms: dict[Monomial, Rational] = {}
        for (first, x), (second, y) in product(left.terms.items(), right.terms.items()):
            monomial, z = tuple(sorted(first + second)), x * y
            is_small = len(monomial) <= 256 and max(abs(z.numerator), z.denominator).bit_length() <= MOST_BITS
            require(is_small, "a product is too large to write out", Gap)
            terms[monomial] = terms.get(monomial, 0) + z
        return self.polynomial(terms)

    def sign(self, polynomial: Polynomial, way: int = 1) -> int:
        """What the signs of its terms show of `way * polynomial`."""
        if any(way * coefficient < 0 for coefficient in polynomial.terms.values()):
            return ANY_SIGN
        signs = {min([self.signs[unknown] for unknown in monomial], default=ABOVE_0) for monomial in polynomial.terms}
        return ANY_SIGN if ANY_SIGN in signs else max(signs, default=AT_LEAST_0)

    def primitive(self, polynomial: Polynomial) -> tuple[Fraction, Polynomial]:
        """It is a positive number times a polynomial with coprime whole coefficients. It must not be 0."""
        values = polynomial.terms.values()
        unit = Fraction(math.gcd(*(c.numerator for c in values)), math.lcm(*(c.denominator for c in values)))
        return unit, polynomial if unit == 1 else self.scaled(1 / unit, polynomial)

    def is_positive(self, polynomial: Polynomial) -> Literal:
        if self.sign(polynomial) == ABOVE_0:
            return TRUE
        if self.sign(polynomial, -1):
            return FALSE
        for root in self.squares:
            if any(root in monomial for monomial in polynomial.terms):
                return self._is_positive_without(root, polynomial)
        if self.is_near_0:  # the term of the lowest degree outweighs the others
            return TRUE if polynomial.terms[min(polynomial.terms)] > 0 else FALSE
        return self.term(self.primitive(polynomial)[1])

    def _is_positive_without(self, root: int, polynomial: Polynomial) -> Literal:
        """It is a + b√d. A fraction on each side of √d mostly decides it. Otherwise a and b have opposite signs."""
        d, parts = self.squares[root], (list[tuple[Rational, Polynomial]](), list[tuple[Rational, Polynomial]]())
        for monomial, c in polynomial.terms.items():
            squares, is_odd = divmod(monomial.count(root), 2)
            parts[is_odd].append((c * d**squares, self.polynomial({tuple(x for x in monomial if x != root): 1})))
        (a, b), below = map(self.sum, parts), math.isqrt(d * 1000**2)
        low, high = (self.is_positive(self.sum([(1000, a), (k, b)])) for k in (below, below + 1))
        aa, dbb = self.times(a, a), self.scaled(d, self.times(b, b))
        return self.branch(low, self.either(high, self.exceeds(aa, dbb)), self.both(high, self.exceeds(dbb, aa)))

    def exceeds(self, left: Polynomial, right: Polynomial) -> Literal:
        return self.is_positive(self.sum([(1, left), (-1, right)]))

    def choice(self, condition: Literal, then: Polynomial, otherwise: Polynomial, sign: int = ANY_SIGN) -> Polynomial:
        """A new unknown, which is one or the other. `sign` is what the caller knows of it."""
        if condition < 0:
            condition, then, otherwise = -condition, otherwise, then
        if condition == TRUE or then is otherwise:
            return then
        sign = max(sign, min(self.sign(then), self.sign(otherwise)))
        if (key := (condition, then, otherwise, sign)) not in self._choices:
            self._choices[key] = chosen = self.unknown(sign)
            equal = [self.both(-self.exceeds(chosen, x), -self.exceeds(x, chosen)) for x in (then, otherwise)]
            self.definitions[len(self.signs) - 1] = self.all(map(self.either, (-condition, condition), equal))
        return self._choices[key]


# 2. Numbers -----------------------------------------------------------------------------------------------------------


class Quotient(NamedTuple):
    """`top` over the product of `bottom`, whose factors are above 0 on every table. Or else plus infinity."""

    top: Polynomial
    bottom: tuple[Polynomial, ...] = ()
    infinite: Literal = FALSE


@dataclass(frozen=True, eq=False)
class Extreme:
    """The greatest or the least of the options whose guards hold. Some guard always does."""

    is_greatest: bool
    options: tuple[tuple[Literal, Number], ...]

    def leaves(self) -> list[Quotient]:
        return [leaf for _, x in self.options for leaf in (x.leaves() if isinstance(x, Extreme) else [x])]


Number = Quotient | Extreme
Rows = tuple[tuple[Quotient, ...], ...]
FEW_OPTIONS = 24  # an extreme of more gets an unknown of its own, and is not compared option by option


class Numbers:
    def __init__(self, formulas: Formulas) -> None:
        self.f, self.zero, self.one = formulas, Quotient(formulas.zero), Quotient(formulas.one)
        # Remembering only saves work, and lets equal numbers share their unknowns.
        self.less, self.flat, self._extreme = cache(self._less), cache(self._flat), cache(Extreme)
        self.difference, self.floor, self.sqrt = cache(self._difference), cache(self._floor), cache(self._sqrt)

    def constant(self, value: Rational) -> Quotient:
        return Quotient(self.f.constant(value))

    def unknown(self, sign: int) -> Quotient:
        """It is at least 0 for the sign 1, at most 0 for -1, and anything for 0."""
        return Quotient(self.f.scaled(sign or 1, self.f.unknown(AT_LEAST_0 if sign else ANY_SIGN)))

    def _over_one_bottom(self, numbers: Sequence[Quotient]) -> tuple[list[Polynomial], tuple[Polynomial, ...]]:
        if not any(number.bottom for number in numbers):
            return [number.top for number in numbers], ()
        common = reduce(Counter.__or__, (Counter(number.bottom) for number in numbers))
        tops = [reduce(self.f.times, (common - Counter(number.bottom)).elements(), number.top) for number in numbers]
        return tops, tuple(sorted(common.elements()))

    def _less(self, left: Number, right: Number) -> Literal:
        f = self.f
        if isinstance(left, Extreme):
            way = -1 if left.is_greatest else 1  # the greatest is less if all are, and the least if some is
            return way * f.any([f.both(guard, way * self.less(x, right)) for guard, x in left.options])
        if isinstance(right, Extreme):
            way = 1 if right.is_greatest else -1
            return way * f.any([f.both(guard, way * self.less(left, y)) for guard, y in right.options])
        (small, large), _ = self._over_one_bottom([left, right])
        return f.both(-left.infinite, f.either(right.infinite, f.exceeds(large, small)))

    def equal(self, left: Number, right: Number) -> Literal:
        return self.f.both(-self.less(left, right), -self.less(right, left))

    def none_negative(self, numbers: Iterable[Number]) -> Literal:
        return self.f.all(-self.less(number, self.zero) for number in numbers)

    def sum(self, numbers: Iterable[Number]) -> Quotient:
        parts = [self.flat(number) for number in numbers]
        tops, bottom = self._over_one_bottom(parts)
        return Quotient(self.f.sum((1, top) for top in tops), bottom, self.f.any([part.infinite for part in parts]))

    def product(self, left: Quotient, right: Quotient) -> Quotient:
        bottom = tuple(sorted(left.bottom + right.bottom))
        return Quotient(self.f.times(left.top, right.top), bottom, self.f.either(left.infinite, right.infinite))

    def _difference(self, left: Number, finite: Quotient) -> Quotient:
        return self.sum([left, Quotient(self.f.scaled(-1, finite.top), finite.bottom)])

    def reciprocal(self, number: Quotient) -> Quotient:
        """That of infinity is 0. That of 0 is some number, and the caller must rule it out."""
        f, top = self.f, reduce(self.f.times, number.bottom, self.f.one)
        if number.top.constant is not None:
            return Quotient(f.choice(number.infinite, f.zero, f.scaled(1 / Fraction(number.top.constant or 1), top)))
        unit, divisor = f.primitive(number.top)
        opposite = f.scaled(-1, divisor)
        is_negative = f.is_positive(opposite)
        size = f.choice(f.is_positive(divisor), divisor, f.choice(is_negative, opposite, f.one, ABOVE_0), ABOVE_0)
        signed = f.choice(is_negative, f.scaled(-1 / unit, top), f.scaled(1 / unit, top))
        return Quotient(f.choice(number.infinite, f.zero, signed), (size,))

    def _sqrt(self, square: int) -> Quotient:
        self.f.squares[len(self.f.signs)] = square
        return Quotient(self.f.unknown(ABOVE_0))

    def _floor(self, x: Quotient, most: int) -> Number:
        """It is exact from `-most` to `most`. Beyond, a proof may use only that it is less than 1 below x."""
        if not x.bottom and x.top.constant is not None:
            return self.constant(math.floor(x.top.constant))
        f, own, beyond = self.f, len(self.f.signs), self.unknown(0)
        f.definitions[own] = f.both(-self.less(x, beyond), self.less(x, self.sum([beyond, self.one])))
        found: Number = beyond
        for k in range(-most, most + 1):
            is_k = f.both(-self.less(x, self.constant(k)), self.less(x, self.constant(k + 1)))
            found = self.choice(is_k, self.constant(k), found)
        require(found != beyond or not f.is_near_0, "it takes a limit of the floor of a large number", Gap)
        return found

    def choice(self, condition: Literal, then: Number, otherwise: Number) -> Number:
        if abs(condition) == TRUE:
            return then if condition == TRUE else otherwise
        (x, y), bottom = self._over_one_bottom([a := self.flat(then), b := self.flat(otherwise)])
        return Quotient(self.f.choice(condition, x, y), bottom, self.f.branch(condition, a.infinite, b.infinite))

    def extreme(self, is_greatest: bool, options: Iterable[tuple[Literal, Number]]) -> Number:
        """Some guard must hold on every table."""
        kept = tuple(dict.fromkeys(option for option in options if option[0] != FALSE))
        if len(kept) == 1 or all(guard == TRUE and (self.f.is_near_0 or self._is_constant(x)) for guard, x in kept):
            way = -1 if is_greatest else 1
            return reduce(lambda best, x: x if self.less(*(x, best)[::way]) == TRUE else best, (x for _, x in kept))
        if all(isinstance(x, Quotient) for _, x in kept):  # so that the same options in another order are the same
            kept = tuple(sorted(kept, key=lambda option: (option[0], self.flat(option[1]).top.serial)))
        found = self._extreme(is_greatest, kept)
        return found if len(kept) <= FEW_OPTIONS else self.flat(found)

    def _is_constant(self, x: Number) -> bool:
        if not isinstance(x, Quotient) or abs(x.infinite) != TRUE:
            return False
        return all(unknown in self.f.squares for part in (x.top, *x.bottom) for unknown in chain(*part.terms))

    def _flat(self, number: Number) -> Quotient:
        """An extreme gets a new unknown: no option lies beyond it, and some option reaches it."""
        if isinstance(number, Quotient):
            return number
        f, leaves = self.f, number.leaves()
        bottom = tuple(sorted(reduce(Counter.__or__, (Counter(leaf.bottom) for leaf in leaves)).elements()))
        infinite = -self.less(number, Quotient(f.one, (), TRUE))
        own, top = len(f.signs), f.unknown(min(f.sign(leaf.top) for leaf in leaves))
        f.definitions[own] = f.either(infinite, self.equal(Quotient(top, bottom), number))
        return Quotient(top, bottom, infinite)

    def total(self, options: Iterable[tuple[Literal, Number]]) -> Quotient:
        return self.sum(self.choice(guard, x, self.zero) for guard, x in options)

    def mean(self, options: Sequence[tuple[Literal, Number]]) -> Number:
        """Of those whose guards hold. Where none does, it is 0."""
        total, count = self.total(options), self.total((guard, self.one) for guard, _ in options)
        found: Number = self.zero
        for k in range(1, len(options) + 1):
            if (is_k := self.equal(count, self.constant(k))) != FALSE:
                found = self.choice(is_k, self.product(total, self.constant(Fraction(1, k))), found)
        return found


# 3. Statements and tables ---------------------------------------------------------------------------------------------

# Each operation's arguments, result, and printed form. X is any one sort, and each Y is an agent or an item. X* is a
# domain of X, and "..." repeats an argument. {v} marks a binder's variable, which is bound in the argument after it.
DECLARED = {
    "truth": "> truth | {data}",
    "number": "> number | {data}",
    "sqrt": "> number | sqrt({data})",
    "infinity eps": "> number | {op}",
    "nobody": "> agent | nobody",
    "agent": "> agent | agent {data}",
    "item": "> item | item {data}",
    "problem": "> problem | p",
    "variable": "> X | {data}",
    "without": "problem Y > problem | {0}.without({1})",
    "with_weight": "problem agent number > problem | {0}.with_weight({1}, times {2})",
    "n m": "problem > number | {0}.{op}",
    "utility": "problem agent item > number | {0}.utility({1}, {2})",
    "value": "problem agent item* > number | {0}.value({1}, {2})",
    "weight entitlement": "problem agent > number | {0}.{op}({1})",
    "allocate unassigned": "problem > allocation | {0}.{op}({data})",
    "valued_by": "allocation problem > allocation | {0}.valued_by({1})",
    "problem_of": "allocation > problem | {0}.problem",
    "owner": "allocation item > agent | {0}.owner({1})",
    "same": "X X > truth | ({0} is {1})",
    "agents": "problem > agent* | {0}.agents",
    "items": "problem > item* | {0}.items",
    "listed": "item ... > item* | {{{all}}}",
    "union intersection difference": "item* item* > item* | {op}({all})",
    "bundle": "allocation agent > item* | {0}.bundle({1})",
    "allocations partial_allocations": "problem > allocation* | {0}.{op}",
    "subsets": "X* > X** | subsets({0})",
    "where": "X* X truth > X* | {{{v} in {0} such that {2}}}",
    "argmin argmax": "X* X number > X* | ({op} over {v} in {0} of {2})",
    "greedy": "problem allocation number > allocation* | greedy({0}, keeping least for {v}: {2})",
    "algorithm": "problem > allocation* | the_algorithm({data}, {0})",
    "mechanism": "problem > allocation* | f({0})",
    "payment": "allocation* agent > number | {0}.payment({1})",
    "reports": "problem > problem* | {0}.reports",
    "misreports": "problem agent > problem* | {0}.misreports({1})",
    "give": "allocation item agent > allocation | {0}.give({1}, {2})",
    "swap": "allocation agent agent > allocation | {0}.swap({1}, {2})",
    "only": "allocation > allocation* | {{{0}}}",
    "join": "allocation* allocation* > allocation* | union({all})",
    "choose": "X* X allocation* > allocation* | (union over {v} in {0} of {2})",
    "rotations": "agent* agent agent* allocation > allocation* | {3}.rotations({v} in {0} wants {2})",
    "states": "allocation* allocation allocation* > allocation* | states(from {0}, with steps from {v} to {2})",
    "runs": "allocation* allocation allocation* > allocation* | outcomes(from {0}, with steps from {v} to {2})",
    "ends": "allocation* > truth | every_run_ends({0})",
    "payments": "problem > payments* | {0}.payments",
    "lotteries": "allocation* > lottery* | lotteries({0})",
    "reals": "Y* ... > reals* | numbers_of_at_least_0_for_each({all})",
    "paid": "payments agent > number | {0}[{1}]",
    "real": "reals Y ... > number | entry({all})",
    "outcomes": "lottery > allocation* | {0}.outcomes",
    "position": "X > number | position({0})",
    "pick": "X number number ... > number | pick({all})",
    "and or": "truth truth ... > truth | ({between})",
    "implies iff": "truth truth > truth | ({between})",
    "not": "truth > truth | (not {0})",
    "when": "truth X X > X | ({1} if {0} else {2})",
    "forall exists": "X* X truth > truth | ({op} {v} in {0}: {2})",
    "compare": "number number > truth | ({0} {data} {1})",
    "add minimum maximum": "number number ... > number | {op}({all})",
    "subtract multiply divide power": "number number > number | {op}({all})",
    "negate abs floor": "number > number | {op}({0})",
    "count": "X* > number | count({0})",
    "total product": "X* X number > number | ({op} over {v} in {0} of {2})",
    "smallest largest": "X* X number number ... > number | ({op} over {v} in {0} of {2}{default})",
    "heaviest_walk": "agent* agent number agent > number | heaviest_walk(from {3}, {v} in {0} to each term of {2})",
    "expected": "allocation* allocation number > number | (expectation over {v} in {0} of {2})",
}
OPERATIONS = {op: declared for ops, declared in DECLARED.items() for op in ops.split()}
BINDERS = {op for op, declared in OPERATIONS.items() if "{v}" in declared}
OF_REALS = "reports", "misreports", "payments", "lotteries", "reals"  # no binder can list such a domain
NEVER_EMPTY = "agents", "items", "allocations", "partial_allocations", "subsets"
TABLE_KEYS = "utilities", "bundle_values", "weights"
PARTIAL = "agent", "item", "allocate", "algorithm", "infinity", "divide", "power", "pick", "expected", "floor"
VIEWS = "without", "with_weight"


class Node:
    def __init__(self, op: str, sort: str, args: Sequence[Node] = (), data: Any = None) -> None:
        self.op, self.sort, self.args, self.data = op, sort, tuple(args), data
        self.depth: int = 1 + max((arg.depth for arg in args), default=0)
        self.length: int = 1 + sum(arg.length for arg in args if arg.op not in BINDERS)  # only binders are remembered
        # The variables that its value depends on. Of a variable allocation, `problem_of` needs only the problem.
        self.free: tuple[Any, ...] = (self,) if op == "variable" else ()
        for place, arg in enumerate(args):
            bound = (args[1], (args[1], "problem")) if op in BINDERS and place in (1, 2) else ()
            self.free += tuple(x for x in arg.free if x not in bound and x not in self.free)
        if op == "problem_of" and args[0].op == "variable":
            self.free = ((args[0], "problem"),)
        # Whether it might be undefined on some table. Where it cannot be, a quantifier may stop at its first answer.
        may_be_nobody = op not in ("same", "give") and any(arg.op in ("owner", "nobody") for arg in args)
        self.is_of_reals: bool = op in OF_REALS or (op == "where" and args[0].is_of_reals)
        is_extreme = op in ("smallest", "largest")
        may_have_none = is_extreme and (args[0].is_of_reals or (len(args) == 3 and args[0].op not in NEVER_EMPTY))
        self.may_fail: bool = op in PARTIAL or may_be_nobody or may_have_none or any(arg.may_fail for arg in args)


def walk(node: Node, seen: dict[Node, None]) -> list[Node]:
    """Each node that was not seen, once, after its arguments."""
    if node in seen:
        return []
    seen[node] = None
    return [*(below for arg in node.args for below in walk(arg, seen)), node]


def read_statement(stored: Any) -> tuple[Node, Node | None, Model]:
    """The statement, its assumption and its model. The names of notions are labels, and are dropped."""
    require(sum(1 + len(node[2]) // 10 for node in stored["nodes"]) <= MOST_NODES, "it has too many nodes", Unreadable)
    nodes, has_views = list[Node](), any(node[0] in VIEWS for node in stored["nodes"])
    for op, sort, places, data in stored["nodes"]:
        args = [nodes[whole(place, 0, len(nodes) - 1)] for place in places]
        node = args[0] if op == "named" else _read_node(op, sort, args[:1] if op == "ends" else args, data, len(nodes))
        require(node.depth <= MOST_DEPTH and len(node.free) <= MOST_DEPTH, "the statement is too deep", Unreadable)
        node.may_fail |= has_views  # a view may lack any agent, and have no item at all
        nodes.append(node)
    statement, assumption = (None if x is None else nodes[whole(x, 0, len(nodes) - 1)] for x in stored["roots"])
    models = {node.data for node in nodes if node.op == "problem"} or {Model()}
    if statement is None or statement.free or (assumption and (assumption.free or assumption.sort != "truth")):
        raise Unreadable("the statement is missing, or has a variable that nothing binds")
    require(len(models) == 1, "the statement mixes models", Unreadable)
    return statement, assumption, models.pop()


def _read_node(op: str, sort: str, args: list[Node], data: Any, place: int) -> Node:
    require(op in OPERATIONS, f"the operation {op!a:.40} is not known here", Unreadable)
    wanted, result = (part.split() for part in OPERATIONS[op].split("|")[0].split(">"))
    if wanted[-1:] == ["..."]:
        wanted = wanted[:-2] + wanted[-2:-1] * (len(args) - len(wanted) + 2)
    pairs = list(zip(wanted + result, [*(arg.sort for arg in args), sort], strict=True))
    x = next((actual[: len(actual) - pattern.count("*")] for pattern, actual in pairs if "X" in pattern), "")
    fits = [
        all(actual in [form.replace("X", x).replace("Y", y) for y in ("agent", "item")] for form, actual in pairs),
        op not in BINDERS or (args[1].op == "variable" and len(args) <= 4),
        op not in ("same", "position", "pick") or x in ("agent", "item"),
        op != "when" or x in ("truth", "number"),
        op != "variable" or re.fullmatch(r"problem|payments|lottery|reals|(agent|item|allocation)\*{0,4}", sort),
        not any(arg.is_of_reals for arg in args[op in ("forall", "exists", "where", "smallest", "largest") :]),
        op not in ("where", "smallest", "largest") or x != "problem",
        op != "payment" or args[0].op == "algorithm",
        op != "ends" or args[0].op == "states",
        op not in ("rotations", "heaviest_walk") or args[0].op == "agents",
        op != "heaviest_walk" or (args[2].op == "total" and args[2].args[0].op == "agents"),
        op != "truth" or type(data) is bool,
        op != "compare" or data in ("<", "<=", ">", ">=", "==", "!="),
    ]
    require(all(fits), f"node {place} of the statement is not a term of the language", Unreadable)
    if op == "variable":  # with its place, so that no two print alike
        data = f"{data if re.fullmatch('[A-Za-z]{1,20}', data) else 'x'}_{place}"
    elif op == "allocate":
        data = [[whole(item, 0, 10**6) for item in bundle] for bundle in data]
    elif op in ("agent", "item", "number", "problem"):
        data = rational(data) if op == "number" else read_model(data) if op == "problem" else whole(data, 0, 10**6)
    elif op == "sqrt":
        data = whole(int(str(data)), 1, 10**100)
    return Node(op, sort, args, None if op == "unassigned" else data)


def printed(root: Node) -> list[str]:
    """A long part that occurs twice gets a line of its own."""
    texts, lines, uses = dict[Node, str](), list[str](), Counter(arg for node in walk(root, {}) for arg in node.args)
    for node in walk(root, {}):
        parts, data = [texts[arg] for arg in node.args], ascii(node.data[0]) if node.op == "algorithm" else node.data
        fill = {"all": ", ".join(parts), "between": f" {node.op} ".join(parts), "op": node.op}
        fill |= {"v": "".join(parts[1:2]), "default": "".join(f", or {x} if none" for x in parts[3:])}
        texts[node] = OPERATIONS[node.op].split("| ")[1].format(*parts, data="" if data is None else data, **fill)
        if node is not root and len(texts[node]) > (60 if uses[node] > 1 else 400):
            lines.append(f"where T{len(lines) + 1} stands for {texts[node]}")
            texts[node] = f"T{len(lines)}"
    return [texts[root], *reversed(lines)]


class Model(NamedTuple):
    sign: int = 1  # 1 for goods, -1 for chores, and 0 if an item may be either
    is_additive: bool = True
    weights: tuple[Fraction, ...] | str | None = None  # listed, "any", or none


def read_model(stored: Any) -> Model:
    if stored is None:
        return Model()
    weights = tuple(map(rational, stored["weights"])) if isinstance(stored["weights"], list) else stored["weights"]
    is_valid = type(stored["additive"]) is bool and (weights in (None, "any") or min(weights) > 0)
    require(is_valid, "the model is not valid", Unreadable)
    return Model({"goods": 1, "chores": -1, "mixed": 0}[stored["values"]], stored["additive"], weights)


class Powers(NamedTuple):  # of the unknown mechanism f, in a claim about every mechanism
    randomized: bool = False
    online: bool = False
    partial: bool = False


@dataclass(frozen=True, eq=False)
class Table:
    """A row has an agent's value for each item. Without additivity it has one for each bundle, by bit mask."""

    rows: Sequence[Sequence[Quotient]]
    weights: Sequence[Quotient]
    columns: int
    agents: Sequence[int]  # those who are present. A view of a problem lacks some, and the others keep their numbers
    items: Sequence[int]  # likewise. An absent item is worth 0

    def alone(self, is_additive: bool) -> tuple[Sequence[int], Rows, tuple[Quotient, ...]]:
        """As a problem of its own, which is all that a mechanism sees: the columns that are left, rows and weights."""
        present = sum(1 << item for item in self.items)
        columns = self.items if is_additive else [s for s in range(2**self.columns) if not s & ~present]
        rows = tuple(tuple(self.rows[i][k] for k in columns) for i in self.agents)
        return columns, rows, tuple(self.weights[i] for i in self.agents)

    def allocation(self, owner: dict[int, int | None]) -> Allocation:
        """An absent item has no owner, and an absent agent owns nothing."""
        present = {item: agent for item in self.items if (agent := owner.get(item)) in self.agents}
        return Allocation(self, tuple(map(present.get, range(self.columns))))

    def placed(self, owners: tuple[int | None, ...]) -> Allocation:
        """These own the first items that are present."""
        return self.allocation(dict(zip(self.items, owners, strict=False)))


class Allocation(NamedTuple):
    table: Table
    owners: tuple[int | None, ...]

    def rotated(self, cycle: Sequence[int]) -> Allocation:
        """Each agent of the cycle takes the next one's bundle."""
        taker: dict[int | None, int] = {agent: cycle[place - 1] for place, agent in enumerate(cycle)}
        return self.table.allocation({item: taker.get(owner, owner) for item, owner in enumerate(self.owners)})


class Outcomes(tuple[tuple[Literal, Any], ...]):
    """Members that are not equally likely."""

    expectation: Callable[[dict[Allocation, Number]], Number]  # of a number for each member
    payments: Sequence[tuple[Literal, int, Quotient]]  # where a guard holds, an algorithm pays an agent so much
    ends: Literal  # that no run of its procedure goes on for ever
    __eq__, __hash__ = object.__eq__, object.__hash__  # two lotteries may have the same members


class Reals(NamedTuple):
    """A domain with a member for each list of `size` numbers that meets a guard. It gives them all one `sign`."""

    size: int
    sign: int
    member: Callable[[Sequence[Quotient]], tuple[Literal, Any]]
    given: Sequence[Sequence[Quotient]] = ()  # lists that the certificate's witness or family offers


def size_of(stored: Any) -> tuple[int, int]:
    return whole(len(stored["utilities"]), 1, 500), whole(len(stored["utilities"][0]), 1, 100_000)


# 4. Meaning -----------------------------------------------------------------------------------------------------------


class Meaning:
    """A truth is a literal, an agent or item is its number, nobody is None, and a domain is `Members` or `Reals`.
    `undefined` gathers the conditions under which a term has no value. There the value returned means nothing.
    """

    def __init__(self, model: Model, trees: Any = None) -> None:
        self.table: Table
        self.model, self.trees, self.f = model, trees or {}, Formulas()
        self.numbers, self.undefined, self.bids = Numbers(self.f), FALSE, list[Table]()
        self.eps: Quotient | None = None
        self.powers, self.family, self._decided = Powers(), dict[Any, None](), cache(self._decide)
        # Each bare truth value says that some member of a domain of reals meets a condition. Steps put that to use.
        self.quantifiers: list[tuple[Literal, Reals, Callable[[Any], Literal], Table]] = []
        self.optima: list[Literal] = []  # facts that new unknowns can meet, whatever the older ones are
        self._remembered, self._values, self._visits = dict[object, tuple[Any, Literal]](), cache(self._value), 0

    def of(self, node: Node, scope: Scope) -> Any:
        if node.op == "variable" or (node.op == "problem_of" and node.args[0].op == "variable"):
            return scope[node.free[0]]
        if node.op in ("and", "or", "implies", "when", "pick"):
            return self._of_a_conditional(node, scope)
        if node.op not in BINDERS and node.op not in VIEWS:  # a view is remembered too, so that it is one table
            return self._of_values(node, scope)
        if (key := (node, self.table, *[scope[variable] for variable in node.free])) not in self._remembered:
            if len(self._remembered) > 500_000:
                self._remembered.clear()
            self._remembered[key] = self.apart(node, scope, self._of_values if node.op in VIEWS else self._of_a_binder)
        value, undefined = self._remembered[key]
        self.fail(undefined)
        return value

    def fail(self, condition: Literal) -> None:
        self.undefined = self.f.either(self.undefined, condition)

    def apart(self, node: Node, scope: Scope, by: Callable[[Node, Scope], Any] | None = None) -> tuple[Any, Literal]:
        """Its value, and where it is undefined."""
        before, self.undefined = self.undefined, FALSE
        value = (by or self.of)(node, scope)
        undefined, self.undefined = self.undefined, before
        return value, undefined

    def under(self, guard: Literal, node: Node, scope: Scope) -> Any:
        """It need be defined only where the guard holds."""
        value, undefined = (self.of(node, scope), FALSE) if guard == TRUE else self.apart(node, scope)
        self.fail(FALSE if undefined == FALSE else self.f.both(guard, undefined))
        return value

    def binding(self, binder: Node, scope: Scope, member: Any) -> Scope:
        self._visits += 1
        require(self._visits <= MOST_VISITS, "the statement is too large to write out", Gap)
        return {**scope, binder.args[1]: member, (binder.args[1], "problem"): getattr(member, "table", None)}

    def bodies(self, binder: Node, scope: Scope, domain: Members | None = None) -> Iterator[tuple[Literal, Any, Any]]:
        """Each member's guard, the member, and the binder's body there."""
        for guard, member in self.of(binder.args[0], scope) if domain is None else domain:
            yield guard, member, self.under(guard, binder.args[2], self.binding(binder, scope, member))

    def united(self, members: Members) -> tuple[tuple[Literal, Any], ...]:
        guards: dict[Any, list[Literal]] = {}
        for guard, member in members:
            guards.setdefault(member, []).append(guard)
        is_of_one_problem = len({getattr(member, "table", None) for member in guards}) <= 1
        require(is_of_one_problem, "a domain mixes allocations of different problems", Gap)
        return tuple((guard, member) for member, some in guards.items() if (guard := self.f.any(some)) != FALSE)

    def somebody(self, agent: int | None) -> int:
        self.fail(TRUE if agent is None else FALSE)
        return agent or 0

    def finite(self, number: Number) -> Quotient:
        top, bottom, infinite = self.numbers.flat(number)
        self.fail(infinite)
        return Quotient(top, bottom)

    def _of_values(self, node: Node, scope: Scope) -> Any:
        """The operations that need all their arguments. The commonest come first."""
        f, numbers, term = self.f, self.numbers, list[Any]((node.op, *[self.of(arg, scope) for arg in node.args]))
        match term:
            case "value", table, agent, items:
                return self._values(table, self.somebody(agent), items)
            case "bundle", allocation, agent:
                agent = self.somebody(agent)
                return tuple([(TRUE, item) for item, owner in enumerate(allocation.owners) if owner == agent])
            case "compare", left, right if node.data in ("==", "!="):
                return numbers.equal(left, right) * (1 if node.data == "==" else -1)
            case "compare", left, right:
                is_less = numbers.less(left, right) if node.data in ("<", ">=") else numbers.less(right, left)
                return -is_less if "=" in node.data else is_less
            case "utility", table, agent, item:
                return table.rows[self.somebody(agent)][item if self.model.is_additive else 1 << item]
            case (("subtract" | "negate"), *left, right):
                return numbers.difference(left[0] if left else numbers.zero, self.finite(right))
            case (("agents" | "items"), table):
                return tuple([(TRUE, k) for k in (table.agents if node.op == "agents" else table.items)])
            case (("number" | "sqrt"),):
                return numbers.constant(node.data) if node.op == "number" else numbers.sqrt(node.data)
            case "not", truth:
                return -truth
            case "same", left, right:
                return TRUE if left == right else FALSE
            case "owner", allocation, item:
                return allocation.owners[item]
            case (("listed" | "only"), *members):
                return tuple((TRUE, member) for member in dict.fromkeys(members))
            case (("intersection" | "difference"), left, right):
                way, in_right = 1 if node.op == "intersection" else -1, {item: guard for guard, item in right}
                return self.united((f.both(guard, way * in_right.get(item, FALSE)), item) for guard, item in left)
            case (("union" | "join"), left, right):
                return self.united([*left, *right])
            case "add", *parts:
                return numbers.sum(parts)
            case "multiply", left, right:
                return self._times([left, right])
            case "divide", left, right:
                return self._over(left, right)
            case "power", base, exponent:
                return self._power(self.finite(base), self.finite(exponent))
            case "abs", number:
                top, bottom, infinite = numbers.flat(number)
                top = f.scaled(-1, top) if min(top.terms.items(), default=((), 0))[1] < 0 else top  # |x-y| is |y-x|
                return Quotient(f.choice(f.exceeds(f.zero, top), f.scaled(-1, top), top, AT_LEAST_0), bottom, infinite)
            case (("minimum" | "maximum"), *options):
                return numbers.extreme(node.op == "maximum", [(TRUE, option) for option in options])
            case "count", domain:
                return numbers.total((guard, numbers.one) for guard, _ in domain)
            case "iff", left, right:
                return f.branch(left, right, -right)
            case (("n" | "m"), table):
                return numbers.constant(len(table.agents if node.op == "n" else table.items))
            case (("entitlement" | "weight"), table, agent):
                total = numbers.sum(table.weights[i] for i in table.agents) if node.op == "weight" else numbers.one
                return numbers.product(table.weights[self.somebody(agent)], numbers.reciprocal(total))
            case "position", member:
                return numbers.constant(self.somebody(member))
            case (("paid" | "real"), entries, *members):
                return dict(entries).get(tuple(map(self.somebody, members)), numbers.zero)
            case "floor", number:
                return numbers.floor(self.finite(number), len(self.table.rows) + self.table.columns)
            case "without", table, member:
                gone = node.args[1].sort, self.somebody(member)
                agents = tuple(i for i in table.agents if ("agent", i) != gone)
                items = tuple(o for o in table.items if ("item", o) != gone)
                self.fail(FALSE if agents else TRUE)
                return self._view(table, agents or tuple(table.agents), items)
            case "with_weight", table, agent, factor:
                self.fail(-numbers.less(numbers.zero, factor := self.finite(factor)))
                agent, weights = self.somebody(agent), enumerate(table.weights)
                return replace(table, weights=[numbers.product(x, factor) if i == agent else x for i, x in weights])
            case "valued_by", allocation, table:
                return table.allocation(dict(enumerate(allocation.owners)))
            case "give", (table, owners), item, agent:
                return table.allocation({**dict(enumerate(owners)), item: agent})
            case "swap", allocation, *agents:
                return allocation.rotated(list(map(self.somebody, agents)))
            case (("allocate" | "unassigned"), table):
                owner = {item: agent for agent, bundle in enumerate(node.data or ()) for item in bundle}
                fits = node.data is None or (len(node.data) == len(table.rows) and max([0, *owner]) < table.columns)
                self.fail(FALSE if fits else TRUE)
                return table.allocation(dict(owner) if fits else {})
            case (("allocations" | "partial_allocations"), table):
                takers = (*table.agents, *[None] * (node.op == "partial_allocations"))
                require(len(takers) ** len(table.items) <= MOST_MEMBERS, "there are too many allocations", Gap)
                columns = [takers if item in table.items else [None] for item in range(table.columns)]
                return ((TRUE, Allocation(table, owners)) for owners in product(*columns))
            case "subsets", domain:
                require(2 ** len(members := list(islice(domain, 64))) <= MOST_MEMBERS, "there are too many sets", Gap)
                sets = (part for size in range(len(members) + 1) for part in combinations(members, size))
                return [(f.all(guard for guard, _ in part), tuple((TRUE, x) for _, x in part)) for part in sets]
            case (("reals" | "payments"), *over):
                return self._reals(over if node.op == "reals" else [[(TRUE, agent) for agent in over[0].agents]])
            case "lotteries", domain:
                return self._lotteries(list(domain))
            case (("reports" | "misreports"), table, *liar):
                return self._reports(table, list(map(self.somebody, liar)) or table.agents)
            case "given", reports:  # the author's bids, if they are among the reports
                guard, told = reports.member(reports.given[0])
                bids = self._view(self.bids[0], told.agents, told.items)
                return self.united([(f.all([guard, *map(numbers.equal, chain(*told.rows), chain(*bids.rows))]), told)])
            case (("algorithm" | "mechanism"), table):
                return self._run(node, table) if node.op == "algorithm" else self._mechanism(table)
            case "payment", outcomes, agent:
                agent = self.somebody(agent)
                return numbers.total((guard, x) for guard, paid, x in outcomes.payments if paid == agent)
            case (("problem_of" | "ends" | "outcomes"), value):
                return value.table if node.op == "problem_of" else value.ends if node.op == "ends" else value
            case (("agent" | "item"),):
                is_there = node.data < (len(self.table.rows) if node.op == "agent" else self.table.columns)
                return self.somebody(node.data if is_there else None)
        require(node.op != "eps" or self.eps, "eps is used without an interval")
        constants = {"truth": TRUE if node.data else FALSE, "infinity": Quotient(f.one, (), TRUE), "nobody": None}
        return self.table if node.op == "problem" else self.eps if node.op == "eps" else constants[node.op]

    def _of_a_conditional(self, node: Node, scope: Scope) -> Any:
        """Each part need be defined only where those before it leave the answer open."""
        f, first, others = self.f, self.of(node.args[0], scope), node.args[1:]
        if node.op == "pick":
            return self.of(others[self.somebody(first if first in range(len(others)) else None)], scope)
        if node.op == "when" and abs(first) == TRUE:
            return self.of(others[first == FALSE], scope)
        if node.op == "when":
            cases = self.under(first, others[0], scope), self.under(-first, others[1], scope)
            return f.branch(first, *cases) if node.sort == "truth" else self.numbers.choice(first, *cases)
        way, is_open = 1 if node.op == "and" else -1, -first if node.op == "or" else first
        for part in others:
            is_open = FALSE if is_open == FALSE else f.both(is_open, way * self.under(is_open, part, scope))
        return way * is_open

    def _of_a_binder(self, node: Node, scope: Scope) -> Any:
        f, numbers, domain, body = self.f, self.numbers, self.of(node.args[0], scope), node.args[2]
        bodies, way = self.bodies(node, scope, domain), -1 if node.op == "forall" else 1

        def body_at(member: Any) -> tuple[Any, Literal]:
            return self.apart(body, self.binding(node, scope, member))

        if isinstance(domain, Reals):
            return self._over_reals(node, scope, domain, body_at)
        match node.op:
            # "For all" is "there is none for which not".
            case "exists" | "forall":
                found = []
                for guard, _, holds in bodies:
                    found.append(f.both(guard, way * holds))
                    if found[-1] == TRUE and not body.may_fail:
                        break
                return way * f.any(found)
            case "where":
                return tuple((kept, x) for guard, x, holds in bodies if (kept := f.both(guard, holds)) != FALSE)
            case "argmin" | "argmax":
                return self._best(node.op == "argmax", list(bodies))
            case "total":
                return numbers.sum([numbers.choice(guard, x, numbers.zero) for guard, _, x in bodies])
            case "product":
                return self._times([numbers.choice(guard, x, numbers.one) for guard, _, x in bodies])
            case "choose":
                return self.united((f.both(guard, own), x) for guard, _, options in bodies for own, x in options)
            case "states" | "runs":
                return self._explored(tuple(domain), body_at, only_last=node.op == "runs")
            case "greedy":
                return self._greedy(domain, body_at)
            case "rotations":
                require(len(agents := [agent for _, agent in domain]) <= 8, "there are too many cycles of agents", Gap)
                wants, last = {(i, j): g for _, i, some in bodies for g, j in some}, self.of(node.args[3], scope)
                cycles = [x for k in range(1, len(agents)) for x in permutations(agents, k + 1) if x[0] == min(x)]
                guards = [f.all(wants.get(pair, FALSE) for pair in pairwise((*x, x[0]))) for x in cycles]
                return self.united(zip(guards, (last.rotated(x) for x in cycles), strict=True))
            case "heaviest_walk":  # of n - 1 steps, whose weights from one agent are the terms of the inner sum
                rows = [self.bodies(body, self.binding(node, scope, agent)) for _, agent in domain]
                steps = [[self.finite(weight) for _, _, weight in row] for row in rows]
                walks: list[Number] = [numbers.zero] * len(steps)
                for _ in steps[1:]:
                    onward = ([(TRUE, numbers.sum(pair)) for pair in zip(row, walks, strict=True)] for row in steps)
                    walks = [numbers.extreme(True, options) for options in onward]
                start = self.somebody(self.of(node.args[3], scope))
                return dict(zip(domain, walks, strict=True)).get((TRUE, start), numbers.zero)
        scored = list(bodies)
        options = [(guard, x) for guard, _, x in scored]
        is_empty = FALSE if node.args[0].op == "mechanism" else -f.any([guard for guard, _ in options])
        self.fail(is_empty if len(node.args) == 3 else FALSE)
        if node.op == "expected":
            value = {allocation: x for _, allocation, x in scored}
            return domain.expectation(value) if isinstance(domain, Outcomes) else numbers.mean(options)
        default = self.under(is_empty, node.args[3], scope) if node.args[3:] and is_empty != FALSE else numbers.zero
        return numbers.extreme(node.op == "largest", [*options, (is_empty, default)])

    def _over_reals(self, node: Node, scope: Scope, domain: Reals, body_at: Callable[[Any], Any]) -> Any:
        """A quantifier, a `where` or an extreme. The body must be defined on every member, or report of a family."""
        f, numbers, way = self.f, self.numbers, -1 if node.op in ("forall", "smallest") else 1
        is_confined = bool(self.family) and node.args[0].sort == "problem*"
        self.fail(self._some_reals(domain, lambda x: body_at(x)[1], is_confined) if node.args[2].may_fail else FALSE)

        def passes(test: Callable[[Any], Literal], member: Any) -> Literal:
            value, undefined = body_at(member)
            return f.both(-undefined, test(value))  # a meaningless value could differ between a witness and an instance

        def kept(entries: Sequence[Quotient]) -> tuple[Literal, Any]:
            guard, member = domain.member(entries)
            return f.both(guard, passes(lambda holds: holds, member)), member

        def is_unbeaten(own: Number) -> Literal:
            return -self._some_reals(domain, partial(passes, lambda other: numbers.less(*(own, other)[::way])))

        if node.op in ("exists", "forall"):
            return way * self._some_reals(domain, partial(passes, lambda holds: way * holds))
        if node.op == "where":
            return domain._replace(member=kept)
        # If some member is best, new unknowns stand for one.
        is_attained = self._some_reals(domain, partial(passes, is_unbeaten))
        guard, best = domain.member([numbers.unknown(domain.sign) for _ in range(domain.size)])
        self.optima.append(f.either(-is_attained, f.both(guard, passes(is_unbeaten, best))))
        is_empty = -self._some_reals(domain, lambda _: TRUE) if node.args[3:] else FALSE
        self.fail(f.both(-is_attained, -is_empty))
        default = self.under(is_empty, node.args[3], scope) if is_empty != FALSE else numbers.zero
        return numbers.choice(is_empty, default, body_at(best)[0])

    def _view(self, table: Table, agents: Sequence[int], items: Sequence[int]) -> Table:
        if self.model.is_additive:
            rows = [[x if item in items else self.numbers.zero for item, x in enumerate(row)] for row in table.rows]
        else:
            present = sum(1 << item for item in items)
            rows = [[row[bundle & present] for bundle in range(len(row))] for row in table.rows]
        return replace(table, rows=rows, agents=agents, items=items)

    def _value(self, table: Table, agent: int, items: tuple[tuple[Literal, int], ...], held: int = 0) -> Number:
        numbers, row = self.numbers, table.rows[agent]
        if self.model.is_additive:
            return numbers.total((guard, row[item]) for guard, item in items)
        if not items:
            return row[held]
        (guard, item), others = items[0], items[1:]
        with_it = self._values(table, agent, others, held | 1 << item)
        return with_it if guard == TRUE else numbers.choice(guard, with_it, self._values(table, agent, others, held))

    def _times(self, factors: Sequence[Number]) -> Quotient:
        """Infinity may be multiplied only by positive numbers."""
        f, numbers, flat = self.f, self.numbers, list(map(self.numbers.flat, factors))
        if (infinite := f.any([factor.infinite for factor in flat])) != FALSE:
            self.fail(f.both(infinite, -f.all(numbers.less(numbers.zero, factor) for factor in flat)))
        return reduce(numbers.product, flat, numbers.one)

    def _over(self, left: Number, right: Number) -> Quotient:
        self.fail(self.numbers.equal(right, self.numbers.zero))
        return self._times([left, self.numbers.reciprocal(self.numbers.flat(right))])

    def _power(self, base: Quotient, exponent: Quotient) -> Quotient:
        if (count := exponent.top.constant) is None or exponent.bottom:
            raise Gap("an exponent depends on the table")
        self.fail(TRUE if count.denominator != 1 or abs(count.numerator) > 4096 else FALSE)
        power = self._times([base] * min(abs(count.numerator), 4096))
        return power if count >= 0 else self._over(self.numbers.one, power)

    def _best(self, is_greatest: bool, scored: Sequence[tuple[Literal, Any, Number]]) -> Members:
        f, numbers, options = self.f, self.numbers, [(guard, score) for guard, _, score in scored]
        best = numbers.extreme(is_greatest, [*options, (-f.any([guard for guard, _ in options]), numbers.zero)])
        is_beaten = (numbers.less(score, best) if is_greatest else numbers.less(best, score) for _, score in options)
        return self.united((f.both(x[0], -beaten), x[1]) for x, beaten in zip(scored, is_beaten, strict=True))

    def _greedy(self, table: Table, index: Callable[[Allocation], tuple[Number, Literal]]) -> Outcomes:
        """Each item in turn goes to a bidder who keeps the index least, judged on the items so far; or to nobody."""
        f, numbers, items = self.f, self.numbers, table.items
        require(self.model.is_additive and table.columns <= 1000, "greedy is only for a few additive values", Gap)
        seen = [self._view(table, table.agents, items[: k + 1]) for k in range(len(items))]

        def step(state: Allocation) -> tuple[Members, Literal]:
            """Here a state lists the owners of the items so far."""
            if (k := len(state.owners)) == len(items):
                return (), FALSE
            bids = {(*state.owners, i): numbers.less(numbers.zero, table.rows[i][items[k]]) for i in table.agents}
            scores = {x: index(seen[k].placed(x)) for x, bid in bids.items() if bid != FALSE}
            best = self._best(False, [(bids[x], Allocation(table, x), score) for x, (score, _) in scores.items()])
            unwanted = -f.any(bids.values()), Allocation(table, (*state.owners, None))
            return self.united([*best, unwanted]), f.any([f.both(bids[x], fault) for x, (_, fault) in scores.items()])

        last = self._explored(((TRUE, Allocation(table, ())),), step, only_last=True)
        found = Outcomes((guard, table.placed(x.owners)) for guard, x in last)
        found.expectation = lambda value: last.expectation({x: value[table.placed(x.owners)] for _, x in last})
        return found

    def _explored(self, first: Members, step: Callable[[Any], tuple[Members, Literal]], only_last: bool) -> Outcomes:
        """The states that runs reach, or those with no next state. A run takes each next state with equal chance."""
        f, steps, faults, pending = self.f, dict[Any, Members](), dict[Any, Literal](), [state for _, state in first]
        while pending:
            if (state := pending.pop()) not in steps:
                following, faults[state] = step(state)
                steps[state] = tuple(following)
                pending += [after for _, after in steps[state]]
                require(len(steps) <= 30_000, "the procedure has too many states to go through", Gap)
        # Within a group of k states that can all lead to each other, a run that repeats none has fewer than k steps.
        reached, loops = dict.fromkeys(steps, FALSE) | {state: guard for guard, state in first}, []
        for group in (groups := _groups(steps)):
            goes_on = dict.fromkeys(group, TRUE)  # for so many steps, without leaving the group
            for _ in group:
                goes_on = {x: f.any([f.both(guard, goes_on.get(y, FALSE)) for guard, y in steps[x]]) for x in group}
                for state, (guard, after) in [(x, edge) for x in group for edge in steps[x]]:
                    reached[after] = f.any([reached[after], f.both(reached[state], guard)])
            loops += [f.both(reached[state], goes_on[state]) for state in group]
        self.fail(f.any([f.both(reached[state], faults[state]) for state in steps]))
        stops = {state: -f.any([guard for guard, _ in steps[state]]) for state in steps}
        found = Outcomes(self.united((f.both(reached[x], stops[x] if only_last else TRUE), x) for x in steps))

        def expectation(value: dict[Allocation, Number]) -> Number:
            numbers, expected = self.numbers, dict[Allocation, Number]()
            if not only_last:
                return numbers.mean([(guard, value[state]) for guard, state in found])
            self.fail(-found.ends)
            for state in [x for group in reversed(groups) for x in group * len(group)]:
                onward = numbers.mean([(guard, expected.get(after, numbers.zero)) for guard, after in steps[state]])
                expected[state] = numbers.choice(stops[state], value.get(state, numbers.zero), onward)
            return numbers.mean([(guard, expected[state]) for guard, state in first])

        found.expectation, found.ends = expectation, -f.any(loops)
        return found

    def _as_recorded(self, algorithm: Node, table: Table) -> Any:
        """A tree of one leaf: what it is recorded to have returned on this very table, without those who are absent."""
        if not table.items:
            return [{"outcomes": [[]]}]
        _, own, own_weights = table.alone(self.model.is_additive)
        usual = self.table.weights if self.model.weights else [self.numbers.one] * len(own)
        for rows, outcomes, is_complete, *rest in algorithm.data[1]:
            more, is_alike = rest[0] if rest else {}, tuple(tuple(map(self.entry, row)) for row in rows) == own
            weights = list(map(self.entry, more.get("weights") or ())) or usual
            if is_alike and tuple(weights) == own_weights and is_complete is True:
                return [{"outcomes": outcomes, "payments": [([[x]], [["1"]]) for x in more.get("payments", ())]}]
        raise Gap("what the algorithm returns is not recorded for every table that it is run on")

    def _run(self, algorithm: Node, table: Table) -> Outcomes:
        """A tree's root comes last. A fork asks if a polynomial in the entries is above 0. A leaf has the outcomes."""
        f, numbers, entries = self.f, self.numbers, [*(x for row in table.rows for x in row), *table.weights]
        agents, is_whole = table.agents, len(table.agents) == len(table.rows) and len(table.items) == table.columns
        tree = self.trees.get(algorithm.data[0]) if is_whole and table.weights == self.table.weights else None
        tree = tree or self._as_recorded(algorithm, table)

        def value(terms: Any) -> Quotient:
            return numbers.sum(self._times([self.entry(c), *(entries[k] for k in ks)]) for c, *ks in terms)

        ways, drawn, paid = [list[Literal]() for _ in tree[1:]] + [[TRUE]], [], []
        for place in reversed(range(len(tree))):
            if (here := f.any(ways[place])) != FALSE and isinstance(tree[place], list):
                gap, later = value(tree[place][0]), tree[place][1:]
                for way, after in zip((1, -1), later, strict=True):
                    ways[whole(after, 0, place - 1)].append(f.both(here, way * numbers.less(numbers.zero, gap)))
            elif here != FALSE:
                self.fail(FALSE if (leaf := tree[place]["outcomes"] or ()) else here)
                for agent, (top, bottom) in zip(agents, tree[place].get("payments", ()), strict=False):
                    paid.append((here, agent, numbers.product(value(top), numbers.reciprocal(value(bottom)))))
                for x in leaf:
                    listed, chance = (x["owners"], x["chance"]) if isinstance(x, dict) else (x, f"1/{len(leaf)}")
                    owners = tuple(None if i is None else agents[whole(i, 0, len(agents) - 1)] for i in listed)
                    drawn.append((here, table.placed(owners), self.entry(chance)))
        return self._lottery(drawn, paid)

    def _lottery(self, drawn: Sequence[tuple[Literal, Allocation, Quotient]], payments: Any = ()) -> Outcomes:
        """Where its guard holds, an allocation has that chance, which is above 0."""
        numbers, found = self.numbers, Outcomes(self.united((guard, x) for guard, x, _ in drawn))
        found.payments, live = payments, [each for each in drawn if each[0] != FALSE]
        found.expectation = lambda of: numbers.total((g, numbers.product(c, numbers.flat(of[x]))) for g, x, c in live)
        return found

    def _mechanism(self, table: Table) -> Outcomes:
        """Whatever f does, unknowns can say so: one item after another, and by what f has seen of the table.
        Online that is the items so far, but only on the family's tables, as no other is known to be in scope.
        """
        f, numbers, takers = self.f, self.numbers, (*table.agents, *[None] * self.powers.partial)
        require(len(takers) ** len(table.items) <= MOST_MEMBERS, "there are too many allocations", Gap)
        _, rows, weights = table.alone(is_additive := self.model.is_additive)
        is_online = self.powers.online and (rows, weights) in self.family
        drawn: list[tuple[Literal, tuple[int | None, ...], Quotient]] = [(TRUE, (), numbers.one)]
        for k in range(1, len(table.items) + 1):
            width = (k if is_additive else 2**k) if is_online else None
            seen = is_online, k, weights, tuple(row[:width] for row in rows)
            ways = ((x, zip(takers, self._decided(seen, x[2], len(takers)), strict=True)) for x in drawn)
            drawn = [(f.both(guard, g), (*owners, i), c) for (guard, owners, _), way in ways for i, (g, c) in way]
        listed = [(f.both(g, numbers.less(numbers.zero, c)), table.placed(owners), c) for g, owners, c in drawn]

        def expectation(value: dict[Allocation, Number]) -> Number:
            if not self.powers.randomized:  # just one guard holds
                return numbers.extreme(True, self.united((guard, value[x]) for guard, x, _ in listed))
            terms = ((guard, numbers.product(chance, numbers.flat(value[x]))) for guard, x, chance in listed)
            return numbers.sum(x._replace(infinite=f.both(guard, x.infinite)) for guard, x in terms)

        found = Outcomes((guard, x) for guard, x, _ in listed)
        found.expectation = expectation
        return found

    def _decide(self, seen: object, chance: Quotient, count: int) -> list[tuple[Literal, Quotient]]:
        """A guard and a chance for each taker of an item. A lottery splits the chance of the owners so far among them.
        Otherwise it goes to the first whose unknown is above 0, or else to the last.
        """
        f, numbers = self.f, self.numbers
        if self.powers.randomized:
            self.optima.append(numbers.equal(numbers.sum(parts := [numbers.unknown(1) for _ in range(count)]), chance))
            return [(TRUE, part) for part in parts]
        takes = [*(f.is_positive(f.unknown(ANY_SIGN)) for _ in range(count - 1)), TRUE]
        return [(f.all([takes[k], *(-earlier for earlier in takes[:k])]), chance) for k in range(count)]

    def _reals(self, domains: Sequence[Members]) -> Reals:
        """A member is a number for each tuple of the domains' members, listed as pairs. Others read as 0."""
        numbers, tuples = self.numbers, list(islice(product(*domains), 20_001))
        require(len(tuples) <= 20_000, "there are too many real numbers to write out", Gap)
        keys, guards = [tuple(x for _, x in each) for each in tuples], [self.f.all(g for g, _ in x) for x in tuples]

        def member(entries: Sequence[Quotient]) -> tuple[Literal, Any]:
            kept = (numbers.choice(guard, x, numbers.zero) for guard, x in zip(guards, entries, strict=True))
            return numbers.none_negative(entries), tuple(zip(keys, kept, strict=True))

        return Reals(len(keys), 1, member)

    def _lotteries(self, members: Sequence[tuple[Literal, Allocation]]) -> Reals:
        def lottery(chances: Sequence[Quotient]) -> tuple[Literal, Outcomes]:
            f, numbers, pairs = self.f, self.numbers, list(zip(members, chances, strict=True))
            drawn = [(numbers.less(numbers.zero, chance), x, chance) for (_, x), chance in pairs]
            within = [f.either(guard, -numbers.less(numbers.zero, chance)) for (guard, _), chance in pairs]
            adds_up = numbers.equal(numbers.sum(chances), numbers.one)
            return f.all([*within, numbers.none_negative(chances), adds_up]), self._lottery(drawn)

        return Reals(len(members), 1, lottery)

    def _reports(self, truth: Table, liars: Sequence[int]) -> Reals:
        """The tables of the model that differ from the truth in the liars' rows at most."""

        def report(entries: Sequence[Quotient]) -> tuple[Literal, Table]:
            told = iter(entries)
            rows = [[next(told) for _ in row] if i in liars else row for i, row in enumerate(truth.rows)]
            table = self._view(replace(truth, rows=rows), truth.agents, truth.items)
            return self.is_of_the_model(table), table

        given = [[entry for i in liars for entry in bids.rows[i]] for bids in self.bids]
        columns, own, _ = truth.alone(self.model.is_additive)
        for rows, _ in self.family:  # those of its tables that these liars can report
            told = dict(zip(truth.agents, rows, strict=False))
            is_as_large = (len(rows), len(rows[0])) == (len(own), len(columns))
            if is_as_large and all(i in liars or told[i] == row for i, row in zip(truth.agents, own, strict=True)):
                lies = [dict(zip(columns, told.get(i, ()), strict=False)) for i in liars]
                given.append([lie.get(k, self.numbers.zero) for lie in lies for k in range(len(truth.rows[0]))])
        return Reals(len(liars) * len(truth.rows[0]), self.model.sign, report, given)

    def _some_reals(self, domain: Reals, condition: Callable[[Any], Literal], only_given: bool = False) -> Literal:
        """One that is offered meets the condition, or some other does. So a family never stands for all reports."""
        offered = [self.f.both(guard, condition(member)) for guard, member in map(domain.member, domain.given)]
        if TRUE in offered or only_given:
            return self.f.any(offered)
        require(not self.f.is_near_0, "it takes a limit of a statement about reports or real unknowns", Gap)
        self.quantifiers.append((flag := self.f.term(None), domain, condition, self.table))
        return self.f.any([*offered, flag])

    def is_of_the_model(self, table: Table) -> Literal:
        """Weights are above 0, the empty bundle is worth 0, and one more good never hurts, nor one more chore helps."""
        numbers, sign, items = self.numbers, self.model.sign, range(table.columns)
        holds = [numbers.less(numbers.zero, weight) for weight in table.weights]
        for row in table.rows:
            pairs = [(numbers.zero, entry) for entry in row]
            if not self.model.is_additive:
                holds.append(numbers.equal(row[0], numbers.zero))
                pairs = [(row[s], row[s | 1 << o]) for s in range(len(row)) for o in items if not s >> o & 1]
            holds += [-numbers.less(*pair[::-sign]) for pair in pairs if sign]
        return self.f.all(holds)

    def _table(self, rows: list[list[Quotient]], items: int, any_weights: Iterable[Quotient]) -> Table:
        listed = self.model.weights if isinstance(self.model.weights, tuple) else [Fraction(1)] * len(rows)
        weights = list(any_weights if self.model.weights == "any" else map(self.numbers.constant, listed))
        require(len(weights) == len(rows), "there is not one weight for each agent")
        return Table(rows, weights, items, range(len(rows)), range(items))

    def unknown_table(self, agents: int, items: int) -> Table:
        empty, width = ([], items) if self.model.is_additive else ([self.numbers.zero], 2**items - 1)
        require(items <= 64 and agents * width <= 20_000, "there are too many values to write out", Gap)
        rows = [empty + [self.numbers.unknown(self.model.sign) for _ in range(width)] for _ in range(agents)]
        return self._table(rows, items, (Quotient(self.f.unknown(ABOVE_0)) for _ in rows))

    def read_table(self, singles: Any, bundles: Any, weights: Any) -> Table:
        items, is_additive = whole(len(singles[0]), 1, 100_000), self.model.is_additive
        rows = [list(map(self.entry, row)) for row in (singles if is_additive else bundles)]
        require({len(row) for row in rows} == {items if is_additive else 2**items}, "a table is ragged", Unreadable)
        written = [[row[o if is_additive else 1 << o] for o in range(items)] for row in rows]
        table = self._table(rows, items, listed := list(map(self.entry, weights or ())))
        agrees = written == [list(map(self.entry, row)) for row in singles] and listed in ([], table.weights)
        require(agrees and not (is_additive and bundles), "a table contradicts itself or its model")
        return table

    def entry(self, text: Any) -> Quotient:
        return self.finite(self.of(read_number(text), {}))


def _spelled_out(text: str) -> str:
    root = "(?<![0-9])([0-9]*)√([0-9]+)"
    return re.sub(root, lambda x: f"({x[1]}*sqrt({x[2]}))" if x[1] else f"sqrt({x[2]})", text)


def read_number(text: Any) -> Node:
    """A fraction, or a formula in eps and square roots. It is parsed, and never run."""
    require(isinstance(text, str) and len(text) <= 8000, "an entry of a table is no short text", Unreadable)
    if "eps" not in (text := _spelled_out(text)) and "sqrt" not in text:
        return Node("number", "number", data=rational(text))
    require(re.fullmatch(r"([-+*/() 0-9]|eps|sqrt)+", text), "an entry of a table is no formula in eps", Unreadable)
    return _read_formula(ast.parse(text, mode="eval").body)


def _read_formula(part: ast.expr) -> Node:
    ops = {ast.Add: "add", ast.Sub: "subtract", ast.Mult: "multiply", ast.Div: "divide", ast.Pow: "power"}
    match part:
        case ast.Name("eps"):
            return Node("eps", "number")
        case ast.Constant(int(value)):
            return Node("number", "number", data=Fraction(value))
        case ast.Call(ast.Name("sqrt"), [ast.Constant(square)], []):
            return Node("sqrt", "number", data=whole(square, 1, 10**100))
        case ast.UnaryOp(ast.USub(), operand):
            return Node("negate", "number", [_read_formula(operand)])
        case ast.BinOp(left, operator, right) if type(operator) in ops:
            return Node(ops[type(operator)], "number", [_read_formula(left), _read_formula(right)])
    raise Unreadable("an entry of a table is no formula in eps")


def _groups(steps: dict[Allocation, Members]) -> list[list[Allocation]]:
    """The states that can lead to each other form a group. No step goes from a group to an earlier one."""
    ahead, before = {state: 1 << number for number, state in enumerate(steps)}, None  # as bit masks
    while ahead != before:
        before = dict(ahead)
        for state in reversed(steps):
            ahead[state] = reduce(int.__or__, (ahead[after] for _, after in steps[state]), ahead[state])
    groups: dict[int, list[Allocation]] = {}
    for state in sorted(steps, key=lambda state: -ahead[state].bit_count()):
        groups.setdefault(ahead[state], []).append(state)
    return list(groups.values())


# 5. Proofs ------------------------------------------------------------------------------------------------------------


class Obligation(NamedTuple):
    """`bad` is defined and false: on every table of the size, or on the given table for each eps of its interval.
    With `powers`, `table` is a family in scope, and for each such mechanism `bad` is false on one of its tables.
    """

    name: str
    bad: Node
    size: tuple[int, int]
    assumption: Node | None = None  # `bad` implies it, or a family must meet it
    table: Any = None
    may_choose: str = ""  # "table" or "eps", if one of the proof's own choice will do
    is_needed: bool = True  # whether the verdict rests on it
    powers: Powers | None = None

    def refuse_if_too_long(self) -> None:
        """Nested quantifiers over all allocations or subsets are refused at once, and not after minutes of work."""
        (agents, items), binders = self.size, [node for node in walk(self.bad, {}) if node.op in BINDERS]
        counts = {"agents": agents, "items": items, "subsets": 2 ** min(items, 4)}
        counts |= {"allocations": agents ** min(items, 64), "partial_allocations": (agents + 1) ** min(items, 64)}
        members = {node.args[1]: counts.get(node.args[0].op, 1) for node in binders}
        visits = sum(math.prod(members.get(x, 1) for x in (*node.free, node.args[1])) for node in binders)
        is_short = all(node.length <= MOST_MEMBERS for node in (self.bad, *binders))
        require(is_short and visits <= 10 * MOST_VISITS, "the statement is too large to write out", Gap)


class Proof:
    """Each step adds a clause: literals of which one holds, on any table that breaks the obligation. The last is []."""

    def __init__(self, obligation: Obligation, model: Model, rules: Any) -> None:
        self.obligation, self.meaning = obligation, Meaning(model, rules.get("trees"))
        meaning, self.f = self.meaning, self.meaning.f
        self.facts, self.clauses, self._defined = set[Literal](), list[Sequence[Literal]](), 0
        obligation.refuse_if_too_long()
        stored = rules["table"] if obligation.may_choose == "table" else obligation.table
        if stored is None:
            meaning.table = self._with_equal_rows(meaning.unknown_table(*obligation.size), rules)
            self.assume(meaning.is_of_the_model(meaning.table))
        else:
            self._read_table(stored, rules)
        is_bad = self._on_a_family(stored, obligation.powers) if obligation.powers else meaning.of(obligation.bad, {})
        self.root = self.f.either(is_bad, meaning.undefined)
        self.has_no_ties = stored is None and bool(rules.get("no_ties"))
        require(not self.has_no_ties or self.asserts_only_strictly(), "it ignores ties, and one may matter")
        if stored is None and "sorted_by" in rules:
            self._renamed(whole(rules["sorted_by"], 0, obligation.size[0] - 1), rules.get("agents_by", []))
        self.assume(self.root)

    def assume(self, literal: Literal) -> None:
        """It also takes in the definitions of new unknowns. Each can be met, whatever the older unknowns are."""
        pending, self._defined = [literal, *list(self.f.definitions.values())[self._defined :]], len(self.f.definitions)
        pending += self.meaning.optima
        while pending:
            if (fact := pending.pop()) not in self.facts:
                self.facts.add(fact)
                pending += self.f.conjuncts(fact)

    def _read_table(self, stored: Any, rules: Any) -> None:
        meaning, numbers = self.meaning, self.meaning.numbers
        if stored.get("eps") is not None:
            low, high = map(rational, stored["eps"])
            require(low < high, "an interval is empty")
            if self.obligation.may_choose == "eps":
                require(low < rational(rules["eps"]) < high, "eps is outside its interval")
                meaning.eps = numbers.constant(rational(rules["eps"]))
            else:
                meaning.eps = numbers.sum([numbers.constant(low), Quotient(self.f.unknown(ABOVE_0))])
                self.assume(numbers.less(meaning.eps, numbers.constant(high)))
        elif "at_eps" in stored:
            meaning.eps = numbers.constant(rational(stored["at_eps"]))
        if self.obligation.powers:
            return
        meaning.table = meaning.read_table(*map(stored.get, TABLE_KEYS))
        meaning.fail(-meaning.is_of_the_model(meaning.table))
        by_bundle = [stored.get("bid_bundle_values"), *stored.get("further_bid_bundle_values", ())]
        lies = zip_longest([stored["bids"], *stored.get("further_bids", ())], by_bundle) if stored.get("bids") else ()
        meaning.bids = [meaning.read_table(*bids, stored.get("weights")) for bids in lies]
        sizes = {(len(table.rows), table.columns) for table in (meaning.table, *meaning.bids)}
        require(sizes == {self.obligation.size}, "a table is of another size")

    def _on_a_family(self, stored: Any, powers: Powers) -> Literal:
        """That f makes it true, or undefined, on each table. A table that is out of scope spoils the whole family."""
        meaning, assumption, holds = self.meaning, self.obligation.assumption or Node("truth", "truth", data=True), []
        tables = [meaning.read_table(*map(each.get, TABLE_KEYS)) for each in stored["tables"]]
        for meaning.table in tables:
            meaning.fail(-self.f.both(meaning.is_of_the_model(meaning.table), meaning.of(assumption, {})))
        meaning.powers, meaning.family = powers, dict.fromkeys(x.alone(meaning.model.is_additive)[1:] for x in tables)
        for meaning.table in tables:
            holds.append(self.f.either(*meaning.apart(self.obligation.bad, {})))
        return self.f.all(holds)

    # Three rules narrow the tables to look at. They apply in this order.

    def _with_equal_rows(self, table: Table, rules: Any) -> Table:
        """Where the assumption says that two agents agree on everything, one row serves both."""
        if not (pairs := rules.get("equal_rows")) or self.obligation.assumption is None:
            return table
        free = Proof(Obligation("", self.obligation.assumption, self.obligation.size), self.meaning.model, {})
        rows = list(table.rows)
        for i, j in pairs:
            require(free.has_equal_rows(i, j), "the assumption does not make two rows equal")
            rows[j] = rows[i]
        return replace(table, rows=rows)

    def has_equal_rows(self, i: int, j: int) -> bool:
        equations = map(self.meaning.numbers.equal, self.meaning.table.rows[i], self.meaning.table.rows[j])
        return all(fact in self.facts for equation in equations for fact in self.f.conjuncts(equation))

    def asserts_only_strictly(self) -> bool:
        """Whether the formula has the table's unknowns alone, and each of its comparisons only helps it to hold.
        Then the tables that meet it form an open set, and the model's interior comes near each. So if there is one,
        there is one without ties: none of the proof's polynomials is 0 there, however it is renamed.
        """
        pending, seen = [self.root], {TRUE, FALSE}
        while pending:
            if (literal := pending.pop()) not in seen:
                seen.add(literal)
                if isinstance(content := self.f.terms[abs(literal)], tuple):
                    pending += content if literal > 0 else [-part for part in content]
                elif literal < 0:
                    return False
        return not self.f.definitions and not self.meaning.quantifiers

    def movable(self, sort: str) -> list[int]:
        """The agents or items that the statement treats alike. No operation tells them apart but those named here."""
        nodes, count = walk(self.obligation.bad, {}), self.obligation.size[sort == "item"]
        by_place = any(node.op in ("position", "pick") and node.args[0].sort == sort for node in nodes)
        by_order = any(node.op in ("algorithm", "allocate") or (node.op, sort) == ("greedy", "item") for node in nodes)
        by_weight = sort == "agent" and isinstance(self.meaning.model.weights, tuple)
        named = {node.data for node in nodes if node.op == sort}
        return [] if by_place or by_order or by_weight else [number for number in range(count) if number not in named]

    def _renamed(self, first: int, tests: Any) -> None:
        """Rename the items so that the first agent's values fall. Then rename the other agents, so that their answers
        to some tests fall in dictionary order. A test asks whether a weighted sum of her values for items is above 0.
        """
        f, items, is_additive = self.f, self.obligation.size[1], self.meaning.model.is_additive
        values = [[row[o if is_additive else 1 << o].top for o in range(items)] for row in self.meaning.table.rows]
        for earlier, later in pairwise(self.movable("item")):
            self.assume(-f.exceeds(values[first][later], values[first][earlier]))
        weights = [[whole(weight, -1000, 1000) for weight in test] for test in tests[:1000]]
        answers = [[f.is_positive(f.sum(zip(test, row, strict=True))) for test in weights] for row in values]
        for earlier, later in pairwise(agent for agent in self.movable("agent") if agent != first):
            in_order = TRUE
            for x, y in reversed(list(zip(answers[earlier], answers[later], strict=True))):
                in_order = f.both(f.either(x, -y), f.either(f.both(x, -y), in_order))
            self.assume(in_order)

    def step(self, *step: Any) -> None:
        f, numbers, quantifiers = self.f, self.meaning.numbers, self.meaning.quantifiers
        match step:
            case "chain", clause, hints:
                self.clauses.append(self._by_hints(clause, hints))
            case "sum", parts:
                self.clauses.append(self._by_weights(parts))
            case "fact", literal if self._literal(literal) in self.facts:
                self.clauses.append([literal])
            case "part", conjunction, part if self._literal(part) in f.conjuncts(self._literal(conjunction)):
                self.clauses.append([-conjunction, part])  # if a conjunction holds, so does each part
            case "all", conjunction:  # if all its parts hold, so does a conjunction
                self.clauses.append([conjunction, *(-part for part in f.conjuncts(self._literal(conjunction)))])
            case "atom", terms if self._polynomial(terms).constant is None:  # "it is above 0" gets the next number
                f.term(self._polynomial(terms))
            case "witness", place:  # if some member meets a quantifier's condition, new unknowns stand for one
                flag, domain, condition, self.meaning.table = quantifiers[place]
                guard, member = domain.member([numbers.unknown(domain.sign) for _ in range(domain.size)])
                self.assume(f.either(-flag, f.both(guard, condition(member))))
            case "instance", place, tops, *divisor if len(tops) == quantifiers[place][1].size:  # if it does, some does
                flag, domain, condition, self.meaning.table = quantifiers[place]
                scale = numbers.reciprocal(Quotient(self._polynomial(divisor[0]) if divisor else f.one))
                guard, member = domain.member([numbers.product(Quotient(self._polynomial(x)), scale) for x in tops])
                self.assume(f.either(flag, -f.both(guard, condition(member))))
            case _:
                raise Wrong(f"no rule allows the step {json.dumps(step):.80}")

    def _literal(self, stored: Any) -> Literal:
        require(type(stored) is int and 0 < abs(stored) < len(self.f.terms), "a step has a literal that does not exist")
        return int(stored)

    def _polynomial(self, stored: Any) -> Polynomial:
        """Each term is a coefficient, followed by the numbers of its unknowns."""
        f, last = self.f, len(self.f.signs) - 1
        terms = ((rational(c), tuple(sorted(whole(x, 0, last) for x in unknowns))) for c, *unknowns in stored)
        return f.sum((c, f.polynomial({monomial: 1})) for c, monomial in terms)

    def _by_weights(self, parts: Any) -> list[Literal]:
        """Each part is a weight above 0, then comparisons, which are multiplied. They cannot all hold: by them the sum
        is above 0 and by its signs it is not, or by them it is at least 0 and by its signs it is below.
        """
        f, clause, is_strict, total = self.f, [], self.has_no_ties, dict[Monomial, Rational]()
        for weight, *literals in parts:
            require(type(weight) is int and weight > 0 and literals, "a weight is not a whole number above 0")
            factors = [x for x in (f.terms[abs(self._literal(x))] for x in literals) if isinstance(x, Polynomial)]
            require(len(factors) == len(literals), "a sum has a part that is no comparison")
            way = (-1) ** sum(literal < 0 for literal in literals)  # the denial of p > 0 is -p ≥ 0
            for monomial, coefficient in reduce(f.times, factors).terms.items():
                total[monomial] = total.get(monomial, 0) + way * weight * coefficient
            is_strict = is_strict or min(literals) > 0
            clause += [-literal for literal in literals]
        below = f.sign(Polynomial({monomial: c for monomial, c in total.items() if c}, 0), -1)
        require(clause and (below == ABOVE_0 or (below and is_strict)), "a weighted sum is no contradiction")
        return clause

    def _by_hints(self, clause: Any, hints: Any) -> list[Literal]:
        """If the clause fails, each hinted clause in turn has one literal left, and the last has none."""
        false = set(map(self._literal, clause))
        for hint in hints:
            if not (left := [literal for literal in self.clauses[hint] if literal not in false]):
                return list(clause)
            if len(left) > 1 and len(set(left)) > 1:
                break
            false.add(-left[0])
        raise Wrong("a clause does not follow from its hints")


def meet(obligation: Obligation, model: Model, part: Any, folder: Path) -> None:
    require(not obligation.may_choose or obligation.may_choose in part, "no proof is stored", Gap)
    require(part or obligation.table is not None, "no proof is stored", Gap)
    proof = Proof(obligation, model, part)
    for step in part.get("steps", ()):
        proof.step(*step)
    if "file" in part:  # more steps, one to a line, in a compressed file beside the certificate
        require(re.fullmatch(r"\w[\w.-]{0,200}", part["file"]), "the name of a proof's file is not plain", Unreadable)
        require((path := folder / part["file"]).is_file(), f"the file {part['file']!a} is missing", Gap)
        most = min(MOST_BYTES_OF_STEPS, 1000 + 100 * path.stat().st_size)  # no real proof packs so well
        with gzip.open(path) as file:
            require(file.seek(most) < most and file.seek(0) == 0, "a proof is too long when unpacked", Unreadable)
            while line := file.readline(MOST_BYTES):
                proof.step(*json.loads(line))
    if FALSE not in proof.facts and proof.clauses[-1:] != [[]]:
        require(part or proof.root == TRUE, "no proof is stored", Gap)
        raise Wrong("it is not so" if proof.root == TRUE else "its proof does not reach a contradiction")


# 6. Verdicts ----------------------------------------------------------------------------------------------------------


@total_ordering
class Irrational:
    """A bound with a square root in it."""

    def __init__(self, text: str) -> None:
        self.text, self.node = _spelled_out(text), read_number(text)

    def _is(self, relation: str, other: Any) -> bool:
        holds, undefined = Meaning(Model()).apart(Node("compare", "truth", [self.node, _number(other)], relation), {})
        require(undefined == FALSE, "a bound has no value")
        return bool(holds == TRUE)

    def __eq__(self, other: object) -> bool:
        return other is not None and self._is("==", other)

    def __lt__(self, other: object) -> bool:
        return self._is("<", other)

    def __str__(self) -> str:
        return self.text


Extended = Fraction | Irrational | float  # the one float is infinity
VERDICTS, UNBOUNDED = ("proved", "refuted", "repaired", "vacuous", "unknown"), "unbounded"
KINDS = {"always": "For every table", "sometimes": "For some table", "example": "On each given table"}
KINDS |= {"worst_case": "The supremum over the tables", "no_mechanism": "No one mechanism f serves every table"}
KINDS |= {"best_possible": "The least, over all mechanisms f, of the supremum over the tables"}


def _read_bound(text: Any) -> Any:
    return math.inf if text == UNBOUNDED else Irrational(text) if "√" in str(text) else rational(text)


def _number(bound: Extended) -> Node:
    if isinstance(bound, Irrational):
        return bound.node
    return Node("infinity", "number") if bound == math.inf else Node("number", "number", data=bound)


def _not(node: Node) -> Node:
    return Node("not", "truth", [node])


@cache
def _pinned(node: Node, way: int) -> Node:
    """Each outermost "there is a report" takes the author's bids alone. `way` is -1 if denied, and 0 for no bids."""
    ways = {"not": [-1], "implies": [-1, 1], "when": [0, 1, 1], "exists": [1, 0, 1], "forall": [-1, 0, 1]}
    ways |= {"where": [1, 0, 1], "choose": [1, 0, 1], "and": [1] * len(node.args), "or": [1] * len(node.args)}
    if way and node.op in ("exists", "forall") and node.args[0].op in ("reports", "misreports"):
        given = Node(node.op, "truth", [Node("given", "problem*", node.args[:1]), *node.args[1:]])
        return given if (node.op == "exists") == (way > 0) else node
    args = map(_pinned, node.args, [way * sign for sign in ways.get(node.op, ())])
    return Node(node.op, node.sort, list(args)) if way and node.op in ways else node


class Report(NamedTuple):
    met: list[str]
    gaps: list[str]  # what the verdict rests on, and is not checked
    details: list[str]  # what the certificate also says, and is not checked


class Certificate:
    def __init__(self, document: Any) -> None:
        self.document, self.kind, self.verdict = document, document["kind"], document["verdict"]
        self.proof, self.report = document.get("proof") or {"format": 1, "parts": {}}, Report([], [], [])
        is_known = whole(document["format"], 1, 999) <= 3 and whole(self.proof["format"], 1, 999) == 1
        require(is_known and self.kind in KINDS and self.verdict in VERDICTS, "its format is unknown here", Unreadable)
        self.statement, self.assumption, self.model = read_statement(document["statement"])
        self.is_a_number, is_about_f = self.kind in ("worst_case", "best_possible"), document["format"] == 3
        self.powers = Powers(*(document[key] for key in Powers._fields)) if is_about_f else None
        without_f = [self.assumption] if is_about_f else [self.assumption, self.statement]
        suits = [
            self.statement.sort == ("number" if self.is_a_number else "truth"),
            is_about_f == (self.kind in ("no_mechanism", "best_possible")),
            all(type(power) is bool for power in self.powers or ()),
            all(node.op != "mechanism" for root in without_f if root for node in walk(root, {})),
        ]
        require(all(suits), "its statement does not suit its kind", Unreadable)
        require(read_model(document.get("model")) == self.model, "`model` is not that of the statement", Unreadable)
        self.cases, self.witness = list(document["cases"]), document.get("attained_by") or document.get("witness")
        self.spans = [[x if x == "any" else whole(x, 1, 64) for x in (n, m)] for n, m in document.get("spans", [])]
        listed = [document[key] for key in ("sizes", "sizes_proved", "sizes_empty")]
        require(max(map(len, [self.cases, self.spans, *listed])) <= 5000, "it has too many sizes or tables", Unreadable)
        self.sizes, self.proved, self.empty = ([(whole(n, 1, 500), whole(m, 1, 10**5)) for n, m in x] for x in listed)
        self.ops = {node.op for node in walk(self._given(self.statement), {})}
        has_eps = self.kind == "example" and all(case.get("eps") for case in self.cases)
        require((self.sizes or self.spans) and (has_eps or "eps" not in self.ops), "it lacks its scope", Unreadable)

    def described(self) -> str:
        scope = ", ".join(f"{n}x{m}" for n, m in self.spans or self.sizes)
        model = json.dumps(self.document.get("model") or {"values": "goods", "additive": True, "weights": None})
        lines = [f"{KINDS[self.kind]} p of size (agents x items) {scope}", f"  in the model: {model}"]
        lines += [f"  where f is: {json.dumps(self.powers._asdict())}"] if self.powers else []
        for heading, root in (("that meets the assumption", self.assumption), ("the statement", self.statement)):
            lines += [f"  {heading}:", *(f"    {line}" for line in printed(root))] if root else []
        bounds = ["lower", "upper", "attained", "equals"] * (self.is_a_number and self.verdict != "vacuous")
        family = ["tables", "eps", "formula"] * bool(self.powers and self.verdict != "vacuous")
        shown = {key: self.document.get(key) for key in (*bounds, *family, "cases")} | {"witness": self.witness}
        lines += [f"{key}: {json.dumps(value)}" for key, value in shown.items() if value not in (None, [])]
        return _spelled_out("\n".join([*lines, f'verdict: "{self.verdict}"']).replace("\\u221a", "√"))

    def _given(self, node: Node) -> Node:
        return Node("and", "truth", [self.assumption, node]) if self.assumption else node

    def _compared(self, relation: str, bound: Extended) -> Node:
        return Node("compare", "truth", [self.statement, _number(bound)], relation)

    def _gives(self, condition: object) -> None:
        require(condition, "its witness, sizes and bounds do not give its verdict")

    def _size(self, table: Any) -> tuple[int, int]:
        is_in_a_span = any(n in ("any", size_of(table)[0]) and m in ("any", size_of(table)[1]) for n, m in self.spans)
        require(is_in_a_span if self.spans else size_of(table) in self.sizes, "a table is outside its sizes")
        return size_of(table)

    def _on(self, name: str, bad: Node, table: Any, may_choose: str = "") -> Obligation:
        self._gives("at_eps" not in table or (self.kind, self.verdict) == ("example", "refuted"))
        return Obligation(name, bad, self._size(table), None, table, may_choose if table.get("eps") else "")

    def _nowhere(self, name: str, bad: Node, is_whole: bool, is_needed: bool = True) -> Iterator[Obligation]:
        """No table that meets the assumption is bad: in the whole scope, or else at the sizes that it calls proved."""
        if is_whole and self.spans:
            where = f"Lean checks it in {lean!a:.200}" if (lean := self.proof.get("lean")) else "no Lean file is stored"
            (self.report.gaps if is_needed else self.report.details).append(f"the proof for any size ({where})")
            is_needed = False
        for n, m in [x for x in (self.sizes if is_whole and not self.spans else self.proved) if x not in self.empty]:
            yield Obligation(f"{name} at {n}x{m}", self._given(bad), (n, m), self.assumption, is_needed=is_needed)

    def _is_the_witness(self, case: Any) -> bool:
        keys = *TABLE_KEYS, "eps", *["bids", "bid_bundle_values"] * (case.get("bids") is not None)
        return all(case.get(key) == self.witness.get(key) for key in keys)

    def obligations(self) -> Iterator[Obligation]:
        require(set(self.empty) <= set(self.proved) <= set(self.sizes), "it calls sizes proved that it does not have")
        self._gives(self.kind == "example" or len(self.cases) <= (self.kind != "always"))
        anything, meets = Node("truth", "truth", data=True), "table meets the assumption"
        is_needed = self.kind == "worst_case" or self.verdict == "unknown" or not (self.witness or self.spans)
        for n, m in self.empty:
            yield Obligation(f"no {meets} at {n}x{m}", self._given(anything), (n, m), is_needed=is_needed)
        inhabited = [size for size in self.sizes if size not in self.empty]
        if self.verdict == "vacuous":
            self._gives(self.kind != "example" and not self.witness and (self.spans or not inhabited))
            yield from self._nowhere(f"no {meets}", anything, is_whole=True)
            return
        if self.verdict != "unknown" and not (self.witness or self.spans or self.powers):  # it must not be vacuous
            self._gives(inhabited)
            if self.assumption:
                yield Obligation(f"some {meets}", _not(self.assumption), inhabited[0], may_choose="table")
        by_kind = {"worst_case": self._of_a_worst_case, "example": self._of_an_example}
        yield from by_kind.get(self.kind, self._of_every_mechanism if self.powers else self._of_a_search)()

    def _of_a_search(self) -> Iterator[Obligation]:
        """A witness is a counterexample to an "always", or an example of a "sometimes"."""
        is_always, is_whole = self.kind == "always", not self.witness and self.verdict != "unknown"
        wanted, noun = (_not(self.statement), "counterexample") if is_always else (self.statement, "example")
        if self.witness:
            self._gives(self.verdict in (["refuted"] if is_always else ["proved", "repaired"]))
            self._gives(self.cases if self.verdict == "repaired" else all(map(self._is_the_witness, self.cases)))
            self._gives(size_of(self.witness) not in self.proved)
            pinned = _pinned(wanted, any(case.get("bids") for case in self.cases))
            is_one = self._given(pinned if self.verdict == "proved" else wanted)
            yield self._on(f"its witness is a{'n' * (not is_always)} {noun}", _not(is_one), self.witness)
            if self.verdict == "repaired":
                yield self._on("the given table is no example", self._given(pinned), self.cases[0], "eps")
        elif is_whole:
            self._gives(self.verdict == ("proved" if is_always else "refuted"))
        yield from self._nowhere(f"there is no {noun}", wanted, is_whole, is_needed=not self.witness)

    def _of_an_example(self) -> Iterator[Obligation]:
        self._gives({*self.sizes} == {*map(size_of, self.cases)} and not (self.assumption or self.proved or self.spans))
        self._gives(self.verdict != "repaired" and bool(self.witness) == (self.verdict != "unknown"))
        pinned = [_pinned(self.statement, bool(case.get("bids"))) for case in self.cases]
        if self.verdict == "proved":
            self._gives(self._is_the_witness(self.cases[0]))
            for k, case in enumerate([self.witness, *self.cases[1:]]):
                yield self._on(f"it holds on table {k + 1}", _not(pinned[k]), case)
        elif self.verdict == "refuted":
            shown, eps = self._numbers(self.witness, None), self.witness.get("at_eps")
            given = [k for k, case in enumerate(self.cases) if shown and self._numbers(case, eps) == shown]
            require(given, "its witness is not a given table")
            table = self.witness | {key: self.cases[given[0]].get(key) for key in ("bids", "bid_bundle_values")}
            yield self._on("it fails on its witness", pinned[given[0]], table)

    def _numbers(self, table: Any, eps: Any) -> list[list[Rational | None]] | None:
        """For a family they are those at eps, which must be in its interval. None if the two do not go together."""
        meaning, ends = Meaning(self.model), list(map(rational, table.get("eps") or ()))
        if bool(ends) != (eps is not None) or (ends and not ends[0] < rational(eps) < ends[1]):
            return None
        meaning.eps = meaning.numbers.constant(rational(eps)) if ends else None
        read = meaning.read_table(*map(table.get, TABLE_KEYS))
        require(meaning.undefined == FALSE and not meaning.f.squares, "an entry of a table has no rational value")
        return [[entry.top.constant for entry in row] for row in (*read.rows, read.weights)]

    def _of_every_mechanism(self) -> Iterator[Obligation]:
        """A mechanism for the whole scope is one for any family within it. That one exists is never checked here."""
        tables, eps, formula = map(self.document.get, ("tables", "eps", "formula"))
        self._gives(not (self.cases or self.witness or self.empty) and self.verdict != "repaired")
        (_, gaps, details), bad, name = self.report, self.statement, "no mechanism serves its tables"
        details += ["the mechanisms at the sizes that it calls proved"] * bool(self.proved)
        if not self.is_a_number:
            self._gives(bool(tables) == (self.verdict == "proved"))
            gaps += ["that some mechanism serves every table"] * (self.verdict == "refuted")
        else:
            lower, upper, _, attained, is_above = self._bounds(tables)
            (details if is_above else gaps).extend([f"that some mechanism keeps to {upper}"] * (upper < math.inf))
            details += ["whether the value is attained"] * (attained is not None and bool(eps or not attained))
            name, least = "no mechanism is below its bound on its tables", _number(lower)
            try:  # each eps has its own family and bound, and these come as near to the lower bound as you like
                if tables and eps:
                    require(formula, "no bound in eps is stored", Gap)
                    limit = self._limit(tables[0] | {"eps": eps}, least := read_number(formula), None)
                    require(limit == lower, "the limit of its bound in eps is not its lower bound")
            except Gap as gap:
                gaps.append(f"its lower bound: {gap}")
                return
            bad = Node("compare", "truth", [self.statement, least], "<")
        if tables:
            family, size = {"tables": tables, "eps": eps}, max(map(self._size, tables))
            yield Obligation(name, bad, size, self.assumption, family, powers=self.powers)

    def _bounds(self, witness: Any) -> tuple[Any, Extended, Extended | None, Any, bool]:
        """The lower and the upper one, the value, whether it is attained, and whether it is above the author's."""
        stated = (self.document.get(key) for key in ("lower", "upper", "value", "equals"))
        lower, upper, value, equals = (x if x is None else _read_bound(x) for x in stated)
        attained, upper = self.document.get("attained"), math.inf if upper is None else upper
        is_above = equals is not None and lower is not None and lower > equals
        fitting = ["unknown"] if value is None else ["proved", "repaired"] if self.cases else ["proved"]
        self._gives(self.verdict in (["refuted"] if is_above or (equals is not None and upper < equals) else fitting))
        self._gives(value == (lower if lower == upper else None) and (lower is None or lower <= upper))
        self._gives(attained is None or (type(attained) is bool and value is not None))
        self._gives(bool(witness) == (lower is not None))
        return lower, upper, value, attained, is_above

    def _of_a_worst_case(self) -> Iterator[Obligation]:
        lower, upper, value, attained, is_above = self._bounds(self.witness)
        if lower is not None:
            name = "its witness has the value of its lower bound"
            yield from self._has_the_value(name, self.witness, lower, True, exactly=attained)
        for case in self.cases if value is not None and self.verdict != "refuted" else ():
            name = f"the given table {'has' if self.verdict == 'proved' else 'lacks'} that value"
            yield from self._has_the_value(name, case, value or Fraction(0), self.verdict == "proved")
        if upper < math.inf or (attained is False and any(x.op == "infinity" for x in walk(self.statement, {}))):
            above = self._compared(relation := ">=" if attained is False else ">", upper)
            yield from self._nowhere(f"no value is {relation} {upper}", above, is_whole=True, is_needed=not is_above)
        if self.proved and (value is None or value == math.inf):
            self.report.details.append("the bounds at the sizes that it calls proved")

    def _has_the_value(self, name: str, table: Any, value: Extended, has_it: bool, exactly: Any = False) -> Any:
        """A family has it if its values come as near as you like, or `exactly` to it, at its interval's lower end."""
        is_so = self._given(self._compared("==", value))
        obligation = self._on(name, _not(is_so) if has_it else is_so, table, "" if has_it else "eps")
        if not table.get("eps"):
            return [obligation]
        try:
            obligation.refuse_if_too_long()
            is_near = self._limit(table, self.statement, is_so if exactly else self.assumption) == value
            if is_near and self.assumption and table is not self.witness:  # an author's must meet it throughout
                return [obligation._replace(bad=_not(self.assumption) if has_it else self.assumption)]
            require(is_near == has_it, f"it says that {name}, but its limit says otherwise")
            self.report.met.append(f"{name}, in the limit")
        except Gap as gap:
            self.report.gaps.append(f"{name}: {gap}")
        return []

    def _limit(self, table: Any, number: Node, condition: Node | None) -> Extended | None:
        """None if the tables near the lower end have no value, or do not meet the condition."""
        f, (low, high) = (meaning := Meaning(self.model)).f, map(rational, table["eps"])
        require(low < high, "an interval is empty")
        f.is_near_0, meaning.eps = True, Quotient(f.sum([(low, f.one), (1, f.unknown(ABOVE_0))]))
        meaning.table = meaning.read_table(*map(table.get, TABLE_KEYS))
        is_allowed = meaning.of(condition, {}) if condition else TRUE
        top, factors, infinite = meaning.numbers.flat(meaning.of(number, {}))
        if f.all([meaning.is_of_the_model(meaning.table), is_allowed, -meaning.undefined]) != TRUE:
            return None
        require(not f.squares, "it takes a limit of a statement with `sqrt`", Gap)
        if infinite == TRUE or not top.terms:
            return math.inf if infinite == TRUE else Fraction(0)
        (above, x), (below, y) = min(top.terms.items()), min(reduce(f.times, factors, f.one).terms.items())
        return Fraction(x) / y if above == below else Fraction(0) if above > below else math.inf if x > 0 else None

    def checked(self, folder: Path) -> Report:
        trusted = ["that the Python function does what the certificate records of it"] * ("algorithm" in self.ops)
        report = self.report = Report([], trusted, [])
        for obligation in list(self.obligations()):
            try:
                meet(obligation, self.model, self.proof["parts"].get(obligation.name, {}), folder)
                report.met.append(obligation.name)
            except Gap as gap:
                (report.gaps if obligation.is_needed else report.details).append(f"{obligation.name}: {gap}")
            except Wrong as wrong:
                raise Wrong(f"it says that {obligation.name}, but {wrong}") from None
        return report


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    require(len(dict(pairs)) == len(pairs), "a key is repeated", Unreadable)
    return dict(pairs)


def check(path: Path, show: Callable[[str], object] = lambda text: None) -> Report:
    """Raises Wrong or Unreadable."""
    sys.setrecursionlimit(max(sys.getrecursionlimit(), 3000))
    try:
        require(path.is_file() and path.stat().st_size <= MOST_BYTES, "it is no file, or is over 50 MB", Unreadable)
        certificate = Certificate(json.loads(path.read_bytes(), object_pairs_hook=_without_repeats))
        show(certificate.described())
        return certificate.checked(path.parent)
    except (Wrong, Unreadable):
        raise
    except Exception as error:  # whatever else goes wrong, nothing is confirmed
        raise Unreadable(f"it is no whole JSON document, or a field is missing or malformed ({error!a:.200})") from None


def main(arguments: Sequence[str]) -> int:
    if len(arguments) != 1 or arguments[0].startswith("-"):
        print(__doc__)
        return 2
    try:
        report = check(Path(arguments[0]), print)
    except (Wrong, Unreadable) as error:
        print(f"{'WRONG' if isinstance(error, Wrong) else 'CANNOT BE READ'}: {error}")
        return 1 if isinstance(error, Wrong) else 2
    headings = "checked", "not checked, and not needed for the verdict", "STILL TRUSTED"
    for heading, lines in zip(headings, (report.met, report.details, report.gaps), strict=True):
        print("".join(f"{heading}: {line}\n" for line in lines), end="")
    print("The verdict is not checked in full." if report.gaps else "The verdict is checked in full.")
    return 3 if report.gaps else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
