"""The general engine's formulas as Lean text, and the declarations that one case of a proof makes.

A quantifier, a sum, a product and a chosen name are each a definition, which `grind` does not look into. So it sees a
formula as the solver did.
"""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import reduce
from itertools import combinations
from types import MappingProxyType

from checker.engines.any_size.logic import CYCLE, PARTIAL, PAYMENTS, SUBSET, Member, Name
from checker.engines.any_size.sums import Sums
from checker.engines.budget import GaveUpError
from checker.engines.formulas.formulas import FALSE, TRUE, Formula, Monomial, Polynomial
from checker.language.tree import AGENT, ALLOCATION, ITEM

Env = Mapping[Name, str]
AS_THEY_ARE: Env = MappingProxyType({})
SAME = "Iff.rfl"
GIVEN = "given"  # the name of a lemma's hypothesis
GRIND = "grind (splits := 2000) (gen := 20) -mbtc -ac -inj only"  # the solvers that are left out only slow it
_VARIABLE = re.compile(r"ξ\d+")
_PLACE = re.compile(r"⟪(\d+)⟫")
_LONGEST_TEXT = 200_000
_TYPES = {
    AGENT: "Fin n",
    ITEM: "Fin m",
    ALLOCATION: "Whole n m",
    PARTIAL: "Partial n m",
    SUBSET: "Fin m → Prop",
    CYCLE: "Cycle n",
    PAYMENTS: "Paid n",
}


def when(condition: str, then: str, otherwise: str = "(0 : Rat)") -> str:
    return f"(when {condition} {then} {otherwise})"


