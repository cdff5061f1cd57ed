"""Which notion, lemma or invariant a formula comes from. The engine drops those names, so they are matched again."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import islice, product
from typing import Any, NamedTuple

from checker.arguments.notation import Notation
from checker.arguments.phrases import Phrase
from checker.engines.any_size.logic import PARTIAL, Derived, Member, Name
from checker.engines.any_size.proofs import Refutation
from checker.engines.any_size.translation import REFUSED, Held
from checker.engines.budget import GaveUpError
from checker.engines.formulas.arithmetic import Ratio
from checker.engines.formulas.formulas import TRUE, Formula
from checker.engines.induction.procedures import fingerprint
from checker.language import printing
from checker.language.printing import Math
from checker.language.tree import AGENT, ALLOCATION, NUMBER, TRUTH, Node, mentions, walk

_MOST_READINGS = 40
_SIGNS = {"==": "=", "!=": "≠", "<=": "≤", ">=": "≥"}


class Known(NamedTuple):
    """A statement that has a name in words. Its free variables may stand for anything."""

    words: str
    statement: Node


def notions_in(*roots: Node) -> list[Node]:
    """Each once, the outer ones first. A name that two different notions have is left out."""
    found: dict[Any, dict[str, Node]] = {}
    for node in reversed(list(walk(*roots))):
        is_a_notion = node.op == "named" and node.data[0] != "==" and node.sort in (TRUTH, NUMBER)
        is_of_variables = all(arg.op in ("variable", "problem", "problem_of") for arg in node.args[1:])
        if is_a_notion and is_of_variables and not mentions(node, *REFUSED):
            found.setdefault(node.data, {}).setdefault(fingerprint(node, *node.free), node)
    return [next(iter(versions.values())) for versions in found.values() if len(versions) == 1]


class Origins:
    def __init__(self, refutation: Refutation, notation: Notation, notions: Sequence[Node]) -> None:
        self.refutation, self.notation, self.notions, self.f = refutation, notation, notions, refutation.f
        self.summed: set[Node] = set()  # the notions that `sums` found

    def call(self, node: Node, scope: dict[Node, Member]) -> Math:
        """In the claim's own terms."""
        text, latex = printing.formula(node, {variable: self.notation.member(x).text for variable, x in scope.items()})
        return Math(re.sub("[=!<>]=", lambda sign: _SIGNS[sign[0]], text), latex)

    def sums(self, names: Sequence[Name]) -> dict[int, Callable[[], Math]]:
        """The sums that are notions, such as a welfare."""
        f, found = self.f, dict[int, Callable[[], Math]]()
        first = f.bound(ALLOCATION)
        for notion in [notion for notion in self.notions if notion.sort == NUMBER]:
            for scope, number in self._readings(notion, [*names, first, f.bound(ALLOCATION, [first])]):
                if isinstance(number, Ratio) and not number.factors and len(number.top.variables) == 1:
                    (atom,) = number.top.variables
                    is_a_long_sum = f.kind(atom) == "sum" and f.ranges_over(atom) == AGENT and f.parts(atom)[2]
                    is_its_own = set(f.leaves(atom)) == set(scope.values())
                    if is_a_long_sum and is_its_own and number.top is f.variable(atom):
                        found.setdefault(atom, partial(self.call, notion, scope))
                        self.summed.add(notion)
        return found

    def of(self, formula: Formula, members: Sequence[Member], known: Sequence[Known]) -> Phrase:
        """As in "as ef1(A) fails", for a fact about these members. Nothing if there is no telling."""
        agents = [x for x in members if not isinstance(x, Derived)]
        for words, statement in [*known, *(Known("", x) for x in self.notions if x.sort == TRUTH)]:
            for scope, holds in self._readings(statement, members if words else agents):
                is_next = any(isinstance(member, Derived) for member in scope.values())
                subject: Phrase = (words,) if words else (self.call(statement, scope),)
                if self._is_part(formula, holds):
                    return "by ", *subject, " after the step" * is_next
                if self._is_part(formula, -holds, agents):
                    return "as ", *subject, " fails", " after the step" * is_next
        return ()

    def _is_part(self, formula: Formula, whole: Formula, members: Sequence[Member] = ()) -> bool:
        """Whether the whole asserts it. With members, perhaps in one alternative, and of them as its witnesses."""
        f = self.f
        if abs(whole) == TRUE or f.asserted(formula) <= f.asserted(whole):
            return abs(whole) != TRUE
        if not members:
            return False
        if f.kind(whole) == "and":
            parts = [part if whole > 0 else -part for part in f.conjuncts(abs(whole))]
        elif f.kind(whole) == "some" and whole > 0:
            parts = [f.body_at(whole, x) for x in members if _sort(x) == _sort(f.parts(whole)[0])]
        else:
            parts = []
        return any(self._is_part(formula, part, members) for part in parts)

    def _readings(self, node: Node, members: Sequence[Member]) -> Iterator[tuple[dict[Node, Member], Any]]:
        options = ([member for member in members if _sort(member) == variable.sort] for variable in node.free)
        for chosen in islice(product(*options), _MOST_READINGS):
            scope = dict(zip(node.free, chosen, strict=True))
            values = {variable: Held(x) if variable.sort == ALLOCATION else x for variable, x in scope.items()}
            with suppress(GaveUpError):
                yield scope, self.refutation.translator.isolated(node, values)[0]


def _sort(member: Member) -> str:
    """As the tree has it."""
    if isinstance(member, Name):
        return ALLOCATION if member.sort == PARTIAL else member.sort
    return AGENT if isinstance(member, int) else ALLOCATION
