"""A local search for a large worst case, among tables of small numbers and families in ε. It proves no upper bound."""

from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import product
from operator import mul
from random import Random
from typing import Any

from checker.engines.budget import Budget, GaveUpError, spend
from checker.engines.optimising.bounds import Bound, Objective
from checker.engines.question import reached_on
from checker.engines.search.random_tables import draw_table, monotone
from checker.kernel.evaluation import UndecidedError
from checker.kernel.values import Table, plain, rational
from checker.language.families import Entries, Entry, quotient
from checker.language.models import ANY, Model
from checker.language.rows import make_row, mapped, numbers_of, values_of, weight_of, weighted
from checker.language.scope import Size
from checker.language.terms import UndefinedError

_TINY = rational(Fraction(1, 2**24))
_PATIENCE = 12  # moves without a gain, for each cell
_WORK_FOR_A_TABLE, _WORK_FOR_A_CELL = 4e-5, 1e-5
Polynomial = tuple[int, int, int]  # in ε, from the constant up
_SMALL: list[Polynomial] = [(0, 0, 0), (1, 0, 0), (1, 0, 0), (2, 0, 0), (0, 1, 0), (0, 1, 0)]
_FINE: list[Polynomial] = [(3, 0, 0), (4, 0, 0), (1, 1, 0), (1, -1, 0), (2, -1, 0), (0, 2, 0), (0, 0, 1), (0, 1, 1)]
_ONE: Polynomial = (1, 0, 0)


def climb(objective: Objective, size: Size, best: Bound | None, seed: int, budget: Budget) -> Bound | None:
    """The best bound known by the budget."""
    random, searching = Random(seed), budget.part(0.8 * budget.left)
    while searching.left and (best is None or best.value < float("inf")):
        walk = _Walk(objective, size, random, searching)
        with suppress(GaveUpError):
            walk.run()
        if walk.height is not None and (best is None or walk.height > min(best.value - Fraction(1, 1000), 1000)):
            with suppress(GaveUpError, UndecidedError):
                found = objective.of_proposed_family(walk.entries(), budget)
                best = found if found and found.beats(best) else best
    return best


def simplify(objective: Objective, bound: Bound, budget: Budget) -> Bound:
    """A family with the same limit and plainer entries."""
    model, polynomials = objective.anything.model, _SMALL + _FINE
    plain_entries = sorted({quotient(x) for x in polynomials + [*map(_negated, polynomials)]}, key=_length)
    places = range(not model.additive, len(numbers_of(bound.case.utilities[0])))
    with suppress(GaveUpError):
        for _, i, place, entry in product(range(2), range(bound.case.size.agents), places, plain_entries):
            budget.tick()
            rows = [list(numbers_of(row)) for row in bound.case.utilities]
            if _length(entry) < _length(rows[i][place]):
                rows[i][place] = entry
                found = objective.of_proposed_family(tuple(_row(model, row) for row in rows), budget)
                bound = found if found and found.formula and found.value == bound.value else bound
    return bound


def rescaled(objective: Objective, bound: Bound, budget: Budget) -> Bound:
    """A table with the same value in which, where that keeps it, each row's least entry but 0 is 1 in size."""
    with suppress(GaveUpError, UndecidedError):
        for agent in range(bound.case.size.agents):
            rows: list[tuple[Any, ...]] = list(bound.case.utilities)
            unit = min(filter(None, map(abs, values_of(rows[agent]))), default=1)
            rows[agent] = weighted(mapped(rows[agent], partial(mul, Fraction(1) / unit)), weight_of(rows[agent]))
            found = objective.of_table(tuple(rows), budget)
            bound = found if found and found.value == bound.value else bound
    return bound


def _row(model: Model, numbers: list[Any]) -> tuple[Any, ...]:
    """The inverse of `numbers_of`."""
    values, weight = (numbers[:-1], numbers[-1]) if model.weights is ANY else (numbers, None)
    return make_row(values, not model.additive, weight)


def _negated(x: Polynomial) -> Polynomial:
    return -x[0], -x[1], -x[2]


def _sum(row: list[Polynomial]) -> Polynomial:
    return sum(x[0] for x in row), sum(x[1] for x in row), sum(x[2] for x in row)


def _length(entry: Entry) -> tuple[int, str]:
    return len(str(entry)), str(entry)


