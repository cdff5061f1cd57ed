"""Choosing the names and instances that a model calls for, the cheapest kinds first.

This is guidance alone. `grounding` and `laws` answer for the truth of whatever it chooses.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, product

from checker.engines.any_size import laws
from checker.engines.any_size.candidate import Candidate
from checker.engines.any_size.grounding import Grounding
from checker.engines.any_size.logic import CYCLE, PARTIAL, PAYMENTS, SUBSET, Member, Name, Source
from checker.engines.any_size.namings import Namings
from checker.engines.any_size.reasons import Fact, Reason
from checker.engines.any_size.sums import Sums
from checker.engines.any_size.translation import excerpt
from checker.engines.any_size.variations import Variations
from checker.engines.budget import Budget
from checker.engines.formulas.formulas import TRUE, Formula, Monomial
from checker.engines.formulas.solvers.models import Solution
from checker.language.tree import AGENT, ALLOCATION, ITEM

_MOST_NAMED = {AGENT: 12, ITEM: 24}
_STRUCTURED = ALLOCATION, PARTIAL, SUBSET, PAYMENTS
_MANY_NEW_VALUES = 2
_WORK_ON_PRODUCTS = 1.0


class Refinement:
    def __init__(self, f: Sums, facts: Sequence[Fact], focus: Sequence[Member], last: Name | None = None) -> None:
        """`focus` are the agents whom the question singles out. In an induction, `last` is the item that is added."""
        self.f, self.roots, self.focus, self._last = f, [fact.formula for fact in facts], list(focus), last
        self.grounding = Grounding(f, facts)
        self.level = 1  # it rises whenever nothing is left to try, and admits dearer kinds of names
        self._products = self.grounding.session.relaxation.products
        self._instances: dict[Formula, list[Formula]] = {}  # what each quantifier's literal has been found to imply
        self._tried: set[tuple[Formula, Member]] = set()
        self._auxiliaries: list[Name] = []  # named by a law, and not by the question
        self._uses: Counter[object] = Counter()  # how often each source has given a name
        self._rounds = self._tries_with_products = 0
        self._variations = Variations(f)
        self._worths = sorted(x for fact in facts for x in f.within(fact.formula) if f.kind(x) == "worth")
        self.candidate = Candidate(f, Solution({}, []), {}, {})  # the latest model
        if last:
            self._introduce([last])
        for fact in facts:
            self._name_what_exists(fact.formula if fact.reason is Reason.QUESTION else TRUE, 0)

    def _name_what_exists(self, formula: Formula, generation: int) -> None:
        """All that it asserts to exist counts as one step, however deeply that is nested."""
        f = self.f
        for flag in sorted(f.asserted(formula)):
            if flag > 0 and f.kind(flag) == "some" and flag not in self._instances:
                (name := f.skolem_constant(flag)).generation = generation
                self._instances[flag] = [body := f.body_at(flag, name)]
                self._name(name)
                self._name_what_exists(body, generation)

    def is_contradictory(self, budget: Budget) -> bool:
        if (model := self.grounding.model(budget)) is None:
            return True
        self.candidate = Candidate(self.f, model, self._products, self._instances)
        for root in self.roots:
            self.candidate.mark_relevant(root)
        for name in self._auxiliaries:
            self.candidate.mark_name_relevant(name)
            if name.choice and name.choice.reason is Reason.CYCLE and not self.candidate.truth(name.choice.premise):
                self.candidate.mark_relevant(-name.choice.premise)
        return False

    def products_contradict(self, budget: Budget, at_last: bool = False) -> bool:
        """A try that is often in vain, so it gets a part of the budget, and less often as it goes on failing."""
        self._tries_with_products += 1
        is_due = at_last or self._tries_with_products < 4 or self._tries_with_products % 4 == 0
        work = budget.left if at_last else min(budget.left / 15, _WORK_ON_PRODUCTS * self.level)
        return is_due and bool(self._products) and self.grounding.session.products_contradict(budget, work)

    @property
    def _is_guided(self) -> bool:
        """Whether it sets allocations side by side, so that their sums may differ in a few terms. A cycle gives one."""
        allocations = [name for name in self.candidate.names if name.sort in (ALLOCATION, PARTIAL, CYCLE)]
        return bool(self.f.suggested or self.candidate.products) or len(allocations) > 1

    @property
    def wants_an_allocation(self) -> bool:
        """Whether it says that no allocation will do, and has none to start from."""
        forbids = any(self.f.ranges_over(flag) in (ALLOCATION, PARTIAL) for flag in self._structured())
        return forbids and not any(name.sort in _STRUCTURED for name in self.candidate.names)

    @property
    def obstacle(self) -> str:
        f, order = self.f, [*_STRUCTURED, CYCLE, ITEM, AGENT]
        if not f.model.additive:
            return "without additivity, it knows only how the values of nested bundles compare, and that was not enough"
        counts = Counter(name.sort for name in self.grounding.names)
        named = " and ".join(
            f"{counts[x]} named {x if counts[x] == 1 else x + 's'}" for x in (AGENT, ITEM) if counts[x]
        )
        flags = [flag for flag in self.candidate.universals if flag in f.sources]
        if not flags:
            return "the laws of sums gave no contradiction" + (f" on {named}" if named else "")
        source = f.sources[min(flags, key=lambda flag: order.index(f.ranges_over(flag)))].node
        return f"no contradiction came from the cases tried of {excerpt(source)}" + (f", with {named}" if named else "")

    # Quantifiers

    def instantiate(self, budget: Budget, sparingly: bool = False) -> bool:
        """Name what is said to exist, and try "for every" on what is named. Whether anything is new."""
        f, candidate, before = self.f, self.candidate, len(self.grounding.facts)
        for flag in candidate.existentials:
            if flag not in self._instances and (generation := f.skolem_constant(flag).generation) <= self.level + 1:
                self._name_what_exists(flag, generation)
        candidate.names.update((x, None) for x in self.grounding.names if x.sort == ITEM and candidate.truth(x.counts))
        if self.wants_an_allocation:
            self._find_a_start()
        pairs = [(flag, x) for flag in candidate.universals for x in self._named(f.ranges_over(flag))]
        self._try(pairs, budget, sparingly or len(self.grounding.facts) > before)
        has_enough = bool(self._named(PARTIAL)) and (sparingly or len(self.grounding.facts) > before)
        for flag in candidate.universals:
            if flag in f.sources and not (has_enough and f.ranges_over(flag) in _STRUCTURED):
                self._introduce_example(f.sources[flag])
        return len(self.grounding.facts) > before

    def apply_laws(self, budget: Budget) -> bool:
        """Those that need few new names. Whether any is new."""
        return self._until_progress(self._cheap_steps(budget))

    def _cheap_steps(self, budget: Budget) -> Iterator[None]:
        namings = Namings(self.f, self.candidate, self.grounding.names)
        self.grounding.summed.update(
            dict.fromkeys(namings.summed(with_products=not (self._is_guided and namings.has_sums_over_agents)))
        )
        self._apply(namings.broken_laws())
        self.grounding.add(*namings.broken_products(self._products))
        yield
        self._try_what_is_written(budget)
        yield
        if self._is_guided:
            self._apply(namings.few_changes())
            yield
            if not (self.f.agents or self._products) and len(self._named(PARTIAL)) > 1:
                self._introduce(namings.owners())  # to compare them item by item. With products it costs too much

    def _named(self, sort: str) -> list[Name]:
        sorts = [PARTIAL, ALLOCATION] if sort in (PARTIAL, ALLOCATION) else [sort]
        return [x for x in self.candidate.names if x.sort in sorts and x.generation <= self.level + 1]

    def _find_a_start(self) -> None:
        """Where an allocation must stand comparison with all others: a best one for them, or else for welfare."""
        f = self.f
        bodies = [f.parts(flag)[1] for flag in self._structured()]
        inner = [x for x in f.reached(bodies) if f.kind(x) == "some" and f.ranges_over(x) == ALLOCATION]
        examples = [source.example() for x in inner if (source := f.sources.get(x)) and source.example]
        if inner and not examples:
            examples = [Namings(f, self.candidate, self.grounding.names).most_welfare()]
        for name in [x for x in examples if not any(leaf.is_variable for leaf in x.leaves)][:1]:
            name.generation = 0
            self._introduce([name])

    def _introduce_example(self, source: Source) -> None:
        is_narrowed_to_the_best = source.node.op in ("forall", "exists", "choose", "rotations")
        if source.example and (self.level > 2 or is_narrowed_to_the_best or self.wants_an_allocation):
            example = source.example()
            if not any(leaf.is_variable for leaf in example.leaves):
                self._introduce([example])

    def _try(self, pairs: Iterable[tuple[Formula, Member]], budget: Budget, sparingly: bool = False) -> None:
        """Instantiate these universals. Those that speak only of values that are spoken of already come first, and
        are the only ones if something else is new."""
        f, waiting = self.f, dict[tuple[Formula, Member], tuple[Formula, int]]()
        known = frozenset[int]().union(*map(f.within, self.grounding.facts))
        for flag, member in pairs:
            if (flag, member) not in self._tried:
                budget.tick()
                instance, sort = self.grounding.instance(flag, member), f.ranges_over(flag)
                trusts_the_model = (sort == AGENT and f.model.additive) or (sort in _STRUCTURED and not self._products)
                if not (trusts_the_model and self.candidate.truth(instance)):
                    new = sum(f.nodes[x][0] == "unknown" for x in f.within(instance) - known)
                    waiting[flag, member] = (
                        instance,
                        min(new, _MANY_NEW_VALUES) + _MANY_NEW_VALUES * member.generation
                        if new and isinstance(member, Name)
                        else 0,
                    )
        least = 0 if sparingly else min((new for _, new in waiting.values()), default=0)
        for (flag, member), (instance, new) in waiting.items():
            if new <= least:
                self._tried.add((flag, member))
                self._instances.setdefault(-flag, []).append(instance)
                self.grounding.instantiate(flag, member)

    def _apply(self, facts: Iterable[Fact]) -> bool:
        """Take on laws whose quantifiers may need names and instances in turn. Whether any is new."""
        new = [fact for formula, fact in {x.formula: x for x in facts}.items() if formula not in self.roots]
        self.roots += [fact.formula for fact in new]
        self.grounding.add(*new)
        return bool(new)

    def _try_what_is_written(self, budget: Budget) -> None:
        """The allocations that the author builds, and the sets whose values matter."""
        for flag in self._structured():
            if (sort := self.f.ranges_over(flag)) == SUBSET:
                self._try(product([flag], self._variations.valued_sets(self._worths)), budget)
            elif sort != PAYMENTS:
                self._try(product([flag], self._variations.suggested(list(self.candidate.names))), budget)

    def _vary(self, steps: int, budget: Budget) -> None:
        for flag in self._structured():
            members = self._variations.of(self.f.ranges_over(flag), list(self.candidate.names), steps, self._last)
            self._try(product([flag], members), budget)

    def _structured(self) -> list[Formula]:
        """The universals over allocations and sets."""
        flags = (flag for flag in self.candidate.universals if self.level > 2 or flag not in self.candidate.incidental)
        return [flag for flag in flags if self.f.ranges_over(flag) in _STRUCTURED]

    # Further names

    def deepen(self, budget: Budget) -> bool:
        """Whether anything was left to try."""
        for _ in range(4):
            if self._until_progress(self._steps(budget)):
                self.instantiate(budget)
                return True
            self.level += 1
            if self.instantiate(budget):
                return True
        return False

    def _until_progress(self, steps: Iterator[None]) -> bool:
        """Run the steps up to the first `yield` by which something is new. Whether anything is."""

        def extent() -> tuple[int, ...]:
            return *self.grounding.extent, len(self._auxiliaries)

        before = extent()
        return any(extent() != before for _ in chain(steps, [None]))

    def _steps(self, budget: Budget) -> Iterator[None]:
        f, candidate = self.f, self.candidate
        namings = Namings(f, candidate, self.grounding.names)
        self.grounding.summed.update(dict.fromkeys(namings.summed(with_products=True)))
        if self._apply(namings.broken_inclusions()):
            return
        if self._rounds % 3 != 2:  # or else new allocations could crowd out every other law
            self._vary(1, budget)
        self._rounds += 1
        yield
        measures = namings.cut_measures(self._structured())
        self._introduce(laws.evenest_cut(f, measure) for measure in measures if self._delay(measure) < self.level)
        if not f.agents:
            self._until_progress(self._naming_agents(namings))
        yield
        self._until_progress(self._naming_items(namings))
        if self.level > 2:
            self._vary(2, budget)
        for sort in sorted(set(map(f.ranges_over, candidate.universals)) - {name.sort for name in candidate.names}):
            if sort != CYCLE and (self.level > 1 or sort in (AGENT, ITEM)):
                self._introduce([f.fresh(sort, False)])

    def _naming_agents(self, namings: Namings) -> Iterator[None]:
        """One law at a time, since each agent costs much."""
        if not namings.has_sums_over_agents:
            self._introduce(namings.average_bundles())
            yield
        self._until_progress(self._deciding_agents(namings))
        self.grounding.add(*namings.identities)
        yield
        self._introduce(namings.average_bundles())
        yield
        self._introduce(namings.owners())

    def _deciding_agents(self, namings: Namings) -> Iterator[None]:
        for symmetric, delay in ((False, 0), (True, 1)):
            for comparison in self.candidate.comparisons:
                source = abs(comparison), symmetric
                if 2 * self._uses[source] + delay < self.level:
                    self._introduce(namings.deciding_agents(comparison, symmetric), source)
                    yield

    def _naming_items(self, namings: Namings) -> Iterator[None]:
        f = self.f
        is_linear = all(f.nodes[abs(x)][1].is_linear for x in self.candidate.comparisons)
        if not is_linear and (self._structured() if f.agents else namings.compares_ratios):
            self._introduce(namings.best_ratios())
            yield
        due: dict[tuple[Formula, Monomial], int] = {}
        for region, measure, delay in namings.regions(bool(self._structured())):
            wait = delay + self._delay(measure) + self._uses[region, measure]
            due[region, measure] = min(wait, due.get((region, measure), wait))
        for wait in range(self.level):
            for region, measure in [source for source in due if due[source] == wait]:
                self.grounding.cover(f.total(f.bound(ITEM), region, f.product(measure)).variables)
                item = namings.item_from(region, measure)
                if item and self._introduce([item], (region, measure)) and not self._last:
                    return  # each item multiplies the solver's cases. An induction needs one from each bundle anyway
            yield

    def _delay(self, measure: Monomial) -> int:
        """The values of the agents who are singled out come first."""
        agents = {self.f.parts(x)[0] for x in measure if self.f.kind(x) == "utility"}
        is_aside = self.focus and agents and agents.isdisjoint(map(self.f.alike, self.focus))
        return 3 if is_aside else 0

    def _introduce(self, names: Iterable[Name], source: object = None) -> bool:
        """Take on auxiliary names, as far as there is room. Whether any is new."""
        before = len(self._auxiliaries)
        for name in list(names):
            has_room = sum(x.sort == name.sort for x in self.grounding.names) < _MOST_NAMED.get(name.sort, 4)
            if name not in self._auxiliaries and name.generation <= 2 * self.level + 2 and has_room:
                self._auxiliaries.append(name)
                self._name(name)
        if is_new := len(self._auxiliaries) > before:
            self._uses[source] += 1
        return is_new

    def _name(self, name: Name) -> None:
        self.grounding.adopt(name)
        self.candidate.names[name] = None
