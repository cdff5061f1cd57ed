"""Formulas about agents, items and allocations that are not enumerated: names, quantifiers and substitution.

To the solver, a quantified formula is one flag and a sum is one unknown. Their meaning enters only through laws.
"""

from collections.abc import Callable, Iterable, Mapping
from itertools import count
from typing import Any, NamedTuple, cast

from checker.engines.any_size.reasons import Reason
from checker.engines.budget import Budget, spend
from checker.engines.formulas.formulas import (
    FALSE,
    NON_NEGATIVE,
    POSITIVE,
    TRUE,
    UNKNOWN_SIGN,
    Formula,
    Formulas,
    Polynomial,
)
from checker.engines.formulas.rewriting import Rewriting
from checker.kernel.values import rational
from checker.language.models import Model
from checker.language.tree import AGENT, ALLOCATION, ITEM, Node

_WORK_FOR_AN_IMAGE = 1e-5
# Further sorts. That of `ALLOCATION` is of complete ones, and a cycle is a permutation of the agents with at most one.
PARTIAL, SUBSET, CYCLE, PAYMENTS = "partial allocation", "subset", "cycle", "payments"


class Choice(NamedTuple):
    """Whenever the premise holds, some member meets the body, for this reason."""

    variable: "Name"
    premise: Formula
    body: Formula
    reason: Reason


class Name:
    """A variable, a constant, or a member that meets its `choice` if any does. No sort is empty, so each denotes."""

    def __init__(self, sort: str, serial: int, is_variable: bool = False, choice: Choice | None = None) -> None:
        self.sort, self.serial, self.is_variable, self.choice = sort, serial, is_variable, choice
        self.leaves: tuple[Name, ...] = (self,)  # what it depends on, if that includes a variable; else itself
        self.apart_from: frozenset[Name] = frozenset()  # names that it differs from wherever it and they count
        self.about: tuple[Any, ...] = ()  # what the law that chose it was applied to
        self.origin: tuple[Name, Images] | None = None  # if it is another choice, with these put in
        self.generation = 0  # how many choices deep it lies

    @property
    def counts(self) -> Formula:
        """Whether its term is split off from sums. One that was chosen for nothing stays in the rest."""
        return self.choice.premise if self.choice else TRUE


class Source(NamedTuple):
    """The binder that a quantifier came from, and a member that is worth trying."""

    node: Node
    example: Callable[[], Name] | None = None


class Derived:
    """An allocation or a set that is given by its members: `holds(item, agent)` or `holds(item)`.

    `owned(item)` is a shorter way to say that it holds for some agent. For payments, `holds(agent)` is a number.
    """

    def __init__(self, holds: Callable[..., Any], owned: Callable[[Any], Formula] | None = None) -> None:
        self.holds, self.owned = holds, owned


Member = Name | Derived | int  # agents are ints where their number is fixed
Images = Mapping[Name, Member]


