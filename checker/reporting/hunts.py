"""A hunt as text: the grid of sizes, and a claim that pins what was found."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import click

from checker.deciding.hunting import Picture, picture
from checker.deciding.results import Result
from checker.findings.finding import Finding
from checker.language.claims import Claim
from checker.language.exact import simplest_between
from checker.language.families import Entries, Entry, at, varies
from checker.language.models import Model
from checker.language.scope import Size
from checker.records.tables import bundle_values, weights_in
from checker.reporting import mechanisms, terminal, wording

_MARKS = {"proved": ("P", "green"), "tested": ("t", "yellow"), "found": ("X", "red"), "not reached": (".", None)}
_OF_MECHANISMS = {
    "no_mechanism": {"proved": "a mechanism exists", "found": "none exists", "not reached": "not decided"},
    "best_possible": {
        "proved": "a mechanism keeps the bound",
        "found": "the bound is forced",
        "not reached": "not decided",
    },
}


def grid(cells: Picture, claim: Claim | None = None) -> Iterator[str]:
    agents, items = (sorted(set(numbers)) for numbers in zip(*cells, strict=True))
    yield "  items    " + "".join(f"{m:3}" for m in items)
    for n in agents:
        marks = (_MARKS[cells.get(Size(n, m), "not reached")] for m in items)
        yield f"  {n:2} agent{'s' if n > 1 else ' '}" + "".join(
            "  " + click.style(mark, fg=colour) for mark, colour in marks
        )
    words = _OF_MECHANISMS.get(claim.kind, {}) if claim else {}
    yield "  " + "   ".join(f"{mark} {words.get(meaning, meaning)}" for meaning, (mark, _) in _MARKS.items())


def _literal(entries: Sequence[Entry]) -> str:
    return "[" + ", ".join(x if x.removeprefix("-").isdigit() else f'"{x}"' for x in map(str, entries)) + "]"


def _table(rows: Entries, model: Model) -> str:
    return "[" + ", ".join(_literal(row if model.additive else bundle_values(row)) for row in rows) + "]"


def _with_fixed_weights(witness: Finding, model: Model) -> Finding:
    """An @example lists its weights, so a family whose weights vary is pinned by one member."""
    if not (witness.eps and varies((weights_in(witness.utilities, model),))):
        return witness
    eps = simplest_between(*witness.eps)
    value = witness.formula.at(eps) if witness.formula else witness.value
    lies = tuple(at(lie, eps) for lie in witness.lies)
    return replace(witness, utilities=at(witness.utilities, eps), lies=lies, eps=None, formula=None, value=value)


def pinning_claim(result: Result) -> str | None:
    """Python to paste below the claim."""
    claim, witness = result.claim, result.witness
    if witness is None:
        return None
    defined = getattr(claim.definition, "__globals__", {}).get(claim.name) is claim  # and the name was not reused
    imports = ["example"] + ["claim_named"] * (not defined)
    call = f"{claim.name}(p)" if defined else f"claim_named({ascii(claim.name)})(p)"
    model = claim.model
    witness = _with_fixed_weights(witness, model)
    arguments = [_table(witness.utilities, model)]
    arguments += [f"bids={_table(lie, model)}" for lie in witness.lies if len(witness.lies) == 1]
    arguments += [f'values="{model.values}"'] * (model.sign < 1) + ["additive=False"] * (not model.additive)
    if weights := weights_in(witness.utilities, model):
        arguments.append(f"weights={_literal(weights)}")
    if witness.eps:
        imports.append("eps")
        arguments.append(f'eps=("{witness.eps[0]}", "{witness.eps[1]}")')
    if claim.kind == "worst_case":
        call += " == " + (
            str(witness.formula)
            if witness.formula
            else 'float("inf")'
            if witness.value == math.inf
            else f'"{witness.value}"'
        )
    name = "pinned_" + re.sub(r"\W", "_", claim.name, flags=re.ASCII)
    body = f"~{call}" if claim.kind == "always" else call
    lines = [f"from checker import {', '.join(sorted(imports))}", "", "", f"@example({', '.join(arguments)})"]
    return "\n".join([*lines, f"def {name}(p):", f"    return {body}", ""])


def render(result: Result) -> str:
    return f"{terminal.render(result, hunted=True)}\n{reach(result)}"


def how_checked(result: Result) -> str:
    return "".join(f"{line}\n" for remark in wording.how_checked(result) for line in terminal.wrapped(remark, 2, 2))


def reach(result: Result) -> str:
    """What follows the verdict: how far the hunt got, and how to pin its witness."""
    cells = picture(result)
    if family := mechanisms.evidence(result).family:
        cells[Size(max(map(len, family.tables)), max(len(rows[0]) for rows in family.tables))] = "found"
    lines = [*grid(cells, result.claim), ""]
    if claim := pinning_claim(result):
        lines += ["  To pin it, paste this below the claim:", "", wording.printable(claim)]
    return "\n".join(lines)
