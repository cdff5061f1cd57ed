"""Z3 solves the clauses, with each product as one unknown. Only its lemmas of arithmetic are kept."""

from collections.abc import Iterable
from typing import Any

import z3

from checker.certifying.check import ABOVE_0, ANY_SIGN, FALSE, TRUE, Literal, Monomial, Polynomial
from checker.certifying.clauses import Clause, Clauses
from checker.certifying.points import Point, name_of, numeral, true_flags, used
from checker.engines.budget import Budget
from checker.engines.formulas.solvers.with_z3 import Solver

_OF_ARITHMETIC = "farkas", "bound", "smt", "th-lemma"


class Listener:
    def __init__(self, clauses: Clauses, is_listening: bool = True) -> None:
        """One that does not listen finds models faster."""
        self.clauses, self.f = clauses, clauses.algebra
        self.solver = Solver("QF_LRA", "listening" if is_listening else "incremental", 0)
        self.monomials: dict[str, Monomial] = {}
        self._declared, self._asked = set[Literal](), set[str]()
        self._given, self._heard = 0, set[tuple[int, ...]]()
        self._terms: dict[int, z3.ExprRef] = {}  # which keeps Z3 from giving their numbers to others
        self._listening = is_listening and self.solver.listen(self._hear)

    def solve(self, budget: Budget, further: Iterable[Clause] = ()) -> bool:
        """Whether the given clauses and these have a model. If not, `clauses` learns the lemmas that show it."""
        new, self._given = [clause for clause, _ in self.clauses.given[self._given :]], len(self.clauses.given)
        new += further
        lines = self._declarations(literal for clause in new for literal in clause)
        lines += [f"(assert (or false {' '.join(map(used, clause))}))" for clause in new]
        if self.solver.check("\n".join(lines), budget):
            return True
        literals = {number: self._literal(term) for number, term in self._terms.items()}
        lemmas = ([literals[number] for number in heard] for heard in sorted(self._heard))
        self.clauses.learn(lemma for lemma in lemmas if 0 not in lemma)
        return False

    def point(self) -> Point:
        """The last model. A product need not have the value of its factors'."""
        found = self.solver.values(list(self.monomials))
        values = {x: value for x, (value, _) in zip(self.monomials.values(), found, strict=True)}
        return Point(self.clauses, values, true_flags(self.clauses, self.solver, self._declared))

    def conflict(self, literals: list[Literal], budget: Budget) -> list[Literal] | None:
        """Some of these comparisons that cannot all hold. It is for a listener that was given no clauses."""
        new = [literal for literal in literals if f"a{literal}" not in self._asked]
        lines = self._declarations(new)
        lines += [f"(declare-const a{x} Bool)(assert (=> a{x} {used(x)}))" for x in new]
        self._asked |= {f"a{literal}" for literal in new}
        core = self.solver.core("\n".join(lines), [f"a{literal}" for literal in literals], budget)
        return None if core is None else [int(name[1:]) for name in core]

    def _declarations(self, literals: Iterable[Literal]) -> list[str]:
        lines = []
        for atom in sorted(set(map(abs, literals)) - self._declared):
            self._declared.add(atom)
            if (polynomial := self.clauses.comparison(atom)) is None:
                lines.append(f"(declare-const t{atom} Bool)")
                continue
            for monomial in [x for x in polynomial.terms if x and name_of(x) not in self.monomials]:
                self.monomials[name := name_of(monomial)] = monomial
                lines.append(f"(declare-const {name} Real)")
                if (sign := min(self.f.signs[unknown] for unknown in monomial)) != ANY_SIGN:
                    lines.append(f"(assert ({'>' if sign == ABOVE_0 else '>='} {name} 0))")
            terms = (f"(* {numeral(c)} {name_of(x)})" if x else numeral(c) for x, c in polynomial.terms.items())
            lines.append(f"(define-fun t{atom} () Bool (> (+ 0 {' '.join(terms)}) 0))")
        return lines

    def _hear(self, hint: Any, _: Any, clause: Any) -> None:
        if hint.decl().name() in _OF_ARITHMETIC:
            context, numbers = clause.ctx.ref(), set()
            for place in range(len(clause)):  # by the C interface, since wrapping a term is slow
                numbers.add(number := z3.Z3_get_ast_id(context, z3.Z3_ast_vector_get(context, clause.vector, place)))
                if number not in self._terms:
                    self._terms[number] = clause[place]
            self._heard.add(tuple(sorted(numbers)))

    def _literal(self, term: z3.ExprRef) -> Literal:
        """0 if it is no inequality."""
        if z3.is_not(term):
            return -self._literal(term.arg(0))
        if not (z3.is_le(term) or z3.is_ge(term)):
            return 0
        way = 1 if z3.is_le(term) else -1
        gap = self.f.sum([(way, self._linear(term.arg(0))), (-way, self._linear(term.arg(1)))])
        if self.f.sign(gap) == ABOVE_0 or self.f.sign(gap, -1):
            return FALSE if self.f.sign(gap) == ABOVE_0 else TRUE
        return -self.clauses.atom(gap)

    def _linear(self, term: z3.ExprRef) -> Polynomial:
        if z3.is_rational_value(term):
            return self.f.constant(term.as_fraction())
        if not (parts := [self._linear(part) for part in term.children()]):
            return self.f.polynomial({self.monomials[term.decl().name()]: 1})
        return self.f.times(*parts) if z3.is_mul(term) else self.f.sum((1, part) for part in parts)
