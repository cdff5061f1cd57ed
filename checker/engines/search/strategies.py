"""Hypothesis strategies for the tables that break theorems: zeros, ties, equal rows, near-ties and unequal scales."""

from collections.abc import Callable
from fractions import Fraction
from random import Random
from typing import Any

from hypothesis import strategies as st

from checker.engines.search.random_tables import draw_table
from checker.language.models import ANY, Model
from checker.language.rows import make_row, values_of, weight_of
from checker.language.scope import Size

Row = list[Fraction | int]
Draw = st.DrawFn
_LARGE = 1000


def entries(constants: list[Fraction]) -> list[st.SearchStrategy[Fraction | int]]:
    """Kinds of entry. A table keeps to one kind, so that it can meet an assumption on all of its entries."""
    near_ties = st.builds(lambda step, nudge: step * _LARGE + nudge, st.integers(1, 3), st.integers(-2, 2))
    scales = st.builds(lambda digit, power: digit * Fraction(10) ** power, st.integers(1, 9), st.integers(-3, 4))
    fractions = st.builds(Fraction, st.integers(0, 12), st.just(12))
    nudges = (0, Fraction(1, _LARGE), Fraction(-1, _LARGE), 1, -1)
    mentioned = st.sampled_from(sorted({abs(c + nudge) for c in [Fraction(0), *constants] for nudge in nudges}))
    return [
        st.integers(0, 3),
        st.integers(1, 6),
        st.integers(0, 1),
        st.integers(1, 30),
        st.one_of(st.just(0), st.integers(1, 12)),
        near_ties,
        scales,
        fractions,
        mentioned,
        st.one_of(st.integers(0, 3), near_ties, scales, fractions, mentioned),
    ]


def _independent(draw: Draw, row: st.SearchStrategy[Row], agents: int) -> list[Row]:
    return [draw(row) for _ in range(agents)]


def _equal_rows(draw: Draw, row: st.SearchStrategy[Row], agents: int) -> list[Row]:
    return [draw(row)] * agents


def _equal_sums(draw: Draw, row: st.SearchStrategy[Row], agents: int) -> list[Row]:
    rows = _independent(draw, row, agents)
    whole = draw(st.sampled_from([1, max(map(sum, rows))]))
    return [[Fraction(entry * whole) / sum(each) for entry in each] if any(each) else each for each in rows]


def _permuted_rows(draw: Draw, row: st.SearchStrategy[Row], agents: int) -> list[Row]:
    first = draw(row)
    return [first, *(draw(st.permutations(first)) for _ in range(agents - 1))]


def _nearly_equal_rows(draw: Draw, row: st.SearchStrategy[Row], agents: int) -> list[Row]:
    first = draw(row)
    return [[entry + draw(st.sampled_from([0, 0, 1])) for entry in first] for _ in range(agents)]


def _scaled_rows(draw: Draw, row: st.SearchStrategy[Row], agents: int) -> list[Row]:
    factors = [draw(st.sampled_from([1, 2, 10, _LARGE])) for _ in range(agents)]
    return [[factor * entry for entry in draw(row)] for factor in factors]


Shape = Callable[[Draw, st.SearchStrategy[Row], int], list[Row]]
SHAPES: list[Shape] = [_independent, _equal_rows, _equal_sums, _permuted_rows, _nearly_equal_rows, _scaled_rows]


@st.composite
def tables(draw: Draw, size: Size, shape: Shape, entry: st.SearchStrategy[Fraction | int], model: Model) -> list[Any]:
    goods = shape(draw, st.lists(entry, min_size=size.items, max_size=size.items), size.agents)
    if model.sign > 0 and model.additive and model.weights is not ANY:
        return goods
    rows = draw_table(goods, model, Random(hash((draw(st.integers(0, 2**32)), *goods[0]))))
    return [_normalised(row, model) for row in rows] if shape is _equal_sums else rows


def _normalised(row: tuple[Any, ...], model: Model) -> tuple[Any, ...]:
    whole = abs(sum(row) if model.additive else values_of(row)[-1]) or 1
    return make_row((Fraction(x) / whole for x in values_of(row)), not model.additive, weight_of(row))
