"""The general engine's formulas as Lean text, and the declarations that one case of a proof makes.

A quantifier, a sum, a product and a chosen name are each a definition, which `grind` does not look into. So it sees a
formula as the solver did.
"""

import re
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import reduce
from itertools import combinations, count
from types import MappingProxyType

from checker.engines.any_size.logic import CYCLE, PARTIAL, PAYMENTS, SUBSET, Member, Name
from checker.engines.any_size.sums import Sums
from checker.engines.budget import GaveUpError
from checker.engines.formulas.formulas import FALSE, TRUE, Formula, Monomial, Polynomial
from checker.language.tree import AGENT, ALLOCATION, ITEM
from checker.lean.spelling import subscript

Env = Mapping[Name, str]
AS_THEY_ARE: Env = MappingProxyType({})
SAME = "Iff.rfl"
GIVEN = "given"  # the name of a lemma's hypothesis
GRIND = "grind (splits := 2000) (gen := 20) -mbtc -ac -inj only"  # the solvers that are left out only slow it
_VARIABLE = re.compile(r"ξ\d+")
_PARAMETER = re.compile(r"[ξςϑ]\d+")  # a variable, a constant or a hypothesis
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


class Declarations:
    """Those of one file. Its cases have much in common, and each text is declared by the first case that needs it."""

    def __init__(self) -> None:
        self.names: dict[Hashable, str] = {}
        self._numbers = count()

    def fresh(self) -> str:
        return f"step{subscript(next(self._numbers))}"


class Writer:
    """Each declaration takes the problem `p`, and those variables, constants and hypotheses that it mentions."""

    def __init__(self, f: Sums, shared: Declarations) -> None:
        self.f, self.shared = f, shared
        self.constants: dict[Name, str] = {}
        self.lumps: dict[int, tuple[str, Name, Monomial]] = {}  # the text of each, and what it adds up
        self.assumed: dict[str, str] = {}
        self._hypotheses: dict[str, str] = {}  # by statement
        self._declarations: list[str] = []
        self._declared: dict[Hashable, str] = {}  # applied, with a place for each variable
        self._types: dict[str, str] = {}
        self._applied: dict[int | Name, str] = {}
        self._shapes: dict[int, str] = {}

    # Declarations

    def declare(self, text: str) -> None:
        self._declarations.append(text)

    def closed(self, text: str) -> str:
        """The name of a theorem that does not mention the problem. The text is all that follows the name."""
        return self._once(text, "theorem", text)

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
        key = keyword, type_ * (keyword == "def"), _placed(identity, variables), *map(self._types.get, variables)
        if key not in self._declared:
            self._declared[key] = _placed(self._shared(keyword, identity, type_, body), variables)
        return _PLACE.sub(lambda found: variables[int(found[1])], self._declared[key])

    def _shared(self, keyword: str, identity: str, type_: str, body: str | Callable[[], str]) -> str:
        def key(text: str) -> Hashable:
            said = f"{self._binders(parameters)} : {type_} := {text}"
            return keyword, self.f.agents, _placed(said, list(dict.fromkeys(_PARAMETER.findall(said))))

        parameters = self._parameters(identity)
        if (name := self.shared.names.get(key(""))) is None:
            text = _made(body)
            further = [x for x in self._parameters(text) if x not in parameters and not _VARIABLE.match(x)]
            parameters += further
            sizes = "{m : Nat} [NeZero m]" if self.f.agents else "{n m : Nat} [NeZero n] [NeZero m]"
            whole = f"{sizes} (p : Problem n m){self._binders(parameters)} :\n  {type_} :=\n  {text}"
            name = self._once(key(text if further or keyword == "def" else ""), keyword, whole)
        return f"({' '.join([name, 'p', *parameters])})"

    def _once(self, key: Hashable, keyword: str, text: str) -> str:
        if key not in self.shared.names:
            self.shared.names[key] = name = self.shared.fresh()
            self.declare(f"{keyword} {name} {text}")
        return self.shared.names[key]

    def _parameters(self, text: str) -> list[str]:
        """Each comes after those that its type mentions."""
        found = dict.fromkeys(_PARAMETER.findall(text))
        return list(dict.fromkeys(x for name in found for x in (*_PARAMETER.findall(self._types[name]), name)))

    def _binders(self, parameters: Iterable[str]) -> str:
        return "".join(f" ({name} : {self._types[name]})" for name in parameters)

    def backwards(self, stated: str, equivalence: str) -> str:
        """From the right side of an equivalence to its left, which is as stated."""
        return f"(show {stated} ↔ _ from {equivalence}).2"

    def assume(self, statement: str) -> str:
        """The proof of something about `p`, which whoever builds the case must supply."""
        return self.assumed.setdefault(statement, self._hypothesis(statement))

    def are_different(self, first: Name, second: Name) -> str:
        """The proof, for two labelled agents."""
        one, other = sorted((first, second), key=lambda name: name.serial)
        proof = self._hypothesis(f"{self.member(one)} ≠ {self.member(other)}")
        return proof if one is first else f"(Ne.symm {proof})"

    def differences(self) -> list[str]:
        """The proofs that the labelled agents met so far are different."""
        return [self.are_different(*pair) for pair in self._apart()]

    def _apart(self) -> list[tuple[Name, Name]]:
        pairs = combinations(sorted(self.constants, key=lambda name: name.serial), 2)
        return [pair for pair in pairs if self.f.are_different(*pair)]

    def _hypothesis(self, statement: str) -> str:
        self._types[name := self._hypotheses.setdefault(statement, f"ϑ{len(self._hypotheses)}")] = statement
        return name

    def case(self, values: Env, different: Callable[[Name, Name], str], assumed: Mapping[str, str]) -> list[str]:
        """The steps that supply the constants and hypotheses. A constant without a value may be any."""
        supplied = {text: values.get(name, "Classical.ofNonempty") for name, text in self.constants.items()}
        supplied |= {self.are_different(*pair): different(*pair) for pair in self._apart()}
        supplied |= {name: assumed[statement] for statement, name in self.assumed.items()}
        return [f"let {name} : {self._types[name]} := {value}" for name, value in supplied.items()]

    def text(self) -> str:
        opening = "section" + f'\nlocal notation "n" => ({self.f.agents} : Nat)' * bool(self.f.agents)
        return "\n\n".join([opening, *self._declarations, "end"])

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
        self._types[text := self.constants.setdefault(member, f"ς{member.serial}")] = self.type_of(member.sort)
        return text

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
            applied = self.definition(*self._unfolded(defined, parameters))
            self._applied[defined] = _placed(applied, list(parameters.values()))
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


def _placed(text: str, parameters: Sequence[str]) -> str:
    places = {name: f"⟪{place}⟫" for place, name in enumerate(parameters)}
    return _PARAMETER.sub(lambda found: places.get(found[0], found[0]), text)


def _made(text: str | Callable[[], str]) -> str:
    return text if isinstance(text, str) else text()


def _applied(function: str, parts: Sequence[str], if_none: str) -> str:
    return reduce(lambda left, right: f"({function} {left} {right})", parts) if parts else if_none


def _joined(operator: str, parts: Sequence[str], if_none: str) -> str:
    return if_none if not parts else parts[0] if len(parts) == 1 else f"({operator.join(parts)})"
