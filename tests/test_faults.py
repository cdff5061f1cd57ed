"""When the machine fails, the cause is named and nothing is lost. Also hunts that share a state file."""

import errno
import json
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections import Counter
from fractions import Fraction
from pathlib import Path

import pytest
from processes import alive, children, needs_proc, wait_for

from checker import always, efx0, envy_free, exists, forall, worst_case
from checker.cli import ending
from checker.deciding.hunting import Hunt
from checker.deciding.settings import Settings, question_of
from checker.deciding.survey import Survey
from checker.deciding.verdicts import finding_of
from checker.deciding.worst_cases import WorstCase
from checker.engines.budget import OUT_OF_TIME, Deadline, GaveUpError
from checker.engines.optimising.bounds import Bound
from checker.findings.explaining import explain
from checker.kernel.evaluation import Kernel
from checker.kernel.values import Table
from checker.kernel.witness import Witness
from checker.language.cases import read_case
from checker.language.scope import Size
from checker.records.hunt_state import State
from checker.workers import failures
from checker.workers.cluster import RemoteWorker
from checker.workers.crew import Crew
from checker.workers.failures import CutShortError, DiedError, MachineError, TroubleError


@pytest.fixture
def fair():
    return always(agents=2, items=[1, 2, 3], name="fair")(lambda p: exists(p.allocations, efx0))


@pytest.fixture
def first_utility():
    return worst_case(agents=1, items=[1, 2], name="first_utility")(lambda p: p.utility(0, 0))


class Scripted:
    """A worker that raises these errors in turn, and the last one for ever."""

    def __init__(self, *errors, at_start=None):
        self.errors, self.at_start = list(errors), at_start

    def wait_until_ready(self):
        if self.at_start:
            raise self.at_start

    def run(self, call, seconds):
        raise self.errors.pop(0) if self.errors[1:] else self.errors[0]

    def interrupt(self):
        pass


def survey_of(claim, crew):
    return Survey(question_of(claim, settings := Settings(crew)), claim.sizes, settings)


def only_record(path):
    (record,) = json.loads(path.read_text())["claims"].values()
    return record


def test_two_hunts_of_one_claim_add_up(tmp_path, crew, fair):
    path, (first, second) = tmp_path / "state.json", (survey_of(fair, crew) for _ in range(2))
    saves = [State(path).resume(first), State(path).resume(second)]
    first.absent[Size(2, 1)] = second.absent[Size(2, 2)] = "proved"
    first.proofs[Size(2, 2)].finished, first.proofs[Size(2, 3)].finished = {"/ 0"}, {"/ 0"}
    second.proofs[Size(2, 3)].finished = {"/ 1"}
    for save in reversed(saves):
        save()
    State(path).resume(later := survey_of(fair, crew))
    assert list(later.absent) == [(2, 1), (2, 2)] and later.proofs[Size(2, 3)].finished == {"/ 0", "/ 1"}


def test_hunts_that_save_at_once_lose_nothing(tmp_path, crew, fair):
    def hunt(name):
        save = State(tmp_path / "state.json").resume(survey := survey_of(fair, crew))
        for case in range(8):
            survey.proofs[Size(2, 3)].finished.add(f"{name} {case}")
            save()

    threads = [threading.Thread(target=hunt, args=(name,)) for name in "abcd"]
    [thread.start() for thread in threads]
    [thread.join() for thread in threads]
    assert len(only_record(tmp_path / "state.json")["sizes"]["2x3"]["cases_proved"]) == 32


@pytest.mark.parametrize("order", [1, -1])
def test_the_best_value_and_the_lowest_ceiling_are_kept(tmp_path, crew, first_utility, order):
    path, saves = tmp_path / "state.json", []
    for value, ceiling in [(5, 9), (3, 7)]:
        saves.append(State(path).resume(worst := WorstCase(first_utility, Settings(crew), Deadline(60))))
        worst.offer_bound(Bound(Fraction(value), read_case([[value]], None, None)))
        worst.ceilings[Size(1, 1)] = Fraction(ceiling)
    for save in saves[::order]:
        save()
    assert only_record(path) == {"sizes": {"1x1": {"ceiling": "7"}}, "witness": {"utilities": [["5"]], "eps": None}}


