"""Checks a certificate of a statement about fair division.  Usage: python3 check.py NAME.json

Exit code: 0 if the whole verdict is checked, 1 if the certificate is wrong, 2 if it cannot be read, and 3 if steps
are left, which it names. It needs Python 3.11 and nothing else. It does not search, and runs nothing from the file.

The method. A verdict comes down to obligations, each of the form "this cannot happen": at one size, or on one table.
The statement is written out there as a formula over comparisons of polynomials, with an unknown for each utility. On
a table of numbers that formula is usually just true or false. Otherwise the certificate lists steps that refute it.

    1. Formulas      "and", "not", and `polynomial > 0`
    2. Numbers       quotients, infinity, and least and greatest values
    3. Statements    reading and printing them
    4. Tables        of numbers, or of unknowns
    5. Meaning       what each operation of the language means
    6. Proofs        the rules, and the steps
    7. Verdicts      the obligations of each verdict
"""

from __future__ import annotations

import ast
import gzip
import json
import math
import re
import sys
import zlib
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache, reduce
from itertools import combinations, pairwise, permutations, product
from pathlib import Path
from typing import Any, NamedTuple

MOST_BYTES, MOST_BYTES_OF_STEPS = 50_000_000, 500_000_000
MOST_NODES, MOST_DEPTH = 100_000, 150  # of a statement
MOST_MEMBERS, MOST_VISITS = 2_000_000, 200_000_000  # of one domain, and of all domains together
MOST_TERMS, MOST_BITS = 3_000_000, 1_000_000


class Wrong(Exception):
    """The certificate says something that is not so."""


class Unreadable(Exception):
    pass


class Gap(Exception):
    """An obligation is neither met nor refuted."""


def require(condition: object, otherwise: str, kind: type[Exception] = Wrong) -> None:
    if not condition:
        raise kind(otherwise)


def whole(value: Any, low: int, high: int) -> int:
    require(type(value) is int and low <= value <= high, f"a whole number from {low} to {high} is wanted", Unreadable)
    return int(value)


def rational(text: Any) -> Fraction:
    require(re.fullmatch(r"-?[0-9]{1,4000}(/0*[1-9][0-9]{0,4000})?", str(text)), "a fraction is wanted", Unreadable)
    return Fraction(str(text))


# 1. Formulas ----------------------------------------------------------------------------------------------------------

Literal = int  # the number of a term, or minus that for its negation
Monomial = tuple[int, ...]  # the numbers of its unknowns, in order
Rational = Fraction | int
TRUE, FALSE = 1, -1
ANY_SIGN, AT_LEAST_0, ABOVE_0 = range(3)


class Polynomial:
    """Only `Formulas.polynomial` makes one, so equal polynomials are the same object."""

    def __init__(self, terms: dict[Monomial, Rational], serial: int) -> None:
        self.terms, self.serial = terms, serial
        self.constant: Rational | None = terms.get((), 0) if terms.keys() <= {()} else None


class Formulas:
    """A term is a tuple of literals that all hold, a polynomial that is above 0, or None for a bare truth value."""

    def __init__(self) -> None:
        self.terms: list[tuple[Literal, ...] | Polynomial | None] = [None, ()]
        self.signs: list[int] = []  # what is known of each unknown from the start
        self.definitions: dict[int, Literal] = {}  # of the unknowns that stand for a choice or an extreme
        self.is_near_0 = False  # whether the one unknown is above 0 and as small as need be
        self._numbers: dict[object, int] = {(): TRUE}
        self._polynomials: dict[object, Polynomial] = {}
        self._choices: dict[object, Polynomial] = {}
        self._steps: dict[Monomial, tuple[Literal, Polynomial, Polynomial]] = {}  # the choices between constants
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

    def expanded(self, left: Polynomial, right: Polynomial) -> Polynomial:
        """Their product, term by term."""
        require(len(left.terms) * len(right.terms) <= 100_000, "a product is too large to write out", Gap)
        terms: dict[Monomial, Rational] = {}
        for (first, x), (second, y) in product(left.terms.items(), right.terms.items()):
            monomial, z = tuple(sorted(first + second)), x * y
            is_small = len(monomial) <= 256 and max(abs(z.numerator), z.denominator).bit_length() <= MOST_BITS
            require(is_small, "a product is too large to write out", Gap)
            terms[monomial] = terms.get(monomial, 0) + z
        return self.polynomial(terms)

    def times(self, left: Polynomial, right: Polynomial) -> Polynomial:
        """A choice between constants, as in a count, is multiplied branch by branch. That keeps the product linear."""
        for one, other in ((left, right), (right, left)):
            if one.constant is None and other.constant is None and self._is_stepwise(one):
                return self.sum((c, self._times_step(monomial, other)) for monomial, c in one.terms.items())
        return self.expanded(left, right)

    def _is_stepwise(self, polynomial: Polynomial) -> bool:
        return all(not monomial or monomial in self._steps for monomial in polynomial.terms)

    def _times_step(self, monomial: Monomial, other: Polynomial) -> Polynomial:
        if not monomial:
            return other
        condition, then, otherwise = self._steps[monomial]
        return self.choice(condition, self.times(then, other), self.times(otherwise, other))

    def sign(self, polynomial: Polynomial, way: int = 1) -> int:
        """What the signs of its terms show of `way * polynomial`."""
        known = AT_LEAST_0
        for monomial, coefficient in polynomial.terms.items():
            least = min([self.signs[unknown] for unknown in monomial], default=ABOVE_0)
            if way * coefficient < 0 or least == ANY_SIGN:
                return ANY_SIGN
            known = max(known, least)
        return known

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
        if self.is_near_0:  # the term of the lowest degree outweighs the others
            return TRUE if polynomial.terms[min(polynomial.terms)] > 0 else FALSE
        return self.term(self.primitive(polynomial)[1])

    def exceeds(self, left: Polynomial, right: Polynomial) -> Literal:
        return self.is_positive(self.sum([(1, left), (-1, right)]))

    def are_equal(self, left: Polynomial, right: Polynomial) -> Literal:
        return self.both(-self.exceeds(left, right), -self.exceeds(right, left))

    def choice(self, condition: Literal, then: Polynomial, otherwise: Polynomial, sign: int = ANY_SIGN) -> Polynomial:
        """A new unknown, which is one or the other. `sign` is what the caller knows of it."""
        if condition < 0:
            condition, then, otherwise = -condition, otherwise, then
        if condition == TRUE or then is otherwise:
            return then
        sign = max(sign, min(self.sign(then), self.sign(otherwise)))
        if (key := (condition, then, otherwise, sign)) not in self._choices:
            self._choices[key] = chosen = self.unknown(sign)
            cases = (
                self.either(-condition, self.are_equal(chosen, then)),
                self.either(condition, self.are_equal(chosen, otherwise)),
            )
            self.definitions[number := len(self.signs) - 1] = self.all(cases)
            if self._is_stepwise(then) and self._is_stepwise(otherwise):
                self._steps[number,] = condition, then, otherwise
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


Number = Quotient | Extreme
FEW_OPTIONS = 24  # an extreme of more gets an unknown of its own, and is not compared option by option


class Numbers:
    def __init__(self, formulas: Formulas) -> None:
        self.f = formulas
        self.zero, self.one = Quotient(formulas.zero), Quotient(formulas.one)
        # Remembering only saves work, and lets equal numbers share their unknowns.
        self.less, self.flat, self._extreme = cache(self._less), cache(self._flat), cache(Extreme)

    def constant(self, value: Rational) -> Quotient:
        return Quotient(self.f.constant(value))

    def _over_one_bottom(self, numbers: Sequence[Quotient]) -> tuple[list[Polynomial], tuple[Polynomial, ...]]:
        if not any(number.bottom for number in numbers):
            return [number.top for number in numbers], ()
        common = reduce(Counter.__or__, (Counter(number.bottom) for number in numbers))
        tops = [reduce(self.f.times, (common - Counter(number.bottom)).elements(), number.top) for number in numbers]
        return tops, _in_order(common.elements())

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

    def sum(self, numbers: Iterable[Number]) -> Quotient:
        parts = [self.flat(number) for number in numbers]
        tops, bottom = self._over_one_bottom(parts)
        return Quotient(self.f.sum((1, top) for top in tops), bottom, self.f.any([part.infinite for part in parts]))

    def product(self, left: Quotient, right: Quotient) -> Quotient:
        bottom = _in_order(left.bottom + right.bottom)
        return Quotient(self.f.times(left.top, right.top), bottom, self.f.either(left.infinite, right.infinite))

    def negative(self, number: Quotient) -> Quotient:
        """Of a finite number."""
        return Quotient(self.f.scaled(-1, number.top), number.bottom)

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

    def choice(self, condition: Literal, then: Number, otherwise: Number, sign: int = ANY_SIGN) -> Number:
        if abs(condition) == TRUE:
            return then if condition == TRUE else otherwise
        first, second = self.flat(then), self.flat(otherwise)
        (x, y), bottom = self._over_one_bottom([first, second])
        infinite = self.f.branch(condition, first.infinite, second.infinite)
        return Quotient(self.f.choice(condition, x, y, sign if infinite == FALSE else ANY_SIGN), bottom, infinite)

    def extreme(self, is_greatest: bool, options: Iterable[tuple[Literal, Number]]) -> Number:
        """Some guard must hold on every table."""
        kept = tuple(dict.fromkeys(option for option in options if option[0] != FALSE))
        if len(kept) == 1 or all(guard == TRUE and self._is_known(x) for guard, x in kept):
            best = kept[0][1]
            for _, x in kept[1:]:
                best = x if (self.less(best, x) if is_greatest else self.less(x, best)) == TRUE else best
            return best
        if all(isinstance(x, Quotient) for _, x in kept):  # so that the same options in another order are the same
            kept = tuple(sorted(kept, key=lambda option: (option[0], self.flat(option[1]).top.serial)))
        found = self._extreme(is_greatest, kept)
        return found if len(kept) <= FEW_OPTIONS else self.flat(found)

    def _is_known(self, x: Number) -> bool:
        is_plain = isinstance(x, Quotient) and abs(x.infinite) == TRUE and not x.bottom and x.top.constant is not None
        return is_plain or self.f.is_near_0

    def _flat(self, number: Number) -> Quotient:
        """An extreme gets a new unknown: no option lies beyond it, and some option reaches it."""
        if isinstance(number, Quotient):
            return number
        f, leaves = self.f, list(_leaves(number))
        bottom = _in_order(reduce(Counter.__or__, (Counter(leaf.bottom) for leaf in leaves)).elements())
        infinite = -self.less(number, Quotient(f.one, (), TRUE))
        top = f.unknown(min(f.sign(leaf.top) for leaf in leaves))
        own = len(f.signs) - 1
        f.definitions[own] = f.either(infinite, self.equal(Quotient(top, bottom), number))
        return Quotient(top, bottom, infinite)

    def mean(self, options: Sequence[tuple[Literal, Number]]) -> Number:
        """Of those whose guards hold. Where none does, it is 0."""
        total = self.sum(self.choice(guard, x, self.zero) for guard, x in options)
        count = self.sum(self.choice(guard, self.one, self.zero) for guard, _ in options)
        found: Number = self.zero
        for k in range(1, len(options) + 1):
            if (is_k := self.equal(count, self.constant(k))) != FALSE:
                found = self.choice(is_k, self.product(total, self.constant(Fraction(1, k))), found)
        return found


