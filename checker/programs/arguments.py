"""What a user's function is called with, in each model."""

import inspect
import operator
import sys
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, NoReturn

from checker.language.models import ANY, Model
from checker.language.rows import bundles_of, weight_of


class Valuation:
    """One agent's value for any collection of item numbers. Its length is the number of items.

    A watched run can call it and take its length, but can neither read nor set its attribute.
    """

    __slots__ = ("_row",)

    def __init__(self, row: Sequence[Any]) -> None:
        self._row = row

    def __call__(self, bundle: Iterable[int]) -> Any:
        if isinstance(bundle, int):
            self[bundle]
        items = sorted(set(map(operator.index, bundle)))
        if items and not 0 <= items[0] <= items[-1] < len(self):
            raise IndexError(f"a bundle has item {items[0 if items[0] < 0 else -1]}, outside 0 to {len(self) - 1}")
        if (bundles := bundles_of(self._row)) is None:
            return sum((self._row[item] for item in items), Fraction(0))
        return bundles[sum(1 << item for item in items)]

    def __len__(self) -> int:
        return len(self._row)

    def __getitem__(self, item: object) -> NoReturn:
        raise TypeError("with additive=False each agent has a function of a collection of items, as in v[i]([0, 2])")

    def __deepcopy__(self, memo: object) -> "Valuation":
        return self

    def __repr__(self) -> str:
        return "<value function>"


class _Parameter(NamedTuple):
    name: str
    gets: str  # "weights" or "items"
    is_required: bool
    is_positional: bool


class Parameters:
    """Those after the table that are given a value. Raises TypeError or ValueError if the function needs others."""

    def __init__(self, function: Any) -> None:
        if sys.version_info >= (3, 14):  # where annotations are evaluated when asked for, and may fail then
            from annotationlib import Format

            signature = inspect.signature(function, annotation_format=Format.FORWARDREF)
        else:
            signature = inspect.signature(function)
        later = [x for x in list(signature.parameters.values())[1:] if x.kind not in (x.VAR_POSITIONAL, x.VAR_KEYWORD)]
        required = [x.name for x in later if x.default is x.empty]
        roles = {name: "items" for name in required if name in ("items", "m")}
        others = [name for name in required if name not in roles]
        roles |= dict.fromkeys(["weights"] if any(x.name == "weights" for x in later) else others[:1], "weights")
        self._given = [
            _Parameter(x.name, roles[x.name], x.name in required, x.name in required and x.kind is not x.KEYWORD_ONLY)
            for x in later
            if x.name in roles
        ]
        signature.bind(
            None,
            *(x for x in self._given if x.is_positional),
            **{x.name: x for x in self._given if not x.is_positional},
        )

    def call(self, function: Any, rows: Sequence[Sequence[Any]], model: Model) -> Any:
        """With weights=ANY, the rows carry weights that add up to 1."""
        table = [list(row) if model.additive else Valuation(row) for row in rows]
        if not self._given:
            return function(table)
        listed = model.listed_weights or (Fraction(1),) * len(rows)
        weights = list(map(weight_of, rows)) if model.weights is ANY else [x / sum(listed) for x in listed]
        values = {"weights": weights, "items": len(rows[0])}
        given = [x for x in self._given if x.is_required or model.has("weights")]
        return function(
            table,
            *(values[x.gets] for x in given if x.is_positional),
            **{x.name: values[x.gets] for x in given if not x.is_positional},
        )