class Logic(Formulas):
    choices_keep_their_signs = True

    def __init__(
        self, agents: int | None, model: Model, budget: Budget, alike: Callable[[Any], Any] = lambda agent: agent
    ) -> None:
        """`alike` gives the agent whose row stands for another's, which the assumption must justify."""
        super().__init__()
        self.agents, self.model, self.budget, self.alike = agents, model, budget, alike
        self.numbered: dict[tuple[str, int], Name] = {}
        self.sources: dict[Formula, Source] = {}
        self.suggested: list[Derived] = []  # allocations that the statement or a lemma builds, perhaps from variables
        self._serials, self._names = count(), dict[tuple[Any, ...], Name]()
        self._different: set[Name] = set()
        self._leaves: dict[int, tuple[Name, ...]] = {}
        self._within: dict[int, frozenset[int]] = {}
        self._images: dict[tuple[int, tuple[Member, ...]], Any] = {}

    # Names

    def fresh(self, sort: str, is_variable: bool = True) -> Name:
        return Name(sort, next(self._serials), is_variable)

    def number(self, sort: str, number: int) -> Name:
        """The agent or item with this number, or any if the problem lacks it."""
        return self.numbered.setdefault((sort, number), self.fresh(sort, False))

    def labelled(self, label: int) -> Member:
        """An agent who differs from those with other labels. The caller must have tried every other case too."""
        if self.agents:
            return label
        self._different.add(name := self._names.setdefault(("label", label), self.fresh(AGENT, False)))
        return name

    def are_different(self, first: Name, second: Name) -> bool:
        """Of two names, whether both have labels."""
        return first in self._different and second in self._different

    def bound(self, sort: str, taken: Iterable[Name] = ()) -> Name:
        """The first variable that is not taken. Binding only such ones makes equal formulas identical."""
        taken = set(taken)
        options = (self._names.setdefault((sort, k), self.fresh(sort)) for k in count())
        return next(variable for variable in options if variable not in taken)

    def chosen(self, variable: Name, premise: Formula, body: Formula, reason: Reason) -> Name:
        outer = _merged(self.leaves(premise), (x for x in self.leaves(body) if x is not variable))
        own = self.bound(variable.sort, outer)
        choice = Choice(own, premise, self.instance(body, {variable: own}), reason)
        if choice not in self._names:
            name = self._names[choice] = Name(own.sort, next(self._serials), choice=choice)
            name.leaves = outer if any(leaf.is_variable for leaf in outer) else name.leaves
            name.generation = 1 + max((leaf.generation for leaf in outer), default=0)
        return self._names[choice]

    # Atoms

    def same(self, left: Any, right: Any) -> Formula:
        if left == right or isinstance(left, int):
            return TRUE if left == right else FALSE
        if self.are_different(left, right):
            return FALSE
        return self.node("flag", "same", *sorted((left, right), key=lambda name: name.serial))

    def owns(self, allocation: Member, item: Member, agent: Member) -> Formula:
        if isinstance(allocation, Derived):
            return Formula(allocation.holds(item, agent))
        return self.node("flag", "owns", allocation, item, agent)

    def is_owned(self, allocation: Member, item: Member) -> Formula:
        if isinstance(allocation, Derived) and allocation.owned:
            return allocation.owned(item)
        if isinstance(allocation, Name) and allocation.sort == ALLOCATION:
            return TRUE
        if isinstance(allocation, Name) and not self.agents:  # an atom, so that the owner needs no name
            return self.node("flag", "is_owned", allocation, item)
        return self.some_agent(lambda agent: self.owns(allocation, item, agent))

    def leaves_over(self, allocation: Member) -> Formula:
        """That some item has no owner."""
        return self.some(item := self.fresh(ITEM), -self.is_owned(allocation, item))

    def next_on(self, cycle: Name, agent: Member) -> Name:
        """Off the cycle it is she herself. A cycle "owns" each agent to the next, so that there is only one."""
        return self.chosen(other := self.fresh(AGENT), TRUE, self.owns(cycle, agent, other), Reason.NEXT_ON_CYCLE)

    def contains(self, subset: Member, item: Member) -> Formula:
        if isinstance(subset, Derived):
            return Formula(subset.holds(item))
        return self.node("flag", "contains", subset, item)

    def position(self, member: Member) -> Polynomial:
        return (
            self.constant(rational(member)) if isinstance(member, int) else self.real(NON_NEGATIVE, "position", member)
        )

    def paid(self, payments: Member, agent: Member) -> Polynomial:
        if isinstance(payments, Derived):
            return cast(Polynomial, payments.holds(agent))
        return self.real(NON_NEGATIVE, "paid", payments, agent)

    def utility(self, agent: Member, item: Member) -> Polynomial:
        """For a chore it is the cost, so that only mixed items need signed unknowns."""
        return self.real(NON_NEGATIVE if self.model.sign else UNKNOWN_SIGN, "utility", self.alike(agent), item)

    def worth(self, item: Name, guard: Formula, agent: Member) -> Polynomial:
        """Without additivity: the value, or the cost, of the items that meet the guard."""
        if guard == FALSE:
            return self.zero
        agent = self.alike(agent)
        if (by_cases := self.by_agents(item, guard, lambda case: self.worth(item, case, agent))) is not None:
            return by_cases
        own = self.bound(item.sort, {*self.leaves(guard), *getattr(agent, "leaves", ())} - {item})
        sign = NON_NEGATIVE if self.model.sign else UNKNOWN_SIGN
        return self.real(sign, "worth", own, self.instance(guard, {item: own}), agent)

    def told_apart(self, item: Name, guard: Formula) -> tuple[Formula, Formula, Formula] | None:
        """Where a set depends on whether two agents are one: that they are, the set if so, and the set if not."""
        for atom in self.reached([guard]):
            if self.kind(atom) == "same" and self.parts(atom)[0].sort == AGENT and item not in self.leaves(atom):
                one, two = (Rewriting(self, {atom: truth}.get).formula(guard) for truth in (TRUE, FALSE))
                return atom, one, two
        return None

    def by_agents(self, item: Name, guard: Formula, value: Callable[[Formula], Polynomial]) -> Polynomial | None:
        cases = self.told_apart(item, guard)
        return self.choose(cases[0], value(cases[1]), value(cases[2])) if cases else None

    def weight(self, agent: Member) -> Polynomial:
        if isinstance(agent, int) and self.model.listed_weights:
            return self.constant(rational(self.model.listed_weights[agent]))
        return self.real(POSITIVE, "weight", agent) if self.model.weights else self.one

    def real(self, sign: int, *key: Any) -> Polynomial:
        self.signs[index := self.node("unknown", *key)] = sign
        if not sign:
            self.signed.add(index)
        return self.variable(index)

    def is_atom(self, index: int) -> bool:
        return self.nodes[abs(index)][0] in ("flag", "unknown")

    def kind(self, index: int) -> str:
        """Of a node. An atom's is its symbol."""
        node = self.nodes[abs(index)]
        return str(node[1] if node[0] in ("flag", "unknown") else node[0])

    def parts(self, atom: int) -> tuple[Any, ...]:
        return self.nodes[abs(atom)][2:]

    def some(self, variable: Name, body: Formula, source: Source | None = None) -> Formula:
        """That a member of the variable's sort meets the body."""
        if variable not in self.leaves(body):
            return body
        for join, way in ((self.all, 1), (self.any, -1)):
            parts = [way * part for part in self.conjuncts(way * body)]
            if outside := [part for part in parts if variable not in self.leaves(part)]:
                return join([*outside, self.some(variable, join(set(parts).difference(outside)), source)])
        for part in sorted(self.conjuncts(body)):
            if part > 0 and (other := self.equated(part, variable)):
                return self.instance(body, {variable: other})
        own = self.bound(variable.sort, set(self.leaves(body)) - {variable})
        flag = self.node("flag", "some", own, self.instance(body, {variable: own}))
        if source:
            self.sources.setdefault(flag, source)
        return flag

    def ranges_over(self, binder: int) -> str:
        """The sort of a quantifier's or a sum's variable."""
        return str(self.parts(binder)[0].sort)

    def skolem_constant(self, flag: Formula) -> Name:
        """A member that meets the quantifier's body, if any does."""
        variable, body = self.parts(flag)
        return self.chosen(variable, flag, body, Reason.WITNESS)

    def body_at(self, flag: Formula, member: Member) -> Formula:
        variable, body = self.parts(flag)
        return self.instance(body, {variable: member})

    def some_agent(self, body: Callable[[Member], Formula]) -> Formula:
        if self.agents:
            return self.any(map(body, range(self.agents)))
        return self.some(variable := self.fresh(AGENT), body(variable))

    def equated(self, atom: int, variable: Name) -> Name | None:
        """What the atom equates the variable with, if that does not depend on it."""
        if self.kind(atom) != "same" or variable not in self.parts(atom):
            return None
        return next((other for other in self.parts(atom) if variable not in other.leaves), None)

    # What a formula is made of

    def leaves(self, index: int) -> tuple[Name, ...]:
        """Its free variables, and the names in it that have none."""
        if (found := self._leaves.get(index := abs(index))) is None:
            kind, parts = self.kind(index), self.parts(index)
            if kind in ("some", "sum", "worth"):
                inner = map(self.leaves, [parts[1], *(parts[2] if kind == "sum" else ())])
                found = tuple(leaf for leaf in _merged(*inner) if leaf is not parts[0])
                found = _merged(found, getattr(parts[-1], "leaves", ()))
            elif kind == "factors":
                found = tuple(leaf for leaf in _merged(*map(self.leaves, parts[1].variables)) if leaf is not parts[0])
            elif self.is_atom(index):
                found = _merged(*(part.leaves for part in parts if isinstance(part, Name)))
            else:
                found = _merged(*map(self.leaves, self.children(index)))
            self._leaves[index] = found
        return found

    def within(self, formula: Formula) -> frozenset[int]:
        """Its atoms that have no variable, also those under its quantifiers."""
        if (found := self._within.get(index := abs(formula))) is None:
            parts = [self.parts(index)[1]] if self.kind(index) == "some" else self.children(index)
            found = frozenset[int]().union(*map(self.within, parts))
            if self.is_atom(index) and not any(leaf.is_variable for leaf in self.leaves(index)):
                found |= {index}
            self._within[index] = found
        return found

    # Substitution

    def instance(self, formula: Formula, images: Images) -> Formula:
        return self._substituting(images).formula(formula)

    def polynomial_instance(self, polynomial: Polynomial, images: Images) -> Polynomial:
        return self._substituting(images).polynomial(polynomial)

    def _substituting(self, images: Images) -> Rewriting:
        return Rewriting(self, lambda index: self._image(index, images))

    def _image(self, index: int, images: Images) -> Any:
        leaves = self.leaves(index)
        if (targets := tuple([images.get(leaf, leaf) for leaf in leaves])) == leaves:
            return self.itself(index)
        if (found := self._images.get((index, targets))) is None:
            self.budget.tick()
            spend(_WORK_FOR_AN_IMAGE)
            found = self._images[index, targets] = self._rebuild(index, dict(zip(leaves, targets, strict=True)))
        return found

    def under(self, variable: Name, images: Images) -> tuple[Name, Images]:
        """A binder's new variable, which captures nothing. `images` has an entry for each of its leaves."""
        own = self.bound(variable.sort, (leaf for x in images.values() if isinstance(x, Name) for leaf in x.leaves))
        return own, {**images, variable: own}

    def name_instance(self, name: Any, images: Images) -> Any:
        if not isinstance(name, Name) or name.leaves == (name,) or name.choice is None:
            return images.get(name, name)
        outer = {leaf: images.get(leaf, leaf) for leaf in name.leaves}
        own, inner = self.under(name.choice.variable, outer)
        _, premise, body, reason = name.choice
        # What was chosen for a complete allocation, such as an item's owner, need not exist for a partial one.
        complete = [-self.leaves_over(image) for leaf, image in outer.items() if leaf.sort == ALLOCATION]
        premise = self.all([self.instance(premise, outer), *complete])
        image = self.chosen(own, premise, self.instance(body, inner), reason)
        image.origin = image.origin or (None if image is name or image.about else (name, outer))
        return image

    def _rebuild(self, index: int, images: Images) -> Any:
        kind, parts = self.kind(index), self.parts(index)
        if kind == "some":
            own, inner = self.under(parts[0], images)
            if (source := self.sources.get(index)) and (example := source.example):
                source = source._replace(example=lambda: self.name_instance(example(), images))
            return self.some(own, self.instance(parts[1], inner), source)
        if kind == "worth":
            own, inner = self.under(parts[0], images)
            return self.worth(own, self.instance(parts[1], inner), self.name_instance(parts[2], images))
        if self.is_atom(index):
            return getattr(self, kind)(*(self.name_instance(part, images) for part in parts))
        return self._substituting(images).rebuilt(index)


def _merged(*groups: Iterable[Name]) -> tuple[Name, ...]:
    return tuple(sorted(set[Name]().union(*groups), key=lambda name: name.serial))
