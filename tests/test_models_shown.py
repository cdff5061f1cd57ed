"""Results in every model: as text, as JSON, in certificates and in a hunt's state."""

import json
from pathlib import Path

import pytest
import samples_in_models as samples
from click.testing import CliRunner
from test_certificate_fields import replayed  # noqa: F401
from test_certificates import cvc5  # noqa: F401

from checker import ClaimError, Problem, always, example
from checker.api.decision import Decision
from checker.cli.notions import notions
from checker.deciding.hunting import Hunt, widened
from checker.deciding.settings import Settings
from checker.records.certificates import WrongError
from checker.records.hunt_state import State
from checker.reporting import audit, html, latex, markdown, terminal
from checker.reporting.certificates import certificate

# ruff: noqa: F811
STORED = Path(__file__).parent / "certificates" / "models"


def stored(name):
    return json.loads((STORED / f"{name}.json").read_text())


@pytest.mark.parametrize("claim", samples.__claims__, ids=lambda claim: claim.name)
def test_fresh_and_stored_certificates_replay(verdict, replayed, claim):
    result = verdict(claim)
    fresh = json.loads(certificate(result))
    assert result.as_expected and fresh["format"] == 2
    for document in (fresh, stored(claim.name)):
        assert all(field.endswith(("name", "its notions)", "recorded runs)")) for field in replayed(document))


def witness(name, **changes):
    return name, {"witness": stored(name)["witness"] | changes}


def in_goods(lemma):
    nodes = [[*node[:3], None] if node[0] == "problem" else node for node in lemma["statement"]["nodes"]]
    return lemma | {"statement": lemma["statement"] | {"nodes": nodes}}


@pytest.mark.parametrize(
    ("name", "changes", "complaint"),
    [
        (*witness("one_chore", utilities=[["1"], ["1"]]), "positive entry"),
        (*witness("one_chore", weights=["1", "2"]), "can have no `weights`"),
        (*witness("unequal", weights=["-2", "-1"]), "above 0"),
        (*witness("unequal", weights=["1", "2"]), "witness fails"),
        (*witness("unequal", weights=["2"]), "for each agent"),
        (*witness("unequal", weights=None), "needs a list `weights`"),
        (*witness("given", weights=["2", "1"]), "not those of the claim"),
        (*witness("complements", bundle_values=[["0", "0", "0", "-1"], ["0", "0", "0", "1"]]), "goods cannot be"),
        (*witness("complements", utilities=[["7", "7"], ["7", "7"]]), "single items differ"),
        (*witness("lie", bid_bundle_values=None), "needs a list"),
        ("listed", {"model": {"values": "goods", "additive": True, "weights": None}}, "not the model"),
        ("listed", {"sizes": [[3, 1]], "sizes_proved": [[3, 1]]}, "does not suit"),
        ("with_a_lemma", {"lemmas": list(map(in_goods, stored("with_a_lemma")["lemmas"]))}, "not that of the claim"),
    ],
)
def test_forgeries(replayed, name, changes, complaint):
    with pytest.raises((WrongError, ClaimError), match=complaint):
        replayed(stored(name) | changes)


def test_format_1_has_no_other_model(replayed):
    document = {key: x for key, x in stored("one_chore").items() if key not in ("spans", "lemmas", "using")}
    with pytest.raises(ClaimError, match="needs format 2"):
        replayed(document | {"format": 1})


def test_a_witness_is_shown_with_its_weights_and_by_bundle(verdict):
    result = verdict(samples.given)
    blocks = list(audit.claim_blocks(result))
    for text in (terminal.render(result), html.fragment(blocks), latex.render(blocks), markdown.render(blocks)):
        assert "non-additive goods with weights 1, 2" in text and "the most that it is worth with one item" in text
    lines = [line.split() for line in terminal.render(result).splitlines()]
    assert ["o1", "o2", "o3", "weight", "bundle", "a1", "a2"] in lines
    assert "o1 o2 o3   5    3" in terminal.render(result) and "o1 o3 " not in terminal.render(result).split("Any")[0]
    rows = [[0, 1, 1, 1, 2, 2, 2, 5], [0, 0, 3, 3, 1, 1, 3, 3]]
    assert Decision(result).witness == Problem(rows, additive=False, weights=[1, 2])
    shown = Decision(result).as_dict()["witness"]
    assert shown["utilities"] == [["1", "1", "2"], ["0", "3", "1"]] and shown["weights"] == ["1", "2"]
    assert shown["bundle_values"] == [list(map(str, row)) for row in rows]


def test_an_allocation_is_worth_its_bundles(verdict):
    @example([[0, 1, 1, 7]], additive=False)
    def whole(p):
        return samples.exists(p.allocations, samples.ef1)

    assert "worth 7" in terminal.render(verdict(whole))


@pytest.mark.parametrize("name", ["one_chore", "unequal", "complements", "lie", "surplus"])
def test_a_hunt_resumes_and_its_witness_is_pinned(crew, verdict, tmp_path, name):
    claim, path = getattr(samples, name), tmp_path / "state.json"
    result = Hunt(claim, claim.sizes, Settings(crew, timeout=30)).run(State(path))
    State(path).resume(again := Hunt(claim, claim.sizes, Settings(crew)).record)
    assert (again.best.case if again.optimises else again.witness).utilities == result.witness.utilities


def test_a_hunt_keeps_to_the_sizes_of_the_model():
    assert {size.agents for size in widened(samples.listed, None, None).sizes} == {2}
    with pytest.raises(ClaimError, match="does not suit 3 agents"):
        widened(samples.listed, [3], None)
    bundled = always(agents=1, items=1, additive=False)(lambda p: p.m > 0)
    assert widened(bundled, [1], [16, 17]).sizes == ((1, 16),)
    with pytest.raises(ClaimError, match="limit of 16"):
        widened(bundled, None, [17])


def test_notions_in_a_model():
    def listed(*arguments):
        return json.loads(CliRunner().invoke(notions, [*arguments, "--json"]).output)["notions"]

    assert "entitlement" in listed("ef1", "--weights", "any")[0]["formula"]
    assert "o in a.bundle(i)" in listed("ef1", "--values", "chores")[0]["formula"]
    everything = {entry["name"]: entry for entry in listed("--values", "mixed", "--non-additive")}
    assert everything["gini"]["undefined"] and "subsets" in everything["submodular"]["formula"]
    assert CliRunner().invoke(notions, ["--weights", "0,1"]).exit_code == 2
