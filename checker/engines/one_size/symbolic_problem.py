"""All the problems of one size as unknowns, and the way from a solver's model to a witness."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import zip_longest
from typing import Self

from checker.engines.budget import Budget, GaveUpError
from checker.engines.formulas.arithmetic import Ratio
from checker.engines.formulas.encoder import Encoder
from checker.engines.formulas.formulas import FALSE, POSITIVE, Formula, Formulas
from checker.engines.formulas.solvers.models import Solution, among, rational_models, solve
from checker.engines.formulas.unknown_rows import has_its_signs, new_unknowns, row_of
from checker.engines.one_size.shortcuts.extremes import Extremes
from checker.engines.question import Question
from checker.kernel.values import Table
from checker.kernel.witness import Witness
from checker.language.models import ANY
from checker.language.scope import Size
from checker.language.tree import ENDLESS, REALS, mentions

_WORK_FOR_SMALL_VALUES = 0.5


class SymbolicProblem:
    """Every problem of one size that meets the question's assumption."""

    def __init__(self, question: Question, size: Size, budget: Budget) -> None:
        self.question, self.size, self.budget = question, size, budget
        self.formulas = f = Formulas()
        model = question.model
        if not model.fits(*size):
            raise GaveUpError(f"the model has no problems of size {size}")
        self.values = self._new_values()  # by item, or by bundle
        self.weights = [f.unknown(POSITIVE) for _ in range(size.agents)] if model.weights is ANY else []
        self.encoder = self._unrestricted = self._encoder()
        self.assumed, self._assumption_fault = self._in_the_model(), FALSE
        if question.assumption:
            assumed, fault = self.encoder.isolated(question.assumption, {})
            self._assumption_fault = f.both(self.assumed, fault)
            if self._merge_equal_unknowns(assumed):
                self.encoder = self._encoder()
                assumed = self.encoder.encode(question.assumption, {})
            self.assumed = f.both(self._in_the_model(), assumed)
            f.take_as_positive(self.assumed, (unknown for row in self.values for unknown in row))
        self.encoder.known = self.assumed
        free = {x for row in (*self.values, self.weights) for x in row}
        self.extremes = Extremes(self.encoder.numbers, free if mentions(question.goal, *ENDLESS, *REALS) else None)

    def _new_values(self) -> list[list[int]]:
        return [new_unknowns(self.formulas, self.question.model, self.size.items) for _ in range(self.size.agents)]

    def _new_encoder(self, table: Table) -> Encoder:
        return Encoder(self.formulas, table, self.question.remember, self.budget)

    @property
    def unknowns(self) -> list[list[int]]:
        """For each agent and item: her value for it alone, or for a chore its cost."""
        if self.question.model.additive:
            return self.values
        return [[row[(1 << item) - 1] for item in range(self.size.items)] for row in self.values]

    def _in_the_model(self) -> Formula:
        f, model = self.formulas, self.question.model
        weights = (f.node("positive", f.variable(weight)) for weight in self.weights)
        return f.all([*weights, *(has_its_signs(f, model, row) for row in self.encoder.problem.rows)])

    def until(self, budget: Budget) -> Self:
        self.budget = self.encoder.budget = budget
        return self

    def _encoder(self) -> Encoder:
        f, model = self.formulas, self.question.model
        weights = [Ratio(f.variable(weight)) for weight in self.weights]
        table = Table(row_of(f, model, row, weight) for row, weight in zip_longest(self.values, weights))
        return self._new_encoder(table)

    def _merge_equal_unknowns(self, assumed: Formula) -> bool:
        """Use one unknown for utilities that the assumption sets equal outright, as it loses no problem in scope."""
        merged = {unknown: unknown for row in self.values for unknown in row}
        for literal in self.formulas.asserted(assumed):
            if literal > 0 and self.formulas.nodes[literal][0] == "zero":
                terms = self.formulas.nodes[literal][1].terms
                pair = [monomial[0] for monomial in terms if len(monomial) == 1 and monomial[0] in merged]
                if len(pair) == len(terms) == 2 and sum(terms.values()) == 0:
                    keep, drop = sorted(merged[unknown] for unknown in pair)
                    merged = {unknown: keep if now == drop else now for unknown, now in merged.items()}
        before, self.values = self.values, [[merged[unknown] for unknown in row] for row in self.values]
        return before != self.values

    def check_defined(self, fault: Formula) -> None:
        """Raise the kernel's own error if some problem in scope makes a term undefined."""
        in_scope = self.formulas.both(self.assumed, fault)
        for encoder, root in ((self._unrestricted, self._assumption_fault), (self.encoder, in_scope)):
            if model := solve(self.formulas, root, self.budget):
                for each in self._models(root, model):
                    lies = [each.table(lie) for lie in encoder.lies]
                    for tried in [*([lie] for lie in lies), lies]:
                        self.question.witness(each.table(encoder.problem), tried, self.budget)
                raise GaveUpError("a term may be undefined, but no rational table that shows it was found")

    def is_all_zero(self) -> bool:
        """Whether the assumption leaves no utility but 0."""
        f = self.formulas
        zeros = f.all(f.is_zero(f.variable(unknown)) for row in self.values for unknown in row)
        return solve(f, f.both(self.assumed, -zeros), self.budget) is None

    def find(self, wanted: Formula, question: Question, tidy: bool = True) -> Witness | None:
        """A witness that the kernel accepted, or None if Z3 proves that there is none."""
        root = self.formulas.both(self.assumed, wanted)
        model = solve(self.formulas, root, self.budget)
        return self.confirm(root, model, question, tidy) if model else None

    def confirm(self, root: Formula, model: Solution, question: Question, tidy: bool = True) -> Witness:
        """This model of the root, or a tidier one, once the kernel has accepted it."""
        for each in self._models(root, model) if tidy else rational_models(self.formulas, root, model, self.budget):
            lies = [each.table(lie) for lie in self.encoder.lies]
            if witness := question.witness(each.table(self.encoder.problem), lies, self.budget):
                return witness
        if model.rounded:
            raise GaveUpError("Z3 found irrational utilities, and no rational ones were found in their place")
        raise GaveUpError("the kernel could not confirm the table that Z3 found")

    def _models(self, root: Formula, model: Solution) -> Iterator[Solution]:
        """Models to try, one in small integers first if that is quick to find."""
        brief = self.budget.part(min(_WORK_FOR_SMALL_VALUES, self.budget.left / 4))
        for most in (1, 2, 3, 5, 9):
            least = -most if self.formulas.signed else 0
            small = among(self.formulas, list(model.values), [Fraction(k) for k in range(least, most + 1)])
            with suppress(GaveUpError):
                if found := solve(self.formulas, self.formulas.both(root, small), brief):
                    yield found
                    break
        yield from rational_models(self.formulas, root, model, self.budget)