class Writer:
    """Each declaration takes the problem `p` and a record `C` of the case's constants and hypotheses."""

    def __init__(self, f: Sums, prefix: str) -> None:
        self.f, self.prefix = f, prefix
        self.constants: dict[Name, str] = {}
        self.lumps: dict[int, tuple[str, Name, Monomial]] = {}  # the text of each, and what it adds up
        self.assumed: dict[str, str] = {}
        self._declarations: list[str] = []
        self._declared: dict[tuple[str, str, str], str] = {}
        self._types: dict[str, str] = {}
        self._applied: dict[int | Name, str] = {}
        self._shapes: dict[int, str] = {}
        sizes = "{m : Nat} [NeZero m]" if f.agents else "{n m : Nat} [NeZero n] [NeZero m]"
        self._sizes, self._binders = sizes, f"{sizes} {{p : Problem n m}} (C : {prefix}_Case p)"

    # Declarations

    def declare(self, text: str) -> None:
        self._declarations.append(text)

    def lemma(self, statement: str, proof: str | Callable[[], str], given: str = "") -> str:
        """A proof term. With a hypothesis, the proof may use `GIVEN`, and so does the term."""
        if not given:
            return self._named("theorem", statement, statement, proof)
        whole = f"{given} → ({statement})"
        declared = self._named("theorem", whole, whole, lambda: f"fun {GIVEN} => {_made(proof)}")
        return f"({declared} {GIVEN})"

    def definition(self, type_: str, body: str) -> str:
        """Each variable in the body is a parameter, so none may be bound there."""
        return self._named("def", body, type_, body)

    def by_grind(self, statement: str, hints: Iterable[str] = (), given: str = "") -> str:
        """The hints are read only if the statement is new."""

        def proof() -> str:
            known = dict.fromkeys(hint for hint in hints if hint not in (SAME, "rfl"))
            return "by " + "".join(f"have := {hint}; " for hint in known) + GRIND

        return self.lemma(statement, proof, given)

    def _named(self, keyword: str, identity: str, type_: str, body: str | Callable[[], str]) -> str:
        if len(identity) > _LONGEST_TEXT:
            raise GaveUpError("a formula in its proof is too long to write out")
        variables = list(dict.fromkeys(_VARIABLE.findall(identity)))
        places = {name: f"({place} : {self._types[name]})" for place, name in enumerate(variables)}
        key = (keyword, type_ * (keyword == "def"), _VARIABLE.sub(lambda found: places[found[0]], identity))
        text = "" if key in self._declared else _made(body)
        if key not in self._declared:  # which its own proof may have seen to, with the variables renamed
            binders = "".join(f" ({name} : {self._types[name]})" for name in variables)
            self._declared[key] = name = f"{self.prefix}_{len(self._declared)}"
            self.declare(f"{keyword} {name} {self._binders}{binders} :\n  {type_} :=\n  {text}")
        return f"({' '.join([self._declared[key], 'C', *variables])})"

    def backwards(self, stated: str, equivalence: str) -> str:
        """From the right side of an equivalence to its left, which is as stated."""
        return f"(show {stated} ↔ _ from {equivalence}).2"

    def assume(self, statement: str) -> str:
        """The proof of something about `p`, which whoever builds the case must supply."""
        return f"C.{self.assumed.setdefault(statement, f'assumed{len(self.assumed)}')}"

    def are_different(self, first: Name, second: Name) -> str:
        """The proof, for two labelled agents."""
        one, other = sorted((first, second), key=lambda name: name.serial)
        self.member(one), self.member(other)
        proof = f"C.apart{one.serial}_{other.serial}"
        return proof if one is first else f"(Ne.symm {proof})"

    def differences(self) -> list[str]:
        """The proofs that the labelled agents met so far are different."""
        return [f"C.{field}" for field in self._apart()]

    def _apart(self) -> dict[str, tuple[Name, Name]]:
        pairs = combinations(sorted(self.constants, key=lambda name: name.serial), 2)
        return {f"apart{x.serial}_{y.serial}": (x, y) for x, y in pairs if self.f.are_different(x, y)}

    def case(self, values: Env, different: Callable[[Name, Name], str], assumed: Mapping[str, str]) -> str:
        """A value for `C`, once every declaration is made. A constant without a value may be any."""
        fields = [values.get(name, "Classical.ofNonempty") for name in self.constants]
        fields += [different(*pair) for pair in self._apart().values()]
        fields += [assumed[statement] for statement in self.assumed]
        return f"(⟨{', '.join(fields)}⟩ : {self.prefix}_Case p)"

    def text(self) -> str:
        fields = [f"{field} : {self.type_of(name.sort)}" for name, field in self.constants.items()]
        fields += [f"{field} : {self.constants[x]} ≠ {self.constants[y]}" for field, (x, y) in self._apart().items()]
        fields += [f"{field} : {statement}" for statement, field in self.assumed.items()]
        case = "\n  ".join([f"structure {self.prefix}_Case {self._sizes} (p : Problem n m) : Type where", *fields])
        opening = "section" + f'\nlocal notation "n" => ({self.f.agents} : Nat)' * bool(self.f.agents)
        return "\n\n".join([opening, case, *self._declarations, "end"])

    # Members

    def type_of(self, sort: str) -> str:
        return _TYPES[sort]

    def variable(self, name: Name) -> str:
        self._types[text := f"ξ{name.serial}"] = self.type_of(name.sort)
        return text

    def bind(self, variable: Name, text: str, binder: str = "v") -> str:
        """The text with the variable renamed, to stand under a binder in a statement."""
        own = self.variable(variable)
        return _VARIABLE.sub(lambda found: binder if found[0] == own else found[0], text)

    def function(self, variable: Name, text: str, binder: str = "v") -> str:
        return f"(fun {binder} : {self.type_of(variable.sort)} => {self.bind(variable, text, binder)})"

    def exists(self, variable: Name, text: str) -> str:
        return f"(∃ v : {self.type_of(variable.sort)}, {self.bind(variable, text)})"

    def each(self, variable: Name, proof: str) -> str:
        return f"(fun {self.variable(variable)} : {self.type_of(variable.sort)} => {proof})"

    def member(self, member: Member, env: Env = AS_THEY_ARE) -> str:
        if isinstance(member, int):
            return f"({member} : Fin n)"
        assert isinstance(member, Name)
        if member in env:
            return env[member]
        if member.is_variable:
            return self.variable(member)
        if member.choice:
            return self._filled(member, env if member.leaves != (member,) else AS_THEY_ARE)
        for (sort, number), name in self.f.numbered.items():
            if name is member:
                return f"(Fin.ofNat {'n' if sort == AGENT else 'm'} {number})"
        return f"C.{self.constants.setdefault(member, f'x{member.serial}')}"

    # Formulas and numbers

    def formula(self, formula: Formula, env: Env = AS_THEY_ARE) -> str:
        if abs(formula) == TRUE:
            return "False" if formula == FALSE else "True"
        return self.node(formula, env) if formula > 0 else f"(¬{self.node(-formula, env)})"

    def number(self, polynomial: Polynomial, env: Env = AS_THEY_ARE) -> str:
        terms = []
        for monomial in self.monomials(polynomial):
            coefficient, factors = polynomial.terms[monomial], self.monomial(monomial, env)
            constant = f"({coefficient} : Rat)"
            scaled = {1: factors, -1: f"(negative {factors})"}.get(coefficient, f"(times {constant} {factors})")
            terms.append(scaled if monomial else constant)
        return _applied("plus", terms, "(0 : Rat)")

    def monomial(self, monomial: Monomial, env: Env = AS_THEY_ARE) -> str:
        return _applied("times", [self.node(factor, env) for factor in self.in_order(monomial)], "(1 : Rat)")

    def valuation(self, agent: Member, env: Env = AS_THEY_ARE) -> str:
        """Without additivity: her value for each set, or her cost."""
        values = f"(p.v {self.member(agent, env)})"
        return f"(costs {values})" if self.f.model.sign < 0 else values

    def worth(self, agent: Member, items: str) -> str:
        return f"(worthOf {self.valuation(agent)} {items})"

    def node(self, index: int, env: Env = AS_THEY_ARE) -> str:
        f, kind = self.f, self.f.kind(index)
        f.budget.tick()
        match f.nodes[index]:
            case ("and", parts):
                return _joined(" ∧ ", [self.formula(part, env) for part in self.in_order(parts)], "True")
            case ("positive", polynomial):
                return f"(0 < {self.number(polynomial, env)})"
            case ("zero", polynomial):
                return f"({self.number(polynomial, env)} = 0)"
            case ("choice", condition, then, otherwise):
                return when(self.formula(condition, env), self.number(then, env), self.number(otherwise, env))
        if kind in ("some", "sum", "factors", "worth"):
            return self._filled(index, env)
        if kind == "lump":
            return self.lumps[index][0]
        spellings = {
            "same": "({} = {})",
            "owns": "({}.1 {} {})",
            "is_owned": "(isOwned {}.1 {})",
            "contains": "({} {})",
            "position": "(place {})",
            "paid": "({}.1 {})",
            "weight": "(p.w {})",
            "utility": "(-p.u {} {})" if f.model.sign < 0 else "(p.u {} {})",
        }
        if kind not in spellings:
            raise GaveUpError("its proof has payments for listed agents")
        return spellings[kind].format(*(self.member(part, env) for part in f.parts(index)))

    def _filled(self, defined: int | Name, env: Env) -> str:
        """Its definition, applied to its leaves. Those that differ only in their leaves share one."""
        f = self.f
        if isinstance(defined, Name):
            leaves = () if defined.leaves == (defined,) else defined.leaves
        else:
            leaves = f.leaves(defined)
        if defined not in self._applied:
            parameters = {leaf: self.variable(f.fresh(leaf.sort)) for leaf in leaves}
            places = {text: f"⟪{place}⟫" for place, text in enumerate(parameters.values())}
            applied = self.definition(*self._unfolded(defined, parameters))
            self._applied[defined] = _VARIABLE.sub(lambda found: places[found[0]], applied)
        return _PLACE.sub(lambda found: self.member(leaves[int(found[1])], env), self._applied[defined])

    def _unfolded(self, defined: int | Name, env: Env) -> tuple[str, str]:
        if isinstance(defined, Name):
            assert defined.choice is not None
            variable, type_ = defined.choice.variable, self.type_of(defined.sort)
            body = self.formula(defined.choice.body, {**env, variable: "v"})
            return type_, f"Classical.epsilon fun v : {type_} => {body}"
        kind, (variable, *parts) = self.f.kind(defined), self.f.parts(defined)
        inner, binder = {**env, variable: "v"}, f"v : {self.type_of(variable.sort)}"
        if kind == "some":
            return "Prop", f"∃ {binder}, {self.formula(parts[0], inner)}"
        if kind == "factors":
            return "Rat", f"product fun {binder} => {self.number(parts[0], inner)}"
        if kind == "worth":
            return "Rat", f"worthOf {self.valuation(parts[1], env)} fun {binder} => {self.formula(parts[0], inner)}"
        return "Rat", f"total fun {binder} => {when(self.formula(parts[0], inner), self.monomial(parts[1], inner))}"

    # The order of parts goes by their shapes, so that two instances of a formula mostly read alike.

    def in_order(self, parts: Iterable[int]) -> list[int]:
        return sorted(parts, key=lambda part: (self._shape(part), abs(part)))

    def monomials(self, polynomial: Polynomial) -> list[Monomial]:
        return sorted(polynomial.terms, key=lambda x: (sorted(map(self._shape, x)), polynomial.terms[x] < 0, x))

    def _shape(self, index: int) -> str:
        if index not in self._shapes:
            f, kind = self.f, self.f.kind(index)
            below = [f.parts(index)[1]] if kind in ("some", "sum", "worth") else f.children(index)
            self._shapes[index] = f"{kind}{'-' * (index < 0)}({''.join(sorted(map(self._shape, below)))[:200]})"
        return self._shapes[index]


def _made(text: str | Callable[[], str]) -> str:
    return text if isinstance(text, str) else text()


def _applied(function: str, parts: Sequence[str], if_none: str) -> str:
    return reduce(lambda left, right: f"({function} {left} {right})", parts) if parts else if_none


def _joined(operator: str, parts: Sequence[str], if_none: str) -> str:
    return if_none if not parts else parts[0] if len(parts) == 1 else f"({operator.join(parts)})"
