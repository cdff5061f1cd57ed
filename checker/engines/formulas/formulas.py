"""Boolean formulas over polynomial comparisons, each stored once and simplified as it is built.

A formula is an int: an index into `Formulas.nodes`, negated for its negation. A real variable is an index too. It is
an unknown, which is at least 0 unless it is `signed`, or a choice between two polynomials. A flag is a Boolean
unknown. A polynomial may also have square roots of constants, but no comparison or choice does, so no solver sees one.
"""

from collections.abc import Callable, Iterable, Iterator
from math import isqrt
from typing import Any

from checker.engines.budget import GaveUpError, spend
from checker.kernel.evaluation import ONE, ZERO

_WORK_FOR_A_NODE = 3e-5
Formula = int
Monomial = tuple[int, ...]
TRUE, FALSE = 1, -1
UNKNOWN_SIGN, NON_NEGATIVE, POSITIVE = range(3)

_MOST_NODES = 2_000_000
_MOST_TERMS = 200_000
_FLATTEN_UP_TO = 64
_MOST_COUNTED, _MOST_TOTALS = 9, 32
_PARTS = 100  # a root is first placed between two multiples of 1 / this


class Polynomial:
    """Made only by `Formulas.polynomial`, so equal polynomials are the same object."""

    __slots__ = ("constant", "serial", "terms")

    def __init__(self, terms: dict[Monomial, Any], serial: int) -> None:
        self.terms, self.serial = terms, serial
        self.constant: Any = terms.get((), ZERO) if terms.keys() <= {()} else None

    @property
    def variables(self) -> list[int]:
        """Its unknowns and choices, each as often as it occurs."""
        return [variable for monomial in self.terms for variable in monomial]

    @property
    def is_linear(self) -> bool:
        return all(len(monomial) <= 1 for monomial in self.terms)


def without(monomial: Monomial, factor: int) -> Monomial:
    position = monomial.index(factor)
    return monomial[:position] + monomial[position + 1 :]


