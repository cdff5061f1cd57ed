"""An adversary's tree as lines and labels, from left to right, for each format to draw. Lengths are in points."""

from collections.abc import Iterator
from typing import NamedTuple

from checker.findings.families import Move
from checker.findings.steps import Parts
from checker.language.printing import Math, numbered, sequence

KEY = "A box has the next item's value to each agent, and a branch says who gets it. The reasons follow."
_CHARACTER, _LINE, _ROW, _ELBOW = 5, 10, 16, 6
_WIDEST, _TALLEST, _LEAF = 420, 400, 62
_MOST_PARTS = 12


class Stroke(NamedTuple):
    """It goes to the right, or else down."""

    x: int
    y: int
    right: int = 0
    down: int = 0


class Label(NamedTuple):
    x: int
    y: int  # of its middle
    parts: Parts
    is_centred: bool = True


class Drawing:
    """As much of a tree as fits on a page. A move that does not is added to `parts`, and referred to by its number."""

    def __init__(self, number: int, parts: list[tuple[Move, int]]) -> None:
        self.strokes: list[Stroke] = []
        self.labels: list[Label] = []
        self._parts, (move, item) = parts, parts[number]
        self._columns = _columns(move, 40 * bool(number))
        self.width, self.height = 0, _ROW
        middle = self._place(move, item, 0)
        self.labels += [Label(0, middle, (f"part {number + 1}",), False)] * bool(number)

    def _place(self, move: Move, item: int, depth: int) -> int:
        """Below all that is drawn so far. Returns how far down its middle is."""
        (left, box, branch), top = self._columns[depth], self.height
        fork, end, tall = left + box + _ELBOW, left + box + branch, _LINE * len(move.column) + 4
        self.height += max(0, tall + _ELBOW - _ROW * len(move.answers)) // 2
        middles = []
        for owners, then in move.answers:
            middles.append(y := self._follow(then, item + 1, depth + 1, end))
            self.strokes.append(Stroke(fork, y, right=end - fork))
            self.labels.append(Label((fork + end) // 2, y - 6, (sequence(owners),)))
        self.height = max(self.height, top + tall + _ELBOW)
        middle = min(max((middles[0] + middles[-1]) // 2, top + tall // 2), self.height - tall // 2)
        first, last, y = min(middles[0], middle), max(middles[-1], middle), middle - tall // 2
        self.strokes += [
            Stroke(left + box, middle, right=_ELBOW),
            *[Stroke(fork, first, down=last - first)] * (first < last),
        ]
        self.strokes += [Stroke(left, y + k * tall, right=box) for k in (0, 1)]
        self.strokes += [Stroke(left + k * box, y, down=tall) for k in (0, 1)]
        self.labels += [Label(left + box // 2, y + 7 + _LINE * k, (x,)) for k, x in enumerate(move.column)]
        if (heading := Label(left + box // 2, 6, (numbered("o", item),))) not in self.labels:
            self.labels.append(heading)
        return middle

    def _follow(self, then: Move | Parts, item: int, depth: int, x: int) -> int:
        if isinstance(then, Move):
            needs = _ROW * _leaves(then)
            is_too_tall = self.height + needs > _TALLEST and (needs < _TALLEST or self.height > _TALLEST)
            if sum(self._columns[depth]) + _LEAF <= _WIDEST and not is_too_tall:
                return self._place(then, item, depth)
            self._parts.append((then, item))
            then = (f"see part {len(self._parts)}",)
        self.height, self.width = self.height + _ROW, max(self.width, x + _LEAF)
        self.labels.append(Label(x + 3, y := self.height - _ROW // 2 + 2, then, False))
        return y


def drawings(tree: Move | None) -> list[Drawing]:
    """None at all of a tree that would take many pages."""
    parts, found = [(tree, 0)] if tree else [], list[Drawing]()
    while len(found) < len(parts) <= _MOST_PARTS:
        found.append(Drawing(len(found), parts))
    return found if len(parts) <= _MOST_PARTS else []


def _following(move: Move) -> Iterator[Move]:
    return (answer.then for answer in move.answers if isinstance(answer.then, Move))


def _leaves(move: Move) -> int:
    return len(move.answers) + sum(_leaves(then) - 1 for then in _following(move))


def _width(shown: Iterator[Math]) -> int:
    return _CHARACTER * max(len(x.text) for x in shown) + 10


def _columns(move: Move, left: int) -> list[tuple[int, int, int]]:
    """At each depth: where it starts, and how wide its boxes and its branches are."""
    columns, moves = [], [move]
    while moves:
        box = _width(x for each in moves for x in each.column)
        branch = _ELBOW + _width(sequence(answer.owners) for each in moves for answer in each.answers) - 4
        columns.append((left, box, branch))
        left, moves = left + box + branch, [then for each in moves for then in _following(each)]
    return columns