def _in_order(factors: Iterable[Polynomial]) -> tuple[Polynomial, ...]:
    return tuple(sorted(factors, key=lambda factor: factor.serial))


def _leaves(number: Number) -> Iterator[Quotient]:
    if isinstance(number, Quotient):
        yield number
    else:
        yield from (leaf for _, option in number.options for leaf in _leaves(option))


# 3. Statements --------------------------------------------------------------------------------------------------------

# Each operation's arguments, result, and printed form. X is any one sort, X* is a domain of them, and "..." repeats an
# argument any number of times. {v} marks the variable of a binder, which is bound in the argument after it.
OPERATIONS = {
    "truth": "> truth | {data}",
    "number": "> number | {data}",
    "infinity": "> number | infinity",
    "eps": "> number | eps",
    "nobody": "> agent | nobody",
    "agent": "> agent | agent {data}",
    "item": "> item | item {data}",
    "problem": "> problem | p",
    "variable": "> X | {data}",
    "n": "problem > number | {0}.n",
    "m": "problem > number | {0}.m",
    "utility": "problem agent item > number | {0}.utility({1}, {2})",
    "value": "problem agent item* > number | {0}.value({1}, {2})",
    "weight": "problem agent > number | {0}.weight({1})",
    "entitlement": "problem agent > number | {0}.entitlement({1})",
    "allocate": "problem > allocation | {0}.allocate({data})",
    "valued_by": "allocation problem > allocation | {0}.valued_by({1})",
    "problem_of": "allocation > problem | {0}.problem",
    "owner": "allocation item > agent | {0}.owner({1})",
    "same": "X X > truth | ({0} is {1})",
    "agents": "problem > agent* | {0}.agents",
    "items": "problem > item* | {0}.items",
    "listed": "item ... > item* | {{{all}}}",
    "union": "item* item* > item* | ({0} with {1})",
    "intersection": "item* item* > item* | ({0} within {1})",
    "difference": "item* item* > item* | ({0} without {1})",
    "bundle": "allocation agent > item* | {0}.bundle({1})",
    "allocations": "problem > allocation* | {0}.allocations",
    "partial_allocations": "problem > allocation* | {0}.partial_allocations",
    "subsets": "X* > X** | subsets({0})",
    "where": "X* X truth > X* | {{{v} in {0} such that {2}}}",
    "argmin": "X* X number > X* | {{{v} in {0} with the least {2}}}",
    "argmax": "X* X number > X* | {{{v} in {0} with the greatest {2}}}",
    "greedy": "problem allocation number > allocation* | greedy({0}, keeping least for {v}: {2})",
    "algorithm": "problem > allocation* | the_algorithm({data}, {0})",
    "reports": "problem > problem* | {0}.reports",
    "misreports": "problem agent > problem* | {0}.misreports({1})",
    "unassigned": "problem > allocation | {0}.unassigned",
    "give": "allocation item agent > allocation | {0}.give({1}, {2})",
    "swap": "allocation agent agent > allocation | {0}.swap({1}, {2})",
    "only": "allocation > allocation* | {{{0}}}",
    "join": "allocation* allocation* > allocation* | ({0} with {1})",
    "choose": "X* X allocation* > allocation* | (the union over {v} in {0} of {2})",
    "rotations": "agent* agent agent* allocation > allocation* | {3}.rotations({v} in {0} wants {2})",
    "states": "allocation* allocation allocation* > allocation* | states(from {0}, with steps from {v} to {2})",
    "runs": "allocation* allocation allocation* > allocation* | outcomes(from {0}, with steps from {v} to {2})",
    "ends": "allocation* > truth | every_run_ends({0})",
    "payments": "problem > payments* | {0}.payments",
    "lotteries": "allocation* > lottery* | lotteries({0})",
    "paid": "payments agent > number | {0}[{1}]",
    "outcomes": "lottery > allocation* | {0}.outcomes",
    "position": "X > number | position({0})",
    "pick": "X number number ... > number | pick({all})",
    "and": "truth truth ... > truth | all_of({all})",
    "or": "truth truth ... > truth | any_of({all})",
    "not": "truth > truth | (not {0})",
    "implies": "truth truth > truth | ({0} implies {1})",
    "iff": "truth truth > truth | ({0} just if {1})",
    "when": "truth X X > X | ({1} if {0} else {2})",
    "forall": "X* X truth > truth | (for all {v} in {0}: {2})",
    "exists": "X* X truth > truth | (for some {v} in {0}: {2})",
    "compare": "number number > truth | ({0} {data} {1})",
    "add": "number number ... > number | sum({all})",
    "minimum": "number number ... > number | min({all})",
    "maximum": "number number ... > number | max({all})",
    "subtract": "number number > number | ({0} - {1})",
    "multiply": "number number > number | ({0} * {1})",
    "divide": "number number > number | ({0} / {1})",
    "power": "number number > number | power({0}, {1})",
    "negate": "number > number | (-{0})",
    "abs": "number > number | abs({0})",
    "count": "X* > number | count({0})",
    "total": "X* X number > number | (the sum over {v} in {0} of {2})",
    "product": "X* X number > number | (the product over {v} in {0} of {2})",
    "smallest": "X* X number number ... > number | (the least over {v} in {0} of {2}{default})",
    "largest": "X* X number number ... > number | (the greatest over {v} in {0} of {2}{default})",
    "heaviest_walk": "agent* agent number agent > number | heaviest_walk(from {3}, {v} in {0} to each term of {2})",
    "expected": "allocation* allocation number > number | (the expectation over {v} in {0} of {2})",
}
BINDERS = {op for op, declared in OPERATIONS.items() if "{v}" in declared}
OF_REALS = "reports", "misreports", "payments", "lotteries"  # only a quantifier can take such a domain
NEVER_EMPTY = "agents", "items", "allocations", "partial_allocations", "subsets"
PARTIAL = "agent", "item", "allocate", "algorithm", "infinity", "divide", "power", "pick", "expected"


class Node:
    def __init__(self, op: str, sort: str, args: Sequence[Node] = (), data: Any = None) -> None:
        self.op, self.sort, self.args, self.data = op, sort, tuple(args), data
        self.depth: int = 1 + max((arg.depth for arg in args), default=0)
        # The variables that its value depends on. Of a variable allocation, `problem_of` needs only the problem.
        self.free: tuple[Any, ...] = (self,) if op == "variable" else ()
        for place, arg in enumerate(args):
            bound = (args[1], (args[1], "problem")) if op in BINDERS and place in (1, 2) else ()
            self.free += tuple(x for x in arg.free if x not in bound and x not in self.free)
        if op == "problem_of" and args[0].op == "variable":
            self.free = ((args[0], "problem"),)
        # Whether it might be undefined on some table. Where it cannot be, a quantifier may stop at its first answer.
        may_be_nobody = op not in ("same", "give") and any(arg.op in ("owner", "nobody") for arg in args)
        may_be_empty = op in ("smallest", "largest") and len(args) == 3 and args[0].op not in NEVER_EMPTY
        self.may_fail: bool = op in PARTIAL or may_be_nobody or may_be_empty or any(arg.may_fail for arg in args)


def walk(root: Node) -> list[Node]:
    """Each node once, after its arguments."""
    seen: dict[Node, None] = {}

    def visit(node: Node) -> None:
        if node not in seen:
            for arg in node.args:
                visit(arg)
            seen[node] = None

    visit(root)
    return list(seen)


def read_statement(stored: Any) -> tuple[Node, Node | None, Model]:
    """The statement, its assumption and its model. The names of notions are labels, and are dropped."""
    require(len(stored["nodes"]) <= MOST_NODES, "the statement is too long", Unreadable)
    nodes: list[Node] = []
    for op, sort, places, data in stored["nodes"]:
        args = [nodes[whole(place, 0, len(nodes) - 1)] for place in places]
        node = args[0] if op == "named" else _read_node(op, sort, args[:1] if op == "ends" else args, data, len(nodes))
        require(node.depth <= MOST_DEPTH and len(node.free) <= MOST_DEPTH, "the statement is too deep", Unreadable)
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
        all(pattern.replace("X", x) == actual for pattern, actual in pairs),
        op not in BINDERS or (args[1].op == "variable" and len(args) <= 4),
        op not in ("same", "position", "pick") or x in ("agent", "item"),
        op != "when" or x in ("truth", "number"),
        op != "variable" or re.fullmatch(r"problem|payments|lottery|(agent|item|allocation)\*{0,4}", sort),
        not any(arg.op in OF_REALS for arg in args[op in ("forall", "exists") :]),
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
        require(max(Counter(sum(data, [])).values(), default=1) == 1, "an item is given twice", Unreadable)
    elif op in ("agent", "item", "number", "problem"):
        data = rational(data) if op == "number" else read_model(data) if op == "problem" else whole(data, 0, 10**6)
    return Node(op, sort, args, data)


def printed(root: Node) -> list[str]:
    """A long part that occurs twice gets a line of its own."""
    nodes, texts, lines = walk(root), dict[Node, str](), list[str]()
    uses = Counter(arg for node in nodes for arg in node.args)
    for node in nodes:
        parts = [texts[arg] for arg in node.args]
        data = ascii(node.data[0]) if node.op == "algorithm" else node.data
        extras = {
            "all": ", ".join(parts),
            "v": "".join(parts[1:2]),
            "default": "".join(f", or {x} if none" for x in parts[3:]),
        }
        texts[node] = OPERATIONS[node.op].split("| ")[1].format(*parts, data=data, **extras)
        if node is not root and len(texts[node]) > (60 if uses[node] > 1 else 400):
            lines.append(f"where T{len(lines) + 1} stands for {texts[node]}")
            texts[node] = f"T{len(lines)}"
    return [texts[root], *reversed(lines)]


