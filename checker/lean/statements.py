"""A claim as Lean definitions: one for each notion, then what the claim says of a problem, then the theorem.

terms.py lists what each operation becomes. Ask for every term first and for `text()` last, since terms add definitions.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from checker.engines.budget import GaveUpError
from checker.language.claims import Claim
from checker.language.scope import Span
from checker.language.tree import ALLOCATION, ITEM, NUMBER, TRUTH, Node, walk
from checker.lean import library
from checker.lean.conditions import MAY_BE_NOBODY, TRUE
from checker.lean.problems import problem_structure
from checker.lean.spelling import Text, applied, comment, folded, identifier
from checker.lean.terms import Scope, Terms, refuse_what_would_be_misread, type_of, usual_name

_OPENING = """\
/-! # The statement

Look for THE THEOREM below. Only it and the definitions that it names need reading, since Lean checks the rest.
Numbers are rationals. Agents are `Fin n` and items are `Fin m`, counted from 0, and there is at least one of each. -/

set_option autoImplicit false
set_option linter.unusedVariables false"""
_CLASSICAL = "open Classical\nnoncomputable section"
_DECIDABLE = """\
set_option maxHeartbeats 0
set_option maxRecDepth 100000
set_option synthInstance.maxHeartbeats 0
set_option synthInstance.maxSize 100000"""
_VARIABLES = "variable {n m : Nat} [NeZero n] [NeZero m]"


class Stated(NamedTuple):
    """`theorem {name} : {statement}` is left to prove. `statement` has a conjunct for each span, nested to the right:
    `∀ (n m : Nat) [NeZero n] [NeZero m] (p : Problem n m), {holds} p`, without the numbers that the span fixes.

    `{holds} p` unfolds to the term of `meaning`, or if there is a `defined`, to `defined ∧ meaning`.
    """

    name: str
    statement: str
    holds: str
    meaning: Node
    defined: Node | None


class _Definition(NamedTuple):
    name: str
    arguments: tuple[Node, ...]


class Statements(Terms):
    """For a claim and its lemmas. If `decidable`, Lean can evaluate the definitions; otherwise they are classical."""

    def __init__(self, claim: Claim, decidable: bool = False) -> None:
        if claim.is_a_number:
            raise GaveUpError("a worst case cannot be stated in Lean; state its bound as an @always")
        super().__init__(claim.model)
        self.claim, self.decidable = claim, decidable
        self.definitions: list[str] = []  # their names, each after those that it uses
        self._declarations: list[str] = []
        self._global_names: set[str] = set()
        self._local_names: set[str] = set()
        self._by_node: dict[tuple[Node, str], _Definition] = {}
        self._by_text: dict[tuple[str, ...], str] = {}
        self._procedure_names = dict(_procedure_names(claim))

    def theorem(self, claim: Claim, spans: Sequence[Span]) -> Stated:
        """That an @always holds, or that a @sometimes never does, in these spans."""
        meaning = meaning_of(claim)
        name, defined = self.reserve(claim.name), self.conditions.defined(meaning)
        whole = meaning if defined is TRUE else Node("and", TRUTH, (defined, meaning))
        note = "" if defined is TRUE else " Its first part says that each of its terms is defined."
        note += " Here it is denied." * (claim.kind == "sometimes")
        holds = self.define(
            f"{claim.name}_holds", whole, f"The claim {claim.name}, on one problem.{note} {claim.words}"
        )
        parts = [f"∀ {_problems(span)}, {holds} p" for span in spans]
        text = parts[0] if len(parts) == 1 else " ∧ ".join(f"({part})" for part in parts)
        statement = self.reserve(f"{claim.name}_statement")
        heading = comment(f"THE THEOREM. It is proved below, as `{name}`.")
        self._declarations.append(f"{heading}\ndef {statement} : Prop :=\n{folded(text)}")
        return Stated(name, statement, holds, meaning, None if defined is TRUE else defined)

    def define(self, wanted_name: str, truth: Node, words: str) -> str:
        """The name of a new definition, which says this of a problem."""
        refuse_what_would_be_misread(truth)
        body = self.written(truth, {})
        name = self.reserve(wanted_name)
        self._declare(name, [], TRUTH, body, comment(words) + "\n")
        return name

    def text(self, ending: str = "") -> str:
        """The start of a file, with the library blocks that it needs. n and m stay variables only within it."""
        own = "\n\n".join([problem_structure(self.model), f"section\n{_VARIABLES}", *self._declarations, "end", ending])
        blocks = library.blocks_for(own)
        if self.decidable:
            deciders = [f"decide{name}" for name in library.words_in(blocks) & {"Reachable", "Ends", "OneCycle"}]
            blocks = library.blocks_for(" ".join([own, "decideForall", *deciders]))
        return "\n\n".join([_OPENING, blocks, _DECIDABLE if self.decidable else _CLASSICAL, own]).rstrip() + "\n"

    def text_since(self, count: int) -> str:
        """The declarations after the first so many. Those that only a proof needs stay out of the statement."""
        return "\n\n".join([f"section\n{_VARIABLES}", *self._declarations[count:], "end"])

    @property
    def declared(self) -> int:
        return len(self._declarations)

    def reserve(self, wanted: str) -> str:
        """A name for a declaration."""
        name = identifier(wanted, self._global_names | self._local_names)
        self._global_names.add(name)
        return name

    def fresh(self, wanted: str, scope: Scope) -> str:
        in_scope = {word for term in scope.values() for word in library.words_in(term)}
        name = identifier(wanted, self._global_names | in_scope)
        self._local_names.add(name)
        return name

    def call(self, named: Node, scope: Scope) -> Text | None:
        (name, slots), (body, *shown) = named.data, named.args
        is_domain = body.sort.endswith("*")
        if name == "==" or not (is_domain or body.sort in (TRUTH, NUMBER, ALLOCATION)):
            return None
        label = "_".join([name, *(slot for slot in slots if slot is not None)])
        arguments = [*filter(_can_be_passed, shown), *body.free]
        if is_domain:
            return self._applied(self._membership(named, label, arguments, body), scope)
        return self._applied(
            self._defined(named, label, arguments, [], body.sort, lambda s: self.written(body, s)), scope
        )

    def procedure(self, explored: Node, scope: Scope) -> tuple[Text, Text]:
        first, state, following = explored.args
        name = self._procedure_names.get(state, "procedure")
        start = self._membership(first, f"{name}_start", first.free, first)
        outer = [variable for variable in following.free if variable is not state]
        step = self._membership(following, f"{name}_step", outer, following, state)
        return self._applied(start, scope), self._applied(step, scope)

    def _applied(self, definition: _Definition, scope: Scope) -> Text:
        return applied(definition.name, Text("p"), *(self.written(node, scope) for node in definition.arguments))

    def _membership(self, key: Node, label: str, arguments: Sequence[Node], domain: Node, *state: Node) -> _Definition:
        sort = domain.sort[:-1]
        member = Node("variable", sort, data="b" if state else usual_name(Node("member", sort)))

        def write(scope: Scope) -> Text:
            return self.guard(domain, scope[member], scope) or Text("True")

        return self._defined(key, label, arguments, [*state, member], TRUTH, write)

    def _defined(
        self,
        key: Node,
        label: str,
        candidates: Sequence[Node],
        last: Sequence[Node],
        sort: str,
        write: Callable[[Scope], Text],
    ) -> _Definition:
        """Its parameters are the candidates that it uses, and then `last`. Uses that read the same share it."""
        if (key, label) in self._by_node:
            return self._by_node[key, label]

        def numbered(nodes: Sequence[Node]) -> dict[Node, str]:
            return {node: f"⟪{place}⟫" for place, node in enumerate(dict.fromkeys([*nodes, *last]))}

        marks = numbered(candidates)
        draft = write(marks).text
        arguments = tuple(node for node in dict.fromkeys(candidates) if marks[node] in draft)
        parameters = [*arguments, *last]
        reading = (label, write(numbered(arguments)).text, *(node.sort for node in parameters))
        if reading not in self._by_text:
            scope: Scope = {}
            for node in parameters:
                _, scope = self.bind(node, scope)
            body = write(scope)
            self._by_text[reading] = self.reserve(label)
            self._declare(self._by_text[reading], [(scope[node], node.sort) for node in parameters], sort, body)
        self._by_node[key, label] = _Definition(self._by_text[reading], arguments)
        return self._by_node[key, label]

    def _declare(self, name: str, parameters: list[tuple[str, str]], sort: str, body: Text, heading: str = "") -> None:
        binders = "".join(f" ({parameter} : {type_of(its_sort)})" for parameter, its_sort in parameters)
        text = f"{heading}def {name} (p : Problem n m){binders} : {type_of(sort)} :=\n{folded(body.text)}"
        self._declarations.append(text + "\nderiving Decidable" * (self.decidable and sort == TRUTH))
        self.definitions.append(name)


def meaning_of(claim: Claim) -> Node:
    """What a general proof shows of each problem: that an @always holds, or that a @sometimes does not."""
    meaning = Node("not", TRUTH, (claim.statement,)) if claim.kind == "sometimes" else claim.statement
    return Node("implies", TRUTH, (claim.assumption, meaning)) if claim.assumption else meaning


def _can_be_passed(node: Node) -> bool:
    """Whether a notion's argument becomes a parameter. Any other is written out inside the definition."""
    if node.sort == "agent":
        return node.bare.op not in MAY_BE_NOBODY
    return node.sort in (ITEM, ALLOCATION, NUMBER) and not node.may_be_infinite


def _procedure_names(claim: Claim) -> Iterator[tuple[Node, str]]:
    """By the variable for their state."""
    for node in walk(*claim.roots):
        if node.op == "named" and (body := node.args[0]).op in ("states", "runs", "ends"):
            explored = body.args[0].bare if body.op == "ends" else body
            yield explored.args[1], node.data[0].rpartition(".")[0] or node.data[0]
    for lemma in claim.using:
        yield from _procedure_names(lemma)


def _problems(span: Span) -> str:
    free = [letter for letter, count in zip("nm", span, strict=True) if count is None]
    numbers = [f"({' '.join(free)} : Nat)", *(f"[NeZero {letter}]" for letter in free)] if free else []
    return " ".join([*numbers, f"(p : Problem {span.agents or 'n'} {span.items or 'm'})"])
