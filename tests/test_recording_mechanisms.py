"""Certificates and hunt states of claims about every mechanism."""

import json
import shutil
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest
import samples_with_mechanisms as samples
from forging import CHECKED, GAPS, run, table
from test_certificates import cvc5  # noqa: F401
from test_checking_families import TRUE

from checker.deciding.exporting import Exporter
from checker.deciding.hunting import Hunt, widened
from checker.deciding.results import Result
from checker.deciding.settings import Settings
from checker.deciding.verdicts import decide
from checker.engines.budget import GaveUpError
from checker.language.errors import ClaimError, Location
from checker.records import hunt_state
from checker.records.certificates import WrongError, parse_certificate, read_certificate
from checker.records.hunt_state import State
from checker.records.replaying import replay
from checker.records.replaying_proofs import Account
from checker.reporting.certificates import CertificateFolder

HERE = Path(__file__).parent


def stored(name):
    return json.loads((HERE / "certificates" / "mechanisms" / f"{name}.json").read_text())


def replayed(document, settings):
    replay(parse_certificate(json.dumps(document).encode(), Location("it.json")), settings, account := Account())
    return account


@pytest.mark.parametrize(
    ("name", "code"),
    [("auction", CHECKED), ("online_ef1", CHECKED), ("nowhere", CHECKED), ("one_each", GAPS), ("makespan", GAPS)],
)
def test_a_stored_certificate_is_solved_again_only_for_its_gaps(name, code, cvc5, tmp_path):  # noqa: F811
    assert run(stored(name), tmp_path)[0] == code
    account = replayed(stored(name), cvc5)
    assert account.is_in_full == (code == CHECKED) == (not account.solved)


def test_a_fresh_certificate_is_checked_in_full(crew, tmp_path):
    folder, settings = CertificateFolder(tmp_path, [samples.auction]), Settings(crew)
    folder.write(result := folder.certified(decide(samples.auction, settings), settings))
    assert result.still_trusted == () and read_certificate(tmp_path / "auction.json").document["format"] == 3


def test_without_a_proof_the_kernel_judges_the_family(cvc5):  # noqa: F811
    document = stored("online_ef1") | {"proof": None}
    assert replayed(document, cvc5).solved
    for change in ({"tables": document["tables"][1:]}, {"online": False}, {"partial": True}):
        with pytest.raises(GaveUpError, match="does not find"):
            replayed(document | change, cvc5)


def test_without_a_proof_the_kernel_finds_the_limit_of_a_family_in_eps(cvc5):  # noqa: F811
    document = TRUE["limit"]() | {"name": "it", "words": "", "proof": None}
    document |= {key: [] for key in ("spans", "proved_in_general", "lemmas", "using")}
    assert replayed(document, cvc5).solved
    with pytest.raises(GaveUpError, match="does not find"):
        replayed(document | {"lower": "3", "formula": "3 - eps"}, cvc5)


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("one_each", {"sizes": [[2, 1], [2, 2], [2, 3]]}),
        ("one_each", {"verdict": "proved"}),
        ("one_each", {"verdict": "vacuous"}),
        ("online_ef1", {"sizes": [[2, 3]]}),
        ("online_ef1", {"tables": [table([1, "x"], [1, 1])]}),
        ("makespan", {"verdict": "refuted", "lower": "1", "upper": "5/4", "value": None, "attained": None}),
        ("makespan", {"equals": "2"}),
    ],
    ids=str,
)
def test_replay_finds_a_false_certificate_wrong(name, change, cvc5):  # noqa: F811
    with pytest.raises(WrongError):
        replayed(stored(name) | change | {"proof": None}, cvc5)


@pytest.mark.parametrize("change", [{"format": 2}, {"kind": "always"}, {"kind": "always", "format": 2}, {"online": 0}])
def test_replay_refuses_another_format(change, cvc5):  # noqa: F811
    with pytest.raises(ClaimError, match="not a valid certificate"):
        replayed(stored("auction") | change, cvc5)


def test_lean_export_refuses_by_name(crew):
    assert "about every mechanism" in Exporter(Settings(crew)).export(Result(samples.auction, "proved")).why_no_lean


@pytest.fixture
def resumed(crew, tmp_path):
    """What a hunt knows before it does any work, and the function that saves it."""
    shutil.copy(HERE / "states" / "mechanisms.json", path := tmp_path / "state.json")

    def resume(claim, items, **powers):
        claim = widened(replace(claim, demand=replace(claim.demand, **powers)), [2], items)
        record = Hunt(claim, claim.sizes, Settings(crew)).record
        with crew.seat():
            record.save = State(path).resume(record)
        return record

    return resume


def test_a_hunt_resumes_from_its_family_and_its_mechanisms(resumed):
    assert len(resumed(samples.auction, [1, 2]).family.tables) == 3
    assert resumed(samples.online_ef1, [2, 3, 4]).family_size == (2, 3)
    assert resumed(samples.one_each, [1, 2]).has_a_mechanism
    best = resumed(samples.makespan, [1, 2, 3])
    assert best.floor == best.upper == Fraction(3, 2)


def test_other_powers_or_another_scope_start_afresh(resumed):
    for record in (resumed(samples.online_ef1, [1, 2, 3], partial=True), resumed(samples.online_ef1, [1, 3])):
        assert not (record.family or record.possible)
    longer = resumed(samples.makespan, [1, 2, 3, 4])
    assert (longer.floor, longer.upper) == (Fraction(3, 2), float("inf"))


def test_a_stored_family_counts_only_if_it_is_accepted_again(resumed, tmp_path):
    document = json.loads((path := tmp_path / "state.json").read_text())
    for family in (family for record in document["claims"].values() for family in record["families"].values()):
        family["tables"] = family["tables"][:1]
    path.write_text(json.dumps(document | {"checksum": hunt_state._digest(document["claims"])}))
    assert not resumed(samples.auction, [1]).family and resumed(samples.makespan, [2, 3]).floor == 1


def test_two_hunts_keep_each_other_s_positions(resumed):
    first, second = resumed(samples.auction, [2]), resumed(samples.auction, [3])
    for record, name in ((first, "one"), (second, "other")):
        record.positions |= {name: {"grid": 2}, "both": {name: 1}}
        record.save()
    assert resumed(samples.auction, [2]).positions == {"one": {"grid": 2}, "other": {"grid": 2}, "both": {"other": 1}}
