"""What the engines are asked: is there a problem that meets an assumption and makes a statement true?"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, partial
from typing import Any, cast

from checker.engines.analysis.bids import pin_bids, universal_reports
from checker.engines.budget import Budget, spend
from checker.kernel.evaluation import Kernel, Scope, UndecidedError
from checker.kernel.values import Point, Points, ReportsOf, Table, rational
from checker.kernel.witness import Witness, accept
from checker.language import families
from checker.language.exact import Rows
from checker.language.families import Entries
from checker.language.models import GOODS, Model
from checker.language.rows import values_of, weight_of
from checker.language.scope import Size, effort
from checker.language.surds import Surd
from checker.language.terms import UndefinedError
from checker.language.tree import ENDLESS, NUMBER, TRUTH, Node, mentions, ranges_over_reports, repeated, walk

_WORK_FOR_AN_ENTRY = 1e-5
_TOO_FEW_FOR_NUMPY = 16  # allocations


class NoLieError(UndecidedError):
    """None of the given lies settles a quantifier, and no solver was asked for another."""


@dataclass(frozen=True)
class Question:
    """A witness meets `assumption` and `wanted`. For a counterexample, `wanted` is the claim negated."""

    wanted: Node
    assumption: Node | None = None
    use_z3: bool = True
    bids: Entries | None = None  # the author's, where `wanted` has been narrowed to them
    eps: Any = None  # the value of ε, as a number for the kernel
    assisted: bool = False  # whether numpy may do the kernel's long loops
    exact_lies: bool = False  # whether a lie is tried only as it stands, and not row by row
    without: frozenset[str] = frozenset()  # shortcuts that a proof must not take
    roots_of: Surd | None = None  # whose roots a witness may have, since it is to attain that number

    def uses(self, shortcut: str) -> bool:
        return shortcut not in self.without

    @cached_property
    def goal(self) -> Node:
        return Node("and", TRUTH, (self.assumption, self.wanted)) if self.assumption else self.wanted

    @property
    def model(self) -> Model:
        return self.goal.model or GOODS

    @property
    def denied(self) -> "Question":
        """Whether a problem fails to be a witness."""
        return replace(self, wanted=Node("not", TRUTH, (self.goal,)), assumption=None)

    def assisted_at(self, size: Size, beyond: int = 20_000) -> "Question":
        """With numpy, if the kernel alone may take more than so many steps."""
        if max(size.agents, 2) ** size.items <= _TOO_FEW_FOR_NUMPY:
            beyond *= 50  # only loops within loops then make an array worth setting up
        return replace(self, assisted=True) if effort(self.goal, size) > beyond else self

    def at(self, eps: Fraction | None) -> "Question":
        """About one member of a family."""
        return self if eps is None else replace(self, eps=rational(eps), bids=self.bids and families.at(self.bids, eps))

    def with_bids(self, bids: Entries | None) -> "Question":
        """Narrowed to an author's bids, where it asks for some report."""
        pinned = pin_bids(self.wanted) if bids else self.wanted
        return self if pinned is self.wanted else replace(self, wanted=pinned, bids=bids)

    @cached_property
    def remember(self) -> frozenset[Node]:
        return repeated(self.goal)

    @cached_property
    def _remembered_by_kernel(self) -> frozenset[Node]:
        """Also the quantifiers over reports, since each may take a proof, and an explanation asks for it often."""
        costly = filter(ranges_over_reports, walk(self.goal))
        return self.remember | {node for node in costly if all(variable.sort != NUMBER for variable in node.free)}

    @cached_property
    def has_reports(self) -> bool:
        return mentions(self.goal, *ENDLESS)

    @cached_property
    def _universal(self) -> frozenset[Node]:
        return universal_reports(self.goal)

    @cached_property
    def _without_z3(self) -> "Question":
        return replace(self, use_z3=False)

    def kernel(self, utilities: Table, lies: Sequence[Table], budget: Budget, thorough: bool = False) -> Kernel:
        """A kernel that tries the lies, and has Z3 prove what must hold of every report.

        With `thorough`, Z3 also looks for a lie when those given fail.
        """
        bids = Table.of(self.bids, self.eps) if self.bids else None
        make = Kernel
        if self.assisted:
            from checker.engines.vector.assisted import AssistedKernel as make
        kernel = make(utilities, bids, remember=self._remembered_by_kernel, tick=budget.tick)
        kernel.eps = self.eps
        kernel.propose = partial(self._propose, kernel, lies, budget, thorough)
        if self.use_z3:
            kernel.propose_points = partial(_settling_points, kernel, budget)
        return kernel

    def _propose(
        self,
        kernel: Kernel,
        lies: Sequence[Table],
        budget: Budget,
        thorough: bool,
        quantifier: Node,
        scope: Scope,
        reports: ReportsOf,
    ) -> Iterator[Table]:
        for lie in lies:
            if lie.m == reports.truth.columns:
                yield lie if self.exact_lies else _told(kernel, reports, lie)
        if not self.use_z3 or not (thorough or quantifier in self._universal):
            raise NoLieError("it depends on every misreport, which testing cannot cover")
        from checker.engines.formulas.real_quantifiers import settling  # Z3 loads only when it is used

        yield from settling(kernel, quantifier, scope, budget)

    def witness(self, utilities: Table, lies: Iterable[Table], budget: Budget) -> Witness | None:
        """Put a proposal to the kernel. None unless it accepts."""
        lies = list(lies)
        spend(_WORK_FOR_AN_ENTRY * utilities.n * utilities.m * (1 + len(lies)))
        if self.roots_of and not mentions(self.goal, "algorithm"):  # which is given fractions
            from checker.engines.formulas.irrational_tables import with_roots

            utilities = with_roots(utilities, self.roots_of)
        if self.model.violation(utilities.rows):
            return None
        # Most proposals fail for a reason that needs no solver.
        for question in [self._without_z3, self] if self._universal and self.use_z3 else [self]:
            kernel = question.kernel(utilities, lies, budget)
            try:
                with suppress(UndecidedError):
                    return accept(self.goal, kernel)
            except UndefinedError as error:
                raise reached_on(error, utilities, kernel.failed_on) from None
        return None


