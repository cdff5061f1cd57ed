"""The tables of a finding, cell by cell, for each format to lay out."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from checker.findings.families import Move, table_name
from checker.findings.finding import Finding, Shown
from checker.language.families import Entries, varies
from checker.language.printing import Math, bundle, number, numbered
from checker.records.tables import bundle_values, weights_in

_MOST_BUNDLES = 128
Rule = Callable[[Sequence[Any], int], Any]


class Line(NamedTuple):
    label: Math
    cells: list[Math]
    marked: frozenset[int] = frozenset()  # the columns of the items that this agent owns


class Sheet(NamedTuple):
    title: str
    columns: list[Math]
    lines: list[Line]


def _items(mask: int) -> list[int]:
    return [o for o in range(mask.bit_length()) if mask >> o & 1]


def _smaller(values: Sequence[Any], mask: int) -> list[Any]:
    return [values[mask ^ 1 << o] for o in _items(mask)]


# Each gives a bundle's value from those of smaller ones, so a reader can work upward from the single items.
_RULES: dict[str, Rule] = {
    "the sum of its single items": lambda values, mask: sum(values[1 << o] for o in _items(mask)),
    "the most that it is worth with one item removed": lambda values, mask: max(_smaller(values, mask)),
    "the least that it is worth with one item removed": lambda values, mask: min(_smaller(values, mask)),
}


def _by_item(title: str, rows: Entries, owners: Sequence[int | None], weights: Sequence[Any]) -> Sheet:
    columns = [numbered("o", o) for o in range(len(rows[0]))] + [Math("weight", r"\text{weight}")] * bool(weights)
    lines = []
    for i, row in enumerate(rows):
        owned = frozenset(o for o, owner in enumerate(owners) if owner == i)
        lines.append(Line(numbered("a", i), list(map(number, [*row, *weights[i : i + 1]])), owned))
    return Sheet(title, columns, lines)


def _by_bundle(title: str, rows: Entries) -> tuple[Sheet, str]:
    """The bundles that the best rule does not account for, and that rule in a sentence."""
    tables = list(map(bundle_values, rows))
    masks = every = sorted((mask for mask in range(len(tables[0])) if mask.bit_count() > 1), key=int.bit_count)
    note = ""
    for words, rule in {} if varies(rows) else _RULES.items():
        left = [mask for mask in every if any(values[mask] != rule(values, mask) for values in tables)]
        if len(left) < len(masks):
            masks, note = left, f"{'any other' if left else 'each'} bundle of two or more items is worth {words}"
    if len(masks) > _MOST_BUNDLES:
        masks, note = masks[:_MOST_BUNDLES], "further bundles are left out; the JSON has them all"
    lines = [Line(bundle(_items(mask)), [number(values[mask]) for values in tables]) for mask in masks]
    sheet = Sheet(f"{title} by bundle" if title else "bundle", [numbered("a", i) for i in range(len(rows))], lines)
    return sheet, note and (
        f"In {'the ' * title.islower()}{title}, {note}." if title else f"{note[0].upper()}{note[1:]}."
    )


def _parts(finding: Shown) -> Iterator[tuple[Sheet, str]]:
    if not isinstance(finding, Finding):
        for place, rows in enumerate(finding.tables):
            yield _by_item(table_name(place).text, rows, (), weights_in(rows, finding.model)), ""
            yield from [] if finding.model.additive else [_by_bundle(table_name(place).text, rows)]
        return
    titles = [f"bids {k}" if k > 1 else "bids" for k in range(1, len(finding.lies) + 1)]
    owners, weights = finding.explanation.owners or (), weights_in(finding.utilities, finding.model)
    for title, rows in [("utilities" if titles else "", finding.utilities), *zip(titles, finding.lies, strict=True)]:
        yield _by_item(title, rows, owners, weights), ""
        owners = weights = ()
        if not finding.model.additive:
            yield _by_bundle(title, rows)


def tree_of(finding: Shown) -> Move | None:
    return None if isinstance(finding, Finding) else finding.tree


def of(finding: Shown) -> tuple[list[Sheet], list[str]]:
    """Its tables, and the sentences that say what they leave out."""
    parts = list(_parts(finding))
    notes = [note for _, note in parts if note]
    rules = {note.partition(", ")[2] for note in notes}
    if not isinstance(finding, Finding) and len(notes) == len(finding.tables) > len(rules) == 1:
        notes = [f"In each table, {rules.pop()}"]
    return [sheet for sheet, _ in parts if sheet.lines], notes
