import pytest

from checker import ef1, efx, envy_free, forall, proportional
from checker.deciding.atlas import chart, implications
from checker.deciding.settings import Settings
from checker.reporting import atlases


@pytest.fixture
def charted(crew):
    def run(notions, agents, items, engine="auto", timeout=60):
        return chart(list(notions), implications(notions, agents, items, None), Settings(crew, engine, timeout))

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