# 4. Tables ------------------------------------------------------------------------------------------------------------


class Model(NamedTuple):
    sign: int = 1  # 1 for goods, -1 for chores, and 0 if an item may be either
    is_additive: bool = True
    weights: tuple[Fraction, ...] | str | None = None  # listed, "any", or none

    def __str__(self) -> str:
        kind = ("items of any sign", "goods", "chores")[self.sign]
        weights = ", ".join(map(str, self.weights)) if isinstance(self.weights, tuple) else self.weights or "equal"
        return f"{kind}; values {'add up' if self.is_additive else 'are given for each bundle'}; weights: {weights}"


def read_model(stored: Any) -> Model:
    if stored is None:
        return Model()
    weights = tuple(map(rational, stored["weights"])) if isinstance(stored["weights"], list) else stored["weights"]
    is_valid = type(stored["additive"]) is bool and (weights in (None, "any") or min(weights) > 0)
    require(is_valid, "the model is not valid", Unreadable)
    return Model({"goods": 1, "chores": -1, "mixed": 0}[stored["values"]], stored["additive"], weights)


@dataclass(frozen=True, eq=False)
class Table:
    """A row has an agent's value for each item. Without additivity it has one for each bundle, by bit mask."""

    rows: Sequence[Sequence[Quotient]]
    weights: Sequence[Quotient]
    columns: int
    arrived: int  # fewer than the columns while an online mechanism is at work


class Allocation(NamedTuple):
    table: Table
    owners: tuple[int | None, ...]


Members = Iterable[tuple[Literal, Any]]  # each is in the domain just where its guard holds, and none is listed twice


@dataclass(frozen=True)
class Allocations:
    """The members of a domain that is too long to hold."""

    table: Table
    owners: tuple[int | None, ...]

    def __iter__(self) -> Iterator[tuple[Literal, Allocation]]:
        later = (None,) * (self.table.columns - self.table.arrived)
        return ((TRUE, Allocation(self.table, x + later)) for x in product(self.owners, repeat=self.table.arrived))


@dataclass(frozen=True, eq=False)
class Outcomes:
    """Members that are not equally likely. `expectation` takes a number for each allocation."""

    members: Members
    expectation: Callable[[dict[Allocation, Number]], Number]
    ends: Literal = TRUE  # that no run of its procedure goes on for ever

    def __iter__(self) -> Iterator[tuple[Literal, Any]]:
        return iter(self.members)


class Reals(NamedTuple):
    """A domain with a member for each list of `size` numbers that meets a guard. It gives them all one `sign`."""

    size: int
    sign: int
    member: Callable[[Sequence[Quotient]], tuple[Literal, Any]]
    given: Sequence[Sequence[Quotient]] = ()  # lists that the certificate's witness offers


def is_of_the_model(numbers: Numbers, table: Table, model: Model) -> Literal:
    """Weights are above 0, the empty bundle is worth 0, and one more good never hurts, nor one more chore helps."""
    holds = [numbers.less(numbers.zero, weight) for weight in table.weights]
    for row in table.rows:
        pairs = [(numbers.zero, entry) for entry in row]
        if not model.is_additive:
            holds.append(numbers.equal(row[0], numbers.zero))
            pairs = [(row[s], row[s | 1 << o]) for s in range(len(row)) for o in range(table.columns) if not s >> o & 1]
        holds += [-numbers.less(*pair[:: -model.sign]) for pair in pairs if model.sign]
    return numbers.f.all(holds)


def unknown_value(numbers: Numbers, sign: int) -> Quotient:
    return Quotient(numbers.f.scaled(sign or 1, numbers.f.unknown(AT_LEAST_0 if sign else ANY_SIGN)))


def weights_of(
    numbers: Numbers, model: Model, agents: int, any_weights: Callable[[], list[Quotient]]
) -> list[Quotient]:
    listed = model.weights if isinstance(model.weights, tuple) else [Fraction(1)] * agents
    weights = any_weights() if model.weights == "any" else [numbers.constant(weight) for weight in listed]
    require(len(weights) == agents, "there is not one weight for each agent")
    return weights


def unknown_table(numbers: Numbers, model: Model, agents: int, items: int) -> Table:
    require(model.is_additive or items <= 12, "there are too many bundles to write out", Gap)
    empty, width = ([], items) if model.is_additive else ([numbers.zero], 2**items - 1)
    rows = [empty + [unknown_value(numbers, model.sign) for _ in range(width)] for _ in range(agents)]
    weights = weights_of(numbers, model, agents, lambda: [Quotient(numbers.f.unknown(ABOVE_0)) for _ in rows])
    return Table(rows, weights, items, items)


def size_of(stored: Any) -> tuple[int, int]:
    return whole(len(stored["utilities"]), 1, 500), whole(len(stored["utilities"][0]), 1, 100_000)


# 5. Meaning -----------------------------------------------------------------------------------------------------------

Scope = dict[Any, Any]


class Quantifier(NamedTuple):
    """A bare truth value says that some member of a domain of reals meets the condition. Rules put that to use."""

    flag: Literal
    domain: Reals
    condition: Callable[[Any], Literal]


