"""What a claim about every mechanism asks of its unknown mechanism."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import groupby
from typing import Literal

from checker.language.models import GOODS, Model
from checker.language.scope import Size, Span
from checker.language.terms import number_node
from checker.language.tree import TRUTH, Node, walk


@dataclass(frozen=True)
class Demand:
    """That one mechanism make the statement true of every table in scope that meets the assumption.

    Each quantifier over reports in the statement is already confined to the assumption.
    """

    statement: Node  # for @best_possible a number, until `bounded` makes a truth of it
    assumption: Node | None
    scope: tuple[Span, ...]
    randomized: bool = False
    online: bool = False
    partial: bool = False

    @property
    def model(self) -> Model:
        return self.statement.model or GOODS

    def covers(self, size: Size) -> bool:
        return any(span.covers(size) for span in self.scope)

    def bounded(self, relation: Literal["<", "<="], bound: Node | Fraction | float) -> "Demand":
        limit = bound if isinstance(bound, Node) else number_node(bound)

        def within(number: Node) -> Node:
            """`when(c, x, infinity)` makes c a requirement, which a family can take apart."""
            bare, excludes_infinity = number.bare, relation == "<" or not limit.may_be_infinite
            if excludes_infinity and bare.op == "when" and bare.args[2].op == "infinity":
                return Node("and", TRUTH, (bare.args[0], within(bare.args[1])))
            return Node("compare", TRUTH, (number, limit), relation)

        return replace(self, statement=within(self.statement))

    @cached_property
    def asked_of(self) -> list[Node]:
        """The problems on which the statement runs the mechanism."""
        return [node.args[0] for node in walk(self.statement) if node.op == "mechanism"]

    @property
    def is_about_one_table(self) -> bool:
        """Whether the statement on a table looks only at what the mechanism does there."""
        return all(problem.op == "problem" for problem in self.asked_of)

    def linked(self, sizes: tuple[Size, ...]) -> list[tuple[Size, ...]]:
        """The sizes in groups, such that mechanisms for the groups together make one for all."""
        if any(problem.views for problem in self.asked_of):
            return [sizes]
        return [tuple(group) for _, group in groupby(sorted(sizes), lambda size: size.agents if self.online else size)]
