"""An allocation, a set or payments that the engine gives by its members, as a Lean value of the wanted type."""

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING

from checker.engines.any_size.logic import PAYMENTS, SUBSET, Images, Member, Name
from checker.engines.formulas.formulas import Formula
from checker.language.tree import AGENT, ALLOCATION, ITEM
from checker.lean.formulas import SAME
from checker.lean.simplifications import chained

if TYPE_CHECKING:
    from checker.lean.normal_forms import NormalForms


class StandIn:
    """A method that is named after a kind of atom proves that the atom says of `text` what the engine takes it to."""

    def __init__(self, forms: "NormalForms", sort: str, member: Member) -> None:
        self.forms, self.writer, self.f, self.sort, self.member = forms, forms.writer, forms.f, sort, member
        self.item, self.agent = forms.spare[ITEM], forms.spare[AGENT]
        self.given = f"(¬{self.writer.formula(self.f.leaves_over(member))})" if sort == ALLOCATION else ""

    @cached_property
    def text(self) -> str:
        f, w = self.f, self.writer
        if self.sort == SUBSET:
            return w.definition(w.type_of(SUBSET), w.function(self.item, w.formula(f.contains(self.member, self.item))))
        if self.sort == PAYMENTS:
            amount = f.paid(self.member, self.agent)
            signs = w.lemma(
                f"∀ v, 0 ≤ {w.bind(self.agent, w.number(amount))}", w.each(self.agent, self.forms.sign_of(amount))
            )
            return w.definition(w.type_of(PAYMENTS), f"⟨{w.function(self.agent, w.number(amount))}, {signs}⟩")
        return f"(asWhole {self._partial})" if self.sort == ALLOCATION else self._partial

    def contains(self, item: Member) -> str:
        f, w = self.f, self.writer
        stated = f"({self.text} {w.member(item)})"
        return self._at(
            stated, SAME, f.contains(self.member, self.item), {self.item: item}, f.contains(self.member, item)
        )

    def paid(self, agent: Member) -> str:
        w, amount = self.writer, self.f.paid(self.member, self.agent)
        statement = f"{self.text}.1 {w.member(agent)} = {w.number(self.f.paid(self.member, agent))}"
        return w.lemma(statement, self.forms.number_image(amount, {self.agent: agent}))

    def owns(self, item: Member, agent: Member) -> str:
        f, w = self.f, self.writer
        where, images = f"{w.member(item)} {w.member(agent)}", {self.item: item, self.agent: agent}
        unfolding = f"(asWhole_owns {self._is_complete()} {where})" if self.given else SAME
        if f.agents:
            general = f.owns(self.member, self.item, agent)
            listed = w.by_grind(
                f"{self._partial}.1 {w.variable(self.item)} {w.member(agent)} ↔ {w.formula(general)}",
                [self._law(w.member(agent))],
            )
            unfolding = chained(unfolding, w.bind(self.item, listed, w.member(item)))
        else:
            general = f.owns(self.member, self.item, self.agent)
        return self._at(f"({self.text}.1 {where})", unfolding, general, images, f.owns(self.member, item, agent))

    def is_owned(self, item: Member) -> str:
        f, w = self.f, self.writer
        stated, unfolding = (
            f"(isOwned {self.text}.1 {w.member(item)})",
            w.bind(self.item, self._owned(), w.member(item)),
        )
        return self._at(
            stated, unfolding, f.is_owned(self.member, self.item), {self.item: item}, f.is_owned(self.member, item)
        )

    def _at(self, stated: str, unfolding: str, general: Formula, images: Images, wanted: Formula) -> str:
        w, instance = self.writer, self.f.instance(general, images)
        last = SAME if instance == wanted else w.by_grind(f"{w.formula(instance)} ↔ {w.formula(wanted)}")
        return w.lemma(
            f"{stated} ↔ {w.formula(wanted)}", chained(unfolding, self.forms.image(general, images), last), self.given
        )

    # An allocation

    @cached_property
    def _cases(self) -> list[Formula]:
        agents: list[Member] = [*range(self.f.agents)] if self.f.agents else [self.agent]
        return [self.f.owns(self.member, self.item, agent) for agent in agents]

    def _holds(self, agent: str) -> str:
        w = self.writer
        if not self.f.agents:
            return w.formula(self._cases[0], {self.agent: agent})
        return f"({' ∨ '.join(f'({agent} = {k} ∧ {w.formula(case)})' for k, case in enumerate(self._cases))})"  # noqa: RUF001

    def _owners(self, *agents: str) -> Iterator[tuple[Name, list[str]]]:
        """The named allocations that it is built from, each with those who are asked whether they own the item."""
        f, w = self.f, self.writer
        atoms = [f.parts(x) for x in f.reached(self._cases) if f.kind(x) == "owns" and f.parts(x)[1] is self.item]
        for base in dict.fromkeys(base for base, _, _ in atoms):
            asked = (w.member(j, {self.agent: agent}) for other, _, j in atoms if other is base for agent in agents)
            yield base, list(dict.fromkeys(asked))

    @cached_property
    def _partial(self) -> str:
        f, w = self.f, self.writer
        item, agent = w.variable(self.item), w.variable(self.agent)
        relation = w.function(self.item, w.function(self.agent, self._holds(agent)), "o")

        def proof() -> str:
            other = w.variable(rival := f.fresh(AGENT))
            laws = (x for base, asked in self._owners(agent, other) for x in self.forms.one_owner(base, item, asked))
            is_one = w.by_grind(
                f"{self._holds(agent)} → {self._holds(other)} → {agent} = {other}", [*laws, *w.differences()]
            )
            return w.each(self.item, w.each(self.agent, w.each(rival, is_one)))

        return w.definition("Partial n m", f"⟨{relation}, {w.lemma(f'AtMostOne {relation}', proof)}⟩")

    def _law(self, agent: str) -> str:
        w = self.writer
        own = w.variable(self.agent)
        return w.bind(
            self.agent, w.lemma(f"{self._partial}.1 {w.variable(self.item)} {own} ↔ {self._holds(own)}", SAME), agent
        )

    def _owned(self) -> str:
        """An owner would be one of the agents whom it names, or the owner in an allocation that it is built from."""
        f, w, item = self.f, self.writer, self.writer.variable(self.item)
        relation, owned = f"{self._partial}.1", f.is_owned(self.member, self.item)
        owner = f"(ownerOf {relation} {item})"

        def hints() -> Iterator[str]:
            named = {x for case in self._cases for x in f.leaves(case) if x.sort == AGENT and x is not self.agent}
            agents = [owner, *map(w.member, range(f.agents) if f.agents else sorted(named, key=lambda x: x.serial))]
            yield f"(owner_owns {relation} {item})"
            for base, asked in self._owners(owner):
                agents.append(f"(ownerOf {w.member(base)}.1 {item})")
                yield from self.forms.an_owner(base, item)
                yield from (f"(is_owned {w.member(base)}.1 {item} {agent})" for agent in asked)
            for agent in agents:
                yield from (self._law(agent), f"(is_owned {relation} {item} {agent})")
            yield from w.differences()

        return w.by_grind(f"isOwned {relation} {item} ↔ {w.formula(owned)}", hints())

    def _is_complete(self) -> str:
        w, lacking = self.writer, -self.f.is_owned(self.member, self.item)
        hints = [self._owned(), self.forms.witnessing(self.item, lacking)]
        each = w.by_grind(f"isOwned {self._partial}.1 {w.variable(self.item)}", hints, self.given)
        return w.lemma(f"∀ o, isOwned {self._partial}.1 o", w.each(self.item, each), self.given)