class Meaning:
    """A truth is a literal, an agent or item is its number, nobody is None, and a domain is `Members` or `Reals`.

    `undefined` gathers the conditions under which a term has no value. There the value returned means nothing.
    """

    table: Table

    def __init__(self, model: Model) -> None:
        self.model, self.f = model, Formulas()
        self.numbers, self.undefined = Numbers(self.f), FALSE
        self.eps: Quotient | None = None
        self.bids: list[Table] = []
        self.quantifiers: list[Quantifier] = []
        self._remembered: dict[object, tuple[Any, Literal]] = {}
        self._values, self._visits = cache(self._value), 0
        self._rules = {op: getattr(self, "op_" + op) for op in OPERATIONS}

    def of(self, node: Node, scope: Scope) -> Any:
        if node.op == "variable":
            return scope[node]
        if node.op not in BINDERS:
            return self._rules[node.op](node, scope)
        if (key := (node, *[scope[variable] for variable in node.free])) not in self._remembered:
            if len(self._remembered) > 500_000:
                self._remembered.clear()
            before, self.undefined = self.undefined, FALSE
            self._remembered[key] = self._rules[node.op](node, scope), self.undefined
            self.undefined = before
        value, undefined = self._remembered[key]
        self.fail(undefined)
        return value

    def arguments(self, node: Node, scope: Scope) -> list[Any]:
        return [self.of(arg, scope) for arg in node.args]

    def fail(self, condition: Literal) -> None:
        if condition != FALSE:
            self.undefined = self.f.either(self.undefined, condition)

    def apart(self, node: Node, scope: Scope) -> tuple[Any, Literal]:
        """Its value, and where it is undefined."""
        before, self.undefined = self.undefined, FALSE
        value = self.of(node, scope)
        undefined, self.undefined = self.undefined, before
        return value, undefined

    def under(self, guard: Literal, node: Node, scope: Scope) -> Any:
        """It need be defined only where the guard holds."""
        if guard == TRUE:
            return self.of(node, scope)
        value, undefined = self.apart(node, scope)
        self.fail(self.f.both(guard, undefined))
        return value

    def binding(self, binder: Node, scope: Scope, member: Any) -> Scope:
        self._visits += 1
        if self._visits > MOST_VISITS:
            raise Gap("the statement is too large to write out")
        inner = {**scope, binder.args[1]: member}
        if isinstance(member, Allocation):
            inner[binder.args[1], "problem"] = member.table
        return inner

    def bodies(self, binder: Node, scope: Scope) -> Iterator[tuple[Literal, Any, Any]]:
        """Each member's guard, the member, and the binder's body there."""
        for guard, member in self.of(binder.args[0], scope):
            yield guard, member, self.under(guard, binder.args[2], self.binding(binder, scope, member))

    def united(self, members: Members) -> Members:
        guards: dict[Any, list[Literal]] = {}
        for guard, member in members:
            guards.setdefault(member, []).append(guard)
            require(len(guards) <= MOST_MEMBERS, "a domain is too large to write out", Gap)
        return tuple((guard, member) for member, some in guards.items() if (guard := self.f.any(some)) != FALSE)

    def somebody(self, agent: int | None) -> int:
        self.fail(TRUE if agent is None else FALSE)
        return agent or 0

    def finite(self, number: Number) -> Quotient:
        top, bottom, infinite = self.numbers.flat(number)
        self.fail(infinite)
        return Quotient(top, bottom)

    # Constants, problems and allocations

    def op_truth(self, node: Node, scope: Scope) -> Literal:
        return TRUE if node.data else FALSE

    def op_number(self, node: Node, scope: Scope) -> Number:
        return self.numbers.constant(node.data)

    def op_infinity(self, node: Node, scope: Scope) -> Number:
        return Quotient(self.f.one, (), TRUE)

    def op_eps(self, node: Node, scope: Scope) -> Number:
        if self.eps is None:
            raise Wrong("eps is used without an interval")
        return self.eps

    def op_nobody(self, node: Node, scope: Scope) -> None:
        return None

    def op_agent(self, node: Node, scope: Scope) -> int:
        is_there = node.data < (len(self.table.rows) if node.op == "agent" else self.table.columns)
        return self.somebody(node.data if is_there else None)

    def op_problem(self, node: Node, scope: Scope) -> Table:
        return self.table

    def op_problem_of(self, node: Node, scope: Scope) -> Any:
        return scope[node.free[0]] if node.args[0].op == "variable" else self.of(node.args[0], scope).table

    def op_n(self, node: Node, scope: Scope) -> Number:
        table = self.of(node.args[0], scope)
        return self.numbers.constant(len(table.rows) if node.op == "n" else table.arrived)

    def op_utility(self, node: Node, scope: Scope) -> Any:
        table, agent, item = self.arguments(node, scope)
        return table.rows[self.somebody(agent)][item if self.model.is_additive else 1 << item]

    def op_value(self, node: Node, scope: Scope) -> Number:
        table, agent, items = self.arguments(node, scope)
        return self._values(table, self.somebody(agent), items)

    def _value(self, table: Table, agent: int, items: tuple[tuple[Literal, int], ...], held: int = 0) -> Number:
        numbers, row = self.numbers, table.rows[agent]
        if self.model.is_additive:
            return numbers.sum(numbers.choice(guard, row[item], numbers.zero) for guard, item in items)
        if not items:
            return row[held]
        (guard, item), others = items[0], items[1:]
        with_it = self._values(table, agent, others, held | 1 << item)
        return with_it if guard == TRUE else numbers.choice(guard, with_it, self._values(table, agent, others, held))

    def op_entitlement(self, node: Node, scope: Scope) -> Any:
        table, agent = self.arguments(node, scope)
        return table.weights[self.somebody(agent)]

    def op_weight(self, node: Node, scope: Scope) -> Number:
        total = self.numbers.sum(self.of(node.args[0], scope).weights)
        return self.numbers.product(self.op_entitlement(node, scope), self.numbers.reciprocal(total))

    def op_allocate(self, node: Node, scope: Scope) -> Allocation:
        table, owners = self.of(node.args[0], scope), {o: i for i, bundle in enumerate(node.data) for o in bundle}
        if len(node.data) != len(table.rows) or max(owners, default=0) >= table.columns:
            self.fail(TRUE)
            owners = {}
        return Allocation(table, tuple(map(owners.get, range(table.columns))))

    def op_unassigned(self, node: Node, scope: Scope) -> Allocation:
        table = self.of(node.args[0], scope)
        return Allocation(table, (None,) * table.columns)

    def op_valued_by(self, node: Node, scope: Scope) -> Allocation:
        allocation, table = self.arguments(node, scope)
        return Allocation(table, allocation.owners)

    def op_owner(self, node: Node, scope: Scope) -> Any:
        allocation, item = self.arguments(node, scope)
        return allocation.owners[item]

    def op_same(self, node: Node, scope: Scope) -> Literal:
        left, right = self.arguments(node, scope)
        return TRUE if left == right else FALSE

    def op_give(self, node: Node, scope: Scope) -> Allocation:
        (table, owners), item, agent = self.arguments(node, scope)
        return Allocation(table, (*owners[:item], agent, *owners[item + 1 :]))

    def op_swap(self, node: Node, scope: Scope) -> Allocation:
        allocation, *agents = self.arguments(node, scope)
        return _rotated(allocation, [self.somebody(agent) for agent in agents])

    # Domains

    def op_agents(self, node: Node, scope: Scope) -> Members:
        table = self.of(node.args[0], scope)
        return _numbered(len(table.rows) if node.op == "agents" else table.arrived)

    def op_listed(self, node: Node, scope: Scope) -> Members:
        return tuple((TRUE, member) for member in dict.fromkeys(self.arguments(node, scope)))

    def op_bundle(self, node: Node, scope: Scope) -> Members:
        allocation, agent = self.arguments(node, scope)
        agent = self.somebody(agent)
        return tuple([(TRUE, item) for item, owner in enumerate(allocation.owners) if owner == agent])

    def op_union(self, node: Node, scope: Scope) -> Members:
        left, right = self.arguments(node, scope)
        return self.united([*left, *right]) if node.op == "union" else self._of_one_problem([*left, *right])

    def op_intersection(self, node: Node, scope: Scope) -> Members:
        (left, right), way = self.arguments(node, scope), 1 if node.op == "intersection" else -1
        in_right = {item: guard for guard, item in right}
        return self.united((self.f.both(guard, way * in_right.get(item, FALSE)), item) for guard, item in left)

    def op_allocations(self, node: Node, scope: Scope) -> Members:
        table = self.of(node.args[0], scope)
        owners = (*range(len(table.rows)), *[None] * (node.op == "partial_allocations"))
        require(len(owners) ** table.arrived <= MOST_MEMBERS, "there are too many allocations to go through", Gap)
        return Allocations(table, owners)

    def op_subsets(self, node: Node, scope: Scope) -> Members:
        members = list(self.of(node.args[0], scope))
        require(2 ** len(members) <= MOST_MEMBERS, "there are too many subsets to go through", Gap)
        parts = (part for size in range(len(members) + 1) for part in combinations(members, size))
        return tuple((self.f.all(guard for guard, _ in part), tuple((TRUE, x) for _, x in part)) for part in parts)

    def op_where(self, node: Node, scope: Scope) -> Members:
        kept = ((self.f.both(guard, holds), member) for guard, member, holds in self.bodies(node, scope))
        return tuple(entry for entry in kept if entry[0] != FALSE)

    def op_argmin(self, node: Node, scope: Scope) -> Members:
        return self._best(node.op == "argmax", list(self.bodies(node, scope)))

    def _best(self, is_greatest: bool, scored: Sequence[tuple[Literal, Any, Number]]) -> Members:
        f, numbers = self.f, self.numbers
        options = [(guard, score) for guard, _, score in scored]
        best = numbers.extreme(is_greatest, [*options, (-f.any([guard for guard, _ in options]), numbers.zero)])
        is_beaten = (numbers.less(score, best) if is_greatest else numbers.less(best, score) for _, score in options)
        return self.united((f.both(x[0], -beaten), x[1]) for x, beaten in zip(scored, is_beaten, strict=True))

    # Procedures and mechanisms

    def _of_one_problem(self, members: Members) -> Members:
        united = self.united(members)
        require(len({member.table for _, member in united}) <= 1, "it mixes allocations of different problems", Gap)
        return united

    def op_choose(self, node: Node, scope: Scope) -> Members:
        options = [(self.f.both(guard, own), x) for guard, _, some in self.bodies(node, scope) for own, x in some]
        return self._of_one_problem(options)

    def op_rotations(self, node: Node, scope: Scope) -> Members:
        allocation = self.of(node.args[3], scope)
        wants = {(i, j): guard for _, i, wanted in self.bodies(node, scope) for guard, j in wanted}
        agents = range(len(allocation.table.rows))
        require(len(agents) <= 8, "there are too many cycles of agents to go through", Gap)
        cycles = [x for length in agents[1:] for x in permutations(agents, length + 1) if x[0] == min(x)]
        is_wanted = (self.f.all(wants.get(pair, FALSE) for pair in pairwise((*x, x[0]))) for x in cycles)
        return self.united(zip(is_wanted, (_rotated(allocation, cycle) for cycle in cycles), strict=True))

    def op_states(self, node: Node, scope: Scope) -> Outcomes:
        def step(state: Allocation) -> tuple[Members, Literal]:
            return self.apart(node.args[2], self.binding(node, scope, state))

        return self._explored(self.of(node.args[0], scope), step, only_last=node.op == "runs")

    def op_ends(self, node: Node, scope: Scope) -> Any:
        return self.of(node.args[0], scope).ends

    def op_greedy(self, node: Node, scope: Scope) -> Outcomes:
        """Each item in turn goes to a bidder who keeps the index least, judged on the items so far; or to nobody."""
        f, numbers, table = self.f, self.numbers, self.of(node.args[0], scope)
        require(self.model.is_additive, "greedy is only for additive values", Unreadable)

        @cache
        def seen(count: int) -> Table:
            rows = [[*row[:count], *[numbers.zero] * (table.columns - count)] for row in table.rows]
            return Table(rows, table.weights, table.columns, count)

        def padded(problem: Table, owners: tuple[int | None, ...]) -> Allocation:
            return Allocation(problem, owners + (None,) * (table.columns - len(owners)))

        def step(state: Allocation) -> tuple[Members, Literal]:
            """Here a state lists the owners of the items so far."""
            if (item := len(state.owners)) == table.arrived:
                return (), FALSE
            scored, undefined = [], []
            for agent, row in enumerate(table.rows):
                if (bids := numbers.less(numbers.zero, row[item])) != FALSE:
                    owners = (*state.owners, agent)
                    score, fault = self.apart(node.args[2], self.binding(node, scope, padded(seen(item + 1), owners)))
                    scored.append((bids, Allocation(table, owners), score))
                    undefined.append(f.both(bids, fault))
            unwanted = -f.any([bids for bids, _, _ in scored]), Allocation(table, (*state.owners, None))
            return self.united([*self._best(False, scored), unwanted]), f.any(undefined)

        last = self._explored([(TRUE, Allocation(table, ()))], step, only_last=True)
        members = tuple((guard, padded(table, x.owners)) for guard, x in last)
        return Outcomes(members, lambda value: last.expectation({x: value[padded(table, x.owners)] for _, x in last}))

    def _explored(
        self, first: Members, step: Callable[[Allocation], tuple[Members, Literal]], only_last: bool
    ) -> Outcomes:
        """The states that runs reach, or those with no next state. A run takes each next state with equal chance."""
        f, first, steps, faults = self.f, tuple(first), dict[Allocation, Members](), dict[Allocation, Literal]()
        pending = [state for _, state in first]
        while pending:
            if (state := pending.pop()) not in steps:
                steps[state], faults[state] = step(state)
                pending += [after for _, after in steps[state]]
                require(len(steps) <= 30_000, "the procedure has too many states to go through", Gap)
        self._of_one_problem((TRUE, state) for state in steps)

        # Within a group of k states that can all lead to each other, a run that repeats none has fewer than k steps.
        reached, loops, groups = (
            dict.fromkeys(steps, FALSE) | {state: guard for guard, state in first},
            [],
            _groups(steps),
        )
        for group in groups:
            goes_on = dict.fromkeys(group, TRUE)  # for so many steps, without leaving the group
            for _ in group:
                goes_on = {x: f.any([f.both(guard, goes_on.get(y, FALSE)) for guard, y in steps[x]]) for x in group}
                for state in group:
                    for guard, after in steps[state]:
                        reached[after] = f.any([reached[after], f.both(reached[state], guard)])
            loops += [f.both(reached[state], goes_on[state]) for state in group]
        self.fail(f.any([f.both(reached[state], faults[state]) for state in steps]))
        stops = {state: -f.any([guard for guard, _ in steps[state]]) for state in steps}
        members = self.united((f.both(reached[x], stops[x] if only_last else TRUE), x) for x in steps)

        def expectation(value: dict[Allocation, Number]) -> Number:
            numbers, expected = self.numbers, dict[Allocation, Number]()
            if not only_last:
                return numbers.mean([(guard, value[state]) for guard, state in members])
            self.fail(f.any(loops))
            for group in reversed(groups):
                for state in group * len(group):
                    onward = numbers.mean([(guard, expected.get(after, numbers.zero)) for guard, after in steps[state]])
                    expected[state] = numbers.choice(stops[state], value.get(state, numbers.zero), onward)
            return numbers.mean([(guard, expected[state]) for guard, state in first])

        return Outcomes(members, expectation, -f.any(loops))

    def op_algorithm(self, node: Node, scope: Scope) -> Members:
        """What it is recorded to have returned on this very table."""
        table = self.of(node.args[0], scope)
        for rows, outcomes, is_complete, *more in node.data[1]:
            weights = [rational(x) for x in more[0]["weights"] or ()] if more else []
            recorded = [[self.numbers.constant(rational(x)) for x in row] for row in rows]
            is_weighted_alike = not weights or list(map(self.numbers.constant, weights)) == list(table.weights)
            if recorded == [list(row) for row in table.rows] and is_weighted_alike and is_complete is True:
                return self._returned(table, outcomes)
        raise Gap("what the algorithm returns is not recorded for every table that it is run on")

    def _returned(self, table: Table, outcomes: Any) -> Members:
        """Lists of owners, or else a lottery, in which each has its `chance`."""

        def allocation(owners: Any) -> Allocation:
            require(len(owners) == table.columns, "an outcome has not one owner for each item", Unreadable)
            return Allocation(table, tuple(None if x is None else whole(x, 0, len(table.rows) - 1) for x in owners))

        if not isinstance(outcomes[0], dict):
            return self.united((TRUE, allocation(owners)) for owners in outcomes)
        chances = {allocation(x["owners"]): rational(x["chance"]) for x in outcomes}
        require(min(chances.values()) > 0 and sum(chances.values()) == 1, "a recorded lottery does not add up to 1")
        return self._lottery({x: self.numbers.constant(chance) for x, chance in chances.items()})

    def _lottery(self, chances: dict[Allocation, Quotient]) -> Outcomes:
        numbers = self.numbers
        members = self.united((numbers.less(numbers.zero, chance), x) for x, chance in chances.items())

        def expectation(value: dict[Allocation, Number]) -> Number:
            shares = ((guard, chances[x], numbers.flat(value[x])) for guard, x in members)
            return numbers.sum(
                numbers.product(c, x._replace(infinite=self.f.both(guard, x.infinite))) for guard, c, x in shares
            )

        return Outcomes(members, expectation)

    def op_expected(self, node: Node, scope: Scope) -> Number:
        domain = self.of(node.args[0], scope)
        values = [(guard, x, self.under(guard, node.args[2], self.binding(node, scope, x))) for guard, x in domain]
        self.fail(-self.f.any([guard for guard, _, _ in values]))
        if isinstance(domain, Outcomes):
            return domain.expectation({member: value for _, member, value in values})
        return self.numbers.mean([(guard, value) for guard, _, value in values])

    # Domains of real numbers

    def op_payments(self, node: Node, scope: Scope) -> Reals:
        return Reals(len(self.of(node.args[0], scope).rows), 1, lambda paid: (self._none_negative(paid), tuple(paid)))

    def _none_negative(self, amounts: Sequence[Quotient]) -> Literal:
        return self.f.all(-self.numbers.less(amount, self.numbers.zero) for amount in amounts)

    def op_paid(self, node: Node, scope: Scope) -> Any:
        payments, agent = self.arguments(node, scope)
        return payments[self.somebody(agent)]

    def op_lotteries(self, node: Node, scope: Scope) -> Reals:
        f, numbers, members = self.f, self.numbers, list(self.of(node.args[0], scope))

        def lottery(chances: Sequence[Quotient]) -> tuple[Literal, Outcomes]:
            pairs = list(zip(members, chances, strict=True))
            within = [f.either(guard, -numbers.less(numbers.zero, chance)) for (guard, _), chance in pairs]
            is_one = f.all([*within, self._none_negative(chances), numbers.equal(numbers.sum(chances), numbers.one)])
            return is_one, self._lottery({member: chance for (_, member), chance in pairs})

        return Reals(len(members), 1, lottery)

    def op_outcomes(self, node: Node, scope: Scope) -> Any:
        return self.of(node.args[0], scope)

    def op_reports(self, node: Node, scope: Scope) -> Reals:
        """The tables of the model that differ from the truth in the liars' rows at most."""
        truth, *liar = self.arguments(node, scope)
        require(truth.arrived == truth.columns, "it has reports of a problem that is still arriving", Gap)
        liars = [self.somebody(liar[0])] if liar else range(len(truth.rows))

        def report(entries: Sequence[Quotient]) -> tuple[Literal, Table]:
            told = iter(entries)
            rows = [[next(told) for _ in row] if i in liars else row for i, row in enumerate(truth.rows)]
            table = Table(rows, truth.weights, truth.columns, truth.columns)
            return is_of_the_model(self.numbers, table, self.model), table

        given = [[entry for i in liars for entry in bids.rows[i]] for bids in self.bids]
        return Reals(len(liars) * len(truth.rows[0]), self.model.sign, report, given)

    def _some_reals(self, domain: Reals, condition: Callable[[Any], Literal]) -> Literal:
        offered = [self.f.both(guard, condition(member)) for guard, member in map(domain.member, domain.given)]
        if TRUE in offered:
            return TRUE
        require(not self.f.is_near_0, "it takes a limit of a statement about reports, payments or lotteries", Gap)
        self.quantifiers.append(Quantifier(self.f.term(None), domain, condition))
        return self.f.any([*offered, self.quantifiers[-1].flag])

    # Logic

    def op_and(self, node: Node, scope: Scope) -> Literal:
        """Each part need be defined only where those before it leave the answer open."""
        way, is_open = 1 if node.op == "and" else -1, TRUE
        for part in node.args:
            if is_open != FALSE:
                is_open = self.f.both(is_open, way * self.under(is_open, part, scope))
        return way * is_open

    def op_not(self, node: Node, scope: Scope) -> Any:
        return -self.of(node.args[0], scope)

    def op_implies(self, node: Node, scope: Scope) -> Literal:
        premise = self.of(node.args[0], scope)
        return TRUE if premise == FALSE else self.f.either(-premise, self.under(premise, node.args[1], scope))

    def op_iff(self, node: Node, scope: Scope) -> Literal:
        left, right = self.arguments(node, scope)
        return self.f.branch(left, right, -right)

    def op_when(self, node: Node, scope: Scope) -> Any:
        condition = self.of(node.args[0], scope)
        if abs(condition) == TRUE:
            return self.of(node.args[1 if condition == TRUE else 2], scope)
        cases = self.under(condition, node.args[1], scope), self.under(-condition, node.args[2], scope)
        return self.f.branch(condition, *cases) if node.sort == "truth" else self.numbers.choice(condition, *cases)

    def op_exists(self, node: Node, scope: Scope) -> Literal:
        """The body must be defined on every member. "For all" is "there is none for which not"."""
        way, body, found = 1 if node.op == "exists" else -1, node.args[2], []
        if node.args[0].op in OF_REALS:
            domain = self.of(node.args[0], scope)
            if body.may_fail:
                self.fail(self._some_reals(domain, lambda x: self.apart(body, self.binding(node, scope, x))[1]))
            return way * self._some_reals(domain, lambda x: way * self.apart(body, self.binding(node, scope, x))[0])
        for guard, _, holds in self.bodies(node, scope):
            found.append(self.f.both(guard, way * holds))
            if found[-1] == TRUE and not body.may_fail:
                break
        return way * self.f.any(found)

    # Numbers

    def op_compare(self, node: Node, scope: Scope) -> Literal:
        left, right = self.arguments(node, scope)
        if node.data in ("==", "!="):
            return self.numbers.equal(left, right) * (1 if node.data == "==" else -1)
        is_less = self.numbers.less(left, right) if node.data in ("<", ">=") else self.numbers.less(right, left)
        return -is_less if "=" in node.data else is_less

    def op_position(self, node: Node, scope: Scope) -> Number:
        return self.numbers.constant(self.somebody(self.of(node.args[0], scope)))

    def op_pick(self, node: Node, scope: Scope) -> Any:
        place, options = self.somebody(self.of(node.args[0], scope)), node.args[1:]
        return self.of(options[self.somebody(place if place < len(options) else None)], scope)

    def op_add(self, node: Node, scope: Scope) -> Number:
        return self.numbers.sum(self.arguments(node, scope))

    def op_negate(self, node: Node, scope: Scope) -> Number:
        return self.numbers.negative(self.finite(self.of(node.args[0], scope)))

    def op_subtract(self, node: Node, scope: Scope) -> Number:
        left, right = self.arguments(node, scope)
        return self.numbers.sum([left, self.numbers.negative(self.finite(right))])

    def _times(self, left: Number, right: Number) -> Quotient:
        """Infinity may be multiplied only by a positive number."""
        numbers, (x, y) = self.numbers, map(self.numbers.flat, (left, right))
        for one, other in ((x, y), (y, x)):
            if one.infinite != FALSE:
                self.fail(self.f.both(one.infinite, -numbers.less(numbers.zero, other)))
        return numbers.product(x, y)

    def op_multiply(self, node: Node, scope: Scope) -> Number:
        return self._times(*self.arguments(node, scope))

    def _over(self, left: Number, right: Number) -> Quotient:
        self.fail(self.numbers.equal(right, self.numbers.zero))
        return self._times(left, self.numbers.reciprocal(self.numbers.flat(right)))

    def op_divide(self, node: Node, scope: Scope) -> Number:
        return self._over(*self.arguments(node, scope))

    def op_power(self, node: Node, scope: Scope) -> Number:
        base, (top, bottom, _) = map(self.finite, self.arguments(node, scope))
        if top.constant is None or bottom:
            raise Gap("an exponent depends on the table")
        if top.constant.denominator != 1 or abs(top.constant.numerator) > 4096:
            self.fail(TRUE)
            return base
        power = reduce(self.numbers.product, [base] * abs(int(top.constant)), self.numbers.one)
        return power if top.constant >= 0 else self._over(self.numbers.one, power)

    def op_abs(self, node: Node, scope: Scope) -> Number:
        f, (top, bottom, infinite) = self.f, self.numbers.flat(self.of(node.args[0], scope))
        if top.terms and top.terms[min(top.terms)] < 0:  # so that |x - y| and |y - x| are one unknown
            top = f.scaled(-1, top)
        return Quotient(f.choice(f.exceeds(f.zero, top), f.scaled(-1, top), top, AT_LEAST_0), bottom, infinite)

    def op_minimum(self, node: Node, scope: Scope) -> Number:
        return self.numbers.extreme(node.op == "maximum", [(TRUE, x) for x in self.arguments(node, scope)])

    def op_smallest(self, node: Node, scope: Scope) -> Number:
        options = [(guard, value) for guard, _, value in self.bodies(node, scope)]
        is_empty, default = -self.f.any([guard for guard, _ in options]), self.numbers.zero
        if len(node.args) == 3:
            self.fail(is_empty)
        elif is_empty != FALSE:
            default = self.under(is_empty, node.args[3], scope)
        return self.numbers.extreme(node.op == "largest", [*options, (is_empty, default)])

    def op_count(self, node: Node, scope: Scope) -> Number:
        numbers = self.numbers
        return numbers.sum(
            numbers.choice(guard, numbers.one, numbers.zero) for guard, _ in self.of(node.args[0], scope)
        )

    def op_total(self, node: Node, scope: Scope) -> Number:
        return self.numbers.sum(
            [self.numbers.choice(guard, x, self.numbers.zero) for guard, _, x in self.bodies(node, scope)]
        )

    def op_product(self, node: Node, scope: Scope) -> Number:
        """It is undefined if a factor is infinite and another is not above 0."""
        f, numbers = self.f, self.numbers
        factors = [numbers.flat(numbers.choice(guard, x, numbers.one)) for guard, _, x in self.bodies(node, scope)]
        if (infinite := f.any([factor.infinite for factor in factors])) != FALSE:
            self.fail(f.both(infinite, -f.all(numbers.less(numbers.zero, factor) for factor in factors)))
        return reduce(numbers.product, factors, numbers.one)

    def op_heaviest_walk(self, node: Node, scope: Scope) -> Number:
        """Of n - 1 steps. The terms of the inner sum are the weights of the steps from one agent to each."""
        numbers, scopes = self.numbers, [self.binding(node, scope, i) for _, i in self.of(node.args[0], scope)]
        steps = [[self.finite(weight) for _, _, weight in self.bodies(node.args[2], inner)] for inner in scopes]
        walks: list[Number] = [numbers.zero] * len(steps)
        for _ in steps[1:]:
            onward = ([(TRUE, numbers.sum(pair)) for pair in zip(row, walks, strict=True)] for row in steps)
            walks = [numbers.extreme(True, options) for options in onward]
        return walks[self.somebody(self.of(node.args[3], scope))]

    op_variable, op_item, op_m, op_items, op_only, op_join = of, op_agent, op_n, op_agents, op_listed, op_union
    op_difference, op_partial_allocations, op_argmax, op_runs = op_intersection, op_allocations, op_argmin, op_states
    op_misreports, op_or, op_forall, op_maximum, op_largest = op_reports, op_and, op_exists, op_minimum, op_smallest

    # Tables of numbers

    def read_table(self, stored: Any, key: str = "utilities", key_of_bundles: str = "bundle_values") -> Table:
        (agents, items), is_additive = size_of(stored), self.model.is_additive
        rows = [[self.entry(text) for text in row] for row in stored[key if is_additive else key_of_bundles]]
        is_whole = len(rows) == agents and {len(row) for row in rows} == {items if is_additive else 2**items}
        require(is_whole, "a table has rows of the wrong number or length", Unreadable)
        if not is_additive:
            singles = [[self.entry(text) for text in row] for row in stored[key]]
            require(singles == [[row[1 << o] for o in range(items)] for row in rows], "a table contradicts itself")
        weights = weights_of(self.numbers, self.model, agents, lambda: list(map(self.entry, stored["weights"])))
        return Table(rows, weights, items, items)

    def entry(self, text: Any) -> Quotient:
        """A fraction, or a formula in eps. It is parsed, and never run."""
        require(isinstance(text, str) and len(text) <= 8000, "an entry of a table is no short text", Unreadable)
        if "eps" not in text:
            return self.numbers.constant(rational(text))
        ops = {ast.Add: "add", ast.Sub: "subtract", ast.Mult: "multiply", ast.Div: "divide", ast.Pow: "power"}

        def read(part: ast.expr) -> Node:
            match part:
                case ast.Name("eps"):
                    return Node("eps", "number")
                case ast.Constant(int(value)):
                    return Node("number", "number", data=Fraction(value))
                case ast.UnaryOp(ast.USub(), operand):
                    return Node("negate", "number", [read(operand)])
                case ast.BinOp(left, operator, right) if type(operator) in ops:
                    return Node(ops[type(operator)], "number", [read(left), read(right)])
            raise Unreadable("an entry of a table is no formula in eps")

        return self.finite(self.of(read(ast.parse(text, mode="eval").body), {}))


