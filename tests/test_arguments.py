"""General proofs in words. The expected arguments were worked by hand, and each step is tried on small problems."""

import re
import shutil
import subprocess
from dataclasses import replace
from functools import cache
from random import Random
from types import SimpleNamespace

import pytest
from conftest import ROOT
from small_models import SmallModel

import checker
from checker import ANY, always, ef1, envy_free, exists, forall, implies, prop1, proportional
from checker.arguments import checking, telling
from checker.arguments.proofs import in_words
from checker.arguments.simplifying import with_members_left_out
from checker.arguments.trimming import all_lines, cited_by
from checker.deciding import lemmas
from checker.deciding.arguing import argued
from checker.deciding.settings import Settings
from checker.deciding.verdicts import decide
from checker.engines.budget import Budget, GaveUpError
from checker.engines.formulas.formulas import FALSE
from checker.loading.claim_files import load_files
from checker.reporting import terminal


@always(agents=ANY, items=ANY)
def no_envy_gives_a_share(p):
    return forall(p.allocations, lambda split: implies(envy_free(split), proportional(split)))


@always(agents=ANY, items=ANY)
def ef1_gives_prop1(p):
    return forall(p.allocations, lambda a: implies(ef1(a), prop1(a)))


@always(agents=2, items=ANY)
def two_agents_have_ef1(p):
    return exists(p.allocations, ef1)


BUNDLED = {
    "obs1.py": ["envy_free_iff_gini_is_0"],
    "obs2.py": ["all_allocations_are_efficient_on_common_utilities"],
    "conj1.py": ["utilitarian_price_of_envy_is_at_most_n"],
    "literature/picking.py": ["turns_are_balanced"],
    "literature/envy_cycles.py": ["envy_cycles_keep_ef1", "envy_cycles_end", "envy_cycles_leave_nothing"],
}
OWN = {claim.name: claim for claim in (no_envy_gives_a_share, ef1_gives_prop1, two_agents_have_ef1)}
NAMES = [*OWN, *(name for names in BUNDLED.values() for name in names)]
CLAIM = """
@always(agents=ANY, items=ANY)
def bundles_50_percent(p):
    return forall(p.allocations, lambda my_split: implies(ef1(my_split), prop1(my_split)))
"""


@pytest.fixture(scope="module")
def decided(crew):
    files = load_files([ROOT / "claims" / name for name in BUNDLED], "")
    claims, settings = OWN | {claim.name: claim for file in files for claim in file.claims}, Settings(crew)
    return lambda name: decide(claims[name], settings)


def tell(result):
    """In this process, so that a test can look inside: the steps, and each case's record and derivation."""
    proof, cases, teller = result.coverage.general_proofs[-1], [], telling._Teller
    names = {lemmas.fact(lemma): lemma.claim.name for lemma in proof.lemmas}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(telling, "_Teller", lambda *given: cases.append((given[0], given[2])) or teller(*given))
        steps = in_words(proof.question, proof.span, names, proof.induction, "Suppose not.", Budget(30))
    lines = ["".join(x if isinstance(x, str) else x.text for x in step.parts) for step in steps]
    return SimpleNamespace(lines=lines, depths=[step.depth for step in steps], cases=cases)


@pytest.fixture(scope="module")
def told(decided):
    return cache(lambda name: tell(decided(name)))


def test_envy_free_implies_proportional(told):
    assert told("no_envy_gives_a_share").lines == [
        "Suppose not. Then we have an allocation split and an agent i:",
        "(1) By envy_free(split): for all agents j, k: v_j(split_j) ≥ v_j(split_k).",
        "(2) As proportional(split) fails for i: v_i(M) > n·v_i(split_i).",
        "(3) Adding up (1) for i, over all agents, as the bundles make up M: n·v_i(split_i) ≥ v_i(M).",
        "This contradicts (2).",
    ]


def test_ef1_implies_prop1_by_averaging(told):
    lines = told("ef1_gives_prop1").lines
    assert len(lines) <= 10
    assert "(4) By averaging, there is an agent j such that n·v_i(A_j) ≥ v_i(M)." in lines
    assert lines[-1] == "Adding up (4), n times (6) and (7) gives 0 > 0, a contradiction."


def test_lemmas_and_best_allocations_are_named(told):
    text = "\n".join(told("utilitarian_price_of_envy_is_at_most_n").lines)
    assert "By the lemma total_envy_has_a_floor for B" in text and "By the lemma total_envy_has_a_ceiling for A" in text
    assert "Let B be an allocation with the least utilitarian(B) among those with the least envy(B)." in text


def test_an_induction_names_its_invariant_and_its_moves(told):
    text = "\n".join(told("envy_cycles_keep_ef1").lines)
    assert "The invariant, for a state A: ef1(A)" in text and "The start." in text
    assert "where the step gives o to j" in text and "the bundle of σ(" in text


@pytest.mark.parametrize("name", NAMES)
def test_no_name_stands_for_two_things(told, name):
    named = []  # with the depth of the case that each belongs to
    for depth, line in zip(told(name).depths, told(name).lines, strict=True):
        named = [] if re.match("Case|Suppose|The st|Now", line) else [x for x in named if x[0] <= depth]
        new = re.findall(r"\ban? (?:agent|item|allocation|cycle) (?!with)(\w+)", line)
        bound = re.findall(r"(?:for all|for some|each) (?:agents? |allocations? )?(\w)\b", line)
        assert not {letter for _, letter in named}.intersection([*new, *bound]) and not set(new) & set(bound), line
        named += [(depth + (") Suppose that" in line), letter) for letter in new]


