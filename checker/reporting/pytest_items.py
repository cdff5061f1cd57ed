"""Claims as pytest tests."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click
import pytest

from checker.deciding.settings import Settings
from checker.deciding.verdicts import decide
from checker.language.claims import Claim
from checker.language.errors import ClaimError
from checker.loading.claim_files import load_file
from checker.reporting import terminal
from checker.reporting.wording import printable
from checker.workers.crew import Crew

_RUNS: dict[object, Settings] = {}  # by pytest's configuration, which has no stash before pytest 7


def _file_of(node: Any) -> Path:
    return Path(getattr(node, "path", None) or node.fspath)  # pytest 6 has only the latter


class ClaimModule(pytest.File):
    def collect(self) -> Iterator[pytest.Item]:
        try:
            claims = load_file(_file_of(self)).claims
        except ClaimError as error:
            raise self.CollectError(printable(str(error))) from None
        return (ClaimItem.from_parent(self, name=printable(claim.name), claim=claim) for claim in claims)


class ClaimItem(pytest.Item):
    def __init__(self, *, claim: Claim, **arguments: Any) -> None:
        super().__init__(**arguments)
        self.claim = claim

    def runtest(self) -> None:
        config = self.config
        if config not in _RUNS:
            timeout = float(config.getini("checker_timeout"))
            _RUNS[config] = Settings(Crew.local(), timeout=timeout)
            config.add_cleanup(lambda: _RUNS.pop(config).crew.__exit__())
        try:
            result = decide(self.claim, _RUNS[config])
        except ClaimError as error:
            raise pytest.fail.Exception(printable(str(error)), pytrace=False) from None
        if not result.as_expected:
            pytest.fail(click.unstyle(terminal.render(result)), pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        return _file_of(self), (self.claim.where.line or 1) - 1, self.name
