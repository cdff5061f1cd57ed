"""What a case supposes: its agents, items and allocations, and where each of its facts comes from."""

from collections.abc import Sequence
from typing import NamedTuple

from checker.arguments import letters
from checker.arguments.notation import Notation, extreme_of
from checker.arguments.origins import Known, Origins
from checker.arguments.phrases import Phrase, infix, listed
from checker.engines.any_size.logic import Member, Name
from checker.engines.any_size.proofs import Refutation
from checker.engines.any_size.reasons import Fact, Reason
from checker.engines.any_size.translation import Held
from checker.engines.formulas.formulas import Formula
from checker.language.printing import Math
from checker.language.tree import AGENT, NUMBER, Node, mentions, walk

_LONGEST_QUOTE = 150
_DENIED = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "==": "!=", "!=": "=="}


class Setting(NamedTuple):
    """What has a name in the claim that is being proved."""

    notions: Sequence[Node]
    lemmas: dict[Node, str]
    known: Sequence[Known] = ()
    step: Node | None = None  # of the procedure, if the question is about one step


class Hypotheses:
    def __init__(self, refutation: Refutation, setting: Setting, notation: Notation) -> None:
        self.f, self.setting, self.notation = refutation.f, setting, notation
        self.origins = Origins(refutation, notation, setting.notions)
        self.pinned: dict[Node, Member] = {
            variable: value.bundles if isinstance(value, Held) else value
            for variable, value in refutation.scope.items()
        }
        self._aliases: list[Phrase] = []
        for variable, member in self.pinned.items():
            is_new = isinstance(member, Name) and member not in notation.letters
            sort = member.sort if isinstance(member, Name) else AGENT
            letter = notation.christen(member if is_new else variable, sort, str(variable.data))
            self._aliases += [] if is_new else [(infix("=", letters.shown(letter), notation.member(member)),)]
        self._gift = self._gift_of_the_step(refutation)
        self._members = list(dict.fromkeys(self.pinned.values()))
        if self._gift:
            self._members.append(refutation.translator.isolated(self._gift, refutation.scope)[0].bundles)
        self._last = next((x.about for x in refutation.facts if x.reason is Reason.FEWEST_ITEMS), None)
        if self._last:
            notation.christen(self._last[0], self._last[0].sort)

    def _gift_of_the_step(self, refutation: Refutation) -> Node | None:
        """The next state, if it plainly is the state with one item given to one agent."""
        step = self.setting.step
        if step is None or any(mentions(known.statement, "give") for known in self.setting.known):
            return None
        nodes = walk(*(node for node, _ in refutation.premises))
        gifts = {x.args: x for x in nodes if x.op == "give" and all(arg in self.pinned for arg in x.args)}
        is_one_move = sum(node.op == "give" and node.args[0].op != "variable" for node in walk(step)) == 0
        return next(iter(gifts.values())) if len(gifts) == 1 and is_one_move and not mentions(step, "swap") else None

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
        phrase = listed(groups)
        if self._aliases:
            phrase += ", with " if phrase else "", *listed(self._aliases)
        if self._gift:
            _, item, agent = (shown(self.pinned[arg]) for arg in self._gift.args)
            phrase += ", where the step gives ", item, " to ", agent
        return phrase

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
        if origin := self.origins.of(fact.formula, self._members, self.setting.known):
            return origin
        in_claim = self._in_the_claims_terms(fact)
        return ("as ", in_claim) if in_claim and not self._has_cases(fact.formula) else ()

    def statement(self, fact: Fact) -> Phrase:
        """In the claim's own terms where the engine's would have cases inside them, as a quotient has."""
        in_claim = self._in_the_claims_terms(fact) if self._has_cases(fact.formula) else None
        return (in_claim,) if in_claim else self.notation.truth(fact.formula)

    def _in_the_claims_terms(self, fact: Fact) -> Math | None:
        """If it has a number whose name the engine's formula would lose, and is short."""
        if fact.reason is not Reason.QUESTION:
            return None
        node = _without_not(fact.about[0])
        kept = {notion.data for notion in self.origins.summed}
        if all(x.data in kept for x in walk(node) if x.op == "named" and x.sort == NUMBER):
            return None
        shown = self.origins.call(node, {variable: self.pinned[variable] for variable in node.free})
        return shown if len(shown.text) <= _LONGEST_QUOTE else None

    def _has_cases(self, formula: Formula) -> bool:
        f = self.f
        return any(
            self._has_cases(f.parts(x)[1]) if f.kind(x) == "some" else f.kind(x) == "choice" and not extreme_of(f, x)
            for x in f.reached([formula])
        )


def _without_not(node: Node) -> Node:
    if node.op == "not" and (inner := node.args[0]).op == "compare":
        return Node("compare", inner.sort, inner.args, _DENIED[inner.data])
    return node
