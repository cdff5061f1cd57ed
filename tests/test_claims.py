"""The project's own claims have their expected verdicts, and the audit page is current."""

import json
import re
import shutil
import subprocess
import sys

import numpy as np
import pytest
from conftest import ROOT

from checker.certifying import check
from checker.language.storing import store
from checker.loading.claim_files import load

SETTLED = ROOT / "claims" / "settled"
SLOW = [SETTLED / "long_proofs.py", SETTLED / "truthful_shares.py"]
QUICK = [path for path in sorted((ROOT / "claims").glob("*/*.py")) if path not in SLOW]
BY_LUCK = [
    r"```text\n[^\n]*:\n\n.*?```\n|found \d+×\d+",  # witnesses, and proofs in words
    r"^> [^\n]*\n",  # remarks
    r"(?<=\) \| )[^|\n]*\bitems? (?=\|$)",  # a scope in the summary; the claim's own stands in its section
    r"(?<=holds) (?:at|for) [^|\n]*(?= \| \d)",  # how far a source holds
]


def settled(report):
    """Without what depends on the luck and speed of a search, or of the brief general attempt on listed sizes."""
    return re.sub("|".join(BY_LUCK), "", report, flags=re.S | re.M).split()


def test_the_paper_and_its_audit_page(shell):
    done = shell.run("report", "--out", "audit.md", "--experiment", ROOT / "docs" / "experiment")
    assert done.returncode == 0 and "unknown" not in done.stdout, done.stdout
    fresh, stored = ((folder / "audit.md").read_text("utf-8") for folder in (shell.folder, ROOT / "docs"))
    assert settled(fresh) == settled(stored), "run: checker report --experiment docs/experiment --out docs/audit.md"


@pytest.mark.parametrize("claim", load(QUICK), ids=lambda claim: claim.name)
def test_other_claims(claim, verdict):
    assert verdict(claim, timeout=120).verdict == claim.expect != "unknown"


def test_the_stored_certificates_are_of_the_settled_claims():
    """Replaying them takes minutes."""
    claims = {claim.name: claim for claim in load([SETTLED])}
    stored = {path.stem: json.loads(path.read_text()) for path in (SETTLED / "certificates").glob("*.json")}
    assert {claim.name for claim in load(SLOW)} <= set(stored)
    for name, document in stored.items():
        claim = claims[name]
        assert document["statement"] == json.loads(json.dumps(store(claim.statement, claim.assumption)))
        assert (document["verdict"], document["sizes"]) == ("proved", list(map(list, claim.sizes)))


def test_check_py_confirms_the_family_on_truthful_shares():
    assert check.main([str(SETTLED / "certificates" / "truthful_and_over_half_the_maximin_share.json")]) == 0


def test_no_allocation_of_the_ten_chores_is_efx():
    """By brute force, without checker's engines."""
    (claim,) = load([SETTLED], "ten_chores")
    costs, owners = -np.array(claim.cases[0].utilities, int), np.indices((4,) * 10, np.int8).reshape(10, -1).T
    assert costs.shape == (4, 10) and costs.min() > 0
    for i, row in enumerate(costs):
        rest = (owners == i) @ row - np.where(owners == i, row, row.sum()).min(axis=1)
        assert len(owners)
        owners = owners[np.all([rest <= (owners == j) @ row for j in range(4)], axis=0)]
    assert not len(owners)


def test_a_broken_index_turns_the_claims_red(tmp_path):
    shutil.copytree(ROOT / "checker", tmp_path / "checker")
    indices = tmp_path / "checker" / "notions" / "indices.py"
    indices.write_text(
        indices.read_text("utf-8").replace("2 * _over_pairs(a, a.value)", "_over_pairs(a, a.value)"), "utf-8"
    )
    command = [sys.executable, "-m", "checker", "verify", ROOT / "claims" / "car.py"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8")
    assert done.returncode == 1 and "refuted (expected proved)  eights_are_equal_and_efficient" in done.stdout
