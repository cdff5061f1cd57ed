"""The encoder's part on real unknowns: payments, prices, intervals, fractions and lotteries."""

import sys
from abc import abstractmethod
from itertools import product
from typing import Any, NamedTuple

from checker.engines.budget import GaveUpError
from checker.engines.formulas.arithmetic import Ratio, Symbolic
from checker.engines.formulas.connectives import Connectives
from checker.engines.formulas.elimination import eliminated
from checker.engines.formulas.exchanges import improvable
from checker.engines.formulas.formulas import FALSE, TRUE, Formula
from checker.engines.formulas.members import Members, certain
from checker.engines.formulas.optima import optimum
from checker.kernel.evaluation import Scope
from checker.kernel.values import Assignment, Point, key_of
from checker.language.tree import Node


class _AnyPoint(NamedTuple):
    """Any one member of a domain of real unknowns."""

    value: Point | Members
    unknowns: tuple[int, ...]
    belongs: Formula
    has_every_key: bool  # whether no allocation of a lottery is there only on some tables


class RealUnknowns(Connectives):
    eliminates = True  # whether even the outermost unknowns are removed from the formula where they can be
    points: list[tuple[int, ...]]  # the unknowns of each binder over them

    @abstractmethod
    def present(self, number: int | None, available: int) -> int: ...

    def op_payments(self, node: Node, scope: Scope) -> Any:
        return certain(self.encode(node.args[0], scope).agents)

    def op_reals(self, node: Node, scope: Scope) -> Any:
        tuples = product(*(domain.guarded for domain in self.arguments(node, scope)))
        keys = ((self.formulas.all(guard for guard, _ in each), key_of([x for _, x in each])) for each in tuples)
        return Members(tuple(keys), TRUE)

    def op_lotteries(self, node: Node, scope: Scope) -> Any:
        return self.encode(node.args[0], scope)

    def op_real(self, node: Node, scope: Scope) -> Any:
        point, *members = self.arguments(node, scope)
        key = key_of([self.present(member, sys.maxsize) for member in members])
        return point.numbers[point.keys.index(key)] if key in point.keys else self.numbers.zero

    op_paid = op_real
    op_outcomes = op_lotteries

    def lottery(self, outcomes: list[Assignment], chances: tuple[Symbolic, ...]) -> Members:
        guards = (self.numbers.less(self.numbers.zero, chance) for chance in chances)
        return Members(tuple(zip(guards, outcomes, strict=True)), TRUE, chances=chances)

    def _any_point(self, domain: Node, scope: Scope) -> _AnyPoint:
        f, guarded = self.formulas, [pair for pair in self.encode(domain, scope).guarded if pair[0] != FALSE]
        keys, unknowns = [key for _, key in guarded], tuple(f.unknown() for _ in guarded)
        self.points.append(unknowns)
        numbers = tuple(Ratio(f.variable(unknown)) for unknown in unknowns)
        allowed = f.all(f.either(guard, -f.is_positive(x.top)) for (guard, _), x in zip(guarded, numbers, strict=True))
        if domain.op != "lotteries":
            return _AnyPoint(Point(tuple(keys), numbers), unknowns, allowed, allowed == TRUE)
        is_one = f.is_zero(f.sum(map(f.variable, unknowns), [f.one]))
        return _AnyPoint(self.lottery(keys, numbers), unknowns, f.both(is_one, allowed), allowed == TRUE)

    def _some(self, point: _AnyPoint, condition: Formula) -> Formula:
        f, found = self.formulas, None
        whole = f.both(point.belongs, condition)
        if abs(whole) != TRUE and (self.eliminates or point.unknowns is not self.points[0]):
            if isinstance(point.value, Point):
                found = eliminated(f, point.unknowns, whole, self.budget)
            elif point.has_every_key:
                found = improvable(f, point.unknowns, condition)
        return f.exists(point.unknowns, whole) if found is None else found

    def settled_by_a_point(self, node: Node, scope: Scope) -> Formula:
        """When some real numbers prove this `exists` or refute this `forall`."""
        domain, variable, body = node.args
        point = self._any_point(domain, scope)
        holds, fault = self.isolated(body, {**scope, variable: point.value})
        self.fail(self._some(point, fault))
        return self._some(point, holds if node.op == "exists" else -holds)

    def extreme_over_reals(self, node: Node, scope: Scope) -> Symbolic:
        (domain, variable, body), f = node.args[:3], self.formulas
        point = self._any_point(domain.args[0] if domain.op == "where" else domain, scope)
        meets, guard_fault = TRUE, FALSE
        if domain.op == "where":
            meets, guard_fault = self.isolated(domain.args[2], {**scope, domain.args[1]: point.value})
        term, fault = self.isolated(body, {**scope, variable: point.value})
        if body.may_be_infinite and self.infinite(term) != FALSE:
            raise GaveUpError(f"`{node.op}` ranges over real numbers, and its term may be infinite")
        member = f.both(point.belongs, meets)
        value, empty, missed = optimum(self.numbers, point.unknowns, member, term, node.op == "largest", self.budget)
        self.fail(f.either(missed, self._some(point, f.either(guard_fault, f.both(meets, fault)))))
        if len(node.args) == 3:
            self.fail(empty)
        if len(node.args) == 3 or empty == FALSE:
            return value
        return self.numbers.extreme(True, [(-empty, value), (empty, self.under(empty, node.args[3], scope))])
