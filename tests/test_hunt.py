import naive
import pytest
from conftest import ROOT

from checker import always, exists, forall
from checker.deciding.runner import Slice, run
from checker.deciding.searches import Grids
from checker.deciding.settings import Settings, question_of
from checker.deciding.survey import Survey
from checker.engines.budget import Deadline
from checker.engines.search.truth_distance import margin
from checker.kernel.evaluation import Kernel
from checker.kernel.values import Table
from checker.loading.claim_files import load
from checker.notions import catalog

PAST = """
@always(agents=2, items=[1, 2])
def past(p):
    return forall(p.allocations.where(efx), mms)
"""


@pytest.mark.parametrize(
    "text",
    [
        PAST,
        "@always(agents=2, items=1, name='in a loop')\ndef f(p): return strategy_proof(greedy(envy), p)",
        "@sometimes(agents=2, items=1)\ndef f(p): return p.value(0, p.items) * 3 == 1",
        "@worst_case(agents=2, items=1, assume=positive, equals=1)\ndef f(p): return price_of(gini, utilitarian, p)",
    ],
)
def test_what_is_found_can_be_pinned(shell, text):
    (found,) = shell.claims("hunt", shell.write(text), "--agents", 2, "--items", "1-4", code=1).values()
    pinned = shell.claims("verify", shell.write(text + "\n" + found["pin"]), "-k", "pinned")
    assert [claim["witness"]["utilities"] for claim in pinned.values()] == [found["witness"]["utilities"]]


def test_it_looks_past_the_claims_sizes(shell):
    found = shell.claims("hunt", shell.write(PAST), code=1)["past"]
    u = naive.table(found["witness"]["utilities"])
    assert (len(u), len(u[0])) == (2, 4) and [2, 3] in found["sizes_proved"]
    assert any(naive.efx(u, a) and not naive.mms(u, a) for a in naive.allocations(u))


def test_a_fruitless_hunt_is_unknown(shell):
    name = shell.write("@always(agents=2, items=1)\ndef exists_(p): return exists(p.allocations, efx)")
    claim = shell.claims("hunt", name, "--agents", 4, "--items", "1,9", "--budget", 3)["exists_"]
    assert claim["verdict"] == "unknown" and [4, 9] in claim["sizes_open"]


@pytest.mark.parametrize(
    "flags",
    [
        ["--agents", "0-2"],
        ["--items", "9-3"],
        ["--items", "1-999"],
        ["--budget", "nan"],
        ["--agents", 9, "--items", 40],
    ],
)
def test_bad_flags(shell, flags):
    assert shell.run("hunt", shell.write(PAST), *flags).returncode == 2


def test_a_grid_keeps_every_order_when_order_matters(crew):
    def never_sorted(p):
        return exists(p.agents, lambda i: p.utility(i, 0) <= p.utility(i, 1))

    claim = always(agents=2, items=2)(never_sorted)
    survey = Survey(question_of(claim, Settings(crew)), claim.sizes, Settings(crew))
    run([Slice(Grids(), 1, 30)], survey, Deadline(60))
    assert survey.witness.utilities == ((1, 0), (1, 0))


def test_the_margin_grows_as_a_statement_nears_failing():
    claim = always(agents=1, items=2)(lambda p: forall(p.items, lambda o: p.utility(0, o) < 10))
    margins = [margin(Kernel(Table.of([[1, x]])), claim.statement, {}) for x in (2, 9, 30)]
    assert margins == pytest.approx([8 / 12, 1 / 19, -1 / 2])


def test_the_searches_load():
    assert all(claim.expect == "unknown" for claim in load([ROOT / "searches"]))


def test_new_runs_and_never_overwrites(shell):
    assert [shell.run(*command).returncode for command in (["new", "a/b.py"], ["verify", "a/b.py"])] == [0, 0]
    name = shell.write("# mine")
    assert shell.run("new", name).returncode == 2 and "# mine" in (shell.folder / name).read_text()


def test_notions_have_sources_and_formulas(shell):
    listed = {entry["name"]: entry for entry in shell.json("notions")["notions"]}
    for name in [*catalog.INDICES, *catalog.WELFARES, *catalog.PROPERTIES]:
        assert listed[name]["source"] and listed[name]["formula"].startswith(f"{name}(a) := ")
