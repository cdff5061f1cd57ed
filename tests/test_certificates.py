import json
import os
from pathlib import Path

import pytest
from generating import statement

from checker import ClaimError
from checker.deciding.settings import Settings
from checker.language.printing import formula
from checker.language.storing import restore, store
from checker.records.certificates import WrongError, read_certificate
from checker.records.replaying import replay
from checker.workers.crew import Crew

HERE = Path(__file__).parent
STORED = HERE / "certificates" / "format1"


@pytest.fixture(scope="module")
def cvc5():
    with Crew.local(solver="cvc5") as crew:
        yield Settings(crew)


def stored(name):
    return json.loads((STORED / f"{name}.json").read_text())


def test_fresh_and_stored_certificates_replay_without_z3(shell, monkeypatch):
    assert shell.run("verify", HERE / "samples.py", "--certificates", "out").returncode == 0
    assert sorted(path.name for path in shell.folder.glob("out/*.json")) == sorted(os.listdir(STORED))
    (shell.folder / "z3.py").write_text("raise ImportError")
    monkeypatch.setenv("PYTHONPATH", str(shell.folder), prepend=os.pathsep)
    outcomes = [entry["outcome"] for entry in shell.json("replay", "out", STORED)["certificates"]]
    assert outcomes == ["confirmed"] * 24


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("holds", {"sizes": [[2, 1], [2, 2], [2, 3], [2, 4]]}),
        ("holds", {"statement": stored("fails")["statement"]}),
        ("holds", {"verdict": "refuted"}),
        ("holds", {"verdict": "vacuous", "sizes_empty": [[2, 1], [2, 2], [2, 3]]}),
        ("fails", {"verdict": "proved"}),
        ("fails", {"verdict": "proved", "witness": None, "sizes_proved": [[2, 1], [2, 2]]}),
        ("fails", {"witness": {"utilities": [["0"], ["1"]], "bids": None}}),
        ("fails", {"witness": {"utilities": [["1"], ["1"], ["1"]], "bids": None}}),
        ("fails", {"witness": {"utilities": [["1"], ["-1"]], "bids": None}}),
        ("fails", {"witness": {"utilities": [["1"], ["__import__('os').mkdir('eps')"]], "bids": None}}),
        ("fails", {"sizes_proved": [[2, 2]]}),
        ("lie", {"witness": {"utilities": [["1"], ["1"]], "bids": [["1"], ["1"]]}}),
        ("lie", {"witness": {"utilities": [["1"], ["1"]], "bids": [["3"], ["2"]]}}),
        ("empty", {"verdict": "proved", "sizes_empty": []}),
        ("repaired", {"verdict": "proved"}),
        ("never", {"statement": stored("holds")["statement"]}),
        ("family", {"verdict": "refuted"}),
        (
            "family",
            {
                "cases": [{**stored("family")["witness"], "eps": ["0", "2"]}],
                "witness": {**stored("family")["witness"], "eps": ["0", "2"]},
            },
        ),
        ("member", {"witness": {"utilities": [["2"]], "bids": None, "at_eps": "2"}}),
        (
            "equilibrium",
            {
                "cases": [{"utilities": [["1"], ["1"]], "bids": [["1/2"], ["1"]]}],
                "witness": {"utilities": [["1"], ["1"]], "bids": [["1/2"], ["1"]]},
            },
        ),
        ("approached", {"attained": True}),
        ("approached", {"value": "3", "lower": "3", "upper": "3", "equals": "3"}),
        ("approached", {"equals": "3"}),
        (
            "attained",
            {
                "value": "1/2",
                "lower": "1/2",
                "upper": "1/2",
                "witness": {"utilities": [["1"], ["1"], ["1"]], "bids": None},
            },
        ),
        (
            "attained",
            {
                "value": "2/3",
                "lower": "2/3",
                "upper": "2/3",
                "witness": {"utilities": [["1"], ["1"], ["1"]], "bids": None},
            },
        ),
    ],
)
def test_a_forgery_is_wrong(tmp_path, cvc5, name, changes):
    (tmp_path / "forged.json").write_text(json.dumps(stored(name) | changes))
    with pytest.raises(WrongError):
        replay(read_certificate(tmp_path / "forged.json"), cvc5)


def with_node(node):
    return json.dumps(
        stored("holds") | {"statement": {"nodes": [["problem", "problem", [], None], node], "roots": [1, None]}}
    )


@pytest.mark.parametrize(
    "text",
    [
        json.dumps(stored("holds"))[:-20],
        json.dumps(stored("holds")) + " " * 50_000_000,
        json.dumps(stored("holds") | {"format": 2}),
        json.dumps(stored("holds") | {"format": 999}),
        json.dumps(stored("holds") | {"sizes": [[60, 60]]}),
        "[" * 100_000,
        "[]",
        with_node(["fail", "truth", [], None]),
        with_node(["not", "truth", [0], None]),
        with_node(["not", "truth", [1], None]),
        with_node(["variable", "truth", [], "x"]),
        with_node(["truth", "truth", [], "no"]),
    ],
    ids=lambda text: str(len(text)),
)
def test_an_unreadable_certificate(tmp_path, text):
    (tmp_path / "bad.json").write_text(text)
    with pytest.raises(ClaimError, match=r"bad\.json: "):
        read_certificate(tmp_path / "bad.json")


def test_exit_codes_and_the_printed_statement(shell):
    (shell.folder / "forged.json").write_text(json.dumps(stored("holds") | {"statement": stored("fails")["statement"]}))
    (shell.folder / "cut.json").write_text("{")
    done = shell.run("replay", "forged.json")
    assert done.returncode == 1 and "a.value(i) >= a.value(i, j)" in done.stdout
    assert shell.run("replay", "cut.json").returncode == 2


def test_every_tree_is_restored():
    for node in map(statement, range(200)):
        (restored,) = restore(json.loads(json.dumps(store(node))))
        assert formula(restored, expand=True) == formula(node, expand=True)
