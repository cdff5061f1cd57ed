"""The meaning of the language: one method for each operation, on one problem, in exact rationals."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import chain, combinations, compress, islice, product
from math import floor, prod
from typing import Any, cast

from checker.kernel import extremes, procedures
from checker.kernel.orbits import Orbits, kinds_within, orbit_size, representatives
from checker.kernel.reals import LinearQuestion, NotLinearError
from checker.kernel.values import (
    INFINITY,
    Assignment,
    Assignments,
    Distribution,
    Point,
    Points,
    ReportsOf,
    Table,
    key_of,
    rational,
)
from checker.kernel.values import Scope as Scope
from checker.kernel.values import UndecidedError as UndecidedError
from checker.language.copies import Kinds, source_of
from checker.language.errors import ClaimError
from checker.language.exact import check_length
from checker.language.limits import MAX_EXPONENT, MAX_OUTCOMES
from checker.language.models import GOODS
from checker.language.runs import Recorded, Run
from checker.language.scope import lacking
from checker.language.surds import Surd, square_root
from checker.language.terms import COMPARISONS, UndefinedError, wrong_exponent
from checker.language.tree import (
    ALLOCATIONS,
    ITEM,
    Node,
    is_of_reals,
    mentions,
    optimises_over_reals,
    ranges_over_reals,
    ranges_over_reports,
)

# Tables that may settle a quantifier over reports, given the quantifier and its scope. The kernel checks each one.
# Ending without raising UndecidedError vouches that no other table settles it, which takes a solver's proof.
Proposer = Callable[[Node, Scope, ReportsOf], Iterable[Table]]
PointProposer = Callable[[Node, Scope, Points], Iterable[Point]]  # likewise, where the kernel cannot decide alone

ZERO, ONE = rational(0), rational(1)
_MEMORY = 500_000
_MOST_HELD = 20_000  # members of orbits


class Sample:
    """Some members of a domain. One of them can decide a quantifier, but nothing can rest on having seen them all."""

    def __init__(self, seen: tuple[Any, ...], doubt: str) -> None:
        self.seen, self.doubt = seen, doubt

    def __iter__(self) -> Iterator[Any]:
        yield from self.seen
        raise UndecidedError(self.doubt)


def propose_nothing(quantifier: Node, scope: Scope, reports: ReportsOf) -> Iterable[Table]:
    raise UndecidedError("it depends on every misreport")


def propose_no_point(quantifier: Node, scope: Scope, points: Points) -> Iterable[Point]:
    raise UndecidedError("its real unknowns do not enter linearly")


def _check_outcomes(lottery: Node, count: int) -> None:
    if count > MAX_OUTCOMES:
        raise ClaimError(f"the lottery has more than the limit of {MAX_OUTCOMES:,} outcomes", lottery.where)


class Kernel:
    """Evaluates nodes on one problem. `remember` only saves work, and `tick` may raise to stop it."""

    number = staticmethod(rational)  # any exact field will do
    uses_copies = True

    def __init__(
        self,
        problem: Table | None,
        bids: Table | None = None,
        propose: Proposer = propose_nothing,
        remember: frozenset[Node] = frozenset(),
        tick: Callable[[], None] = lambda: None,
    ) -> None:
        self.problem, self.bids, self.propose, self.remember, self.tick = problem, bids, propose, remember, tick
        self.zero, self.one = self.number(0), self.number(1)
        self.memory: dict[tuple[Any, ...], Any] = {}
        self.lies: list[Table] = []  # the reports that settled a quantifier, outermost first
        self.trusted_a_proof = self.trusted_numpy = False
        self.eps: Any = None
        self.propose_points: PointProposer = propose_no_point
        self.runs: dict[tuple[Recorded, Table], Run] = {}  # of algorithms
        self.failed_on: Table | None = None  # the table that an algorithm was given when it failed

    def evaluate(self, node: Node, scope: Scope) -> Any:
        if node.op == "variable":
            return scope[node]
        if node not in self.remember:
            return self.apply(node, scope)
        if (found := self.memory.get(key := node.key(scope), self)) is self:
            if len(self.memory) > _MEMORY:
                self.memory.clear()
            found = self.memory[key] = self.apply(node, scope)
        return found

    def apply(self, node: Node, scope: Scope) -> Any:
        return _RULES[node.op](self, node, scope)

    def first(self, domain: Node, variable: Node, condition: Node, scope: Scope) -> Any:
        """The first member that meets the condition. Of real unknowns, any that do."""
        if is_of_reals(domain):
            if point := self.settling_point(extremes.some(domain, variable, condition), scope):
                return point
            raise UndecidedError("no member is known to meet the condition")
        kinds = self.kinds(Node("where", domain.sort, (domain, variable, condition)), scope)
        for member in self.members(domain, scope, kinds):
            self.tick()
            with suppress(UndecidedError):
                if self.evaluate(condition, {**scope, variable: member}):
                    return member
        raise UndecidedError("no member is known to meet the condition")

    def arguments(self, node: Node, scope: Scope) -> list[Any]:
        values = []
        for arg in node.args:  # quicker than a comprehension, and this is the innermost loop
            values.append(scope[arg] if arg.op == "variable" else self.evaluate(arg, scope))
        return values

    def kinds(self, binder: Node, scope: Scope) -> Kinds | None:
        """The copies that a binder over allocations cannot tell apart, if there are any."""
        domain = binder.args[0]
        if domain.sort != ALLOCATIONS or not self.uses_copies or (source := source_of(domain)) is None:
            return None
        return kinds_within(binder, scope, self.evaluate(source.args[0], scope), self.problem)

    def members(self, domain: Node, scope: Scope, kinds: Kinds | None) -> Any:
        """With kinds, only the first of each orbit."""
        if kinds is None:
            return self.evaluate(domain, scope)
        if (domain := domain.bare).op in ("allocations", "partial_allocations"):
            return representatives(self.evaluate(domain.args[0], scope), domain.op != "allocations", kinds)
        if (found := self.memory.get(key := (kinds, *domain.key(scope)))) is None:
            if len(self.memory) > _MEMORY:
                self.memory.clear()
            found = self.memory[key] = self.narrowed(domain, scope, kinds)
        return found

    def narrowed(self, node: Node, scope: Scope, kinds: Kinds | None) -> tuple[Any, ...]:
        """The members that a `where`, `argmin` or `argmax` keeps."""
        (_, variable, body), scopes = node.args, self.scopes(node, scope, kinds)
        if node.op == "where":
            return tuple(inner[variable] for inner in scopes if self.evaluate(body, inner))
        scored = [(self.evaluate(body, inner), inner[variable]) for inner in scopes]
        best = (min if node.op == "argmin" else max)((score for score, _ in scored), default=None)
        return tuple(member for score, member in scored if score == best)

    def scopes(self, binder: Node, scope: Scope, kinds: Kinds | None = None) -> Iterator[Scope]:
        """The scope of the binder's body, for each member of its domain."""
        for member in self.members(binder.args[0], scope, kinds):
            self.tick()
            yield {**scope, binder.args[1]: member}

    def bodies(self, binder: Node, scope: Scope, kinds: Kinds | None = None) -> list[Any]:
        variable, body, values = binder.args[1], binder.args[2], []
        for member in self.members(binder.args[0], scope, kinds):
            self.tick()
            values.append(self.evaluate(body, {**scope, variable: member}))
        return values

    def fail(self, node: Node, message: str) -> UndefinedError:
        return UndefinedError(message, node.where)

    def present(self, node: Node, noun: str, number: int | None, available: int) -> int:
        if number is None:
            raise self.fail(node, "an unallocated item has no owner to use here; guard it with a.owner(o) == i")
        if number >= available:
            raise self.fail(node, lacking(noun, number, available))
        return number

    # Constants and inputs

    def op_truth(self, node: Node, scope: Scope) -> Any:
        return node.data

    def op_number(self, node: Node, scope: Scope) -> Any:
        return self.number(node.data)

    def op_sqrt(self, node: Node, scope: Scope) -> Any:
        return square_root(node.data)

    def op_infinity(self, node: Node, scope: Scope) -> Any:
        return INFINITY

    def op_nobody(self, node: Node, scope: Scope) -> Any:
        return None

    def op_agent(self, node: Node, scope: Scope) -> Any:
        return self.present(node, "agent", node.data, self.problem.n) if self.problem else node.data

    def op_item(self, node: Node, scope: Scope) -> Any:
        return self.present(node, "item", node.data, self.problem.m) if self.problem else node.data

    def op_problem(self, node: Node, scope: Scope) -> Any:
        return self.problem

    def op_bids(self, node: Node, scope: Scope) -> Any:
        return self.bids

    def op_eps(self, node: Node, scope: Scope) -> Any:
        return self.eps

    def op_table(self, node: Node, scope: Scope) -> Any:
        if (node,) not in self.memory:
            self.memory[node,] = Table.of(node.data)
        return self.memory[node,]

    def op_named(self, node: Node, scope: Scope) -> Any:
        return self.evaluate(node.args[0], scope)

    # Problems and allocations

    def op_n(self, node: Node, scope: Scope) -> Any:
        return self.number(self.evaluate(node.args[0], scope).n)

    def op_m(self, node: Node, scope: Scope) -> Any:
        return self.number(self.evaluate(node.args[0], scope).m)

    def op_utility(self, node: Node, scope: Scope) -> Any:
        table, agent, item = self.arguments(node, scope)
        return table.rows[self.present(node, "agent", agent, len(table.rows))][
            self.present(node, "item", item, table.columns)
        ]

    def op_value(self, node: Node, scope: Scope) -> Any:
        table, agent, items = self.arguments(node, scope)
        self.present(node, "agent", agent, len(table.rows))
        self.present(node, "item", max(items) if items else 0, table.columns)
        return table.value(agent, items, self.zero)

    def op_entitlement(self, node: Node, scope: Scope) -> Any:
        table, agent = self.arguments(node, scope)
        weights = table.entitlements(node.model, self.number)
        own = weights[self.present(node, "agent", agent, len(table.rows))]
        return own / sum([weights[i] for i in table.agents], self.zero) if node.op == "weight" else own

    op_weight = op_entitlement

    def op_allocate(self, node: Node, scope: Scope) -> Any:
        table = self.evaluate(node.args[0], scope)
        if len(node.data) != (agents := len(table.rows)):
            raise self.fail(node, f"there are {agents} agents but {len(node.data)} bundles; give one bundle to each")
        owners = {self.present(node, "item", o, table.columns): i for i, bundle in enumerate(node.data) for o in bundle}
        return table.assign(tuple(owners.get(item) for item in range(table.columns)))

    def op_valued_by(self, node: Node, scope: Scope) -> Any:
        allocation, table = self.arguments(node, scope)
        return table.assign(allocation.owners)

    def op_without(self, node: Node, scope: Scope) -> Any:
        table, member = self.arguments(node, scope)
        if (key := ("without", table, node.args[1].sort, member)) not in self.memory:  # so that it is one table
            agents, items = table.agents, table.items
            if node.args[1].sort == ITEM:
                self.present(node, "item", member, table.columns)
                items = [item for item in items if item != member]
            else:
                self.present(node, "agent", member, len(table.rows))
                agents = [agent for agent in agents if agent != member]
            if not agents:
                raise self.fail(node, "this leaves no agent; start from agents=2, or guard it with p.n > 1")
            self.memory[key] = table.restricted(agents, items, self.zero)
        return self.memory[key]

    def op_with_weight(self, node: Node, scope: Scope) -> Any:
        table, agent, factor = self.arguments(node, scope)
        if not self.finite(node, factor) > self.zero:
            raise self.fail(node, "a weight can only be multiplied by a number above 0")
        weights = table.entitlements(node.model, self.number)
        weights[self.present(node, "agent", agent, len(table.rows))] *= factor
        return table.with_entitlements(weights)

    def op_problem_of(self, node: Node, scope: Scope) -> Any:
        return self.evaluate(node.args[0], scope).table

    def op_owner(self, node: Node, scope: Scope) -> Any:
        allocation, item = self.arguments(node, scope)
        return allocation.owners[self.present(node, "item", item, allocation.table.columns)]

    def op_same(self, node: Node, scope: Scope) -> Any:
        left, right = self.arguments(node, scope)
        return left == right

    # Domains

    def op_agents(self, node: Node, scope: Scope) -> Any:
        return self.evaluate(node.args[0], scope).agents

    def op_items(self, node: Node, scope: Scope) -> Any:
        return self.evaluate(node.args[0], scope).items

    def op_listed(self, node: Node, scope: Scope) -> Any:
        return tuple(sorted(set(self.arguments(node, scope))))

    def op_union(self, node: Node, scope: Scope) -> Any:
        left, right = self.arguments(node, scope)
        return tuple(sorted(getattr(set(left), node.op)(right)))

    op_intersection = op_difference = op_union

    def op_bundle(self, node: Node, scope: Scope) -> Any:
        allocation, agent = self.arguments(node, scope)
        return allocation.bundle(self.present(node, "agent", agent, len(allocation.table.rows)))

    def op_allocations(self, node: Node, scope: Scope) -> Any:
        return Assignments(self.evaluate(node.args[0], scope), partial=node.op == "partial_allocations")

    op_partial_allocations = op_allocations

    def op_subsets(self, node: Node, scope: Scope) -> Any:
        members = tuple(self.evaluate(node.args[0], scope))
        return tuple(subset for size in range(len(members) + 1) for subset in combinations(members, size))

    def op_where(self, node: Node, scope: Scope) -> Any:
        if (kinds := self.kinds(node, scope)) is None:
            return self.narrowed(node, scope, None)
        if not (kept := self.members(node, scope, kinds)):
            return ()
        orbits = Orbits(kept[0].table, kept, kinds)
        return tuple(iter(orbits)) if orbits.size <= _MOST_HELD else orbits

    op_argmin = op_argmax = op_where

    def op_greedy(self, node: Node, scope: Scope) -> Any:
        table, (variable, index) = self.evaluate(node.args[0], scope), node.args[1:]
        chances: dict[tuple[int | None, ...], Any] = {(): self.one}
        for item in range(table.columns):
            seen, earlier, chances = table.first(item + 1, self.zero), chances, {}
            bidders = [agent for agent in table.agents if table.rows[agent][item] > self.zero]
            for owners, chance in earlier.items():
                self.tick()
                scores = [self.evaluate(index, {**scope, variable: seen.assign((*owners, i))}) for i in bidders]
                least = min(scores, default=None)
                winners: list[int | None] = [i for i, score in zip(bidders, scores, strict=True) if score == least]
                chances.update({(*owners, winner): chance / max(1, len(winners)) for winner in winners or [None]})
                _check_outcomes(node, len(chances))
        return Distribution.of(map(table.assign, chances), chances.values())

    def run(self, algorithm: Node, table: Table) -> Run:
        if not table.m:
            return Run(((),))
        rows, model = table.alone(algorithm.model or GOODS)
        try:
            run = self.runs[algorithm.data, table] = algorithm.data.run(rows, self.tick, model)
        except UndefinedError:
            self.failed_on = table
            raise
        return cast(Run, run)

    def exactly(self, number: Any) -> Any:
        return self.number(number) if isinstance(number, Fraction) else number

    def op_algorithm(self, node: Node, scope: Scope) -> Any:
        run = self.run(node, table := self.evaluate(node.args[0], scope))
        outcomes = tuple(map(table.placed, run.outcomes))
        if run.chances:
            return Distribution.of(outcomes, map(self.exactly, run.chances))
        return Sample(outcomes, run.doubt) if run.doubt else outcomes

    def op_mechanism(self, node: Node, scope: Scope) -> Any:
        return self.outcomes_on(self.evaluate(node.args[0], scope))

    def outcomes_on(self, table: Table) -> Any:
        """Of the unknown mechanism. Whoever tries one says what they are."""
        raise UndecidedError("it depends on the mechanism")

    def op_payment(self, node: Node, scope: Scope) -> Any:
        run = self.run(node.args[0], table := self.evaluate(node.args[0].args[0], scope))
        agent = self.present(node, "agent", self.evaluate(node.args[1], scope), len(table.rows))
        if run.doubt:
            raise UndecidedError(run.doubt)
        return self.exactly(dict(zip(table.agents, run.payments, strict=False)).get(agent, self.zero))

    def op_reports(self, node: Node, scope: Scope) -> Any:
        truth, *liars = self.arguments(node, scope)
        liars = [self.present(node, "agent", liar, len(truth.rows)) for liar in liars]
        return ReportsOf(truth, liars or truth.agents, node.model or GOODS)

    op_misreports = op_reports

    def op_payments(self, node: Node, scope: Scope) -> Any:
        return Points(self.evaluate(node.args[0], scope).agents, are_lotteries=False)

    def op_reals(self, node: Node, scope: Scope) -> Any:
        return Points(tuple(map(key_of, product(*self.arguments(node, scope)))), are_lotteries=False)

    def op_lotteries(self, node: Node, scope: Scope) -> Any:
        outcomes = tuple(islice(self.evaluate(node.args[0], scope), MAX_OUTCOMES + 1))
        _check_outcomes(node, len(outcomes))
        return Points(outcomes, are_lotteries=True)

    def op_real(self, node: Node, scope: Scope) -> Any:
        point, *members = self.arguments(node, scope)
        key = key_of([self.present(node, "agent", member, sys.maxsize) for member in members])
        return point.numbers[point.keys.index(key)] if key in point.keys else self.zero

    op_paid = op_real

    def op_outcomes(self, node: Node, scope: Scope) -> Any:
        point = self.evaluate(node.args[0], scope)
        drawn = [chance > 0 for chance in point.numbers]
        return Distribution.of(compress(point.keys, drawn), compress(point.numbers, drawn))

    def op_given(self, node: Node, scope: Scope) -> Any:
        reports, bids = self.arguments(node, scope)
        bids = reports.truth.like(bids)
        return (bids,) if bids in reports else ()

    # Procedures

    def op_unassigned(self, node: Node, scope: Scope) -> Any:
        return self.evaluate(node.args[0], scope).assign(())

    def op_give(self, node: Node, scope: Scope) -> Any:
        allocation, item, agent = self.arguments(node, scope)
        if agent is not None:
            self.present(node, "agent", agent, len(allocation.table.rows))
        return allocation.give(self.present(node, "item", item, allocation.table.columns), agent)

    def op_swap(self, node: Node, scope: Scope) -> Any:
        allocation, *agents = self.arguments(node, scope)
        return allocation.rotated([self.present(node, "agent", agent, len(allocation.table.rows)) for agent in agents])

    def op_only(self, node: Node, scope: Scope) -> Any:
        return (self.evaluate(node.args[0], scope),)

    def op_join(self, node: Node, scope: Scope) -> Any:
        return procedures.distinct(node, chain(*self.arguments(node, scope)))

    def op_choose(self, node: Node, scope: Scope) -> Any:
        options = (self.evaluate(node.args[2], inner) for inner in self.scopes(node, scope))
        return procedures.distinct(node, chain.from_iterable(options))

    def op_rotations(self, node: Node, scope: Scope) -> Any:
        allocation = self.evaluate(node.args[3], scope)
        wanted = dict(zip(self.evaluate(node.args[0], scope), self.bodies(node, scope), strict=True))
        rotated = {}
        for cycle in procedures.cycles(node, wanted):
            self.tick()
            rotated[allocation.rotated(cycle)] = True
        return tuple(rotated)

    def op_states(self, node: Node, scope: Scope) -> Any:
        def step(state: Assignment) -> Any:
            self.tick()
            return self.evaluate(node.args[2], {**scope, node.args[1]: state})

        graph = procedures.Graph(node, self.evaluate(node.args[0], scope), step)
        return procedures.states(graph) if node.op == "states" else procedures.outcomes(graph, self.one)

    op_runs = op_states

    def op_ends(self, node: Node, scope: Scope) -> Any:
        return self.evaluate(node.args[0], scope).graph.ends

    # Logic

    def some(self, deciding: bool, parts: Iterable[Callable[[], Any]], guarded: bool, see_all: bool = False) -> bool:
        """`deciding` if some part is, else its opposite. A part that decides outweighs one that is undecided."""
        found, doubt = False, None
        rest = iter(parts)
        while see_all or not found:
            try:
                if (part := next(rest, None)) is None:
                    break
                found = part() == deciding or found
            except UndecidedError as error:
                doubt = error
            except UndefinedError:
                if guarded and doubt:
                    raise doubt from None  # the undecided part may have been its guard
                raise
        if doubt and not found:
            raise doubt
        return found == deciding

    def op_and(self, node: Node, scope: Scope) -> Any:
        return self.some(node.op == "or", (partial(self.evaluate, arg, scope) for arg in node.args), guarded=True)

    op_or = op_and

    def op_not(self, node: Node, scope: Scope) -> Any:
        return not self.evaluate(node.args[0], scope)

    def op_implies(self, node: Node, scope: Scope) -> Any:
        parts = lambda: not self.evaluate(node.args[0], scope), lambda: self.evaluate(node.args[1], scope)
        return self.some(True, parts, guarded=True)

    def op_iff(self, node: Node, scope: Scope) -> Any:
        left, right = self.arguments(node, scope)
        return left == right

    def op_when(self, node: Node, scope: Scope) -> Any:
        return self.evaluate(node.args[1 if self.evaluate(node.args[0], scope) else 2], scope)

    def op_exists(self, node: Node, scope: Scope) -> Any:
        deciding, body = node.op == "exists", node.args[2]
        if ranges_over_reports(node):
            return (self.settling_report(node, scope) is not None) == deciding
        if ranges_over_reals(node):
            return (self.settling_point(node, scope) is not None) == deciding
        # Members do not guard each other, so one that is undefined must be seen even after another decides.
        parts = (partial(self.evaluate, body, inner) for inner in self.scopes(node, scope, self.kinds(node, scope)))
        return self.some(deciding, parts, guarded=False, see_all=body.may_fail)

    op_forall = op_exists

    def settling_report(self, node: Node, scope: Scope) -> Table | None:
        """A report that proves this `exists` or refutes this `forall`; None if there is provably none."""
        domain, variable, body = node.args
        reports, doubt = cast(ReportsOf, self.evaluate(domain, scope)), None
        for report in map(reports.truth.like, self.propose(node, scope, reports)):
            try:
                if report in reports and self.evaluate(body, {**scope, variable: report}) == (node.op == "exists"):
                    self.lies.insert(0, report)
                    return report
            except UndecidedError as error:
                doubt = error
        if doubt:
            raise doubt
        self.trusted_a_proof = True
        return None

    def settling_point(self, node: Node, scope: Scope) -> Point | None:
        """Real unknowns that prove this `exists` or refute this `forall`; None if there are provably none."""
        domain, variable, body = node.args
        points = self.evaluate(domain, scope)

        def first(candidates: Iterable[Point]) -> Point | None:
            for point in candidates:
                if point in points and self.evaluate(body, {**scope, variable: point}) == (node.op == "exists"):
                    return point
            return None

        if points.are_lotteries and not points.keys:
            return None
        with suppress(NotLinearError):
            return first(LinearQuestion(self, node, scope, points).candidates())
        found = first(self.propose_points(node, scope, points))
        self.trusted_a_proof |= found is None
        return found

    # Numbers

    def op_position(self, node: Node, scope: Scope) -> Any:
        return self.number(self.present(node, "agent", self.evaluate(node.args[0], scope), sys.maxsize))

    def op_pick(self, node: Node, scope: Scope) -> Any:
        member, *options = node.args
        number = self.present(node, "agent", self.evaluate(member, scope), sys.maxsize)
        if number >= len(options):
            raise self.fail(node, f"pick has no option for {member.sort} {number}; list one for each {member.sort}")
        return self.evaluate(options[number], scope)

    def op_power(self, node: Node, scope: Scope) -> Any:
        base, exponent = (self.finite(node, number) for number in self.arguments(node, scope))
        if isinstance(exponent, Surd):
            raise self.fail(node, wrong_exponent(exponent))
        if not hasattr(exponent, "denominator"):
            raise UndecidedError("an exponent depends on ε")
        if exponent.denominator != 1 or abs(exponent) > MAX_EXPONENT:
            hint = ". Weights sum to 1, while p.entitlement(i) is as given" if mentions(node.args[1], "weight") else ""
            raise self.fail(node, wrong_exponent(exponent) + hint)
        if exponent < 0 and base == 0:
            raise self.fail(node, f"0 to the power {exponent} is a division by zero; guard it with assume= or when")
        check_length(base, node.where, int(exponent))
        power = prod([base] * abs(int(exponent)), start=self.one)
        return power if exponent >= 0 else self.one / power

    def op_heaviest_walk(self, node: Node, scope: Scope) -> Any:
        steps = [[self.finite(node, x) for x in self.bodies(node.args[2], inner)] for inner in self.scopes(node, scope)]
        heaviest = [self.zero] * len(steps)
        for _ in steps[1:]:
            heaviest = [max(step + rest for step, rest in zip(row, heaviest, strict=True)) for row in steps]
        start = self.present(node, "agent", self.evaluate(node.args[3], scope), sys.maxsize)
        return dict(zip(self.evaluate(node.args[0], scope), heaviest, strict=True)).get(start, self.zero)

    def op_compare(self, node: Node, scope: Scope) -> Any:
        return bool(COMPARISONS[node.data](*self.arguments(node, scope)))

    def sum(self, numbers: list[Any]) -> Any:
        result = self.zero
        for number in numbers:
            if number is INFINITY:
                return INFINITY
            result = result + number
        return result

    def finite(self, node: Node, number: Any) -> Any:
        if number is INFINITY:
            raise self.fail(node, "this has no value when a price in it is infinite; compare the price, or guard it")
        return number

    def times(self, node: Node, left: Any, right: Any) -> Any:
        if (left is INFINITY or right is INFINITY) and left > self.zero and right > self.zero:
            return INFINITY
        result = self.finite(node, left) * self.finite(node, right)
        check_length(result, node.where)
        return result

    def op_add(self, node: Node, scope: Scope) -> Any:
        return self.sum(self.arguments(node, scope))

    def op_subtract(self, node: Node, scope: Scope) -> Any:
        left, right = self.arguments(node, scope)
        right = self.finite(node, right)
        return INFINITY if left is INFINITY else left - right

    def op_negate(self, node: Node, scope: Scope) -> Any:
        return -self.finite(node, self.evaluate(node.args[0], scope))

    def op_multiply(self, node: Node, scope: Scope) -> Any:
        return self.times(node, *self.arguments(node, scope))

    def op_divide(self, node: Node, scope: Scope) -> Any:
        left, right = self.arguments(node, scope)
        if right == self.zero:
            raise self.fail(node, "division by zero; guard it with assume=, where, when(d == 0, 0, x / d) or price")
        return self.times(node, left, self.zero if right is INFINITY else self.one / right)

    def op_abs(self, node: Node, scope: Scope) -> Any:
        number = self.evaluate(node.args[0], scope)
        return -number if number < self.zero else number

    def op_floor(self, node: Node, scope: Scope) -> Any:
        number = self.finite(node, self.evaluate(node.args[0], scope))
        if not hasattr(number, "__floor__"):
            raise UndecidedError("a number that is rounded depends on ε")
        return self.number(int(floor(number)))

    def op_minimum(self, node: Node, scope: Scope) -> Any:
        return (min if node.op == "minimum" else max)(self.arguments(node, scope))

    op_maximum = op_minimum

    def op_count(self, node: Node, scope: Scope) -> Any:
        if (kinds := self.kinds(node, scope)) is None:
            return self.number(sum(1 for _ in self.evaluate(node.args[0], scope)))
        count = 0
        for member in self.members(node.args[0], scope, kinds):
            self.tick()
            count += orbit_size(member, kinds)
        return self.number(count)

    def op_total(self, node: Node, scope: Scope) -> Any:
        if (kinds := self.kinds(node, scope)) is None:
            return self.sum(self.bodies(node, scope))
        _, variable, body = node.args
        orbits = ((inner, orbit_size(inner[variable], kinds)) for inner in self.scopes(node, scope, kinds))
        return self.sum([self.times(node, self.evaluate(body, inner), self.number(size)) for inner, size in orbits])

    def op_product(self, node: Node, scope: Scope) -> Any:
        result = self.one
        for factor in self.bodies(node, scope):
            result = self.times(node, result, factor)
        return result

    def op_smallest(self, node: Node, scope: Scope) -> Any:
        if optimises_over_reals(node):
            if (best := extremes.attaining(self, node, scope)) is not None:
                return self.evaluate(node.args[2], {**scope, node.args[1]: best})
        elif numbers := self.bodies(node, scope, self.kinds(node, scope)):
            return (min if node.op == "smallest" else max)(numbers)
        if len(node.args) == 3:
            raise self.fail(node, f"`{node.op}` of an empty domain; give it default=, or guard it")
        return self.evaluate(node.args[3], scope)

    op_largest = op_smallest

    def op_expected(self, node: Node, scope: Scope) -> Any:
        if self.kinds(node, scope) and (count := self.op_count(node, scope)) != self.zero:
            return self.times(node, self.op_total(node, scope), self.one / count)
        outcomes = self.evaluate(node.args[0], scope)
        if node.args[0].bare.op == "runs" and not outcomes.graph.ends:
            raise self.fail(node, "a run can go on for ever, so the procedure is no lottery; guard it with ends")
        numbers = [self.evaluate(node.args[2], {**scope, node.args[1]: outcome}) for outcome in outcomes]
        if not numbers:
            raise self.fail(node, "the mechanism has no outcome to take an expectation over; guard it")
        chances = outcomes.chances if isinstance(outcomes, Distribution) else [self.one / len(numbers)] * len(numbers)
        return self.sum([self.times(node, number, chance) for number, chance in zip(numbers, chances, strict=True)])


_RULES = {name.removeprefix("op_"): rule for name, rule in vars(Kernel).items() if name.startswith("op_")}
