"""Reads one requirement on a family as conditions on the chances of allocations."""

from collections.abc import Callable
from itertools import accumulate
from typing import Any, NamedTuple, cast

from checker.engines.mechanisms.weighted_sums import Chance
from checker.kernel.evaluation import Kernel
from checker.kernel.reals import Cases, Condition, LinearReader, NotLinearError, both, either, finite
from checker.kernel.values import INFINITY, Scope, Table
from checker.language.tree import Node


class Form(NamedTuple):
    coefficients: dict[Chance, Any]
    constant: Any


class _Quotient(NamedTuple):
    top: Any
    bottom: Form


class Positive(NamedTuple):
    """That a form is at least 0, or above 0 if it is strict."""

    form: Form
    strict: bool
    comparison: tuple[Node, Scope, str] | None = None

    def opposite(self) -> "Positive":
        return Positive(Form({x: -c for x, c in self.form.coefficients.items()}, -self.form.constant), not self.strict)


class Drawn(NamedTuple):
    """That some of these allocations of one table has a chance, or that none has."""

    chances: frozenset[Chance]
    some: bool


def _drawn(chances: frozenset[Chance], some: bool) -> Condition:
    return cast(Condition, Drawn(chances, some)) if chances else not some


class ChanceReader(LinearReader):
    """`lottery` lists the unknowns of a table, and `unknown` holds the nodes whose value depends on any."""

    def __init__(self, kernel: Kernel, unknown: set[Node], lottery: Callable[[Table], list[Chance]]) -> None:
        super().__init__(kernel)
        self.unknown, self.lottery = unknown, lottery
        self._sizes: dict[int, int] = {}  # how many allocations each table has
        self._expectations: dict[Any, Cases] = {}

    def read(self, node: Node, scope: Scope, wanted: bool) -> tuple[Condition, list[Condition]]:
        """When it has that value, provided that it is defined, and the ways in which it is not."""
        self._faults = []
        return self.truth(node, scope, wanted, True), self._faults

    def is_known(self, node: Node) -> bool:
        return node not in self.unknown

    def _outcomes(self, mechanism: Node, scope: Scope, reached: Condition) -> dict[Chance, Any]:
        problem = mechanism.bare.args[0]
        if not self.is_known(problem) or (table := self._constant(problem, scope, reached, None)) is None:
            raise NotLinearError
        chances = self.lottery(table)
        self._sizes[chances[0].table] = len(chances)
        return {x: table.placed(x.owners) for x in chances}

    def members(self, node: Node, scope: Scope, reached: Condition) -> list[tuple[Condition, Condition, Any]]:
        if node.bare.op != "mechanism":
            return super().members(node, scope, reached)
        outcomes = self._outcomes(node, scope, reached).items()
        return [(_drawn(frozenset([x]), True), _drawn(frozenset([x]), False), a) for x, a in outcomes]

    def number(self, node: Node, scope: Scope, reached: Condition) -> Cases:
        node = node.bare
        is_over_outcomes = node.op in ("expected", "smallest", "largest") and node.args[0].bare.op == "mechanism"
        if not is_over_outcomes or not self.is_known(node.args[2]):
            return super().number(node, scope, reached)
        if (key := node.key(scope)) in self._expectations:
            return self._expectations[key]
        _, variable, body = node.args[:3]
        faults, worth = len(self._faults), {}
        for x, a in self._outcomes(node.args[0], scope, reached).items():
            there = both(reached, _drawn(frozenset([x]), True)) if body.may_fail else reached
            worth[x] = self._constant(body, {**scope, variable: a}, there, self.kernel.zero)
        cases = self._mean(worth) if node.op == "expected" else _first_drawn(worth, node.op == "largest")
        if len(self._faults) == faults:
            self._expectations[key] = cases
        return cases

    def _mean(self, worth: dict[Chance, Any]) -> Cases:
        endless = frozenset(x for x, c in worth.items() if c is INFINITY)
        form = Form({x: c for x, c in worth.items() if c is not INFINITY and c != 0}, self.kernel.zero)
        return [(_drawn(endless, False), form), (_drawn(endless, True), INFINITY)] if endless else [(True, form)]

    def _form(self, x: Any) -> Any:
        return x if isinstance(x, tuple) else Form({}, finite(x))

    def _plus(self, x: Any, y: Any) -> Any:
        if not isinstance(x, tuple) and not isinstance(y, tuple):
            return finite(x) + finite(y)
        if isinstance(y, _Quotient):
            x, y = y, x
        if isinstance(x, _Quotient):
            return _Quotient(self._plus(x.top, self._times(y, x.bottom)), x.bottom)
        x, y = self._form(x), self._form(y)
        sums = x.coefficients | {k: c + x.coefficients.get(k, 0) for k, c in y.coefficients.items()}
        return Form({k: c for k, c in sums.items() if c != 0}, x.constant + y.constant)

    def _times(self, x: Any, y: Any) -> Any:
        x, y = (z.constant if isinstance(z, Form) and not z.coefficients else z for z in (x, y))
        if isinstance(y, _Quotient) or not isinstance(x, tuple):
            x, y = y, x
        if isinstance(x, _Quotient) and not isinstance(y, _Quotient):
            return _Quotient(self._times(x.top, y), x.bottom)
        if isinstance(y, tuple):
            raise NotLinearError
        factor = finite(y)
        if not isinstance(x, Form):
            return finite(x) * factor
        return Form({k: c * factor for k, c in x.coefficients.items() if factor != 0}, x.constant * factor)

    def _inverted(self, cases: Cases, reached: Condition) -> Cases:
        """A case of 0 is a fault, and so needs no value."""
        inverses: Cases = []
        for c, x in cases:
            self._faults.append(both(reached, c, self._compared(x, "==", self.kernel.zero)))
            if isinstance(x, Form):
                inverses.append((c, _Quotient(self.kernel.one, x)))
            elif x != 0:
                inverses += super()._inverted([(c, x)], reached)
        return inverses

    def _inequality(self, gap: Any, strict: bool, origin: Any) -> Condition:
        if isinstance(gap, _Quotient):
            signs = []
            for sign in (self.kernel.one, -self.kernel.one):
                top, bottom = (self._times(x, sign) for x in gap)
                signs.append(both(self._inequality(bottom, True, None), self._inequality(top, strict, origin)))
            return either(*signs)
        gap = self._form(gap)
        least, most = self._range(gap)
        if (least > 0) if strict else (least >= 0):
            return True
        if (most <= 0) if strict else (most < 0):
            return False
        return cast(Condition, Positive(gap, strict, origin))

    def _range(self, form: Form) -> tuple[Any, Any]:
        tables: dict[int, list[Any]] = {}
        for x, c in form.coefficients.items():
            tables.setdefault(x.table, []).append(c)
        for table, numbers in tables.items():
            numbers += [self.kernel.zero] * (len(numbers) < self._sizes[table])
        return sum(map(min, tables.values()), form.constant), sum(map(max, tables.values()), form.constant)


def _first_drawn(worth: dict[Chance, Any], largest: bool) -> Cases:
    """A case for each value that the least, or the greatest, over the outcomes can take."""
    values = sorted(set(worth.values()), reverse=largest)
    levels = [frozenset(x for x, c in worth.items() if c == value) for value in values]
    earlier = accumulate(levels, frozenset.union, initial=frozenset[Chance]())
    return [
        (both(_drawn(level, True), _drawn(before, False)), value)
        for value, level, before in zip(values, levels, earlier, strict=False)
    ]