@pytest.mark.parametrize("name", ["fair", "first_utility"])
@pytest.mark.parametrize("error", [DiedError("it died"), TroubleError("it died")])
def test_a_later_timeout_does_not_hide_a_lost_worker(request, name, error):
    claim = request.getfixturevalue(name)
    hunt = Hunt(claim, claim.sizes, Settings(Crew([Scripted(error, GaveUpError(OUT_OF_TIME))]), timeout=0.1))
    assert "it died" in hunt.run().coverage.open[0][1]
    assert set(hunt.troubles) == (set() if isinstance(error, DiedError) else {"it died"})  # one death is made good


def test_a_memory_cap_is_named(monkeypatch):
    assert failures.unforeseen(MemoryError()).startswith("out of memory")
    monkeypatch.setattr(failures, "_memory_caps", lambda: {"VmPeak": 300 << 20})
    assert "memory cap of 300 MB" in failures.unforeseen(ImportError("failed to map segment"))
    assert failures.death(-signal.SIGABRT) == "the worker process died of SIGABRT under a memory cap of 300 MB"


@pytest.mark.parametrize("error", [DiedError("it died"), MachineError("it died")])
def test_a_worker_that_never_starts(error):
    (future,) = Crew([Scripted(at_start=error)]).each(str, [1])
    with pytest.raises(MachineError, match="it died"):
        future.result(timeout=60)


def test_no_temporary_folder(monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "missing"))
    with pytest.raises(MachineError, match="no temporary folder"):
        Crew.local()


class SilentClient:
    """A Dask client whose tasks never come back."""

    def __init__(self, status, workers):
        self.status, self.workers, self.scheduler, self.address, self.ncores = status, workers, self, "here", None

    def submit(self, *arguments, **options):
        return self

    def result(self, timeout):
        time.sleep(0.01)
        raise TimeoutError

    def sync(self, *arguments, **options):
        return self.workers

    def cancel(self):
        pass


@pytest.mark.parametrize(
    ("status", "workers", "kind", "cause"),
    [
        ("connecting", {"a": 1}, MachineError, "scheduler at here was lost"),
        ("running", {}, MachineError, "lost all its workers"),
        ("running", {"a": 1}, CutShortError, "did not answer"),
        ("running", {"b": 1}, DiedError, "lost a worker"),
    ],
)
def test_a_silent_cluster_is_not_out_of_time(monkeypatch, status, workers, kind, cause):
    monkeypatch.setattr("checker.workers.cluster._SECONDS_TO_CONNECT", 0)
    monkeypatch.setattr("checker.workers.cluster._SECONDS_IN_TRANSIT", 0)
    with pytest.raises(kind, match=cause):
        RemoteWorker(SilentClient(status, workers), "a", Counter()).run(b"", 0.1)


@pytest.mark.parametrize(
    ("error", "cause"),
    [(KeyError("x"), "internal error"), (MemoryError(), "out of memory"), (OSError(errno.EIO, "Bad disk"), "Bad disk")],
)
def test_any_other_failure_is_no_verdict(capsys, error, cause):
    assert ending.failed(error) == 4 and cause in capsys.readouterr().err


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="writes to /dev/full")
def test_output_to_a_full_disk(shell):
    with open("/dev/full", "w") as full:
        process = shell.start("notions", stdout=full)
        assert process.communicate()[1] == "checker: error: the output cannot be written: No space left on device\n"
        assert process.returncode == 4 == shell.start("--help", stdout=full, stderr=full).wait()


@needs_proc
@pytest.mark.parametrize(("line", "code"), [("ctypes.CDLL(None).exit(1)", 4), ("1 / 0", 2)])
def test_a_library_that_exits_under_a_memory_cap_gives_no_verdict(shell, line, code):
    import resource

    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (8 << 30, 8 << 30))

    process = shell.start("verify", shell.write(f"import ctypes\n{line}"), preexec_fn=cap)
    process.communicate()
    assert process.returncode == code


