"""A candidate model, and the parts of the question that are relevant to it. This only guides the search."""

from typing import Any

from checker.engines.any_size.logic import Name
from checker.engines.any_size.sums import Sums
from checker.engines.formulas.formulas import TRUE, Formula, Monomial, Polynomial
from checker.engines.formulas.rewriting import Rewriting
from checker.engines.formulas.solvers.models import Solution
from checker.kernel.evaluation import ZERO
from checker.kernel.values import rational
from checker.language.tree import AGENT, ITEM


class Candidate:
    """None is the value of whatever has an atom that the solver has not seen."""

    def __init__(
        self, f: Sums, model: Solution, products: dict[Monomial, Polynomial], instances: dict[Formula, list[Formula]]
    ) -> None:
        self.f, self._products, self._instances = f, products, instances
        self._known: dict[int, Any] = {TRUE: True, **model.flags, **{x: rational(v) for x, v in model.values.items()}}
        self._relevant: set[Formula] = set()
        self.existentials: list[Formula] = []  # "there is", as flags
        self.universals: list[Formula] = []  # "there is no", as the flags that are false
        self.incidental: set[Formula] = set()  # those of them that only say what a name was chosen for
        self.comparisons: list[Formula] = []  # as literals that are true
        self.sums: dict[int, None] = {}
        self.worths: dict[int, None] = {}
        self.products: dict[int, None] = {}
        self.names: dict[Name, None] = {}

    def truth(self, formula: Formula) -> bool | None:
        value = self._node(abs(formula))
        return None if value is None else bool(value) == (formula > 0)

    def value(self, polynomial: Polynomial) -> Any:
        result = ZERO
        for monomial, term in polynomial.terms.items():
            stand_in = self._products.get(monomial)
            for factor in [self.value(stand_in)] if stand_in else map(self._node, monomial):
                if factor is None:
                    return None
                term *= factor
            result += term
        return result

    def _node(self, index: int) -> Any:
        if index not in self._known:
            kind, *parts = self.f.nodes[index]
            value: Any = None
            if kind == "and":
                truths = set(map(self.truth, parts[0]))
                value = False if False in truths else None if None in truths else True
            elif kind == "choice" and (condition := self.truth(parts[0])) is not None:
                value = self.value(parts[1 if condition else 2])
            elif kind in ("positive", "zero") and (number := self.value(parts[0])) is not None:
                value = number > 0 if kind == "positive" else number == 0
            self._known[index] = value
        return self._known[index]

    def resolved(self, polynomial: Polynomial) -> Polynomial:
        """With each choice made as in the model."""

        def chosen(index: int) -> Polynomial | None:
            kind, *parts = self.f.nodes[index]
            return self.resolved(parts[1 if self.truth(parts[0]) else 2]) if kind == "choice" else None

        return Rewriting(self.f, chosen).polynomial(polynomial)

    def mark_relevant(self, formula: Formula) -> None:
        """With the parts that make this formula true in the model."""
        if formula in self._relevant:
            return
        self._relevant.add(formula)
        f, kind = self.f, self.f.kind(formula)
        if kind == "and":
            parts = sorted(f.nodes[abs(formula)][1], key=abs)
            if formula < 0:
                reasons = [-part for part in parts if self.truth(-part)]
                parts = sorted(reasons, key=lambda x: (x not in self._relevant, f.kind(x) in ("some", "and")))[:1]
            for part in parts:
                self.mark_relevant(part)
            return
        if kind in ("positive", "zero"):
            self.comparisons.append(formula)
            self._mark_terms_relevant(f.nodes[abs(formula)][1])
            return
        for name in f.leaves(formula):
            self.mark_name_relevant(name)
        if kind == "some":
            (self.existentials if formula > 0 else self.universals).append(abs(formula))
            for instance in self._instances.get(formula, ()):
                self.mark_relevant(instance)

    def mark_name_relevant(self, name: Name) -> None:
        if name not in self.names and (name.choice is None or self.truth(name.choice.premise)):
            self.names[name] = None
            if name.choice:
                before = len(self.universals)
                self.mark_relevant(self.f.instance(name.choice.body, {name.choice.variable: name}))
                self.incidental.update(self.universals[before:] if name.sort not in (AGENT, ITEM) else ())

    def _mark_terms_relevant(self, polynomial: Polynomial) -> None:
        for index in polynomial.variables:
            kind, *parts = self.f.nodes[index]
            if kind == "choice":
                holds = self.truth(parts[0])
                self.mark_relevant(parts[0] if holds else -parts[0])
                self._mark_terms_relevant(parts[1 if holds else 2])
                continue
            {"sum": self.sums, "worth": self.worths, "factors": self.products}.get(parts[0], {})[index] = None
            for name in self.f.leaves(index):
                self.mark_name_relevant(name)
