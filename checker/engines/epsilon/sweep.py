"""Splitting an interval of ε into points and open pieces, on each of which an evaluation has one result."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

from checker.engines.budget import Budget
from checker.engines.epsilon.numbers import Place, Varying
from checker.engines.epsilon.roots import Root
from checker.engines.question import Question
from checker.kernel.evaluation import Kernel
from checker.kernel.values import Table, plain
from checker.language.cases import Case, Interval
from checker.language.errors import ClaimError
from checker.language.families import Entries, Entry, InEps
from checker.language.models import GOODS, Model
from checker.language.terms import UndefinedError


class Piece(NamedTuple):
    """The open interval between two roots, or one point if they are the same object."""

    low: Root
    high: Root
    result: Any

    @property
    def sample(self) -> Fraction | None:
        return self.low.fraction if self.low is self.high else self.low.rational_below(self.high)


def sweep(interval: Interval, evaluate: Callable[[Place], Any]) -> Iterator[Piece]:
    """The pieces from the lower end up."""
    low, end = Root.of(interval[0]), Root.of(interval[1])
    while True:
        place = Place(low, just_above=True)
        result = _located(evaluate, place)
        high = place.next_change(end)
        yield Piece(low, high, result)
        if high is end:
            return
        yield Piece(high, high, _located(evaluate, Place(high, just_above=False)))
        low = high


def _located(evaluate: Callable[[Place], Any], place: Place) -> Any:
    try:
        return evaluate(place)
    except UndefinedError as error:
        where = f"for ε just above {place.root}" if place.just_above else f"at ε = {place.root}"
        raise UndefinedError(f"{where}: {error.message}", error.where) from None


def table_at(rows: Entries, place: Place, model: Model) -> Table:
    try:
        table = Table.of(rows, place.eps)
    except ZeroDivisionError:
        raise UndefinedError("an entry of the table divides by zero; narrow eps=") from None
    if model.violation(table.rows):
        what = "has a negative entry" if model == GOODS else "is not of the claim's model"
        raise UndefinedError(f"the table {what}; narrow eps=")
    return table


def check_entries(case: Case, model: Model) -> None:
    """Raise unless the tables have utilities for every ε."""
    if case.eps is None:
        raise ClaimError("a family needs an interval of ε")
    for _ in sweep(
        case.eps, lambda place: [table_at(rows, place, model) for rows in (case.utilities, case.bids) if rows]
    ):
        pass


def kernel_at(question: Question, utilities: Entries, lies: Sequence[Entries], place: Place, budget: Budget) -> Kernel:
    asked = replace(question, eps=place.eps, use_z3=False)
    truth, *told = (table_at(rows, place, question.model) for rows in (utilities, *lies))
    return asked.kernel(truth, told, budget)


def truth(question: Question, case: Case, lies: Sequence[Entries], budget: Budget) -> Iterator[Piece]:
    """Whether the family is a witness, piece by piece."""
    assert case.eps is not None
    return sweep(case.eps, lambda at: kernel_at(question, case.utilities, lies, at, budget).evaluate(question.goal, {}))


def region(pieces: Iterable[Piece]) -> str:
    """As in "0 < ε <= 1/2 and ε = 3/4"."""
    runs: list[list[Piece]] = []
    for piece in pieces:
        last = runs[-1][-1] if runs else None
        if last and last.high is piece.low and (last.low is last.high or piece.low is piece.high):
            runs[-1].append(piece)
        else:
            runs.append([piece])

    def sign(piece: Piece) -> str:
        return "<=" if piece.low is piece.high else "<"

    return " and ".join(
        f"ε = {run[0].low}"
        if run[0].low is run[-1].high
        else f"{run[0].low} {sign(run[0])} ε {sign(run[-1])} {run[-1].high}"
        for run in runs
    )


def entry(number: Any) -> Entry | float:
    """A number of the kernel's as plain data."""
    return number.entry() if isinstance(number, Varying) else plain(number)


def limit(function: Entry | float, low: Fraction) -> Fraction | float:
    """As ε falls to the lower end."""
    if not isinstance(function, InEps):
        return function
    (above, top), (below, bottom) = _leading(function.top, low), _leading(function.bottom, low)
    if above < below:
        return math.inf if top / bottom > 0 else -math.inf
    return top / bottom if above == below else Fraction(0)


def _leading(polynomial: Sequence[int], point: Fraction) -> tuple[int, Fraction]:
    """The lowest power of ε - point that it has, and the coefficient. It is given from the constant up."""
    powers = list(enumerate(polynomial))
    terms = ((k, sum(c * math.comb(j, k) * point ** (j - k) for j, c in powers[k:])) for k, _ in powers)
    return next((k, Fraction(coefficient)) for k, coefficient in terms if coefficient)
