"""Several workers, a cluster, and hunts that are stopped and resumed."""

import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from processes import alive, busy_children, children, needs_proc, wait_for

MIXED = """
@always(agents=[2, 3], items=range(1, 5))
def efx_exists(p): return exists(p.allocations, efx0)

@always(agents=[2, 3], items=range(1, 4), expect="refuted")
def envy_free_exists(p): return exists(p.allocations, envy_free)

@always(agents=2, items=range(1, 4), expect="refuted")
def fails_before_it_is_undefined(p): return 1 / (3 - p.m) < 1

@worst_case(agents=[2, 3], items=[1, 2], equals=1)
def most_subjective_gini(p): return largest(p.allocations, subjective_gini)
"""
EXPECTED = {
    "efx_exists": "proved",
    "envy_free_exists": "refuted",
    "fails_before_it_is_undefined": "refuted",
    "most_subjective_gini": "proved",
}
HARD = "@always(agents=3, items={})\ndef hard(p): return exists(p.allocations, efx0)"
SAMPLES = Path(__file__).parent / "states"


def verdicts(claims):
    return {name: claim["verdict"] for name, claim in claims.items()}


@pytest.mark.parametrize("workers", [1, 3])
def test_any_number_of_workers_gives_the_same_verdicts(shell, workers):
    claims = shell.claims("verify", shell.write(MIXED), "--workers", workers)
    assert list(verdicts(claims).items()) == list(EXPECTED.items())
    hunted = shell.claims("hunt", "claim.py", "--workers", workers, "--agents", "2-3", "--items", "1-2", code=1)
    assert verdicts(hunted) == EXPECTED


def test_shortcuts_can_be_switched_off(shell):
    assert verdicts(shell.claims("verify", shell.write(MIXED), "--without", "all", "-k", "free"))
    assert "is not one of" in shell.run("verify", "claim.py", "--without", "luck").stderr


@needs_proc
def test_a_killed_worker_has_its_task_retried(shell):
    process = shell.start("verify", shell.write(HARD.format("range(1, 8)") + "\n" + MIXED), "--json", "--engine", "z3")
    os.kill(wait_for(lambda: busy_children(process.pid, 0.6))[0], signal.SIGKILL)
    claims = json.loads(process.communicate()[0])["claims"]
    assert [claim["verdict"] for claim in claims] == ["proved", *EXPECTED.values()]


@needs_proc
def test_a_worker_that_keeps_dying_proves_nothing(shell):
    process = shell.start("verify", shell.write(HARD.format(8)), "--json", "--engine", "z3")
    while process.poll() is None:
        for child in wait_for(lambda: busy_children(process.pid, 0.8) or process.poll() is not None and [None]):
            if child:
                os.kill(child, signal.SIGKILL)
                wait_for(lambda child=child: not alive(child))
    (claim,) = json.loads(process.communicate()[0])["claims"]
    assert (process.returncode, claim["verdict"], claim["sizes_proved"]) == (3, "unknown", [])
    assert "died" in json.dumps(claim)


def sizes_in(path):
    (record,) = json.loads(path.read_text())["claims"].values() if path.exists() else [{"sizes": {}}]
    return record["sizes"]


@needs_proc
@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_a_stopped_hunt_resumes_and_leaves_no_child(shell, how):
    state, file = shell.folder / "state.json", shell.write(HARD.format(3))
    flags = ["--agents", 4, "--items", "4,8", "--state", state]
    process = shell.start("hunt", file, *flags, "--workers", 2, "--budget", 400, "--without", "shapes")
    wait_for(lambda: sizes_in(state).get("4x8", {}).get("cases_proved"), 100)
    wait_for(lambda: sizes_in(state).get("4x4", {}).get("outcome"), 100)
    workers = children(process.pid)
    process.send_signal(how)
    process.communicate()
    assert process.returncode == (130 if how == signal.SIGINT else -9) and workers
    wait_for(lambda: not any(map(alive, workers)), 10)
    before = sizes_in(state)
    # With no time at all, whatever it reports as proved comes from the file.
    assert shell.claims("hunt", file, *flags, "--budget", 1e-6)["hard"]["sizes_proved"] == [[4, 4]]
    assert sizes_in(state) == before
    shell.write(HARD.format(3).replace("efx0", "efx"))
    assert shell.claims("hunt", file, *flags, "--budget", 1e-6)["hard"]["sizes_proved"] == []
    shell.write(HARD.format("3, assume=positive"))
    assert shell.claims("hunt", file, *flags, "--budget", 1e-6)["hard"]["sizes_proved"] == []


