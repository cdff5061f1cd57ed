"""The last step of a refutation: cases on the atoms, until a few linear facts contradict each other.

`grind` could search for these cases itself, but takes minutes where this takes a second. Here it gets only each case's
few facts, and every atom and product is a bare variable.
"""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

from checker.engines.budget import GaveUpError
from checker.engines.formulas.formulas import TRUE, Formula, Monomial, Polynomial
from checker.engines.formulas.solvers.models import backend
from checker.lean.formulas import AS_THEY_ARE, Env, Writer
from checker.lean.simplifications import Simplifications, nested

_MOST_CASES = 20_000
_LEMMA = re.compile(r"\blinear(\d+)")
_LINEAR = "by grind -ring -lia -mbtc -ac -order -inj only"


class Implication(NamedTuple):
    """The proof of `premise → conclusion`, or of the conclusion alone if there is no premise."""

    premise: Formula | None
    conclusion: Formula
    proof: str


class _Clause(NamedTuple):
    """The literals cannot all hold. `proof` shows that, with `{k}` for the proof of the one in place k."""

    literals: tuple[Formula, ...]
    proof: str


class _Row(NamedTuple):
    """A linear fact that holds where the literal does. In `proof`, `{}` is the literal's."""

    literal: Formula
    text: str
    smt: str
    proof: str


class _Closed(NamedTuple):
    uses: frozenset[Formula]
    proof: str


class _Variables(Writer):
    """Formulas over a variable for each atom, and for each product or choice."""

    def __init__(self, writer: Writer) -> None:
        super().__init__(writer.f, writer.shared)
        self.truths: dict[int, str] = {}
        self.numbers: dict[Monomial, str] = {}

    def monomial(self, monomial: Monomial, env: Env = AS_THEY_ARE) -> str:
        return self.numbers.setdefault(monomial, f"x{len(self.numbers)}") if monomial else "1"

    def node(self, index: int, env: Env = AS_THEY_ARE) -> str:
        if self.f.nodes[index][0] == "flag":
            return self.truths.setdefault(index, f"a{len(self.truths)}")
        return super().node(index)

    def smt(self, number: Polynomial) -> str:
        terms = (f"(* {_smt_constant(c)} {self.monomial(monomial)})" for monomial, c in number.terms.items())
        return f"(+ 0 {' '.join(terms)})" if number.terms else "0"