class _Walk:
    """Its cells are values by item or by bundle, or for chores their costs. Polynomials compare as ε tends to 0."""

    def __init__(self, objective: Objective, size: Size, random: Random, budget: Budget) -> None:
        self.objective, self.size, self.random, self.budget = objective, size, random, budget
        self.question = objective.anything.assisted_at(size)
        self.palette = random.choice([_SMALL, _SMALL + _FINE, _SMALL[1:] + _FINE, [(k, 0, 0) for k in range(7)]])
        # Equal rows and equal sums are built in, since a walk would rarely meet them by chance.
        self.shape = random.choice(["free", "free", "equal rows", "equal sums"]) if objective.assumption else "free"
        self.model = model = self.question.model
        self.positive = [x for x in self.palette if any(x)]
        if model.sign == 0:
            self.palette = [*self.palette, *map(_negated, self.positive)]
        self.cells = self._start()
        self.weights = [random.choice(self.positive) for _ in range(size.agents)] if model.weights is ANY else []
        self.height: Any = None

    def _start(self) -> list[list[Polynomial]]:
        (n, m), random = self.size, self.random
        if self.model.additive:
            return [[random.choice(self.palette) for _ in range(m)] for _ in range(n)]
        rows = draw_table([[random.randint(0, 3) for _ in range(m)] for _ in range(n)], self.model, random)
        return [[(x * (self.model.sign or 1), 0, 0) for x in values_of(row)] for row in rows]

    def run(self) -> None:
        idle = 0
        while idle < (_PATIENCE * self.size.agents * len(self.cells[0]) if self.height is not None else 5):
            self.budget.tick()
            cells, weights = [row[:] for row in self.cells], self.weights[:]
            is_untried = not self.model.additive and self.height is None and not idle  # a move may leave its family
            for _ in range(0 if is_untried else self.random.choice([1, 1, 2, 3])):
                if weights and self.random.random() < 0.25:
                    weights[self.random.randrange(len(weights))] = self.random.choice(self.positive)
                else:
                    self._move(cells)
            height = self._height(cells, weights)
            idle += 1
            if height is not None and (self.height is None or height >= self.height):
                idle *= height == self.height
                self.cells, self.weights, self.height = cells, weights, height

    def _move(self, cells: list[list[Polynomial]]) -> None:
        value, row = self.random.choice(self.palette), self.random.choice(cells)
        place = self.random.randrange(not self.model.additive, len(row))
        if self.model.additive:
            row[place] = value
            return
        row[place] = value = _sum([value, row[place & self.random.randrange(len(row))]])  # on top of a part's value
        if self.model.sign:
            row[:] = monotone([min(x, value) if mask & place == mask else x for mask, x in enumerate(row)])

    def _rows(self, cells: list[list[Polynomial]], weights: list[Polynomial]) -> list[tuple[Any, ...]]:
        """Each number as a top and a bottom."""
        rows = []
        for agent, row in enumerate([cells[0]] * len(cells) if self.shape == "equal rows" else cells):
            whole = _sum(row) if self.model.additive else row[-1]
            bottom = max(whole, _negated(whole)) if self.shape == "equal sums" and any(whole) else _ONE
            values = [(_negated(x) if self.model.sign < 0 else x, bottom) for x in row]
            rows.append(_row(self.model, values + [(weight, _ONE) for weight in weights[agent : agent + 1]]))
        return rows

    def _height(self, cells: list[list[Polynomial]], weights: list[Polynomial]) -> Any:
        def near_zero(x: Polynomial) -> Any:
            return x[0] + _TINY * (x[1] + _TINY * x[2])

        spend(_WORK_FOR_A_TABLE + _WORK_FOR_A_CELL * len(cells) * len(cells[0]))
        table = Table(mapped(row, lambda x: near_zero(x[0]) / near_zero(x[1])) for row in self._rows(cells, weights))
        try:
            value = self.objective.value(self.question.kernel(table, [], self.budget))
        except UndecidedError:
            return None
        except UndefinedError as error:
            raise reached_on(error, table) from None
        return None if value is None else plain(value)

    def entries(self) -> Entries:
        return tuple(mapped(row, lambda x: quotient(*x)) for row in self._rows(self.cells, self.weights))
