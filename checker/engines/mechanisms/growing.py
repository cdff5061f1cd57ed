"""A family that grows within a grid, by the tables to which its mechanism cannot be extended.

Only the family becomes clauses, so the grid may have a million tables.
"""

from collections.abc import Iterator, Sequence
from itertools import count

import numpy as np

from checker.engines.budget import Budget, GaveUpError, spend
from checker.engines.formulas.solvers.with_sat import SatSolver
from checker.engines.mechanisms.menus import Bits, Menus, Numbers

_MOST_TABLES = 12_000
_WORK_TO_ADD, _WORK_FOR_A_LINE, _WORK_FOR_A_CELL = 3e-4, 2e-5, 2e-8
_ONES = np.array([byte.bit_count() for byte in range(256)], np.uint8)
Rung = tuple[list[int], list[int], int | None]  # options, the entries that they newly bar, and the rung that they imply


class Clauses:
    """That each table whose selector is true gets an allocation that suits its menus."""

    def __init__(self, menus: Menus) -> None:
        self.menus, self.solver, self._numbers = menus, SatSolver(iter(())), count(1)
        self.selectors: dict[int, int] = {}
        self.chosen: dict[int, dict[int, int]] = {}  # the variable for each table and option
        self._offered: dict[tuple[int, int], list[int]] = {}  # and for each line and entry
        self._ladders: dict[tuple[int, int], list[Rung]] = {}

    def add(self, table: int) -> None:
        spend(_WORK_TO_ADD)
        self.solver.add(list(self._clauses(table)))

    def _clauses(self, table: int) -> Iterator[list[int]]:
        options = np.flatnonzero(np.unpackbits(self.menus.allowed[table])).tolist()
        chosen = self.chosen[table] = {option: next(self._numbers) for option in options}
        self.selectors[table] = next(self._numbers)
        yield [-self.selectors[table], *chosen.values()]
        for number, link in enumerate(self.menus.links):
            if (line := (number, int(link.line[table]))) not in self._offered:
                self._offered[line] = [next(self._numbers) for _ in self.menus.options]
            offered, rungs = self._offered[line], list[int]()
            if link.is_a_lie[table]:
                yield from ([-variable, offered[option]] for option, variable in chosen.items())
            for alike, barred, below in self._ladder(number, int(link.kind[table])):
                rungs.append(rung := next(self._numbers))
                yield from ([-chosen[option], rung] for option in alike if option in chosen)
                yield from ([-rung, -offered[entry]] for entry in barred)
                if below is not None:
                    yield [-rung, rungs[below]]

    def _ladder(self, link: int, kind: int) -> list[Rung]:
        """A worse option bars all that a better one does, and more. Saying only the more keeps the clauses few."""
        if (link, kind) not in self._ladders:
            alike: dict[frozenset[int], list[int]] = {}
            for option, clashes in enumerate(self.menus.links[link].clashes[kind]):
                alike.setdefault(frozenset(np.flatnonzero(clashes).tolist()), []).append(option)
            sets, ladder = sorted(filter(None, alike), key=len), list[Rung]()
            for place, barred in enumerate(sets):
                below = next((k for k in reversed(range(place)) if sets[k] < barred), None)
                ladder.append((alike[barred], sorted(barred if below is None else barred - sets[below]), below))
            self._ladders[link, kind] = ladder
        return self._ladders[link, kind]


class Growth:
    """`family` is the caller's list, so that it can go on from there once the budget is spent."""

    def __init__(self, menus: Menus, family: list[int]) -> None:
        self.menus, self.family, self.clauses = menus, family, Clauses(menus)
        self._lines = [np.split(np.argsort(x.line), np.cumsum(np.bincount(x.line))[:-1]) for x in menus.links]
        self._barring = [np.packbits(link.clashes.transpose(2, 0, 1), axis=2) for link in menus.links]

    def mechanism(self, budget: Budget) -> dict[int, int] | None:
        """An option for each table of the grid. None once the family has no mechanism."""
        clauses, random = self.clauses, np.random.default_rng(len(self.family))
        while True:
            for table in self.family[len(clauses.chosen) :]:
                budget.tick()
                clauses.add(table)
                clauses.solver.add([[clauses.selectors[table]]])
            if (model := clauses.solver.model([], budget)) is None:
                return None
            choices = {t: next(x for x, v in chosen.items() if v in model) for t, chosen in clauses.chosen.items()}
            if len(choices) == len(self.menus.tables):
                return choices
            if len(choices) > _MOST_TABLES:
                raise GaveUpError("the family has grown too large")
            room = _ONES[self._left(choices)].sum(axis=1) + random.random(len(self.menus.tables))
            room[self.family] = np.inf
            most = min(8 + len(choices) // 20, len(room) - len(choices))
            self.family += np.argpartition(room, most - 1)[:most].tolist()

    def _left(self, choices: dict[int, int]) -> Bits:
        """For each table, the options that suit these choices."""
        left = self.menus.allowed.copy()
        spend(_WORK_FOR_A_CELL * left.size)
        for link, lines, barring in zip(self.menus.links, self._lines, self._barring, strict=True):
            by_line: dict[int, list[int]] = {}
            for table in choices:
                by_line.setdefault(link.line[table], []).append(table)
            for line, tables in by_line.items():
                members: Numbers = lines[line]
                barred = np.packbits(link.clashes[link.kind[tables], [choices[t] for t in tables]].any(axis=0))
                lost, kinds = barred * link.is_a_lie[members, None], link.kind[members]
                for entry in {choices[table] for table in tables if link.is_a_lie[table]}:
                    lost |= barring[entry].take(kinds, axis=0)
                left[members] &= ~lost
                spend(_WORK_FOR_A_LINE * len(tables) + _WORK_FOR_A_CELL * lost.size)
        return left


def core(menus: Menus, family: Sequence[int], budget: Budget) -> list[int]:
    """A part of a family without a mechanism, from which no table can be dropped."""
    clauses = Clauses(menus)
    for table in family:
        clauses.add(table)
    tables = {selector: table for table, selector in clauses.selectors.items()}
    return [tables[selector] for selector in clauses.solver.needed(list(tables), budget)]