class CaseAnalysis:
    def __init__(self, laws: Simplifications, known: Sequence[Implication]) -> None:
        self.laws, self.writer, self.f, self.plain = laws, laws.writer, laws.f, _Variables(laws.writer)
        self._hypotheses: dict[str, tuple[str, str]] = {}  # by name: over the variables, and the proof
        self._clauses: list[_Clause] = []
        self._rows: list[_Row] = []
        self._seen, self._monomials, self._cases = set[int](), set[Monomial](), 0
        self._lemmas: list[str] = []
        self._compounds: dict[str, str] = {}  # the formulas that are split on, by name
        self._blame = Counter[int]()
        for implication in known:
            self._assume(implication)
        numbers = "".join(f"(declare-const {name} Real)" for name in self.plain.numbers.values())
        rows = "".join(f"(declare-const r{k} Bool)(assert (=> r{k} {row.smt}))" for k, row in enumerate(self._rows))
        self._solver = backend.Solver("QF_LRA", "branching", 0)
        self._solver.core(numbers + rows, [], self.f.budget)

    def proof(self) -> str:
        """Of `False`. The first search finds the linear facts that matter, and later ones seek a shorter way."""
        w, plain = self.writer, self.plain
        tree = min((self._closed({TRUE}).proof for _ in range(3)), key=len)
        words = set(tree.replace("(", " ").replace(")", " ").split())
        tree = _LEMMA.sub(lambda found: w.closed(self._lemmas[int(found[1])]), tree)
        named = (f"let {name} : Prop := {text}\n  " for name, text in self._compounds.items() if name in words)
        binders = [f"({name} : Prop)" for name in plain.truths.values()]
        binders += [f"({name} : Rat)" for name in plain.numbers.values()]
        used = {name: each for name, each in self._hypotheses.items() if name in words}
        binders += [f"({name} : {stated})" for name, (stated, _) in used.items()]
        theorem = w.closed(f"{' '.join(binders)} : False :=\n  {''.join(named)}{tree}")
        values = [*map(w.node, plain.truths), *map(w.monomial, plain.numbers), *(proof for _, proof in used.values())]
        return f"{theorem} {' '.join(values)}"

    # What is known

    def _hypothesis(self, stated: str, proof: str) -> str:
        self._hypotheses[name := f"g{len(self._hypotheses)}"] = stated, proof
        return name

    def _assume(self, implication: Implication) -> None:
        (premise, conclusion, proof), said = implication, self.plain.formula
        if premise is None:
            name = self._hypothesis(said(conclusion), proof)
            self._clauses.append(_Clause((-conclusion,), _against(conclusion, f"({name})", "{0}")))
        else:
            name = self._hypothesis(f"{said(premise)} → {said(conclusion)}", proof)
            self._clauses.append(_Clause((premise, -conclusion), _against(conclusion, f"({name} {{0}})", "{1}")))
        self._meet(conclusion, premise or TRUE)

    def _meet(self, *formulas: Formula) -> None:
        f, plain = self.f, self.plain
        for index in f.reached(formulas, self._seen):
            kind, *parts = f.nodes[index]
            if kind == "and" and index != TRUE:
                each = self.laws.conjuncts(index, "{0}")
                self._clauses += [_Clause((index, -x), _against(x, f"({proof})", "{1}")) for x, proof in each.items()]
                together = nested("And.intro", [f"{{{k + 1}}}" for k in range(len(each))])
                self._clauses.append(_Clause((-index, *each), f"{{0}} {together}"))
            elif kind in ("positive", "zero"):
                smt = f"({'<' if kind == 'positive' else '='} 0 {plain.smt(parts[0])})"
                self._rows += [
                    _Row(x, plain.formula(x), text, "{}") for x, text in ((index, smt), (-index, f"(not {smt})"))
                ]
                self._meet_number(parts[0])
            elif kind == "flag":
                plain.node(index)

    def _meet_number(self, number: Polynomial) -> None:
        f, plain = self.f, self.plain
        for monomial in number.terms:
            if not monomial or monomial in self._monomials:
                continue
            self._monomials.add(monomial)
            name = plain.monomial(monomial)
            if sign := f.sign(f.product(monomial)):
                text, smt = (f"0 < {name}", f"(< 0 {name})") if sign > 1 else (f"0 ≤ {name}", f"(<= 0 {name})")
                self._rows.append(_Row(TRUE, text, smt, self._hypothesis(text, self.laws.sign(monomial))))
            if len(monomial) == 1 and f.kind(monomial[0]) == "choice":
                _, condition, then, otherwise = f.nodes[monomial[0]]
                meaning = self._hypothesis(f"{name} = {plain.node(monomial[0])}", "rfl")
                self._equation(condition, name, then, f"(Eq.trans {meaning} (if_pos {{}}))")
                self._equation(-condition, name, otherwise, f"(Eq.trans {meaning} (if_neg {{}}))")
                self._meet(condition)
            elif cases := self.laws.by_cases(monomial):
                self._equation(TRUE, name, cases[0], self._hypothesis(f"{name} = {plain.number(cases[0])}", cases[1]))

    def _equation(self, literal: Formula, name: str, value: Polynomial, proof: str) -> None:
        plain = self.plain
        self._rows.append(_Row(literal, f"{name} = {plain.number(value)}", f"(= {name} {plain.smt(value)})", proof))
        self._meet_number(value)

    # The search

    def _closed(self, known: set[Formula]) -> _Closed:
        self._cases += 1
        if self._cases > _MOST_CASES:
            raise GaveUpError("its proof has too many cases to write out")
        known, forced = set(known), list[tuple[Formula, _Clause]]()
        while isinstance(step := self._next(known), tuple) and (missing := set(step.literals) - known):
            forced.append((literal := missing.pop(), step))
            known.add(-literal)
        if isinstance(step, _Clause):
            closed = self._by_clause(step)
        elif -step in (closed := self._closed(known | {-step})).uses:
            other = self._closed(known | {step})
            closed = self._either(step, other, closed) if step in other.uses else other
        for literal, clause in reversed(forced):
            if -literal in closed.uses:
                closed = self._either(literal, self._by_clause(clause), closed)
        return closed

    def _next(self, known: set[Formula]) -> _Clause | Formula:
        """A clause that lacks at most one literal to be broken, or else a literal to split on."""
        open_, forcing = list[list[Formula]](), None
        for clause in self._clauses:
            if not any(-x in known for x in clause.literals):
                missing = list(dict.fromkeys(x for x in clause.literals if x not in known))
                if not missing:
                    return clause
                if len(missing) == 1:
                    forcing = forcing or clause
                elif len(missing) < len(clause.literals):
                    open_.append(missing)
        if found := forcing or self._linear_clause(known):
            return found
        undecided = [x for row in self._rows if (x := row.literal) not in known and -x not in known]
        undecided += [x for clause in self._clauses for x in clause.literals if x not in known and -x not in known]
        if not undecided:
            raise GaveUpError("its last step could not be retraced")
        pressing = Counter(abs(x) for missing in open_ for x in missing)
        return max(undecided, key=lambda x: (self._blame[abs(x)], pressing[abs(x)]))

    def _linear_clause(self, known: set[Formula]) -> _Clause | None:
        budget, rows = self.f.budget, {f"r{k}": row for k, row in enumerate(self._rows) if row.literal in known}
        if (core := self._solver.core("", list(rows), budget)) is None:
            return None
        for name in [name for name in core if rows[name].literal != TRUE]:
            if name in core:  # with all that needs no case, so that the lemma serves the most cases
                others = [x for x in rows if x != name and (x in core or rows[x].literal == TRUE)]
                core = self._solver.core("", others, budget) or core
        used, name = [rows[x] for x in core], f"linear{len(self._lemmas)}"
        stated = " → ".join([*(row.text for row in used), "False"])
        words = set(stated.replace("(", " ").replace(")", " ").split())
        numbers = " ".join(x for x in self.plain.numbers.values() if x in words)
        self._lemmas.append(f"{f'({numbers} : Rat) ' * bool(numbers)}: {stated} := {_LINEAR}")
        literals = tuple(dict.fromkeys(row.literal for row in used))
        proofs = (row.proof.format(f"{{{literals.index(row.literal)}}}") for row in used)
        self._clauses.append(_Clause(literals, f"{name} {numbers} {' '.join(proofs)}"))
        return self._clauses[-1]

    def _by_clause(self, clause: _Clause) -> _Closed:
        self._blame.update(map(abs, clause.literals))
        names = ("trivial" if x == TRUE else f"h{abs(x)}" for x in clause.literals)
        return _Closed(frozenset(clause.literals), clause.proof.format(*names))

    def _either(self, literal: Formula, if_so: _Closed, if_not: _Closed) -> _Closed:
        atom, (holds, fails) = abs(literal), (if_so, if_not)[:: 1 if literal > 0 else -1]
        cases = "\n  ".join(f"(fun h{atom} => {case.proof})" for case in (holds, fails))
        if " " in (said := self.plain.formula(atom)):
            self._compounds[f"c{atom}"], said = said, f"c{atom}"
        proof = f"either_way {said} {cases}"
        return _Closed((holds.uses | fails.uses) - {atom, -atom}, proof)


def _against(literal: Formula, proof: str, denial: str) -> str:
    """`False`, from the proofs of a literal and of its opposite."""
    return proof if literal == -TRUE else f"{denial} {proof}" if literal > 0 else f"{proof} {denial}"


def _smt_constant(value: Any) -> str:
    text = f"(/ {abs(value.numerator)} {value.denominator})"
    return text if value >= 0 else f"(- {text})"
