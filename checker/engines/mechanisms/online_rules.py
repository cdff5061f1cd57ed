"""The game between an online mechanism and an adversary, for a demand about one table.

The adversary shows an item, the mechanism gives it an owner, and so on. He wins if at a listed number of items the
table is in scope and the statement is false. The game is finite, so either he can always win or a mechanism exists.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any

from checker.engines.analysis.symmetry import Symmetry
from checker.engines.budget import Budget
from checker.engines.mechanisms.solving import accepted
from checker.engines.one_size.symbolic_problem import SymbolicProblem
from checker.engines.outcomes import Impossible, NotApplicable
from checker.engines.question import Question, reached_on
from checker.kernel.evaluation import Kernel, UndecidedError
from checker.kernel.values import Table
from checker.language.demands import Demand
from checker.language.families import Entries
from checker.language.models import ANY
from checker.language.rows import numbers_of
from checker.language.runs import Owners
from checker.language.scope import Size
from checker.language.templates import copied
from checker.language.terms import UndefinedError
from checker.language.tree import ALLOCATION, ALLOCATIONS, TRUTH, Node

ANSWER = Node("variable", ALLOCATION, data="answer")  # what the mechanism has done
Strategy = Callable[[Owners], Table]  # the adversary's: for the owners so far, the table with its next item
_MOST_KERNELS = 10_000
_WORTH_NUMPY = 500  # steps of the kernel


class Rules:
    """For some sizes in scope, all with one number of agents."""

    def __init__(self, demand: Demand, sizes: Sequence[Size], budget: Budget) -> None:
        assert demand.is_about_one_table and len({size.agents for size in sizes}) == 1
        self.demand, self.budget, self.size = demand, budget, max(sizes)
        outcomes = Node("only", ALLOCATIONS, (ANSWER,), model=demand.statement.model)
        statement = copied(demand.statement, lambda node: outcomes if node.bare.op == "mechanism" else None)
        self.question = Question(statement, demand.assumption)
        self.model = self.question.model
        self.scope = Question(Node("truth", TRUTH, data=True, model=self.model), demand.assumption)
        self.stops = {size.items: SymbolicProblem(self.scope, size, budget) for size in sizes}
        self.columns = list(map(self._column, range(self.size.items)))
        self._questions = {size.items: self.question.assisted_at(size, _WORTH_NUMPY) for size in sizes}
        self._kernels: dict[Any, Kernel | None] = {}

    def _column(self, item: int) -> list[list[int]]:
        """For each agent, numbers for the values that come with the item: its own, or those of the bundles with it.

        Two values share a number if they are equal in every table in scope that has the item.
        """
        places = [item] if self.model.additive else range(2**item - 1, 2 ** (item + 1) - 1)
        later = [problem.values for items, problem in self.stops.items() if items > item]
        numbers: dict[tuple[int, ...], int] = {}
        return [
            [numbers.setdefault(tuple(rows[agent][place] for rows in later), len(numbers)) for place in places]
            for agent in range(self.size.agents)
        ]

    @cached_property
    def peers(self) -> list[int]:
        """For each agent, the first one whom neither the claim nor any table in scope tells from her."""
        classes = (Symmetry.none(self.size) if self.model.weights is ANY else self.symmetry).agents
        traits = [
            ([agent in each for each in classes], [column[agent] for column in self.columns])
            for agent in range(self.size.agents)
        ]
        return list(map(traits.index, traits))

    @cached_property
    def symmetry(self) -> Symmetry:
        return Symmetry.of(self.question.goal, self.size)

    def replies(self, owners: Owners) -> list[int | None]:
        """Of peers who have nothing yet, only the first. Leaving a reply out can only help the adversary."""
        idle = [None if agent in owners else peer for agent, peer in enumerate(self.peers)]
        agents = [agent for agent, peer in enumerate(idle) if peer is None or idle.index(peer) == agent]
        return [*agents, *[None] * self.demand.partial]

    def is_lost(self, table: Table, owners: Owners) -> bool:
        """Whether the kernel finds that the adversary may stop here, and has won."""
        if table.m not in self.stops:
            return False
        if (key := tuple(map(numbers_of, table.rows))) not in self._kernels:
            if len(self._kernels) > _MOST_KERNELS:
                self._kernels.clear()
            is_in_scope = self.scope.witness(table, [], self.budget)
            self._kernels[key] = self._questions[table.m].kernel(table, [], self.budget) if is_in_scope else None
        if (kernel := self._kernels[key]) is None:
            return False
        assert kernel.problem
        try:
            return not kernel.evaluate(self.question.wanted, {ANSWER: kernel.problem.assign(owners)})
        except UndecidedError:
            return False
        except UndefinedError as error:
            raise reached_on(error, table) from None

    def endings(self, strategy: Strategy, owners: Owners = ()) -> Iterator[tuple[Owners, Table | None]]:
        """Each play to its end, with the table on which the strategy wins it, if it does."""
        table = strategy(owners)
        for reply in self.replies(owners):
            if self.is_lost(table, after := (*owners, reply)):
                yield after, table
            elif table.m == self.size.items:
                yield after, None
            else:
                yield from self.endings(strategy, after)

    def family(self, strategy: Strategy) -> list[Entries] | None:
        """None unless the kernel agrees that it wins every play."""
        tables = [table for _, table in self.endings(strategy)]
        return [table.fractions() for table in tables if table] if all(tables) else None

    def outcome(self, tables: list[Entries]) -> Impossible | NotApplicable:
        """Of the family of a winning strategy. A lottery may do well where each single mechanism fails."""
        return accepted(self.demand, tables, self.budget) or NotApplicable(
            "the adversary wins the game, but his tables do not rule out every mechanism of this kind"
        )
