"""What a procedure does on one table: a finite graph of allocations, so that one that loops is explored in full too."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

from checker.kernel.values import Assignment, Distribution, Table
from checker.language.errors import ClaimError
from checker.language.limits import MAX_STATES
from checker.language.rows import numbers_of
from checker.language.tree import Node


def _check_count(node: Node, count: int, what: str) -> None:
    if count > MAX_STATES:
        raise ClaimError(f"there are more than the limit of {MAX_STATES:,} {what}; use a smaller table", node.where)


def _check_alike(node: Node, table: Table, other: Table) -> None:
    def whole(each: Table) -> list[Any]:
        return [*map(numbers_of, each.rows), each.outline]

    if table is not other and whole(table) != whole(other):
        raise ClaimError("these are allocations of different problems; bring them to one with valued_by", node.where)


def distinct(node: Node, allocations: Iterable[Assignment], table: Table | None = None) -> tuple[Assignment, ...]:
    """Each once. They must all be of one problem."""
    found: dict[Assignment, None] = {}
    for allocation in allocations:
        table = table or allocation.table
        _check_alike(node, table, allocation.table)
        found[Assignment(table, allocation.owners)] = None
        _check_count(node, len(found), "allocations to choose from")
    return tuple(found)


def cycles(node: Node, wanted: Mapping[int, Collection[int]]) -> Iterator[tuple[int, ...]]:
    """Each cycle of two or more different agents in which each wants the next, from its first agent."""

    def extending(path: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
        if len(path) > 1 and path[0] in wanted[path[-1]]:
            yield path
        # Only agents with a way back are tried: a graph without cycles can have exponentially many paths.
        free = [agent for agent in wanted if agent > path[0] and agent not in path]
        way_back = [path[0]]
        for goal in way_back:
            way_back += [agent for agent in free if goal in wanted[agent] and agent not in way_back]
        for agent in way_back[1:]:
            if agent in wanted[path[-1]]:
                yield from extending((*path, agent))

    for count, cycle in enumerate((cycle for first in wanted for cycle in extending((first,))), 1):
        _check_count(node, count, "cycles of agents")
        yield cycle


class Graph:
    """The states that runs reach, nearest first, each with those that may come next."""

    def __init__(self, node: Node, first: Iterable[Assignment], step: Callable[[Assignment], Iterable[Assignment]]):
        self.first = distinct(node, first)
        self.following: dict[Assignment, tuple[Assignment, ...]] = {}
        self._before: dict[Assignment, Assignment | None] = dict.fromkeys(self.first)
        pending = list(self.first)
        for state in pending:
            self.following[state] = distinct(node, step(state), state.table)
            new = [after for after in self.following[state] if after not in self._before]
            self._before.update(dict.fromkeys(new, state))
            pending += new
            _check_count(node, len(pending), "states that the procedure reaches")

    @cached_property
    def _in_order(self) -> list[Assignment]:
        """Each state after all that lead to it. Those on a loop, or after one, are missing."""
        waiting = Counter(after for states in self.following.values() for after in states)
        ready = [state for state in self.first if not waiting[state]]
        for state in ready:
            waiting.subtract(self.following[state])
            ready += [after for after in self.following[state] if not waiting[after]]
        return ready

    @property
    def ends(self) -> bool:
        return len(self._in_order) == len(self.following)

    def chances(self, one: Any) -> dict[Assignment, Any]:
        """That a run passes through each state, if each choice is uniform and every run ends."""
        chances = {state: one / len(self.first) for state in self.first}
        for state in self._in_order:
            for after in self.following[state]:
                share = chances[state] / len(self.following[state])
                chances[after] = chances[after] + share if after in chances else share
        return chances

    def run_to(self, state: Assignment) -> list[Assignment]:
        """A shortest run that reaches the state."""
        run = [state]
        while (before := self._before[run[-1]]) is not None:
            run.append(before)
        return run[::-1]

    def endless_run(self) -> Sequence[Assignment]:
        """A run up to the first state that it repeats. There must be one."""
        stuck = self.following.keys() - set(self._in_order)
        # Each of these comes after another of them, so going backwards finds a loop.
        before = {after: state for state in self.following if state in stuck for after in self.following[state]}
        state, seen = next(iter(before)), set()
        while state not in seen:
            seen.add(state)
            state = before[state]
        loop = [state]
        while before[loop[-1]] != state:
            loop.append(before[loop[-1]])
        run: dict[Assignment, None] = {}
        for state in [*self.run_to(loop[0]), *reversed(loop)]:
            if state in run:
                break
            run[state] = None
        return [*run, state]


class Reached(tuple[Assignment, ...]):
    """Some states of a procedure, with the runs that lead to them."""

    graph: Graph


class Drawn(Distribution):
    """The outcomes of a procedure whose every run ends. Only these have chances."""

    graph: Graph


def states(graph: Graph) -> Reached:
    reached = Reached(graph.following)
    reached.graph = graph
    return reached


def outcomes(graph: Graph, one: Any) -> Reached | Drawn:
    last = [state for state, following in graph.following.items() if not following]
    reached = Drawn.of(last, map(graph.chances(one).get, last)) if graph.ends else Reached(last)
    reached.graph = graph
    return reached
