"""What `checker verify` shows and folds, and the line for each source."""

from contextlib import nullcontext
from importlib import import_module
from types import SimpleNamespace

import pytest
from click.testing import CliRunner
from conftest import ROOT

from checker.cli import commands
from checker.language.claims import Unchecked
from checker.reporting.sources import standings

FALSE = """
@always(agents=2, items=1, assume=positive, expect="{}", source="Lemma 2")
def {}(p):
    return forall(p.allocations, lambda a: envy(a) <= subjective_gini(a))
"""
TRUE = """
@example([[7, 8]], source="Lemma 10")
def given(p):
    return p.utility(0, 0) < p.utility(0, 1)

@sometimes(agents=1, items=1)
def found(p):
    return p.utility(0, 0) == 41

@always(agents=[1, 2], items=1, assume=lambda p: p.n == 2)
def partly_empty(p):
    return p.utility(0, 0) >= 0
"""
STEP = "envy(a) = 2/3  >  subjective_gini(a) = 1/2"


@pytest.fixture
def run(crew, monkeypatch):
    """The command in this process, on the tests' own worker."""
    for command in ("verify", "report"):
        monkeypatch.setattr(import_module(f"checker.cli.{command}"), "start_crew", lambda *_: nullcontext(crew))
    return lambda *arguments: CliRunner().invoke(commands, list(map(str, arguments))).output


def test_one_file_shows_what_the_reader_does_not_know(run, shell):
    file = shell.folder / shell.write(FALSE.format("refuted", "known") + TRUE)
    usual, verbose = run("verify", file), run("verify", file, "-v")
    assert STEP in usual and "41" in usual and "True of this table" not in usual and "-v shows" in usual
    assert "Holds for all non-negative real utilities that meet the assumption at 2 agents" in usual
    assert "True of this table" in verbose and "-v shows" not in verbose
    assert run("verify", file, "-q") == "4 claims: 3 proved, 1 refuted. All as expected.\n"
    assert "give one of them" in run("verify", file, "-q", "-v")


def test_many_files_give_a_line_each_but_keep_surprises_and_notices(run, shell):
    shell.write(FALSE.format("refuted", "known") + TRUE, "a.py")
    shell.write(FALSE.format("proved", "surprise"), "b.py")
    usual, quiet = run("verify", shell.folder), run("verify", shell.folder, "-q")
    before, after = usual.split("refuted (expected proved)  surprise")
    assert STEP not in before and STEP in after and before.count("a.py:") == 4
    assert "Notice: no problem meets the assumption at 1 agent" in before
    assert [line.split()[:3] for line in after.splitlines()[-4:-2]] == [
        ["Lemma", "2", "false"],
        ["Lemma", "10", "holds"],
    ]
    assert STEP in quiet and "a.py" not in quiet
    assert "chosen claims only" in run("verify", shell.folder, "-k", "given")


def test_a_report_opens_with_the_sources(run, shell):
    run("report", shell.folder / shell.write(FALSE.format("refuted", "known")), "--out", shell.folder / "audit.md")
    assert "| Lemma 2 | false | 1 refuted |" in (shell.folder / "audit.md").read_text("utf-8").split("## ")[0]


def test_theorem_5_takes_about_100_lines(run):
    output = run("verify", ROOT / "claims" / "thm5.py")
    assert len(output.splitlines()) <= 115 and "Theorem 5  holds, with another witness" in output
    assert output.count("The author's witness fails") == output.count("The search found a witness") == 2


def stand(*claims, unchecked=()):
    one_table = {"kind": "example", "is_a_number": False, "cases": ()}
    results = [SimpleNamespace(claim=SimpleNamespace(**one_table, source=source), verdict=x) for source, x in claims]
    return {each.source: each.words for each in standings(results, unchecked)}


@pytest.mark.parametrize(
    ("verdicts", "words"),
    [
        (["proved", "proved"], "holds"),
        (["proved", "repaired"], "holds, with another witness"),
        (["repaired", "unknown"], "not decided"),
        (["proved", "vacuous"], "partly vacuous"),
        (["refuted", "refuted"], "false"),
        (["unknown", "refuted"], "partly false"),
    ],
)
def test_how_a_source_stands(verdicts, words):
    assert stand(*(("Theorem 1", verdict) for verdict in verdicts)) == {"Theorem 1": words}


def test_a_proof_or_a_correction_does_not_speak_for_its_theorem():
    assert stand(("T 1", "proved"), ("T 1, proof", "refuted")) == {"T 1": "holds"}
    assert stand(("T 1", "refuted"), ("T 1, proof, corrected", "proved")) == {"T 1": "false"}
    assert stand(("T 1, proof", "proved")) == {"T 1": "not checked itself"}
    assert stand(("T 1", "proved"), unchecked=[Unchecked("More.", "T 1")]) == {"T 1": "holds as far as checked"}


def test_commas_in_a_citation_split_nothing():
    cited = ["Ada, Bo and Cy (2020)", "Ada, de Wit (2021)", "Ada, 2019", "Ada, 2019, Lemma 3"]
    assert set(stand(*((source, "proved") for source in cited))) == set(cited)
