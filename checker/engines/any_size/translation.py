"""The tree as a formula that holds for any number of items. Agents are enumerated if their number is fixed."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations, permutations, product
from math import floor
from typing import Any, NamedTuple, NoReturn

from checker.engines.any_size import moves
from checker.engines.any_size.logic import CYCLE, PARTIAL, PAYMENTS, SUBSET, Derived, Member, Name, Source
from checker.engines.any_size.reasons import Reason
from checker.engines.any_size.sums import Sums
from checker.engines.budget import Budget, GaveUpError
from checker.engines.formulas.arithmetic import Ratio, Symbolic
from checker.engines.formulas.connectives import Connectives
from checker.engines.formulas.elimination import eliminated
from checker.engines.formulas.formulas import FALSE, POSITIVE, TRUE, Formula
from checker.kernel.evaluation import Scope
from checker.kernel.values import rational
from checker.language import printing
from checker.language.surds import square_root
from checker.language.tree import (
    AGENT,
    ALLOCATION,
    BINDERS,
    ITEM,
    VIEWS,
    Node,
    never_empty,
    optimises_over_reals,
    ranges_over_reals,
    walk,
)

REFUSED = frozenset(
    {"mechanism", "eps", "table", "bids", "greedy", "algorithm", "expected", "reports", "misreports", "given"}
    | {"lotteries", "outcomes", "states", "runs", "ends", "reals", "real", "payment", *VIEWS}
)
_WHY_REFUSED = {
    "greedy": "follows the items in order",
    "algorithm": "runs Python",
    "expected": "takes an expectation",
    "lotteries": "ranges over lotteries",
    "reports": "ranges over reports",
    "misreports": "ranges over reports",
    "reals": "ranges over prices, fractions or an interval",
    "without": "is a smaller problem",
    "with_weight": "is a problem with other weights",
}
MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}
_MOST_AGENTS_IN_SUBSETS, _MOST_AGENTS_IN_CYCLES = 6, 4


class Held(NamedTuple):
    """The value of an allocation. There is one problem, so `table` says nothing."""

    bundles: Member
    table: None = None


class Owner(NamedTuple):
    bundles: Member
    item: Member


@dataclass(frozen=True, eq=False)
class Domain:
    """The values of the members of a sort that meet a condition. Each member of the domain is among them."""

    sort: str
    condition: Callable[[Any], Formula] = lambda value: TRUE
    value: Callable[[Any], Any] = lambda member: member
    listed: tuple[Any, ...] | None = None  # the members of the sort, if they are few
    example: Callable[[], Name] | None = None  # a member that is worth trying
    best_of: tuple["Domain", Callable[[Any], Symbolic], str] | None = None  # the wider domain, and what ranks it
    # For allocations that are built in steps, in the place of a sort: that one of them meets a body.
    built: Callable[[Callable[[Any], Formula]], Formula] | None = None


def excerpt(node: Node) -> str:
    text = printing.formula(node).text
    return f"`{text if len(text) <= 70 else text[:67] + '...'}`"


def refuse(node: Node, what: str) -> NoReturn:
    raise GaveUpError(f"{excerpt(node)} {what}, which a general proof does not cover")


def uncovered(root: Node) -> Iterator[tuple[Node, str]]:
    """The terms that have no translation, each with what it does."""
    for node in walk(root):
        if node.op in REFUSED or (node.op != "variable" and node.op not in Translator.rules):
            yield node, _WHY_REFUSED.get(node.op, "is a kind of term")
        elif optimises_over_reals(node):  # only a finite domain is sure to have a best member
            yield node, "is an extreme over real numbers"


def scalings(node: Node) -> list[tuple[Node, Node]]:
    """The ways to read it as a factor, or a divisor, and a least or greatest value."""
    ways = {"multiply": [node.args, node.args[::-1]], "divide": [node.args[::-1]]}.get(node.op, [])
    return [(factor, other) for factor, other in ways if has_an_extreme(other)]


def has_an_extreme(node: Node) -> bool:
    return node.bare.op in ("smallest", "largest") or bool(scalings(node.bare))


def _cycles(agents: int) -> Iterator[dict[Member, Member]]:
    """Each as the next agent for those on it."""
    for length in range(2, agents + 1):
        for cycle in permutations(range(agents), length):
            if cycle[0] == min(cycle):
                yield dict(zip(cycle, [*cycle[1:], cycle[0]], strict=True))


def _or_herself(cycle: dict[Member, Member]) -> Callable[[Member], Member]:
    return lambda agent: cycle.get(agent, agent)


class Translator(Connectives):
    formulas: Sums

    def __init__(self, formulas: Sums, remember: frozenset[Node], budget: Budget, without: Name | None = None):
        """With `without`, the problem is the one that is left when that item, the last, is taken away."""
        super().__init__(formulas, None, remember, budget)
        self.items = Domain(ITEM, lambda item: -formulas.same(item, without) if without else TRUE)
        self.agents = Domain(AGENT, listed=tuple(range(formulas.agents)) if formulas.agents else None)

    # Going through a domain

    def members(self, domain: Domain) -> Iterator[tuple[Name | None, Formula, Any]]:
        """Each listed member, or one variable for them all, with its condition and its value."""
        self.budget.tick()
        variable = self.formulas.fresh(domain.sort) if domain.listed is None else None
        for member in [variable] if variable else domain.listed or ():
            if (condition := domain.condition(value := domain.value(member))) != FALSE:
                yield variable, condition, value

    def some(self, domain: Domain, body: Callable[[Any], Formula], binder: Node) -> Formula:
        f, source = self.formulas, Source(binder, domain.example)
        if domain.built:
            return domain.built(lambda value: f.both(domain.condition(value), body(value)))
        cases = ((x, f.both(condition, body(value))) for x, condition, value in self.members(domain))
        return f.any(f.some(x, holds, source) if x else holds for x, holds in cases)

    def opened(self, binder: Node, scope: Scope) -> tuple[Domain, Callable[[Any], Any]]:
        """Its domain, and its body as a function. The body's faults are recorded here, once for all members."""
        domain, (variable, body) = self.encode(binder.args[0], scope), binder.args[1:3]
        if body.may_fail:
            self.fail(self.some(domain, lambda value: self.isolated(body, {**scope, variable: value})[1], binder))
        return domain, lambda value: self.isolated(body, {**scope, variable: value})[0]

    def inhabited(self, node: Node, domain: Domain) -> Formula:
        return TRUE if never_empty(node) else self.some(domain, lambda value: TRUE, node)

    def total(self, source: Node, domain: Domain, body: Callable[[Any], Symbolic]) -> Symbolic:
        f, numbers = self.formulas, self.numbers
        if domain.listed is not None:
            summed = self.guarded_sum((condition, body(value)) for _, condition, value in self.members(domain))
            return summed._replace(top=f.with_bundles_joined(summed.top)) if isinstance(summed, Ratio) else summed
        if domain.sort not in (AGENT, ITEM):
            refuse(source, "adds up over allocations or subsets")
        for variable, condition, value in self.members(domain):
            assert variable is not None
            top, factors, infinite = numbers.flat(body(value))
            if any(variable in f.leaves(x) for factor in factors for x in factor.variables):
                refuse(source, f"adds up quotients whose divisor differs from {domain.sort} to {domain.sort}")
            return Ratio(f.total(variable, condition, top), factors, f.some(variable, f.both(condition, infinite)))
        return numbers.zero

    # Agents, items and allocations

    def op_agent(self, node: Node, scope: Scope) -> Any:
        f = self.formulas
        available = self.total(node, self.agents if node.op == AGENT else self.items, lambda _: self.numbers.one)
        self.fail(-self.numbers.less(self.numbers.constant(rational(node.data)), available))
        return min(node.data, f.agents - 1) if f.agents and node.op == AGENT else f.number(node.op, node.data)

    op_item = op_agent

    def op_n(self, node: Node, scope: Scope) -> Any:
        return self.total(node, self.op_agents(node, scope), lambda _: self.numbers.one)

    op_m = op_n

    def is_agent(self, value: Any, agent: Member) -> Formula:
        if isinstance(value, Owner):
            return self.formulas.owns(*value, agent)
        return FALSE if value is None else self.formulas.same(value, agent)

    def is_somebody(self, value: Any) -> Formula:
        if isinstance(value, Owner):
            return self.formulas.is_owned(*value)
        return FALSE if value is None else TRUE

    def agent_cases(self, value: Any) -> list[tuple[Formula, Any]]:
        """Who it is, under conditions that exclude each other."""
        f, somebody = self.formulas, self.is_somebody(value)
        self.fail(-somebody)
        if not isinstance(value, Owner):
            return [] if value is None else [(TRUE, value)]
        if f.agents:
            return [(self.is_agent(value, agent), agent) for agent in range(f.agents)]
        return [(TRUE, f.chosen(agent := f.fresh(AGENT), somebody, self.is_agent(value, agent), Reason.AN_OWNER))]

    def op_utility(self, node: Node, scope: Scope) -> Any:
        _, agent, item = self.arguments(node, scope)
        alone = Domain(ITEM, lambda other: self.formulas.same(other, item))
        return self.guarded_sum((here, self.worth(node, i, alone)) for here, i in self.agent_cases(agent))

    def worth(self, node: Node, agent: Member, items: Domain) -> Symbolic:
        f = self.formulas
        if f.model.additive:
            amount = self.total(node, items, lambda item: Ratio(f.utility(agent, item)))
        else:
            amount = Ratio(f.worth(item := f.fresh(ITEM), items.condition(item), agent))
        return self.numbers.negate(amount) if f.model.sign < 0 else amount

    def op_entitlement(self, node: Node, scope: Scope) -> Any:
        f, agent = self.formulas, self.arguments(node, scope)[1]
        own = self.guarded_sum((here, Ratio(f.weight(i))) for here, i in self.agent_cases(agent))
        if node.op == "entitlement":
            return own
        return self.numbers.divide(own, self.total(node, self.agents, lambda i: Ratio(f.weight(i))))

    op_weight = op_entitlement

    def op_value(self, node: Node, scope: Scope) -> Any:
        _, agent, items = self.arguments(node, scope)
        return self.guarded_sum((here, self.worth(node, i, items)) for here, i in self.agent_cases(agent))

    def op_allocate(self, node: Node, scope: Scope) -> Any:
        f, problem = self.formulas, node.args[0]
        size = self.op_n(Node("n", "number", (problem,)), scope)
        self.fail(-self.numbers.equal(size, self.numbers.constant(rational(len(node.data)))))
        given = [
            (self.op_item(Node(ITEM, ITEM, data=o), scope), self.op_agent(Node(AGENT, AGENT, data=i), scope))
            for i, bundle in enumerate(node.data)
            for o in bundle
        ]
        # Where it is undefined, two numbers may stand for one item. The first counts, so that it stays an allocation.
        firsts = [f.outside(o, [earlier for earlier, _ in given[:k]]) for k, (o, _) in enumerate(given)]
        cases = list(zip(firsts, given, strict=True))
        return Held(Derived(lambda x, j: f.any(f.all([first, f.same(x, o), f.same(j, i)]) for first, (o, i) in cases)))

    def op_unassigned(self, node: Node, scope: Scope) -> Any:
        self.arguments(node, scope)
        return Held(moves.unassigned())

    def op_give(self, node: Node, scope: Scope) -> Any:
        allocation, item, agent = self.arguments(node, scope)
        receives = partial(self.is_agent, agent)
        return self.suggest(moves.given(self.formulas, allocation.bundles, item, receives, self.is_somebody(agent)))

    def op_swap(self, node: Node, scope: Scope) -> Any:
        f, (allocation, first, second) = self.formulas, self.arguments(node, scope)
        pairs = product(self.agent_cases(first), self.agent_cases(second))
        cases = [(f.both(c, d), moves.swapped(f, allocation.bundles, i, j)) for (c, i), (d, j) in pairs]
        if [case for case, _ in cases] == [TRUE]:
            return self.suggest(cases[0][1])
        return Held(Derived(lambda o, k: f.any(f.both(case, f.owns(swapped, o, k)) for case, swapped in cases)))

    def suggest(self, allocation: Derived) -> Held:
        self.formulas.suggested.append(allocation)
        return Held(allocation)

    def op_valued_by(self, node: Node, scope: Scope) -> Any:
        return self.arguments(node, scope)[0]

    def op_problem_of(self, node: Node, scope: Scope) -> Any:
        self.arguments(node, scope)
        return self.problem

    def op_owner(self, node: Node, scope: Scope) -> Any:
        allocation, item = self.arguments(node, scope)
        return Owner(allocation.bundles, item)

    def op_same(self, node: Node, scope: Scope) -> Any:
        f, (left, right) = self.formulas, self.arguments(node, scope)
        for one, other in ((left, right), (right, left)):
            if isinstance(one, Name | int):
                return self.is_agent(other, one)
            if one is None:
                return -self.is_somebody(other)
        neither = f.both(-self.is_somebody(left), -self.is_somebody(right))
        return f.either(neither, f.some_agent(lambda i: f.both(self.is_agent(left, i), self.is_agent(right, i))))

    # Domains

    def op_agents(self, node: Node, scope: Scope) -> Any:
        self.arguments(node, scope)
        return self.agents if node.op in ("agents", "n") else self.items

    op_items = op_agents

    def op_listed(self, node: Node, scope: Scope) -> Any:
        f, items = self.formulas, self.arguments(node, scope)
        return Domain(ITEM, lambda item: f.any(f.same(item, other) for other in items))

    def op_union(self, node: Node, scope: Scope) -> Any:
        left, right = self.arguments(node, scope)
        return Domain(ITEM, lambda item: self.membership(node, left.condition(item), right.condition(item)))

    op_intersection = op_difference = op_union

    def op_bundle(self, node: Node, scope: Scope) -> Any:
        f, (allocation, agent) = self.formulas, self.arguments(node, scope)
        cases = self.agent_cases(agent)
        return self.narrowed(self.items, lambda o: f.any(f.both(c, f.owns(allocation.bundles, o, i)) for c, i in cases))

    def op_allocations(self, node: Node, scope: Scope) -> Any:
        self.arguments(node, scope)
        return Domain(ALLOCATION if node.op == "allocations" else PARTIAL, value=Held)

    op_partial_allocations = op_allocations

    def op_only(self, node: Node, scope: Scope) -> Any:
        (allocation,) = self.arguments(node, scope)
        return Domain(PARTIAL, built=lambda body: body(allocation))

    def op_join(self, node: Node, scope: Scope) -> Any:
        parts = self.arguments(node, scope)
        return Domain(PARTIAL, built=lambda body: self.formulas.any(self.some(part, body, node) for part in parts))

    def op_choose(self, node: Node, scope: Scope) -> Any:
        domain, options = self.opened(node, scope)
        return Domain(PARTIAL, built=lambda body: self.some(domain, lambda x: self.some(options(x), body, node), node))

    def op_rotations(self, node: Node, scope: Scope) -> Any:
        f, (_, wanted), base = self.formulas, self.opened(node, scope), self.encode(node.args[3], scope).bundles

        def wants(i: Member, j: Member) -> Formula:
            return self.some(wanted(i), lambda k: f.same(k, j), node)

        if f.agents:
            if f.agents > _MOST_AGENTS_IN_CYCLES:
                refuse(node, "has the cycles of many listed agents")
            cycles = [
                (f.all(map(wants, x, x.values())), moves.permuted(f, base, _or_herself(x))) for x in _cycles(f.agents)
            ]
            return Domain(
                PARTIAL, built=lambda body: f.any(f.both(is_wanted, body(Held(b))) for is_wanted, b in cycles)
            )

        def is_wanted(cycle: Name) -> Formula:
            def is_on(i: Member) -> Formula:
                return -f.same(i, f.next_on(cycle, i))

            unwilling = f.some_agent(lambda i: f.both(is_on(i), -wants(i, f.next_on(cycle, i))))
            return f.both(f.some_agent(is_on), -unwilling)

        def example() -> Name:
            content = f.some_agent(lambda i: -f.some_agent(lambda j: f.both(-f.same(i, j), wants(i, j))))
            unwanted = f.some_agent(lambda j: -f.some_agent(lambda i: f.both(-f.same(i, j), wants(i, j))))
            name = f.chosen(cycle := f.fresh(CYCLE), -f.both(content, unwanted), is_wanted(cycle), Reason.CYCLE)
            name.about, name.origin = name.about or (wants,), None
            return name

        def built(body: Callable[[Any], Formula]) -> Formula:
            rotated = moves.permuted(f, base, partial(f.next_on, cycle := f.fresh(CYCLE)))
            return f.some(cycle, f.both(is_wanted(cycle), body(Held(rotated))), Source(node, example))

        return Domain(PARTIAL, built=built)

    def op_subsets(self, node: Node, scope: Scope) -> Any:
        f, whole = self.formulas, self.encode(node.args[0], scope)
        if whole.sort == ITEM:  # any set stands for its part within the whole
            return Domain(SUBSET, value=lambda subset: self.narrowed(whole, lambda item: f.contains(subset, item)))
        if whole.sort != AGENT or whole.listed is None or len(whole.listed) > _MOST_AGENTS_IN_SUBSETS:
            refuse(node, "has sets of many agents, of allocations or of sets")
        chosen = (part for size in range(len(whole.listed) + 1) for part in combinations(whole.listed, size))
        parts = tuple(Domain(AGENT, listed=part) for part in chosen)
        return Domain("agents", lambda part: f.all(map(whole.condition, part.listed)), listed=parts)

    def narrowed(self, domain: Domain, condition: Callable[[Any], Formula]) -> Domain:
        return replace(domain, condition=lambda value: self.formulas.both(domain.condition(value), condition(value)))

    def op_where(self, node: Node, scope: Scope) -> Any:
        return self.narrowed(*self.opened(node, scope))

    def unbeaten(self, node: Node, domain: Domain, score: Callable[[Any], Symbolic]) -> Domain:
        relation = "<" if node.op in ("argmin", "smallest") else ">"

        def is_best(value: Any) -> Formula:
            own = score(value)
            return -self.some(
                replace(domain, example=None), lambda other: self.numbers.compare(relation, score(other), own), node
            )

        return replace(self.narrowed(domain, is_best), best_of=(domain, score, relation))

    def one_of(self, best: Domain, inhabited: Formula) -> Name:
        """Every domain is finite, so it has a best member if it has any."""
        if best.built:
            raise GaveUpError("a general proof cannot name the best of the allocations that a step builds")
        variable = self.formulas.fresh(best.sort)
        name = self.formulas.chosen(variable, inhabited, best.condition(best.value(variable)), Reason.BEST)
        name.about, name.origin = name.about or (best,), None
        return name

    def op_argmin(self, node: Node, scope: Scope) -> Any:
        domain, score = self.opened(node, scope)
        best = self.unbeaten(node, domain, score)
        if domain.listed is not None or domain.built:
            return best
        return replace(best, example=lambda: self.one_of(best, self.inhabited(node.args[0], domain)))

    op_argmax = op_argmin

    # Binders

    def op_exists(self, node: Node, scope: Scope) -> Any:
        if ranges_over_reals(node) and self.formulas.agents:
            return self.over_payments(node, scope)
        way, (domain, body) = 1 if node.op == "exists" else -1, self.opened(node, scope)
        return way * self.some(domain, lambda value: way * body(value), node)

    op_forall = op_exists

    def few_agents(self, node: Node) -> range:
        if not self.formulas.agents:
            refuse(node, "needs the agents listed")
        return range(self.formulas.agents)

    def op_payments(self, node: Node, scope: Scope) -> Any:
        self.arguments(node, scope)
        agents = self.formulas.agents
        return tuple(self.formulas.unknown() for _ in range(agents)) if agents else Domain(PAYMENTS)

    def op_paid(self, node: Node, scope: Scope) -> Any:
        paid, agent = self.arguments(node, scope)
        f = self.formulas
        amounts = ((here, f.variable(paid[i]) if f.agents else f.paid(paid, i)) for here, i in self.agent_cases(agent))
        return self.guarded_sum((here, Ratio(amount)) for here, amount in amounts)

    def over_payments(self, node: Node, scope: Scope) -> Formula:
        """Only where they can be eliminated. One that is inside a sum or a quantifier would not be seen there."""
        f, way, (domain, variable, body) = self.formulas, 1 if node.op == "exists" else -1, node.args
        if any(part.op in BINDERS and part.args[0].op != "agents" and variable in part.free for part in walk(body)):
            refuse(node, "has payments within a binder over more than the agents")
        unknowns = self.op_payments(domain, scope)
        holds, fault = self.isolated(body, {**scope, variable: unknowns})
        found, undefined = (eliminated(f, unknowns, condition) for condition in (way * holds, fault))
        if found is None or undefined is None:
            refuse(node, "has payments that do not enter linearly")
        self.fail(undefined)
        return way * found

    def op_position(self, node: Node, scope: Scope) -> Any:
        cases = self.agent_cases(self.encode(node.args[0], scope))
        return self.guarded_sum((here, Ratio(self.formulas.position(member))) for here, member in cases)

    def op_pick(self, node: Node, scope: Scope) -> Any:
        numbers, position, options = self.numbers, self.op_position(node, scope), node.args[1:]
        self.fail(-numbers.less(position, numbers.constant(rational(len(options)))))
        places = [numbers.equal(position, numbers.constant(rational(k))) for k in range(len(options))]
        cases = [(here, option) for here, option in zip(places, options, strict=True) if here != FALSE]
        return self.guarded_sum((here, self.under(here, option, scope)) for here, option in cases)

    def op_sqrt(self, node: Node, scope: Scope) -> Any:
        return self.numbers.constant(square_root(node.data))

    def op_floor(self, node: Node, scope: Scope) -> Any:
        top, divisors, _ = self.numbers.flat(self.finite(node.args[0], scope))
        if divisors or top.constant is None:
            refuse(node, "rounds a number that varies")
        return self.numbers.constant(rational(int(floor(top.constant))))

    def op_heaviest_walk(self, node: Node, scope: Scope) -> Any:
        agents, (_, source, row, start) = self.few_agents(node), node.args
        steps = [[self.encode(row.args[2], {**scope, source: j, row.args[1]: k}) for k in agents] for j in agents]
        walks = self.heaviest(node, steps)
        return self.guarded_sum((here, walks[i]) for here, i in self.agent_cases(self.encode(start, scope)))

    def op_compare(self, node: Node, scope: Scope) -> Any:
        if node.data in MIRRORED:
            for (side, other), relation in ((node.args, node.data), (node.args[::-1], MIRRORED[node.data])):
                if has_an_extreme(side):
                    return self.compared(side, scope, relation, self.encode(other, scope))
        return super().op_compare(node, scope)

    def compared(self, number: Node, scope: Scope, relation: str, bound: Symbolic) -> Formula:
        """A greatest value is large if some member's is, and small if none's is large. That spares it a name."""
        f, node = self.formulas, number.bare
        value = self.encode(node, scope)  # with its faults
        for factor, extreme in scalings(node):
            scale = self.numbers.flat(self.isolated(factor, scope)[0])
            if scale.infinite == FALSE and f.sign(scale.top) == POSITIVE and self.infinite(bound) == FALSE:
                unscaled = (self.numbers.divide if node.op == "multiply" else self.numbers.multiply)(bound, scale)
                return self.compared(extreme, scope, relation, unscaled)
        domain = self.isolated(node.args[0], scope)[0] if node.op in ("smallest", "largest") else None
        if domain is None or domain.listed is not None:
            return self.numbers.compare(relation, value, bound)
        way = 1 if (">" in relation) == (node.op == "largest") else -1
        inhabited, (variable, body) = self.inhabited(node.args[0], domain), node.args[1:3]

        def best() -> Name:
            scored = self.unbeaten(node, domain, lambda x: self.isolated(body, {**scope, variable: x})[0])
            return self.one_of(scored, inhabited)

        def reaches(member: Any) -> Formula:
            outer, self.fault = self.fault, FALSE
            holds, self.fault = self.compared(body, {**scope, variable: member}, relation, bound), outer
            return way * holds

        found = way * self.some(replace(domain, example=best), reaches, node)
        if len(node.args) == 3 or inhabited == TRUE:
            return found
        return f.branch(inhabited, found, self.numbers.compare(relation, self.isolated(node.args[3], scope)[0], bound))

    def op_count(self, node: Node, scope: Scope) -> Any:
        return self.total(node, self.encode(node.args[0], scope), lambda _: self.numbers.one)

    def op_total(self, node: Node, scope: Scope) -> Any:
        return self.total(node, *self.opened(node, scope))

    def op_product(self, node: Node, scope: Scope) -> Any:
        domain, body = self.opened(node, scope)
        if domain.listed is None:
            if domain.sort not in (AGENT, ITEM):
                refuse(node, "multiplies over allocations or subsets")
            f, member = self.formulas, self.formulas.fresh(domain.sort)
            top, divisors, infinite = self.numbers.flat(body(member))
            if divisors or infinite != FALSE:
                refuse(node, "multiplies any number of quotients")
            if any(f.kind(x) == "root" for x in top.variables):
                refuse(node, "multiplies any number of square roots")
            return Ratio(f.factors(member, f.choose(domain.condition(member), top, f.one)))
        return self.guarded_product(node, ((guard, body(value)) for _, guard, value in self.members(domain)))

    def op_smallest(self, node: Node, scope: Scope) -> Any:
        domain, score = self.opened(node, scope)
        inhabited, default = self.inhabited(node.args[0], domain), None
        if len(node.args) == 3:
            self.fail(-inhabited)
        elif inhabited != TRUE:
            default = self.under(-inhabited, node.args[3], scope)
        if domain.listed is None:
            best = score(domain.value(self.one_of(self.unbeaten(node, domain, score), inhabited)))
            return best if default is None else self.numbers.choose(inhabited, best, default)
        options = [(condition, score(value)) for _, condition, value in self.members(domain)]
        # Some option's guard always holds, so that numbers are in one order even where they are undefined.
        return self.numbers.extreme(node.op == "largest", [*options, (-inhabited, default or self.numbers.zero)])

    op_largest = op_smallest
