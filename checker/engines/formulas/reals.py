"""The encoder's part on real unknowns: payments, prices, intervals, fractions and lotteries."""

from abc import abstractmethod
from typing import Any

from checker.engines.budget import GaveUpError
from checker.engines.formulas.arithmetic import Ratio, Symbolic
from checker.engines.formulas.connectives import Connectives
from checker.engines.formulas.elimination import eliminated
from checker.engines.formulas.formulas import FALSE, TRUE, Formula
from checker.engines.formulas.members import Members, certain
from checker.kernel.evaluation import Scope
from checker.kernel.values import Assignment
from checker.language.tree import PAYMENTS, Node


class RealUnknowns(Connectives):
    eliminates = True  # whether payments are removed from the formula where they can be
    points: list[tuple[int, ...]]  # the unknowns of each quantifier over payments or lotteries

    @abstractmethod
    def present(self, number: int | None, available: int) -> int: ...

    def op_payments(self, node: Node, scope: Scope) -> Any:
        return certain(self.encode(node.args[0], scope).agents)

    def op_lotteries(self, node: Node, scope: Scope) -> Any:
        return self.encode(node.args[0], scope)

    def op_paid(self, node: Node, scope: Scope) -> Any:
        payments, agent = self.arguments(node, scope)
        return payments[self.present(agent, len(payments))]

    op_outcomes = op_lotteries

    def lottery(self, outcomes: list[Assignment], chances: tuple[Symbolic, ...]) -> Members:
        guards = (self.numbers.less(self.numbers.zero, chance) for chance in chances)
        return Members(tuple(zip(guards, outcomes, strict=True)), TRUE, chances=chances)

    def settled_by_a_point(self, node: Node, scope: Scope) -> Formula:
        """When some payments, or some lottery, prove this `exists` or refute this `forall`."""
        (domain, variable, body), f = node.args, self.formulas
        guarded = [pair for pair in self.encode(domain, scope).guarded if pair[0] != FALSE]
        keys, unknowns = [key for _, key in guarded], tuple(f.unknown() for _ in guarded)
        self.points.append(unknowns)
        point: Any = tuple(Ratio(f.variable(unknown)) for unknown in unknowns)
        is_one = TRUE
        if variable.sort != PAYMENTS:
            point = self.lottery(keys, point)
            allowed = (f.either(guard, -given) for (guard, _), (given, _) in zip(guarded, point.guarded, strict=True))
            is_one = f.all([f.is_zero(f.sum(map(f.variable, unknowns), [f.one])), *allowed])

        def some(condition: Formula) -> Formula:
            found = eliminated(f, unknowns, condition) if variable.sort == PAYMENTS and self.eliminates else None
            return f.exists(unknowns, f.both(is_one, condition)) if found is None else found

        holds, fault = self.isolated(body, {**scope, variable: point})
        self.fail(some(fault))
        return some(holds if node.op == "exists" else -holds)

    def extreme_over_reals(self, node: Node, scope: Scope) -> Symbolic:
        raise GaveUpError(f"the prover does not handle `{node.op}` over real unknowns")
