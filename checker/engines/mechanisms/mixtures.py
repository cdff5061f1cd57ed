"""The randomized mechanisms on some tables, and whether one meets some inequalities.

There is an unknown for each decision and each sequence of choices that ends with it: the chance of that sequence.
Offline a table has one decision. Online it has one for each item, and shares the first few with other tables.
"""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from fractions import Fraction
from math import gcd, lcm
from typing import Any

from checker.engines.budget import Budget, spend
from checker.engines.mechanisms import float_programs
from checker.engines.mechanisms.chances import Positive
from checker.engines.mechanisms.weighted_sums import Chance
from checker.kernel.simplex import Inequality, Refutation, decide
from checker.kernel.values import rational

_SMALL = 400  # coefficients, up to which floats would save nothing
_WORK_FOR_A_COEFFICIENT = 2e-7
_TOLERANCE = 1e-9
_DENOMINATORS = (1, 2, 3, 6, 12, 60, 10**3, 10**4, 10**6, 10**9)
Row = dict[int, Any]  # coefficients by unknown. Unknown 0 is the chance of the empty sequence, which is 1


class Mixtures:
    """Each lottery comes as its decisions and its allocations."""

    def __init__(
        self,
        lotteries: Iterable[tuple[Sequence[Hashable], list[Chance]]],
        barred: Iterable[Chance],
        one: Any,
        budget: Budget,
    ) -> None:
        self.one, self.budget = one, budget
        self.unknowns: dict[Chance, int] = {}
        # By an unknown and a next decision, the unknowns that add up to it. A decision comes before those after it.
        self.splits: dict[tuple[int, Hashable], list[int]] = {}
        numbers: dict[Any, int] = {None: 0}
        for decisions, chances in lotteries:
            for chance in chances:
                budget.tick()
                unknown = 0
                for k, decision in enumerate(decisions, 1):
                    if (key := (decision, chance.owners[: k if k < len(decisions) else None])) not in numbers:
                        numbers[key] = len(numbers)
                        self.splits.setdefault((unknown, decision), []).append(numbers[key])
                    unknown = numbers[key]
                self.unknowns[chance] = unknown
        # Why an unknown is 0: it is barred, or all of its parts are 0.
        self._causes: dict[int, Chance | list[int]] = {self.unknowns[chance]: chance for chance in barred}
        for (whole, _), parts in reversed(self.splits.items()):
            if all(part in self._causes for part in parts):
                self._causes.setdefault(whole, parts)
        self.width, self.absent = len(numbers), set(self._causes)
        for (whole, _), parts in self.splits.items():
            if whole in self.absent:
                self.absent.update(parts)

    def most(self, rows: Sequence[Positive], weights: Sequence[Any]) -> Any:
        """Of the weighted sum, by backward induction. None if there is no mechanism at all."""
        if 0 in self.absent:
            return None
        worth = [0 * self.one] * self.width
        for weight, row in zip(weights, rows, strict=True):
            for unknown, c in self._row(row).items() if weight else ():
                worth[unknown] += weight * c
        for (whole, _), parts in reversed(self.splits.items()):
            if whole not in self.absent:
                worth[whole] += max(worth[part] for part in parts if part not in self.absent)
        return worth[0]

    def bars_behind(self, chances: Iterable[Chance]) -> Iterator[Chance]:
        """Barred allocations that are enough to give a sum over these chances the same `most`."""
        reached, pending = {self.unknowns[chance] for chance in chances}, [0]
        for (whole, _), parts in reversed(self.splits.items()):
            if not reached.isdisjoint(parts):
                reached.add(whole)
                pending += parts
        for unknown in pending:
            if isinstance(cause := self._causes.get(unknown, []), Chance):
                yield cause
            else:
                pending += cause

    def refutation(self, rows: Sequence[Positive]) -> list[Any] | None:
        """A multiplier for each row. However they were guessed, they are checked here in exact numbers."""
        if 0 in self.absent:
            return [0 * self.one] * len(rows)
        for weights in self._guesses(rows):
            most = self.most(rows, weights)
            is_strict = any(row.strict and weight > 0 for weight, row in zip(weights, rows, strict=True))
            if all(weight >= 0 for weight in weights) and (most < 0 or (is_strict and most == 0)):
                return weights
        return None

    def solution(self, rows: Sequence[Positive]) -> dict[Chance, Any] | None:
        """The chances above 0 of some mechanism that meets the rows."""
        for point in () if 0 in self.absent else self._points(rows):
            sums = [sum(c * point.get(x, 0) for x, c in row.items()) for row in map(self._row, rows)]
            if (
                point[0] > 0
                and min(point.values()) >= 0
                and all(sum(c * point[x] for x, c in row.items()) == 0 for row in self._equations())
                and all(total > 0 if row.strict else total >= 0 for total, row in zip(sums, rows, strict=True))
            ):
                return {chance: point[x] / point[0] for chance, x in self.unknowns.items() if point.get(x, 0) > 0}
        return None

    def _points(self, rows: Sequence[Positive]) -> Iterator[dict[int, Any]]:
        if (floats := self._floats(rows)) is not None:
            program = self._program(floats, [row.strict for row in rows])
            program.slack()
            values = program.values().items()
            for denominator in _DENOMINATORS:
                yield {x: rational(Fraction(value).limit_denominator(denominator)) for x, value in values}
        elif isinstance(found := self._exactly(rows, range(len(rows))), dict):
            yield found

    def _row(self, positive: Positive) -> Row:
        row = {0: positive.form.constant}
        for chance, c in positive.form.coefficients.items():
            if (unknown := self.unknowns[chance]) not in self.absent:
                row[unknown] = row.get(unknown, 0) + c
        return row

    def _equations(self) -> Iterator[Row]:
        for (whole, _), parts in self.splits.items():
            if whole not in self.absent:
                yield {whole: -self.one} | {part: self.one for part in parts if part not in self.absent}

    def _guesses(self, rows: Sequence[Positive]) -> Iterator[list[Any]]:
        used: Iterable[int] = range(len(rows))
        if (floats := self._floats(rows)) is not None:
            if not (duals := self._duals(floats, [row.strict for row in rows])):
                return
            used, least = list(duals), min(duals.values())
            for denominator in _DENOMINATORS:
                near = {k: Fraction(dual / least).limit_denominator(denominator) for k, dual in duals.items()}
                yield [self.one * rational(x) for x in _whole([near.get(k, Fraction()) for k in range(len(rows))])]
        if isinstance(found := self._exactly(rows, used), list):
            yield _whole(found) if all(hasattr(x, "denominator") for x in found) else found

    def _floats(self, rows: Sequence[Positive]) -> list[dict[int, float]] | None:
        """None if the program is to be solved in exact numbers alone."""
        size = (len(rows) + 2 * len(self.splits)) * (self.width - len(self.absent))
        if size <= _SMALL or not float_programs.is_available():
            return None
        try:
            return [{x: float(c) for x, c in self._row(row).items()} for row in rows]
        except (TypeError, OverflowError):  # a number depends on ε, or is huge
            return None

    def _duals(self, rows: list[dict[int, float]], strict: list[bool]) -> dict[int, float]:
        """Nothing if the rows seem to have a solution."""
        for is_eased in [[True] * len(rows), *[strict] * any(strict)]:
            program = self._program(rows, is_eased)
            if program.slack() < (_TOLERANCE if is_eased is strict else -_TOLERANCE):
                return program.duals()
        return {}

    def _program(self, rows: list[dict[int, float]], is_eased: list[bool]) -> float_programs.FloatProgram:
        program = float_programs.FloatProgram(self.budget)
        program.equate({0: 1}, 1)
        for equation in self._equations():
            program.equate({x: float(c) for x, c in equation.items()}, 0)
        for row, eased in zip(rows, is_eased, strict=True):
            program.require(row, eased)
        return program

    def _exactly(self, rows: Sequence[Positive], used: Iterable[int]) -> dict[int, Any] | list[Any]:
        """Values of the unknowns, up to a factor, or else multipliers."""
        zero, present = 0 * self.one, [x for x in range(self.width) if x not in self.absent]

        def dense(row: Row, strict: bool, origin: Any = "lottery") -> Inequality:
            return Inequality(tuple(row.get(x, zero) for x in present), strict, origin)

        def tick() -> None:
            spend(len(system) * len(present) * _WORK_FOR_A_COEFFICIENT)
            self.budget.tick()

        system = [dense({0: self.one}, True)]
        for row in self._equations():
            system += [dense(row, False), dense({x: -c for x, c in row.items()}, False)]
            self.budget.tick()
            spend(len(present) * _WORK_FOR_A_COEFFICIENT)
        for k in used:
            system.append(dense(self._row(rows[k]), rows[k].strict, (k,)))
            self.budget.tick()
            spend(len(present) * _WORK_FOR_A_COEFFICIENT)
        if not isinstance(found := decide(system, self.one, tick), Refutation):
            return dict(zip(present, found, strict=True))
        weights = {row.origin: weight for weight, row in found.parts}
        return [weights.get((k,), zero) for k in range(len(rows))]


def _whole(weights: list[Any]) -> list[Any]:
    """The least whole numbers in the same proportions."""
    scale = Fraction(lcm(*(int(x.denominator) for x in weights)), gcd(*(int(x.numerator) for x in weights)) or 1)
    return [rational(x) * rational(scale) for x in weights]
