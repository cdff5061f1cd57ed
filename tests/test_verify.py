import signal
import subprocess
import sys

import naive
import pytest
from conftest import ROOT
from processes import alive, busy_children, needs_proc, wait_for

HARD = """
@always(agents=4, items=9)
def hard(p):
    return exists(p.allocations, efx0)
"""
FALSE = """
@always(agents=2, items=1, assume=positive)
def too_bold(p):
    "Envy is at most subjective Gini.\\x1b[2J"
    return forall(p.allocations, lambda a: envy(a) <= subjective_gini(a))
"""


def test_theorem_5(shell):
    claims = shell.claims("verify", ROOT / "claims" / "thm5.py")
    assert claims["gini_manipulable"]["witness"] == {
        "utilities": [["1", "2"], ["3", "1"]],
        "bids": [["1/2", "3"], ["3", "1"]],
    }
    for index in ("subjective_gini", "envy"):
        claim = claims[f"{index}_manipulable"]
        assert claim["verdict"] == "repaired" and claim["rejected_witness"]["bids"][0] == ["1", "3/2", "0", "0"]
        u, bids = naive.table(claim["witness"]["utilities"]), naive.table(claim["witness"]["bids"])
        (liar,) = [i for i in range(len(u)) if u[i] != bids[i]]
        after, before = ([naive.own(u, a)[liar] for a in naive.minimizing(getattr(naive, index), t)] for t in (bids, u))
        assert min(after) > max(before) and min(map(min, u + bids)) > 0


def test_a_finding_can_be_checked_from_the_screen(shell):
    done = shell.run("verify", shell.write(FALSE))
    assert done.returncode == 1 and "\x1b" not in done.stdout
    for expected in (
        "claim.py:2: refuted (expected proved)  too_bold",
        "[1]",
        "envy(a) = 2/3  >  subjective_gini(a) = 1/2",
    ):
        assert expected in done.stdout


def test_a_timeout_is_unknown(shell):
    claim = shell.claims("verify", shell.write(HARD), "--timeout", 1, code=3)["hard"]
    assert (claim["verdict"], claim["sizes_proved"], claim["witness"]) == ("unknown", [], None)


def test_what_a_file_prints_stays_out_of_the_json(shell):
    name = shell.write("import os\nprint('hello')\nos.system('echo hello')\n" + FALSE)
    assert list(shell.claims("verify", name, code=1)) == ["too_bold"]


def test_folders_and_k(shell):
    shell.write(FALSE + HARD, "paper/deep/one.py")
    (shell.folder / "paper" / "script.py").write_text("raise SystemExit('not a claim file')")
    assert list(shell.claims("verify", "paper", "-k", "bold", code=1)) == ["too_bold"]
    assert shell.run("verify", "paper", "-k", "nothing").returncode == 2


@needs_proc
@pytest.mark.parametrize(("how", "code"), [(signal.SIGINT, 130), (signal.SIGKILL, -9)])
def test_no_child_outlives_the_command(shell, how, code):
    process = shell.start("verify", shell.write(HARD), "--engine", "z3")
    workers = wait_for(lambda: busy_children(process.pid, 1))
    process.send_signal(how)
    assert "Traceback" not in process.communicate()[1] and process.returncode == code
    wait_for(lambda: not any(map(alive, workers)), patience=20)


def test_help_loads_nothing_heavy():
    script = "import sys, checker.cli; print([m for m in ('z3', 'sympy', 'numpy', 'hypothesis') if m in sys.modules])"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "[]\n"
