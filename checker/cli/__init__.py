"""The `checker` command. Each subcommand imports what it needs when it runs, so that --help is quick."""

import io
import sys
from contextlib import suppress

import click

from checker.cli import ending
from checker.cli.atlas import atlas
from checker.cli.exits import BAD_INPUT
from checker.cli.experiment import experiment
from checker.cli.export import export
from checker.cli.hunt import hunt
from checker.cli.measure import measure
from checker.cli.new import new
from checker.cli.notions import notions
from checker.cli.replay import replay
from checker.cli.report import report
from checker.cli.solve import solve
from checker.cli.verify import verify
from checker.language.errors import ClaimError


@click.group(cls=ending.Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(package_name="checker")
def commands() -> None:
    """Prove or refute statements about fair division of indivisible goods."""


for command in (verify, hunt, replay, report, export, notions, new, atlas, measure, solve, experiment):
    commands.add_command(command)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    sys.setrecursionlimit(10_000)
    sys.set_int_max_str_digits(0)  # input has its own limits, and an exact result may be long
    leave = ending.guarded_exit()
    try:
        with ending.tidy_on_signals():
            code = _run()
    except (Exception, KeyboardInterrupt) as error:
        code = ending.failed(error)
    ending.flush(sys.stdout)
    ending.flush(sys.stderr)
    leave(code)


def _run() -> int:
    try:
        code: int = commands.main(prog_name="checker", standalone_mode=False)
    except ClaimError as error:
        from checker.reporting.wording import printable

        ending.complain(printable(f"{error.where or 'checker'}: error: {error.message}"))
        return BAD_INPUT
    except click.ClickException as error:
        with suppress(OSError):
            error.show()
        return BAD_INPUT
    if unwritten := ending.flush(sys.stdout):
        raise unwritten
    return code
