"""The limits of time and memory, and doing without OR-Tools."""

import json
import subprocess
import sys
import tomllib
from fractions import Fraction
from itertools import count
from pathlib import Path
from random import Random

import pytest
from packaging.requirements import Requirement

from checker.notions.welfare import egalitarian
from checker.tables import measuring
from checker.tables.solving import interruption, optimum
from checker.tables.table import NamedTable

TABLE = NamedTable(((Fraction(1), Fraction(2)), (Fraction(2), Fraction(1))))
WITHOUT_OR_TOOLS = "import sys; sys.modules['ortools'] = None; from checker.cli import main; main()"


def spin(*_):
    while True:
        pass


def test_a_search_that_never_looks_at_the_clock_is_stopped(monkeypatch):
    monkeypatch.setattr(optimum, "_enumerate_in_numpy", spin)
    monkeypatch.setattr(measuring.fractional, "improvement", spin)
    solution = optimum.solve(TABLE, [optimum.Aim(egalitarian, -1)], [], False, 0.01)
    assert (solution.owners, solution.is_settled, solution.obstacle) == ((1, 0), False, "out of time")
    found = measuring.measure(TABLE, (1, 0), 1, lambda name: None)
    assert found.values["utilitarian"] == 4 and found.skipped["fpo"] == "out of time"


def test_a_search_that_goes_on_growing_is_stopped(monkeypatch):
    monkeypatch.setattr(interruption, "_peak_bytes", count(0, 10**9).__next__)
    assert interruption.run_within_limits(spin, 600) == interruption.OUT_OF_MEMORY


def test_a_job_within_the_limits_keeps_its_errors():
    assert interruption.run_within_limits(lambda: None, 600) is None
    with pytest.raises(ZeroDivisionError):
        interruption.run_within_limits(lambda: 1 / 0, 600)


def without_or_tools(n, m, *arguments):
    random = Random(0)
    table = json.dumps([[random.randint(1, 99) for _ in range(m)] for _ in range(n)])
    command = [sys.executable, "-c", WITHOUT_OR_TOOLS, *arguments, "-", "--json"]
    done = subprocess.run(command, input=table, capture_output=True, text=True)
    assert done.returncode in (0, 3), done.stderr
    return json.loads(done.stdout)


def test_solving_without_or_tools():
    assert without_or_tools(30, 30, "solve", "--one-each", "--minimize", "subsidy")["optimal"]
    assert without_or_tools(3, 6, "solve", "--minimize", "gini", "--subject-to", "pareto_efficient")["optimal"]
    assert without_or_tools(3, 8, "solve", "--costs", "--maximize", "egalitarian")["optimal"]
    large = without_or_tools(4, 14, "solve", "--maximize", "nash")
    assert large["feasible"] and not large["optimal"] and "OR-Tools, which is not installed" in large["notices"][0]
    measured = without_or_tools(4, 14, "measure", "--owners", ",".join("1" * 14))
    assert measured["skipped"] == ["pareto_efficient"] and "OR-Tools" in measured["notices"][0]


def test_or_tools_is_required_only_where_it_has_wheels():
    project = tomllib.loads((Path(__file__).parent.parent / "pyproject.toml").read_text())["project"]
    (marker,) = (x.marker for x in map(Requirement, project["dependencies"]) if x.name == "ortools")
    assert [marker.evaluate({"python_version": x}) for x in ("3.11", "3.14", "3.15")] == [True, True, False]


def test_more_time_is_not_advised_where_or_tools_is_lacking():
    found = without_or_tools(40, 90, "solve", "--minimize", "gini", "--timeout", "1")
    assert "OR-Tools" in found["notices"][0]
