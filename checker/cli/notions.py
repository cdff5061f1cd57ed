"""checker notions"""

import inspect
import json
import textwrap
from collections.abc import Callable
from typing import Any

import click

from checker.cli import options
from checker.language.printing import definitions
from checker.language.terms import Term, wrap
from checker.language.tree import AGENT, ALLOCATION, PROBLEM, Node
from checker.notions import catalog

_SORTS = {"a": ALLOCATION, "b": ALLOCATION, "p": PROBLEM, "i": AGENT}


def _describe(kind: str, function: Callable[..., Any]) -> dict[str, Any]:
    parameters = list(inspect.signature(function).parameters)
    words, _, source = inspect.cleandoc(function.__doc__ or "").partition("Source:")
    formula = None
    if set(parameters) <= set(_SORTS):
        term = function(*(wrap(Node("variable", _SORTS[name], data=name)) for name in parameters))
        if isinstance(term, Term) and term.node.op == "named":
            formula = " := ".join(math.text for math in definitions(term.node)[-1])
    described = {"name": function.__name__, "kind": kind, "arguments": parameters, "words": " ".join(words.split())}
    return described | {"source": " ".join(source.split()) or None, "formula": formula}


@click.command(short_help="List the built-in notions and their definitions.")
@click.argument("names", nargs=-1)
@options.as_json
def notions(names: tuple[str, ...], as_json: bool) -> None:
    """Print each built-in notion, or those in NAMES: its words, its source and the formula that is checked."""
    everything = {name: function for listed in catalog.KINDS.values() for name, function in listed.items()}
    chosen = [catalog.look_up(name, everything) for name in names] or everything.values()
    entries = [_describe(kind, f) for kind, listed in catalog.KINDS.items() for f in listed.values() if f in chosen]
    if as_json:
        click.echo(json.dumps({"format": 1, "notions": entries}, indent=2))
        return
    for entry in entries:
        click.echo(click.style(f"{entry['name']}({', '.join(entry['arguments'])})", bold=True) + f"  [{entry['kind']}]")
        for text in filter(None, [entry["words"], entry["source"] and f"Source: {entry['source']}", entry["formula"]]):
            click.echo(textwrap.fill(text, 100, initial_indent="  ", subsequent_indent="    "))
        click.echo()
