"""Which notion, lemma or invariant a formula comes from. The engine drops those names, so they are matched again."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial, reduce
from itertools import islice, product
from typing import Any, NamedTuple

from checker.arguments.notation import Notation
from checker.arguments.phrases import Phrase, as_math, bracketed, infix, listed
from checker.arguments.recording import Record
from checker.arguments.simplifying import PuttingIn, chosen_names, extreme_of
from checker.engines.any_size.logic import PARTIAL, Derived, Member, Name
from checker.engines.any_size.translation import REFUSED, Held
from checker.engines.budget import GaveUpError
from checker.engines.formulas.arithmetic import Ratio
from checker.engines.formulas.formulas import FALSE, TRUE, Formula
from checker.engines.induction.procedures import fingerprint
from checker.language import printing
from checker.language.printing import Math
from checker.language.tree import AGENT, ALLOCATION, BINDERS, ITEM, NUMBER, TRUTH, Node, mentions, walk

_MOST_READINGS, _LONGEST_DEFINITION = 40, 200
_EXTREMES = {"argmin": "the least ", "smallest": "the least ", "argmax": "the greatest ", "largest": "the greatest "}
_SIGNS = {"==": "=", "!=": "≠", "<=": "≤", ">=": "≥"}


class Known(NamedTuple):
    """A statement, and the words that give it as a reason. Its free variables may stand for anything."""

    words: str
    statement: Node
    after_the_step: str | None = None  # what to add to the words, if it may be said of the next state too
    names_witnesses: bool = False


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
    def __init__(self, record: Record, notation: Notation, notions: Sequence[Node]) -> None:
        self.record, self.notation, self.notions = record, notation, notions
        self.f, self.translator = record.refutation.f, record.refutation.translator
        self.summed: set[Node] = set()  # the notions that `sums` found

    def call(self, node: Node, scope: dict[Node, Member]) -> Math:
        """In the claim's own terms."""
        # The printer's own variables keep clear of every letter that is in use.
        names = {Node("variable", AGENT, data=letter): letter for letter in self.notation.letters.values()}
        text, latex = printing.formula(node, names | {v: self.notation.member(x).text for v, x in scope.items()})
        return Math(re.sub("[=!<>]=", lambda sign: _SIGNS[sign[0]], text), latex)

    def define(self, node: Node, scope: dict[Node, Member]) -> None:
        """Have a note say what the outermost numbers in it mean, where that is short."""
        if node.op != "named" or node.sort != NUMBER:
            for arg in node.args if node.op not in (*BINDERS, "named") else ():
                self.define(arg, scope)
        elif all(notion.data != node.data for notion in self.summed):
            meaning = self._quotient(node, scope) or self.call(node.args[0], scope)
            if len(meaning.text) <= _LONGEST_DEFINITION:
                self.notation.notes.setdefault(node.data, (infix("=", self.call(node, scope), meaning),))

    def _quotient(self, node: Node, scope: dict[Node, Member]) -> Math | None:
        """In the argument's notation, if it has at most two cases and no member that needs a name."""
        f, notation = self.f, self.notation
        values = {variable: Held(x) if variable.sort == ALLOCATION else x for variable, x in scope.items()}
        top, factors, infinite = self.translator.numbers.flat(self.translator.isolated(node, values)[0])
        bottom = reduce(f.times, factors, f.one)
        atoms = f.reached([*top.variables, *bottom.variables])
        conditions = {f.nodes[x][1] for x in atoms if f.kind(x) == "choice" and not extreme_of(f, x)}
        if infinite != FALSE or len(conditions) > 1 or set(chosen_names(f, atoms)) - set(scope.values()):
            return None

        def where(truth: Formula) -> Math:
            above, below = map(PuttingIn(f, dict.fromkeys(conditions, truth).get).polynomial, (top, bottom))
            if below is f.one or above is f.zero:
                return notation.number(above)
            return infix("/", bracketed(notation.number(above)), bracketed(notation.number(below)))

        if not conditions:
            return where(TRUE)
        return bracketed(as_math((where(TRUE), " if ", *notation.truth(min(conditions)), ", else ", where(FALSE))))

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

    def reasons(
        self, members: Sequence[Member], known: Sequence[Known], of_notions: bool = True
    ) -> dict[Formula, Phrase]:
        """As in "as ef1(A) fails for i and j". A statement is a reason only if all of it is among what is supposed."""
        names, found = [x for x in members if not isinstance(x, Derived)], dict[Formula, Phrase]()

        def note(whole: Formula, *words: str | Math, names_witnesses: bool = True) -> None:
            parts, witnesses = self._within(whole, names) or ([], [])
            named = [(self.notation.member(x),) for x in witnesses if names_witnesses and _sort(x) != ITEM]
            for part in parts:
                found.setdefault(part, (*words, " for ", *listed(named)) if named else words)

        for words, statement, after, names_witnesses in known:
            for scope, holds in self._readings(statement, names if after is None else members):
                is_next = any(isinstance(x, Derived) for x in scope.values())
                note(holds, words + (after or "") * is_next, names_witnesses=names_witnesses)
        for notion in [notion for notion in self.notions if of_notions and notion.sort == TRUTH]:
            for scope, holds in self._readings(notion, names):
                note(holds, "by ", self.call(notion, scope))
                note(-holds, "as ", self.call(notion, scope), " fails")
        return found

    def _within(self, whole: Formula, names: Sequence[Member]) -> tuple[list[Formula], list[Member]] | None:
        """The supposed formulas that make it true, if some do, and who its witnesses are."""
        f = self.f
        if abs(whole) == TRUE:
            return None if whole == FALSE else ([], [])
        if supposed := self.record.original(whole):
            return [supposed], []
        if f.kind(whole) == "and":
            parts = [self._within(x if whole > 0 else -x, names) for x in sorted(f.conjuncts(abs(whole)))]
            true = list(filter(None, parts))
            if whole < 0 or len(true) < len(parts):
                return true[0] if true and whole < 0 else None
            return [x for formulas, _ in true for x in formulas], [x for _, members in true for x in members]
        for name in names if f.kind(whole) == "some" and whole > 0 else ():
            fits = (name.sort if isinstance(name, Name) else AGENT) == f.ranges_over(whole)
            if fits and (found := self._within(f.body_at(whole, name), names)):
                return found[0], [name, *found[1]]
        return None

    def extremes(self, roots: Sequence[Node]) -> dict[Name, Callable[[], Phrase]]:
        """What each best allocation is best at, as in "the least envy(A)"."""
        translator, found = self.translator, dict[Name, Callable[[], Phrase]]()

        def described(node: Node, name: Name) -> Phrase:
            domain, variable, score = node.args[0].bare, *node.args[1:3]
            among = (" among those with ", *described(domain, name)) if domain.op != "allocations" else ()
            self.define(score, {variable: name})
            return _EXTREMES[node.op], self.call(score, {variable: name}), *among

        for node in [node for node in walk(*roots) if _is_a_plain_extreme(node)]:
            with suppress(GaveUpError):
                best = translator.unbeaten(node, *translator.opened(node, {}))
                name = translator.one_of(best, TRUE)
                found.setdefault(name, partial(described, node, name))
        return found

    def _readings(self, node: Node, members: Sequence[Member]) -> Iterator[tuple[dict[Node, Member], Any]]:
        options = ([member for member in members if _sort(member) == variable.sort] for variable in node.free)
        for chosen in islice(product(*options), _MOST_READINGS):
            scope = dict(zip(node.free, chosen, strict=True))
            values = {variable: Held(x) if variable.sort == ALLOCATION else x for variable, x in scope.items()}
            with suppress(GaveUpError):
                yield scope, self.translator.isolated(node, values)[0]


def _sort(member: Member) -> str:
    """As the tree has it."""
    if isinstance(member, Name):
        return ALLOCATION if member.sort == PARTIAL else member.sort
    return AGENT if isinstance(member, int) else ALLOCATION


def _is_a_plain_extreme(node: Node) -> bool:
    if node.op not in _EXTREMES or node.free or mentions(node, *REFUSED):
        return False
    return node.args[0].bare.op == "allocations" or _is_a_plain_extreme(node.args[0].bare)
