"""Certificates of general proofs and their lemmas."""

import json
from pathlib import Path

import pytest
import samples_in_general as samples
from test_certificate_fields import replayed  # noqa: F401
from test_certificates import cvc5  # noqa: F401
from test_certificates import stored as stored_in_format_1

from checker import ClaimError, always, ef1, envy_free, forall
from checker.engines.budget import GaveUpError
from checker.language.storing import store
from checker.records.certificates import WrongError, read_certificate
from checker.reporting import replays
from checker.reporting.certificates import certificate

# ruff: noqa: F811
STORED = Path(__file__).parent / "certificates" / "format2"
NAMES = [claim.name for claim in samples.__claims__]
EVERYWHERE = [["any", "any"]]


def stored(name):
    return json.loads((STORED / f"{name}.json").read_text())


def labels_only(unchecked):
    return all(field.endswith(("name", "words", "its notions)")) for field in unchecked)


def with_lemma(position, **changes):
    lemmas = stored("chained")["lemmas"]
    lemmas[position] |= changes
    return {"lemmas": lemmas}


def statement(function, assume=None):
    claim = always(agents=1, items=1, assume=assume)(function)
    return store(claim.statement, claim.assumption)


@pytest.mark.parametrize("name", NAMES)
def test_fresh_and_stored_certificates_replay(verdict, replayed, name):
    result = verdict(getattr(samples, name))
    fresh = json.loads(certificate(result))
    assert result.as_expected and fresh["format"] == 2
    assert labels_only(replayed(fresh)) and labels_only(replayed(stored(name)))


def test_a_bounded_claim_keeps_format_1_and_its_general_proof_is_checked(verdict, replayed):
    @always(agents=2, items=[1, 2])
    def bounded(p):
        return forall(p.allocations.where(envy_free), ef1)

    honest = json.loads(certificate(verdict(bounded)))
    assert (honest["format"], honest["proved_in_general"]) == (1, [[2, "any"]]) and labels_only(replayed(honest))
    with pytest.raises(WrongError, match="no witness at 2×3"):
        replayed(honest | {"statement": statement(lambda p: p.m < 3)})


def test_a_general_proof_that_is_only_a_detail_may_go_unchecked(replayed, tmp_path, monkeypatch):
    def give_up(*_):
        raise GaveUpError("stuck")

    monkeypatch.setattr("checker.deciding.methods.AnySize.attempt", give_up)
    unchecked = replayed(stored_in_format_1("holds") | {"proved_in_general": EVERYWHERE})
    shown = replays.render(read_certificate(tmp_path / "one.json"), "confirmed", "", unchecked)
    assert "proved_in_general" in unchecked and "any number" not in shown
    with pytest.raises(GaveUpError):
        replayed(stored("for_all"))


FEW = statement(lambda p: p.m < 3)


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("for_two", {"spans": [[2, "any"], [3, "any"]]}),
        ("for_two", {"spans": EVERYWHERE}),
        ("for_two", {"proved_in_general": []}),
        ("for_two", {"proved_in_general": [[2, "any"], [3, "any"]]}),
        ("for_two", {"sizes": [[3, 1]], "sizes_proved": []}),
        ("for_two", {"sizes": [[2, 1]], "sizes_proved": [[2, 1]], "statement": FEW}),
        ("for_two", {"sizes_empty": [[2, 1]]}),
        ("for_two", {"verdict": "vacuous", "sizes_proved": []}),
        ("past_the_limit", {"statement": FEW}),
        ("few_items", {"verdict": "proved", "witness": None}),
        ("few_items", {"proved_in_general": [[1, "any"]]}),
        ("few_items", {"witness": {"utilities": [["0"] * 3] * 2, "bids": None}}),
        ("nowhere", {"verdict": "proved", "proved_in_general": [[1, "any"]]}),
        ("nowhere", {"sizes_proved": [], "sizes_empty": [], "statement": statement(lambda p: True, lambda p: p.m > 8)}),
        ("chained", {"sizes_proved": [[2, 1]]}),
        ("chained", with_lemma(0, proved_in_general=[[2, "any"], [3, "any"]])),
        ("chained", with_lemma(0, proved_in_general=[], sizes_proved=[[3, 3]])),
        ("chained", with_lemma(1, statement=FEW)),
        ("chained", with_lemma(1, statement=FEW) | {"using": []}),
        # True lemmas that would give the false claim, but for their scope or their assumption.
        ("chained", with_lemma(0, statement=FEW, proved_in_general=[[2, 2]]) | {"statement": FEW}),
        ("chained", with_lemma(0, statement=statement(lambda p: p.m < 3, lambda p: p.m < 2)) | {"statement": FEW}),
        ("share", {"proved_in_general": []}),
    ],
)
def test_a_forgery_is_wrong(replayed, name, changes):
    with pytest.raises(WrongError):
        replayed(stored(name) | changes)


def test_an_upper_bound_that_holds_only_at_the_listed_sizes_is_wrong(replayed):
    claim = samples.worst_case(agents=1, items=1)(lambda p: p.m)
    changes = {"statement": store(claim.statement, None), "sizes": [[1, 1]], "sizes_proved": [[1, 1]]}
    with pytest.raises(WrongError, match="no value is > 1 at 1×2"):
        replayed(stored("share") | changes)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"format": 1}, "needs format 2"),
        ({"spans": [[2, None]]}, "`spans`"),
        ({"spans": [[0, "any"]]}, "start from 1"),
        ({"proved_in_general": None}, "`proved_in_general`"),
        ({"using": [2]}, "earlier lemmas"),
        ({"using": [-1]}, "earlier lemmas"),
        (with_lemma(0, using=[0]), "earlier lemmas"),
        (with_lemma(0, using=[1]), "earlier lemmas"),
        (with_lemma(0, proved_in_general=[]), "proved nowhere"),
        (with_lemma(0, statement=stored_in_format_1("by_algorithm")["statement"]), "algorithm"),
        ({"lemmas": ["trust me", "and me"]}, "in lemma 0"),
    ],
)
def test_an_unreadable_certificate(replayed, changes, cause):
    with pytest.raises(ClaimError, match=cause):
        replayed(stored("chained") | changes)


def test_replay_shows_the_scope_and_the_lemmas_and_lists_what_it_does_not_know(replayed, tmp_path):
    unchecked = replayed(stored("chained") | with_lemma(1, refereed=True))
    assert {"lemmas[1].refereed", "lemmas[0].name"} <= set(unchecked)
    checked = replays.document(read_certificate(tmp_path / "one.json"), "confirmed", "")["checked"]
    assert "any number of items" in checked[0] and checked[-1].endswith("using lemmas 0, 1")
    assert any(line.startswith("lemma 0, statement:") and "proportional" in line for line in checked)
