import os
import re
import shutil
import subprocess

import pytest

import checker as c
from checker.language.printing import formula
from checker.lean.checking import Check
from checker.reporting import papers

needs_lean = pytest.mark.skipif(not shutil.which("lean"), reason="`lean` is not on the path")
needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="`pdflatex` is not on the path")
needs_sh = pytest.mark.skipif(os.name != "posix", reason="the stand-in for Lean is a shell script")

FALSE = r"""
@always(agents=2, items=1, assume=positive, expect="refuted", source="] \\input{x} $")
def too_bold(p):
    "100% \\end{document} -/ #exit Erdős 中 \x00"
    return forall(p.allocations, lambda a: envy(a) <= subjective_gini(a))
"""
OF_EVERY_KIND = """
@notion
def α_share(a, i):
    "Her part & no more."
    return a.value(i) / a.problem.n

@procedure
def taking(a):
    "Anybody takes a best item."
    p = a.problem
    return choose(p.agents, lambda i: choose(argmax(a.unallocated, lambda o: p.utility(i, o)), lambda o: a.give(o, i)))

@always(agents=ANY, items=ANY)
def no_envy_gives_shares(p):
    return forall(p.allocations, lambda a: implies(envy_free(a), proportional(a)))

@always(agents=ANY, items=ANY, using=no_envy_gives_shares)
def shares_again(p):
    return forall(p.allocations.where(envy_free), proportional)

@example([[3, 1], [2, 2]])
def taken(p):
    return exists(taking.outcomes(p), lambda a: α_share(a, 0) == 2)

@worst_case(agents=2, items=1, equals="1/2")
def worst(p):
    return largest(p.allocations, gini)

@always(agents=2, items=2)
def listed(p):
    return forall(greedy(gini).outcomes(p), responsive)

@always(agents=1, items=1, assume=lambda p: p.utility(0, 0) < 0, expect="vacuous")
def empty(p):
    return p.utility(0, 0) == 1
"""


@pytest.fixture
def lean(tmp_path, monkeypatch):
    """Leaves no Lean on the path, or else the script that is given."""
    (folder := tmp_path / "bin").mkdir()
    monkeypatch.setenv("PATH", str(folder))

    def install(script):
        (folder / "lean").write_text(f"#!/bin/sh\n{script}\n")
        (folder / "lean").chmod(0o755)

    return install


def export(shell, *arguments, code=0):
    done = shell.run("export", *arguments, "--out", "out", "--workers", 1)
    assert done.returncode == code, done.stdout + done.stderr
    return done.stdout + done.stderr, {path.name: path.read_text("utf-8") for path in shell.folder.glob("out/*")}


@needs_lean
def test_lean_checks_a_counterexample(shell):
    printed, files = export(shell, shell.write(FALSE))
    assert "too_bold.lean: Lean accepted it" in printed and "Lean~4 accepted" in files["too_bold.tex"]
    assert subprocess.run(["lean", "too_bold.lean"], cwd=shell.folder / "out", capture_output=True).returncode == 0


@needs_lean
def test_lean_checks_a_general_proof_with_its_lemma(shell):
    printed, files = export(shell, shell.write(OF_EVERY_KIND), "-k", "shares_again")
    assert "shares_again.lean: Lean accepted it" in printed and "for rational values" in files["shares_again.tex"]


def test_without_lean_the_file_is_called_unchecked(shell, lean):
    printed, files = export(shell, shell.write(FALSE))
    text = files["too_bold.tex"]
    assert "not checked, as `lean` is not on the path" in printed and "theorem too_bold" in files["too_bold.lean"]
    assert "has not been checked" in text and "accepted" not in text
    assert "claim is false" in text and "$2/3$" in text and "$1/2$" in text  # as in the README
    assert text.isascii() and r"\input" not in text and text.count(r"\end{document}") == 1


@needs_sh
def test_an_earlier_proof_does_not_outlive_its_claim(shell, lean):
    assert "too_bold.lean" in export(shell, shell.write(FALSE))[1]
    lean("echo 'error: no such luck'; exit 1")
    printed, files = export(shell, "claim.py")
    assert "Lean rejected" in printed and "no such luck" in printed
    assert list(files) == ["too_bold.tex"] and "Lean" not in files["too_bold.tex"]


@pytest.mark.parametrize("name", ["too_bold.tex", "too_bold.lean"])
def test_a_file_of_the_users_is_kept(shell, name):
    (shell.folder / "out").mkdir()
    (shell.folder / "out" / name).write_text("my own")
    printed, files = export(shell, shell.write(FALSE), code=2)
    assert "did not write this" in printed and files == {name: "my own"}


def test_names_stay_apart_and_inside_the_folder(shell, lean):
    claim = "example([[1]], name={!r})(lambda p: p.n == {})\n"
    one = shell.write("".join(claim.format(name, 1) for name in ("same", "../up", "Up", "up")), "one.py")
    _, files = export(shell, one, shell.write(claim.format("same", 2), "two.py"), code=1)
    stems = ["one-same", "two-same", "___up", "Up", "up-2"]
    assert set(files) == {stem + suffix for stem in stems for suffix in (".tex", ".lean")}
    assert "is false" in files["two-same.tex"] and "claim is false" not in files["one-same.tex"]


