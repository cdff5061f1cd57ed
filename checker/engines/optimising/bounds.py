"""Lower bounds on a worst case. Engines propose a table or a family, and the kernel says what it is worth."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, NamedTuple, cast

from checker.engines.budget import Budget, spend
from checker.engines.question import Question, reached_on
from checker.kernel.evaluation import Kernel, UndecidedError
from checker.kernel.values import Table, plain
from checker.language.cases import Case, Interval
from checker.language.exact import simplest_between
from checker.language.families import Entries, Entry, InEps, varies
from checker.language.models import GOODS
from checker.language.surds import Surd
from checker.language.terms import UndefinedError, number_node
from checker.language.tree import TRUTH, Node

_WORK_FOR_A_FAMILY = 5e-4
Extended = Fraction | float  # a fraction, math.inf, or a Surd, which computes as a fraction does


def between(floor: Extended, ceiling: Extended, turn: int) -> Fraction:
    """A threshold to try. In turn it is the simplest, which may be the answer, and one that cuts off a third."""
    low, high = cast(Fraction, floor), cast(Fraction, ceiling)
    if ceiling == math.inf:
        return Fraction(max(0, math.floor(low) + 1) * (1 if turn == 0 else 2**2 ** min(turn, 6)))
    margin = (high - low) / 3 * (turn % 2)
    return simplest_between(low + margin, high - margin)


@dataclass(frozen=True)
class Bound:
    """A value that a table has, or that a family's `formula` tends to at the lower end."""

    value: Extended
    case: Case
    formula: InEps | None = None

    def beats(self, other: "Bound | None") -> bool:
        return other is None or (self.value, not self.formula) > (other.value, not other.formula)


class Forced(NamedTuple):
    """No mechanism keeps the number below `value` on these tables. In ε: below `formula`, which tends to it."""

    value: Extended
    tables: tuple[Entries, ...]
    formula: Entry | None = None
    eps: Interval | None = None

    def beats(self, other: "Forced | None") -> bool:
        return other is None or (self.value, not self.eps) > (other.value, not other.eps)


@dataclass(frozen=True)
class Objective:
    """A number to make large, over the problems that meet the assumption."""

    number: Node
    assumption: Node | None
    use_z3: bool = True
    without: frozenset[str] = frozenset()

    def question(self, relation: str, threshold: Extended) -> Question:
        # A threshold may have more digits than a user's number.
        limit = Node("number", "number", data=threshold) if isinstance(threshold, Fraction) else number_node(threshold)
        compared = Node("compare", TRUTH, (self.number, limit), relation)
        roots_of = threshold if isinstance(threshold, Surd) and relation == ">=" else None
        return Question(compared, self.assumption, self.use_z3, without=self.without, roots_of=roots_of)

    @property
    def anything(self) -> Question:
        return self.question("<=", math.inf)

    def value(self, kernel: Kernel) -> Any:
        """None outside the model or the assumption."""
        if kernel.problem is None or (self.number.model or GOODS).violation(kernel.problem.rows):
            return None
        if self.assumption is None or kernel.evaluate(self.assumption, {}):
            return kernel.evaluate(self.number, {})
        return None

    def of_table(self, utilities: Entries, budget: Budget) -> Bound | None:
        table, model = Table.of(utilities), self.anything.model
        try:
            value = self.value(self.anything.kernel(table, [], budget, thorough=True))
        except UndefinedError as error:
            raise reached_on(error, table) from None
        return None if value is None else Bound(plain(value), Case(tuple(map(model.completed, utilities))))

    def of_case(self, case: Case, budget: Budget) -> Bound | None:
        """None unless the table, or every table of the family, meets the assumption."""
        if case.eps is None:
            return self.of_table(case.utilities, budget)
        from checker.engines.epsilon import sweep  # sympy loads only for a family

        sweep.check_entries(case, self.anything.model)
        if self.assumption and not all(
            piece.result for piece in sweep.truth(Question(self.assumption), case, [], budget)
        ):
            return None
        return self._near_the_end(case, budget)[0]

    def of_proposed_family(self, utilities: Entries, budget: Budget) -> Bound | None:
        """The family on an interval from 0 that is short enough for one formula to hold."""
        from checker.engines.epsilon.numbers import Place
        from checker.engines.epsilon.roots import Root

        spend(_WORK_FOR_A_FAMILY)
        if not varies(utilities):
            return self.of_table(utilities, budget)
        if self.anything.model.violation(Table.of(utilities, Place(Root.of(Fraction(0)), just_above=True).eps).rows):
            return None
        try:
            bound, piece = self._near_the_end(Case(utilities, None, (Fraction(0), Fraction(1))), budget)
        except UndecidedError:
            return None
        if bound is None:
            return None
        end = piece.high.fraction or Root.of(Fraction(0)).rational_below(piece.high)
        if bound.formula is None:
            return self.of_table(bound.case.at(end / 2).utilities, budget)
        return replace(bound, case=Case(utilities, None, (Fraction(0), end)))

    def _near_the_end(self, case: Case, budget: Budget) -> tuple[Bound | None, Any]:
        from checker.engines.epsilon import sweep

        def evaluate(place: Any) -> Any:
            return self.value(sweep.kernel_at(self.anything, case.utilities, [], place, budget))

        assert case.eps is not None
        piece = next(sweep.sweep(case.eps, evaluate))
        if piece.result is None:
            return None, piece
        formula = sweep.entry(piece.result)
        value = sweep.limit(formula, case.eps[0])
        return None if value == -math.inf else Bound(
            value, case, formula if isinstance(formula, InEps) else None
        ), piece
