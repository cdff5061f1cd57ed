"""Ctrl-C in `solve`."""

import json
import signal
import subprocess
import sys
from random import Random

import naive
import pytest

from checker.notions import catalog
from checker.tables.solving import optimum
from checker.tables.table import NamedTable

# The command, with Ctrl-C as soon as CP-SAT has an allocation. A stubborn solver then ignores the request to stop.
INTERRUPTING = """
import os, signal, sys
from checker.cli import main
from checker.tables.solving.cpsat import solver_run

signal.signal(signal.SIGINT, signal.default_int_handler)
collect = solver_run._Collector.on_solution_callback

def interrupt(self):
    collect(self)
    if len(self.found) == 1:
        os.kill(os.getpid(), signal.SIGINT)

solver_run._Collector.on_solution_callback = interrupt
if sys.argv.pop() == "stubborn":
    solver_run._GRACE, solver_run.cp_model.CpSolver.stop_search = 0.05, lambda self: None
main()
"""


@pytest.mark.skipif(not hasattr(signal, "SIGKILL"), reason="sends a POSIX signal")
@pytest.mark.parametrize("solver", ["willing", "stubborn"])
def test_ctrl_c_shows_the_best_so_far(solver):
    random = Random(1)
    row = [random.randint(10**8, 10**9) for _ in range(30)]
    flags = "solve", "-", "--maximize", "egalitarian", "--then", "gini", "--json", solver
    done = subprocess.run(
        [sys.executable, "-c", INTERRUPTING, *flags], input=json.dumps([row] * 4), capture_output=True, text=True
    )
    assert done.returncode == 130, done.stderr
    found = json.loads(done.stdout)
    assert sorted(sum(found["bundles"], [])) == list(range(30))
    assert int(found["value"]) == min(sum(row[item] for item in bundle) for bundle in found["bundles"])
    assert found["bound"] is None or int(found["bound"]) > int(found["value"])
    assert not found["optimal"] and not found["then"][0]["optimal"]
    assert found["notices"] == ["Not proved optimal: interrupted."]


@pytest.mark.parametrize(("found", "kept"), [([], None), ([(0, 1, 1), (1, 1, 1)], (0, 1, 1))])
def test_an_interrupted_search_keeps_only_what_meets_the_conditions(monkeypatch, found, kept):
    def interrupted(stage, notion):
        raise optimum.Interrupted(found, None)

    monkeypatch.setattr(optimum, "_work", interrupted)
    table, aim = NamedTable(naive.table([[4, 1, 1], [1, 3, 3]])), optimum.Aim(catalog.WELFARES["utilitarian"], 1)
    solution = optimum.solve(table, [aim], [catalog.PROPERTIES["envy_free"]], False, 60)
    assert (solution.owners, solution.is_settled, solution.obstacle) == (kept, False, "interrupted")
