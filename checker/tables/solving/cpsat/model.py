"""A notion's tree as a CP-SAT model in which the allocation is unknown.

A loop over all allocations or subsets runs only over those that the judge has met, and a product is replaced by
tangents. That is done only where it makes the condition easier to meet, so the model never loses an allocation.
"""

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import gmpy2

from checker.kernel.evaluation import Scope
from checker.kernel.values import plain
from checker.language.runs import Owners
from checker.language.tree import NUMBER, TRUTH, Node
from checker.tables.solving.cpsat.linear_forms import ONE, Form, Linear, Literal, UnsupportedError, added, negated
from checker.tables.solving.cpsat.solver_run import Outcome, run
from checker.tables.solving.judge import Judge
from checker.tables.subsidies import envy_step

Members = list[tuple[Literal, Any]]
_WIDEST_RANGE = 10**6  # of a variable for a bundle's value. CP-SAT can creep through a wider one step by step
_FINENESS = 10**7  # of a tangent's coefficients
_NONLINEAR = "it is not a quotient of linear terms"


class Case(NamedTuple):
    """A number is top / bottom where the guard holds, and the bottom is then above 0."""

    guard: Literal
    top: Form
    bottom: Form = ONE


class _Owner(NamedTuple):
    item: int


class _Open(tuple[tuple[Literal, int], ...]):
    """A set of items that depends on the allocation."""

    __hash__ = object.__hash__
    __eq__ = object.__eq__


