"""Logic, arithmetic and undefinedness as formulas: what does not depend on how agents and items are represented."""

from collections.abc import Callable, Iterable
from functools import reduce
from typing import Any, ClassVar

from checker.engines.budget import Budget, GaveUpError
from checker.engines.formulas.arithmetic import Arithmetic, Symbolic
from checker.engines.formulas.formulas import FALSE, TRUE, Formula, Formulas
from checker.kernel.evaluation import Scope
from checker.kernel.values import rational
from checker.language.limits import MAX_EXPONENT
from checker.language.tree import NUMBER, Node

_MOST_EXPONENTS = 100


class Connectives:
    """Mirrors the kernel rule for rule. `fault` is the condition under which the kernel would have raised."""

    rules: ClassVar[dict[str, Callable[[Any, Node, Scope], Any]]]

    def __init_subclass__(cls) -> None:
        cls.rules = {name.removeprefix("op_"): getattr(cls, name) for name in dir(cls) if name.startswith("op_")}

    def __init__(self, formulas: Formulas, problem: Any, remember: frozenset[Node], budget: Budget) -> None:
        self.formulas, self.numbers = formulas, Arithmetic(formulas)
        self.problem, self.remember, self.budget = problem, remember, budget
        self.fault: Formula = FALSE
        self._memory: dict[tuple[Any, ...], Any] = {}

    def encode(self, node: Node, scope: Scope) -> Any:
        if node.op == "variable":
            return scope[node]
        if node.op not in self.rules:
            raise GaveUpError(f"the prover does not handle `{node.op}`")
        if node not in self.remember:
            return self.rules[node.op](self, node, scope)
        key = node.key(scope)
        if (found := self._memory.get(key)) is None:
            outer, self.fault = self.fault, FALSE
            found = self._memory[key] = self.rules[node.op](self, node, scope), self.fault
            self.fault = outer
        if found[1] != FALSE:
            self.fail(found[1])
        return found[0]

    def isolated(self, node: Node, scope: Scope) -> tuple[Any, Formula]:
        """The node's value and its own fault."""
        outer, self.fault = self.fault, FALSE
        value = self.encode(node, scope)
        own, self.fault = self.fault, outer
        return value, own if node.may_fail else FALSE

    def under(self, guard: Formula, node: Node, scope: Scope) -> Any:
        """The value of a node that the kernel reaches only when the guard holds."""
        if guard == TRUE:
            return self.encode(node, scope)
        value, fault = self.isolated(node, scope)
        if fault != FALSE:
            self.fail(self.formulas.both(guard, fault))
        return value

    def fail(self, condition: Formula) -> None:
        if condition != FALSE:
            self.fault = self.formulas.either(self.fault, condition)

    def arguments(self, node: Node, scope: Scope) -> list[Any]:
        return [scope[arg] if arg.op == "variable" else self.encode(arg, scope) for arg in node.args]

    # Constants

    def op_truth(self, node: Node, scope: Scope) -> Any:
        return TRUE if node.data else FALSE

    def op_number(self, node: Node, scope: Scope) -> Any:
        return self.numbers.constant(rational(node.data))

    def op_infinity(self, node: Node, scope: Scope) -> Any:
        return self.numbers.infinity

    def op_nobody(self, node: Node, scope: Scope) -> Any:
        return None

    def op_problem(self, node: Node, scope: Scope) -> Any:
        return self.problem

    def op_named(self, node: Node, scope: Scope) -> Any:
        return self.encode(node.args[0], scope)

    # Logic

    def op_and(self, node: Node, scope: Scope) -> Any:
        polarity, so_far = 1 if node.op == "and" else -1, TRUE
        for arg in node.args:
            so_far = self.formulas.both(so_far, polarity * self.under(so_far, arg, scope))
            if so_far == FALSE:
                break
        return polarity * so_far

    op_or = op_and

    def op_not(self, node: Node, scope: Scope) -> Any:
        return -self.encode(node.args[0], scope)

    def op_implies(self, node: Node, scope: Scope) -> Any:
        condition = self.encode(node.args[0], scope)
        return (
            TRUE if condition == FALSE else self.formulas.either(-condition, self.under(condition, node.args[1], scope))
        )

    def op_iff(self, node: Node, scope: Scope) -> Any:
        return self.formulas.iff(*self.arguments(node, scope))

    def op_when(self, node: Node, scope: Scope) -> Any:
        condition = self.encode(node.args[0], scope)
        if abs(condition) == TRUE:
            return self.encode(node.args[1 if condition == TRUE else 2], scope)
        then, otherwise = self.under(condition, node.args[1], scope), self.under(-condition, node.args[2], scope)
        return (self.numbers.choose if node.sort == NUMBER else self.formulas.branch)(condition, then, otherwise)

    def membership(self, node: Node, in_left: Formula, in_right: Formula) -> Formula:
        """In a union, an intersection or a difference."""
        if node.op == "union":
            return self.formulas.either(in_left, in_right)
        return self.formulas.both(in_left, -in_right if node.op == "difference" else in_right)

    # Numbers

    def op_compare(self, node: Node, scope: Scope) -> Any:
        return self.numbers.compare(node.data, *self.arguments(node, scope))

    def infinite(self, number: Symbolic) -> Formula:
        return -self.numbers.less(number, self.numbers.infinity)

    def times(self, node: Node, left: Symbolic, right: Symbolic) -> Symbolic:
        if node.may_be_infinite:
            for one, other in ((left, right), (right, left)):
                self.fail(self.formulas.both(self.infinite(one), -self.numbers.less(self.numbers.zero, other)))
        return self.numbers.multiply(left, right)

    def finite(self, node: Node, scope: Scope) -> Any:
        number = self.encode(node, scope)
        if node.may_be_infinite:
            self.fail(self.numbers.flat(number).infinite)
        return number

    def op_add(self, node: Node, scope: Scope) -> Any:
        return self.numbers.add(self.arguments(node, scope))

    def op_subtract(self, node: Node, scope: Scope) -> Any:
        return self.numbers.subtract(self.encode(node.args[0], scope), self.finite(node.args[1], scope))

    def op_negate(self, node: Node, scope: Scope) -> Any:
        return self.numbers.negate(self.finite(node.args[0], scope))

    def op_multiply(self, node: Node, scope: Scope) -> Any:
        return self.times(node, *self.arguments(node, scope))

    def op_divide(self, node: Node, scope: Scope) -> Any:
        (left, right), numbers, f = self.arguments(node, scope), self.numbers, self.formulas
        self.fail(numbers.equal(right, numbers.zero))
        if node.may_be_infinite:
            self.fail(f.both(self.infinite(left), f.either(self.infinite(right), numbers.less(right, numbers.zero))))
        return numbers.divide(left, right)

    def op_power(self, node: Node, scope: Scope) -> Any:
        numbers, f = self.numbers, self.formulas
        base, exponent = self.finite(node.args[0], scope), numbers.flat(self.finite(node.args[1], scope))
        if exponent.factors or not (steps := f.steps(exponent.top, _MOST_EXPONENTS)):
            raise GaveUpError("an exponent depends on the utilities, or can be too many numbers")
        cases = []
        for step in sorted(steps):
            here = numbers.equal(exponent, numbers.constant(step))
            if step.denominator != 1 or abs(step) > MAX_EXPONENT:
                self.fail(here)
                continue
            power = reduce(numbers.multiply, [numbers.one, *[base] * abs(int(step))])
            self.fail(f.both(here, numbers.equal(base, numbers.zero)) if step < 0 else FALSE)
            cases.append((here, power if step >= 0 else numbers.divide(numbers.one, power)))
        return self.guarded_sum(cases)

    def heaviest(self, node: Node, steps: list[list[Symbolic]]) -> list[Symbolic]:
        """The heaviest walk from each agent, given the weight of each step."""
        numbers = self.numbers
        if node.may_be_infinite:
            self.fail(self.formulas.any(self.infinite(step) for row in steps for step in row))
        walks: list[Symbolic] = [numbers.zero] * len(steps)
        for _ in steps[1:]:
            self.budget.tick()
            walks = [
                numbers.extreme(True, [(TRUE, numbers.add(pair)) for pair in zip(row, walks, strict=True)])
                for row in steps
            ]
        return walks

    def op_abs(self, node: Node, scope: Scope) -> Any:
        return self.numbers.absolute(self.encode(node.args[0], scope))

    def op_minimum(self, node: Node, scope: Scope) -> Any:
        return self.numbers.extreme(node.op == "maximum", ((TRUE, number) for number in self.arguments(node, scope)))

    op_maximum = op_minimum

    def guarded_product(self, node: Node, parts: Iterable[tuple[Formula, Symbolic]]) -> Symbolic:
        result: Symbolic = self.numbers.one
        for guard, factor in parts:
            result = self.times(node, result, self.numbers.choose(guard, factor, self.numbers.one))
        return result

    def guarded_sum(self, parts: Iterable[tuple[Formula, Symbolic]]) -> Symbolic:
        return self.numbers.add([self.numbers.choose(guard, number, self.numbers.zero) for guard, number in parts])
