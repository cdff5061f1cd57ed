"""Timing a whole process, with the peak memory of it and all its children."""

import json
import math
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

HERE = Path(__file__).parent


class Run(NamedTuple):
    seconds: float
    megabytes: int
    output: str
    processor_seconds: float


def run(*arguments, limit=None, processor_limit=math.inf):
    """Python with these arguments. The output is empty if it ran past a limit."""
    started, peak, done = time.perf_counter(), 0, threading.Event()
    used = {}  # processor time, by process
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    process = psutil.Popen([sys.executable, *map(str, arguments)], encoding="utf-8", **pipes)

    def watch():
        nonlocal peak
        while not done.wait(0.25):
            with suppress(psutil.Error):
                family = [process, *process.children(True)]
                peak = max(peak, sum(each.memory_info().rss for each in family))
                used.update((each.pid, sum(each.cpu_times()[:2])) for each in family)
                if sum(used.values()) > processor_limit:
                    process.terminate()

    threading.Thread(target=watch).start()
    try:
        output = process.communicate(timeout=limit)[0]
    except subprocess.TimeoutExpired:
        process.kill()
        output = ""
    finally:
        done.set()
    return Run(time.perf_counter() - started, peak >> 20, output, sum(used.values()))


def verify(source, *flags):
    """The run, and the JSON of the one claim in this source."""
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "claim.py")).write_text("from checker import *\n" + source)
        measured = run("-m", "checker", "verify", path, "--json", *flags)
    return measured, json.loads(measured.output)["claims"][0]


def always(statement, agents, items, assume=None):
    return f"@always(agents={agents}, items={items}, assume={assume})\ndef claim(p):\n    return {statement}\n"


def main(*parts):
    """Run the parts named on the command line, or all."""
    for part in parts:
        if part.__name__ in (sys.argv[1:] or [part.__name__]):
            print(f"\n{part.__doc__}", flush=True)
            part()
