"""Messages say no more than is known, and enough to follow."""

import re
import shutil
import subprocess

import pytest

import checker as c
from checker.findings.explaining import explain
from checker.findings.finding import Finding
from checker.findings.steps import Explanation, Step
from checker.kernel.evaluation import Kernel
from checker.kernel.values import Table
from checker.language.cases import read_case
from checker.language.printing import formula
from checker.language.tree import AGENT, AGENTS, PROBLEM, TRUTH, Node
from checker.reporting import folding, latex
from checker.reporting.blocks import Worked
from checker.reporting.sources import standings


def explained(table, function):
    claim = c.example(table)(function)
    return explain(Kernel(Table.of(claim.cases[0].utilities)), claim.statement)


@pytest.mark.parametrize(
    ("table", "domain", "said"),
    [
        ([[1, 2, 3, 4]] * 2, lambda p: p.allocations, "(16 cases checked)"),
        ([[1, 1, 1, 1]] * 2, lambda p: p.allocations, "(5 checked; each other of the 16 cases"),  # she gets 0 to 4
        ([[1, 1, 1, 2]] * 2, lambda p: p.partial_allocations, "(30 checked; each other of the 81 cases"),
        ([[1, 1, 1, 1]] * 2, lambda p: p.allocations.where(lambda a: a.value(0) > 0), "(15 cases; those that differ"),
    ],
)
def test_copies_are_not_counted_as_checked(table, domain, said):
    (step,) = explained(table, lambda p: c.forall(domain(p), lambda a: a.value(0) >= 0)).steps
    assert said in step.parts[-1]


def test_folding_leaves_no_heading_with_nothing_below_it():
    steps = explained([[1] * 5, [1] * 5], lambda p: c.ef1(p.allocate([[0], [1, 2, 3, 4]]))).steps
    folded = folding._outline(Finding((), explanation=Explanation(steps))).explanation.steps
    assert len(folded) < len(steps)  # the working of each comparison is gone
    assert sum(step.parts[0] == "so the two sides are " and step.depth > 2 for step in folded) == 4  # one for each item


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda p: c.lotteries(c.subsets(p.items)), "but got a domain of sets of items"),
        (lambda p: c.lotteries(c.lotteries(p.allocations)), "but got a domain of lotteries"),
        (lambda p: c.leximin(p.agents), "but got a domain of agents"),
        (lambda p: p.value(0, p.allocations), "but got a domain of allocations"),
        (lambda p: p.agents == p.items, "a domain of agents cannot be compared with a domain of items"),
    ],
)
def test_a_wrong_domain_is_named_by_its_members(mistake, message):
    with pytest.raises(c.ClaimError, match=message):
        c.always(agents=2, items=2)(mistake)


def test_variables_of_one_name_are_shown_apart():
    first, second, bound = (Node("variable", AGENT, data="x") for _ in range(3))
    body = Node("and", TRUTH, tuple(Node("same", TRUTH, (bound, free)) for free in (first, second)))
    term = Node("forall", TRUTH, (Node("agents", AGENTS, (Node("problem", PROBLEM),)), bound, body))
    assert formula(term).text == "for all x'' in agents: x'' == x and x'' == x'"


def efx_is_mms(p):
    return c.forall(p.allocations.where(c.efx), c.mms)


def four_items(p):
    return p.m == 4


@pytest.mark.parametrize(
    ("decorator", "function", "words"),
    [
        (c.always, efx_is_mms, "holds at 2 agents with 1-3 items"),
        (c.sometimes, four_items, "false at 2 agents with 1-3 items"),
        (c.always, four_items, "false"),
        (c.sometimes, efx_is_mms, "holds"),
    ],
)
def test_the_line_for_a_source_names_the_sizes_that_it_rests_on(verdict, decorator, function, words):
    result = verdict(decorator(agents=2, items=[1, 2, 3], source="Theorem 7")(function), without=["general"])
    assert standings([result])[0].words == words


def in_latex(table):
    rows = read_case(table, None, None).utilities
    steps = (Step(0, (formula(c.Problem(table).allocate([range(len(table[0]))] + [[]] * (len(table) - 1)).node),)),)
    return latex.render([Worked("A table", Finding(rows, explanation=Explanation(steps, (0,) * len(table[0]))))])


def test_a_wide_table_is_cut_into_pieces_that_lose_no_cell():
    document = in_latex([range(100, 132), range(200, 232)])
    assert sorted(map(int, re.findall(r"\$(\d+)\$", document))) == [*range(100, 132), *range(200, 232)]
    assert max(map(len, re.findall(r"{l\|(c+)}", document))) <= 13  # each is 34 pt wide, and the page 470


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
@pytest.mark.parametrize("table", [[[1] * 64] * 2, [[10**5] * 20] * 64, [[10**300, 10**39, 1]] * 12])
def test_a_large_table_fits_the_page(tmp_path, table):
    (tmp_path / "table.tex").write_text(in_latex(table))
    done = subprocess.run(["pdflatex", "-halt-on-error", "table.tex"], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0 and "Overfull" not in done.stdout