def _told(kernel: Kernel, reports: ReportsOf, lie: Table) -> Table:
    """The same object each time, since the kernel remembers what it found of a table by its identity."""
    if (key := ("told", reports.truth, tuple(reports.liars), lie)) not in kernel.memory:
        told = reports.with_rows_of(lie)
        may_compare = kernel.eps is None or hasattr(kernel.eps, "denominator")  # else it would split ε's interval
        kernel.memory[key] = reports.truth if may_compare and told.rows == reports.truth.rows else told
    return cast(Table, kernel.memory[key])


def _settling_points(kernel: Kernel, budget: Budget, quantifier: Node, scope: Scope, _: Points) -> Iterator[Point]:
    from checker.engines.formulas.real_quantifiers import settling

    return settling(kernel, quantifier, scope, budget)


class ReachedError(UndefinedError):
    """With the tables that reach the undefined term."""

    utilities: Rows
    lies: tuple[Rows, ...]


def written(table: Table) -> str:
    text = "[" + ", ".join(f"[{', '.join(map(str, values_of(row)))}]" for row in table.rows) + "]"
    weights = [str(weight) for weight in map(weight_of, table.rows) if weight is not None]
    return f"{text} and the weights [{', '.join(weights)}]" if weights else text


def reached_on(error: UndefinedError, utilities: Table, bids: Table | None = None) -> ReachedError:
    lies = [bids] if bids and bids.rows != utilities.rows else []
    tables = " with the bids ".join(map(written, [utilities, *lies]))
    reached = ReachedError(f"on the utilities {tables}: {error.message}", error.where)
    reached.utilities, reached.lies = utilities.fractions(), tuple(lie.fractions() for lie in lies)
    return reached