@cache
def _numbered(count: int) -> Members:
    return tuple((TRUE, number) for number in range(count))


def _rotated(allocation: Allocation, cycle: Sequence[int]) -> Allocation:
    """Each agent of the cycle takes the next one's bundle."""
    taker: dict[int | None, int] = {agent: cycle[place - 1] for place, agent in enumerate(cycle)}
    return Allocation(allocation.table, tuple(taker.get(owner, owner) for owner in allocation.owners))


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


def refuse_if_too_long(root: Node, agents: int, items: int) -> None:
    """Nested quantifiers over all allocations or subsets are refused at once, and not after minutes of work."""
    counts = {"agents": agents, "items": items, "subsets": 2 ** min(items, 4)}
    counts |= {"allocations": agents ** min(items, 64), "partial_allocations": (agents + 1) ** min(items, 64)}
    binders = [node for node in walk(root) if node.op in BINDERS]
    members = {node.args[1]: counts.get(node.args[0].op, 1) for node in binders}
    visits = sum(math.prod(members.get(x, 1) for x in (*node.free, node.args[1])) for node in binders)
    require(visits <= 10 * MOST_VISITS, "the statement is too large to write out", Gap)


# 6. Proofs ------------------------------------------------------------------------------------------------------------


class Obligation(NamedTuple):
    """`bad` is defined and false: on every table of the size, or on the given table for each eps of its interval."""

    name: str
    bad: Node
    size: tuple[int, int]
    assumption: Node | None = None  # `bad` implies it
    table: Any = None
    may_choose: str = ""  # "table" or "eps", if one of the proof's own choice will do
    is_needed: bool = True  # whether the verdict rests on it


