"""The plugin in other people's test runs. `.ci/minimums` repeats this with an old pytest in the folder OLD_PYTEST."""

import os
import shutil
import subprocess
import sys

from conftest import ROOT

CLAIMS = """
@always(agents=2, items=1)
def bounded(p):
    return forall(p.allocations, lambda a: gini(a) <= 1)

@always(agents=2, items=1)
def always_even(p):
    return forall(p.allocations, lambda a: gini(a) == 0)
"""


def run_pytest(folder):
    """With this checkout's plugin and no other, whatever is installed."""
    (plugins := folder / ".plugins").mkdir()
    shutil.copy(ROOT / "checker" / "reporting" / "pytest_hook.py", plugins / "pytest_checker.py")
    path = os.pathsep.join(filter(None, [os.environ.get("OLD_PYTEST"), str(plugins), str(ROOT)]))
    return subprocess.run(
        [sys.executable, "-m", "pytest", "-p", "pytest_checker"],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": path, "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"},
        capture_output=True,
        encoding="utf-8",
    )


def test_files_without_claims_leave_no_trace(tmp_path):
    (tmp_path / "test_other.py").write_text("def test_it():\n    assert True\n")
    (tmp_path / "spelling.py").write_text('checker = "\\d+"\nwords = 1if checker else 0\n')
    (tmp_path / "deep.py").write_text("checker = " + "-" * 20_000 + "1\n")
    done = run_pytest(tmp_path)
    assert (done.returncode, done.stderr) == (0, "") and "1 passed" in done.stdout
    assert "spelling.py" not in done.stdout and "invalid" not in done.stdout


def test_claims_are_tests(shell):
    shell.write(CLAIMS)
    done = run_pytest(shell.folder)
    assert "1 failed, 1 passed" in done.stdout and "claim.py::always_even" in done.stdout, done.stdout + done.stderr


def test_claims_about_every_mechanism_are_collected(tmp_path):
    (tmp_path / "fair.py").write_text(
        "from checker import envy_free, forall, no_mechanism\n"
        "@no_mechanism(agents=2, items=1, expect='refuted')\n"
        "def fair(f, p):\n"
        "    return forall(f.outcomes(p), envy_free)\n"
    )
    done = run_pytest(tmp_path)
    assert "1 failed" in done.stdout and "On T1 nothing is left" in done.stdout
