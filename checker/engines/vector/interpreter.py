"""The tree on a batch. A guard narrows the batch, so a term is evaluated only where the kernel would reach it."""

from collections.abc import Callable, Iterator
from functools import reduce
from typing import Any

import numpy as np

from checker.engines.budget import spend
from checker.engines.vector import fractions as q
from checker.engines.vector.batches import (
    MOST_ROWS,
    Batch,
    Bundles,
    Tables,
    allocation_blocks,
    orbit_blocks,
    orbit_sizes,
    take,
)
from checker.engines.vector.fractions import Quotient, UnsupportedError
from checker.language.copies import Kinds, if_several, source_of, split, unseen_by
from checker.language.limits import MAX_ENUMERATED, MAX_EXPONENT
from checker.language.models import GOODS
from checker.language.terms import COMPARISONS
from checker.language.tree import AGENT, AGENTS, ALLOCATION, ITEM, ITEMS, NUMBER, PROBLEM, PROCEDURAL, Node

_WORK_FOR_A_NODE, _WORK_FOR_A_ROW = 8e-6, 3e-8
# A set of agents or items is a bit mask, and nobody is -1. A variable's value comes with the batch that it is for.
Scope = dict[Node, tuple[Any, Batch]]
Members = Iterator[tuple[Batch, Any]]
Undecided = Callable[[], Any] | None
_FOLDS = {"total": q.add, "product": q.multiply, "smallest": q.least, "largest": q.greatest}
_ARITHMETIC = {"multiply": q.multiply, "divide": q.divide, "minimum": q.least, "maximum": q.greatest}
_MOST_SUBSET_ITEMS = 26
_MOST_HELD = 500_000
READ_IN_PLACE = frozenset({"problem", "problem_of", "allocations", "partial_allocations", "subsets"})  # by their users
REFUSED = frozenset(
    {"mechanism", "eps", "table", "bids", "greedy", "algorithm", "reports", "misreports", "given"}
).union(
    {"payments", "lotteries", "paid", "outcomes", "heaviest_walk", "reals", "real", "payment"},
    {"without", "with_weight", "sqrt"},
    PROCEDURAL,
)


