"""The model of a problem: the signs of its values, whether they add up, and its entitlements."""

from collections.abc import Iterable, Iterator, Sequence
from enum import Enum
from fractions import Fraction
from itertools import islice
from typing import Any, NamedTuple

from checker.language.errors import mistake
from checker.language.exact import describe, exact
from checker.language.limits import MAX_AGENTS, MAX_BUNDLED_ITEMS
from checker.language.rows import bundles_of, make_row, sums_by_bundle, weight_of

VALUES = ("goods", "chores", "mixed")


class Every(Enum):
    """The type of ANY, which stands for every value that an argument could have."""

    ANY = "ANY"

    def __repr__(self) -> str:
        return "ANY"

    __str__ = __repr__


ANY = Every.ANY


class Model(NamedTuple):
    values: str = "goods"
    additive: bool = True
    weights: tuple[Fraction, ...] | Every | None = None

    @property
    def sign(self) -> int:
        """Of every marginal value, or 0 if they may have either."""
        return {"goods": 1, "chores": -1, "mixed": 0}[self.values]

    @property
    def listed_weights(self) -> tuple[Fraction, ...]:
        return self.weights if isinstance(self.weights, tuple) else ()

    def has(self, feature: str) -> bool:
        signs = {"goods": self.sign >= 0, "chores": self.sign <= 0}
        return {**signs, "additive": self.additive, "weights": self.weights is not None}[feature]

    def stored(self) -> dict[str, Any]:
        weights = "any" if self.weights is ANY else list(map(str, self.listed_weights)) or None
        return {"values": self.values, "additive": self.additive, "weights": weights}

    def completed(self, row: Sequence[Any]) -> tuple[Any, ...]:
        """The row with all that this model has, written out."""
        weight = 0 * row[0] + 1 if weight_of(row) is None and self.weights is ANY else weight_of(row)
        bundles = bundles_of(row) or (None if self.additive else sums_by_bundle(row))
        return make_row(bundles or row, bool(bundles), weight)

    def marginals(self, row: Sequence[Any]) -> Iterator[tuple[int, int, Any, Any]]:
        """An item, a bundle with it as a bit mask, and her values with and without it: all that decide her signs."""
        if (bundles := bundles_of(row)) is None:
            yield from ((item, 1 << item, value, 0) for item, value in enumerate(row))
            return
        for mask, value in enumerate(bundles):
            yield from ((o, mask, value, bundles[mask ^ 1 << o]) for o in range(len(row)) if mask >> o & 1)

    def violation(self, rows: Sequence[Sequence[Any]], known: Any = object) -> str | None:
        """Why this table is not of the model, as far as its numbers of the `known` type show."""
        if self.listed_weights and len(rows) != len(self.listed_weights):
            return f"weights= lists {len(self.listed_weights)}, but the table has {len(rows)} agents; give one for each"
        for agent, row in enumerate(rows):
            bundles, weight = bundles_of(row), weight_of(row)
            if (bundles and self.additive) or (weight is not None and self.weights is not ANY):
                return "the table is of another model; give it and the claim the same additive= and weights="
            if weight is not None and isinstance(weight, known) and weight <= 0:
                return f"agent {agent} has the weight {weight}; weights must be above 0"
            if bundles and bundles[0] != 0:
                return f"agent {agent} values the empty bundle at {bundles[0]}; it must be worth 0"
            for item, mask, more, less in self.marginals(row) if self.sign else ():
                is_known = isinstance(more, known) and (isinstance(less, known) or not bundles)
                if is_known and (more < less if self.sign > 0 else more > less):
                    return self._wrong_sign(agent, item, mask, more) if bundles else self._wrong_entry(more)
        return None

    def _wrong_entry(self, entry: Any) -> str:
        if self.sign > 0:
            remedy = 'utilities and bids must be 0 or more, unless values= is "chores" or "mixed"'
            return f"the table has the negative entry {entry}; {remedy}"
        return f'the table has the positive entry {entry}; chores are negative numbers, or else use values="mixed"'

    def _wrong_sign(self, agent: int, item: int, mask: int, value: Any) -> str:
        bundle = {o for o in range(mask.bit_length()) if mask >> o & 1}
        return (
            f"agent {agent} values the bundle {bundle} at {value}, and {'more' if self.sign > 0 else 'less'} without "
            f'item {item}, which {self.values} cannot be; correct it, or use values="mixed"'
        )

    def check_size(self, agents: int | None, items: int | None) -> None:
        if self.listed_weights and agents != len(self.listed_weights):
            wanted = "agents=ANY" if agents is None else f"{agents} agents"
            raise mistake(f"weights= lists {len(self.listed_weights)}, which does not suit {wanted}; use weights=ANY")
        if not self.additive and items and items > MAX_BUNDLED_ITEMS:
            raise mistake(f"{items} items are beyond the limit of {MAX_BUNDLED_ITEMS} for additive=False; use fewer")

    def fits(self, agents: int, items: int) -> bool:
        return len(self.listed_weights) in (0, agents) and (self.additive or items <= MAX_BUNDLED_ITEMS)


GOODS = Model()


def read_model(values: object, additive: object, weights: object) -> Model:
    if not isinstance(values, str) or values not in VALUES:
        raise mistake(f'values= is "goods", "chores" or "mixed", but got {describe(values)}')
    if not isinstance(additive, bool):
        raise mistake(f"additive= is True or False, but got {describe(additive)}")
    if weights is None or weights is ANY:
        return Model(values, additive, None if weights is None else ANY)
    if not isinstance(weights, Iterable) or isinstance(weights, str | bytes | dict | set | frozenset):
        raise mistake(f"weights= is a list with a number for each agent, or ANY, but got {describe(weights)}")
    listed = tuple(map(exact, islice(weights, 10 * MAX_AGENTS)))
    if not listed or min(listed) <= 0:
        raise mistake("weights= needs a number above 0 for each agent, as in weights=[1, 2]")
    return Model(values, additive, listed)


def restore_model(stored: object) -> Model:
    if not isinstance(stored, dict) or stored.keys() != {"values", "additive", "weights"}:
        raise mistake("a model has the keys values, additive and weights")
    return read_model(stored["values"], stored["additive"], ANY if stored["weights"] == "any" else stored["weights"])
