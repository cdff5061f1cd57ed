"""Every claim that the project ships has its expected verdict."""

import pytest
from conftest import ROOT

from checker.deciding.loading import load


@pytest.mark.parametrize("claim", load([ROOT / "claims"]), ids=lambda claim: claim.name)
def test_claim(claim, verdict):
    assert verdict(claim).verdict == claim.expect != "unknown"