def inferences(record, derivation):
    """What each printed line takes for true, and what it then says."""
    f = record.refutation.f
    for line in all_lines(derivation):
        cited = [each.shown(f) for each in cited_by(line)]
        cited += [truth * x for each in cited_by(line) for x, truth in each.settled.items()]
        if line.kind in ("rule", "consequence"):
            yield cited, line.shown(f)
        elif line.kind == "given" and line.says in record.supposed:
            yield [*cited, record.supposed[line.says].original], line.says
    ends = [derivation]
    for end in ends:
        ends += end.cases
        cited = end.contradiction.lines if end.contradiction else list(filter(None, [end.alternatives]))
        known = [truth * x for each in cited for x, truth in each.settled.items()]
        yield [*known, *(each.shown(f) for each in cited)], f.any(case.lines[0].says for case in end.cases)


def wrong_steps(record, derivation, tries=60):
    """And how many steps had all that they cite true on some problem."""
    f, random, wrong, tried = record.refutation.f, Random(0), [], set()
    steps = list(inferences(record, derivation))
    for _ in range(tries):
        model = SmallModel(f, random)
        for number, (cited, said) in enumerate(steps):
            truths = [model.holds(x, {}) for x in (*cited, said)]
            if all(truths[:-1]) and model.keeps_labels_apart():
                tried.add(number)
                wrong += [] if truths[-1] else [number]
    return wrong, len(tried)


@pytest.mark.parametrize("name", NAMES)
def test_each_printed_step_is_true_on_small_problems(told, name):
    outcomes = [wrong_steps(*each) for each in told(name).cases]
    assert not any(wrong for wrong, _ in outcomes)
    assert sum(tried for _, tried in outcomes) >= 2


def test_leaving_a_member_out_keeps_a_number(told):
    record, _ = told("two_agents_have_ef1").cases[-1]
    f, random = record.refutation.f, Random(0)
    roots = f.reached(fact.formula for fact in record.refutation.facts)
    numbers = [f.nodes[x][1] for x in roots if f.kind(x) == "positive"]
    changed = [(x, y) for x in numbers if (y := with_members_left_out(f, x)) is not x]
    assert changed
    for model in (SmallModel(f, random) for _ in range(20)):
        assert all(model.number(x, {}) == model.number(y, {}) for x, y in changed)


def drop_a_citation(line):
    line.support.lines.clear()


def claim_the_opposite(line):
    line.says = -line.says


def claim_too_much(line):
    line.says = FALSE


@pytest.mark.parametrize("spoil", [drop_a_citation, claim_the_opposite, claim_too_much])
def test_a_wrong_step_is_never_printed(decided, monkeypatch, spoil):
    def spoiled(judge, derivation):
        line = next(x for x in all_lines(derivation) if x.kind == "consequence" and x.support.lines)
        spoil(line)
        checking.check(judge, derivation)

    monkeypatch.setattr(telling, "check", spoiled)
    with pytest.raises(GaveUpError, match="did not confirm one of its steps"):
        tell(decided("ef1_gives_prop1"))


def test_small_problems_would_show_a_wrong_step(decided):
    ((record, derivation),) = tell(decided("no_envy_gives_a_share")).cases
    claim_the_opposite(derivation.lines[-1])
    assert wrong_steps(record, derivation)[0]


def test_with_no_time_left_one_line_says_so(decided, crew):
    result = decided("ef1_gives_prop1")
    late = argued(replace(result, seconds=60), Settings(crew, timeout=60))
    assert replace(late, arguments=(), seconds=result.seconds) == result
    assert terminal.render(late).splitlines()[-1] == (
        "  The proof for any numbers of agents and items was not put in words: out of time. "
        "The verdict does not rest on that."
    )


def test_a_refutation_by_a_table_has_no_argument(crew):
    @always(agents=ANY, items=ANY, expect="refuted")
    def all_are_ef1(p):
        return forall(p.allocations, ef1)

    assert argued(decide(all_are_ef1, Settings(crew)), Settings(crew)).arguments == ()


def test_only_verbose_shows_it(shell):
    file = shell.write(CLAIM)
    plain, verbose = shell.run("verify", file), shell.run("verify", file, "-v")
    assert plain.returncode == verbose.returncode == 0
    assert "By averaging" in verbose.stdout and "By averaging" not in plain.stdout


@pytest.mark.parametrize("suffix", ["html", "md", "tex"])
def test_reports_show_it(shell, suffix):
    assert shell.run("report", shell.write(CLAIM), "--out", f"audit.{suffix}").returncode == 0
    text = (shell.folder / f"audit.{suffix}").read_text("utf-8")
    assert "The proof for any numbers of agents and items:" in text and "By averaging" in text
    if suffix == "tex" and shutil.which("pdflatex"):
        command = ["pdflatex", "-halt-on-error", "audit.tex"]
        assert subprocess.run(command, cwd=shell.folder, capture_output=True, timeout=100).returncode == 0


def test_a_notebook_shows_it():
    result = checker.verify(ef1_gives_prop1, workers=1)
    assert "By averaging" in result._repr_html_() and "By averaging" in result.argument
    assert "By averaging" not in repr(result)
