"""Looks in a grid of one size for tables without a randomized mechanism. It works in floats, and only proposes.

If renaming agents or items leaves the demand the same, the average of a mechanism over all renamings is a mechanism
too. So the first program has a lottery for each orbit of tables only. What refutes it is then spread over the orbits,
and refuted anew without that symmetry.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import permutations, product
from math import factorial, prod
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from checker.engines.analysis.symmetry import Symmetry
from checker.engines.budget import GaveUpError, spend
from checker.engines.mechanisms.families import Family
from checker.engines.mechanisms.float_programs import FloatProgram
from checker.engines.mechanisms.lotteries import Program
from checker.engines.mechanisms.menus import Menus, Numbers, Truths
from checker.language.demands import Demand
from checker.language.rows import weight_of, weighted
from checker.language.templates import copied
from checker.language.tree import ALLOCATIONS, TRUTH, Node

_MOST_ORBITS, _MOST_IMAGES, _MOST_CUTS = 8000, 30_000_000, 150_000
_NOISE, _TOLERANCE, _MARGIN = 1e-12, 1e-7, 1e-4  # a strict inequality must hold by the margin
_WORK_FOR_AN_IMAGE, _WORK_FOR_A_CUT, _WORK_TO_READ = 3e-8, 3e-5, 1e-3


class Cut(NamedTuple):
    """That the expectations of `own` on a table and of `after` on any lie by this agent add up to 0 or more."""

    liar: int | None  # None if it is about the table alone
    own: NDArray[np.float64]
    after: NDArray[np.float64]


class Asked(NamedTuple):
    allowed: Truths
    cuts: list[Cut]


class CuttingPlanes:
    def __init__(self, demand: Demand, grid: Menus) -> None:
        self.demand, self.grid, self.budget = demand, grid, grid.budget
        self._digits = len(grid.rows) ** np.arange(grid.size.agents)
        weights = np.unique([float(weight_of(row) or 1) for row in grid.rows], return_inverse=True)[1]
        # The tables that one agent can report in place of each other have the same number.
        self.lines = [
            grid.tables @ self._digits + (weights[own] - own) * digit
            for own, digit in zip(grid.tables.T, self._digits, strict=True)
        ]
        self.agents, self.tables, self.options = map(np.array, zip(*self._renamings(), strict=True))
        self.renaming = self.tables.argmin(axis=0)  # for each table, one that takes it to the first of its orbit
        self.first = self.tables.min(axis=0)
        self._asked: dict[int, Asked] = {}

    def family(self) -> list[int]:
        """Empty if the grid seems to have a mechanism."""
        firsts, everything = np.unique(self.first).tolist(), np.arange(len(self.first))
        if len(firsts) > _MOST_ORBITS:
            raise GaveUpError("the grid is too large")
        unknowns = np.zeros((len(self.first), len(self.grid.options)), np.intp)
        for table in firsts:
            unknowns[table] = self.options[self.tables[:, table] == table].min(axis=0) + table * unknowns.shape[1]
        unknowns = unknowns[self.first[:, None], self.options[self.renaming]]
        if not (needed := self._refuting(firsts, everything, unknowns)):
            return []
        kept, tried = self._without_symmetry(np.unique(self.tables[:, needed]).tolist()), set[int]()
        while untried := [table for table in kept if table not in tried]:
            tried.add(untried[-1])
            kept = self._without_symmetry([table for table in kept if table != untried[-1]]) or kept
        return kept

    def _without_symmetry(self, tables: list[int]) -> list[int]:
        unknowns = np.arange(len(tables) * len(self.grid.options)).reshape(-1, len(self.grid.options))
        return self._refuting(tables, np.array(tables), unknowns) if tables else []

    def _refuting(self, truths: list[int], tables: Numbers, unknowns: Numbers) -> list[int]:
        """The tables that a refutation uses. `unknowns` numbers the chance of each option on each of `tables`."""
        program, places = FloatProgram(self.budget, most=0), np.searchsorted(tables, truths).tolist()
        is_allowed = np.zeros(unknowns.max() + 1, bool)
        menus: dict[tuple[int | None, int], list[tuple[int, Cut]]] = {}
        for table, place in zip(truths, places, strict=True):
            allowed, cuts = self.asked(table)
            if not allowed.any():
                return [table]
            program.equate(Counter(unknowns[place, allowed].tolist()), 1)
            is_allowed[unknowns[place, allowed]] = True
            for cut in cuts:
                line = 0 if cut.liar is None else self.lines[cut.liar][table]
                menus.setdefault((cut.liar, line), []).append((place, cut))
        lines, blocks = [line[tables] for line in self.lines], []
        for (liar, line), each in menus.items():
            lies = None if liar is None else np.flatnonzero(lines[liar] == line)
            blocks.append((lies, [place for place, _ in each], np.array([(cut.own, cut.after) for _, cut in each])))
        pairs: list[tuple[int, int]] = []
        while program.slack() > -_TOLERANCE:
            values, chances = program.values(), np.zeros(len(is_allowed))
            chances[list(values)] = list(values.values())
            if not chances.any() or len(pairs) > _MOST_CUTS:
                raise GaveUpError("the linear program is too hard")
            known = len(pairs)
            for lies, sincere, worth in blocks:
                spend(_WORK_FOR_A_CUT * (1 + len(sincere) / 20))
                own = (worth[:, 0] * chances[unknowns[sincere]]).sum(axis=1)
                slack = own[:, None] + (0 if lies is None else worth[:, 1] @ chances[unknowns[lies]].T)
                for k in np.flatnonzero(slack.min(axis=1) < -10 * _TOLERANCE):
                    pair = sincere[k], sincere[k] if lies is None else lies[slack[k].argmin()]
                    row: dict[int, float] = {}
                    numbers = unknowns[list(pair)]
                    used = is_allowed[numbers]
                    for unknown, c in zip(numbers[used].tolist(), worth[k][used].tolist(), strict=True):
                        row[unknown] = row.get(unknown, 0) + c
                    program.require({unknown: c for unknown, c in row.items() if abs(c) > _NOISE})
                    pairs.append(pair)
                    spend(_WORK_FOR_A_CUT)
            if len(pairs) == known:
                return []
        return sorted({int(tables[place]) for k in program.duals() for place in pairs[k]})

    def asked(self, table: int) -> Asked:
        if table not in self._asked:
            if self.first[table] == table:
                self._asked[table] = self._read(table)
            else:
                allowed, cuts = self.asked(int(self.first[table]))
                agents, options = self.agents[self.renaming[table]], self.options[self.renaming[table]]
                cuts = [Cut(i if i is None else int(agents[i]), x[options], y[options]) for i, x, y in cuts]
                self._asked[table] = Asked(allowed[options], cuts)
        return self._asked[table]

    def _read(self, table: int) -> Asked:
        """With one lie for each agent. What is asked about that one is taken to be asked about all of hers."""
        spend(_WORK_TO_READ)
        liars: dict[int, int | None] = {table: None}
        for agent, line in enumerate(self.lines):
            liars |= dict.fromkeys([x for x in np.flatnonzero(line == line[table])[:2] if x != table][:1], agent)
        family = Family(self.demand, map(self.grid.entries, liars), self.budget)
        program = Program(family, [each for each in family.requirements if each.table == 0])
        options = {owners: k for k, owners in enumerate(self.grid.options)}
        allowed, cuts = np.ones(len(options), bool), []
        allowed[[options[chance.owners] for chance in program.barred if chance.table == 0]] = False
        for constraint in program.constraints:
            others = {chance.table for chance in constraint.coefficients} - {0}
            if len(others) <= 1 and (other := max(others, default=0)) < len(liars):
                worth = np.zeros((2, len(options)))
                for chance, c in constraint.coefficients.items():
                    worth[min(chance.table, 1), options[chance.owners]] = float(c)
                worth[0] += float(constraint.constant)
                worth /= np.abs(worth).max() or 1
                cuts.append(Cut([*liars.values()][other], worth[0] - _MARGIN * constraint.strict, worth[1]))
        return Asked(allowed, cuts)

    def _renamings(self) -> Iterator[tuple[Sequence[int], Numbers, list[int]]]:
        """Each with the agents' old numbers, and with what becomes of each table and of each option."""
        grid, symmetry = self.grid, _symmetry(self.demand, self.grid)
        images = len(grid.tables) * prod(factorial(len(each)) for each in (*symmetry.agents, *symmetry.items))
        if images > _MOST_IMAGES:
            raise GaveUpError("the grid is too large")
        rows, options = ({x: k for k, x in enumerate(each)} for each in (grid.rows, grid.options))
        numbers = np.full(len(grid.rows) ** grid.size.agents, -1, np.int32)
        numbers[grid.tables @ self._digits] = np.arange(len(grid.tables))
        for items in _orders(symmetry.items):
            is_same = items == sorted(items)
            moved = np.array(
                [rows[row if is_same else weighted([row[o] for o in items], weight_of(row))] for row in rows]
            )
            for agents in _orders(symmetry.agents):
                spend(_WORK_FOR_AN_IMAGE * len(grid.tables))
                self.budget.tick()
                names: dict[Any, Any] = {old: new for new, old in enumerate(agents)}
                tables = numbers[moved[grid.tables[:, agents]] @ self._digits]
                if tables.min() < 0:
                    raise GaveUpError("the grid is not symmetric")
                yield agents, tables, [options[tuple(names.get(owners[o]) for o in items)] for owners in options]


def _symmetry(demand: Demand, grid: Menus) -> Symmetry:
    """Of the demand, which holds even though a single mechanism may have none."""

    def blind(node: Node) -> Node | None:
        return Node("allocations", ALLOCATIONS, node.args) if node.op == "mechanism" else None

    parts = copied(demand.statement, blind), *filter(None, [demand.assumption])
    symmetry = Symmetry.of(Node("and", TRUTH, parts, model=demand.statement.model), grid.size)
    return symmetry if demand.model.additive else symmetry._replace(items=Symmetry.none(grid.size).items)


def _orders(classes: Sequence[Sequence[int]]) -> Iterator[list[int]]:
    members = [x for each in classes for x in each]
    for parts in product(*map(permutations, classes)):
        yield [x for _, x in sorted(zip(members, (x for part in parts for x in part), strict=True))]
