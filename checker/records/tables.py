"""Tables as JSON, with what their model adds to the values of single items."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

from checker.language.cases import Case, read_case
from checker.language.errors import ClaimError
from checker.language.families import Entries, Entry, read_entry, varies
from checker.language.models import ANY, Model
from checker.language.rows import bundles_of, sums_by_bundle, weight_of, weighted


def as_text(rows: Sequence[Sequence[Entry]]) -> list[list[str]]:
    return [[str(entry) for entry in row] for row in rows]


def weights_in(rows: Entries, model: Model) -> tuple[Entry, ...]:
    """None at all in a model without weights."""
    if model.weights is not ANY:
        return model.listed_weights
    return tuple(Fraction(1) if weight is None else weight for weight in map(weight_of, rows))


def bundle_values(row: Sequence[Entry]) -> Sequence[Entry]:
    """By bit mask. A row without values of its own for bundles is additive."""
    if not bundles_of(row) and varies((tuple(row),)):
        terms = ([f"({x})" for o, x in enumerate(row) if mask >> o & 1] for mask in range(1 << len(row)))
        return [read_entry("+".join(some) or 0) for some in terms]
    return bundles_of(row) or sums_by_bundle(row)


def by_bundle(rows: Entries) -> list[list[str]]:
    return as_text(list(map(bundle_values, rows)))


def extras(rows: Entries, model: Model) -> dict[str, Any]:
    """The keys that stand beside `utilities`."""
    document: dict[str, Any] = {"weights": list(map(str, weights_in(rows, model)))} if model.weights else {}
    return document | ({} if model.additive else {"bundle_values": by_bundle(rows)})


def read_stored(stored: dict[str, Any], model: Model, bids: Any = None, bids_by_bundle: Any = None) -> Case:
    """What is written twice must agree, and nothing that the model has may be missing."""
    for key, value, wanted in (
        ("weights", stored.get("weights"), model.weights is not None),
        ("bundle_values", stored.get("bundle_values"), not model.additive),
        ("bid_bundle_values", bids_by_bundle, not model.additive and bids is not None),
    ):
        if not isinstance(value, list if wanted else type(None)):
            raise ClaimError(f"a table of this model {'needs a list' if wanted else 'can have no'} `{key}`")
    tables = (stored["utilities"], bids) if model.additive else (stored["bundle_values"], bids_by_bundle)
    case = read_case(*tables, stored.get("eps"), None, model)
    if not model.additive:
        singles = read_case(stored["utilities"], bids, stored.get("eps"), None, Model("mixed"))
        if singles != Case(tuple(map(tuple, case.utilities)), case.bids and tuple(map(tuple, case.bids)), case.eps):
            raise ClaimError("the values of single items differ from those among the bundles")
    weights = tuple(map(read_entry, stored.get("weights") or ()))
    if model.weights is not ANY:
        if weights != model.listed_weights:
            raise ClaimError("the weights of a table are not those of the claim")
        return case
    if len(weights) != len(case.utilities) or (varies((weights,)) and not case.eps):
        raise ClaimError("`weights` needs a number for each agent")
    utilities = tuple(map(weighted, case.utilities, weights))
    if violation := model.violation(utilities, Fraction):
        raise ClaimError(violation)
    return replace(case, utilities=utilities, bids=case.bids and tuple(map(weighted, case.bids, weights)))
