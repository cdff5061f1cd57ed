"""Asking the solver, and adding the true formulas that its model breaks, the cheapest kinds first."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import product

from checker.engines.any_size.frame import Frame, Summed
from checker.engines.any_size.logic import PARTIAL, SUBSET, Member, Name
from checker.engines.any_size.namings import Namings
from checker.engines.any_size.reading import Reading
from checker.engines.any_size.session import Session
from checker.engines.any_size.sums import Sums
from checker.engines.any_size.translation import excerpt
from checker.engines.any_size.variations import Variations
from checker.engines.budget import Budget
from checker.engines.formulas.formulas import Formula, Monomial
from checker.language.tree import AGENT, ALLOCATION, ITEM

_MOST_NAMED = {AGENT: 12, ITEM: 24}
_STRUCTURED = ALLOCATION, PARTIAL, SUBSET
_SECONDS_ON_PRODUCTS = 1.0


class Refinement:
    def __init__(self, f: Sums, roots: Sequence[Formula], focus: Sequence[Member], last: Name | None = None) -> None:
        """`focus` are the agents whom the question singles out. In an induction, `last` is the item that is added."""
        self.f, self.roots, self.focus, self._last = f, list(roots), focus, last
        self.facts, self.names = list[Formula](), list[Name]()
        self.frame = Frame(f, [])
        self.reading: Reading | None = None
        self._seen: set[int] = set()
        self._instances: dict[Formula, list[Formula]] = {}  # what each quantifier's literal has been found to imply
        self._tried: set[object] = set()
        self._volunteers: list[Name] = []  # named by a law, and not by the question
        self._summed: dict[Summed, None] = {}
        self._taken: Counter[object] = Counter()
        self._variations = Variations(f)
        self._session = Session(f)
        self.level = 1
        self._assert(*roots)
        self._volunteer([last] if last else [])

    def _assert(self, *facts: Formula) -> None:
        self.facts += facts
        self._notice(facts)

    def _notice(self, roots: Iterable[int]) -> None:
        for index in self.f.reached(roots, self._seen):
            for name in self.f.leaves(index) if self.f.nodes[index][0] in ("flag", "unknown") else ():
                self._adopt(name)

    def _adopt(self, name: Name) -> bool:
        if name in self.names:
            return False
        self.names.append(name)
        self.names.sort(key=lambda each: each.serial)
        if choice := name.choice:
            self._assert(self.f.either(-choice.premise, self.f.instance(choice.body, {choice.variable: name})))
        return True

    def is_contradictory(self, budget: Budget) -> bool:
        if sum(name.sort in (AGENT, ITEM) for name in self.names) > sum(map(len, self.frame.named.values())):
            self.frame = Frame(self.f, self.names)
            self._session.restart()  # a lump is of the items that are not named, so it now means something else
        self.frame.cover(self._seen, self._summed)
        if (model := self._session.model([*self.facts, *self.frame.laws], budget)) is None:
            return True
        self.reading = reading = Reading(self.f, model, self._session.relaxation.products, self._instances)
        for root in self.roots:
            reading.lean_on(root)
        for name in self._volunteers:
            reading.lean_on_name(name)
        return False

    def products_contradict(self, budget: Budget, at_last: bool = False) -> bool:
        """A try that is often in vain, so it gets a part of the time, and less often as it goes on failing."""
        self._taken["products"] += 1
        is_due = at_last or self._taken["products"] < 4 or self._taken["products"] % 4 == 0
        seconds = budget.left if at_last else min(budget.left / 15, _SECONDS_ON_PRODUCTS * self.level)
        return is_due and bool(self._session.relaxation.products) and self._session.products_contradict(budget, seconds)

    @property
    def wants_an_allocation(self) -> bool:
        """Whether it says that no allocation will do, and has none to start from."""
        flags = [flag for flag in self._structured() if self.f.parts(flag)[0].sort != SUBSET]
        return bool(flags) and not any(name.sort in _STRUCTURED for name in self._reading.names)

    @property
    def obstacle(self) -> str:
        f, order = self.f, [*_STRUCTURED, ITEM, AGENT]
        flags = [flag for flag in (self.reading.forbidden if self.reading else ()) if flag in f.sources]
        counts = Counter(name.sort for name in self.names)
        named = " and ".join(f"{counts[x]} named {x}{'s' * (counts[x] != 1)}" for x in (AGENT, ITEM) if counts[x])
        if not f.model.additive:
            return "without additivity, it knows only how the values of nested bundles compare, and that was not enough"
        if not flags:
            return "the laws of sums gave no contradiction" + (named and f" on {named}")
        source = f.sources[min(flags, key=lambda flag: order.index(f.parts(flag)[0].sort))].node
        return f"no contradiction came from the cases tried of {excerpt(source)}" + (named and f", with {named}")

    # Quantifiers

    def instantiate(self, budget: Budget) -> bool:
        """Name what is said to exist, and try "for every" on what is named. Whether anything is new."""
        f, reading, before = self.f, self._reading, len(self.facts)
        for flag in reading.wanted:
            variable, body = f.parts(flag)
            if flag not in self._instances and (name := f.chosen(variable, flag, body)).generation <= self.level + 1:
                self._instances[flag] = [f.instance(body, {variable: name})]
                self._adopt(name)
                reading.names[name] = None
        reading.names.update((x, None) for x in self.names if x.sort == ITEM and reading.truth(x.counts))
        for flag in reading.forbidden:
            sorts = {f.parts(flag)[0].sort, ALLOCATION if f.parts(flag)[0].sort == PARTIAL else None}
            self._try(flag, [x for x in reading.names if x.sort in sorts and x.generation <= self.level + 1], budget)
            example = f.sources[flag].example if flag in f.sources else None
            if example and (self.level > 2 or self._is_narrowed_to_the_best(flag) or self.wants_an_allocation):
                self._volunteer(x for x in [example()] if not any(leaf.is_variable for leaf in x.leaves))
        return len(self.facts) > before

    def _is_narrowed_to_the_best(self, flag: Formula) -> bool:
        return self.f.sources[flag].node.op in ("forall", "exists")

    def _try(self, flag: Formula, members: Iterable[Member], budget: Budget) -> None:
        variable, body = self.f.parts(flag)
        for member in members:
            if (flag, member) not in self._tried:
                budget.tick()
                instance = -self.f.instance(body, {variable: member})
                is_reliable = variable.sort == AGENT or (
                    variable.sort != ITEM and not self._session.relaxation.products
                )
                if not (is_reliable and self._reading.truth(instance)):
                    self._tried.add((flag, member))
                    self._instances.setdefault(-flag, []).append(instance)
                    self._assert(self.f.either(flag, instance))

    def _vary(self, steps: int, budget: Budget) -> None:
        for flag in self._structured():
            members = self._variations.of(self.f.parts(flag)[0].sort, list(self._reading.names), steps, self._last)
            self._try(flag, members, budget)

    def _structured(self) -> list[Formula]:
        flags = (flag for flag in self._reading.forbidden if self.level > 2 or flag not in self._reading.incidental)
        return [flag for flag in flags if self.f.parts(flag)[0].sort in _STRUCTURED]

    @property
    def _reading(self) -> Reading:
        assert self.reading is not None
        return self.reading

    # Further names

    def deepen(self, budget: Budget) -> bool:
        """Whether anything was left to try."""
        for _ in range(4):
            before = self._progress
            self._deepen(budget)
            if self._progress != before:
                self.instantiate(budget)
                return True
            self.level += 1
            if self.instantiate(budget):
                return True
        return False

    @property
    def _progress(self) -> tuple[int, ...]:
        return len(self.facts), len(self._seen), len(self._summed), len(self._volunteers)

    def _deepen(self, budget: Budget) -> None:
        f, reading, before = self.f, self._reading, self._progress
        namings = Namings(f, reading, self.names)
        self._summed.update(dict.fromkeys(namings.summed()))
        if inclusions := sorted(set(namings.broken_inclusions()).difference(self.roots)):
            self.roots += inclusions
            self._assert(*inclusions)
            return
        if self._taken["steps"] % 3 != 2:  # or else new allocations could crowd out every other law
            self._vary(1, budget)
        self._taken["steps"] += 1
        if self._progress != before:
            return
        self._volunteer(
            namings.evenest_cut(x) for x in namings.cut_measures(self._structured()) if self._delay(x) < self.level
        )
        if not f.agents:
            self._name_agents(namings)
        if self._progress != before:
            return
        self._name_items(namings)
        if self.level > 2:
            self._vary(2, budget)
        for sort in {f.parts(flag)[0].sort for flag in reading.forbidden} - {name.sort for name in reading.names}:
            self._volunteer([f.fresh(sort, False)] if self.level > 1 or sort in (AGENT, ITEM) else ())

    def _name_agents(self, namings: Namings) -> None:
        """One law at a time, since each agent costs much."""
        before = self._progress
        self._volunteer(() if namings.has_sums_over_agents else namings.average_bundles())
        for symmetric, comparison in product((False, True), self._reading.comparisons):
            if self._progress == before and self._due(source := (abs(comparison), symmetric), 2, symmetric):
                self._volunteer(namings.deciding_agents(comparison, symmetric), source)
        self._assert(*set(namings.laws).difference(self.facts))
        for further in (namings.average_bundles, namings.owners):
            if self._progress == before:
                self._volunteer(further())

    def _name_items(self, namings: Namings) -> None:
        f = self.f
        if f.agents and self._structured() and any(map(self._is_nonlinear, self._reading.comparisons)):
            before = self._progress
            self._volunteer(namings.best_ratios())
            if self._progress != before:
                return
        due: dict[tuple[Formula, Monomial], int] = {}
        for region, measure, delay in namings.regions(bool(self._structured())):
            wait = delay + self._delay(measure) + self._taken[region, measure]
            due[region, measure] = min(wait, due.get((region, measure), wait))
        for wait in range(self.level):
            before, volunteers = self._progress, len(self._volunteers)
            for region, measure in [source for source in due if due[source] == wait]:
                self._notice(x for key in f.total(f.bound(ITEM), region, f.product(measure)).terms for x in key)
                self._volunteer(filter(None, [namings.item_from(region, measure)]), (region, measure))
                if len(self._volunteers) > volunteers and not self._last:
                    break  # each item multiplies the solver's cases. An induction needs one from each bundle anyway
            if self._progress != before:
                return

    def _is_nonlinear(self, comparison: Formula) -> bool:
        return any(len(monomial) > 1 for monomial in self.f.nodes[abs(comparison)][1].terms)

    def _delay(self, measure: Monomial) -> int:
        """The values of the agents who are singled out come first."""
        agents = [self.f.parts(x)[0] for x in measure if self.f.kind(x) == "utility"]
        return 3 * bool(self.focus and agents and not set(agents) & set(map(self.f.alike, self.focus)))

    def _due(self, source: object, pace: int, delay: int = 0) -> bool:
        return pace * self._taken[source] + delay < self.level

    def _volunteer(self, names: Iterable[Name], source: object = None) -> None:
        counted = False
        for name in list(names):
            has_room = sum(x.sort == name.sort for x in self.names) < _MOST_NAMED.get(name.sort, 4)
            if name not in self._volunteers and name.generation <= 2 * self.level + 2 and has_room:
                self._volunteers.append(name)
                self._adopt(name)
                if self.reading:
                    self.reading.names[name] = None
                counted = True
        self._taken[source] += counted
