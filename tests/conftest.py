import json
import signal
import subprocess
import sys
import textwrap
from contextlib import suppress
from pathlib import Path

import pytest

from checker.deciding.settings import Settings
from checker.deciding.verdicts import decide
from checker.workers.crew import Crew

ROOT = Path(__file__).parent.parent
# A shell's background job ignores Ctrl-C, and so would the commands that the tests interrupt.
with suppress(ValueError):
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def crew():
    with Crew.local() as running:
        yield running


@pytest.fixture
def verdict(crew):
    def run(claim, engine="auto", timeout=60, without=()):
        return decide(claim, Settings(crew, engine, timeout, without=frozenset(without)))

    return run


class Shell:
    """Runs `checker` in a folder of its own."""

    def __init__(self, folder):
        self.folder = folder

    def write(self, text, name="claim.py"):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("from checker import *\n" + textwrap.dedent(text).lstrip("\n"), encoding="utf-8")
        return name

    def start(self, *arguments, **options):
        command = [sys.executable, "-m", "checker", *map(str, arguments)]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        return subprocess.Popen(command, cwd=self.folder, encoding="utf-8", **(pipes | options))

    def run(self, *arguments, stdin=None):
        process = self.start(*arguments)
        stdout, stderr = process.communicate(stdin, timeout=500)
        assert "Traceback" not in stderr
        return subprocess.CompletedProcess(arguments, process.returncode, stdout, stderr)

    def python(self, *arguments):
        command = [sys.executable, "-I", *map(str, arguments)]
        return subprocess.run(command, cwd=self.folder, capture_output=True, encoding="utf-8", timeout=500)

    def json(self, *arguments, code=0, stdin=None):
        done = self.run(*arguments, "--json", stdin=stdin)
        assert done.returncode == code, done.stdout + done.stderr
        return json.loads(done.stdout)

    def claims(self, *arguments, code=0):
        return {claim["name"]: claim for claim in self.json(*arguments, code=code)["claims"]}


@pytest.fixture
def shell(tmp_path):
    return Shell(tmp_path)


@pytest.fixture
def cluster(tmp_path_factory):
    """A Dask scheduler and two workers on loopback, in a folder of their own: its address, and their process ids."""
    folder, local = tmp_path_factory.mktemp("cluster"), ["--host", "127.0.0.1", "--scheduler-file", "scheduler.json"]
    local += ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]

    def dask(*arguments):
        return subprocess.Popen(
            [sys.executable, "-m", "dask", *arguments, *local], cwd=folder, stderr=subprocess.DEVNULL
        )

    started = [dask("scheduler", "--port", "0"), *(dask("worker", "--nthreads", "1", "--no-nanny") for _ in range(2))]
    try:
        from distributed import Client

        with Client(scheduler_file=str(folder / "scheduler.json"), timeout=120) as client:
            client.wait_for_workers(2, timeout=120)
            address = client.scheduler.address
        yield address, [process.pid for process in started[1:]]
    finally:
        for process in started:
            process.kill()
            process.wait()
