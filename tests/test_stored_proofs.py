"""Certificates that hold their proofs, from `--certificates` to check.py and replay."""

import ast
import gzip
import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from conftest import Shell
from test_certificates import cvc5  # noqa: F401

import checker as c
from checker.certifying import check
from checker.certifying.parts import Task
from checker.deciding.results import Coverage, Result
from checker.deciding.settings import Settings
from checker.engines.budget import OUT_OF_TIME, Deadline, GaveUpError
from checker.findings.finding import Finding
from checker.language.errors import ClaimError
from checker.language.scope import Size
from checker.records.certificates import WrongError, read_certificate
from checker.records.obligations import attempt_each
from checker.records.replaying import replay
from checker.records.replaying_proofs import Account
from checker.reporting.certificates import CertificateFolder
from checker.workers.failures import FaultError

HERE = Path(__file__).parent
STORED = HERE / "certificates" / "proofs"
CHECK = Path(check.__file__)
AT_2X3 = "there is no counterexample at 2x3"


def checked(path, script=CHECK):
    return subprocess.run([sys.executable, "-I", script, path], capture_output=True, text=True, timeout=300)


def test_check_py_is_short_and_stands_alone():
    text = CHECK.read_text("utf-8")
    nodes = list(ast.walk(ast.parse(text)))
    imported = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    imported += ["." * node.level + (node.module or "") for node in nodes if isinstance(node, ast.ImportFrom)]
    assert imported and {name.split(".")[0] for name in imported} <= sys.stdlib_module_names
    assert len(text.splitlines()) <= 1800


@pytest.mark.parametrize("path", sorted(STORED.glob("*.json")), ids=lambda path: path.stem)
def test_a_stored_proof_is_checked_in_full_and_not_solved_again(path, cvc5):  # noqa: F811
    done = checked(path)
    assert done.returncode == 0 and "The verdict is checked in full." in done.stdout
    replay(read_certificate(path), cvc5, account := Account())
    assert account.is_in_full and account.solved == []


@pytest.fixture(scope="module")
def fresh(tmp_path_factory):
    """The samples, written over the files of an earlier run."""
    shell = Shell(tmp_path_factory.mktemp("fresh"))
    (out := shell.folder / "out").mkdir()
    for name in ("inline.7.proof.gz", "other.1.proof.gz", "inline.lean"):
        (out / name).write_text("earlier")
    (out / "check.py").write_text(CHECK.read_text("utf-8")[:200])
    return out, shell.claims("verify", HERE / "samples_with_proofs.py", "--certificates", "out", "--workers", 2)


def test_fresh_proofs_pass_the_check_py_beside_them(fresh):
    out, claims = fresh
    assert len(claims) == 6 and (out / "check.py").read_bytes() == CHECK.read_bytes()
    for name, claim in claims.items():
        assert (claim["checked_in_full"], claim["still_trusted"]) == (True, [])
        assert checked(out / f"{name}.json", out / "check.py").returncode == 0


def test_only_a_claims_own_stale_files_go(fresh):
    out, _ = fresh
    assert sorted(path.name for path in out.glob("*.gz")) == ["in_a_file.1.proof.gz", "other.1.proof.gz"]
    assert (out / "inline.lean").read_text() == "earlier"
    assert (out / "in_a_file.1.proof.gz").read_bytes()[4:8] == bytes(4)  # where gzip keeps a time


def certify(result, folder, crew, timeout=60):
    certificates = CertificateFolder(folder, [result.claim])
    certificates.write(result := certificates.certified(result, Settings(crew, timeout=timeout)))
    return result, json.loads((folder / f"{result.claim.name}.json").read_text())


def test_a_general_proof_points_to_its_lean_file_which_goes_with_it(verdict, crew, tmp_path):
    def claim(items):
        return c.always(agents=2, items=items, name="x")(lambda p: c.forall(p.allocations.where(c.envy_free), c.ef1))

    (tmp_path / "check.py").write_text("mine")
    result, document = certify(verdict(claim(c.ANY)), tmp_path, crew)
    assert document["proof"]["lean"] == "x.lean" and "theorem" in (tmp_path / "x.lean").read_text("utf-8")
    assert ["any size" in gap for gap in result.still_trusted] == [True] and checked(
        tmp_path / "x.json"
    ).returncode == 3
    assert certify(verdict(claim(2), without=["general"]), tmp_path, crew)[0].still_trusted == ()
    assert sorted(path.name for path in tmp_path.iterdir()) == ["check.py", "x.json"]
    assert (tmp_path / "check.py").read_text() == "mine"


