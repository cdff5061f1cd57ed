"""Watching a command's child processes, on Linux."""

import time
from pathlib import Path

import pytest

needs_proc = pytest.mark.skipif(not Path("/proc/self/stat").exists(), reason="reads /proc")


def _status(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    except OSError:
        return None


def children(pid):
    return [
        int(p.name) for p in Path("/proc").iterdir() if p.name.isdigit() and (_status(p.name) or "  ")[1] == str(pid)
    ]


def alive(pid):
    return (_status(pid) or "Z")[0] != "Z"


def busy_children(pid, seconds=2):
    return [child for child in children(pid) if int((_status(child) or [0] * 12)[11]) >= 100 * seconds]


def wait_for(condition, patience=120):
    end = time.monotonic() + patience
    while not (result := condition()):
        assert time.monotonic() < end, "the condition never came true"
        time.sleep(0.05)
    return result
