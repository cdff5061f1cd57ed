"""The tree at one size as a formula. Agents, items and allocations are enumerated; utilities stay symbolic."""

import sys
from collections.abc import Iterable, Iterator
from itertools import accumulate, combinations, pairwise
from typing import Any

from checker.engines.analysis.readings import Reading, reading
from checker.engines.budget import Budget, GaveUpError
from checker.engines.formulas.arithmetic import Symbolic
from checker.engines.formulas.formulas import FALSE, TRUE, Formula, Formulas
from checker.engines.formulas.members import Draws, Members, certain
from checker.engines.formulas.reals import RealUnknowns
from checker.engines.formulas.rounding import rounded_down
from checker.engines.formulas.unknown_rows import has_its_signs, new_unknowns, row_of
from checker.engines.formulas.unrolling import Unrolling, merged
from checker.kernel.evaluation import Scope
from checker.kernel.procedures import cycles
from checker.kernel.values import Assignment, Assignments, Point, ReportsOf, Table, rational
from checker.language.models import GOODS
from checker.language.rows import bundles_of, mapped, values_of, weight_of
from checker.language.surds import square_root
from checker.language.tree import (
    AGENT,
    LOTTERY,
    Node,
    never_empty,
    optimises_over_reals,
    ranges_over_reals,
    ranges_over_reports,
)

REFUSED = frozenset({"mechanism", "table"})  # a claim cannot hold a concrete problem
_MOST_MEMBERS = 300_000
_MANY_RIVALS = 8


