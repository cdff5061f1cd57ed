"""What a demand asks on a finite family of tables. The kernel evaluates all of it.

A mechanism for the whole scope is one for any family within it, with the reports confined to the family. So a family
on which none exists proves that there is none at all. What the kernel cannot decide on the family forbids nothing.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple

from checker.engines.budget import Budget, GaveUpError
from checker.engines.question import Question, reached_on
from checker.kernel.evaluation import Kernel, Scope, UndecidedError
from checker.kernel.values import ReportsOf, Table
from checker.language.demands import Demand
from checker.language.families import Entries
from checker.language.rows import bundles_of, make_row, numbers_of, weight_of
from checker.language.runs import Owners
from checker.language.scope import Size
from checker.language.terms import UndefinedError
from checker.language.tree import (
    BINDERS,
    ENDLESS,
    PROBLEM,
    TRUTH,
    VIEWS,
    Node,
    mentions,
    ranges_over_reports,
    repeated,
    walk,
)

Profile = tuple[Any, ...]  # all that the mechanism sees of a table
_MEMORY = 50_000  # values of one term


class Decision(NamedTuple):
    """One choice of a deterministic mechanism: an allocation of a table, or online the owner of its last item."""

    profile: Profile
    item: int | None = None  # which, if it is online


Choices = dict[Decision, Any]  # the owners of all the items, or one owner


class Requirement(NamedTuple):
    """A part of the statement that must have this value on one table."""

    table: int  # its place in the family
    node: Node
    scope: Scope
    wanted: bool


class Nogood(NamedTuple):
    """Choices that together break a requirement."""

    choices: tuple[tuple[Decision, Any], ...]
    broken: Requirement


class _OpenChoiceError(Exception):
    def __init__(self, decision: Decision, options: Sequence[Any]) -> None:
        self.decision, self.options = decision, options


def any_table(demand: Demand) -> Question:
    """Its witnesses are the tables of the model that meet the assumption."""
    return Question(Node("truth", TRUTH, data=True, model=demand.model), demand.assumption)


class TrialKernel(Kernel):
    """A kernel that is told what the mechanism does."""

    uses_copies = False  # the mechanism may tell them apart
    mechanism: Callable[[Table], Any]
    # Where it keeps the terms that are about a report alone, for all kernels, or that depend on one outcome alone.
    stores: dict[Node, dict[Any, Any]]

    def apply(self, node: Node, scope: Scope) -> Any:
        if (store := self.stores.get(node)) is None:
            return super().apply(node, scope)
        key = node.key(scope)
        if node.op in BINDERS and node.args[0].bare.op == "mechanism":
            if type(outcomes := self.evaluate(node.args[0].bare, scope)) is not tuple:
                return super().apply(node, scope)
            key = (*key, self.problem, outcomes)
        if key not in store:
            if len(store) > _MEMORY:
                store.clear()
            store[key] = super().apply(node, scope)
        return store[key]

    def outcomes_on(self, table: Table) -> Any:
        return self.mechanism(table)


class Family:
    """With `is_whole`, the caller has proved that these are all the tables in scope of their sizes."""

    def __init__(self, demand: Demand, tables: Iterable[Entries], budget: Budget, is_whole: bool = False) -> None:
        self.demand, self.entries, self.budget, self.is_whole = demand, tuple(tables), budget, is_whole
        self.tables = [self.table_of(rows) for rows in self.entries]
        self.is_exact = True  # until the kernel leaves some requirement undecided
        self.options: dict[Decision, Sequence[Any]] = {}  # of each decision that has come up
        self.seen: dict[Decision, Table] = {}  # a table on which it did
        self._decisions: dict[Table, list[Decision]] = {}
        self._by_liars: dict[tuple[int, ...], dict[Any, list[Table]]] = {}
        # Their value changes with the mechanism, or with the family.
        self.varying: set[Node] = set()
        for node in walk(demand.statement):
            if node.op in ("mechanism", *ENDLESS) or not self.varying.isdisjoint(node.operands):
                self.varying.add(node)
        self.kernels = list(map(self.kernel_on, self.tables))
        self.members = {self.profile(table): place for place, table in enumerate(self.tables)}
        if not all(map(self._is_in_scope, self.tables)):
            raise GaveUpError("a table that was proposed is not in scope")

    def table_of(self, rows: Entries) -> Table:
        return Table.of(tuple(map(self.demand.model.completed, rows)))

    def kernel_on(self, table: Table) -> TrialKernel:
        kernel = TrialKernel(table, None, self._propose, self.remembered, self.budget.tick)
        kernel.propose_points, kernel.stores = lambda *_: self._undecided(), self._stores
        return kernel

    @cached_property
    def remembered(self) -> frozenset[Node]:
        return repeated(self.demand.statement) - self.varying

    @cached_property
    def _stores(self) -> dict[Node, dict[Any, Any]]:
        def is_kept(node: Node) -> bool:
            if node not in self.varying:
                return node.sort == TRUTH and not node.on_input and [x.sort for x in node.free] == [PROBLEM]
            is_of_outcomes = node.op in BINDERS and node.args[0].bare.op == "mechanism"
            return is_of_outcomes and self.varying.isdisjoint(node.args[1:])

        return {node: {} for node in walk(self.demand.statement) if is_kept(node)}

    def _is_in_scope(self, table: Table) -> bool:
        demand = self.demand
        if not demand.covers(Size(table.n, table.m)) or demand.model.violation(table.rows):
            return False
        return not demand.assumption or bool(any_table(demand).witness(table, [], self.budget))

    def profile(self, table: Table) -> Profile:
        rows, model = table.alone(self.demand.model)
        return tuple(map(numbers_of, rows)), table.m, model.listed_weights  # `m` tells a weight from a last item

    def reports(self, reports: ReportsOf) -> list[Table]:
        """Those that are in the family."""
        truth = reports.truth
        if not truth.is_a_view:
            return self._lines(tuple(reports.liars)).get(_line(truth, reports.liars), [])
        placed = (_placed(table, truth) for table in self.tables if (table.n, table.m) == (truth.n, truth.m))
        return [table for table in placed if table and table in reports]

    def _lines(self, liars: tuple[int, ...]) -> dict[Any, list[Table]]:
        if liars not in self._by_liars:
            lines = self._by_liars[liars] = {}
            for table in self.tables:
                lines.setdefault(_line(table, liars), []).append(table)
        return self._by_liars[liars]

    def _propose(self, quantifier: Node, scope: Scope, reports: ReportsOf) -> Iterator[Table]:
        yield from self.reports(reports)
        if not self._has_every(reports):
            self._undecided()

    def _has_every(self, reports: ReportsOf) -> bool:
        """Of those that are in scope."""
        return self.is_whole and not reports.truth.is_a_view and self.profile(reports.truth) in self.members

    def _undecided(self) -> Any:
        raise UndecidedError("it depends on more than the family")

    @cached_property
    def requirements(self) -> list[Requirement]:
        """Together they follow from the statement on each table."""
        root = self.demand.statement
        return [each for place in range(len(self.tables)) for each in self._split(Requirement(place, root, {}, True))]

    def _split(self, whole: Requirement) -> Iterator[Requirement]:
        place, node, scope, wanted = whole
        op, args, kernel = node.op, node.args, self.kernels[place]
        if node not in self.varying:
            yield whole
        elif op in ("named", "not"):
            yield from self._split(Requirement(place, args[0], scope, wanted == (op == "named")))
        elif op == ("and" if wanted else "or"):
            for arg in args:
                yield from self._split(Requirement(place, arg, scope, wanted))
        elif op in ("implies", "or") and wanted and len(args) == 2 and args[0] not in self.varying:
            try:
                is_needed = self.meets(Requirement(place, args[0], scope, op == "or")) is False
            except UndefinedError:
                yield whole
                return
            if is_needed:
                yield from self._split(Requirement(place, args[1], scope, wanted))
        elif op == ("forall" if wanted else "exists") and (members := self._members(node, scope, kernel)) is not None:
            for member in members:
                self.budget.tick()
                yield from self._split(Requirement(place, args[2], {**scope, args[1]: member}, wanted))
        else:
            yield whole

    def _members(self, quantifier: Node, scope: Scope, kernel: Kernel) -> Iterable[Any] | None:
        """None if they depend on the mechanism, or cannot be listed."""
        domain = quantifier.args[0]
        if not self.varying.isdisjoint(domain.args if ranges_over_reports(quantifier) else [domain]):
            return None
        try:
            members = kernel.evaluate(domain, scope)
            if not ranges_over_reports(quantifier):
                return list(members) if isinstance(members, Iterable) else None
        except (UndecidedError, UndefinedError):
            return None
        self.is_exact &= self._has_every(members)
        return self.reports(members)

    def meets(self, requirement: Requirement) -> bool | None:
        """None where the kernel cannot tell."""
        kernel = self.kernels[requirement.table]
        try:
            return bool(kernel.evaluate(requirement.node, requirement.scope)) == requirement.wanted
        except UndecidedError:
            self.is_exact = False
            return None
        except UndefinedError as error:
            raise reached_on(error, self.tables[requirement.table]) from None

    # Deterministic mechanisms

    def decisions(self, table: Table) -> list[Decision]:
        """Those that make up its allocation. Only the tables of the family are known to be in scope, and so online."""
        if table not in self._decisions:
            owners = [*range(table.n), *[None] * self.demand.partial]
            if self.demand.online and self.profile(table) in self.members:
                zero = self.kernels[0].zero
                found = [Decision(self.profile(table.first(o + 1, zero)), k) for k, o in enumerate(table.items)]
            else:
                found = [Decision(self.profile(table))]
            for decision in found:
                if decision not in self.options:
                    self.options[decision] = list(product(owners, repeat=table.m)) if decision.item is None else owners
                    self.seen[decision] = table
            self._decisions[table] = found
        return self._decisions[table]

    def owners(self, table: Table, choices: Choices) -> Owners:
        decisions = self.decisions(table)
        if missing := next((decision for decision in decisions if decision not in choices), None):
            raise _OpenChoiceError(missing, self.options[missing])
        made = tuple(choices[decision] for decision in decisions)
        return made[0] if decisions and decisions[0].item is None else made

    def choose(self, place: int, choices: Choices) -> TrialKernel:
        """The kernel of that table, with a mechanism that makes these choices."""
        kernel = self.kernels[place]
        kernel.mechanism = lambda table: (table.placed(self.owners(table, choices)),)
        return kernel

    @cached_property
    def nogoods(self) -> list[Nogood]:
        """A mechanism that avoids them all meets every requirement, as far as the kernel can tell."""
        found: list[Nogood] = []
        barred: set[tuple[Decision, Any]] = set()  # by a nogood of their own, so no longer worth trying

        def explore(requirement: Requirement, choices: Choices, most: int) -> bool:
            """Whether it got to the end without making more than so many choices at once."""
            self.choose(requirement.table, choices)
            try:
                if self._breaks(requirement):
                    found.append(Nogood(tuple(choices.items()), requirement))
                    barred.update(choices.items() if len(choices) == 1 else ())
                return True
            except _OpenChoiceError as error:
                decision, options = error.decision, error.options
            left = [option for option in options if (decision, option) not in barred]
            return len(choices) < most and all(explore(requirement, choices | {decision: x}, most) for x in left)

        for requirement in [each for each in self.requirements if not explore(each, {}, 1)]:
            explore(requirement, {}, len(self.tables) * 1000)
        return found

    def places(self, requirement: Requirement) -> set[int]:
        """Of its own table, and of the reports that it is about."""
        reports = (self.profile(x) for x in requirement.scope.values() if isinstance(x, Table))
        return {requirement.table, *(self.members[profile] for profile in reports if profile in self.members)}

    @property
    def is_separable(self) -> bool:
        """Whether any part of the family has just those nogoods whose places it includes."""
        if self.demand.online or mentions(self.demand.statement, "table", *VIEWS):
            return False
        if any(mentions(node, *ENDLESS) for node in {requirement.node for requirement in self.requirements}):
            return False
        return all(len(self.places(broken)) == 1 for choices, broken in self.nogoods if len(choices) == 1)

    def is_met_by(self, choices: Choices) -> bool:
        """Whether the kernel finds the whole statement true of every table. It adds the choices that are missing."""
        for place in range(len(self.tables)):
            self.choose(place, choices)
            while True:
                try:
                    self.owners(self.tables[place], choices)  # even if the statement never asks for them
                    if not self.meets(Requirement(place, self.demand.statement, {}, True)):
                        return False
                    break
                except _OpenChoiceError as error:
                    choices[error.decision] = error.options[0]
        return True

    def _breaks(self, requirement: Requirement) -> bool:
        self.budget.tick()
        try:
            return self.meets(requirement) is False
        except UndefinedError:
            # Another part may guard it, so the whole statement decides.
            return self.meets(Requirement(requirement.table, self.demand.statement, {}, True)) is False


def _line(table: Table, liars: Sequence[int]) -> Any:
    """What the liars cannot change: the size, the others' values, and all weights."""
    rows = enumerate(table.rows)
    return table.m, tuple(weight_of(row) if agent in liars else numbers_of(row) for agent, row in rows)


def _placed(table: Table, view: Table) -> Table | None:
    """The view, with the table's values for those who are present."""
    if bundles_of(table.rows[0]):
        return None
    told, rows = dict(zip(view.agents, table.rows, strict=True)), []
    for agent, row in enumerate(view.rows):
        values = dict(zip(view.items, told.get(agent, ()), strict=False))
        rows.append(make_row([values.get(o, x) for o, x in enumerate(row)], False, weight_of(row)))
    return view.like(Table(rows))