def test_without_time_the_verdict_stands_and_replay_solves_the_gap(verdict, crew, cvc5, tmp_path):  # noqa: F811
    claim = c.always(agents=2, items=3, name="x")(lambda p: c.exists(p.allocations, c.ef1))
    result, document = certify(verdict(claim, without=["general"]), tmp_path, crew, timeout=1e-9)
    assert (result.verdict, result.still_trusted) == ("proved", (f"that {AT_2X3} (out of time)",))
    assert document["proof"]["lacks"] == {AT_2X3: "out of time"} and checked(tmp_path / "x.json").returncode == 3
    replay(read_certificate(tmp_path / "x.json"), cvc5, account := Account())
    assert not account.is_in_full and account.solved == [(2, 3)]


def test_a_verdict_that_check_py_contradicts_is_a_fault(crew, tmp_path):
    false = c.always(agents=2, items=1, name="x")(lambda p: p.n > 2)
    true = c.always(agents=2, items=1, name="x")(lambda p: p.n > 1)
    for result in (
        Result(false, "proved", coverage=Coverage(proved=false.sizes)),
        Result(true, "refuted", Finding(((1,), (1,)))),
    ):
        with pytest.raises(FaultError, match=r"check\.py calls its certificate wrong"):
            certify(result, tmp_path, crew)
    assert not list(tmp_path.iterdir())


@pytest.fixture
def copied(tmp_path):
    return Path(shutil.copytree(STORED, tmp_path / "copy"))


def test_a_true_verdict_with_a_wrong_proof_is_wrong(copied, cvc5):  # noqa: F811
    document = json.loads((copied / "inline.json").read_text())
    document["proof"]["parts"][AT_2X3]["steps"][-1] = ["chain", [], [0]]
    (copied / "inline.json").write_text(json.dumps(document))
    packed = copied / "in_a_file.1.proof.gz"
    packed.write_bytes(gzip.compress(b"".join(gzip.decompress(packed.read_bytes()).splitlines(True)[:-1])))
    for name in ("inline.json", "in_a_file.json"):
        assert checked(copied / name).returncode == 1
        with pytest.raises(WrongError, match="it says that there is no counterexample"):
            replay(read_certificate(copied / name), cvc5)


def test_a_damaged_file_is_refused_and_a_missing_one_is_a_gap(copied, cvc5):  # noqa: F811
    path, packed = copied / "in_a_file.json", copied / "in_a_file.1.proof.gz"
    packed.write_bytes(packed.read_bytes()[:500])
    with pytest.raises(ClaimError, match="its proof cannot be read"):
        replay(read_certificate(path), cvc5)
    packed.unlink()
    replay(read_certificate(path), cvc5, account := Account())
    assert "is missing" in account.still_trusted[0] and account.solved


@pytest.mark.parametrize("proof", [[], {"format": 1, "parts": []}, {"format": 1, "parts": {AT_2X3: 5}}])
def test_a_malformed_proof_is_refused(copied, cvc5, proof):  # noqa: F811
    path = copied / "inline.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | {"proof": proof}))
    with pytest.raises(ClaimError, match="proof"):
        replay(read_certificate(path), cvc5)


def test_needed_and_small_obligations_come_first_and_a_hard_one_leaves_time(crew):
    sizes = {(2, 2): False, (3, 3): True, (2, 6): True, (2, 4): True, (2, 1): True}
    tasks = [Task(f"none at {n}x{m}", Size(n, m), None, "", is_needed) for (n, m), is_needed in sizes.items()]
    seconds = {}

    def attempt(task, deadline):
        seconds[task.size] = deadline.left
        if task.size == (2, 4):
            raise GaveUpError(OUT_OF_TIME)

    failed = attempt_each(tasks, attempt, crew, Deadline(1000))
    assert list(seconds) == [(2, 1), (2, 4), (3, 3), (2, 2)] and seconds[2, 4] <= 500
    assert failed == {"none at 2x6": OUT_OF_TIME, "none at 2x4": OUT_OF_TIME}


def test_only_a_run_with_certificates_speaks_of_a_check(shell):
    name = shell.write("@example([[1, 2]])\ndef two(p): return p.m == 2")
    plain = shell.claims("verify", name)["two"]
    assert (plain["checked_in_full"], plain["still_trusted"], plain["remarks"]) == (False, None, [])
    assert "1 checked in full" in shell.run("report", ".", "--out", "x.md", "--certificates", "out").stdout
    assert "The verdict is checked in full" in (shell.folder / "x.md").read_text("utf-8")
    assert list(shell.claims("verify", ".")) == ["two"]  # out/check.py is no claim file
