"""Formulas as SMT-LIB text. Every name in it is generated, so nothing that a user wrote reaches a solver."""

from collections import Counter
from collections.abc import Iterator
from math import lcm
from typing import Any

from checker.engines.formulas.formulas import TRUE, Formula, Formulas, Polynomial


def symbol(index: int) -> str:
    return f"t{index}"


def _children(definition: tuple[Any, ...]) -> Iterator[tuple[int, int]]:
    """Each node that this one uses, and how: 1 as it is, -1 negated, 0 both ways."""
    kind = definition[0]
    if kind in ("and", "exists"):
        for part in definition[1] if kind == "and" else definition[2:]:
            yield abs(part), 1 if part > 0 else -1
    elif kind not in ("unknown", "flag"):
        if kind == "choice":
            yield definition[1], 0
        for polynomial in definition[2:] if kind == "choice" else definition[1:]:
            yield from ((variable, 0) for monomial in polynomial.terms for variable in monomial)


class Script:
    """Writes each definition once, so that formulas can be added to a running solver."""

    def __init__(self, formulas: Formulas, root: Formula) -> None:
        self.formulas = formulas
        self.unknowns: list[int] = []  # those that a model gives values for
        self.flags: list[int] = []
        self.nonlinear = False
        self._quantified = self._real_quantifiers(root)
        self._bound = {unknown for index in self._quantified for unknown in formulas.nodes[index][1]}
        self._parameters: dict[int, tuple[int, ...]] = {}
        self._uses: dict[int, str] = {TRUE: "true"}

    @property
    def logic(self) -> str:
        return ("" if self._quantified else "QF_") + ("NRA" if self.nonlinear else "LRA")

    @classmethod
    def logic_of(cls, formulas: Formulas, root: Formula) -> str:
        script = cls(formulas, root)
        script.assertion(root)
        return script.logic

    def skolemised(self, root: Formula) -> set[int]:
        """The `exists` nodes whose unknowns are free."""
        return {index for index in self._new({}, root) if self.formulas.nodes[index][0] == "exists"} - self._quantified

    def _real_quantifiers(self, root: Formula) -> set[int]:
        """The `exists` nodes that cannot become free unknowns.

        One can if it is only ever asserted, lies in no other real quantifier, and has its unknowns to itself.
        """
        nodes = self.formulas.nodes
        reached = [index for index in self._new({}, root) if nodes[index][0] == "exists"]
        sharing = Counter(nodes[index][1] for index in reached)
        real: set[int] = set()
        pending, seen = [(abs(root), 1 if root > 0 else -1)] if reached else [], set()
        while pending:
            index, way = visit = pending.pop()
            if visit not in seen:
                seen.add(visit)
                if nodes[index][0] == "exists" and (way != 1 or sharing[nodes[index][1]] > 1):
                    real.add(index)
                    way = 0
                pending += [(child, way * how) for child, how in _children(nodes[index])]
        return real

    def _new(self, known: dict[int, str], *roots: Formula) -> list[int]:
        """The nodes under the roots that are not yet written, each after those that it uses."""
        found, pending = set(), list(map(abs, roots))
        while pending:
            if (index := pending.pop()) not in found and index not in known:
                found.add(index)
                pending += [child for child, _ in _children(self.formulas.nodes[index])]
        return sorted(found)

    def definitions(self, *roots: Formula) -> str:
        return "\n".join([line for index in self._new(self._uses, *roots) for line in self._define(index)])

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
            inherited = {p for child, _ in _children(definition) for p in self._parameters.get(child, ())}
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
        return f"(declare-const {name} Real)" + f" (assert (>= {name} 0.0))" * (unknown not in self.formulas.signed)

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