def test_output_to_a_closed_pipe(shell):
    reading, writing = os.pipe()
    os.close(reading)
    assert shell.start("--help", stdout=writing, stderr=subprocess.DEVNULL).wait() == 130
    os.close(writing)


@needs_proc
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP", "SIGINT", "SIGKILL"])
def test_a_signal_leaves_nothing_behind(shell, tmp_path_factory, name):
    scratch, how = tmp_path_factory.mktemp("scratch"), getattr(signal, name)
    file = shell.write("import time\nopen('loading', 'w').close()\ntime.sleep(300)")
    process = shell.start(
        *("verify", file),
        env=os.environ | {"TMPDIR": str(scratch)},
        preexec_fn=lambda: [signal.signal(each, signal.SIG_DFL) for each in (signal.SIGINT, signal.SIGHUP)],
    )
    wait_for((shell.folder / "loading").exists)
    workers = children(process.pid)
    assert workers and os.listdir(scratch)
    process.send_signal(how)
    process.communicate()
    assert process.returncode == (130 if how == signal.SIGINT else -how)
    wait_for(lambda: not any(map(alive, workers)), 10)
    assert not os.listdir(scratch)


def words(explanation):
    return ["".join(getattr(part, "text", part) for part in step.parts) for step in explanation.steps]


def test_explaining_keeps_its_steps_when_time_runs_out():
    @always(agents=2, items=2)
    def claim(p):
        return forall(p.allocations, lambda a: envy_free(a) | (a.value(0) >= 0))

    def explained(ticks):
        left = iter(range(ticks))

        def tick():
            if next(left, None) is None:
                raise GaveUpError(OUT_OF_TIME)

        return words(explain(Kernel(Table.of([[1, 2], [2, 1]]), tick=tick), claim.statement))

    whole = explained(10**6)
    cut = [steps for ticks in range(0, 300, 3) if (steps := explained(ticks)) != whole]
    assert all(steps[:-1] == whole[: len(steps) - 1] and OUT_OF_TIME in steps[-1] for steps in cut)
    assert len(cut[0]) == 1 and len(cut[-1]) > 2 and "left out" not in whole[-1]


def test_a_finding_says_when_its_worker_was_stopped(fair):
    survey = survey_of(fair, Crew([Scripted(GaveUpError(OUT_OF_TIME))]))
    survey.offer(Witness(((Fraction(1),), (Fraction(1),)), (), False))
    (note,) = words(finding_of(survey, Deadline(1)).explanation)
    assert "left out" in note and OUT_OF_TIME in note


@pytest.mark.skipif(os.name != "posix", reason="sends a signal")
@pytest.mark.parametrize("module", ["checker.language.terms", "click", "checker.cli.verify"])
@pytest.mark.parametrize("way", ["module", "script", "library"])
def test_ctrl_c_while_it_loads(tmp_path, way, module):
    (tmp_path / "sitecustomize.py").write_text(
        "import signal, sys\n"
        f"sys.addaudithook(lambda event, args: event == 'import' and args[0] == {module!r} and signal.raise_signal(2))"
    )
    scripts = {"script": tmp_path / "bin" / "checker", "library": tmp_path / "bin" / "mine.py"}
    (tmp_path / "bin").mkdir()
    for script in scripts.values():
        script.write_text("from checker.cli import main\nmain()")
    program = [scripts[way]] if way in scripts else ["-m", "checker"]
    paths = {"PYTHONPATH": os.pathsep.join([str(tmp_path), *sys.path])}
    done = subprocess.run([sys.executable, *program, "notions"], env=os.environ | paths, capture_output=True, text=True)
    if way == "library":  # a program of the user's own keeps Python's usual Ctrl-C
        assert "KeyboardInterrupt" in done.stderr
    else:
        assert (done.returncode, done.stderr) == (130, "Interrupted.\n")


def test_an_import_that_ctrl_c_broke_is_no_internal_error(capsys):
    error = ImportError("initialization failed")
    error.__context__ = KeyboardInterrupt()
    assert ending.failed(error) == 130 and capsys.readouterr().err == "Interrupted.\n"
