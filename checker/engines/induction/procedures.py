"""Reading procedures off a tree, and building statements about one of their states."""

from __future__ import annotations

from dataclasses import dataclass, field
from hashlib import sha256
from typing import NamedTuple

from checker.language.templates import copied
from checker.language.tree import ALLOCATION, ALLOCATIONS, BINDERS, TRUTH, Node, mentions, never_empty

RUNNING = ("states", "runs", "ends")  # the operations that run a procedure
TRUE, FALSE = Node("truth", TRUTH, data=True), Node("truth", TRUTH, data=False)


def runs_a_procedure(node: Node) -> bool:
    return mentions(node, *RUNNING)


def fingerprint(root: Node, *variables: Node) -> str:
    """The same for two trees just if they differ only in names. The variables must include the free ones."""
    known: dict[tuple[Node, tuple[int, ...]], str] = {}

    def of(node: Node, bound: tuple[Node, ...]) -> str:
        node = node.bare
        distances = tuple(map(bound.index, node.free))
        if (node, distances) not in known:
            inner = (node.args[1], *bound) if node.op in BINDERS else bound
            parts = [of(arg, inner if position in (1, 2) else bound) for position, arg in enumerate(node.args)]
            data = distances if node.op == "variable" else node.data
            known[node, distances] = sha256(repr((node.op, node.sort, data, parts)).encode()).hexdigest()
        return known[node, distances]

    return of(root, variables)


def substituted(body: Node, variable: Node, value: Node) -> Node:
    """The copy binds variables of its own, so it captures none."""
    return copied(body, lambda node: value if node is variable else node if node in body.free else None)


def all_of(*facts: Node) -> Node:
    return Node("and", TRUTH, facts) if len(facts) > 1 else facts[0] if facts else TRUE


def some(domain: Node, variable: Node, *facts: Node) -> Node:
    return Node("exists", TRUTH, (domain, variable, all_of(*facts)))


def only(state: Node) -> Node:
    return Node("only", ALLOCATIONS, (state,))


def new_state(name: str = "a") -> Node:
    return Node("variable", ALLOCATION, data=name)


def has_a_member(domain: Node) -> Node:
    """Equal to `exists(domain)` wherever that is defined, but it asks for no best member: a finite domain has one."""
    if never_empty(domain := domain.bare):
        return TRUE
    if domain.op in ("argmin", "argmax"):
        return has_a_member(domain.args[0])
    if domain.op == "join":
        return Node("or", TRUTH, tuple(map(has_a_member, domain.args)))
    if domain.op == "choose":
        choices, choice, options = domain.args
        has_options = has_a_member(options)
        if choice in has_options.free:
            return some(choices, choice, has_options)
        return all_of(has_a_member(choices), has_options)
    return some(domain, Node("variable", domain.sort[:-1], data="x"))


class OfAState(NamedTuple):
    """A function of one state."""

    variable: Node
    body: Node

    def at(self, state: Node) -> Node:
        return substituted(self.body, self.variable, state)

    @property
    def fingerprint(self) -> str:
        return fingerprint(self.body, self.variable)


def potential_of(ends: Node) -> tuple[OfAState, ...]:
    """Its hints. Any function of a state would be sound, and a stored tree may hold other numbers."""
    hints = (hint.args for hint in ends.args[1:] if hint.op == "total")
    return tuple(OfAState(state, part) for _, state, part in hints if state.sort == ALLOCATION)


@dataclass(frozen=True)
class Procedure:
    """Two are equal if their starts and their steps are the same trees."""

    fingerprint: str
    start: Node = field(compare=False)
    step: OfAState = field(compare=False)

    @classmethod
    def of(cls, node: Node) -> Procedure | None:
        """The one that the node runs. None if it depends on a variable, as a procedure that is run on reports does."""
        binder = node.args[0].bare if node.op == "ends" else node
        if node.free or binder.op not in ("states", "runs") or (node.op, binder.op) == ("ends", "runs"):
            return None
        start, step = binder.args[0], OfAState(*binder.args[1:])
        return cls(fingerprint(start) + step.fingerprint, start, step)

    @property
    def states(self) -> Node:
        return Node("states", ALLOCATIONS, (self.start, *self.step))

    def is_last(self, state: Node) -> Node:
        return Node("not", TRUTH, (has_a_member(self.step.at(state)),))
