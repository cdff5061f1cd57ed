"""Deciding a formula with no solver, as far as the order of its unknowns does.

Each "or" is split into its cases. A case is impossible if its comparisons of two unknowns form a cycle with a strict
step, or if it says that one sum exceeds another whose terms match its own and are no smaller. Any other comparison is
left out, which can only keep more cases.
"""

from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

from checker.engines.budget import Budget, spend
from checker.engines.formulas.formulas import Formula, Formulas, Polynomial

_MOST_UNKNOWNS = 100  # any others are left out, since a step takes time in the square of their number
_WORK_FOR_AN_EDGE = 1e-6
_ZERO = 0  # the vertex of the number


class _Sums(NamedTuple):
    """That one sum of vertices is at least another of as many, or strictly more."""

    high: tuple[int, ...]
    low: tuple[int, ...]
    strictly: bool
    pairs: int  # those that say whether a low term is above a high one


class _Facts(NamedTuple):
    edges: tuple[tuple[int, int, bool], ...] = ()  # a high vertex, a low one, and whether it is strictly so
    sums: tuple[_Sums, ...] = ()
    choices: tuple[tuple["_Facts", ...], ...] = ()
    is_whole: bool = True  # whether the edges and the choices say all that the formula does


class Case(NamedTuple):
    """Two transitive relations. That x is above y is bit x * width + y."""

    at_least: int
    above: int
    is_whole: bool  # whether each point that is ordered so meets the formulas


class OrderGraph:
    def __init__(self, formulas: Formulas, unknowns: Iterable[int]) -> None:
        self.formulas = formulas
        self._vertex = {x: k for k, x in enumerate(sorted(set(unknowns))[:_MOST_UNKNOWNS], 1)}
        self._width = width = len(self._vertex) + 1
        self._row, self._column = (1 << width) - 1, sum(1 << x * width for x in range(width))
        self._diagonal = sum(1 << x * width + x for x in range(width))
        signs = sum(1 << vertex * width + _ZERO for x, vertex in self._vertex.items() if x not in formulas.signed)
        self._start = Case(self._diagonal | signs, 0, True)
        self._facts, self._is_outweighed = cache(self._read), cache(self._match)

    def case(self, facts: Iterable[Formula], budget: Budget) -> Case | None:
        """The first that is not shown to be impossible. With None, the facts cannot all hold."""
        pending = [(self._start, _Facts(), _joined(map(self._facts, facts)))]
        while pending:
            budget.tick()
            case, earlier, new = pending.pop()
            case, sums = self._extended(case, new), earlier.sums + new.sums
            at_least, above, _ = case
            if above & self._diagonal or any(self._is_outweighed(x, at_least & x.pairs, above & x.pairs) for x in sums):
                continue
            if not (choices := earlier.choices + new.choices):
                return case
            longest, *others = sorted(choices, key=len, reverse=True)  # as a rule the paths, which give the order
            earlier = _Facts((), sums, tuple(others))
            pending += [(case, earlier, option) for option in longest]
        return None

    def point(self, case: Case, unknowns: Iterable[int]) -> dict[int, int]:
        """Values that are ordered as it says. Each counts the vertices below it."""
        below = {x: case.above >> self._vertex.get(x, _ZERO) * self._width & self._row for x in unknowns}
        return {x: vertices.bit_count() - (case.above & self._row).bit_count() for x, vertices in below.items()}

    def _extended(self, case: Case, facts: _Facts) -> Case:
        if not facts.edges and facts.is_whole:
            return case
        spend(_WORK_FOR_AN_EDGE * len(facts.edges))
        (at_least, above, is_whole), row, column, width = case, self._row, self._column, self._width
        for high, low, strictly in facts.edges:
            # A column times a row relates each vertex of the one to each of the other.
            over, under = at_least >> high & column, at_least >> low * width & row
            at_least |= (joined := over * under)
            above |= joined if strictly else (above >> high & column) * under | over * (above >> low * width & row)
        return Case(at_least, above, is_whole and facts.is_whole)

    def _match(self, sums: _Sums, at_least: int, above: int) -> bool:
        """Whether each high term has a low one of its own that is no smaller, so that the comparison fails."""
        partner: dict[int, int] = {}  # by the position of a low term

        def place(high: int, tried: set[int]) -> bool:
            for k, low in enumerate(sums.low):
                if k not in tried and at_least >> low * self._width + high & 1:
                    tried.add(k)
                    if k not in partner or place(partner[k], tried):
                        partner[k] = high
                        return True
            return False

        if not all(place(high, set()) for high in sums.high):
            return False
        return sums.strictly or any(above >> sums.low[k] * self._width + high & 1 for k, high in partner.items())

    def _read(self, fact: Formula) -> _Facts:
        kind, *parts = self.formulas.nodes[abs(fact)]
        if kind == "and" and fact > 0:
            return _joined(map(self._facts, sorted(parts[0])))
        if kind == "and":
            return _either([self._facts(-part) for part in sorted(parts[0])])
        if kind not in ("positive", "zero") or not (sides := self._sides(parts[0])):
            return _Facts(is_whole=False)
        plus, minus = sides
        if kind == "positive":
            return self._compared(plus, minus, True) if fact > 0 else self._compared(minus, plus, False)
        both_ways = [self._compared(plus, minus, fact < 0), self._compared(minus, plus, fact < 0)]
        return _joined(both_ways) if fact > 0 else _either(both_ways)

    def _sides(self, polynomial: Polynomial) -> tuple[tuple[int, ...], tuple[int, ...]] | None:
        """The vertices that it adds and those that it takes away, if that is all, with zeros to make them as many."""
        terms = polynomial.terms.items()
        if not all(len(monomial) == 1 and monomial[0] in self._vertex and abs(c) == 1 for monomial, c in terms):
            return None
        plus, minus = ([self._vertex[x] for (x,), c in terms if c == sign] for sign in (1, -1))
        return (*plus, *[_ZERO] * (len(minus) - len(plus))), (*minus, *[_ZERO] * (len(plus) - len(minus)))

    def _compared(self, high: tuple[int, ...], low: tuple[int, ...], strictly: bool) -> _Facts:
        if len(high) == 1:
            return _Facts(edges=((high[0], low[0], strictly),))
        pairs = sum({1 << x * self._width + y for x in low for y in high})
        return _Facts(sums=(_Sums(high, low, strictly, pairs),), is_whole=False)


def _joined(parts: Iterable[_Facts]) -> _Facts:
    edges, sums, choices, is_whole = zip(_Facts(), *parts, strict=True)
    return _Facts(sum(edges, ()), sum(sums, ()), sum(choices, ()), all(is_whole))


def _either(options: Sequence[_Facts]) -> _Facts:
    if all(option.edges or option.sums or option.choices for option in options):
        return _Facts(choices=(tuple(options),))
    return _Facts(is_whole=False)  # nothing could rule out one of its cases
