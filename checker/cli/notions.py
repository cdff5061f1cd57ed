"""checker notions"""

import inspect
import json
import textwrap
from collections.abc import Callable
from typing import Any

import click

from checker.cli import options
from checker.language.errors import ClaimError
from checker.language.models import ANY, GOODS, VALUES, Model, read_model
from checker.language.printing import definitions
from checker.language.specialising import in_model
from checker.language.terms import Term, wrap
from checker.language.tree import AGENT, ALLOCATION, PROBLEM, Node
from checker.notions import catalog
from checker.notions.conventions import CONVENTIONS

_LABELS = {"source": "Source", "convention": "Our convention", "undefined": "Not in this model"}
_SORTS = {"a": ALLOCATION, "b": ALLOCATION, "x": ALLOCATION, "p": PROBLEM, "i": AGENT}


def _describe(kind: str, function: Callable[..., Any], model: Model) -> dict[str, Any]:
    parameters = inspect.signature(function).parameters
    required = [name for name, parameter in parameters.items() if parameter.default is parameter.empty]
    words, _, source = inspect.cleandoc(function.__doc__ or "").partition("Source:")
    formula = undefined = None
    if set(required) <= set(_SORTS):
        try:
            with in_model(model):
                term = function(*(wrap(Node("variable", _SORTS[name], data=name)) for name in required))
        except ClaimError as error:
            term, undefined = None, error.message
        if isinstance(term, Term) and term.node.op == "named":
            formula = " := ".join(math.text for math in definitions(term.node)[-1])
    described = {"name": function.__name__, "kind": kind, "arguments": list(parameters)}
    return (
        described
        | {"words": " ".join(words.split()), "source": " ".join(source.split()) or None, "formula": formula}
        | {
            "convention": CONVENTIONS.get(function),
            "undefined": undefined,
        }
    )


def _model(values: str, non_additive: bool, weights: str | None) -> Model:
    try:
        listed = None if weights is None else ANY if weights.lower() == "any" else weights.split(",")
        return read_model(values, not non_additive, listed)
    except ClaimError:
        raise click.BadParameter("give numbers above 0, as in 1,2, or the word any", param_hint="--weights") from None


@click.command(short_help="List the built-in notions and their definitions.")
@click.argument("names", nargs=-1)
@click.option("--values", type=click.Choice(VALUES), default="goods", show_default=True, help="The kind of items.")
@click.option("--non-additive", is_flag=True, help="For a value for each bundle.")
@click.option("--weights", metavar="LIST", help="For entitlements, as in 1,2 or any.")
@options.as_json
def notions(names: tuple[str, ...], values: str, non_additive: bool, weights: str | None, as_json: bool) -> None:
    """Print each built-in notion, or those in NAMES: its words, its source and the formula that is checked."""
    model = _model(values, non_additive, weights)
    everything = {name: function for listed in catalog.KINDS.values() for name, function in listed.items()}
    chosen = [catalog.look_up(name, everything) for name in names] or everything.values()
    entries = [
        _describe(kind, f, model) for kind, listed in catalog.KINDS.items() for f in listed.values() if f in chosen
    ]
    if as_json:
        click.echo(json.dumps({"format": 1, "model": model.stored(), "notions": entries}, indent=2))
        return
    if model != GOODS:
        from checker.reporting.wording import model_name

        click.echo(f"The formulas are for {model_name(model)}.\n")
    for entry in entries:
        click.echo(click.style(f"{entry['name']}({', '.join(entry['arguments'])})", bold=True) + f"  [{entry['kind']}]")
        labelled = (f"{label}: {entry[key]}" for key, label in _LABELS.items() if entry[key])
        for text in filter(None, [entry["words"], *labelled, entry["formula"]]):
            click.echo(textwrap.fill(text, 100, initial_indent="  ", subsequent_indent="    "))
        click.echo()
