"""The facts of an obligation as clauses, each with the step of `check.py` that gives it."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from functools import reduce
from typing import Any

from checker.certifying.check import (
    ABOVE_0,
    FALSE,
    TRUE,
    Formulas,
    Literal,
    Model,
    Obligation,
    Polynomial,
    Proof,
    Rational,
)
from checker.engines.budget import GaveUpError

_MOST_BITS = 13_000  # check.py reads 4,000 digits
Step = list[Any]
Clause = Sequence[Literal]


class Clauses(Proof):
    """Only what the facts need is written out: the parts of a true "and", and the definitions of unknowns in use.

    The checker numbers what it makes, so only steps may add to `f`. Any other polynomial is worked out in `algebra`.
    """

    def __init__(self, obligation: Obligation, model: Model, rules: dict[str, Any]) -> None:
        self.rules = rules
        self.opening: list[Step] = []  # steps that add terms or facts, and no clause
        self.given: list[tuple[Clause, Step]] = []
        self.lemmas: dict[tuple[Literal, ...], Step | None] = {}  # of arithmetic; weights are found once needed
        self.needed: set[Literal] = set()  # the literals that some given clause may rest on
        self.multiplied: set[Literal] = set()  # and those in the clauses about products
        self.witnesses: dict[Literal, range] = {}  # for a quantifier's flag, the unknowns that stand for a member
        self._implied: dict[Literal, dict[Literal, Literal]] = {}  # by a flag or its denial, each with its fact
        self._unwritten: list[Literal] = []
        self._stated: set[Literal] = set()
        self._atoms: dict[object, Literal] = {}
        self._indexed = self._optima = 0
        self._products: set[tuple[Literal, ...]] = set()
        super().__init__(obligation, model, rules)
        self.roots, self.algebra = list(self._unwritten), Formulas()
        self.algebra.signs = self.f.signs

    def assume(self, literal: Literal) -> None:
        super().assume(literal)
        self._unwritten += self.meaning.optima[self._optima :]
        self._optima = len(self.meaning.optima)
        self._unwritten.append(literal)

    def open_with(self, *step: Any) -> None:
        self.step(*step)
        self.opening.append(list(step))

    def atom(self, polynomial: Polynomial) -> Literal:
        """That it is above 0, even if its signs decide that. It must not be constant."""
        for literal in range(self._indexed, len(self.f.terms)):
            if known := self.comparison(literal):
                self._atoms[tuple(known.terms.items())] = literal
        self._indexed, primitive = len(self.f.terms), self.algebra.primitive(polynomial)[1]
        if (key := tuple(primitive.terms.items())) not in self._atoms:
            self._atoms[key] = len(self.f.terms)
            self.open_with("atom", written(primitive))
        return self._atoms[key]

    def bound(self, polynomial: Polynomial, is_strict: bool) -> Literal:
        """That it is above 0, or else at least 0."""
        return self.atom(polynomial) if is_strict else -self.atom(self.algebra.scaled(-1, polynomial))

    def form(self, literal: Literal) -> Polynomial:
        """What a comparison says is above 0, or, if it is denied, at least 0."""
        polynomial = self.comparison(literal)
        assert polynomial is not None
        return self.algebra.scaled(1 if literal > 0 else -1, polynomial)

    def by_signs(self, polynomial: Polynomial) -> Literal:
        """That it is at least 0, or above. Its signs must show that."""
        literal = self.bound(polynomial, self.f.sign(polynomial) == ABOVE_0)
        if (literal,) not in self._products:
            self._products.add((literal,))
            self._give([literal], ["sum", [[1, -literal]]])
        return literal

    def multiply(self, literals: Sequence[Literal]) -> None:
        """Gives the clause that these comparisons imply their product."""
        if len(literals) > 1 and (key := tuple(sorted(literals))) not in self._products:
            self._products.add(key)
            product = self.bound(reduce(self.algebra.times, map(self.form, literals)), key[0] > 0)
            self._give([*{-literal for literal in key}, product], ["sum", [[1, *key], [1, -product]]])

    def _give(self, clause: Clause, step: Step) -> None:
        self.given.append((clause, step))
        self.multiplied.update(clause)

    def quantifier(self, flag: Literal) -> int:
        return bisect_left(self.meaning.quantifiers, abs(flag), key=lambda quantifier: quantifier[0])

    def implied(self, literal: Literal) -> list[Literal]:
        """What is known to hold with a comparison or a flag: definitions, or the condition on members."""
        if polynomial := self.comparison(literal):
            unknowns = {unknown for monomial in polynomial.terms for unknown in monomial}
            return [self.f.definitions[x] for x in unknowns if x in self.f.definitions]
        if literal > 0 and literal not in self.witnesses:
            number, first = self.quantifier(literal), len(self.f.signs)
            self.witnesses[literal] = range(first, first + self.meaning.quantifiers[number][1].size)
            self._imply(literal, "witness", number)
        return list(self._implied.get(literal, ()))

    def instantiate(self, flag: Literal, tops: Sequence[Polynomial], bottom: Polynomial) -> bool:
        """Whether that says anything new."""
        step = ["instance", self.quantifier(flag), list(map(written, tops)), written(bottom)]
        return step not in self.opening and self._imply(-flag, *step)

    def _imply(self, literal: Literal, *step: Any) -> bool:
        self.open_with(*step)
        fact, known = self._unwritten.pop(), self._implied.setdefault(literal, {})
        condition = TRUE if fact == TRUE else next((-x for x in self.f.conjuncts(-fact) if x != literal), FALSE)
        if condition == TRUE or condition in known:
            return False
        known[condition] = fact
        if literal in self.needed:
            self._unwritten.append(fact)
        return True

    def comparison(self, literal: Literal) -> Polynomial | None:
        content = self.f.terms[abs(literal)]
        return content if isinstance(content, Polynomial) else None

    def learn(self, clauses: Iterable[Clause]) -> None:
        for clause in clauses:
            if TRUE not in clause:
                self.lemmas.setdefault(tuple(sorted({*clause} - {FALSE})), None)

    def write_out(self) -> None:
        """The facts that were assumed since the last call."""
        while self._unwritten:
            if (fact := self._unwritten.pop()) in self._stated:
                continue
            self._stated.add(fact)
            if (parts := self.f.conjuncts(fact)) != (fact,):
                self._unwritten += parts
            else:
                self.given.append(([fact], ["fact", fact]))
                self._need(fact)

    def _need(self, root: Literal) -> None:
        f, pending = self.f, [root]
        while pending:
            if (literal := pending.pop()) in self.needed:
                continue
            self.needed.add(literal)
            content = f.terms[abs(literal)]
            if isinstance(content, Polynomial):
                self._unwritten += self.implied(literal)
            elif content is None:
                conditions = self.implied(literal)
                self._unwritten += [self._implied[literal][condition] for condition in conditions]
            elif literal > 0:
                self.given += [([-literal, part], ["part", literal, part]) for part in content]
                pending += content
            else:
                denials = [-part for part in content]
                self.given.append(([-literal, *denials], ["all", -literal]))
                pending += denials


def storable(number: Rational) -> Rational:
    if max(number.numerator.bit_length(), number.denominator.bit_length()) > _MOST_BITS:
        raise GaveUpError("its proof has numbers that are too long to store")
    return number


def written(polynomial: Polynomial) -> list[list[Any]]:
    return [[str(storable(coefficient)), *monomial] for monomial, coefficient in polynomial.terms.items()]