class Formulas:
    choices_keep_their_signs = False  # whether what is known of a choice's sign holds whatever its atoms stand for

    def __init__(self) -> None:
        self.nodes: list[tuple[Any, ...]] = [("unused",), ("and", frozenset())]
        self.signs: dict[int, int] = {}
        self.signed: set[int] = set()  # the unknowns that may be negative, whatever an assumption adds to `signs`
        self._squares: dict[int, int] = {}  # of the roots
        self._index: dict[tuple[Any, ...], int] = {}
        self._polynomials: dict[frozenset[tuple[Monomial, Any]], Polynomial] = {}
        self._stepwise: set[int] = set()  # choices that take finitely many values
        self._steps: dict[tuple[Polynomial, int], set[Any] | None] = {}
        self._cases: dict[tuple[Polynomial, object], Formula] = {}
        self._positive_choices: dict[int, Formula] = {}
        self.zero, self.one = self.constant(ZERO), self.constant(ONE)

    def node(self, *definition: Any) -> int:
        if (found := self._index.get(definition)) is None:
            found = self._index[definition] = len(self.nodes)
            spend(_WORK_FOR_A_NODE)
            self.nodes.append(definition)
            if found + len(self._polynomials) > _MOST_NODES:
                raise GaveUpError("the formula is too large")
        return found

    def itself(self, index: int) -> Formula | Polynomial:
        """A node as a formula, or as a polynomial if it is real."""
        return self.variable(index) if self.nodes[index][0] in ("unknown", "choice") else index

    def children(self, index: int) -> Iterator[int]:
        """The nodes that the solver sees under this one."""
        kind, *parts = self.nodes[abs(index)]
        if kind == "and":
            yield from map(abs, parts[0])
        elif kind == "exists":
            yield abs(parts[1])
        elif kind not in ("flag", "unknown"):
            for part in parts:
                yield from [part] if isinstance(part, int) else part.variables

    def reached(self, roots: Iterable[int], seen: set[int] | None = None) -> list[int]:
        """The nodes under the roots that were not seen before, each after those that it uses. They join `seen`."""
        seen, found, pending = set() if seen is None else seen, [], list(map(abs, roots))
        while pending:
            if (index := pending.pop()) not in seen:
                seen.add(index)
                found.append(index)
                pending += self.children(index)
        return sorted(found)

    # Logic

    def all(self, parts: Iterable[Formula]) -> Formula:
        literals: set[Formula] = set()
        for part in parts:
            if part == FALSE:
                return FALSE
            if part > 0 and (node := self.nodes[part])[0] == "and" and len(node[1]) <= _FLATTEN_UP_TO:
                literals |= node[1]
            else:
                literals.add(part)
        if len(literals) <= 1:
            return literals.pop() if literals else TRUE
        return FALSE if any(-literal in literals for literal in literals) else self.node("and", frozenset(literals))

    def any(self, parts: Iterable[Formula]) -> Formula:
        return -self.all(-part for part in parts)

    def both(self, left: Formula, right: Formula) -> Formula:
        return right if left == TRUE else left if right == TRUE else self.all((left, right))

    def either(self, left: Formula, right: Formula) -> Formula:
        return -self.both(-left, -right)

    def branch(self, condition: Formula, then: Formula, otherwise: Formula) -> Formula:
        return then if then == otherwise else self.either(self.both(condition, then), self.both(-condition, otherwise))

    def iff(self, left: Formula, right: Formula) -> Formula:
        return self.branch(left, right, -right)

    def exists(self, unknowns: tuple[int, ...], body: Formula) -> Formula:
        return body if abs(body) == TRUE else self.node("exists", unknowns, body)

    def conjuncts(self, formula: Formula) -> frozenset[Formula]:
        if formula > 0 and self.nodes[formula][0] == "and":
            return self.nodes[formula][1]  # type: ignore[no-any-return]
        return frozenset((formula,))

    def exclusive(self, left: Formula, right: Formula) -> bool:
        """True only if the two cannot hold together."""
        others = self.conjuncts(right)
        return any(-literal in others for literal in self.conjuncts(left))

    # Polynomials

    def polynomial(self, terms: dict[Monomial, Any]) -> Polynomial:
        key = frozenset(terms.items())
        if (found := self._polynomials.get(key)) is None:
            found = self._polynomials[key] = Polynomial(terms, len(self._polynomials))
        return found

    def constant(self, value: Any) -> Polynomial:
        return self.polynomial({(): value} if value else {})

    def unknown(self, sign: int = NON_NEGATIVE) -> int:
        variable = self.node("unknown", len(self.nodes))
        self.signs[variable] = sign
        if not sign:
            self.signed.add(variable)
        return variable

    def variable(self, index: int) -> Polynomial:
        return self.polynomial({(index,): ONE})

    def root(self, square: int) -> Polynomial:
        """Of a whole number that is no square."""
        root = self.node("root", square)
        self.signs[root], self._squares[root] = POSITIVE, square
        return self.variable(root)

    def _root_in(self, *polynomials: Polynomial) -> int | None:
        return next((x for x in self._squares if any(x in key for each in polynomials for key in each.terms)), None)

    def _around(self, root: int, polynomial: Polynomial) -> tuple[Polynomial, Polynomial]:
        """The a and b of a + b * root."""
        terms = polynomial.terms.items()
        plain = self.polynomial({key: c for key, c in terms if root not in key})
        return plain, self.polynomial({without(key, root): c for key, c in terms if root in key})

    def product(self, monomial: Iterable[int]) -> Polynomial:
        return self.polynomial({tuple(monomial): ONE})

    def sum(self, parts: Iterable[Polynomial], minus: Iterable[Polynomial] = ()) -> Polynomial:
        terms: dict[Monomial, Any] = {}
        for part in parts:
            for monomial, coefficient in part.terms.items():
                terms[monomial] = terms[monomial] + coefficient if monomial in terms else coefficient
        for part in minus:
            for monomial, coefficient in part.terms.items():
                terms[monomial] = terms[monomial] - coefficient if monomial in terms else -coefficient
        return self.polynomial({monomial: coefficient for monomial, coefficient in terms.items() if coefficient})

    def scale(self, polynomial: Polynomial, factor: Any) -> Polynomial:
        if factor == ONE or not factor:
            return polynomial if factor else self.zero
        return self.polynomial({monomial: factor * value for monomial, value in polynomial.terms.items()})

    def times(self, left: Polynomial, right: Polynomial) -> Polynomial:
        for one, other in ((left, right), (right, left)):
            if one.constant is not None:
                return self.scale(other, one.constant)
        for one, other in ((left, right), (right, left)):
            if self.is_stepwise(one):  # multiplying inside its branches keeps a linear formula linear
                return self.sum(self.scale(self._times_choice(key, other), value) for key, value in one.terms.items())
        if len(left.terms) * len(right.terms) > _MOST_TERMS:
            raise GaveUpError("a product is too large")
        terms: dict[Monomial, Any] = {}
        for first, x in left.terms.items():
            for second, y in right.terms.items():
                monomial, coefficient = tuple(sorted(first + second)), x * y
                for root, square in self._squares.items():
                    if root in first and root in second:
                        monomial, coefficient = without(without(monomial, root), root), coefficient * square
                terms[monomial] = terms.get(monomial, ZERO) + coefficient
        return self.polynomial({monomial: coefficient for monomial, coefficient in terms.items() if coefficient})

    def _times_choice(self, monomial: Monomial, other: Polynomial) -> Polynomial:
        if not monomial:
            return other
        _, condition, then, otherwise = self.nodes[monomial[0]]
        return self.choose(condition, self.times(then, other), self.times(otherwise, other))

    def is_stepwise(self, polynomial: Polynomial) -> bool:
        return all(not key or (len(key) == 1 and key[0] in self._stepwise) for key in polynomial.terms)

    def steps(self, polynomial: Polynomial, most: int) -> set[Any] | None:
        """A set that has every value of the polynomial, if there is a small one."""
        if not self.is_stepwise(polynomial):
            return None
        if (polynomial, most) not in self._steps:
            self._steps[polynomial, most] = self._compute_steps(polynomial, most)
        return self._steps[polynomial, most]

    def _compute_steps(self, polynomial: Polynomial, most: int) -> set[Any] | None:
        values = {ZERO}
        for monomial, coefficient in polynomial.terms.items():
            options = {ONE}
            if monomial:
                then, otherwise = (self.steps(branch, most) for branch in self.nodes[monomial[0]][2:])
                options = then | otherwise if then and otherwise else set()
            values = {value + coefficient * option for value in values for option in options}
            if not 0 < len(values) <= most:
                return None
        return values

    def choose(self, condition: Formula, then: Polynomial, otherwise: Polynomial, sign: int = 0) -> Polynomial:
        """`then` if the condition holds, else `otherwise`. `sign` is what the caller knows of the result."""
        if condition < 0:
            condition, then, otherwise = -condition, otherwise, then
        if condition == TRUE or then is otherwise:
            return then
        if self._squares and (root := self._root_in(then, otherwise)):
            parts = zip(self._around(root, then), self._around(root, otherwise), strict=True)
            a, b = (self.choose(condition, *options) for options in parts)
            return self.sum([a, self.polynomial({tuple(sorted((*key, root))): c for key, c in b.terms.items()})])
        choice = self.node("choice", condition, then, otherwise)
        self.signs[choice] = max(self.signs.get(choice, 0), sign, min(self.sign(then), self.sign(otherwise)))
        if self.is_stepwise(then) and self.is_stepwise(otherwise):
            self._stepwise.add(choice)
        return self.variable(choice)

    def sign(self, polynomial: Polynomial, direction: int = 1) -> int:
        """What the signs of its terms show about the sign of `direction * polynomial`."""
        known = NON_NEGATIVE
        for monomial, coefficient in polynomial.terms.items():
            if (coefficient > 0) != (direction > 0):
                return UNKNOWN_SIGN
            least = min([self.signs[variable] for variable in monomial], default=POSITIVE)
            if least == UNKNOWN_SIGN:
                return UNKNOWN_SIGN
            known = max(known, least)
        return known

    def monic(self, polynomial: Polynomial) -> tuple[Any, Polynomial]:
        """A non-zero polynomial as a coefficient times a polynomial whose first coefficient is 1."""
        leading = polynomial.terms[min(polynomial.terms)]
        return leading, self.scale(polynomial, ONE / leading)

    # Comparisons

    def greater(self, left: Polynomial, right: Polynomial) -> Formula:
        return self.is_positive(self.sum([left], minus=[right]))

    def equal(self, left: Polynomial, right: Polynomial) -> Formula:
        return self.is_zero(self.sum([left], minus=[right]))

    def is_negative(self, polynomial: Polynomial) -> Formula:
        return self.is_positive(self.scale(polynomial, -ONE))

    def is_positive(self, polynomial: Polynomial) -> Formula:
        if self.sign(polynomial) == POSITIVE:
            return TRUE
        if self.sign(polynomial, -1):
            return FALSE
        if self._squares and (root := self._root_in(polynomial)):
            return self._is_positive_by_squares(*self._around(root, polynomial), self._squares[root])
        if (cancelled := self._cancelled(polynomial)) is not polynomial:
            return self.is_positive(cancelled)
        if self.sign(polynomial) and all(len(x) == 1 and self.nodes[x[0]][0] == "choice" for x in polynomial.terms):
            return self.any(self._choice_is_positive(x[0]) for x in polynomial.terms)  # as in a count, or total envy
        if self._is_a_small_count(polynomial):
            return self._compared_by_cases(polynomial, self.is_positive)
        return self.node("positive", self.scale(polynomial, ONE / abs(polynomial.terms[min(polynomial.terms)])))

    def _is_positive_by_squares(self, a: Polynomial, b: Polynomial, square: int) -> Formula:
        """Whether a + b * sqrt(square) is. A fraction on each side of the root mostly decides it, with no product.

        Where those two disagree, a and b have opposite signs, and the one with the greater square wins.
        """
        below = isqrt(square * _PARTS**2)
        low, high = (self.is_positive(self.sum([a, self.scale(b, ONE * k / _PARTS)])) for k in (below, below + 1))
        if low == high:
            return low
        excess = self.sum([self.times(a, a)], minus=[self.scale(self.times(b, b), square)])
        a_wins, b_wins = self.is_positive(excess), self.is_negative(excess)
        if self.sign(b):
            return self.either(low, self.both(high, b_wins))
        if self.sign(b, -1):
            return self.either(high, self.both(low, a_wins))
        return self.branch(low, self.either(high, a_wins), self.both(high, b_wins))

    def _is_a_small_count(self, polynomial: Polynomial) -> bool:
        """Cases are shared only where totals coincide. A few terms with many totals, as in a mean, have too many."""
        return len(polynomial.terms) <= _MOST_COUNTED and self.steps(polynomial, _MOST_TOTALS) is not None

    def _compared_by_cases(self, polynomial: Polynomial, compare: Callable[[Polynomial], Formula]) -> Formula:
        """A comparison of small counts is pure logic."""
        if (key := (polynomial, compare)) not in self._cases:
            monomial = max(polynomial.terms)
            _, condition, *options = self.nodes[monomial[0]]
            others = self.polynomial({each: c for each, c in polynomial.terms.items() if each != monomial})
            cases = (compare(self.sum([others, self.scale(x, polynomial.terms[monomial])])) for x in options)
            self._cases[key] = self.branch(condition, *cases)
        return self._cases[key]

    def _cancelled(self, polynomial: Polynomial) -> Polynomial:
        """Without a positive unknown that is a factor of each term, such as a weight."""
        first, terms = next(iter(polynomial.terms)), polynomial.terms
        for x in first if len(first) > 1 else ():
            if self.signs[x] == POSITIVE and self.nodes[x][0] == "unknown" and all(x in key for key in terms):
                return self.polynomial({without(key, x): c for key, c in terms.items()})
        return polynomial

    def _choice_is_positive(self, choice: int) -> Formula:
        if choice not in self._positive_choices:
            _, condition, *options = self.nodes[choice]
            self._positive_choices[choice] = self.branch(condition, *map(self.is_positive, options))
        return self._positive_choices[choice]

    def is_zero(self, polynomial: Polynomial) -> Formula:
        if polynomial.constant is not None:
            return FALSE if polynomial.constant else TRUE
        if self._squares and self._root_in(polynomial):
            return self.both(-self.is_positive(polynomial), -self.is_negative(polynomial))
        if self._is_a_small_count(polynomial):
            return self._compared_by_cases(polynomial, self.is_zero)
        monic = self.monic(polynomial)[1]
        return -self.is_positive(monic) if self.sign(monic) else self.node("zero", monic)

    def take_as_positive(self, fact: Formula, unknowns: Iterable[int]) -> None:
        """Simplify from now on with each `unknown > 0` that the fact asserts.

        Sound only if every later formula on these unknowns is used in conjunction with the fact.
        """
        asserted = self.asserted(fact)
        for unknown in unknowns:
            if self.is_positive(self.variable(unknown)) in asserted:
                self.signs[unknown] = POSITIVE

    def asserted(self, fact: Formula) -> set[Formula]:
        """The literals of a conjunction, however it is nested."""
        parts = self.conjuncts(fact)
        return {fact} if fact in parts else {literal for part in parts for literal in self.asserted(part)}
