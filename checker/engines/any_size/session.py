"""One running solver for a growing list of formulas, in which each product of unknowns is just another unknown.

That only adds models, and keeps each round quick. The products are restored for a brief try where it may pay.
"""

from collections.abc import Iterable
from itertools import count

from checker.engines.any_size.sums import Sums
from checker.engines.budget import OUT_OF_TIME, Deadline, GaveUpError
from checker.engines.formulas.formulas import TRUE, Formula, Monomial, Polynomial
from checker.engines.formulas.solvers.models import Solution, backend, read_model, solve
from checker.engines.formulas.solvers.smtlib import Script

_FIRST_TURN = 1.0


class Session:
    def __init__(self, f: Sums) -> None:
        self.f = f
        self.products: dict[Monomial, Polynomial] = {}
        self._linear: dict[int, Formula | Polynomial] = {}
        self._product_laws: list[Formula] = []
        self._seen, self._unscaled = set[int](), list[int]()
        self.restart()

    def restart(self) -> None:
        self._solver, self._script = backend.Solver("QF_LRA", "branching", 0), Script(self.f, TRUE)
        self._text: list[str] = []
        self._sent: dict[Formula, None] = {}

    def model(self, formulas: Iterable[Formula], deadline: Deadline) -> Solution | None:
        """Of these and of all that were given since the restart."""
        new = [x for x in dict.fromkeys(formulas) if x not in self._sent]
        linear = list(map(self._formula, new))
        self._scale_comparisons(new)
        laws = [law for law in self._product_laws if law not in self._sent]
        self._sent.update(dict.fromkeys(new + laws))
        text = self._script.assertion(*linear, *laws)
        self._text.append(text)
        for turn in count(1):  # a long search is mostly bad luck, which a fresh start ends
            try:
                found = self._solver.check(text, min(deadline.left, backend.PACE * _FIRST_TURN * 4**turn))
                break
            except GaveUpError as error:
                deadline.tick()
                if str(error) != OUT_OF_TIME:
                    raise
            self._solver, text = backend.Solver("QF_LRA", "branching", turn), "\n".join(self._text)
        return read_model(self._solver, self._script) if found else None

    def _scale_comparisons(self, new: list[Formula]) -> None:
        """A comparison is kept by multiplying it by n or m. That is said wherever it needs no further product."""
        f = self.f
        self._unscaled += [x for x in f.reached(new, self._seen) if f.kind(x) in ("positive", "zero")]
        for size in sorted({x for monomial in self.products for x in monomial if self._is_size(x)}):
            for atom in list(self._unscaled):
                kind, polynomial = f.nodes[atom]
                if all(not key or tuple(sorted((*key, size))) in self.products for key in polynomial.terms):
                    scaled = self._polynomial(f.times(f.variable(size), polynomial))
                    alike = f.is_positive(scaled) if kind == "positive" else f.is_zero(scaled)
                    self._product_laws.append(f.branch(self._formula(atom), alike, -alike))
                    self._unscaled.remove(atom)

    def _is_size(self, index: int) -> bool:
        return self.f.kind(index) == "sum" and self.f.parts(index)[1:] == (TRUE, ())

    def products_contradict(self, deadline: Deadline, seconds: float) -> bool:
        try:
            return solve(self.f, self.f.all(self._sent), deadline.sooner(max(0.1, seconds))) is None
        except GaveUpError:
            deadline.tick()
            return False

    def _formula(self, formula: Formula) -> Formula:
        found = self._node(abs(formula))
        assert isinstance(found, int)
        return found if formula > 0 else -found

    def _node(self, index: int) -> Formula | Polynomial:
        if (found := self._linear.get(index)) is None:
            kind = self.f.nodes[index][0]
            if kind in ("flag", "unknown"):
                return index if kind == "flag" else self.f.variable(index)
            found = self._linear[index] = self.f.around(index, self._formula, self._polynomial)
        return found

    def _polynomial(self, polynomial: Polynomial) -> Polynomial:
        f = self.f
        if all(len(key) < 2 and (not key or self._term(key) is f.variable(key[0])) for key in polynomial.terms):
            return polynomial
        return f.sum(f.scale(self._term(monomial), c) for monomial, c in polynomial.terms.items())

    def _term(self, monomial: Monomial) -> Polynomial:
        if len(monomial) < 2:
            found = self._node(monomial[0]) if monomial else self.f.one
            assert isinstance(found, Polynomial)
            return found
        if monomial not in self.products:
            self.products[monomial] = self._product(monomial)
        return self.products[monomial]

    def _product(self, monomial: Monomial) -> Polynomial:
        f = self.f
        sizes = [x for x in monomial if self._is_size(x)]
        others = [x for x in monomial if x not in sizes]
        if len(others) == 1 and f.kind(others[0]) == "choice":
            _, condition, *options = f.nodes[others[0]]
            then, otherwise = (self._polynomial(f.times(f.product(sizes), option)) for option in options)
            return f.choose(self._formula(condition), then, otherwise)
        product = f.real(min(1, f.sign(f.product(monomial))), "product", monomial)
        factors = [self._term((x,)) for x in monomial]
        self._product_laws.append(f.branch(f.any(map(f.is_zero, factors)), zero := f.is_zero(product), -zero))
        return product
