"""Reading truths, domains and allocations as any_size/translation.py does, rule for rule."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import partial
from typing import Any

from checker.engines.any_size import moves
from checker.engines.any_size.logic import CYCLE, PARTIAL, PAYMENTS, SUBSET, Member, Name
from checker.engines.any_size.translation import Held, Translator, excerpt
from checker.engines.budget import GaveUpError
from checker.engines.formulas.formulas import FALSE, TRUE, Formula
from checker.language.operations import operation
from checker.language.tree import AGENT, ALLOCATION, ITEM, Node
from checker.lean.conditions import MAY_BE_NOBODY
from checker.lean.formulas import Writer
from checker.lean.normal_forms import NormalForms
from checker.lean.readings import FAILS, HOLDS, Connected, Element, Elements, Truth, by, nested
from checker.lean.statements import Statements

_LONG = 300
Body = Callable[[Element], Truth]


def refusal(node: Node, what: str) -> GaveUpError:
    return GaveUpError(f"{excerpt(node)} {what}, which a proof in Lean does not cover")


def _widest(domain: Node) -> Node:
    return _widest(domain.args[0]) if operation(domain.op).narrows else domain


class TruthReader(Connected, ABC):
    def __init__(self, writer: Writer, translator: Translator, statements: Statements) -> None:
        super().__init__(writer.f)
        self.writer, self.translator, self.statements = writer, translator, statements
        self.forms = NormalForms(writer)
        self._truths: dict[tuple[Any, ...], Truth] = {}

    @abstractmethod
    def comparison(self, node: Node, at: Elements) -> Truth: ...

    @abstractmethod
    def no_worse(self, best: Node, one: Element, other: Element, at: Elements) -> Truth:
        """By the score of an `argmin`, `argmax`, `smallest` or `largest`."""

    def translated(self, node: Node, at: Elements) -> Any:
        return self.translator.isolated(node, {variable: element.value for variable, element in at.items()})[0]

    def settled(self, truth: Truth, formula: Formula | None = None, *hints: str) -> Truth:
        """With the formula's own text."""
        formula = truth.formula if formula is None else formula
        if (text := self.writer.formula(formula)) == truth.text:
            return truth._replace(formula=formula)
        step = self.writer.by_grind(f"{truth.text} ↔ {text}", hints)
        return Truth(text, f"(iff_through {step} {truth.proof})", formula)

    def shared(self, node: Node, at: Elements, said: str, proof: str) -> str:
        """A long proof becomes a lemma, so that Lean checks it once."""
        return self.writer.lemma(f"{self.term(node, at)} {said}", proof) if len(proof) > _LONG else proof

    def truth(self, node: Node, at: Elements) -> Truth:
        if (key := (node, *(at[variable] for variable in node.free))) not in self._truths:
            self._truths[key] = self._truth(node, at)
        return self._truths[key]

    def _truth(self, node: Node, at: Elements) -> Truth:
        args = node.args
        parts = (self.truth(arg, at) for arg in args)

        def body(x: Element) -> Truth:
            return self.truth(args[2], {**at, args[1]: x})

        match node.op:
            case "named":
                truth = next(parts)
                return truth._replace(proof=self.shared(node, at, f"↔ {truth.text}", truth.proof))
            case "truth":
                return HOLDS if node.data else FAILS
            case "and" | "or" | "implies" | "iff":
                return nested(
                    parts, {"and": self.both, "or": self.either, "implies": self.implies, "iff": self.iff}[node.op]
                )
            case "not":
                return self.denied(next(parts))
            case "when":
                return self.branch(next(parts), next(parts), next(parts))
            case "compare":
                return self.comparison(node, at)
            case "same":
                return self._same(node, at)._replace(formula=self.translated(node, at))
            case "exists":
                found = self.some(args[0], at, body)
                return found if self.has_guard(args[0]) else by("without_guard", found)
            case "forall":
                return self.every(args[0], at, body, self.has_guard(args[0]))
        raise refusal(node, "is a kind of term")

    # Agents, items and allocations

    def element(self, member: Member) -> Element:
        """Of a sort of the engine's."""
        text, f = self.writer.member(member), self.f
        if not isinstance(member, Name) or member.sort in (AGENT, ITEM):
            return Element(text, member)
        if member.sort == PAYMENTS:
            return Element(f"{text}.1", member)

        def has(item: Member, agent: Member | None) -> Truth:
            if agent is not None:
                owns, one_owner = f.owns(member, item, agent), f"{text}.2" + ".1" * (member.sort == ALLOCATION)
                return Truth(self.writer.formula(owns), f"(ownersOf_some {one_owner})", owns)
            if member.sort == ALLOCATION:
                return Truth("False", f"(none_in_whole {text})", FALSE)
            if f.agents:
                return self.denied(
                    self.some_listed(lambda i: self._atom(f.owns(member, item, i.value))), "ownersOf_none"
                )
            return self.denied(self._atom(f.is_owned(member, item)), "ownersOf_none")

        return Element(f"(ownersOf {text}.1)", Held(member), has)

    def _atom(self, formula: Formula) -> Truth:
        return Truth(self.writer.formula(formula), "Iff.rfl", formula)

    def member(self, node: Node, at: Elements) -> Member:
        """An agent or an item."""
        if node.bare.op in MAY_BE_NOBODY:
            raise refusal(node, "stands for an agent but may be nobody")
        if node.bare.op == AGENT and self.f.agents and node.bare.data >= self.f.agents:
            raise refusal(node, "is an agent who is not there")
        member: Member = self.translated(node, at)
        return member

    def _owner(self, node: Node, at: Elements) -> Member | None:
        return None if node.bare.op == "nobody" else self.member(node, at)

    def equal(self, left: Member, right: Member) -> Truth:
        formula = self.f.same(left, right)
        if formula == FALSE:
            different = "(by decide)" if self.f.agents else self.writer.are_different(left, right)  # type: ignore[arg-type]
            return Truth("False", f"(iff_false_intro {different})", FALSE)
        if formula == TRUE:
            return Truth("True", "(iff_true_intro rfl)", TRUE)
        return Truth(
            self.writer.formula(formula), "Iff.rfl" if self.f.parts(formula)[0] is left else "eq_comm", formula
        )

    def _equal_owners(self, left: Member | None, right: Member | None) -> Truth:
        if left is not None and right is not None:
            return by("some_is_some", self.equal(left, right))
        return (
            Truth("True", "(iff_true_intro rfl)", TRUE)
            if left is right
            else Truth("False", "(iff_false_intro nofun)", FALSE)
        )

    def _same(self, node: Node, at: Elements) -> Truth:
        left, right = (arg.bare for arg in node.args)
        if left.op not in MAY_BE_NOBODY and right.op not in MAY_BE_NOBODY:
            return self.equal(self.member(left, at), self.member(right, at))

        def is_owner(side: Node, agent: Member | None) -> Truth:
            if side.op != "owner":
                return self._equal_owners(self._owner(side, at), agent)
            return self.allocation(side.args[0], at).has(self.member(side.args[1], at), agent)

        if right.op != "owner":
            return is_owner(left, self._owner(right, at))
        if left.op != "owner":
            return by("Iff.trans eq_comm", is_owner(right, self._owner(left, at)))
        shared = self.some_of(AGENT, lambda i: self.both(is_owner(left, i.value), is_owner(right, i.value)))
        return by("same_owners", self.either(self.both(is_owner(left, None), is_owner(right, None)), shared))

    def allocation(self, node: Node, at: Elements) -> Element:
        node = node.bare
        if node.op == "variable":
            return at[node]
        if node.op == "valued_by":
            return self.allocation(node.args[0], at)
        if node.op not in ("unassigned", "give", "swap"):
            raise refusal(node, "lists the bundles of an allocation")

        def has(item: Member, agent: Member | None) -> Truth:
            if node.op == "unassigned":
                return self._equal_owners(None, agent)
            before = partial(self.allocation(node.args[0], at).has, item)
            if node.op == "give":
                receives = self._equal_owners(self._owner(node.args[2], at), agent)
                return self.branch(self.equal(item, self.member(node.args[1], at)), receives, before(agent), "give_is")
            if agent is None:
                return by("swapBundles_none", before(None))
            first, second = (self.member(arg, at) for arg in node.args[1:])
            otherwise = self.branch(self.equal(agent, second), before(first), before(agent))
            return by("swapBundles_some", self.branch(self.equal(agent, first), before(second), otherwise))

        return Element(self.term(node, at), self.translated(node, at), has)

    def term(self, node: Node, at: Elements) -> str:
        return self.statements.term(node, {variable: element.text for variable, element in at.items()})

    # Domains

    def has_guard(self, domain: Node) -> bool:
        return self.statements.member(domain, "x", dict.fromkeys(domain.free, "x")) is not None

    def guard(self, domain: Node, x: Element, at: Elements) -> Truth:
        """That of a member of the widest domain, which is `True` if it has none."""
        args = domain.args

        def within(truth: Truth) -> Truth:
            return self.both(self.guard(args[0], x, at), truth) if self.has_guard(args[0]) else truth

        match domain.op:
            case _ if not self.has_guard(domain):
                return HOLDS
            case "named":
                return self.guard(args[0], x, at)
            case "variable":
                return at[domain].has(x.value)
            case "allocations":
                return Truth("True", "(iff_true_intro (ownersOf_complete _))", TRUE)
            case "payments":
                return Truth("True", f"(iff_true_intro {self.writer.member(x.value)}.2)", TRUE)
            case "subsets":
                return Truth("True", "(iff_true_intro partOf_within)", TRUE)
            case "bundle":
                return self.allocation(args[0], at).has(x.value, self.member(args[1], at))
            case "listed":
                return nested([self.equal(x.value, self.member(arg, at)) for arg in args] or [FAILS], self.either)
            case "union":
                return self.either(*(self.guard(arg, x, at) for arg in args))
            case "intersection":
                return within(self.guard(args[1], x, at))
            case "difference":
                return within(self.denied(self.guard(args[1], x, at)))
            case "where" | "argmin" | "argmax":
                return within(self._narrowing(domain, x, at))
        raise refusal(domain, "is a kind of domain")

    def _narrowing(self, domain: Node, x: Element, at: Elements) -> Truth:
        wider, variable, condition = domain.args
        if domain.op == "where":
            return self.truth(condition, {**at, variable: x})
        return self.every(wider, at, lambda other: self.no_worse(domain, x, other, at), self.has_guard(wider))

    def sort_of(self, domain: Node) -> str:
        """The engine's sort that stands for its members."""
        widest = _widest(domain)
        sorts = {"allocations": ALLOCATION, "partial_allocations": PARTIAL, "subsets": SUBSET, "payments": PAYMENTS}
        sort = sorts.get(widest.op, domain.sort[:-1])
        if sort == SUBSET and domain.sort != "item**":
            raise refusal(domain, "has sets of agents")
        if sort == PAYMENTS and self.f.agents:
            raise refusal(domain, "has payments for listed agents")
        return sort

    def standing_for(self, domain: Node, name: Name, at: Elements) -> Element:
        if name.sort != SUBSET:
            return self.element(name)
        whole, subset = _widest(domain).args[0], self.writer.member(name)

        def has(item: Member) -> Truth:
            inside = self.guard(whole, self.element(item), at)
            return by("partOf_has", self.both(inside, self._atom(self.f.contains(name, item))))

        guard = self.statements.member(whole, "ξ", {variable: element.text for variable, element in at.items()})
        value = self.translated(domain, at).value(name)
        return Element(f"(partOf (fun ξ : Fin m => {guard or True}) {subset})", value, has)

    def cover(self, domain: Node, variable: Name, at: Elements) -> str:
        """What each member of the sort stands for, and a proof that each member of the domain is among those."""
        stands = self.writer.each(variable, self.standing_for(domain, variable, at).text)
        widest, proof = domain, "η"
        while operation(widest.op).narrows:
            widest, proof = widest.args[0], proof + ".1" * (widest.op != "named" and self.has_guard(widest.args[0]))
        onto = {
            ALLOCATION: f"as_whole ξ {proof}",
            PARTIAL: "as_partial ξ",
            PAYMENTS: f"⟨⟨ξ, {proof}⟩, rfl⟩",
            SUBSET: f"as_part ξ {proof if self.has_guard(widest) else 'fun _ _ => trivial'}",
        }
        return f"{stands} (fun ξ η => {onto.get(variable.sort, '⟨ξ, rfl⟩')})"

    def every(self, domain: Node, at: Elements, body: Body, is_guarded: bool = True) -> Truth:
        exception = self.some(domain, at, lambda x: self.denied(body(x)))
        return self.denied(exception, "forall_guarded" if is_guarded else "forall_plain")

    def some(self, domain: Node, at: Elements, body: Body) -> Truth:
        """For `∃ x, G x ∧ B x`, where G is the domain's guard or `True`."""
        domain = domain.bare
        args, is_built = domain.args, _widest(domain).op in ("only", "join", "choose", "rotations")
        match domain.op:
            case "only":
                return by("exists_only", body(self.allocation(args[0], at)))
            case "join":
                return by("exists_joined", self.either(*(self.some(part, at, body) for part in args)))
            case "choose":
                found = self.some(args[0], at, lambda x: self.some(args[2], {**at, args[1]: x}, body))
                return by("exists_chosen" if self.has_guard(args[0]) else "exists_chosen_freely", found)
            case "rotations":
                return self._some_rotation(domain, at, body)
            case _ if is_built:
                narrowed = self.some(args[0], at, lambda x: self.both(self._narrowing(domain, x, at), body(x)))
                return by("exists_narrowed", narrowed)
        if (sort := self.sort_of(domain)) in (AGENT, ITEM):
            return self.some_of(sort, lambda x: self.both(self.guard(domain, x, at), body(x)))
        variable = self.f.fresh(sort)
        x = self.standing_for(domain, variable, at)
        found = self._bound(variable, self.both(self.guard(domain, x, at), body(x)))
        return by(f"exists_covered {self.cover(domain, variable, at)}", found)

    def some_of(self, sort: str, body: Body) -> Truth:
        """For `∃ x, B x`, over all agents or all items."""
        if sort == AGENT and self.f.agents:
            return self.some_listed(body)
        variable = self.f.fresh(sort)
        return self._bound(variable, body(self.element(variable)))

    def _bound(self, variable: Name, body: Truth) -> Truth:
        found, each = self.f.some(variable, body.formula), self.writer.each(variable, self.settled(body).proof)
        return Truth(
            self.writer.formula(found), f"(exists_each {self.forms.some(variable, body.formula)} {each})", found
        )

    @property
    def listed(self) -> list[Element]:
        return [self.element(agent) for agent in range(self.f.agents or 0)]

    @property
    def is_listed(self) -> str:
        """A proof that each agent is one of them."""
        return self.writer.lemma(f"∀ ξ : Fin n, {' ∨ '.join(f'ξ = {i.text}' for i in self.listed)}", "by decide")

    @property
    def some_is_listed(self) -> str:
        statement = f"∀ {{φ : Fin n → Prop}}, (∃ ξ, φ ξ) ↔ {' ∨ '.join(f'φ {i.text}' for i in self.listed)}"
        found = f"fun ⟨ξ, η⟩ => by have := {self.is_listed} ξ; grind"
        return self.writer.lemma(statement, f"⟨{found}, by grind⟩")

    def some_listed(self, body: Body) -> Truth:
        return by(f"Iff.trans {self.some_is_listed}", nested(map(body, self.listed), self.either))

    def _some_rotation(self, rotations: Node, at: Elements, body: Body) -> Truth:
        f, (_, taker, wanted, rotated) = self.f, rotations.args
        if f.agents:
            raise refusal(rotations, "has the cycles of listed agents")
        base = self.allocation(rotated, at)
        cycle = self.f.fresh(CYCLE)
        after, own = partial(f.next_on, cycle), self.writer.variable(cycle)

        def is_on(i: Element) -> Truth:
            return self.denied(self.equal(i.value, after(i.value)))

        def is_unwilling(i: Element) -> Truth:
            wants = self.some(wanted, {**at, taker: i}, lambda k: self.equal(k.value, after(i.value)))
            return self.both(is_on(i), self.denied(wants))

        def has(item: Member, agent: Member | None) -> Truth:
            if agent is None:
                return by("rotated_none", base.has(item, None))
            return by("rotated_some", base.has(item, after(agent)))

        x = Element(f"(rotated {base.text} {own})", Held(moves.permuted(f, base.value.bundles, after)), has)
        is_wanted = self.both(self.some_of(AGENT, is_on), self.denied(self.some_of(AGENT, is_unwilling)))
        return by("exists_rotation", self._bound(cycle, self.both(is_wanted, body(x))))
