"""A family that grows by the real tables to which its mechanism cannot be extended. It needs no grid."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any

from checker.engines.budget import Budget, GaveUpError, spend
from checker.engines.formulas.encoder import Encoder
from checker.engines.formulas.formulas import FALSE, Formula
from checker.engines.formulas.members import certain
from checker.engines.mechanisms.families import Choices, Decision, Family, any_table
from checker.engines.mechanisms.solving import accepted, choices_on, needed
from checker.engines.one_size.symbolic_problem import SymbolicProblem
from checker.engines.outcomes import Impossible
from checker.kernel.evaluation import Scope
from checker.kernel.values import Table
from checker.language.demands import Demand
from checker.language.families import Entries
from checker.language.rows import numbers_of, values_of
from checker.language.runs import Owners
from checker.language.scope import Size
from checker.language.tree import ENDLESS, PROBLEM, Node, mentions

_MOST_TABLES, _MOST_OPTIONS = 80, 100
_WORK_FOR_AN_EQUATION = 2e-5


def grow(demand: Demand, sizes: Sequence[Size], start: list[Entries], budget: Budget) -> Impossible | list[Entries]:
    """The tables so far, if the budget runs out."""
    tables = list(start)
    if any((size.agents + demand.partial) ** size.items > _MOST_OPTIONS for size in sizes):
        raise GaveUpError("a table has too many allocations")
    try:
        while (choices := choices_on(family := Family(demand, tables, budget))) is not None:
            extensions = [_Extension(family, choices, size) for size in sizes]
            found = (each.table(most) for most in (0, 1, _MOST_OPTIONS) for each in extensions)
            if len(tables) >= _MOST_TABLES or (table := next(filter(None, found), None)) is None:
                raise GaveUpError("no family without a mechanism was found")
            tables.append(table)
        return accepted(demand, needed(family), budget) or accepted(demand, tables, budget) or tables
    except GaveUpError:
        if budget.left:
            raise
        return tables


class _Trial(Encoder):
    """The statement on one table, if the new one gets these owners. Where nothing is decided, there is no outcome."""

    extension: "_Extension"
    owners: Owners
    told: Sequence[Table]  # what a quantifier over reports ranges over

    def encode(self, node: Node, scope: Scope) -> Any:
        if node.op != "mechanism":
            return super().encode(node, scope)
        table, extension = self.encode(node.args[0], scope), self.extension
        if table is extension.new or table in extension.owners:
            return certain([table.assign(extension.owners.get(table, self.owners))])
        decided = [*extension.decided, (extension.new, self.owners)]
        known = [(other, owners) for other, owners in decided if (other.n, other.m) == (table.n, table.m)]
        return self.narrowed((extension.same(table, other), table.placed(owners)) for other, owners in known)

    def settled_by_a_report(self, node: Node, scope: Scope) -> Formula:
        (domain, variable, body), f = node.args, self.formulas
        reports, cases = self.encode(domain, scope), []
        for told in () if reports.truth.is_a_view else self.told:
            if (is_report := self.extension.same(reports.truth, told, reports.liars)) != FALSE:
                holds, _ = self.isolated(body, {**scope, variable: told})
                cases.append(f.both(is_report, holds if node.op == "exists" else -holds))
        return f.any(cases)


class _Extension:
    """Which allocations a new table could get, as formulas in its values."""

    def __init__(self, family: Family, choices: Choices, size: Size) -> None:
        self.family, self.choices, demand = family, choices, family.demand
        self.problem = SymbolicProblem(any_table(demand), size, family.budget)
        self.f, self.new, encoder = self.problem.formulas, self.problem.encoder.problem, self.problem.encoder
        for decision in (decision for table in family.tables for decision in family.decisions(table)):
            choices.setdefault(decision, family.options[decision][0])
        self.owners = {encoder.lift(table, PROBLEM): family.owners(table, choices) for table in family.tables}
        whole: list[Decision] = [decision for decision in choices if decision.item is None]
        self.decided = [(encoder.lift(family.seen[x], PROBLEM), choices[x]) for x in whole]
        self.decided += self.owners.items() if demand.online else ()
        options = product([*range(size.agents), *[None] * demand.partial], repeat=size.items)
        self.fits = [self.f.all(self._conditions(owners)) for owners in options]

    def same(self, one: Table, other: Table, liars: Sequence[int] = ()) -> Formula:
        """That a mechanism cannot tell them apart, but for the liars' values."""
        model, equal = self.family.demand.model, self.problem.encoder.numbers.equal
        (rows, own), (others, theirs) = one.alone(model), other.alone(model)
        if (one.n, one.m, own) != (other.n, other.m, theirs):
            return FALSE
        spend(_WORK_FOR_AN_EQUATION * len(rows) * len(numbers_of(rows[0])))

        def shown(agent: int, row: Sequence[Any]) -> Sequence[Any]:
            return numbers_of(row)[len(values_of(row)) :] if agent in liars else numbers_of(row)

        pairs = (zip(shown(i, x), shown(i, y), strict=True) for i, (x, y) in enumerate(zip(rows, others, strict=True)))
        return self.f.all(equal(x, y) for row in pairs for x, y in row)

    def _conditions(self, owners: Owners) -> Iterator[Formula]:
        demand, zero = self.family.demand, self.problem.encoder.numbers.zero
        yield self._holds(self.new, owners, list(self.owners))
        for table in self.owners if mentions(demand.statement, *ENDLESS) else ():
            yield self._holds(table, owners, [self.new])
        for table, theirs in self.decided:
            parting = next((k for k, (x, y) in enumerate(zip(owners, theirs, strict=False), 1) if x != y), 0)
            if parting and demand.online and table in self.owners:
                yield -self.same(self.new.first(parting, zero), table.first(parting, zero))
            elif parting:
                yield -self.same(self.new, table)

    def _holds(self, table: Table, owners: Owners, told: Sequence[Table]) -> Formula:
        """Part by part, since one that lacks an outcome is undefined, and forbids nothing."""
        family = self.family
        trial = _Trial(self.f, table, family.remembered, family.budget)
        trial.extension, trial.owners, trial.told = self, owners, told

        def holds(node: Node, scope: Scope) -> Formula:
            if node.op in ("named", "and"):
                return self.f.all(holds(part, scope) for part in node.operands)
            if node.op == "implies" and node.args[0] not in family.varying:
                return self.f.either(-trial.isolated(node.args[0], scope)[0], holds(node.args[1], scope))
            if node.op == "forall" and node.args[0].op in ("agents", "items"):
                members = trial.encode(node.args[0], scope).guarded
                return self.f.all(holds(node.args[2], {**scope, node.args[1]: x}) for _, x in members)
            return self.f.either(*trial.isolated(node, scope))

        return holds(family.demand.statement, {})

    def table(self, most: int) -> Entries | None:
        """A new one that has at most so many allocations left. If it has any, the family must cost it one."""
        f = self.f
        wanted = [-self.same(self.new, table) for table in self.owners]
        if most == 0:
            wanted.append(-f.any(self.fits))
        elif most == 1:
            earlier = FALSE
            for fits in self.fits:
                wanted.append(-f.both(earlier, fits))
                earlier = f.either(earlier, fits)
        for root in (f.all([*wanted, self._is_related()]), f.all(wanted))[: 1 + (most != 1 or not self.owners)]:
            if witness := self.problem.find(root, self.problem.question):
                return witness.utilities
        return None

    def _is_related(self) -> Formula:
        """That it differs from a table of the family in one row, or is a view that the mechanism was asked about."""
        lies = (self.same(self.new, table, [agent]) for table in self.owners for agent in self.new.agents)
        return self.f.any([*lies, *(self.same(self.new, table) for table, _ in self.decided)])
