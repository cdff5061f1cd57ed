"""The facts of an obligation as clauses, each with the step of `check.py` that gives it."""

from collections.abc import Iterable, Sequence
from typing import Any

from checker.certifying.check import FALSE, TRUE, Literal, Model, Obligation, Polynomial, Proof

Step = list[Any]
Clause = Sequence[Literal]


class Clauses(Proof):
    """Only what the facts need is written out: the parts of a true "and", and the definitions of unknowns in use."""

    def __init__(self, obligation: Obligation, model: Model, rules: dict[str, Any]) -> None:
        self.rules = rules
        self.opening: list[Step] = []  # steps that add terms or facts, and no clause
        self.given: list[tuple[Clause, Step]] = []
        self.lemmas: dict[tuple[Literal, ...], Step | None] = {}  # of arithmetic; weights are found once needed
        self.needed: set[Literal] = set()  # the literals that some given clause may rest on
        self._unwritten: list[Literal] = []
        self._stated: set[Literal] = set()
        super().__init__(obligation, model, rules)

    def assume(self, literal: Literal) -> None:
        super().assume(literal)
        self._unwritten.append(literal)

    def open_with(self, *step: Any) -> None:
        self.step(*step)
        self.opening.append(list(step))

    def atom(self, polynomial: Polynomial) -> Literal:
        """That it is above 0, even if its signs decide that. It must not be constant."""
        primitive, count = self.f.primitive(polynomial)[1], len(self.f.terms)
        if (literal := self.f.term(primitive)) == count:
            self.opening.append(["atom", written(primitive)])
        return literal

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
                unknowns = (unknown for monomial in content.terms for unknown in monomial)
                self._unwritten += [f.definitions[x] for x in unknowns if x in f.definitions]
            elif content is not None and literal > 0:
                self.given += [([-literal, part], ["part", literal, part]) for part in content]
                pending += content
            elif content is not None:
                denials = [-part for part in content]
                self.given.append(([-literal, *denials], ["all", -literal]))
                pending += denials


def written(polynomial: Polynomial) -> list[list[Any]]:
    return [[str(coefficient), *monomial] for monomial, coefficient in polynomial.terms.items()]