def test_an_unknown_claim_is_no_theorem(shell):
    claim = "always(agents=1, items=1, name='root')(lambda p: p.utility(0, 0) ** 2 != 2)"
    printed, files = export(shell, shell.write(claim), "--timeout", 1, code=3)
    assert list(files) == ["root.tex"] and "no Lean file: the claim is not decided" in printed
    assert r"\begin{theorem}" not in files["root.tex"] and "neither proved nor refuted" in files["root.tex"]


@needs_latex
def test_every_kind_of_claim_compiles(shell, lean, monkeypatch):
    printed, files = export(shell, shell.write(FALSE + OF_EVERY_KIND))
    monkeypatch.undo()
    assert "size by size" in printed and "worst case cannot" in printed and "is vacuous" in printed
    assert all(part in files["taken.tex"] for part in (r"Her part \& no more.", "Anybody takes", "give $o$ to $i$"))
    assert r"\begin{lemma}[{no envy gives shares}]" in files["shares_again.tex"]
    assert files["shares_again.tex"].count("Suppose not.") == 2
    assert "By computer, for 2 agents and 2 items" in files["listed.tex"]

    # All the bodies go into one paper, which has none of their preamble but what the manual asks for.
    bodies = [re.split(r"\\(?:begin|end){document}", text)[1] for name, text in files.items() if name.endswith(".tex")]
    kinds = "".join(rf"\newtheorem{{{kind}}}{{{kind}}}" for kind in ("definition", "lemma", "theorem", "remark"))
    paper = rf"\documentclass{{article}}\usepackage{{amsmath,amsthm}}{kinds}\begin{{document}}"
    (shell.folder / "out" / "paper.tex").write_text(paper + "".join(bodies) + r"\end{document}")
    for name in ("paper.tex", "too_bold.tex"):
        command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", name]
        done = subprocess.run(command, cwd=shell.folder / "out", capture_output=True, text=True)
        assert done.returncode == 0 and "Overfull" not in done.stdout, done.stdout


@pytest.mark.parametrize(
    ("checked", "words"),
    [
        (Check("accepted", is_compiled=True), "relies on Lean's compiler"),
        (Check("out of time"), "has not been checked"),
    ],
)
def test_the_last_sentence_says_what_lean_did(verdict, checked, words):
    result = verdict(c.example([[1]], name="one")(lambda p: p.n == 1))
    assert words in papers.document(result, {}, "one.lean", checked)


def test_true_values_are_told_from_bids(verdict):
    def lying(p):
        outcomes = c.greedy(c.gini).outcomes
        return c.exists(
            p.misreports(0), lambda q: c.exists(outcomes(q), lambda a: a.value(0) > p.value(0, a.bundle(0)))
        )

    text = papers.document(verdict(c.sometimes(agents=1, items=1)(lying)), {}, "", None)
    assert "v^{A}_{1}({A}_{1}) > v_{1}({A}_{1})" in text


@pytest.mark.parametrize(
    ("term", "latex"),
    [
        (lambda p: c.total(p.items, lambda o: p.utility(0, o) + 1) >= 0, r"\sum_{o \in M} (v_{1}(o) + 1) \ge 0"),
        (lambda p: c.total(p.items, lambda o: p.m) * p.n >= 0, r"\bigl(\sum_{o \in M} m\bigr) \cdot n \ge 0"),
        (
            lambda p: c.forall(p.agents, lambda α: c.forall(p.agents, lambda β: α != β)),
            r"{\alpha } \ne \mathrm{\beta }",
        ),
        (lambda p: c.forall(p.agents, lambda A: c.forall(p.allocations, lambda a: a.value(A) >= 0)), "({A'}_{A})"),  # noqa: N803
    ],
)
def test_latex_keeps_the_meaning(term, latex):
    assert latex in formula(c.always(agents=2, items=1, name="claim")(term).statement).latex


def test_a_definition_has_the_letters_of_its_docstring(verdict):
    claim = c.example([[1]], name="one")(lambda p: c.exists(p.allocations, c.pareto_efficient))
    text = papers.document(verdict(claim), {}, "", None)
    assert "worse off in b than in a" in text and r"that $\mathrm{dominates}(B,\allowbreak A)$ holds" in text
    assert "share a name" not in text


def test_two_procedures_of_one_name_are_pointed_out(verdict):
    def giving(i):
        return c.procedure(lambda a: c.choose(a.unallocated, lambda o: a.give(o, i)))

    claim = c.example([[1], [1]], name="one")(lambda p: giving(0).ends(p) & giving(1).ends(p))
    assert "share a name" in papers.document(verdict(claim), {}, "", None)


def test_bids_that_fail_do_not_deny_that_others_work(verdict):
    claim = c.example([[1]], bids=[[2]], name="lie")(lambda p: c.exists(p.reports, lambda q: q.utility(0, 0) == 3))
    text = papers.document(verdict(claim), {}, "", None)
    assert "claim is false" in text and "must be the given bids" in text