def test_a_stored_state_opens_whole(shell):
    state = Path(shutil.copy(SAMPLES / "format1.json", shell.folder))
    file, flags = SAMPLES / "hunted.py", ["--state", state, "--agents", "2-3"]
    claims = shell.claims("hunt", file, *flags, "--items", "1-2", "--budget", 1e-6, code=1)
    assert verdicts(claims) == {"efx_exists": "proved", "envy_free_exists": "refuted", "most_subjective_gini": "proved"}
    assert claims["most_subjective_gini"]["value"] == "1"


def test_only_the_unfinished_cases_are_proved(crew, tmp_path, monkeypatch):
    """The sample has 27 of the 28 cases of 3×7."""
    from checker.deciding.hunting import Hunt, widened
    from checker.deciding.settings import Settings
    from checker.loading.claim_files import load
    from checker.records.hunt_state import State

    asked, run = [], crew.run
    monkeypatch.setattr(crew, "run", lambda *task, seconds: asked.append(task) or run(*task, seconds=seconds))
    claim = widened(load([SAMPLES / "hunted.py"], "efx_exists")[0], [3], [7])
    state = State(Path(shutil.copy(SAMPLES / "format1.json", tmp_path)))
    assert Hunt(claim, claim.sizes, Settings(crew, timeout=400)).run(state).verdict == "proved"
    assert {str(task[2][-1]) for task in asked if task[1].__name__ == "prove"} == {"/ 6 6"}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda text: text[:200], "left as it is"),
        (lambda text: '{"notes": 1}', "left as it is"),
        (lambda text: text.replace('"format": 1', '"format": 99'), "upgrade"),
        (lambda text: text.replace("3x7", "3x8"), "damaged or edited"),
    ],
)
def test_a_bad_state_file_is_refused_and_kept(shell, change, message):
    (state := shell.folder / "state.json").write_text(text := change((SAMPLES / "format1.json").read_text()))
    done = shell.run("hunt", SAMPLES / "hunted.py", "--state", state)
    assert (done.returncode, state.read_text()) == (2, text) and message in done.stderr


@needs_proc
def test_a_cluster_gives_the_same_verdicts_without_the_claim_file(shell, cluster):
    address, hosts = cluster
    assert verdicts(shell.claims("verify", shell.write(MIXED), "--cluster", address)) == EXPECTED
    process = shell.start("hunt", shell.write(HARD.format(8)), "--items", 8, "--agents", 3, "--cluster", address)
    wait_for(lambda: any(busy_children(host) for host in hosts))
    process.kill()
    process.communicate()
    wait_for(lambda: not any(alive(child) for host in hosts for child in children(host)), 30)


@needs_proc
def test_a_hunt_goes_on_when_the_workers_of_a_cluster_are_replaced(shell, cluster):
    address, hosts = cluster
    sizes = ["--items", 9, "--agents", 4, "--workers", 1, "--budget", 10]
    process = shell.start("hunt", shell.write(HARD.format(9)), *sizes, "--cluster", address)
    wait_for(lambda: any(busy_children(host) for host in hosts))
    for host in hosts:
        os.kill(host, signal.SIGKILL)
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0", "--no-nanny"]
    command = [sys.executable, "-m", "dask", "worker", address, "--nthreads", "1", *local]
    with subprocess.Popen(command, cwd=shell.folder, stderr=subprocess.DEVNULL) as replacement:
        try:
            wait_for(lambda: children(replacement.pid))
            _, errors = process.communicate(timeout=120)
        finally:
            replacement.kill()
            process.kill()
    assert process.returncode == 0, errors


def test_a_cluster_address_that_is_none(shell):
    done = shell.run("verify", shell.write(MIXED), "--cluster", "nonsense://127.0.0.1")
    assert done.returncode == 2 and "check the address" in done.stderr
