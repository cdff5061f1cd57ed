"""Asking the solver, and adding the true formulas that its model breaks, the cheapest kinds first."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence

from checker.engines.budget import Deadline, GaveUpError
from checker.engines.general.frame import Frame, Summed
from checker.engines.general.logic import PARTIAL, SUBSET, Member, Name
from checker.engines.general.namings import Namings
from checker.engines.general.reading import Reading
from checker.engines.general.sums import Sums
from checker.engines.general.translation import excerpt
from checker.engines.general.variations import Variations
from checker.engines.smt.solvers.models import solve
from checker.engines.smt.translation.formulas import Formula, Monomial
from checker.language.tree import AGENT, ALLOCATION, ITEM

_MOST_NAMED = {AGENT: 12, ITEM: 24}
_STRUCTURED = ALLOCATION, PARTIAL, SUBSET
Hypothesis = Callable[[Name], Formula]  # what is known of the problem without this item, its last


class Refinement:
    def __init__(self, f: Sums, roots: Sequence[Formula], focus: Sequence[Member], smaller: Hypothesis | None) -> None:
        """`focus` are the agents whom the question singles out."""
        self.f, self.roots, self.focus, self.smaller = f, list(roots), focus, smaller
        self.facts, self.names = list[Formula](), list[Name]()
        self.frame: Frame
        self.reading: Reading | None = None
        self._seen: set[int] = set()
        self._instances: dict[Formula, list[Formula]] = {}  # what each quantifier's literal has been found to imply
        self._tried: set[object] = set()
        self._volunteers: list[Name] = []  # named by a law, and not by the question
        self._summed: dict[Summed, None] = {}
        self._taken: Counter[object] = Counter()
        self._variations = Variations(f)
        self._last: Name | None = None
        self.level = 1
        self._assert(*roots)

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

    def is_contradictory(self, deadline: Deadline) -> bool:
        self.frame = Frame(self.f, self._seen, self.names, self._summed)
        if (model := solve(self.f, self.f.all([*self.facts, *self.frame.laws]), deadline)) is None:
            return True
        self.reading = reading = Reading(self.f, model, self._instances)
        for root in self.roots:
            reading.lean_on(root)
        for name in self._volunteers:
            reading.lean_on_name(name)
        return False

    @property
    def obstacle(self) -> str:
        f, order = self.f, [*_STRUCTURED, ITEM, AGENT]
        flags = [flag for flag in (self.reading.forbidden if self.reading else ()) if flag in f.sources]
        counts = Counter(name.sort for name in self.names)
        named = " and ".join(f"{counts[x]} named {x}{'s' * (counts[x] != 1)}" for x in (AGENT, ITEM) if counts[x])
        if not flags:
            return "the laws of sums gave no contradiction" + (named and f" on {named}")
        source = f.sources[min(flags, key=lambda flag: order.index(f.parts(flag)[0].sort))]
        return f"no contradiction came from the cases tried of {excerpt(source)}" + (named and f", with {named}")

    # Quantifiers

    def instantiate(self, deadline: Deadline) -> bool:
        """Name what is said to exist, and try "for every" on what is named. Whether anything is new."""
        f, reading, before = self.f, self._reading, len(self.facts)
        for flag in reading.wanted:
            variable, body = f.parts(flag)
            if flag not in self._instances and (name := f.chosen(variable, flag, body)).generation <= self.level + 1:
                self._instances[flag] = [f.instance(body, {variable: name})]
                self._adopt(name)
        for flag in reading.forbidden:
            sorts = {f.parts(flag)[0].sort, ALLOCATION if f.parts(flag)[0].sort == PARTIAL else None}
            self._try(flag, [x for x in reading.names if x.sort in sorts and x.generation <= self.level + 1], deadline)
        return len(self.facts) > before

    def _try(self, flag: Formula, members: Iterable[Member], deadline: Deadline) -> None:
        variable, body = self.f.parts(flag)
        for member in members:
            if (flag, member) not in self._tried:
                deadline.tick()
                if not self._reading.truth(instance := -self.f.instance(body, {variable: member})):
                    self._tried.add((flag, member))
                    self._instances.setdefault(-flag, []).append(instance)
                    self._assert(self.f.either(flag, instance))

    def _vary(self, steps: int, deadline: Deadline) -> None:
        for flag in self._structured():
            members = self._variations.of(self.f.parts(flag)[0].sort, list(self._reading.names), steps, self._last)
            self._try(flag, members, deadline)

    def _structured(self) -> list[Formula]:
        return [flag for flag in self._reading.forbidden if self.f.parts(flag)[0].sort in _STRUCTURED]

    @property
    def _reading(self) -> Reading:
        assert self.reading is not None
        return self.reading

    # Further names

    def deepen(self, deadline: Deadline) -> None:
        """Raises GaveUpError if there is nothing left to try."""
        for _ in range(4):
            before = self._progress
            self._deepen(deadline)
            if self._progress != before:
                return
            self.level += 1
            if self.instantiate(deadline):
                return
        raise GaveUpError(self.obstacle)

    @property
    def _progress(self) -> tuple[int, ...]:
        return len(self.facts), len(self._seen), len(self._summed), len(self._volunteers)

    def _deepen(self, deadline: Deadline) -> None:
        f, reading, before = self.f, self._reading, self._progress
        namings = Namings(f, reading, self.names)
        if self.smaller and not self._last and self._structured() and not namings.allocations:
            self._last = f.fresh(ITEM, False)
            self.roots.append(self.smaller(self._last))
            self._assert(self.roots[-1])
            self._volunteer([self._last])
            return
        self._summed.update(dict.fromkeys(namings.summed()))
        self._vary(1, deadline)
        if self._progress != before:
            return
        if not f.agents:
            for comparison in list(reading.comparisons):
                for symmetric in (False, True)[: self.level]:
                    if self._due((abs(comparison), symmetric), 2):
                        self._volunteer(namings.deciding_agents(comparison, symmetric), (abs(comparison), symmetric))
            self._volunteer(namings.owners())
            self._volunteer(namings.average_bundles() if self.level > 1 else ())
            self._assert(*set(namings.laws).difference(self.facts))
        for region, measure in dict.fromkeys(namings.regions(bool(self._structured()))):
            if self._due((region, measure), 1, self._delay(measure)):
                self._notice(
                    x for monomial in f.total(f.bound(ITEM), region, f.product(measure)).terms for x in monomial
                )
                self._volunteer(filter(None, [namings.item_from(region, measure)]), (region, measure))
        if f.agents and self._structured() and any(map(self._is_nonlinear, reading.comparisons)):
            self._volunteer(x for x in namings.best_ratios() if self.level > 1)
        if self.level > 2:
            self._vary(2, deadline)
        for sort in {f.parts(flag)[0].sort for flag in reading.forbidden} - {name.sort for name in reading.names}:
            self._volunteer([f.fresh(sort, False)] if self.level > 1 or sort in (AGENT, ITEM) else ())

    def _is_nonlinear(self, comparison: Formula) -> bool:
        return any(len(monomial) > 1 for monomial in self.f.nodes[abs(comparison)][1].terms)

    def _delay(self, measure: Monomial) -> int:
        """The values of the agents who are singled out come first."""
        agents = [self.f.parts(x)[0] for x in measure if self.f.kind(x) == "utility"]
        return 2 * bool(self.focus and agents and not set(agents) & set(map(self.f.alike, self.focus)))

    def _due(self, source: object, pace: int, delay: int = 0) -> bool:
        return pace * self._taken[source] + delay < self.level

    def _volunteer(self, names: Iterable[Name], source: object = None) -> None:
        counted = False
        for name in list(names):
            has_room = sum(x.sort == name.sort for x in self.names) < _MOST_NAMED.get(name.sort, 4)
            if name not in self._volunteers and name.generation <= 2 * self.level + 2 and has_room:
                self._volunteers.append(name)
                self._adopt(name)
                counted = True
        self._taken[source] += counted
