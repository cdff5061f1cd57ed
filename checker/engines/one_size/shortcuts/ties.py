"""Ignoring ties: no polynomial is 0, and no utility is.

Sound if the formula only ever asserts strict comparisons of polynomials. Its models then form an open set. If that set
meets the sorted region, and the region has an interior, it has a point there at which no non-zero polynomial vanishes.
"""

from collections.abc import Iterable, Iterator
from graphlib import CycleError, TopologicalSorter

from checker.engines.formulas.atoms import Atoms
from checker.engines.formulas.formulas import Formula
from checker.engines.one_size.shortcuts.sorting import Order


def can_be_ignored(atoms: Atoms, order: Order) -> bool:
    return atoms.simple and atoms.strict and leaves_room(order)


def leaves_room(order: Order) -> bool:
    graph = TopologicalSorter[int]()
    for large, small in order:
        if large != small:
            graph.add(large, small)
    try:
        graph.prepare()
    except CycleError:  # the order forces a tie
        return False
    return True


def without_ties(atoms: Atoms, new: Iterable[Formula]) -> Iterator[Formula]:
    f = atoms.formulas
    for atom in new:
        polynomial = atoms.polynomials[atom]
        if f.sign(polynomial):
            yield atom
        elif (opposite := f.is_negative(polynomial)) in atoms.polynomials:
            yield f.either(atom, opposite)