class Encoder(RealUnknowns):
    problem: Table

    def __init__(self, formulas: Formulas, problem: Table, remember: frozenset[Node], budget: Budget) -> None:
        super().__init__(formulas, problem, remember, budget)
        self.bids: Table | None = None
        self.eps: Symbolic | None = None
        self.known: Formula = TRUE  # what every use of the formulas from now on will assume
        self.points = []
        self.lies: list[Table] = []  # the symbolic table of each quantifier over reports, outermost first
        self._readings: dict[Node, Reading | None] = {}

    def present(self, number: int | None, available: int) -> int:
        if number is None or number >= available:
            self.fail(TRUE)
            return 0
        return number

    def bodies(self, binder: Node, scope: Scope, domain: Members | None = None) -> Iterator[tuple[Formula, Any]]:
        """Each member's guard, and the body's value for it."""
        _, variable, body = binder.args[:3]
        if variable.sort == AGENT and body not in self._readings:
            self._readings[body] = reading(body, self.problem.n)
        read = self._readings.get(body)
        for guard, member in (domain or self.encode(binder.args[0], scope)).guarded:
            self.budget.tick()
            inner = {**scope, variable: member}
            if read is None or guard != TRUE or not isinstance(inner[read.allocation], Assignment):
                yield guard, self.under(guard, body, inner)
                continue
            if (found := self._memory.get(key := read.key(inner))) is None:
                found = self._memory[key] = self.isolated(body, inner)
            self.fail(found[1])
            yield guard, found[0]

    def narrowed(self, guarded: Iterable[tuple[Formula, Any]], inhabited: Formula | None = None) -> Members:
        kept = tuple(pair for pair in guarded if pair[0] != FALSE)
        return Members(kept, self.formulas.any(guard for guard, _ in kept) if inhabited is None else inhabited)

    def lift(self, value: Any, sort: str) -> Any:
        """A value of the kernel's as a symbolic one."""
        if isinstance(value, Point):
            numbers = tuple(map(self.numbers.constant, value.numbers))
            if sort != LOTTERY:
                return Point(value.keys, numbers)
            return self.lottery([self.lift(key, "") for key in value.keys], numbers)
        if sort.endswith("*"):
            return certain(self.lift(member, sort[:-1]) for member in value)
        if isinstance(value, Table):
            if (value,) not in self._memory:
                table = Table(mapped(row, self.numbers.constant) for row in value.rows)
                if value.is_a_view:
                    table = table.restricted(value.agents, value.items, self.numbers.zero)
                if value.weights:
                    table = table.with_entitlements(map(self.numbers.constant, value.weights))
                self._memory[value,] = table
            return self._memory[value,]
        return Assignment(self.lift(value.table, ""), value.owners) if isinstance(value, Assignment) else value

    # Constants and inputs

    def op_agent(self, node: Node, scope: Scope) -> Any:
        return self.present(node.data, self.problem.n)

    def op_item(self, node: Node, scope: Scope) -> Any:
        return self.present(node.data, self.problem.m)

    def op_bids(self, node: Node, scope: Scope) -> Any:
        return self.bids

    def op_eps(self, node: Node, scope: Scope) -> Any:
        return self.eps

    # Problems and allocations

    def op_n(self, node: Node, scope: Scope) -> Any:
        return self.numbers.constant(rational(self.encode(node.args[0], scope).n))

    def op_m(self, node: Node, scope: Scope) -> Any:
        return self.numbers.constant(rational(self.encode(node.args[0], scope).m))

    def op_utility(self, node: Node, scope: Scope) -> Any:
        table, agent, item = self.arguments(node, scope)
        return table.rows[self.present(agent, len(table.rows))][self.present(item, table.columns)]

    def op_value(self, node: Node, scope: Scope) -> Any:
        return self.value(*self.arguments(node, scope))

    def value(self, table: Table, agent: int | None, items: Members) -> Any:
        row, numbers = table.rows[self.present(agent, len(table.rows))], self.numbers
        key = (table, agent, items.guarded)
        if (found := self._memory.get(key)) is None:
            if bundles := bundles_of(row):
                found = self._looked_up(bundles, items.guarded, 0)
            else:
                found = numbers.add(numbers.choose(guard, row[item], numbers.zero) for guard, item in items.guarded)
            self._memory[key] = found
        return found

    def _looked_up(
        self, bundles: tuple[Symbolic, ...], guarded: tuple[tuple[Formula, int], ...], mask: int
    ) -> Symbolic:
        if not guarded:
            return bundles[mask]
        (guard, item), others = guarded[0], guarded[1:]
        with_it = self._looked_up(bundles, others, mask | 1 << item)
        return with_it if guard == TRUE else self.numbers.choose(guard, with_it, self._looked_up(bundles, others, mask))

    def entitlements(self, node: Node, table: Table) -> list[Symbolic]:
        return table.entitlements(node.model, lambda weight: self.numbers.constant(rational(weight)))

    def op_entitlement(self, node: Node, scope: Scope) -> Any:
        (table, agent), numbers = self.arguments(node, scope), self.numbers
        weights = self.entitlements(node, table)
        own = weights[self.present(agent, len(table.rows))]
        return numbers.divide(own, numbers.add(weights[i] for i in table.agents)) if node.op == "weight" else own

    op_weight = op_entitlement

    def view(self, table: Table) -> Table:
        """One object for equal views, since tables compare by identity."""
        found: Table = self._memory.setdefault(("view", table.rows, table.outline), table)
        return found

    def op_without(self, node: Node, scope: Scope) -> Any:
        table, member = self.arguments(node, scope)
        agents, items = table.agents, table.items
        if node.args[1].sort == AGENT:
            self.present(member, len(table.rows))
            agents = [agent for agent in agents if agent != member]
        else:
            self.present(member, table.columns)
            items = [item for item in items if item != member]
        self.fail(FALSE if agents else TRUE)
        return self.view(table.restricted(agents or table.agents, items, self.numbers.zero))

    def op_with_weight(self, node: Node, scope: Scope) -> Any:
        table, agent, numbers = self.encode(node.args[0], scope), self.encode(node.args[1], scope), self.numbers
        weights, factor = self.entitlements(node, table), numbers.flat(self.finite(node.args[2], scope))
        self.fail(-numbers.less(numbers.zero, factor))
        agent = self.present(agent, len(table.rows))
        weights[agent] = numbers.multiply(weights[agent], factor._replace(infinite=FALSE))
        return self.view(table.with_entitlements(weights))

    def op_allocate(self, node: Node, scope: Scope) -> Any:
        table = self.encode(node.args[0], scope)
        self.fail(FALSE if len(node.data) == len(table.rows) else TRUE)
        bundles = enumerate(node.data[: len(table.rows)])
        owners = {self.present(o, table.columns): i for i, bundle in bundles for o in bundle}
        return table.assign(tuple(owners.get(item) for item in range(table.columns)))

    def op_valued_by(self, node: Node, scope: Scope) -> Any:
        allocation, table = self.arguments(node, scope)
        return table.assign(allocation.owners)

    def op_problem_of(self, node: Node, scope: Scope) -> Any:
        return self.encode(node.args[0], scope).table

    def op_owner(self, node: Node, scope: Scope) -> Any:
        allocation, item = self.arguments(node, scope)
        return allocation.owners[self.present(item, allocation.table.columns)]

    def op_same(self, node: Node, scope: Scope) -> Any:
        left, right = self.arguments(node, scope)
        return TRUE if left == right else FALSE

    # Domains

    def op_agents(self, node: Node, scope: Scope) -> Any:
        return certain(self.encode(node.args[0], scope).agents)

    def op_items(self, node: Node, scope: Scope) -> Any:
        return certain(self.encode(node.args[0], scope).items)

    def op_listed(self, node: Node, scope: Scope) -> Any:
        return certain(sorted(set(self.arguments(node, scope))))

    def op_union(self, node: Node, scope: Scope) -> Any:
        left, right = ({item: guard for guard, item in side.guarded} for side in self.arguments(node, scope))
        items = sorted(left.keys() | right.keys())
        return self.narrowed((self.membership(node, left.get(o, FALSE), right.get(o, FALSE)), o) for o in items)

    op_intersection = op_difference = op_union

    def op_bundle(self, node: Node, scope: Scope) -> Any:
        allocation, agent = self.arguments(node, scope)
        key = allocation.owners, self.present(agent, len(allocation.table.rows))
        if (found := self._memory.get(key)) is None:
            found = self._memory[key] = certain(allocation.bundle(key[1]))
        return found

    def op_allocations(self, node: Node, scope: Scope) -> Any:
        table, partial = self.encode(node.args[0], scope), node.op == "partial_allocations"
        owners = table.n + 1 if partial else table.n
        _check_enumerable(owners**table.m)
        return certain(Assignments(table, partial))

    op_partial_allocations = op_allocations

    def op_subsets(self, node: Node, scope: Scope) -> Any:
        guarded = self.encode(node.args[0], scope).guarded
        _check_enumerable(2 ** len(guarded))
        chosen = (subset for size in range(len(guarded) + 1) for subset in combinations(guarded, size))
        return self.narrowed(
            ((self.formulas.all(guard for guard, _ in subset), certain(x for _, x in subset)) for subset in chosen),
            TRUE,
        )

    def op_where(self, node: Node, scope: Scope) -> Any:
        domain = self.encode(node.args[0], scope)
        pairs = list(zip(self.bodies(node, scope, domain), domain.guarded, strict=True))
        kept = ((self.formulas.both(guard, holds), member) for (guard, holds), (_, member) in pairs)
        return self.narrowed(kept, domain.inhabited if all(holds == TRUE for (_, holds), _ in pairs) else None)

    def op_argmin(self, node: Node, scope: Scope) -> Any:
        domain = self.encode(node.args[0], scope)
        best = self.best(list(self.bodies(node, scope, domain)), "<=" if node.op == "argmin" else ">=")
        return self.narrowed(zip(best, (member for _, member in domain.guarded), strict=True), domain.inhabited)

    op_argmax = op_argmin

    def best(self, scored: list[tuple[Formula, Symbolic]], relation: str) -> list[Formula]:
        """For each candidate, when it belongs and stands in the relation to every other that does."""
        f, chosen = self.formulas, {}
        distinct = list(dict.fromkeys(scored))
        if len(distinct) >= _MANY_RIVALS and all(guard == TRUE for guard, _ in distinct):
            extreme = self.numbers.extreme(relation == ">=", distinct)  # which may be given a name
            for guard, score in distinct:
                self.budget.tick()
                chosen[guard, score] = self.numbers.compare(relation, score, extreme)
            return [chosen[pair] for pair in scored]
        for guard, score in distinct:
            self.budget.tick()
            # A rival whose guard contradicts this one is never there to compare with.
            rivals = ((other, rival) for other, rival in distinct if not f.exclusive(other, guard))
            wins = (
                f.either(FALSE if other == guard else -other, self.numbers.compare(relation, score, rival))
                for other, rival in rivals
            )
            chosen[guard, score] = f.both(guard, f.all(wins))
        return [chosen[pair] for pair in scored]

    def op_greedy(self, node: Node, scope: Scope) -> Any:
        table, (variable, index), f = self.encode(node.args[0], scope), node.args[1:], self.formulas
        reached: dict[tuple[int | None, ...], Formula] = {(): TRUE}
        draws = Draws()
        for item in range(table.columns):
            seen, earlier, reached = table.first(item + 1, self.numbers.zero), reached, {}
            bids = {i: self.numbers.less(self.numbers.zero, table.rows[i][item]) for i in table.agents}
            bids = {i: positive for i, positive in bids.items() if positive != FALSE}
            for owners, guard in earlier.items():
                scored = [
                    (
                        positive,
                        self.under(f.both(guard, positive), index, {**scope, variable: seen.assign((*owners, i))}),
                    )
                    for i, positive in bids.items()
                ]
                options = [*zip(self.best(scored, "<="), bids, strict=True), (-f.any(bids.values()), None)]
                draws[owners] = [(wins, i) for wins, i in options if f.both(guard, wins) != FALSE]
                reached.update({(*owners, i): f.both(guard, wins) for wins, i in draws[owners]})
                _check_enumerable(len(reached))
        return Members(tuple((guard, table.assign(owners)) for owners, guard in reached.items()), TRUE, draws)

    def op_algorithm(self, node: Node, scope: Scope) -> Any:
        from checker.engines.formulas.algorithms.encoding import outcomes

        return outcomes(self, node, scope)

    def op_payment(self, node: Node, scope: Scope) -> Any:
        from checker.engines.formulas.algorithms.encoding import payment

        return payment(self, node, scope)

    def op_reports(self, node: Node, scope: Scope) -> Any:
        truth, *liars = self.arguments(node, scope)
        return ReportsOf(
            truth, [self.present(liar, len(truth.rows)) for liar in liars] or truth.agents, node.model or GOODS
        )

    op_misreports = op_reports

    def op_given(self, node: Node, scope: Scope) -> Any:
        reports, bids = self.arguments(node, scope)
        bids = reports.truth.like(bids)
        if bids.outline != reports.truth.outline:
            return certain(())
        honest = (i for i in range(len(bids.rows)) if i not in reports.liars)
        rows = ((values_of(reports.truth.rows[i]), values_of(bids.rows[i])) for i in honest)
        same = (self.numbers.equal(*pair) for both in rows for pair in zip(*both, strict=False))
        return self.narrowed([(self.formulas.all(same), bids)])

    # Procedures

    def op_unassigned(self, node: Node, scope: Scope) -> Any:
        return self.encode(node.args[0], scope).assign(())

    def op_give(self, node: Node, scope: Scope) -> Any:
        allocation, item, agent = self.arguments(node, scope)
        owner = None if agent is None else self.present(agent, len(allocation.table.rows))
        return allocation.give(self.present(item, allocation.table.columns), owner)

    def op_swap(self, node: Node, scope: Scope) -> Any:
        allocation, *agents = self.arguments(node, scope)
        return allocation.rotated([self.present(agent, len(allocation.table.rows)) for agent in agents])

    def op_only(self, node: Node, scope: Scope) -> Any:
        return certain(self.arguments(node, scope))

    def united(self, candidates: Iterable[tuple[Formula, Assignment]], inhabited: Formula | None = None) -> Members:
        guards = merged(self.formulas, candidates)
        _check_enumerable(len(guards))
        return self.narrowed(((guard, allocation) for allocation, guard in guards.items()), inhabited)

    def op_join(self, node: Node, scope: Scope) -> Any:
        left, right = self.arguments(node, scope)
        return self.united(left.guarded + right.guarded, self.formulas.either(left.inhabited, right.inhabited))

    def op_choose(self, node: Node, scope: Scope) -> Any:
        f, domain = self.formulas, self.encode(node.args[0], scope)
        parts = list(self.bodies(node, scope, domain))
        candidates = ((f.both(guard, own), member) for guard, part in parts for own, member in part.guarded)
        if all(part.inhabited == TRUE for _, part in parts):
            return self.united(candidates, domain.inhabited)
        return self.united(candidates, f.any(f.both(guard, part.inhabited) for guard, part in parts))

    def op_rotations(self, node: Node, scope: Scope) -> Any:
        allocation = self.encode(node.args[3], scope)
        agents = self.encode(node.args[0], scope)
        each = zip(agents.guarded, self.bodies(node, scope, agents), strict=True)
        wanted = {i: {j: guard for guard, j in others.guarded} for (_, i), (_, others) in each}
        candidates = []
        for cycle in cycles(node, wanted):
            self.budget.tick()
            each_wants_the_next = self.formulas.all(wanted[i][j] for i, j in pairwise((*cycle, cycle[0])))
            candidates.append((each_wants_the_next, allocation.rotated(cycle)))
            _check_enumerable(len(candidates))
        return self.united(candidates)

    def unrolled(self, node: Node, scope: Scope, start: Members) -> Unrolling:
        (_, variable, body), f = node.args, self.formulas
        first, steps, stops, faults = merged(f, start.guarded), {}, {}, {}
        pending, seen = list(first), set(first)
        for state in pending:
            self.budget.tick()
            inner = {**scope, variable: state}
            if (key := ("step", *body.key(inner))) not in self._memory:  # kept, should the time run out meanwhile
                self._memory[key] = self.isolated(body, inner)
            following, faults[state] = self._memory[key]
            steps[state], stops[state] = merged(f, following.guarded), -following.inhabited
            pending += [after for after in steps[state] if after not in seen]
            seen.update(steps[state])
            _check_enumerable(len(pending))
        unrolling = Unrolling(f, self.budget, first, steps, stops)
        self.fail(f.any(f.both(unrolling.reached[state], fault) for state, fault in faults.items()))
        return unrolling

    def op_states(self, node: Node, scope: Scope) -> Any:
        start, f = self.encode(node.args[0], scope), self.formulas
        unrolling = self.unrolled(node, scope, start)
        if node.op == "states":
            members = self.narrowed(((guard, state) for state, guard in unrolling.reached.items()), start.inhabited)
        else:
            last = ((f.both(guard, unrolling.stops[state]), state) for state, guard in unrolling.reached.items())
            members = self.narrowed(last, start.inhabited if unrolling.loops == FALSE else None)
        return members._replace(unrolling=unrolling)

    op_runs = op_states

    def op_ends(self, node: Node, scope: Scope) -> Any:
        return -self.encode(node.args[0], scope).unrolling.loops

    # Quantifiers

    def op_exists(self, node: Node, scope: Scope) -> Any:
        polarity = 1 if node.op == "exists" else -1
        if ranges_over_reports(node):
            return polarity * self.settled_by_a_report(node, scope)
        if ranges_over_reals(node):
            return polarity * self.settled_by_a_point(node, scope)
        source, variable, body = node.args
        if variable not in body.free and never_empty(source) and not source.may_fail:
            return self.encode(body, scope)
        f, domain, cases, bodies = self.formulas, self.encode(source, scope), [], set()
        for guard, holds in self.bodies(node, scope, domain):
            cases.append(f.both(guard, polarity * holds))
            bodies.add(polarity * holds)
            if cases[-1] == TRUE and not node.may_fail:
                return polarity * TRUE
        # That some guard holds can be hard to see from the guards, as when they say which of many quotients is least.
        if len(bodies) == 1 and domain.inhabited == TRUE:
            return polarity * bodies.pop()
        return polarity * f.any(cases)

    op_forall = op_exists

    def report(self, reports: ReportsOf) -> tuple[Table, tuple[int, ...]]:
        """Any one of them, and its new unknowns. Without additivity, it must also be made to have its signs."""
        f = self.formulas
        rows = {liar: new_unknowns(f, reports.model, reports.truth.columns) for liar in reports.liars}
        lie = Table(
            row_of(f, reports.model, rows[agent], weight_of(row)) if agent in rows else row
            for agent, row in enumerate(reports.truth.rows)
        )
        self.lies.append(lie)
        return reports.truth.like(lie), tuple(unknown for row in rows.values() for unknown in row)

    def settled_by_a_report(self, node: Node, scope: Scope) -> Formula:
        """When some report proves this `exists` or refutes this `forall`."""
        (domain, variable, body), f = node.args, self.formulas
        lie, unknowns = self.report(reports := self.encode(domain, scope))
        is_report = f.all(has_its_signs(f, reports.model, lie.rows[liar]) for liar in reports.liars)
        inner, guard, guard_fault = {**scope, variable: lie}, TRUE, FALSE
        if (node.op, body.op) in (("exists", "and"), ("forall", "implies")):
            guard, guard_fault = self.isolated(body.args[0], inner)
            f.take_as_positive(guard, unknowns)  # all that follows on these unknowns is joined with the guard
        holds, fault = self.isolated(body, inner)
        self.fail(f.exists(unknowns, f.both(is_report, f.either(guard_fault, f.both(guard, fault)))))
        return f.exists(unknowns, f.both(is_report, f.both(guard, holds if node.op == "exists" else -holds)))

    # Numbers

    def op_position(self, node: Node, scope: Scope) -> Any:
        return self.numbers.constant(rational(self.present(self.encode(node.args[0], scope), sys.maxsize)))

    def op_pick(self, node: Node, scope: Scope) -> Any:
        return self.encode(node.args[1 + self.present(self.encode(node.args[0], scope), len(node.args) - 1)], scope)

    def op_heaviest_walk(self, node: Node, scope: Scope) -> Any:
        agents = [agent for _, agent in self.encode(node.args[0], scope).guarded]
        scopes = ({**scope, node.args[1]: agent} for agent in agents)
        walks = self.heaviest(node, [[step for _, step in self.bodies(node.args[2], inner)] for inner in scopes])
        start = self.present(self.encode(node.args[3], scope), sys.maxsize)
        return walks[agents.index(start)] if start in agents else self.numbers.zero

    def op_sqrt(self, node: Node, scope: Scope) -> Any:
        return self.numbers.constant(square_root(node.data))

    def op_floor(self, node: Node, scope: Scope) -> Any:
        number = self.numbers.flat(self.finite(node.args[0], scope))
        if (key := ("floor", number)) not in self._memory:
            self._memory[key] = rounded_down(self.numbers, number, self.known, self.budget)
        return self._memory[key]

    def op_count(self, node: Node, scope: Scope) -> Any:
        domain, f, one = self.encode(node.args[0], scope), self.formulas, self.numbers.one
        guards = [guard for guard, _ in domain.guarded]
        if domain.inhabited == TRUE and TRUE not in guards:  # the first member and the later ones: plainly at least 1
            guards = [TRUE, *map(f.both, guards[1:], accumulate(guards, f.either))]
        return self.guarded_sum((guard, one) for guard in guards)

    def op_total(self, node: Node, scope: Scope) -> Any:
        return self.guarded_sum(self.bodies(node, scope))

    def op_product(self, node: Node, scope: Scope) -> Any:
        return self.guarded_product(node, self.bodies(node, scope))

    def op_smallest(self, node: Node, scope: Scope) -> Any:
        if optimises_over_reals(node):
            return self.extreme_over_reals(node, scope)
        domain = self.encode(node.args[0], scope)
        options = list(self.bodies(node, scope, domain))
        if len(node.args) == 3:
            self.fail(-domain.inhabited)
        elif domain.inhabited != TRUE:
            options.append((-domain.inhabited, self.under(-domain.inhabited, node.args[3], scope)))
        return self.numbers.extreme(node.op == "largest", options)

    op_largest = op_smallest

    def op_expected(self, node: Node, scope: Scope) -> Any:
        domain = self.encode(node.args[0], scope)
        self.fail(-domain.inhabited)
        parts = list(self.bodies(node, scope, domain))
        if node.args[0].bare.op == "runs":
            self.fail(domain.unrolling.loops)
            final = {state: x for (_, state), (_, x) in zip(domain.guarded, parts, strict=True)}
            return domain.unrolling.expectation(final, self.numbers.zero, self.mean)
        if domain.cases:
            return self.guarded_sum(
                (guard, self.numbers.add(self.numbers.multiply(parts[k][1], chance) for k, chance in odds))
                for guard, odds in domain.cases
            )
        if domain.chances is not None:
            numbers, terms = self.numbers, []
            for (guard, x), chance in zip(parts, domain.chances, strict=True):
                share = numbers.multiply(x, chance)  # 0 where the outcome is not given, unless it is infinite there
                terms.append(numbers.choose(guard, share, numbers.zero) if node.may_be_infinite else share)
            return numbers.add(terms)
        if domain.draws is None:
            return self.mean(parts)
        worth = {member.owners: x for (_, member), (_, x) in zip(domain.guarded, parts, strict=True)}
        for owners, options in reversed(domain.draws.items()):
            worth[owners] = self.mean([(wins, worth[*owners, i]) for wins, i in options])
        return worth[()]

    def mean(self, parts: list[tuple[Formula, Symbolic]]) -> Symbolic:
        if len({number for _, number in parts}) == 1:  # some guard holds wherever the mean is used
            return parts[0][1]
        count = self.guarded_sum((guard, self.numbers.one) for guard, _ in parts)
        return self.numbers.divide(self.guarded_sum(parts), count)


def _check_enumerable(members: int) -> None:
    if members > _MOST_MEMBERS:
        raise GaveUpError(f"{members:,} allocations or subsets are too many for one formula")
