"""A quantifier over real unknowns on one table, as linear inequalities.

There is one unknown for each key, and a last one that stands for 1. A lottery has one for each allocation, and their
sum stands for 1. So every inequality is homogeneous, and a solution is scaled afterwards.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from functools import reduce
from typing import Any, NamedTuple, Protocol

from checker.kernel.simplex import Inequality, Refutation, decide
from checker.kernel.values import INFINITY, Point, Points, Scope, key_of
from checker.language.errors import ClaimError
from checker.language.limits import MAX_COEFFICIENTS
from checker.language.terms import COMPARISONS, UndefinedError
from checker.language.tree import Node, is_of_reals

_MOST_CASES, _MOST_SYSTEMS = 2000, 5000
_REFUTATIONS_KEPT = 4  # for an explanation
_OPPOSITE = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "==": "!=", "!=": "=="}


class NotLinearError(Exception):
    """It is not a small combination of linear inequalities."""


class Evaluator(Protocol):
    """The kernel, which gives the value of each part that has no unknown."""

    zero: Any
    one: Any
    tick: Callable[[], None]

    def evaluate(self, node: Node, scope: Scope) -> Any: ...


class Joined(NamedTuple):
    every: bool
    parts: tuple[Any, ...]


class Support(NamedTuple):
    """That one allocation has a chance above 0, or that it has none. As an inequality it would be a whole row."""

    unknown: int
    has_a_chance: bool

    def holds(self, point: tuple[Any, ...]) -> bool:
        return bool(point[self.unknown] > 0) == self.has_a_chance


Condition = bool | Inequality | Support | Joined
# Conditions that cover every point, each with a constant or a tuple of coefficients.
Cases = list[tuple[Condition, Any]]


def joined(every: bool, parts: Iterable[Condition]) -> Condition:
    kept: list[Condition] = []
    for part in parts:
        if part is (not every):
            return part
        if part is not every:
            kept += part.parts if isinstance(part, Joined) and part.every == every else [part]
    return Joined(every, tuple(kept)) if len(kept) > 1 else kept[0] if kept else every


def both(*parts: Condition) -> Condition:
    return joined(True, parts)


def either(*parts: Condition) -> Condition:
    return joined(False, parts)


def _holds(condition: Condition, point: tuple[Any, ...]) -> bool:
    if isinstance(condition, Joined):
        return (all if condition.every else any)(_holds(part, point) for part in condition.parts)
    return condition if isinstance(condition, bool) else condition.holds(point)


class LinearReader(ABC):
    """Reads a statement as conditions on linear forms. A form is a tuple, and a constant is not."""

    def __init__(self, kernel: Evaluator) -> None:
        self.kernel = kernel
        self._faults: list[Condition] = []  # under which the statement is undefined

    @abstractmethod
    def is_known(self, node: Node) -> bool:
        """Whether it has no unknown."""

    @abstractmethod
    def _form(self, x: Any) -> Any: ...

    @abstractmethod
    def _plus(self, x: Any, y: Any) -> Any: ...

    @abstractmethod
    def _times(self, x: Any, y: Any) -> Any: ...

    @abstractmethod
    def _inequality(self, gap: Any, strict: bool, origin: Any) -> Condition:
        """That the form is at least 0, or above it."""

    # Each of these is given the condition under which the kernel would reach the node.

    def _constant(self, node: Node, scope: Scope, reached: Condition, otherwise: Any) -> Any:
        self.kernel.tick()
        try:
            return self.kernel.evaluate(node, scope)
        except UndefinedError:
            self._faults.append(reached)
            return otherwise

    def truth(self, node: Node, scope: Scope, wanted: bool, reached: Condition) -> Condition:
        """When the node has the wanted truth value."""
        self.kernel.tick()
        op, args = node.op, node.args
        if self.is_known(node):
            return bool(self._constant(node, scope, reached, False)) == wanted
        if op in ("named", "not"):
            return self.truth(args[0], scope, wanted == (op == "named"), reached)
        if op in ("and", "or", "implies"):
            parts = []
            for k, arg in enumerate(args):
                is_negated = (op, k) == ("implies", 0)
                parts.append(self.truth(arg, scope, wanted != is_negated, reached))
                if parts[-1] is ((op == "and") != wanted):  # it is settled, and the kernel would stop here too
                    break
                if any(later.may_fail for later in args[k + 1 :]):
                    reached = both(reached, self.truth(arg, scope, op == "and" or is_negated, reached))
            return joined((op == "and") == wanted, parts)
        if op == "iff":
            sides = self._both_ways(args[0], scope, reached)
            return either(*(both(c, self.truth(args[1], scope, value == wanted, reached)) for c, value in sides))
        if op == "when":
            branches = self._branches(node, scope, reached)
            return either(*(both(c, self.truth(arg, scope, wanted, both(reached, c))) for c, arg in branches))
        if op in ("forall", "exists"):
            every, parts = (op == "forall") == wanted, []
            for inside, outside, member in self.members(args[0], scope, reached):
                holds = self.truth(args[2], {**scope, args[1]: member}, wanted, both(reached, inside))
                parts.append(joined(not every, [outside if every else inside, holds]))
            return joined(every, parts)
        if op == "compare":
            relation = node.data if wanted else _OPPOSITE[node.data]
            pairs = self._pairs(*(self.number(arg, scope, reached) for arg in args))
            return either(*(both(c, self._compared(x, relation, y, (node, scope))) for c, x, y in pairs))
        raise NotLinearError

    def _both_ways(self, node: Node, scope: Scope, reached: Condition) -> list[tuple[Condition, bool]]:
        return [(self.truth(node, scope, value, reached), value) for value in (True, False)]

    def _branches(self, when: Node, scope: Scope, reached: Condition) -> list[tuple[Condition, Node]]:
        sides = self._both_ways(when.args[0], scope, reached)
        return [(c, when.args[1 if value else 2]) for c, value in sides if c is not False]

    def members(self, node: Node, scope: Scope, reached: Condition) -> list[tuple[Condition, Condition, Any]]:
        """Each candidate, with when it belongs and when it does not."""
        if is_of_reals(node := node.bare):
            raise NotLinearError
        if self.is_known(node):
            if isinstance(domain := self._constant(node, scope, reached, ()), Iterable):
                return [(True, False, member) for member in domain]
        elif node.op == "where":
            narrowed = []
            for inside, outside, member in self.members(node.args[0], scope, reached):
                inner, there = {**scope, node.args[1]: member}, both(reached, inside)
                meets, fails = (self.truth(node.args[2], inner, wanted, there) for wanted in (True, False))
                narrowed.append((both(inside, meets), either(outside, fails), member))
            return narrowed
        raise NotLinearError

    def number(self, node: Node, scope: Scope, reached: Condition) -> Cases:
        node, zero = node.bare, self.kernel.zero
        op, args = node.op, node.args
        if self.is_known(node):
            return [(True, self._constant(node, scope, reached, zero))]
        if op == "when":
            branches = self._branches(node, scope, reached)
            return [(both(c, d), x) for c, arg in branches for d, x in self.number(arg, scope, both(reached, c))]
        if op in ("total", "count", "smallest", "largest"):
            return self._folded(node, scope, reached)
        if op not in ("add", "subtract", "negate", "multiply", "divide", "abs", "minimum", "maximum"):
            raise NotLinearError
        numbers = [self.number(arg, scope, reached) for arg in args]
        if op in ("subtract", "negate", "abs"):
            negated = [(c, self._times(x, -self.kernel.one)) for c, x in numbers[-1]]
            numbers = [*numbers, negated] if op == "abs" else [*numbers[:-1], negated]
        if op in ("abs", "minimum", "maximum"):
            return self._extreme(numbers, op != "minimum")
        if op == "divide":
            numbers[1] = self._inverted(numbers[1], reached)
        return self._combined(self._times if op in ("multiply", "divide") else self._plus, numbers)

    def _folded(self, node: Node, scope: Scope, reached: Condition) -> Cases:
        members, terms = self.members(node.args[0], scope, reached), list[Cases]()
        adds = node.op in ("total", "count")
        for inside, outside, member in members:
            cases: Cases = [(True, self.kernel.one)]
            if node.op != "count":
                cases = self.number(node.args[2], {**scope, node.args[1]: member}, both(reached, inside))
            absent: Cases = [] if outside is False else [(outside, self.kernel.zero if adds else None)]
            terms.append([(both(inside, c), x) for c, x in cases] + absent)
        if adds:
            return self._combined(self._plus, [[(True, self.kernel.zero)], *terms])
        cases = self._extreme(terms, node.op == "largest")
        if (empty := both(*(outside for _, outside, _ in members))) is False:
            return cases
        if len(node.args) == 3:
            self._faults.append(both(reached, empty))
            return [*cases, (empty, self.kernel.zero)]
        return cases + [(both(empty, c), x) for c, x in self.number(node.args[3], scope, both(reached, empty))]

    def _combined(self, combine: Callable[[Any, Any], Any], numbers: list[Cases]) -> Cases:
        return reduce(lambda left, right: [(c, combine(x, y)) for c, x, y in self._pairs(left, right)], numbers)

    def _extreme(self, numbers: list[Cases], greatest: bool) -> Cases:
        """Where a number is None, it does not take part."""

        def beats(x: Any, rivals: Cases) -> Condition:
            relation = ">=" if greatest else "<="
            return either(*(both(c, y is None or self._compared(x, relation, y)) for c, y in rivals))

        return [
            (both(c, *(beats(x, rivals) for rivals in numbers if rivals is not own)), x)
            for own in numbers
            for c, x in own
            if x is not None
        ]

    def _pairs(self, left: Cases, right: Cases) -> list[tuple[Condition, Any, Any]]:
        if len(left) * len(right) > _MOST_CASES:
            raise NotLinearError
        return [(met, x, y) for c, x in left for d, y in right if (met := both(c, d)) is not False]

    def _inverted(self, cases: Cases, reached: Condition) -> Cases:
        if any(isinstance(x, tuple) or finite(x) == 0 for _, x in cases):
            raise NotLinearError
        return [(c, self.kernel.one / x) for c, x in cases]

    def _compared(self, x: Any, relation: str, y: Any, origin: Any = None) -> Condition:
        if x is INFINITY or y is INFINITY or not (isinstance(x, tuple) or isinstance(y, tuple)):
            return bool(COMPARISONS[relation](*(self.kernel.zero if isinstance(z, tuple) else z for z in (x, y))))
        if relation in ("==", "!="):
            halves = (">=", "<=") if relation == "==" else (">", "<")
            return joined(relation == "==", [self._compared(x, half, y, origin) for half in halves])
        large, small = (x, y) if ">" in relation else (y, x)
        gap = self._plus(large, self._times(self._form(small), -self.kernel.one))
        return self._inequality(gap, "=" not in relation, origin and (*origin, relation))


class LinearQuestion(LinearReader):
    """Whether some point proves this `exists` or refutes this `forall`."""

    def __init__(self, kernel: Evaluator, quantifier: Node, scope: Scope, points: Points) -> None:
        super().__init__(kernel)
        self.points, self.variable = points, quantifier.args[1]
        self._width, self._written = len(points.keys) + (not points.are_lotteries), 0
        self.unit = (kernel.one,) * self._width if points.are_lotteries else self._sum_of({len(points.keys)})
        self.refutations: list[Refutation] = []  # of the first few systems
        self.systems_refuted = 0
        self._wanted = self.truth(quantifier.args[2], scope, quantifier.op == "exists", True)

    def candidates(self) -> Iterator[Point]:
        """A point where the body is undefined, or else one that settles the quantifier. If none comes, none exists."""
        for condition in (either(*self._faults), self._wanted):
            self.refutations, self.systems_refuted = [], 0
            if self.unit and (found := self._solve([Inequality(self.unit, True)], [condition])):
                scale = sum((c * x for c, x in zip(self.unit, found, strict=True)), self.kernel.zero)
                yield Point(self.points.keys, tuple(x / scale for x in found[: len(self.points.keys)]))
                raise NotLinearError  # it was not accepted

    def system_at(self, point: Point) -> list[Inequality]:
        """Inequalities that hold at a point which settles the quantifier, and that make others settle it too.

        That an allocation has a chance is left out, as it holds in the limit.
        """
        numbers = (*point.numbers, self.kernel.one)[: self._width]

        def rows(condition: Condition) -> list[Inequality]:
            if isinstance(condition, Joined):
                parts = [part for part in condition.parts if _holds(part, numbers)]
                return [row for part in (parts if condition.every else parts[:1]) for row in rows(part)]
            if isinstance(condition, Support) and not condition.has_a_chance:
                return [Inequality(self._times(self._sum_of({condition.unknown}), -self.kernel.one), False)]
            return [condition] if isinstance(condition, Inequality) else []

        return rows(self._wanted)

    def _solve(self, rows: list[Inequality], pending: list[Condition]) -> tuple[Any, ...] | None:
        """Each "or" is split only once a solution of the rest breaks it."""
        whole = both(*pending)
        parts = list(whole.parts) if isinstance(whole, Joined) and whole.every else [whole]
        if whole is False:
            return None
        supports = dict.fromkeys(part for part in parts if isinstance(part, Support))
        drawn = [each.unknown for each in supports if each.has_a_chance]
        self._check_room(len(rows) + len(drawn))
        rows = rows + [part for part in parts if isinstance(part, Inequality)]
        rows += [Inequality(self._sum_of({unknown}), True) for unknown in drawn]
        if barred := {each.unknown for each in supports if not each.has_a_chance}:
            rows.append(Inequality(self._times(self._sum_of(barred), -self.kernel.one), False))
        choices = [part for part in parts if isinstance(part, Joined)]
        if isinstance(found := decide(rows, self.kernel.one, self.kernel.tick), Refutation):
            self.systems_refuted += 1
            if self.systems_refuted <= _REFUTATIONS_KEPT:
                self.refutations.append(found)
            if self.systems_refuted > _MOST_SYSTEMS:
                raise NotLinearError
            return None
        if (broken := next((choice for choice in choices if not _holds(choice, found)), None)) is None:
            return found
        others: list[Condition] = [choice for choice in choices if choice is not broken]
        return next(filter(None, (self._solve(rows, [option, *others]) for option in broken.parts)), None)

    def is_known(self, node: Node) -> bool:
        return self.variable not in node.free

    def members(self, node: Node, scope: Scope, reached: Condition) -> list[tuple[Condition, Condition, Any]]:
        if node.bare.op == "outcomes" and node.bare.args[0] is self.variable:
            return [(Support(k, True), Support(k, False), key) for k, key in enumerate(self.points.keys)]
        return super().members(node, scope, reached)

    def number(self, node: Node, scope: Scope, reached: Condition) -> Cases:
        op, args, zero = node.bare.op, node.bare.args, self.kernel.zero
        if op in ("paid", "real") and args[0] is self.variable and all(args[0] not in x.free for x in args[1:]):
            members = [self._constant(arg, scope, reached, None) for arg in args[1:]]
            if None in members:
                self._faults.append(reached)
            return [(True, self._sum_of({k for k, key in enumerate(self.points.keys) if key == key_of(members)}))]
        if op == "expected" and args[0].bare.args[:1] == (self.variable,) and self.variable not in args[2].free:
            self._count_a_row()
            members = self.members(args[0], scope, reached)
            worth = [self._constant(args[2], {**scope, args[1]: x}, both(reached, c), zero) for c, _, x in members]
            return [(True, tuple(map(finite, worth)))]
        return super().number(node, scope, reached)

    # Constants and linear forms

    def _check_room(self, rows: int) -> None:
        if rows * self._width > MAX_COEFFICIENTS:
            raise ClaimError(
                f"the conditions on `{self.variable.data}` have more than the limit of {MAX_COEFFICIENTS:,} "
                "coefficients; compare fewer expectations, or use fewer allocations"
            )

    def _count_a_row(self) -> None:
        self._written += 1
        self._check_room(self._written)

    def _sum_of(self, unknowns: set[int]) -> tuple[Any, ...]:
        return tuple(self.kernel.one if k in unknowns else self.kernel.zero for k in range(self._width))

    def _form(self, x: Any) -> tuple[Any, ...]:
        return x if isinstance(x, tuple) else tuple(finite(x) * c for c in self.unit)

    def _plus(self, x: Any, y: Any) -> Any:
        if not isinstance(x, tuple) and not isinstance(y, tuple):
            return finite(x) + finite(y)
        return tuple(c + d for c, d in zip(self._form(x), self._form(y), strict=True))

    def _times(self, x: Any, y: Any) -> Any:
        if isinstance(x, tuple) and isinstance(y, tuple):
            raise NotLinearError
        form, factor = (x, y) if isinstance(x, tuple) else (y, x)
        return tuple(c * finite(factor) for c in form) if isinstance(form, tuple) else finite(form) * finite(factor)

    def _inequality(self, gap: Any, strict: bool, origin: Any) -> Condition:
        if not strict and all(c >= 0 for c in gap):
            return True
        self._count_a_row()
        return Inequality(gap, strict, origin)


def finite(number: Any) -> Any:
    if number is INFINITY:
        raise NotLinearError
    return number
