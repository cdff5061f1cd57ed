"""A worker is not killed for the time that a library takes to load."""

import importlib

import pytest

from checker.engines.budget import GaveUpError
from checker.workers.crew import Crew

TASKS = """
import importlib, time

def load(budget):
    for k in range(20):
        time.sleep(0.05)
        importlib.import_module(f"slow_part_{k}")
    return "loaded"

def stall(budget):
    time.sleep(600)
"""


def test_a_late_task_is_spared_only_while_it_loads(tmp_path, monkeypatch):
    (tmp_path / "slow_tasks.py").write_text(TASKS)
    for k in range(20):
        (tmp_path / f"slow_part_{k}.py").touch()
    monkeypatch.syspath_prepend(tmp_path)
    tasks = importlib.import_module("slow_tasks")
    with Crew.local() as crew:
        assert crew.run(tasks.load, seconds=0.01) == "loaded"
        with pytest.raises(GaveUpError, match="out of time"):
            crew.run(tasks.stall, seconds=0.01)