class Proof:
    """It starts from the facts of a table that breaks the obligation, and each step adds a clause that is true there.

    A clause is a list of literals of which one holds. The empty clause shows that there is no such table.
    """

    def __init__(self, obligation: Obligation, model: Model, rules: Any) -> None:
        self.obligation, self.meaning = obligation, Meaning(model)
        meaning, self.f = self.meaning, self.meaning.f
        self.facts: dict[Literal, None] = {}
        self.clauses: list[Sequence[Literal]] = []
        self.has_no_ties, self._defined = False, 0
        refuse_if_too_long(obligation.bad, *obligation.size)
        stored = rules["table"] if obligation.may_choose == "table" else obligation.table
        if stored is None:
            meaning.table = self._with_equal_rows(unknown_table(meaning.numbers, model, *obligation.size), rules)
            self.assume(is_of_the_model(meaning.numbers, meaning.table, model))
        else:
            self._read_table(stored, rules)
        self.root = self.f.either(meaning.of(obligation.bad, {}), meaning.undefined)
        if stored is None and rules.get("no_ties"):
            self._without_ties()
        if stored is None and "sorted_by" in rules:
            self._renamed(whole(rules["sorted_by"], 0, obligation.size[0] - 1), rules.get("agents_by", []))
        self.assume(self.root)

    def assume(self, literal: Literal) -> None:
        """It also takes in the definitions of new unknowns. Each can be met, whatever the older unknowns are."""
        pending, self._defined = [literal, *list(self.f.definitions.values())[self._defined :]], len(self.f.definitions)
        while pending:
            if (fact := pending.pop()) not in self.facts:
                self.facts[fact] = None
                pending += self.f.conjuncts(fact)

    def _read_table(self, stored: Any, rules: Any) -> None:
        meaning, numbers = self.meaning, self.meaning.numbers
        require(size_of(stored) == self.obligation.size, "a table is of another size")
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
        meaning.table = meaning.read_table(stored)
        meaning.fail(-is_of_the_model(numbers, meaning.table, meaning.model))
        further = stored.get("further_bids", [])
        by_bundle = stored.get("further_bid_bundle_values", further)
        for bids, values in [
            (stored.get("bids"), stored.get("bid_bundle_values")),
            *zip(further, by_bundle, strict=True),
        ]:
            if bids is not None:
                meaning.bids.append(meaning.read_table(stored | {"bids": bids, "values": values}, "bids", "values"))

    # Three rules narrow the tables to look at. They apply in this order.

    def _with_equal_rows(self, table: Table, rules: Any) -> Table:
        """Where the assumption says that two agents agree on everything, one row serves both."""
        if not (pairs := rules.get("equal_rows")) or self.obligation.assumption is None:
            return table
        free = Proof(Obligation("", self.obligation.assumption, self.obligation.size), self.meaning.model, {})
        rows = list(table.rows)
        for pair in pairs:
            i, j = (whole(agent, 0, len(rows) - 1) for agent in pair)
            require(free.has_equal_rows(i, j), "the assumption does not make two rows equal")
            rows[j] = rows[i]
        return Table(rows, table.weights, table.columns, table.arrived)

    def has_equal_rows(self, i: int, j: int) -> bool:
        equations = map(self.meaning.numbers.equal, self.meaning.table.rows[i], self.meaning.table.rows[j])
        return all(fact in self.facts for equation in equations for fact in self.f.conjuncts(equation))

    def asserts_only_strictly(self) -> bool:
        """Whether the formula has the table's unknowns alone, and each of its comparisons only helps it to hold."""
        pending, seen = [self.root], {TRUE, FALSE}
        while pending:
            if (literal := pending.pop()) not in seen:
                seen.add(literal)
                if isinstance(content := self.f.terms[abs(literal)], tuple):
                    pending += content if literal > 0 else [-part for part in content]
                elif literal < 0:
                    return False
        return not self.f.definitions and not self.meaning.quantifiers

    def _without_ties(self) -> None:
        """The tables that meet such a formula form an open set, and those of the model have an interior that comes
        near each. So if there is one, there is one at which none of the proof's polynomials is 0, even once renamed.
        """
        require(self.asserts_only_strictly(), "it ignores ties, but the statement may depend on one")
        self.has_no_ties = True

    def movable(self, sort: str) -> list[int]:
        """The agents or items that the statement treats alike. No operation tells them apart but those named here."""
        fixed, count = set(), self.obligation.size[sort == "item"]
        for node in walk(self.obligation.bad):
            by_place = node.op in ("position", "pick") and node.args[0].sort == sort
            if by_place or node.op in ("algorithm", "allocate") or (node.op, sort) == ("greedy", "item"):
                return []
            if node.op == sort:
                fixed.add(node.data)
        if sort == "agent" and isinstance(self.meaning.model.weights, tuple):
            return []
        return [number for number in range(count) if number not in fixed]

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

    # The steps

    def step(self, kind: str, *arguments: Any) -> None:
        getattr(self, f"step_{kind}")(*arguments)

    @property
    def is_complete(self) -> bool:
        return FALSE in self.facts or (bool(self.clauses) and not self.clauses[-1])

    def _literal(self, stored: Any) -> Literal:
        require(whole(stored, 1 - len(self.f.terms), len(self.f.terms) - 1), "0 is no literal", Unreadable)
        return int(stored)

    def _polynomial(self, stored: Any) -> Polynomial:
        """Each term is a coefficient, followed by the numbers of its unknowns."""
        last, f = len(self.f.signs) - 1, self.f
        return f.sum(
            (rational(c), f.polynomial({tuple(sorted(whole(x, 0, last) for x in xs)): 1})) for c, *xs in stored
        )

    def step_atom(self, polynomial: Any) -> None:
        """It gives `polynomial > 0` the next number, unless it has one."""
        require((read := self._polynomial(polynomial)).constant is None, "a constant is no atom")
        self.f.term(read)

    def step_fact(self, literal: Any) -> None:
        require(self._literal(literal) in self.facts, "a step cites a fact that is not given")
        self.clauses.append([literal])

    def step_part(self, conjunction: Any, part: Any) -> None:
        """If a conjunction holds, so does each part."""
        require(self._literal(part) in self.f.conjuncts(self._literal(conjunction)), "a step cites a wrong part")
        self.clauses.append([-conjunction, part])

    def step_all(self, conjunction: Any) -> None:
        """If all its parts hold, so does a conjunction."""
        self.clauses.append([conjunction, *(-part for part in self.f.conjuncts(self._literal(conjunction)))])

    def step_sum(self, parts: Any) -> None:
        """Each part is a positive weight, then literals whose product is taken. They cannot all hold, since they add
        up to something that is above 0 by them and not by its signs, or at least 0 by them and below by its signs.
        """
        f, clause, is_strict, total = self.f, [], self.has_no_ties, dict[Monomial, Rational]()
        for weight, *literals in parts:
            require(type(weight) is int and weight > 0 and literals, "a weight is not a whole number above 0")
            factors = [f.terms[abs(self._literal(literal))] for literal in literals]
            polynomials = [factor for factor in factors if isinstance(factor, Polynomial)]
            require(len(polynomials) == len(factors), "a sum has a part that is no comparison")
            for literal in literals:
                weight *= 1 if literal > 0 else -1  # the denial of p > 0 is -p ≥ 0
                clause.append(-literal)
            for monomial, coefficient in reduce(f.expanded, polynomials).terms.items():
                total[monomial] = total.get(monomial, 0) + weight * coefficient
            is_strict = is_strict or min(literals) > 0
        below = f.sign(Polynomial({monomial: c for monomial, c in total.items() if c}, 0), -1)
        require(clause and (below == ABOVE_0 or (below and is_strict)), "a weighted sum is no contradiction")
        self.clauses.append(clause)

    def step_chain(self, clause: Any, hints: Any) -> None:
        """If the clause fails, each hinted clause in turn has one literal left, and the last has none."""
        false = {self._literal(literal) for literal in clause}
        for hint in hints:
            left = [literal for literal in self.clauses[hint] if literal not in false]
            if not left:
                self.clauses.append(clause)
                return
            if len(left) > 1 and len(set(left)) > 1:
                break
            false.add(-left[0])
        raise Wrong("a clause does not follow from its hints")

    def _quantifier(self, number: Any) -> Quantifier:
        return self.meaning.quantifiers[whole(number, 0, len(self.meaning.quantifiers) - 1)]

    def step_witness(self, number: Any) -> None:
        """If some member meets a quantifier's condition, new unknowns stand for one."""
        flag, domain, condition = self._quantifier(number)
        guard, member = domain.member([unknown_value(self.meaning.numbers, domain.sign) for _ in range(domain.size)])
        self.assume(self.f.either(-flag, self.f.both(guard, condition(member))))

    def step_instance(self, number: Any, polynomials: Any, divisor: Any = (("1",),)) -> None:
        """If this member meets it, then some does. Its numbers may depend on the table."""
        numbers, (flag, domain, condition) = self.meaning.numbers, self._quantifier(number)
        require(len(polynomials) == domain.size, "an instance has too few or too many numbers")
        scale = numbers.reciprocal(Quotient(self._polynomial(divisor)))
        guard, member = domain.member([numbers.product(Quotient(self._polynomial(x)), scale) for x in polynomials])
        self.assume(self.f.either(flag, -self.f.both(guard, condition(member))))


