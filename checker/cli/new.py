"""checker new"""

import shlex
from pathlib import Path

import click

from checker.language.errors import ClaimError, Location

_TEMPLATE = '''"""My claims. `checker verify` decides them, and `checker hunt` tries larger sizes."""

from checker import always, ef1, envy_free, example, exists, forall, positive


@always(agents=[2, 3], items=range(1, 5))
def an_ef1_allocation_exists(p):
    """Some allocation is envy-free up to one item."""
    return exists(p.allocations, ef1)


@always(agents=2, items=range(1, 4), assume=positive, expect="refuted")
def ef1_rules_out_envy(p):
    """Every EF1 allocation is envy-free."""
    return forall(p.allocations.where(ef1), envy_free)


@example([[1, 2], [3, 1]])
def favourites_are_envy_free(p):
    """Giving each agent her favourite item is envy-free."""
    return envy_free(p.allocate([[1], [0]]))
'''


@click.command(short_help="Start a claim file.")
@click.argument("file", type=click.Path(path_type=Path))
def new(file: Path) -> None:
    """Write a claim file that runs as it is. An existing FILE is never overwritten."""
    from checker.reporting.wording import printable

    where = Location(str(file))
    if file.suffix != ".py" or file.name == "checker.py":
        raise ClaimError("a claim file ends in .py, and is not called checker.py; choose another name", where)
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        with file.open("x", encoding="utf-8") as stream:
            stream.write(_TEMPLATE)
    except FileExistsError:
        raise ClaimError("already exists, and is left as it is; choose another name", where) from None
    except OSError as error:
        raise ClaimError(f"cannot be written: {error.strerror}", where) from None
    click.echo(printable(f"Wrote {file}. Next: checker verify {shlex.quote(str(file))}"))