class Model(Linear):
    """In a scope, the model itself stands for its allocation. `way` is 1 where a term should be large or true."""

    def __init__(self, judge: Judge, tried: Iterable[Owners] = (), leaves_items: bool = False) -> None:
        super().__init__()
        self.judge, self.table, self.tried = judge, judge.table, list(tried)
        self.is_exact, self._leaves_items = True, leaves_items
        self._is_wide = max(sum(map(abs, row)) for row in judge.named.integers) > _WIDEST_RANGE
        self.owns = [[self.variable(0, 1)[0] for _ in range(self.table.m)] for _ in range(self.table.n)]
        for column in zip(*self.owns, strict=True):
            (self.model.add_at_most_one if leaves_items else self.model.add_exactly_one)(column)
        self._worth: dict[tuple[int, int], Form] = {}
        self._memory: dict[tuple[Any, ...], Any] = {}

    def require(self, condition: Node, scope: Scope) -> None:
        self.model.add_bool_or([self.encode(condition, scope, 1)])

    def differences_from(self, owners: Owners) -> list[Literal]:
        """One of these is true in every other allocation."""
        taken = [~self.owns[owner][item] for item, owner in enumerate(owners) if owner is not None]
        return taken + [row[item] for item, owner in enumerate(owners) if owner is None for row in self.owns]

    def worth(self, agent: int, holder: int) -> Form:
        if (agent, holder) not in self._worth:
            self.judge.tick()
            row = self.judge.named.integers[agent]
            form = Form(
                terms=tuple((owns.index, Fraction(x)) for x, owns in zip(row, self.owns[holder], strict=True) if x)
            )
            if not self._is_wide:
                variable, named = self.variable(sum(x for x in row if x < 0), sum(x for x in row if x > 0))
                self.model.add(variable == self.expression(form, Fraction(1)))
                form = named
            self._worth[agent, holder] = form.times(self.judge.named.unit)
        return self._worth[agent, holder]

    def solve(self, least: Form | None, seconds: float, hint: Owners | None = None, hurry: bool = False) -> Outcome:
        return run(self, self.owns, least, seconds, hint, hurry)

    def rival(self) -> Owners | None:
        welfare = added(self.worth(i, i) for i in range(self.table.n))
        outcome = self.solve(welfare.times(-1), self.judge.deadline.left, hurry=True)
        if not outcome.found and not outcome.is_complete:
            raise UnsupportedError("out of time")
        return outcome.found[-1] if outcome.found else None

    def encode(self, node: Node, scope: Scope, way: int) -> Any:
        """A literal for a truth, cases for a number, members for a domain."""
        self.judge.tick()
        if node.op == "variable" and not node.sort.endswith("*"):
            return scope[node]
        if not any(scope[variable] is self or isinstance(scope[variable], _Open) for variable in node.whole):
            return self._constant(node, scope)
        with_payments = {self.judge.envy_freeable: self._ends_envy, self.judge.total_subsidy: self._total_payment}
        if not (rule := with_payments.get(node) or getattr(self, f"op_{node.op}", None)):
            raise UnsupportedError(_NONLINEAR)
        if (key := (node, way, *[scope[variable] for variable in node.whole])) not in self._memory:
            self._memory[key] = rule(node, scope, way)
        return self._memory[key]

    def _constant(self, node: Node, scope: Scope) -> Any:
        nothing = self.table.assign(())  # only the problem of the allocation matters here
        value = self.judge.evaluate(node, {v: nothing if x is self else x for v, x in scope.items()})
        if node.sort.endswith("*"):
            return [(True, member) for member in value]
        return (
            [Case(True, Form(Fraction(plain(value))))]
            if node.sort == NUMBER
            else bool(value)
            if node.sort == TRUTH
            else value
        )

    def form(self, node: Node, scope: Scope, way: int = 0) -> Form:
        cases = self.encode(node, scope, way)
        if len(cases) != 1 or cases[0].bottom != ONE:
            raise UnsupportedError(_NONLINEAR)
        form: Form = cases[0].top
        return form

    def _each(self, binder: Node, scope: Scope, way: int) -> Iterator[tuple[Literal, Scope]]:
        """`way` is whether more members would help."""
        domain, variable = binder.args[:2]
        members: Members
        if domain.op in ("lotteries", "payments"):
            raise UnsupportedError(_NONLINEAR)
        if domain.op in ("allocations", "subsets"):
            if way != -1:
                raise UnsupportedError("it asks for some allocation or subset")
            self.is_exact = False
        if domain.op == "allocations":
            members = [(True, self.table.assign(owners)) for owners in self.judge.rivals]
        elif domain.op == "subsets":
            items = self.encode(domain.args[0], scope, 0)
            members = [(True, _Open(x for x in items if x[1] in part)) for part in [frozenset(), *self.judge.parts]]
        else:
            members = self.encode(domain, scope, 0)
        return ((guard, {**scope, variable: member}) for guard, member in members if guard is not False)

    # Domains

    def op_variable(self, node: Node, scope: Scope, way: int) -> Members:
        return list(scope[node])

    def op_named(self, node: Node, scope: Scope, way: int) -> Any:
        return self.encode(node.args[0], scope, way)

    def op_bundle(self, node: Node, scope: Scope, way: int) -> Members:
        return [(owns, item) for item, owns in enumerate(self.owns[self._plain(node.args[1], scope)])]

    def _plain(self, node: Node, scope: Scope) -> int:
        if not isinstance(member := self.encode(node, scope, 0), int):
            raise UnsupportedError("it uses an owner as an agent")
        return member

    def op_where(self, node: Node, scope: Scope, way: int) -> Members:
        pairs = self._each(node, scope, 0)
        return [(self.all([guard, self.encode(node.args[2], inner, 0)]), inner[node.args[1]]) for guard, inner in pairs]

    def op_owner(self, node: Node, scope: Scope, way: int) -> _Owner:
        return _Owner(self._plain(node.args[1], scope))

    # Logic

    def op_same(self, node: Node, scope: Scope, way: int) -> Literal:
        owner, agent = node.args if node.args[0].op == "owner" else node.args[::-1]
        return self.owns[self._plain(agent, scope)][self.encode(owner, scope, 0).item]

    def op_not(self, node: Node, scope: Scope, way: int) -> Literal:
        return negated(self.encode(node.args[0], scope, -way))

    def op_and(self, node: Node, scope: Scope, way: int) -> Literal:
        return (self.all if node.op == "and" else self.any)(self.encode(arg, scope, way) for arg in node.args)

    op_or = op_and

    def op_implies(self, node: Node, scope: Scope, way: int) -> Literal:
        condition = self.encode(node.args[0], scope, -way)
        return condition is False or self.any([negated(condition), self.encode(node.args[1], scope, way)])

    def op_exists(self, node: Node, scope: Scope, way: int) -> Literal:
        return self.any(
            self.all([guard, self.encode(node.args[2], inner, way)]) for guard, inner in self._each(node, scope, way)
        )

    def op_forall(self, node: Node, scope: Scope, way: int) -> Literal:
        pairs = self._each(node, scope, -way)
        return self.all(self.any([negated(guard), self.encode(node.args[2], inner, way)]) for guard, inner in pairs)

    def op_compare(self, node: Node, scope: Scope, way: int) -> Literal:
        relation, (left, right) = node.data, node.args
        if relation in ("==", "!="):
            differs = self.any(self._exceeds(x, y, scope, 0) for x, y in ((left, right), (right, left)))
            return differs if relation == "!=" else negated(differs)
        large, small = (left, right) if relation[0] == ">" else (right, left)
        if large.bare.op == "product" and small.op == "number" and way == 1:
            return self._product_reaches(large.bare, scope, small.data, strictly=len(relation) == 1)
        if len(relation) == 1:
            return self._exceeds(large, small, scope, way)
        return negated(self._exceeds(small, large, scope, -way))

    def _exceeds(self, large: Node, small: Node, scope: Scope, way: int) -> Literal:
        return self.any(
            self.all([x.guard, y.guard, self.is_positive(_product(x.top, y.bottom).minus(_product(y.top, x.bottom)))])
            for x in self.encode(large, scope, way)
            for y in self.encode(small, scope, -way)
        )

    # Numbers

    def op_value(self, node: Node, scope: Scope, way: int) -> list[Case]:
        agent, items = self._plain(node.args[1], scope), node.args[2]
        if items.op == "bundle":
            return [Case(True, self.worth(agent, self._plain(items.args[1], scope)))]
        row = self.judge.named.rows[agent]
        return [
            Case(True, added(self.indicator(guard).times(row[item]) for guard, item in self.encode(items, scope, 0)))
        ]

    def op_count(self, node: Node, scope: Scope, way: int) -> list[Case]:
        return [Case(True, added(self.indicator(guard) for guard, _ in self.encode(node.args[0], scope, 0)))]

    def operands(self, node: Node, scope: Scope, way: int = 0) -> list[Form]:
        if node.op not in ("total", "smallest", "largest"):
            return [self.form(arg, scope) for arg in node.args]
        pairs = list(self._each(node, scope, way if node.op == "largest" else 0))
        if not pairs or any(guard is not True for guard, _ in pairs):
            raise UnsupportedError(_NONLINEAR)
        return [self.form(node.args[2], inner) for _, inner in pairs]

    def op_add(self, node: Node, scope: Scope, way: int) -> list[Case]:
        forms = self.operands(node, scope, way)
        match node.op:
            case "add" | "total":
                result = added(forms)
            case "subtract":
                result = forms[0].minus(forms[1])
            case "multiply":
                result = _product(*forms)
            case "abs" | "maximum" | "largest":
                result = self.greatest(forms + [forms[0].times(-1)] * (node.op == "abs"))
            case _:
                result = self.greatest([form.times(-1) for form in forms]).times(-1)
        return [Case(True, self._settled(result))]

    op_total = op_subtract = op_multiply = op_abs = op_maximum = op_largest = op_minimum = op_smallest = op_add

    def _settled(self, form: Form) -> Form:
        if len(form.terms) >= self.table.n:
            for variables, their_sum in self._known_sums():
                form = _replaced(form, variables, their_sum)
        return form

    def _known_sums(self) -> Iterator[tuple[list[int], int]]:
        """If every item has one owner, one agent's values of all the bundles add up to a constant too."""
        if self._leaves_items:
            return
        if self._is_wide:  # values have no variables of their own
            for column in zip(*self.owns, strict=True):
                yield [owns.index for owns in column], 1
            return
        for agent, row in enumerate(self.judge.named.integers):
            views = [view for holder in range(self.table.n) if (view := self._worth.get((agent, holder)))]
            if len(views) == self.table.n:
                yield [view.terms[0][0] for view in views], sum(row)

    def op_divide(self, node: Node, scope: Scope, way: int) -> list[Case]:
        top, bottom = self.operands(node, scope)
        if self.span(bottom)[0] < 0 or bottom == Form():
            raise UnsupportedError(_NONLINEAR)
        return [Case(True, top, bottom) if bottom.terms else Case(True, top.times(1 / bottom.constant))]

    def op_when(self, node: Node, scope: Scope, way: int) -> list[Case]:
        if node.sort != NUMBER:
            raise UnsupportedError(_NONLINEAR)
        condition = self.encode(node.args[0], scope, 0)
        return [
            case._replace(guard=self.all([guard, case.guard]))
            for guard, branch in zip((condition, negated(condition)), node.args[1:], strict=True)
            if guard is not False
            for case in self.encode(branch, scope, way)
        ]

    # Payments. The solver chooses them, so it may take the least, and no allocation is lost

    @cached_property
    def _payments(self) -> list[Form]:
        """Each is divided by its agent's weight. A chain of envy need not visit an agent twice."""
        named, step = self.judge.named, envy_step(self.judge.named)
        most = sum(abs(x) for row in named.integers for x in row) * named.unit / min(named.weights)
        return [self.variable(0, int(most / step))[1].times(step) for _ in named.rows]

    def _ends_envy(self, node: Node, scope: Scope, way: int) -> Literal:
        if way != 1:
            raise UnsupportedError(_NONLINEAR)
        agents, weights = range(self.table.n), self.judge.named.weights
        views = [[added([self.worth(i, j).times(1 / weights[j]), self._payments[j]]) for j in agents] for i in agents]
        return self.all(negated(self.is_positive(view.minus(views[i][i]))) for i in agents for view in views[i])

    def _total_payment(self, node: Node, scope: Scope, way: int) -> list[Case]:
        return [Case(True, added(map(Form.times, self._payments, self.judge.named.weights)))]

    # Products

    def factors(self, product: Node, scope: Scope) -> list[Form]:
        return [self.form(factor, inner) for factor, inner in self._each_factor(product, scope)]

    def _each_factor(self, product: Node, scope: Scope) -> Iterator[tuple[Node, Scope]]:
        """A power counts as that many factors."""
        body = product.args[2]
        for guard, inner in self._each(product, scope, 0):
            if guard is not True:
                raise UnsupportedError(_NONLINEAR)
            if body.op == "power":
                yield from [(body.args[0], inner)] * int(self.form(body.args[1], inner).constant)
            else:
                yield body, inner

    def factors_at(self, product: Node, scope: Scope, owners: Owners) -> list[Fraction]:
        known = {variable: self.table.assign(owners) for variable, x in scope.items() if x is self}
        factors = self._each_factor(product, scope)
        return [Fraction(plain(self.judge.evaluate(factor, inner | known))) for factor, inner in factors]

    def tangent(self, factors: list[Form], at: list[Fraction]) -> Form:
        """At least the sum of each factor over its value at the point."""
        weights = (
            Fraction(math.ceil(_FINENESS * f.step / x), _FINENESS) / f.step for f, x in zip(factors, at, strict=True)
        )
        return added(factor.times(weight) for factor, weight in zip(factors, weights, strict=True))

    def _product_reaches(self, product: Node, scope: Scope, level: Fraction, strictly: bool) -> Literal:
        factors = self.factors(product, scope)
        if any(self.span(factor)[0] < 0 for factor in factors):
            raise UnsupportedError(_NONLINEAR)
        if level < 0 or (level == 0 and not strictly):
            return True
        self.is_exact, n = self.is_exact and level == 0, len(factors)
        facts = list(map(self.is_positive, factors))
        for at in (self.factors_at(product, scope, owners) for owners in self.tried):
            if (there := math.prod(at)) < level or (there == level and strictly):
                facts.append(self.any(self.is_positive(f.minus(Form(x))) for f, x in zip(factors, at, strict=True)))
            if there:  # the arithmetic mean of the ratios to this point is at least their geometric mean
                mean = Fraction(int(gmpy2.iroot(int(level / there * _FINENESS**n), n)[0]), _FINENESS)
                facts.append(negated(self.is_positive(Form(n * mean).minus(self.tangent(factors, at)))))
        return self.all(facts)


def _replaced(form: Form, variables: list[int], their_sum: int) -> Form:
    """With a constant for these variables, if they all have one coefficient."""
    coefficients = dict(form.terms)
    if len(shared := {coefficients.pop(variable, None) for variable in variables}) > 1 or not (common := shared.pop()):
        return form
    return Form(form.constant + common * their_sum, tuple(coefficients.items()))


def _product(left: Form, right: Form) -> Form:
    if left.terms and right.terms:
        raise UnsupportedError(_NONLINEAR)
    return left.times(right.constant) if left.terms else right.times(left.constant)
