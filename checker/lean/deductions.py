"""Plain logic on the Lean terms of nodes: taking a truth apart, putting it together, and finding a member of a domain.

A proof is a Lean term that is one word or in brackets. One that is taken apart must show its type by itself. A domain
without a guard counts as having the guard `True`, so its members have the proof `trivial`.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import count

from checker.engines.budget import GaveUpError
from checker.engines.induction.procedures import has_a_member
from checker.language.tree import Node, never_empty
from checker.lean.spelling import subscript
from checker.lean.statements import Statements
from checker.lean.terms import Scope, type_of

Signed = tuple[Node, bool]  # a truth that is no negation, and whether it holds
Known = dict[Signed, str]  # with their proofs

_A_MEMBER = {
    "agents": "0",
    "items": "0",
    "allocations": "fun _ => some 0",
    "partial_allocations": "fun _ => none",
    "subsets": "fun _ => false",
}


def signed(fact: Node) -> Signed:
    """Of a fact that `conjuncts` gave."""
    return (fact.args[0], False) if fact.op == "not" else (fact, True)


def together(proofs: Sequence[str]) -> str:
    return f"⟨{', '.join(proofs)}⟩" if len(proofs) > 1 else proofs[0] if proofs else "trivial"


def apart(proof: str, parts: int) -> list[str]:
    """The proofs of the parts of a conjunction."""
    return [proof + ".2" * place + ".1" * (place < parts - 1) for place in range(parts)]


def among(proof: str, place: int, parts: int) -> str:
    """The proof of a disjunction, from that of one part."""
    return "(Or.inr " * place + (f"(Or.inl {proof})" if place < parts - 1 else proof) + ")" * place


def of_negation(truth: Node, denial: str) -> str:
    """The proof of `facts.negation(truth)`, which drops a double negation."""
    return f"(denied_not {denial})" if truth.op == "not" else denial


def taken_apart(truth: Node, proof: str, holds: bool = True) -> Iterator[tuple[Signed, str]]:
    """The facts that `conjuncts` gives, in its order, with their proofs."""
    args = truth.args
    match truth.op, holds:
        case "named", _:
            yield from taken_apart(args[0], proof, holds)
        case "not", _:
            yield from taken_apart(args[0], proof if holds else f"(denied_not {proof})", not holds)
        case "and", True:
            for arg, part in zip(args, apart(proof, len(args)), strict=True):
                yield from taken_apart(arg, part)
        case "or", False:
            for arg in args[:-1]:
                yield from taken_apart(arg, f"(denied_or {proof}).1", False)
                proof = f"(denied_or {proof}).2"
            yield from taken_apart(args[-1], proof, False)
        case "implies", False:
            yield from taken_apart(args[0], f"(denied_implies {proof}).1")
            yield from taken_apart(args[1], f"(denied_implies {proof}).2", False)
        case _:
            yield (truth, holds), proof


class Deductions:
    def __init__(self, statements: Statements) -> None:
        self.statements, self._numbers = statements, count(1)

    def fresh(self, stem: str = "h") -> str:
        return stem + subscript(next(self._numbers))

    def put_together(self, truth: Node, proofs: Iterator[str], holds: bool = True) -> str:
        """The reverse of `taken_apart`. It takes as many of the proofs as that gives facts."""
        args, assumed = truth.args, self.fresh()
        match truth.op, holds:
            case "named", _:
                return self.put_together(args[0], proofs, holds)
            case "not", _:
                inner = self.put_together(args[0], proofs, not holds)
                return inner if holds else f"(not_not_intro {inner})"
            case "and", True:
                return together([self.put_together(arg, proofs) for arg in args])
            case "or", False:
                *denials, whole = [self.put_together(arg, proofs, False) for arg in args]
                for denial in reversed(denials):
                    whole = f"(not_or_intro {denial} {whole})"
                return whole
            case "implies", False:
                condition, denial = self.put_together(args[0], proofs), self.put_together(args[1], proofs, False)
                return f"(fun {assumed} => absurd ({assumed} {condition}) {denial})"
        return next(proofs)

    def by_cases(self, proof: str, cases: Sequence[Callable[[str], str]]) -> str:
        """From a disjunction. Each case is given the proof of its part."""
        if len(cases) == 1:
            return cases[0](proof)
        first, rest = self.fresh(), self.fresh()
        return (
            f"(Or.elim {proof}\n(fun {first} => {cases[0](first)})\n(fun {rest} => {self.by_cases(rest, cases[1:])}))"
        )

    # Domains

    def has_guard(self, domain: Node) -> bool:
        return self.statements.member(domain, "x", dict.fromkeys(domain.free, "x")) is not None

    def guarded(self, domain: Node, *proofs: str) -> list[str]:
        """The proofs without the first, that of a membership, if the domain has no guard."""
        return list(proofs if self.has_guard(domain) else proofs[1:])

    def guard_and_rest(self, domain: Node, proof: str) -> tuple[str, str]:
        return (f"{proof}.1", f"{proof}.2") if self.has_guard(domain) else ("trivial", proof)

    def obtained(self, proof: str, sort: str, then: Callable[[str, str], str]) -> str:
        """From the proof that something exists. `then` is given its name and what is known of it."""
        member, known = self.fresh("x"), self.fresh()
        return f"(Exists.elim {proof} fun ({member} : {type_of(sort)}) {known} =>\n{then(member, known)})"

    def function(self, variable: Node, body: Node, scope: Scope) -> str:
        name = self.fresh("x")
        return f"(fun {name} : {type_of(variable.sort)} => {self.statements.term(body, {**scope, variable: name})})"

    def predicate(self, domain: Node, scope: Scope) -> str:
        name = self.fresh("x")
        return f"(fun {name} : {type_of(domain.sort[:-1])} => {self.statements.member(domain, name, scope) or True})"

    def inhabited(self, domain: Node, proof: str, scope: Scope) -> str:
        """That something meets the domain's guard, from the proof of `has_a_member(domain)`."""
        name, sort = self.fresh("x"), type_of(domain.sort[:-1])
        guard = self.statements.member(domain, name, scope) or True
        return f"(show ∃ {name} : {sort}, {guard} from {self._member(domain.bare, proof, scope)})"

    def _member(self, domain: Node, proof: str, scope: Scope) -> str:
        args, sort = domain.args, domain.sort[:-1]

        def of_part(place: int) -> Callable[[str], str]:
            return lambda part: self.obtained(
                self.inhabited(args[place], part, scope), sort, lambda x, held: f"⟨{x}, {among(held, place, 2)}⟩"
            )

        def of_best(member: str, best: str) -> str:
            rival = self.fresh("x")
            beats = f"{best}.2" if self.has_guard(args[0]) else f"fun {rival} => {best}.2 {rival} trivial"
            return together([member, *self.guarded(args[0], f"{best}.1", beats)])

        match domain.op:
            case op if op in _A_MEMBER:
                is_plain = op != "allocations" and not self.has_guard(domain)
                return f"⟨{_A_MEMBER[op]}, {'trivial' if is_plain else 'fun _ => nofun'}⟩"
            case "only":
                return "⟨_, rfl⟩"
            case "argmin" | "argmax" if not args[2].may_be_infinite:
                law = "least_exists" if domain.op == "argmin" else "best_exists"
                members, score = self.predicate(args[0], scope), self.function(args[1], args[2], scope)
                return self.obtained(
                    f"({law} {members} {score} {self.inhabited(args[0], proof, scope)})", sort, of_best
                )
            case "join":
                return self.by_cases(proof, [of_part(0), of_part(1)])
            case "choose":
                return self._chosen(domain, proof, scope)
        if never_empty(domain) or domain.op in ("argmin", "argmax"):
            raise GaveUpError(f"that this `{domain.op}` has a member cannot be shown in Lean")
        return self.obtained(proof, sort, lambda x, held: f"⟨{x}, {self.guard_and_rest(domain, held)[0]}⟩")

    def _chosen(self, choose: Node, proof: str, scope: Scope) -> str:
        choices, choice, options = choose.args

        def from_choice(chosen: str, is_allowed: str, has_options: str) -> str:
            return self.obtained(
                self.inhabited(options, has_options, {**scope, choice: chosen}),
                options.sort[:-1],
                lambda x, held: together([x, chosen, *self.guarded(choices, is_allowed, held)]),
            )

        if choice in has_a_member(options).free:
            return self.obtained(
                proof, choice.sort, lambda x, held: from_choice(x, *self.guard_and_rest(choices, held))
            )
        some_choice = self.inhabited(choices, f"{proof}.1", scope)
        return self.obtained(some_choice, choice.sort, lambda x, held: from_choice(x, held, f"{proof}.2"))
