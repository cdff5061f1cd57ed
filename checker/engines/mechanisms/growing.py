"""A family that grows within a grid, by the tables to which its mechanism cannot be extended.

Only the family becomes clauses, so the grid may have a million tables.
"""

from collections.abc import Iterator, Sequence
from itertools import count

import numpy as np

from checker.engines.budget import Budget, GaveUpError, spend
from checker.engines.formulas.solvers.with_sat import SatSolver
from checker.engines.mechanisms.menus import Bits, Menus, Numbers, Truths

_MOST_TABLES, _MOST_STEPS = 3000, 300
_STUCK_TABLES = 10  # of which the one with the fewest reasons is taken
_NEVER = 2**31
_WORK_TO_ADD, _WORK_FOR_A_STEP, _WORK_FOR_A_REASON, _WORK_FOR_A_LINE, _WORK_FOR_A_CELL = 3e-4, 1e-4, 1e-4, 4e-5, 1e-8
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

    def __init__(self, menus: Menus, family: list[int], seed: int = 0) -> None:
        self.menus, self.family, self.clauses = menus, family, Clauses(menus)
        self._lines = [np.split(np.argsort(x.line), np.cumsum(np.bincount(x.line))[:-1]) for x in menus.links]
        self._barring = [np.packbits(link.clashes.transpose(2, 0, 1), axis=2) for link in menus.links]
        self._random = np.random.default_rng(seed + len(family))

    def mechanism(self, budget: Budget) -> Numbers | None:
        """None once the family has no mechanism. Else an option for each table, or -1 where it saw no need to go on."""
        clauses = self.clauses
        while len(self.family) <= _MOST_TABLES or len(self.family) == len(self.menus.tables):
            for table in self.family[len(clauses.chosen) :]:
                budget.tick()
                clauses.add(table)
                clauses.solver.add([[clauses.selectors[table]]])
            if (model := clauses.solver.model([], budget)) is None:
                return None
            self._option = np.full(len(self.menus.tables), -1)
            self._step = np.full(len(self.menus.tables), _NEVER)  # at which each table got its option
            self._option[self.family] = [next(x for x, v in y.items() if v in model) for y in clauses.chosen.values()]
            self._step[self.family] = 0
            if not (obstacle := self._obstacle(budget)):
                return self._option
            self.family += obstacle
        raise GaveUpError("the family has grown too large")

    def _obstacle(self, budget: Budget) -> list[int]:
        """It extends the mechanism, first where that leaves no choice. Tables that show why it got stuck, if it did."""
        left, latest, guessed = self.menus.allowed.copy(), np.array(self.family, np.intp), set[int]()
        room = _ONES[left].sum(axis=1)
        for step in range(1, _MOST_STEPS):
            budget.tick()
            spend(_WORK_FOR_A_STEP + _WORK_FOR_A_CELL * len(room))
            touched = self._narrow(left, latest)
            room[touched] = _ONES[left[touched]].sum(axis=1)
            if len(stuck := np.flatnonzero((room == 0) & (self._step > 0))):
                tried = self._random.permutation(stuck)[:_STUCK_TABLES]
                return min((self._reasons(table, guessed) for table in tried.tolist()), key=len)
            if not len(waiting := np.flatnonzero(self._step == _NEVER)):
                break
            least = room[waiting].min()
            latest = waiting[room[waiting] == least]
            if least > 1:
                latest = self._random.choice(latest, 1)
                guessed.add(int(latest[0]))
            options = np.unpackbits(left[latest], axis=1)
            self._option[latest] = (options * (1 + self._random.random(options.shape))).argmax(axis=1)
            self._step[latest] = step
        return []

    def _narrow(self, left: Bits, latest: Numbers) -> Numbers:
        """Strike the options that do not suit those of the latest tables. Returns where it may have."""
        touched = [latest]
        for link, lines, barring in zip(self.menus.links, self._lines, self._barring, strict=True):
            by_line: dict[int, list[int]] = {}
            for table, line in zip(latest.tolist(), link.line[latest].tolist(), strict=True):
                by_line.setdefault(line, []).append(table)
            for line, tables in by_line.items():
                members, options = lines[line], self._option[tables]
                barred = np.packbits(link.clashes[link.kind[tables], options].any(axis=0))
                lost, kinds = barred * link.is_a_lie[members, None], link.kind[members]
                for entry in set(options[link.is_a_lie[tables]].tolist()):
                    lost |= barring[entry].take(kinds, axis=0)
                left[members] &= ~lost
                touched.append(members)
                spend(_WORK_FOR_A_LINE + _WORK_FOR_A_CELL * lost.size)
        return np.concatenate(touched)

    def _reasons(self, stuck: int, guessed: set[int]) -> list[int]:
        """The table, those that struck its options, and so on back to the family."""
        found, step = [stuck], self._step
        for table in found:
            if table in guessed and table != stuck:
                continue
            spend(_WORK_FOR_A_REASON)
            options = np.flatnonzero(np.unpackbits(self.menus.allowed[table]))
            options = options if table == stuck else options[options != self._option[table]]
            causes, strikes = self._strikes(table, options, _NEVER if table == stuck else step[table])
            is_free = (step[causes] == 0) | np.isin(causes, found)
            strikes = strikes[:, ~strikes[is_free].any(axis=0)]
            while strikes.size:
                best = (strikes.sum(axis=1) / (1 + step[causes])).argmax()
                found.append(int(causes[best]))
                strikes = strikes[:, ~strikes[best]]
        return list(dict.fromkeys(found))

    def _strikes(self, table: int, options: Numbers, before: int) -> tuple[Numbers, Truths]:
        """The tables on its lines that got an option before that step, and which of these options each rules out."""
        causes, strikes = [np.zeros(0, np.intp)], [np.zeros((0, len(options)), bool)]
        for link, lines in zip(self.menus.links, self._lines, strict=True):
            members = lines[link.line[table]]
            causes.append(members := members[self._step[members] < before])
            theirs = self._option[members]
            tempt = link.clashes[link.kind[table]][options][:, theirs].T & link.is_a_lie[members, None]
            strikes.append(tempt | (link.clashes[link.kind[members], theirs][:, options] & link.is_a_lie[table]))
        return np.concatenate(causes), np.concatenate(strikes)


def core(menus: Menus, family: Sequence[int], budget: Budget) -> list[int]:
    """A part of a family without a mechanism, from which no table can be dropped."""
    clauses = Clauses(menus)
    for table in family:
        clauses.add(table)
    tables = {selector: table for table, selector in clauses.selectors.items()}
    return [tables[selector] for selector in clauses.solver.needed(list(tables), budget)]
