"""A truth stays true if a domain in a positive place grows, or one in a negative place shrinks.

Only the old tree is walked: Lean infers the terms of the new one. `forwards` is from the old to the new.
"""

from abc import ABC, abstractmethod
from functools import partial

from checker.engines.budget import GaveUpError
from checker.language.tree import Node, walk
from checker.lean.deductions import Deductions, among, apart, together


class Replacement(ABC):
    def __init__(self, logic: Deductions) -> None:
        self.logic = logic

    @abstractmethod
    def replaces(self, node: Node) -> bool:
        """Whether this very node is another in the new tree."""

    @abstractmethod
    def replaced(self, node: Node, member: str, proof: str, forwards: bool) -> str:
        """The proof for such a node. For a domain, it is about the member."""

    def sole_member(self, domain: Node) -> tuple[str, str] | None:
        """With the proof that it is in the old domain, if the new tree has it in the place of a quantifier."""
        return None

    def changes(self, node: Node) -> bool:
        return any(map(self.replaces, walk(node)))

    def carried(self, node: Node, proof: str, forwards: bool = True, member: str = "") -> str:
        """The proof of a truth, or of the membership in a domain, in one tree from that in the other."""
        if not self.changes(node):
            return proof
        if self.replaces(node):
            return self.replaced(node, member, proof, forwards)
        logic, args, assumed = self.logic, node.args, self.logic.fresh()
        along = partial(self.carried, forwards=forwards, member=member)
        against = partial(self.carried, forwards=not forwards)

        def in_place(place: int, part: str) -> str:
            return among(along(args[place], part), place, len(args))

        match node.op:
            case "named":
                return along(args[0], proof)
            case "not":
                return f"(fun {assumed} => {proof} {against(args[0], assumed)})"
            case "implies":
                return f"(fun {assumed} => {along(args[1], f'({proof} {against(args[0], assumed)})')})"
            case "and":
                return together(list(map(along, args, apart(proof, len(args)))))
            case "or" | "join":
                return logic.by_cases(proof, [partial(in_place, place) for place in range(len(args))])
            case "where":
                is_within, meets = logic.guard_and_rest(args[0], proof)
                return together(logic.guarded(args[0], along(args[0], is_within), along(args[2], meets)))
            case "argmin" | "argmax" if not self.changes(args[2]):
                rival = logic.fresh("x")
                beats = f"fun {rival} {assumed} => {proof}.2 {rival} {against(args[0], assumed, member=rival)}"
                return together([along(args[0], f"{proof}.1"), beats])
            case "forall":
                return self._for_all(node, proof, forwards)
            case "exists" | "choose":
                return self._for_some(node, proof, forwards, member)
        raise GaveUpError(f"a proof in Lean cannot replace a domain within `{node.op}`")

    def _for_all(self, binder: Node, proof: str, forwards: bool) -> str:
        logic, (domain, _, body) = self.logic, binder.args
        if forwards and (sole := self.sole_member(domain)):
            return self.carried(body, f"({proof} {' '.join(sole)})")
        x, is_member = logic.fresh("x"), logic.fresh()
        given = logic.guarded(domain, self.carried(domain, is_member, not forwards, x))
        assumed = " ".join([x, *logic.guarded(domain, is_member)])
        applied = f"({' '.join([proof, x, *given])})"
        return f"(fun {assumed} => {self.carried(body, applied, forwards)})"

    def _for_some(self, binder: Node, proof: str, forwards: bool, member: str) -> str:
        logic, (domain, variable, body) = self.logic, binder.args
        if not forwards and binder.op == "exists" and (sole := self.sole_member(domain)):
            return together([*sole, self.carried(body, proof, forwards)])

        def again(x: str, known: str) -> str:
            is_member, meets = logic.guard_and_rest(domain, known)
            parts = self.carried(domain, is_member, forwards, x), self.carried(body, meets, forwards, member)
            return together([x, *logic.guarded(domain, *parts)])

        return logic.obtained(proof, variable.sort, again)
