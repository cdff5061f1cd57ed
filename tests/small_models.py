"""The general engine's formulas, evaluated on one small problem by going through all its members."""

from fractions import Fraction
from itertools import permutations, product
from math import prod

from checker.engines.any_size.logic import CYCLE, PARTIAL, Name
from checker.engines.formulas.formulas import TRUE
from checker.language.tree import AGENT, ALLOCATION, ITEM


class SmallModel:
    """Random values and random constants. A chosen name is the first member that meets its condition."""

    def __init__(self, f, random):
        self.f, self.random = f, random
        n, m = f.agents or random.choice([2, 2, 3]), random.choice([1, 2, 3])
        self.members = {
            AGENT: range(n),
            ITEM: range(m),
            ALLOCATION: list(product(range(n), repeat=m)),
            PARTIAL: list(product([None, *range(n)], repeat=m)),
            CYCLE: list(permutations(range(n))),  # up to three agents, each has at most one cycle
        }
        self.rows = [[random.choice([0, 1, 1, 2, 5]) for _ in range(m)] for _ in range(n)]
        self.names, self.known = {}, {}

    def member(self, name, scope):
        if not isinstance(name, Name) or name in scope:
            return scope.get(name, name)
        if name.choice and name not in self.names:
            variable, _, body, _ = name.choice
            options = self.members[name.sort]
            found = next((x for x in options if self.holds(body, {**scope, variable: x})), options[0])
            return self.names.setdefault(name, found) if name.leaves == (name,) else found
        return self.names.setdefault(name, self.random.choice(self.members[name.sort]))

    def keeps_labels_apart(self):
        agents = [name for name in self.names if name.sort == AGENT]
        return all(self.names[x] != self.names[y] for x in agents for y in agents if self.f.same(x, y) == -TRUE)

    def each(self, variable, scope):
        return [{**scope, variable: x} for x in self.members[variable.sort]]

    def holds(self, formula, scope):
        return self.remembered(self.truth, abs(formula), scope) == (formula > 0)

    def remembered(self, evaluate, index, scope):
        key = index, *map(scope.get, self.f.leaves(index))
        if key not in self.known:
            self.known[key] = evaluate(index, scope)
        return self.known[key]

    def truth(self, formula, scope):
        if formula == TRUE:
            return True
        kind, node, parts = self.f.kind(formula), self.f.nodes[formula], self.f.parts(formula)
        if kind == "and":
            return all(self.holds(part, scope) for part in node[1])
        if kind in ("positive", "zero"):
            return self.number(node[1], scope) > 0 if kind == "positive" else self.number(node[1], scope) == 0
        if kind == "some":
            return any(self.holds(parts[1], inner) for inner in self.each(parts[0], scope))
        x, y, *z = (self.member(part, scope) for part in parts)
        return {"same": lambda: x == y, "owns": lambda: x[y] == z[0], "is_owned": lambda: x[y] is not None}[kind]()

    def number(self, polynomial, scope):
        return sum(Fraction(str(c)) * self.product(key, scope) for key, c in polynomial.terms.items())

    def product(self, monomial, scope):
        return prod(self.remembered(self.atom, x, scope) for x in monomial)

    def atom(self, index, scope):
        kind, parts = self.f.kind(index), self.f.parts(index)
        if kind == "choice":
            _, condition, then, otherwise = self.f.nodes[index]
            return self.number(then if self.holds(condition, scope) else otherwise, scope)
        if kind == "utility":
            return self.rows[self.member(parts[0], scope)][self.member(parts[1], scope)]
        within = [inner for inner in self.each(parts[0], scope) if self.holds(parts[1], inner)]
        if kind == "worth":  # monotone, and not additive
            return sum(self.rows[self.member(parts[2], scope)][inner[parts[0]]] for inner in within) ** 2
        assert kind == "sum"
        return sum(self.product(parts[2], inner) for inner in within)
