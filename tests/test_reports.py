import shutil
import subprocess
import sys
from xml.etree import ElementTree

import pytest

CLAIMS = r"""
not_checked("NP-hardness")

@always(agents=2, items=1, assume=positive, source="<b>Thm</b> | 1 \\input{x} $")
def too_bold(p):
    "<script>alert(1)</script> 100% \\end{document} [x](y) Erdős ε ≤ 中 \x00"
    return forall(p.allocations, lambda a: envy(a) <= subjective_gini(a))

@always(agents=2, items=[1, 2])
def fine(p):
    return forall(p.allocations, lambda a: gini(a) < 1)

@always(agents=1, items=1)
def irrational(p):
    return p.utility(0, 0) ** 2 != 2
"""


def report(shell, suffix):
    assert shell.run("report", shell.write(CLAIMS), "--out", f"out/audit.{suffix}", "--timeout", 1).returncode == 1
    text = (shell.folder / "out" / f"audit.{suffix}").read_text("utf-8")
    assert all(part in text for part in ("NP-hardness", "2 agents with 1-2 items", "2/3", "What is not decided"))
    return text


@pytest.mark.parametrize("suffix", ["html", "md"])
def test_users_text_stays_text(shell, suffix):
    text = report(shell, suffix)
    assert "&lt;script&gt;" in text and "<script" not in text and "<b>" not in text and "http" not in text
    assert suffix == "html" or "[x](y)" not in text


def test_latex(shell):
    text = report(shell, "tex")
    assert text.isascii() and r"\input" not in text and text.count(r"\end{document}") == 1 and r"Erd\H{o}s" in text
    if shutil.which("pdflatex"):
        subprocess.run(
            ["pdflatex", "-halt-on-error", "audit.tex"], cwd=shell.folder / "out", check=True, capture_output=True
        )


@pytest.mark.parametrize("out", ["audit.pdf", "claim.py/audit.md"])
def test_a_bad_output_is_refused(shell, out):
    done = shell.run("report", shell.write(CLAIMS), "--out", out)
    assert done.returncode == 2 and "--out" in done.stderr


def test_junit(shell):
    shell.run("verify", shell.write(CLAIMS), "--junit", "claims.xml", "--timeout", 1)
    suite = ElementTree.parse(shell.folder / "claims.xml").find("testsuite")
    assert [suite.get(key) for key in ("tests", "failures", "errors")] == ["3", "1", "1"]
    assert "envy(a) = 2/3" in suite.find("testcase[@name='too_bold']/failure").text


def run_pytest(folder, *arguments):
    return subprocess.run(
        [sys.executable, "-m", "pytest", *arguments], cwd=folder, capture_output=True, encoding="utf-8"
    )


@pytest.mark.parametrize("path", ["claims", "claims/one.py"])
def test_pytest_runs_claims(shell, path):
    shell.write(CLAIMS, "claims/one.py")
    output = run_pytest(shell.folder, path, "-k", "not irrational").stdout
    assert "1 failed, 1 passed" in output and "envy(a) = 2/3" in output


def test_pytest_leaves_other_projects_alone(tmp_path):
    (tmp_path / "checker.py").write_text("def always(x): return x\n")
    (tmp_path / "deploy.py").write_text("from hypothesis import example\nimport checker\nexample(1)\nraise SystemExit")
    (tmp_path / "uses.py").write_text("from checker import always\nalways(1)\nraise SystemExit")
    (tmp_path / "test_own.py").write_text("import checker\ndef test_own(): assert checker.always(1) == 1\n")
    done = run_pytest(tmp_path)
    assert done.returncode == 0 and "1 passed" in done.stdout
