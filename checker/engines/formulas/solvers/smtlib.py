"""Formulas as SMT-LIB text. Every name in it is generated, so nothing that a user wrote reaches a solver."""

from collections import Counter
from collections.abc import Iterator
from math import lcm
from typing import Any

from checker.engines.formulas.formulas import TRUE, Formula, Formulas, Polynomial


def symbol(index: int) -> str:
    return f"t{index}"


class Script:
    """Writes each definition once, so that formulas can be added to a running solver."""

    def __init__(self, formulas: Formulas, root: Formula) -> None:
        self.formulas = formulas
        self.unknowns: list[int] = []  # those that a model gives values for
        self.flags: list[int] = []
        self.nonlinear = False
        quantifiers = {index for index in formulas.reached([root]) if formulas.nodes[index][0] == "exists"}
        self._quantified = self._real_quantifiers(root, quantifiers) if quantifiers else set()
        self.skolemised = quantifiers - self._quantified
        self._bound = {unknown for index in self._quantified for unknown in formulas.nodes[index][1]}
        self._parameters: dict[int, tuple[int, ...]] = {}
        self._uses: dict[int, str] = {TRUE: "true"}
        self._written = {TRUE}

    @property
    def logic(self) -> str:
        return ("" if self._quantified else "QF_") + ("NRA" if self.nonlinear else "LRA")

    @classmethod
    def logic_of(cls, formulas: Formulas, root: Formula) -> str:
        script = cls(formulas, root)
        script.assertion(root)
        return script.logic

    def _real_quantifiers(self, root: Formula, quantifiers: set[int]) -> set[int]:
        """Those that cannot be Skolemised, so that their unknowns are free.

        One can be if it is only ever asserted, lies in no other real quantifier, and has its unknowns to itself.
        """
        f = self.formulas
        sharing = Counter(f.nodes[index][1] for index in quantifiers)
        real: set[int] = set()
        pending, seen, within = [root], set[Formula](), set[int]()
        while pending:
            if (literal := pending.pop()) in seen:
                continue
            seen.add(literal)
            kind, *parts = f.nodes[abs(literal)]
            if kind == "and":
                pending += parts[0] if literal > 0 else [-part for part in parts[0]]
            elif kind == "exists" and literal > 0 and sharing[parts[0]] == 1:
                pending.append(parts[1])
            else:  # any other quantifier, or a comparison, whose choices use their conditions both ways
                real |= quantifiers.intersection(f.reached([literal], within))
        return real

    def definitions(self, *roots: Formula) -> str:
        new = self.formulas.reached(roots, self._written)
        return "\n".join([line for index in new for line in self._define(index)])

    def assertion(self, *roots: Formula) -> str:
        """Asserts the script's own root, or further formulas that have no quantifier."""
        return "\n".join([self.definitions(*roots), *(f"(assert {self._use(root)})" for root in roots)])

    def _define(self, index: int) -> Iterator[str]:
        definition, name = self.formulas.nodes[index], symbol(index)
        self._uses[index] = name
        if definition[0] == "flag":
            self.flags.append(index)
            yield f"(declare-const {name} Bool)"
            return
        if definition[0] == "unknown":
            if index in self._bound:
                self._parameters[index] = (index,)
            else:
                self.unknowns.append(index)
                yield self._declaration(index)
            return
        parameters: list[int] = []
        if self._bound:
            inherited = {p for child in self.formulas.children(index) for p in self._parameters.get(child, ())}
            parameters = sorted(inherited - set(definition[1] if index in self._quantified else ()))
        if parameters:
            self._parameters[index] = tuple(parameters)
            self._uses[index] = f"({name} {' '.join(map(symbol, parameters))})"
        sort = "Real" if definition[0] == "choice" else "Bool"
        yield f"(define-fun {name} ({_typed(parameters)}) {sort} {self._body(index, *definition)})"

    def _body(self, index: int, kind: str, *parts: Any) -> str:
        if kind == "and":
            return f"(and {' '.join([self._use(part) for part in sorted(parts[0], key=abs)])})"
        if kind == "choice":
            return f"(ite {self._use(parts[0])} {self._polynomial(parts[1])} {self._polynomial(parts[2])})"
        if kind == "exists":
            if index not in self._quantified:
                return self._use(parts[1])
            signs = " ".join(f"(>= {symbol(x)} 0.0)" for x in parts[0] if x not in self.formulas.signed) or "true"
            return f"(exists ({_typed(parts[0])}) (and {signs} {self._use(parts[1])}))"
        return self._comparison(kind, parts[0])

    def _declaration(self, unknown: int) -> str:
        name = symbol(unknown)
        declaration = f"(declare-const {name} Real)"
        return declaration if unknown in self.formulas.signed else f"{declaration} (assert (>= {name} 0.0))"

    def _comparison(self, kind: str, polynomial: Polynomial) -> str:
        whole = lcm(*(int(coefficient.denominator) for coefficient in polynomial.terms.values()))
        turned = polynomial.terms[min(polynomial.terms)] < 0  # so that p > 0 and -p > 0 bound the same term
        relation = "=" if kind == "zero" else "<" if turned else ">"
        return f"({relation} {self._polynomial(polynomial, -whole if turned else whole)} 0.0)"

    def _use(self, formula: Formula) -> str:
        return self._uses[formula] if formula > 0 else f"(not {self._uses[-formula]})"

    def _polynomial(self, polynomial: Polynomial, scale: int = 1) -> str:
        terms = []
        for monomial, coefficient in sorted(polynomial.terms.items()):
            self.nonlinear |= len(monomial) > 1
            factors = [self._uses[variable] for variable in monomial]
            if coefficient * scale != 1 or not factors:
                factors.insert(0, _numeral(coefficient * scale))
            terms.append(factors[0] if len(factors) == 1 else f"(* {' '.join(factors)})")
        return "0.0" if not terms else terms[0] if len(terms) == 1 else f"(+ {' '.join(terms)})"


def _typed(unknowns: Any) -> str:
    return " ".join(f"({symbol(unknown)} Real)" for unknown in unknowns)


def _numeral(value: Any) -> str:
    size = (
        f"{abs(value.numerator)}.0" if value.denominator == 1 else f"(/ {abs(value.numerator)}.0 {value.denominator}.0)"
    )
    return f"(- {size})" if value < 0 else size