class Interpreter:
    """All problems in the tree are taken to be the same one, which differs from row to row of the root batch."""

    def __init__(
        self, tables: Tables, remember: frozenset[Node], tick: Callable[[], None], kinds: Kinds | None = None
    ) -> None:
        self._kinds = kinds  # the copies that every table has
        self.tables, self.remember, self.tick = tables, remember, tick
        self.root = Batch(tables.count)
        self._table_numbers = np.arange(tables.count) if tables.count > 1 else 0

    def evaluate(self, node: Node, batch: Batch, scope: Scope) -> Any:
        if node.op == "variable":
            return batch.fetch(*scope[node])
        spend(_WORK_FOR_A_NODE + _WORK_FOR_A_ROW * batch.size)
        if node.op not in _RULES:
            raise UnsupportedError(f"numpy does not evaluate `{node.op}`")
        _refuse_a_view(node)
        if node in self.remember and (not node.may_fail or self._is_constant(node, scope)):
            return self._once(node, batch, scope, lambda home: _RULES[node.op](self, node, home, scope))
        return _RULES[node.op](self, node, batch, scope)

    def _is_constant(self, node: Node, scope: Scope) -> bool:
        """Whether it is the same in every row, so that it is defined in all of them or in none."""
        return self.tables.count == 1 and all(isinstance(scope[variable][0], int) for variable in node.whole)

    def _once(self, node: Node, batch: Batch, scope: Scope, compute: Callable[[Batch], Any]) -> Any:
        """Computed in the outermost batch that has its variables. Only for what is defined everywhere."""
        values = [scope[variable] for variable in node.whole]
        home = max((at for x, at in values if not isinstance(x, int)), key=lambda at: at.depth, default=self.root)
        key = (node, *[x if isinstance(x, int) else (id(x),) for x, _ in values])
        if key not in home.known:
            home.known[key] = compute(home), values
        return batch.fetch(home.known[key][0], home)

    def arguments(self, node: Node, batch: Batch, scope: Scope) -> list[Any]:
        return [self.evaluate(arg, batch, scope) for arg in node.args]

    def only(self, wanted: Any, node: Node, batch: Batch, scope: Scope) -> Any:
        """The node where `wanted` holds, which it does somewhere. Elsewhere the result means nothing."""
        if not isinstance(wanted, np.ndarray):
            return self.evaluate(node, batch, scope)
        count = np.count_nonzero(wanted)
        if count == batch.size or (not node.may_fail and count > batch.size / 2):
            return self.evaluate(node, batch, scope)
        rows = np.flatnonzero(wanted)
        value = self.evaluate(node, batch.part(rows), scope)
        if node.sort == NUMBER:
            return q.scattered(value, rows, batch.size)
        result = np.zeros(batch.size, bool)
        result[rows] = value
        return result

    # Constants, problems and allocations

    def op_truth(self, node: Node, batch: Batch, scope: Scope) -> Any:
        return np.bool_(node.data)

    def op_number(self, node: Node, batch: Batch, scope: Scope) -> Any:
        return Quotient.of(node.data)

    def op_infinity(self, node: Node, batch: Batch, scope: Scope) -> Any:
        return q.INFINITE

    def op_nobody(self, node: Node, batch: Batch, scope: Scope) -> Any:
        return -1

    def op_agent(self, node: Node, batch: Batch, scope: Scope) -> Any:
        if node.data >= (self.tables.n if node.op == "agent" else self.tables.m):
            raise UnsupportedError("a missing agent or item")
        return node.data

    op_item = op_agent

    def op_named(self, node: Node, batch: Batch, scope: Scope) -> Any:
        return self.evaluate(node.args[0], batch, scope)

    def table(self, problem: Node, batch: Batch, scope: Scope) -> Any:
        _refuse_a_view(problem)
        if problem.may_fail:
            self.evaluate(problem.args[0], batch, scope)
        return batch.fetch(self._table_numbers, self.root)

    def somebody(self, node: Node, batch: Batch, scope: Scope) -> Any:
        agent = self.evaluate(node, batch, scope)
        if np.any(agent < 0):
            raise UnsupportedError("the owner of an unallocated item")
        return agent

    def op_n(self, node: Node, batch: Batch, scope: Scope) -> Any:
        self.table(node.args[0], batch, scope)
        return Quotient.of(self.tables.n if node.op == "n" else self.tables.m)

    op_m = op_n

    def op_utility(self, node: Node, batch: Batch, scope: Scope) -> Any:
        table, agent = self.table(node.args[0], batch, scope), self.somebody(node.args[1], batch, scope)
        return self.tables.utility(table, agent, self.evaluate(node.args[2], batch, scope))

    def op_value(self, node: Node, batch: Batch, scope: Scope) -> Any:
        table, agent = self.table(node.args[0], batch, scope), self.somebody(node.args[1], batch, scope)
        items = self.evaluate(node.args[2], batch, scope)
        if not isinstance(agent, int) or node.args[2].op != "bundle":
            return self.tables.value(table, agent, items)
        if (key := (agent, id(items))) not in batch.known:
            batch.known[key] = self.tables.value(table, agent, items), items
        return batch.known[key][0]

    def op_entitlement(self, node: Node, batch: Batch, scope: Scope) -> Any:
        table, agent = self.table(node.args[0], batch, scope), self.somebody(node.args[1], batch, scope)
        listed = (node.model or GOODS).listed_weights
        if len(listed) not in (0, self.tables.n):
            raise UnsupportedError("weights for another number of agents")
        weights = [*map(Quotient.of, listed)] or [self.tables.entitlement(table, i) for i in range(self.tables.n)]
        own = weights[0]
        for i, weight in enumerate(weights[1:], 1):
            own = q.select(agent == i, weight, own)
        return q.divide(own, reduce(q.add, weights)) if node.op == "weight" else own

    op_weight = op_entitlement

    def op_allocate(self, node: Node, batch: Batch, scope: Scope) -> Any:
        if len(node.data) != self.tables.n or any(o >= self.tables.m for bundle in node.data for o in bundle):
            raise UnsupportedError("an allocation of another size")
        return Bundles(sum(1 << o for o in bundle) for bundle in node.data)

    op_valued_by = op_named

    def op_owner(self, node: Node, batch: Batch, scope: Scope) -> Any:
        bundles, item = self.arguments(node, batch, scope)
        return sum((agent + 1) * (mask >> item & 1) for agent, mask in enumerate(bundles)) - 1

    def op_same(self, node: Node, batch: Batch, scope: Scope) -> Any:
        return np.equal(*self.arguments(node, batch, scope))

    # Sets of agents and items

    def op_agents(self, node: Node, batch: Batch, scope: Scope) -> Any:
        self.table(node.args[0], batch, scope)
        return 2 ** (self.tables.n if node.op == "agents" else self.tables.m) - 1

    op_items = op_agents

    def op_listed(self, node: Node, batch: Batch, scope: Scope) -> Any:
        return reduce(int.__or__, [1 << item for item in self.arguments(node, batch, scope)], 0)

    def op_union(self, node: Node, batch: Batch, scope: Scope) -> Any:
        left, right = self.arguments(node, batch, scope)
        return left | right if node.op == "union" else left & (right if node.op == "intersection" else ~right)

    op_intersection = op_difference = op_union

    def op_bundle(self, node: Node, batch: Batch, scope: Scope) -> Any:
        bundles, agent = self.evaluate(node.args[0], batch, scope), self.somebody(node.args[1], batch, scope)
        return bundles[agent] if isinstance(agent, int) else sum(mask * (agent == i) for i, mask in enumerate(bundles))

    def bits(self, domain: Node, batch: Batch, scope: Scope) -> Iterator[tuple[int, Any]]:
        """Each agent or item that is a member in some row, and in which."""
        mask = self.evaluate(domain, batch, scope)
        for member in range(self.tables.n if domain.sort == AGENTS else self.tables.m):
            belongs = np.not_equal(mask & 1 << member, 0)
            if belongs.any():
                yield member, belongs

    def op_where(self, node: Node, batch: Batch, scope: Scope) -> Any:
        (domain, variable, body), mask = node.args, 0
        best = None if node.op == "where" else self.folded(node, batch, scope)[0]
        for member, belongs in self.bits(domain, batch, scope):
            value = self.only(belongs, body, batch, {**scope, variable: (member, batch)})
            kept = belongs & (value if best is None else q.compare(np.equal, value, best))
            mask = mask + (kept if isinstance(kept, np.ndarray) else int(kept)) * (1 << member)
        return mask

    op_argmin = op_argmax = op_where

    # Domains of allocations and subsets come in pieces, which bounds the memory

    def kinds(self, binder: Node, scope: Scope) -> Kinds | None:
        """The copies that a binder over allocations cannot tell apart in any row. `kernel.orbits` has the argument."""
        if not (self._kinds and source_of(binder.args[0]) and (kinds := unseen_by(binder, self._kinds))):
            return None
        for variable in binder.whole:
            if variable.sort in (AGENT, AGENTS, PROBLEM):
                continue
            value = scope[variable][0]
            for mask in value if variable.sort == ALLOCATION else [1 << value if variable.sort == ITEM else value]:
                if isinstance(mask, np.ndarray):
                    if self.tables.n**self.tables.m > MAX_ENUMERATED:
                        raise UnsupportedError("the copies differ from row to row")
                    return None
                kinds = split(kinds, [mask >> item & 1 for item in range(self.tables.m)].__getitem__)
        return if_several(kinds)

    def members(
        self, domain: Node, batch: Batch, scope: Scope, undecided: Undecided = None, kinds: Kinds | None = None
    ) -> Members:
        """Pieces of the domain, each a batch with sorted rows and a member for each row. With kinds, one an orbit."""
        domain = domain.bare
        if domain.op in ("where", "argmin", "argmax") and source_of(domain) and self._is_constant(domain, scope):
            blocks = self._held(domain, scope, kinds, max(MOST_ROWS // batch.size, 64))
            return self._crossed(batch, blocks, undecided)
        return self._members(domain, batch, scope, undecided, kinds)

    def _held(self, domain: Node, scope: Scope, kinds: Kinds | None, most: int) -> Iterator[Bundles]:
        """A narrowed domain that is the same in every row. Once it has been listed to its end, it is kept."""
        key = ("members", domain, kinds, *[scope[variable][0] for variable in domain.whole])
        known = self.root.known.get(key)
        seen, size = [], 0
        for block in (x for _, x in self._members(domain, self.root, scope, None, kinds)) if known is None else known:
            if (size := size + len(block[0])) <= _MOST_HELD:
                seen.append(block)
            for start in range(0, len(block[0]), most):
                yield take(block, slice(start, start + most))
        if known is None and size <= _MOST_HELD:
            self.root.known[key] = [Bundles(map(np.concatenate, zip(*seen, strict=True)))] if seen else []

    def _members(self, domain: Node, batch: Batch, scope: Scope, undecided: Undecided, kinds: Kinds | None) -> Members:
        if domain.op in ("allocations", "partial_allocations"):
            self.table(domain.args[0], batch, scope)
            most = max(MOST_ROWS // batch.size, 64)
            n, partial = self.tables.n, domain.op != "allocations"
            blocks = (
                orbit_blocks(n, kinds, partial, most) if kinds else allocation_blocks(n, self.tables.m, partial, most)
            )
            yield from self._crossed(batch, blocks, undecided)
        elif domain.op == "subsets" and domain.args[0].sort in (AGENTS, ITEMS):
            whole = self.evaluate(domain.args[0], batch, scope)
            for piece, subset in self._crossed(batch, _subsets(int(np.bitwise_or.reduce(whole, None))), undecided):
                yield from _kept(piece, subset, subset & ~take(whole, piece.rows) == 0)
        elif domain.op in ("where", "argmin", "argmax"):
            best = None if domain.op == "where" else self._best(domain, batch, scope)
            for piece, member in self.members(domain.args[0], batch, scope, undecided, kinds):
                value = self.evaluate(domain.args[2], piece, {**scope, domain.args[1]: (member, piece)})
                yield from _kept(
                    piece, member, value if best is None else q.compare(np.equal, value, piece.fetch(best, batch))
                )
        else:
            raise UnsupportedError(f"numpy does not range over `{domain.op}`")

    def _best(self, domain: Node, batch: Batch, scope: Scope) -> Any:
        if domain.may_fail:
            return self.folded(domain, batch, scope)[0]
        return self._once(domain, batch, scope, lambda home: self.folded(domain, home, scope)[0])

    def _crossed(self, batch: Batch, blocks: Iterator[Any], undecided: Undecided) -> Members:
        for block in blocks:
            width = len(block[0] if isinstance(block, Bundles) else block)
            rows = np.flatnonzero(undecided()) if undecided else np.arange(batch.size)
            if not len(rows):
                return
            for start in range(0, len(rows), step := max(1, MOST_ROWS // width)):
                self.tick()
                some = rows[start : start + step]
                yield (
                    batch.part(np.repeat(some, width)),
                    block if len(some) == 1 else take(block, np.tile(np.arange(width), len(some))),
                )

    # Logic

    def op_and(self, node: Node, batch: Batch, scope: Scope) -> Any:
        going: Any = np.True_  # the rows that no argument has settled yet
        for position, arg in enumerate(node.args):
            if not going.any():
                break
            value = self.only(going, arg, batch, scope)
            goes_on_if_true = node.op == "and" or (node.op == "implies" and position == 0)
            going = going & (value if goes_on_if_true else ~value)
        return going if node.op == "and" else ~going

    op_or = op_implies = op_and

    def op_not(self, node: Node, batch: Batch, scope: Scope) -> Any:
        return ~self.evaluate(node.args[0], batch, scope)

    def op_iff(self, node: Node, batch: Batch, scope: Scope) -> Any:
        return np.equal(*self.arguments(node, batch, scope))

    def op_when(self, node: Node, batch: Batch, scope: Scope) -> Any:
        return self._choose(self.evaluate(node.args[0], batch, scope), node.args[1], node.args[2], batch, scope)

    def _choose(self, condition: Any, then: Node, otherwise: Node, batch: Batch, scope: Scope) -> Any:
        if condition.all() or not condition.any():
            return self.evaluate(then if condition.all() else otherwise, batch, scope)
        x, y = self.only(condition, then, batch, scope), self.only(~condition, otherwise, batch, scope)
        return q.select(condition, x, y) if then.sort == NUMBER else np.where(condition, x, y)

    def op_exists(self, node: Node, batch: Batch, scope: Scope) -> Any:
        (domain, variable, body), deciding = node.args, node.op == "exists"
        if domain.sort in (AGENTS, ITEMS):
            found: Any = np.False_
            for member, belongs in self.bits(domain, batch, scope):
                if (wanted := belongs if body.may_fail else belongs & ~found).any():
                    value = self.only(wanted, body, batch, {**scope, variable: (member, batch)})
                    found = found | (wanted & (value if deciding else ~value))
        else:
            found = np.zeros(batch.size, bool)
            undecided = None if node.may_fail else lambda: ~found
            for piece, member in self.members(domain, batch, scope, undecided, self.kinds(node, scope)):
                value = self.evaluate(body, piece, {**scope, variable: (member, piece)})
                found[piece.rows_in(batch)[np.broadcast_to(value == deciding, piece.size)]] = True
        return found if deciding else ~found

    op_forall = op_exists

    # Numbers

    def op_position(self, node: Node, batch: Batch, scope: Scope) -> Any:
        member = self.somebody(node.args[0], batch, scope)
        return Quotient(
            q.Whole(member if isinstance(member, np.ndarray) else int(member), max(self.tables.n, self.tables.m))
        )

    def op_pick(self, node: Node, batch: Batch, scope: Scope) -> Any:
        member, options, result = self.somebody(node.args[0], batch, scope), node.args[1:], None
        if np.any(member >= len(options)):
            raise UnsupportedError("a member without an option")
        for number in np.unique(member).tolist():
            value = self.only(member == number, options[number], batch, scope)
            result = value if result is None else q.select(member == number, value, result)
        return result

    def op_power(self, node: Node, batch: Batch, scope: Scope) -> Any:
        base, exponent = (number.finite() for number in self.arguments(node, batch, scope))
        top, bottom = (np.asarray(part.values, object) for part in exponent)
        if np.any(top % bottom != 0) or np.any(abs(top // bottom) > MAX_EXPONENT):
            raise UnsupportedError("an exponent that is not a small whole number")
        times, result = np.asarray(top // bottom, np.int64)[()], Quotient.of(1)
        for bit in reversed(range(int(np.max(abs(times))).bit_length())):
            result = q.multiply(result, result)
            result = q.select(abs(times) >> bit & 1 == 1, q.multiply(result, base), result)
        return q.select(times < 0, q.divide(Quotient.of(1), q.select(times < 0, result, Quotient.of(1))), result)

    def op_compare(self, node: Node, batch: Batch, scope: Scope) -> Any:
        result = q.compare(COMPARISONS[node.data], *self.arguments(node, batch, scope))
        return result if isinstance(result, np.ndarray) else np.bool_(result)

    def op_add(self, node: Node, batch: Batch, scope: Scope) -> Any:
        numbers = self.arguments(node, batch, scope)
        if node.may_be_infinite and node.op not in ("minimum", "maximum", "abs"):
            numbers = [number.finite() for number in numbers]
        if node.op in ("negate", "subtract"):
            numbers[-1] = q.negate(numbers[-1])
        return q.absolute(numbers[0]) if node.op == "abs" else reduce(_ARITHMETIC.get(node.op, q.add), numbers)

    op_subtract = op_negate = op_multiply = op_divide = op_abs = op_minimum = op_maximum = op_add

    def op_floor(self, node: Node, batch: Batch, scope: Scope) -> Any:
        return q.floor(self.evaluate(node.args[0], batch, scope).finite())

    def op_count(self, node: Node, batch: Batch, scope: Scope) -> Any:
        domain, count = node.args[0], np.zeros(batch.size, np.int64)
        if domain.sort in (AGENTS, ITEMS):
            count += sum(belongs for _, belongs in self.bits(domain, batch, scope))
        elif self.kinds(node, scope):
            each = Node("variable", ALLOCATION, data="a"), Node("number", NUMBER, data=1)
            return self.op_total(Node("total", NUMBER, (domain, *each)), batch, scope)
        else:
            for piece, _ in self.members(domain, batch, scope):
                count += np.bincount(piece.rows_in(batch), minlength=batch.size)
        return Quotient(q.Whole(count, int(count.max())))

    def folded(self, node: Node, batch: Batch, scope: Scope) -> tuple[Quotient, Any]:
        """The bodies combined, and the rows in which there are any."""
        combine = _FOLDS[{"argmin": "smallest", "argmax": "largest"}.get(node.op, node.op)]
        result, inhabited = q.ZERO, np.False_
        for belongs, value in self._bodies(node, combine, batch, scope):
            merged = (
                q.select(inhabited, combine(result, value), value) if not inhabited.all() else combine(result, value)
            )
            result, inhabited = q.select(belongs, merged, result), inhabited | belongs
        return result, inhabited

    def _bodies(self, node: Node, combine: q.Combine, batch: Batch, scope: Scope) -> Iterator[tuple[Any, Quotient]]:
        def checked(value: Quotient) -> Quotient:
            return value.finite() if node.may_be_infinite and combine in (q.add, q.multiply) else value

        domain, variable, body = node.args[:3]
        if domain.sort in (AGENTS, ITEMS):
            for member, belongs in self.bits(domain, batch, scope):
                yield belongs, checked(self.only(belongs, body, batch, {**scope, variable: (member, batch)}))
            return
        kinds = None if combine is q.multiply else self.kinds(node, scope)
        for piece, member in self.members(domain, batch, scope, None, kinds):
            value = checked(self.evaluate(body, piece, {**scope, variable: (member, piece)}))
            if kinds and combine is q.add:
                value = q.multiply(value, orbit_sizes(member, kinds))
            rows, value = q.fold(combine, piece.rows_in(batch), value)
            belongs = np.zeros(batch.size, bool)
            belongs[rows] = True
            yield belongs, q.scattered(value, rows, batch.size)

    def op_total(self, node: Node, batch: Batch, scope: Scope) -> Any:
        result, inhabited = self.folded(node, batch, scope)
        if inhabited.all():
            return result
        if node.op in ("total", "product"):
            return q.select(inhabited, result, Quotient.of(int(node.op == "product")))
        if len(node.args) == 3:
            raise UnsupportedError("the least or greatest of nothing")
        return q.select(inhabited, result, self.only(~inhabited, node.args[3], batch, scope))

    op_product = op_smallest = op_largest = op_total

    def op_expected(self, node: Node, batch: Batch, scope: Scope) -> Any:
        """Of a uniform lottery: the others are domains that `members` refuses."""
        return q.divide(
            self.op_total(Node("total", NUMBER, node.args), batch, scope), self.op_count(node, batch, scope)
        )


def _refuse_a_view(node: Node) -> None:
    if node.on_view:
        raise UnsupportedError("numpy does not evaluate `without` or `with_weight`")


def _kept(piece: Batch, member: Any, condition: Any) -> Members:
    if np.all(condition):
        yield piece, member
    elif np.any(condition):
        rows = np.flatnonzero(condition)
        yield piece.part(rows), take(member, rows)


def _subsets(mask: int) -> Iterator[Any]:
    positions = [k for k in range(mask.bit_length()) if mask >> k & 1]
    if len(positions) > _MOST_SUBSET_ITEMS:
        raise UnsupportedError("too many subsets")
    for start in range(0, 2 ** len(positions), MOST_ROWS):
        numbers = np.arange(start, min(start + MOST_ROWS, 2 ** len(positions)))
        yield sum(((numbers >> k & 1) << position for k, position in enumerate(positions)), 0 * numbers)


_RULES = {name.removeprefix("op_"): rule for name, rule in vars(Interpreter).items() if name.startswith("op_")}
