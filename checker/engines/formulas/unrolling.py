"""A procedure at one size. Its states are concrete allocations, and the utilities decide which steps can be taken.

The graph holds every step that some table might allow, so it can have loops that no single table has. A path that
repeats no state takes fewer steps within a strongly connected component than that has states. So many rounds
therefore settle what is reached there, and one more settles whether a run can stay there for ever.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property
from typing import TypeVar

from checker.engines.budget import Budget, GaveUpError
from checker.engines.formulas.arithmetic import Symbolic
from checker.engines.formulas.formulas import FALSE, TRUE, Formula, Formulas
from checker.kernel.values import Assignment

Guarded = dict[Assignment, Formula]  # allocations, each with the condition under which it belongs
Value = TypeVar("Value")
Mean = Callable[[list[tuple[Formula, Symbolic]]], Symbolic]


def merged(f: Formulas, candidates: Iterable[tuple[Formula, Assignment]]) -> Guarded:
    """Each allocation once."""
    guards: dict[Assignment, list[Formula]] = defaultdict(list)
    for guard, allocation in candidates:
        if guard != FALSE:
            guards[allocation].append(guard)
    _check_one_table(guards)
    return {allocation: f.any(some) for allocation, some in guards.items()}


def _check_one_table(allocations: Iterable[Assignment]) -> None:
    if len({allocation.table for allocation in allocations}) > 1:
        raise GaveUpError("a domain unites allocations of different problems")


class Unrolling:
    """`steps` gives the next states of each state, and `stops` says when it has none."""

    def __init__(
        self,
        formulas: Formulas,
        budget: Budget,
        first: Guarded,
        steps: Mapping[Assignment, Guarded],
        stops: Guarded,
    ) -> None:
        _check_one_table(steps)
        self.formulas, self.budget = formulas, budget
        self.first, self.steps, self.stops = first, steps, stops
        self._before: dict[Assignment, list[Assignment]] = {state: [] for state in steps}
        for state, following in steps.items():
            for after in following:
                self._before[after].append(state)
        self._components = list(self._strong_components())

    def _finishing_order(self) -> Iterator[Assignment]:
        """The states as a depth-first search leaves them."""
        seen = set()
        stack: list[tuple[Assignment | None, Iterator[Assignment]]] = [(None, iter(self.first))]
        while stack:
            state, following = stack[-1]
            if new := next((after for after in following if after not in seen), None):
                seen.add(new)
                stack.append((new, iter(self.steps[new])))
                continue
            stack.pop()
            if state:
                yield state

    def _strong_components(self) -> Iterator[list[Assignment]]:
        """Each after all that lead to it, by Kosaraju's method."""
        placed = set()
        for root in reversed(list(self._finishing_order())):
            if root in placed:
                continue
            placed.add(root)
            component = [root]
            for state in component:
                new = [before for before in self._before[state] if before not in placed]
                placed.update(new)
                component += new
            yield component

    def _settle(
        self, component: list[Assignment], values: dict[Assignment, Value], rule: Callable[[Assignment], Value]
    ) -> None:
        """Apply the rule to each state, for as many rounds as there are states, or until nothing changes."""
        for _ in component:
            earlier = [values[state] for state in component]
            for state in component:
                self.budget.tick()
                values[state] = rule(state)
            if earlier == [values[state] for state in component]:
                return

    @cached_property
    def reached(self) -> Guarded:
        """When some run reaches each state."""
        f, reached = self.formulas, dict.fromkeys(self.steps, FALSE)

        def arrives(state: Assignment) -> Formula:
            ways = (f.both(reached[before], self.steps[before][state]) for before in self._before[state])
            return f.any([self.first.get(state, FALSE), *ways])

        for component in self._components:
            self._settle(component, reached, arrives)
        return reached

    @cached_property
    def loops(self) -> Formula:
        """When some run goes on for ever."""
        f, found = self.formulas, []
        stays: Guarded = {}  # in the component at hand

        def can_stay(state: Assignment) -> Formula:
            return f.any(f.both(guard, stays.get(after, FALSE)) for after, guard in self.steps[state].items())

        for component in self._components:
            stays = dict.fromkeys(component, TRUE)
            self._settle(component, stays, can_stay)
            found += [f.both(self.reached[state], stays[state]) for state in component]
        return f.any(found)

    def expectation(self, final: Mapping[Assignment, Symbolic], zero: Symbolic, mean: Mean) -> Symbolic:
        """Of a number that each outcome has. It means nothing where a run can go on for ever."""
        worth = dict.fromkeys(self.steps, zero)

        def average(state: Assignment) -> Symbolic:
            options = [(guard, worth[after]) for after, guard in self.steps[state].items() if after != state]
            options += [(self.stops[state], final[state])] if state in final else []
            return mean(options) if options else zero

        for component in reversed(self._components):
            self._settle(component, worth, average)
        return mean([(guard, worth[state]) for state, guard in self.first.items()])