def steps_of(part: Any, folder: Path) -> Iterator[Any]:
    """They are in the certificate, or one to a line in a compressed file beside it."""
    yield from part.get("steps", ())
    if "file" in part:
        require(re.fullmatch(r"\w[\w.-]{0,200}", part["file"]), "the name of a proof's file is not plain", Unreadable)
        require((path := folder / part["file"]).is_file(), f"the file {part['file']!a} is missing", Gap)
        with gzip.open(path) as file:
            while line := file.readline(MOST_BYTES):
                require(file.tell() <= MOST_BYTES_OF_STEPS, "a proof is too long", Unreadable)
                yield json.loads(line)


def meet(obligation: Obligation, model: Model, part: Any, folder: Path) -> None:
    require(not obligation.may_choose or obligation.may_choose in part, "no proof is stored", Gap)
    is_on_a_table = obligation.table is not None
    require(part or is_on_a_table, "no proof is stored", Gap)
    proof = Proof(obligation, model, part)
    for step in steps_of(part, folder):
        proof.step(*step)
    if not proof.is_complete:
        require(part or proof.root == TRUE, "no proof is stored", Gap)
        raise Wrong("it is not so" if proof.root == TRUE else "its proof does not reach a contradiction")


# 7. Verdicts ----------------------------------------------------------------------------------------------------------

Extended = Fraction | float  # the one float is infinity


def _not(node: Node) -> Node:
    return Node("not", "truth", [node])


def _compared(number: Node, relation: str, bound: Extended) -> Node:
    other = Node("infinity", "number") if bound == math.inf else Node("number", "number", data=bound)
    return Node("compare", "truth", [number, other], relation)


def _label(size: Sequence[Any]) -> str:
    return f"{size[0]}x{size[1]}"


@dataclass
class Report:
    met: list[str] = field(default_factory=list)
    gaps: list[str] = field(default_factory=list)  # what the verdict rests on, and is not checked
    details: list[str] = field(default_factory=list)  # what the certificate also says, and is not checked


