"""One agent's values as unknowns. A chore is minus an unknown, so that only mixed items need signed ones."""

from collections.abc import Sequence
from typing import Any

from checker.engines.formulas.arithmetic import Ratio
from checker.engines.formulas.formulas import NON_NEGATIVE, UNKNOWN_SIGN, Formula, Formulas
from checker.language.models import Model
from checker.language.rows import make_row


def new_unknowns(f: Formulas, model: Model, items: int) -> list[int]:
    """One for each item, or for each bundle but the empty one."""
    sign = NON_NEGATIVE if model.sign else UNKNOWN_SIGN
    return [f.unknown(sign) for _ in range(items if model.additive else 2**items - 1)]


def row_of(f: Formulas, model: Model, unknowns: Sequence[int], weight: Any = None) -> tuple[Any, ...]:
    values = [Ratio(f.scale(f.variable(unknown), model.sign or 1)) for unknown in unknowns]
    return make_row(values if model.additive else [Ratio(f.zero), *values], not model.additive, weight)


def has_its_signs(f: Formulas, model: Model, row: Sequence[Any]) -> Formula:
    """What the model asks beyond the signs of the unknowns: that each marginal value has its sign too."""
    pairs = model.marginals(row) if model.sign and not model.additive else ()
    return f.all(-f.is_positive(f.scale(f.sum([less.top], [more.top]), model.sign)) for _, _, more, less in pairs)
