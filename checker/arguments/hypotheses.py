"""What a case supposes: its agents, items and allocations, and where each of its facts comes from."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import product
from typing import NamedTuple

from checker.arguments import letters
from checker.arguments.notation import Notation
from checker.arguments.origins import Known, Origins
from checker.arguments.phrases import Phrase, listed
from checker.arguments.recording import Record
from checker.arguments.simplifying import chosen_names, is_involved
from checker.engines.any_size import moves
from checker.engines.any_size.logic import PARTIAL, Member, Name
from checker.engines.any_size.reasons import Fact, Reason
from checker.engines.any_size.translation import Held
from checker.engines.formulas.formulas import Formula
from checker.language.printing import Math
from checker.language.tree import AGENT, ITEM, NUMBER, Node, walk

_LONGEST_QUOTE = 150
_DENIED = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "==": "!=", "!=": "=="}


class Setting(NamedTuple):
    """What has a name in the claim that is being proved."""

    notions: Sequence[Node]
    lemmas: dict[Node, str]
    known: Sequence[Known] = ()
    invariants: Sequence[Known] = ()
    roots: Sequence[Node] = ()
    failure: Known | None = None  # what goes wrong, if the question is about one step


class Hypotheses:
    def __init__(self, record: Record, setting: Setting, notation: Notation) -> None:
        refutation, self._supposed = record.refutation, record.supposed
        self.f, self.setting, self.notation = refutation.f, setting, notation
        self.origins = Origins(record, notation, setting.notions)
        self.pinned: dict[Node, Member] = {
            variable: value.bundles if isinstance(value, Held) else value
            for variable, value in refutation.scope.items()
        }
        for variable, member in self.pinned.items():
            if isinstance(member, Name):
                notation.christen(member, member.sort, str(variable.data))
        self._members = [*dict.fromkeys(self.pinned.values()), *record.cycles]
        self._last = next((x.about for x in refutation.facts if x.reason is Reason.FEWEST_ITEMS), None)
        for name in [*record.cycles, *(self._last or ())[:1]]:
            notation.christen(name, name.sort)
        # A move is named only where it accounts for what is supposed to go wrong.
        failure = [setting.failure] if setting.failure else []
        self._move: Callable[[], Phrase] | None = None
        for move, after in self._moves(record) if failure else ():
            if self.origins.reasons([*self._members, after], failure, of_notions=False):
                self._move, self._members = move, [*self._members, after]
                break
        self._reasons = self.origins.reasons(self._members, [*setting.invariants, *setting.known, *failure])

    def _moves(self, record: Record) -> Iterator[tuple[Callable[[], Phrase], Member]]:
        """The states that the step may lead to."""
        f, shown, refutation = self.f, self.notation.member, record.refutation

        def gives(item: Node, agent: Node) -> Phrase:
            return "gives ", shown(self.pinned[item]), " to ", shown(self.pinned[agent])

        def rotates(cycle: Name) -> Phrase:
            with self.notation.binding(agent := f.fresh(AGENT)) as letter:
                return "gives each agent ", letter, " the bundle of ", shown(f.next_on(cycle, agent))

        for gift in walk(*(node for node, _ in refutation.premises)):
            if gift.op == "give" and all(arg in self.pinned for arg in gift.args):
                yield partial(gives, *gift.args[1:]), refutation.translator.isolated(gift, refutation.scope)[0].bundles
        states = [x for x in self._members if isinstance(x, Name) and x.sort == PARTIAL]
        for cycle, state in product(record.cycles, states):
            yield partial(rotates, cycle), moves.permuted(f, state, partial(f.next_on, cycle))

    def why_complete(self, given: set[Formula]) -> Phrase:
        """If all that it needs is that one item is left over, and that none is."""
        f, names = self.f, [x for x in self._members if isinstance(x, Name)]
        for state, item in product(names, names):
            none_is = -f.leaves_over(state) if (state.sort, item.sort) == (PARTIAL, ITEM) else None
            if none_is in self._supposed and given == {none_is, *f.asserted(-f.is_owned(state, item))}:
                return self._reasons.get(self._supposed[none_is].original, ())
        return ()

    def cast(self) -> Phrase:
        """As in "an allocation A and an agent i"."""
        f, shown = self.f, self.notation.member
        names = [member for member in self._members if isinstance(member, Name)]
        groups: list[Phrase] = []
        for sort in dict.fromkeys(name.sort for name in names):
            some = [name for name in names if name.sort == sort]
            are_distinct = all(f.same(x, y) < 0 for k, x in enumerate(some) for y in some[:k])
            noun = "distinct " * are_distinct + f"{letters.NOUNS[sort]}s" if some[1:] else letters.a_or_an(sort)
            groups.append((f"{noun} ", *listed([(shown(name),) for name in some])))
        return *listed(groups), *((", where the step ", *self._move()) if self._move else ())

    def fewest_items(self) -> Phrase:
        if not self._last:
            return ()
        role = " as its only item." if self._last[1] == "alone" else " as the last of several."
        return " Take a counterexample with the fewest items, with ", self.notation.member(self._last[0]), role

    def origin(self, fact: Fact) -> Phrase:
        if fact.reason is Reason.LEMMA:
            return (f"by the lemma {self.setting.lemmas[fact.about[0]]}",)
        if fact.reason is Reason.FEWEST_ITEMS:
            return ("as there is one item" if fact.about[1] == "alone" else "as fewer items give no counterexample",)
        if fact.reason is Reason.SIZE:
            return ("by assumption",)
        if origin := self._reasons.get(self._supposed[fact.formula].original):
            return origin
        in_claim = self._in_the_claims_terms(fact)
        return ("as ", in_claim) if in_claim and not is_involved(self.f, fact.formula) else ("as supposed",)

    def is_stated_elsewhere(self, fact: Fact) -> bool:
        """Whether a line can apply it without first saying it."""
        return fact.reason is Reason.LEMMA or self.origin(fact) in [(x.words,) for x in self.setting.invariants]

    def statement(self, fact: Fact) -> Phrase:
        """In the claim's own terms where the engine's would have cases inside them, as a quotient has."""
        in_claim = self._in_the_claims_terms(fact) if is_involved(self.f, fact.formula) else None
        if fact.reason is Reason.QUESTION and self._in_the_claims_terms(fact):
            self.origins.define(fact.about[0], self.pinned)
        return (in_claim,) if in_claim else self.notation.truth(fact.formula)

    def _in_the_claims_terms(self, fact: Fact) -> Math | None:
        """If it has a number whose name would be lost, and is short. Or if the formula has unnamed members."""
        if fact.reason is not Reason.QUESTION:
            return None
        node = _without_not(fact.about[0])
        kept = {notion.data for notion in self.origins.summed}
        loses_a_name = any(x.data not in kept for x in walk(node) if x.op == "named" and x.sort == NUMBER)
        shown = self.origins.call(node, {variable: self.pinned[variable] for variable in node.free})
        is_better = loses_a_name and len(shown.text) <= _LONGEST_QUOTE
        return shown if is_better or chosen_names(self.f, [fact.formula]) else None


def _without_not(node: Node) -> Node:
    if node.op == "not" and (inner := node.args[0]).op == "compare":
        return Node("compare", inner.sort, inner.args, _DENIED[inner.data])
    return node