class Certificate:
    def __init__(self, document: Any) -> None:
        require(whole(document["format"], 1, 10**6) <= 2, "its format is not known here", Unreadable)
        self.document, self.kind, self.verdict = document, document["kind"], document["verdict"]
        require(self.kind in ("always", "sometimes", "example", "worst_case"), "its kind is not known", Unreadable)
        verdicts = "proved", "refuted", "repaired", "vacuous", "unknown"
        require(self.verdict in verdicts, "its verdict is not known", Unreadable)
        self.statement, self.assumption, self.model = read_statement(document["statement"])
        is_a_number = self.statement.sort == "number"
        require(is_a_number == (self.kind == "worst_case"), "its statement does not suit its kind", Unreadable)
        require(is_a_number or self.statement.sort == "truth", "its statement is no truth", Unreadable)
        require(read_model(document.get("model")) == self.model, "`model` is not that of the statement", Unreadable)
        self.sizes, self.proved, self.empty = map(self._sizes, ("sizes", "sizes_proved", "sizes_empty"))
        self.spans = [[x if x == "any" else whole(x, 1, 64) for x in (n, m)] for n, m in document.get("spans", [])]
        require(self.sizes or self.spans, "it has no sizes", Unreadable)
        self.cases, self.witness = list(document["cases"]), document.get("witness")
        self.proof = document.get("proof") or {"format": 1, "parts": {}}
        require(whole(self.proof["format"], 1, 10**6) == 1, "the format of its proof is not known here", Unreadable)
        self.report = Report()

    def _sizes(self, key: str) -> list[tuple[int, int]]:
        return list(dict.fromkeys((whole(n, 1, 500), whole(m, 1, 100_000)) for n, m in self.document[key]))

    def described(self) -> list[str]:
        scope = ", ".join(map(_label, self.spans or self.sizes))
        says = {"always": "For every table", "sometimes": "For some table", "example": "On each given table"}
        lines = [f"{says.get(self.kind, 'The supremum over the tables')} p of size (agents x items) {scope}"]
        lines += [f"  in the model: {self.model}"]
        if self.assumption:
            lines += ["  that meets the assumption:", *(f"    {line}" for line in printed(self.assumption))]
        lines += ["  the statement:", *(f"    {line}" for line in printed(self.statement))]
        for key in ("lower", "upper", "attained", "equals", "cases", "witness"):
            if self.document.get(key) not in (None, []):
                lines.append(f"  {key}: {json.dumps(self.document[key]):.2000}")
        return [*lines, f"Its verdict: {self.verdict}"]

    def _given(self, node: Node) -> Node:
        return Node("and", "truth", [self.assumption, node]) if self.assumption else node

    def _on(self, name: str, bad: Node, table: Any, may_choose: str = "") -> Obligation:
        size = size_of(table)
        is_in_a_span = any(n in ("any", size[0]) and m in ("any", size[1]) for n, m in self.spans)
        require(is_in_a_span if self.spans else size in self.sizes, "a table is outside its sizes")
        return Obligation(name, bad, size, None, table, may_choose if table.get("eps") else "")

    def _nowhere(self, name: str, bad: Node, is_whole: bool, is_needed: bool = True) -> Iterator[Obligation]:
        """No table that meets the assumption is bad: in the whole scope, or else at the sizes that it calls proved."""
        if is_whole and self.spans:
            lean = self.proof.get("lean")
            where = f"`lean {lean!a:.200}` checks it" if lean else "no Lean file is stored"
            (self.report.gaps if is_needed else self.report.details).append(f"the proof for any size ({where})")
            is_needed = False
        for size in self.sizes if is_whole and not self.spans else self.proved:
            if size not in self.empty:
                yield Obligation(
                    f"{name} at {_label(size)}", self._given(bad), size, self.assumption, is_needed=is_needed
                )

    def obligations(self) -> Iterator[Obligation]:
        require(set(self.empty) <= set(self.proved) <= set(self.sizes), "it calls sizes proved that it does not have")
        anything, is_vacuous = Node("truth", "truth", data=True), self.verdict == "vacuous"
        for size in self.empty:  # the verdict rests on these, unless it rests on a witness
            is_needed = not self.witness or self.kind == "worst_case"
            yield Obligation(
                f"no table meets the assumption at {_label(size)}", self._given(anything), size, is_needed=is_needed
            )
        if is_vacuous:
            require(self.kind != "example" and not self.witness, "its witness does not give its verdict")
            require(self.spans or set(self.empty) == set(self.sizes), "its empty sizes do not give its verdict")
            yield from self._nowhere("no table meets the assumption", anything, is_whole=True)
        elif self.kind == "worst_case":
            yield from self._of_a_worst_case()
        elif self.kind == "example":
            yield from self._of_an_example()
        else:
            yield from self._of_a_search()

    def _of_a_search(self) -> Iterator[Obligation]:
        """A witness is a counterexample to an "always", or an example of a "sometimes"."""
        is_always = self.kind == "always"
        wanted, noun = (_not(self.statement), "counterexample") if is_always else (self.statement, "example")
        require(len(self.cases) <= (0 if is_always else 1), "its given tables do not suit its kind", Unreadable)
        is_repaired = self.verdict == "repaired"
        if self.witness:
            require(
                self.verdict == "refuted" if is_always else self.verdict == "proved" or is_repaired,
                "its witness does not give its verdict",
            )
            require(size_of(self.witness) not in self.proved, "it has a witness at a size where it says there is none")
            require(
                bool(self.cases) if is_repaired else all(map(self._is_the_witness, self.cases)),
                "its witness is not the given table",
            )
            yield self._on(f"its witness is a{'n' * (not is_always)} {noun}", _not(self._given(wanted)), self.witness)
            if is_repaired:
                yield from self._fails("the given table is no example", self._given(wanted), self.cases[0])
        elif self.verdict != "unknown":
            require(self.verdict == ("proved" if is_always else "refuted"), "its verdict needs a witness")
            require(self.spans or set(self.proved) == set(self.sizes), "its verdict needs a proof at every size")
            inhabited = [size for size in self.sizes if size not in self.empty]
            require(self.spans or inhabited, "its empty sizes do not give its verdict")
            if self.assumption and not self.spans:
                yield Obligation(
                    "some table meets the assumption", _not(self.assumption), inhabited[0], may_choose="table"
                )
        is_whole = not self.witness and self.verdict != "unknown"
        yield from self._nowhere(f"there is no {noun}", wanted, is_whole, is_needed=not self.witness)

    def _is_the_witness(self, case: Any) -> bool:
        is_alike = all(
            case.get(key) == self.witness.get(key) for key in ("utilities", "bundle_values", "weights", "eps")
        )
        return is_alike and case.get("bids") in (None, self.witness.get("bids"))

    def _fails(self, name: str, statement: Node, case: Any) -> Iterator[Obligation]:
        """On the table, or on some member of the family."""
        if case.get("bids") is None:
            yield self._on(name, statement, case, may_choose="eps")
        else:
            self.report.gaps.append(f"{name}, with the given bids and no others")

    def _of_an_example(self) -> Iterator[Obligation]:
        require(self.cases and not self.assumption and not self.proved, "an example has tables and no more", Unreadable)
        require(
            set(self.sizes) == set(map(size_of, self.cases)) and not self.spans, "its sizes are not those of its tables"
        )
        require(
            self.verdict != "repaired" and bool(self.witness) == (self.verdict != "unknown"),
            "its witness does not give its verdict",
        )
        if self.verdict == "proved":
            require(self._is_the_witness(self.cases[0]), "its witness is not the given table")
            for number, case in enumerate([self.witness, *self.cases[1:]], 1):
                yield self._on(f"it holds on table {number}", _not(self.statement), case)
        elif self.verdict == "refuted":
            members = [(case, _at(case, self.witness.get("at_eps"), self.model)) for case in self.cases]
            shown = _at(self.witness, None, self.model)
            given = [case for case, member in members if member == shown]
            require(given and not self.witness.get("eps"), "its witness is not a given table")
            bids = self.witness.get("bids")
            if given[0].get("bids") is None:
                yield self._on("it fails on its witness", self.statement, self.witness | {"bids": bids})
            else:
                yield from self._fails("it fails on its witness", self.statement, given[0])

    def _of_a_worst_case(self) -> Iterator[Obligation]:
        stated = (self.document.get(key) for key in ("lower", "upper", "value", "equals"))
        lower, upper, value, equals = (
            None if x is None else math.inf if x == "unbounded" else rational(x) for x in stated
        )
        attained, upper = self.document.get("attained"), math.inf if upper is None else upper
        require(value == (lower if lower == upper else None), "its value is not where its bounds meet")
        require(attained is None or (type(attained) is bool and value is not None), "`attained` needs a value")
        require(lower is None or (self.witness and lower <= upper), "its lower bound needs a witness")
        is_too_low, is_too_high = (
            equals is not None and lower is not None and equals < lower,
            equals is not None and equals > upper,
        )
        fitting = ["refuted"] if is_too_low or is_too_high else ["unknown"] if value is None else ["proved", "repaired"]
        require(self.verdict in fitting, "its bounds do not give its verdict")
        if lower is not None:
            best = self.document.get("attained_by") or self.witness
            require(not attained or not best.get("eps"), "a family does not show that the value is attained")
            yield from self._has_the_value("its witness has the value of its lower bound", best, lower)
        if value is not None and self.verdict != "refuted":
            require(
                len(self.cases) <= 1 and (self.cases or self.verdict == "proved"), "its tables do not give its verdict"
            )
            for case in self.cases:
                is_best = self.verdict == "proved"
                yield from self._has_the_value(
                    f"the given table {'has' if is_best else 'lacks'} that value", case, value, is_best
                )
        if upper < math.inf or attained is False:
            relation = ">=" if attained is False else ">"
            if upper < math.inf or any(node.op == "infinity" for node in walk(self.statement)):
                above = _compared(self.statement, relation, upper)
                yield from self._nowhere(
                    f"no value is {relation} {upper}", above, is_whole=True, is_needed=not is_too_low
                )
        if self.proved and (lower is None or lower < upper or upper == math.inf):
            self.report.details.append("the bounds at the sizes that it calls proved")

    def _has_the_value(self, name: str, table: Any, value: Extended, has_it: bool = True) -> Iterator[Obligation]:
        """A family has it if its values come as near as you like, at one end of its interval."""
        is_so = self._given(_compared(self.statement, "==", value))
        obligation = self._on(name, _not(is_so) if has_it else is_so, table)
        if not table.get("eps"):
            yield obligation
            return
        try:
            refuse_if_too_long(is_so, *obligation.size)
            low, high = map(rational, table["eps"])
            require(
                low < high and (value in [self._limit(table, low, 1), self._limit(table, high, -1)]) == has_it,
                f"it says that {name}",
            )
            self.report.met.append(f"{name}, in the limit")
        except Gap as gap:
            self.report.gaps.append(f"{name}: {gap}")

    def _limit(self, table: Any, end: Fraction, way: int) -> Extended | None:
        """None if the tables near that end do not meet the assumption."""
        meaning = Meaning(self.model)
        f, numbers, f.is_near_0 = meaning.f, meaning.numbers, True
        meaning.eps = Quotient(f.sum([(end, f.one), (way, f.unknown(ABOVE_0))]))
        meaning.table = meaning.read_table(table)
        is_allowed = is_of_the_model(numbers, meaning.table, self.model) == TRUE
        if not is_allowed or (self.assumption and meaning.of(self.assumption, {}) != TRUE):
            return None
        top, factors, infinite = numbers.flat(meaning.of(self.statement, {}))
        if meaning.undefined != FALSE:
            return None
        if infinite == TRUE or not top.terms:
            return math.inf if infinite == TRUE else Fraction(0)
        (above, x), (below, y) = min(top.terms.items()), min(reduce(f.expanded, factors, f.one).terms.items())
        if len(above) < len(below):
            return math.inf if x > 0 else None
        return Fraction(x) / y if above == below else Fraction(0)

    def checked(self, folder: Path) -> Report:
        """Raises Wrong."""
        report = self.report = Report()
        if any(node.op == "algorithm" for node in walk(self._given(self.statement))):
            report.gaps.append("that the Python function does what the certificate records of it")
        for obligation in list(self.obligations()):
            try:
                meet(obligation, self.model, self.proof["parts"].get(obligation.name, {}), folder)
                report.met.append(obligation.name)
            except Gap as gap:
                (report.gaps if obligation.is_needed else report.details).append(f"{obligation.name}: {gap}")
            except Wrong as wrong:
                raise Wrong(f"it says that {obligation.name}, but {wrong}") from None
        return report


def _at(table: Any, eps: Any, model: Model) -> list[list[Rational | None]] | None:
    """Its numbers. For a family they are those at eps, and None if that is not in its interval."""
    meaning = Meaning(model)
    if table.get("eps"):
        if eps is None or not rational(table["eps"][0]) < rational(eps) < rational(table["eps"][1]):
            return None
        meaning.eps = meaning.numbers.constant(rational(eps))
    elif eps is not None:
        return None
    read = meaning.read_table(table)
    return [[entry.top.constant for entry in row] for row in (*read.rows, read.weights)]


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    require(len(dict(pairs)) == len(pairs), "a key is repeated", Unreadable)
    return dict(pairs)


def check(path: Path, show: Callable[[str], object] = lambda line: None) -> Report:
    """Raises Wrong or Unreadable."""
    sys.setrecursionlimit(max(sys.getrecursionlimit(), 3000))
    try:
        require(path.is_file() and path.stat().st_size <= MOST_BYTES, "it is no file, or is over 50 MB", Unreadable)
        certificate = Certificate(json.loads(path.read_bytes(), object_pairs_hook=_without_repeats))
        for line in certificate.described():
            show(line)
        return certificate.checked(path.parent)
    except (LookupError, TypeError, ValueError, AttributeError, SyntaxError, ArithmeticError, Gap) as error:
        raise Unreadable(f"a field is missing or malformed ({error!a:.200})") from None
    except (OSError, EOFError, zlib.error, RecursionError, MemoryError) as error:
        raise Unreadable(f"{error!a:.200}") from None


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
        for line in lines:
            print(f"{heading}: {line}")
    print("The verdict is not checked in full." if report.gaps else "The verdict is checked in full.")
    return 3 if report.gaps else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
