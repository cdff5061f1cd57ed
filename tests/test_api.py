"""`verify` and `hunt` from a script, the REPL and a notebook."""

import os
import signal
import subprocess
import sys
from fractions import Fraction

import nbformat
import pytest
from conftest import ROOT
from nbclient import NotebookClient
from processes import alive, busy_children, children, needs_proc, wait_for

from checker import ClaimError, Problem, always, envy, eps, example, forall, hunt, positive, subjective_gini, verify

CAPTURED = {"capture_output": True, "text": True, "timeout": 300}
HARD = """
from checker import *

@always(agents=4, items=9)
def hard(p):
    return exists(p.allocations, efx0)
"""


def too_bold():
    @always(agents=2, items=1, assume=positive, source="<b>1</b>")
    def claim(p):
        "<script>$x$"
        return forall(p.allocations, lambda a: envy(a) <= subjective_gini(a))

    return claim


def family():
    return example([[eps, 1]], eps=(0, 1))(lambda p: p.utility(0, 0) < 1)


@needs_proc
def test_a_result():
    before = set(children(os.getpid())), sys.getrecursionlimit(), sys.get_int_max_str_digits()
    result = verify(too_bold())
    assert (set(children(os.getpid())), sys.getrecursionlimit(), sys.get_int_max_str_digits()) == before
    assert (result.verdict, result.as_expected, result.bids) == ("refuted", False, None)
    assert result.witness == Problem([[1], [2]]) and not too_bold()(result.witness)
    assert result.as_dict()["witness"] == {"utilities": [["1"], ["2"]], "bids": None}
    assert "envy(a) = 2/3  >  subjective_gini(a) = 1/2" in str(result) and "\x1b" not in str(result)
    page = result._repr_html_()
    assert "2/3" in page and "&lt;script&gt;" in page and "<script" not in page and "<b>" not in page
    assert "body" not in page and "\ntable {" not in page
    with pytest.raises(TypeError, match="verdict"):
        bool(result)


def test_the_witness_of_a_family_is_a_member():
    assert verify(family()).witness == Problem([[Fraction(1, 2), 1]])


def test_an_undefined_term_is_raised():
    with pytest.raises(ClaimError, match="division"):
        verify(example([[0]])(lambda p: 1 / p.utility(0, 0) > 0))


@pytest.mark.parametrize(
    ("function", "make", "options", "words"),
    [
        (verify, lambda: lambda p: True, {}, "put a decorator such as @always"),
        (verify, lambda: "claims.py", {}, "checker verify FILE"),
        (verify, lambda: [too_bold()], {}, "for each"),
        *((verify, too_bold, {"timeout": x}, "timeout=") for x in (0, "1", None, True, float("nan"), float("inf"))),
        (verify, too_bold, {"engine": "cvc"}, "'z3'"),
        *((verify, too_bold, {"workers": x}, "workers=") for x in (0, 1.5, 10**6)),
        (hunt, family, {}, "nothing to hunt"),
        (hunt, too_bold, {"budget": -1}, "budget="),
        (hunt, too_bold, {"seed": "x"}, "seed="),
        (hunt, too_bold, {"agents": "2-4"}, "^agents= takes"),
        (hunt, too_bold, {"items": []}, "empty"),
        (hunt, too_bold, {"agents": 9, "items": 30}, "limit"),
    ],
)
def test_a_bad_argument_starts_nothing(monkeypatch, function, make, options, words):
    monkeypatch.setattr("checker.api.running.Crew", None)
    with pytest.raises(ClaimError, match=words):
        function(make(), **options)


def test_the_repl_with_a_module_of_ones_own(tmp_path):
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib" / "helpers.py").write_text("def everything(u):\n    return list(range(len(u[0])))\n")
    typed = [
        "import sys; sys.path.append('lib')",
        "import helpers",
        "from checker import *",
        "greed = algorithm(lambda u: [helpers.everything(u), []])",
        "verify(always(agents=2, items=1)(lambda p: forall(greed.outcomes(p), envy_free))).verdict",
    ]
    done = subprocess.run([sys.executable, "-i"], input="\n".join(typed) + "\n", cwd=tmp_path, **CAPTURED)
    assert done.stdout == "'refuted'\n", done.stderr


@needs_proc
def test_an_interrupted_script_goes_on_without_workers(tmp_path):
    ending = "try:\n    verify(hard, engine='z3')\nexcept KeyboardInterrupt:\n    print('stopped', flush=True)\ninput()"
    (tmp_path / "script.py").write_text(HARD + ending)
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, tmp_path / "script.py"], **pipes) as script:
        workers = wait_for(lambda: busy_children(script.pid, 1))
        script.send_signal(signal.SIGINT)
        assert script.stdout.readline() == "stopped\n"
        assert not any(map(alive, workers)) and not children(script.pid)
        script.communicate("\n")
    assert script.returncode == 0


def test_the_example_notebook(tmp_path):
    notebook = nbformat.read(ROOT / "docs" / "example.ipynb", as_version=4)
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
    proved, hunted, printed = (cell.outputs[-1] for cell in notebook.cells if cell.get("outputs"))
    assert "Proved." in proved.data["text/html"] and "proved  round_robin_is_ef1" in proved.data["text/plain"]
    assert "Refuted." in hunted.data["text/html"] and "X found" in hunted.data["text/html"]
    assert printed.text == "refuted True False\n"
