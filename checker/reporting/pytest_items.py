"""Claims as pytest tests."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click
import pytest

from checker.deciding.loading import load_file
from checker.deciding.settings import Settings
from checker.deciding.verdicts import decide
from checker.deciding.worker import Worker
from checker.language.claims import Claim
from checker.language.errors import ClaimError
from checker.reporting import terminal
from checker.reporting.wording import printable

_WORKER = pytest.StashKey[Worker]()


class ClaimModule(pytest.File):
    def collect(self) -> Iterator[pytest.Item]:
        try:
            claims = load_file(self.path).claims
        except ClaimError as error:
            raise self.CollectError(printable(str(error))) from None
        return (ClaimItem.from_parent(self, name=printable(claim.name), claim=claim) for claim in claims)


class ClaimItem(pytest.Item):
    def __init__(self, *, claim: Claim, **arguments: Any) -> None:
        super().__init__(**arguments)
        self.claim = claim

    def runtest(self) -> None:
        config = self.config
        if _WORKER not in config.stash:
            worker = config.stash[_WORKER] = Worker()
            config.add_cleanup(worker.__exit__)
        try:
            result = decide(
                self.claim, Settings(config.stash[_WORKER], timeout=float(config.getini("checker_timeout")))
            )
        except ClaimError as error:
            raise pytest.fail.Exception(printable(str(error)), pytrace=False) from None
        if not result.as_expected:
            pytest.fail(click.unstyle(terminal.render(result)), pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, (self.claim.where.line or 1) - 1, self.name
