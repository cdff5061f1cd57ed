from dataclasses import replace

import pytest

from checker import ef1, efx, envy_free, forall, proportional
from checker.deciding.atlas import chart, implications, meaningful
from checker.deciding.results import Coverage
from checker.deciding.settings import Settings
from checker.language.models import GOODS, Model
from checker.notions.catalog import PROPERTIES
from checker.reporting import atlases


@pytest.fixture
def charted(crew):
    def run(notions, agents, items, engine="auto", timeout=60, model=GOODS):
        return chart(list(notions), implications(notions, agents, items, None, model), Settings(crew, engine, timeout))

    return run


def test_an_atlas_with_a_users_notion(shell):
    name = shell.write("def mine(a): return envy(a) == 0")
    done = shell.run("atlas", "mine", "envy_free", "ef1", "--define", name, "--items", "1-2")
    assert "mine = envy_free" in done.stdout and "mine implies ef1" in done.stdout
    assert "ef1 without mine:" in done.stdout


def test_only_what_holds_for_any_agents_is_marked(charted):
    found = charted({"ef": envy_free, "prop": proportional, "efx": efx}, [2], [1, 2])
    # With two agents, half of everything is at least the other's bundle. With three, a third is not.
    assert found.classes == [("ef", "prop"), ("efx",)]
    assert found.for_any_agents("ef", "prop") and not found.for_any_agents("prop", "ef")
    assert found.through == {("prop", "efx"): "ef"} and not found.for_any_agents("prop", "efx")
    assert "transitivity" in found.results["prop", "efx"].notices[0]
    assert {"  ef = prop", "  ef implies efx *"} <= set(atlases.lines(found, ""))


def test_what_holds_only_at_the_searched_sizes_is_no_arrow(charted):
    found = charted({"ef1": ef1, "few": lambda a: a.problem.m < 9}, [2], [1, 2], timeout=3)
    assert not found.implies("ef1", "few") and found.arrows == []


def test_a_pair_without_a_general_proof_is_open(charted, tmp_path):
    def honest(a):  # true, but about misreports, which no general proof covers
        return forall(a.problem.misreports(0), lambda bids: bids.utility(0, 0) >= 0)

    found = charted({"ef": envy_free, "honest": honest}, [2], [1], timeout=3)
    assert found.pairs("unknown") == [("ef", "honest")] and found.arrows == []
    assert "  ef to honest:  holds at 2 agents with 1 item" in atlases.lines(found, "")
    atlases.draw(found, "", tmp_path / "atlas.svg")
    assert ">open<" in (tmp_path / "atlas.svg").read_text()


def test_what_is_proved_only_where_searched_is_drawn_apart(charted, tmp_path):
    def honest(a):
        return forall(a.problem.misreports(0), lambda bids: bids.utility(0, 0) >= 0)

    found = charted({"ef": envy_free, "honest": honest}, [2], [1], timeout=3)
    assert found.leads == [(("ef",), ("honest",))] and not found.implies("ef", "honest")
    atlases.draw(found, "", tmp_path / "atlas.svg")
    assert "Dotted orange arrows are proved only at the searched sizes" in (tmp_path / "atlas.svg").read_text()
    undecided = replace(found.results["ef", "honest"], coverage=Coverage())
    assert replace(found, results=found.results | {("ef", "honest"): undecided}).leads == []


def test_the_model_decides_the_arrows(charted):
    notions = {"ef": envy_free, "prop": proportional}
    assert charted(notions, [2], [1, 2], model=Model("chores")).classes == [("ef", "prop")]
    # Two items that are worth something only together, one for each: no envy, and no fair share.
    result = charted(notions, [2], [1, 2], model=Model(additive=False)).results["ef", "prop"]
    assert result.verdict == "refuted" and atlases.counterexample(result)[0].split() == ["a", "b", "ab"]


def test_a_borrowed_table_counts_only_where_it_refutes(charted):
    notions = {"all": lambda a: a.problem.m > 0, "few": lambda a: a.problem.m < 5, "most": lambda a: a.problem.m != 5}
    found = charted(notions, [2], range(1, 7))
    sizes = {pair: found.results[pair].witness.size for pair in found.pairs("refuted")}
    assert sizes == {("all", "few"): (2, 5), ("all", "most"): (2, 5), ("most", "few"): (2, 6)}


def test_notions_without_a_meaning_are_left_out():
    assert set(PROPERTIES) - set(meaningful(PROPERTIES, Model(additive=False))) == {"responsive"}


def test_listed_weights_give_the_number_of_agents(shell):
    done = shell.run("atlas", "envy_free", "proportional", "--weights", "1,2")
    assert "at 2 agents" in done.stdout and "envy_free = proportional" in done.stdout


@pytest.mark.parametrize("flags", [["1,0"], ["1,x"], ["1,2", "--agents", "3"]])
def test_bad_weights_are_refused(shell, flags):
    done = shell.run("atlas", "ef1", "efx", "--weights", *flags)
    assert "--weights" in done.stderr and "Traceback" not in done.stderr and not done.stdout


def test_the_long_turn_proves_and_refutes(charted, monkeypatch):
    monkeypatch.setattr("checker.deciding.atlas._WORK_BEFORE_INFERRING", 0.001)
    found = charted({"ef": envy_free, "ef1": ef1, "few": lambda a: a.problem.m < 4}, [2], [1])
    assert found.pairs("proved") == [("ef", "ef1")] and found.results["ef1", "few"].witness.size == (2, 4)


def test_the_exit_code_is_about_the_listed_sizes(shell):
    """No general proof covers misreports. One such notion is proved at each size, and no size of the other is."""
    notions = """
        def honest(a): return forall(a.problem.misreports(0), lambda bids: bids.utility(0, 0) >= 0)
        def irrational(a): return a.problem.utility(0, 0) ** 2 != 2
    """
    flags = ["--define", shell.write(notions), "--agents", 2, "--items", 1, "--timeout", 3]
    settled = shell.run("atlas", "envy_free", "honest", *flags)
    assert settled.returncode == 0 and "envy_free to honest:  holds at 2 agents with 1 item" in settled.stdout
    assert shell.run("atlas", "ef1", "irrational", *flags).returncode == 3
