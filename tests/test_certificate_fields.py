"""Every field of a certificate is checked, or listed as unchecked."""

import json

import pytest
from test_certificates import cvc5, stored  # noqa: F401

from checker import eps, sometimes, worst_case
from checker.records.certificates import WrongError, read_certificate
from checker.records.replaying import replay
from checker.reporting import replays
from checker.reporting.certificates import certificate


@pytest.fixture
def replayed(tmp_path, cvc5):  # noqa: F811
    def run(document):
        (tmp_path / "one.json").write_text(json.dumps(document))
        return replay(read_certificate(tmp_path / "one.json"), cvc5)

    return run


def inside(name, key, **changes):
    return {key: stored(name)[key] | changes}


ONES = {"utilities": [["1"], ["1"]], "bids": None}
OPEN = {"verdict": "unknown", "value": None, "attained": None, "equals": None}
UNSTARTED = OPEN | {"lower": None, "upper": "unbounded", "witness": None}
# One item of equal worth to both gives a price of 1, but 2×2 tends to 2.
HALFWAY = OPEN | {"lower": "1", "upper": "2", "witness": ONES}


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("approached", UNSTARTED),
        ("approached", UNSTARTED | {"sizes_empty": [[2, 1], [2, 1]]}),
        ("approached", UNSTARTED | {"sizes_proved": [[2, 1]], "sizes_empty": [[2, 1]]}),
        ("approached", HALFWAY),
        ("approached", inside("approached", "witness", formula="2 - eps")),
        ("approached", inside("approached", "witness", fails_for="0 < ε < 1")),
        ("approached", {"attained_by": stored("approached")["witness"]}),
        ("approached", {"rejected_witness": ONES}),
        ("attained", inside("attained", "witness", formula="1 - eps")),
        ("member", inside("member", "witness", fails_for="0 < ε < 1")),
        ("member", inside("member", "witness", eps=["0", "1"])),
        ("member", {"verdict": "unknown"}),
        ("family", inside("family", "witness", at_eps="1/2")),
        ("family", inside("family", "witness", bids=[["1", "1"], ["1", "1"]])),
        ("fails", inside("fails", "witness", formula="eps")),
        ("holds", {"value": "3"}),
        ("holds", {"rejected_witness": ONES}),
        ("repaired", {"rejected_witness": ONES}),
        ("repaired", {"rejected_witness": "none"}),
        ("repaired", inside("repaired", "rejected_witness", bids=[["1"], ["1"]])),
        ("repaired", inside("repaired", "rejected_witness", fails_for="ε = 1")),
        ("repaired", {"verdict": "unknown", "witness": None, "cases": [ONES], "rejected_witness": ONES}),
    ],
)
def test_an_invented_detail_is_wrong(replayed, name, changes):
    with pytest.raises(WrongError):
        replayed(stored(name) | changes)


@pytest.mark.parametrize("changes", [UNSTARTED, HALFWAY])
def test_an_unfinished_worst_case_that_invents_nothing_is_confirmed(replayed, changes):
    assert "sizes_proved" not in replayed(stored("approached") | changes | {"sizes_proved": []})


def test_the_sizes_of_an_unbounded_worst_case(verdict, replayed):
    @worst_case(agents=1, items=[1, 2, 3, 4], assume=lambda p: p.m > 1)
    def growing(p):  # no problem has one item, two give 0, and more give any value
        return (p.m - 2) * p.utility(0, 0)

    honest = json.loads(certificate(verdict(growing))) | {"sizes_proved": [[1, 1], [1, 2]], "sizes_empty": [[1, 1]]}
    assert honest["value"] == "unbounded" and replayed(honest) == ["name"]
    for proved, empty in [([[1, 3]], []), ([[1, 4]], []), ([[1, 2]], [[1, 2]]), ([[1, 1]], [])]:
        with pytest.raises(WrongError):
            replayed(honest | {"sizes_proved": proved, "sizes_empty": empty})


def test_where_a_rejected_family_fails(verdict, replayed):
    @sometimes(agents=1, items=1, witness=[[eps]], eps=(0, 1))
    def small(p):
        return 2 * p.utility(0, 0) < 1

    honest = json.loads(certificate(verdict(small)))
    assert honest["rejected_witness"]["fails_for"] == "1/2 <= ε < 1" and replayed(honest) == ["name"]
    honest["rejected_witness"]["fails_for"] = "1/4 <= ε < 1"
    with pytest.raises(WrongError, match="1/2 <= ε < 1"):
        replayed(honest)


def test_labels_and_unknown_keys_are_listed(replayed, tmp_path):
    document = stored("member") | inside("member", "witness", note=1) | inside("member", "statement", sound=True)
    document |= {"source": "A paper", "refereed\x1b": None, "cases": [document["cases"][0] | {"by": "me"}]}
    unchecked = replayed(document)
    assert set(unchecked) == {"name", "source", "refereed\x1b", "witness.note", "statement.sound", "cases[0].by"}
    read = read_certificate(tmp_path / "one.json")
    assert replays.document(read, "confirmed", "", unchecked)["unchecked"] == unchecked
    shown = replays.render(read, "confirmed", "", unchecked).partition("not checked: ")[2]
    assert "witness.note" in shown and "\x1b" not in shown
