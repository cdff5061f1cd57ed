"""Removing "some lottery loses on none of these counts, and gains on their total" from a formula, by duality.

Each outcome is a column: what it gains on each count. Only the cone of the columns matters, so a column that is the sum
of two others can go; with additive values that leaves the moves of one item. No lottery will do just if some positive
weights on the counts make no column a gain (Stiemke). Where each column takes from one count and gives to another,
there are such weights just if no column gives for nothing, and in no cycle of columns the gains have a greater
product than the losses.
"""

from collections.abc import Iterator
from functools import reduce
from typing import Any, NamedTuple

from checker.engines.formulas.formulas import FALSE, Formula, Formulas, Monomial, Polynomial, without

Column = tuple[Polynomial, ...]
_MOST_MOVES, _MOST_PATHS = 60, 3000


class _Move(NamedTuple):
    """Neither amount is negative."""

    giver: int
    taker: int
    loss: Polynomial
    gain: Polynomial


def improvable(f: Formulas, chances: tuple[int, ...], body: Formula) -> Formula | None:
    """That some chances, which sum to 1, meet the body. None unless it has that form."""
    columns = _columns(f, chances, body)
    if columns is None or (extreme := _without_sums(f, columns)) is None:
        return None
    moves, ways = [], []
    for column in extreme:
        if not all(f.sign(entry) or f.sign(entry, -1) for entry in column):
            return None
        takers = [k for k, entry in enumerate(column) if not f.sign(entry, -1)]
        givers = [k for k, entry in enumerate(column) if not f.sign(entry)]
        if len(takers) > 1 or len(givers) > 1:
            return None
        gain, loss = f.sum(column[k] for k in takers), f.sum([], [column[k] for k in givers])
        ways.append(f.both(f.is_positive(gain), -f.is_positive(loss)))
        moves += [_Move(giver, taker, loss, gain) for giver in givers for taker in takers]
    paths = [[move] for move in moves if move.giver < move.taker]  # each cycle starts from its first count
    for path in paths:
        if len(paths) > _MOST_PATHS:
            return None
        start, end, passed = path[0].giver, path[-1].taker, {move.taker for move in path}
        if start == end:
            gains, losses = [move.gain for move in path], [move.loss for move in path]
            ways.append(f.greater(reduce(f.times, gains), reduce(f.times, losses)))
        else:
            paths += [[*path, x] for x in moves if x.giver == end and x.taker >= start and x.taker not in passed]
    return f.any(ways)


def _columns(f: Formulas, chances: tuple[int, ...], body: Formula) -> list[Column] | None:
    """The body says that no count is below 0, and that their total is above it."""
    literals = sorted(f.asserted(body))
    if FALSE in literals or any(f.nodes[abs(x)][0] != "positive" for x in literals):
        return None
    if not literals or sum(x > 0 for x in literals) != 1:
        return None
    rows = [_gains(f, chances, f.scale(f.nodes[abs(x)][1], x // abs(x))) for x in literals]
    if any(len(row) < len(chances) for row in rows):
        return None
    # A count that is never below 0 has been simplified away, and shows only in the total.
    columns = [(*counts, f.sum([total], counts)) for *counts, total in zip(*rows, strict=True)]
    return columns if all(f.sign(column[-1]) for column in columns) else None


def _gains(f: Formulas, chances: tuple[int, ...], polynomial: Polynomial) -> list[Polynomial]:
    """Its value under each sure outcome. Empty unless it is linear in the chances."""
    own: dict[int | None, dict[Monomial, Any]] = {chance: {} for chance in (None, *chances)}
    for monomial, c in polynomial.terms.items():
        varying = [x for x in monomial if x in own]
        if len(varying) > 1 or any(f.nodes[x][0] != "unknown" for x in monomial):
            return []
        own[varying[0] if varying else None][without(monomial, varying[0]) if varying else monomial] = c
    fixed = f.polynomial(own[None])
    return [f.sum([f.polynomial(own[chance]), fixed]) for chance in chances]


def _without_sums(f: Formulas, columns: list[Column]) -> list[Column] | None:
    """Columns that span the same cone. None if they are many."""

    def less(column: Column, other: Column) -> Iterator[Polynomial]:
        return (f.sum([x], [y]) for x, y in zip(column, other, strict=True))

    kept: list[Column] = []
    spanned: set[Column] = set()
    for column in sorted(dict.fromkeys(columns), key=lambda column: sum(len(entry.terms) for entry in column)):
        if not any(tuple(less(column, other)) in spanned for other in kept):
            kept.append(column)
        spanned.add(column)
        if len(kept) > _MOST_MOVES:
            return None
    return kept
