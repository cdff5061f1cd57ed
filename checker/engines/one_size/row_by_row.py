"""Deciding a formula whose comparisons each read one sorted row: a SAT solver proposes, and each row is checked alone.

Every clause but the formula's own holds of every table, once rows that the formula treats alike are put in order. So
without a model there is no witness.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, count, pairwise
from math import lcm

from checker.engines.budget import Budget
from checker.engines.formulas.atoms import Atoms
from checker.engines.formulas.formulas import FALSE, TRUE, Formula
from checker.engines.formulas.solvers.with_sat import SatSolver
from checker.engines.one_size.shortcuts.sorting import Unknowns
from checker.engines.one_size.shortcuts.trades import Bound, Laws, negation

_MOST_BOUNDS = 10_000
_MOST_COMPARED = 40  # bounds, by which rows that are alike are put in order
_PACE = 0.35  # a propagation measured about that much of the usual time
Reading = tuple[int, Bound]  # a row's number, and what is said of it


def readings(atoms: Atoms, values: Unknowns, signs: Mapping[int, Sequence[int]]) -> dict[Formula, Reading] | None:
    """Each atom as a bound on a descending row and its thresholds, which have these signs. None if one is not."""
    f, rows = atoms.formulas, list(dict.fromkeys(map(tuple, values)))
    row_of = {unknown: number for number, row in enumerate(rows) for unknown in row}
    if not atoms.flat or len(row_of) != sum(map(len, rows)) or len(atoms.polynomials) > _MOST_BOUNDS * len(rows):
        return None
    own: list[list[int]] = [[] for _ in rows]
    for threshold in signs:
        beside = {row_of.get(x) for p in atoms.polynomials.values() if (threshold,) in p.terms for x in p.variables}
        row_of[threshold] = min((x for x in beside if x is not None), default=0)
        own[row_of[threshold]].append(threshold)
    whole = lcm(*{int(c.denominator) for polynomial in atoms.polynomials.values() for c in polynomial.terms.values()})
    found, width = {}, max(map(len, own))
    for atom, polynomial in atoms.polynomials.items():
        number, *others = {row_of.get(x) for x in polynomial.variables}
        if others or number is None or f.nodes[atom][0] != "positive":
            return None
        terms = {monomial: int(c * whole) for monomial, c in polynomial.terms.items()}
        steps = list(accumulate(terms.get((x,), 0) for x in rows[number]))
        steps.append(-steps[-1] if rows[number][-1] in f.signed else 0)  # the whole row may also go down
        steps += [way * terms.get((x,), 0) if way in signs[x] else 0 for x in own[number] for way in (1, -1)]
        found[atom] = number, (*steps, *[0, 0] * (width - len(own[number])), terms.get((), 0), 0)
    return found if len({bound for _, bound in found.values()}) <= _MOST_BOUNDS else None


class RowByRow:
    """It keeps what it has learnt, also from a call that ran out of budget."""

    def __init__(self, atoms: Atoms, root: Formula, read: Mapping[Formula, Reading]) -> None:
        self._formulas, self._root, self._fresh = atoms.formulas, root, count(TRUE + 1)
        self._laws = laws = Laws(bound for _, bound in read.values())
        self._rows = [self._new_row() for _ in range(1 + max(row for row, _ in read.values()))]
        self._names = {TRUE: TRUE} | {atom: self._rows[row][laws.place[bound]] for atom, (row, bound) in read.items()}
        self._literals = sorted(atoms.literals)
        # A bound that the formula never asserts need not be met.
        self._asserted: list[set[int]] = [set() for _ in self._rows]
        for literal in self._literals:
            row, bound = read[abs(literal)]
            self._asserted[row].add(laws.place[bound if literal > 0 else negation(bound)])
        self._gates: dict[frozenset[int], int] = {}
        for index in self._formulas.reached([root], set(self._names)):
            parts = frozenset(map(self._name, self._formulas.nodes[index][1]))
            self._names[index] = self._gates.setdefault(parts, next(self._fresh))
        self._solver = SatSolver(self._clauses(), pace=_PACE)

    def model(self, budget: Budget) -> Formula | None:
        """Comparisons that some sorted table meets, and that imply the root. None if there is no such table."""
        while (true := self._solver.model([], budget)) is not None:
            conflicts = []
            for row, asserted in zip(self._rows, self._asserted, strict=True):
                conflicts += self._laws.conflicts([place for place in asserted if row[place] in true], budget)
            if not conflicts:
                return self._formulas.all(literal for literal in self._literals if self._name(literal) in true)
            self._solver.add(self._in_every_row(conflicts))
        return None

    def _new_row(self) -> list[int]:
        """A literal for each bound."""
        laws = self._laws
        lower = {place: next(self._fresh) for place, is_lower in enumerate(laws.lower) if is_lower}
        return [lower.get(place) or -lower[opposite] for place, opposite in enumerate(laws.opposite)]

    def _name(self, formula: Formula) -> int:
        return self._names[formula] if formula > 0 else -self._names[-formula]

    def _in_every_row(self, conflicts: list[list[int]]) -> list[list[int]]:
        for row in self._rows:
            while len(row) < len(self._laws.opposite):  # a sum has been named
                row += (literal := next(self._fresh)), -literal
        return [[-row[place] for place in conflict] or [FALSE] for conflict in conflicts for row in self._rows]

    def _clauses(self) -> Iterator[list[int]]:
        yield [TRUE]
        yield from self._in_every_row(list(self._laws.conflicts_of_two()))
        yield from self._asserting()
        for row, other in pairwise(self._rows):
            if self._are_alike(row, other):
                yield from self._in_order(row, other)

    def _asserting(self) -> Iterator[list[int]]:
        """A gate implies its parts where it is used as it is, and follows from them where it is used negated."""
        parts_of = {gate: sorted(parts) for parts, gate in self._gates.items()}
        pending: list[tuple[list[int], int]] = [([], self._name(self._root))]
        seen = set()
        while pending:
            unless, literal = pending.pop()
            if (parts := parts_of.get(abs(literal))) is None:
                yield [literal]
            elif literal > 0 and not unless:
                pending += [([], part) for part in reversed(parts)]
            else:
                used = parts if literal > 0 else [-part for part in parts]
                yield from ([*unless, part] for part in used) if literal > 0 else [unless + used]
                new = [part for part in used if abs(part) in parts_of and part not in seen]
                seen.update(new)
                pending += [([-part], part) for part in new]

    def _are_alike(self, row: list[int], other: list[int]) -> bool:
        """Whether swapping all that is said of two rows leaves the root as it is."""
        image = {x: x for literals in (*self._rows, (TRUE, FALSE)) for x in literals}
        image |= zip(row + other, other + row, strict=True)
        for parts, gate in self._gates.items():
            if (swapped := self._gates.get(frozenset(map(image.__getitem__, parts)))) is None:
                return False
            image[gate], image[-gate] = swapped, -swapped
        return image[self._name(self._root)] == self._name(self._root)

    def _in_order(self, row: list[int], other: list[int]) -> Iterator[list[int]]:
        """The first bound on which the two differ holds of the first row."""
        laws, same = self._laws, TRUE
        lower = [place for place, is_lower in enumerate(laws.lower) if is_lower]
        for place in laws.most_telling(lower)[:_MOST_COMPARED]:
            x, y, still = row[place], other[place], next(self._fresh)
            yield from ([-same, x, -y], [-same, x, still], [-same, -y, still])
            same = still
