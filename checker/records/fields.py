"""Which parts of a certificate no replay looks at. Whatever is not known to be checked counts as one."""

from collections.abc import Collection, Iterator
from typing import Any

from checker.language.tree import walk
from checker.notions.namesakes import all_names_are_genuine
from checker.records.certificates import OF_FORMAT_2, POWERS, Certificate

OF_A_WORST_CASE = ("equals", "value", "lower", "upper", "attained", "attained_by")
_OF_A_TABLE = ("utilities", "bids", "eps", "weights", "bundle_values", "bid_bundle_values")
_CHECKED = {
    *("format", "kind", "model", "verdict", "statement", "sizes", "cases", "sizes_proved", "sizes_empty"),
    *("witness", "rejected_witness", *OF_A_WORST_CASE),
    *("proved_in_general", "proof", *OF_FORMAT_2),
}
_OF_A_LEMMA = ("statement", "sizes_proved", "proved_in_general", "using")
_LABELS = ("name", "words", "source")


def never_checked(certificate: Certificate) -> list[str]:
    """As paths, such as "witness.note"."""
    document, claim = certificate.document, certificate.claim
    silent = [key for key in _LABELS if document.get(key) in (None, "")]
    of_mechanisms = [*POWERS, "tables", "has_own_mechanism"] + ["eps", "formula"] * bool(document.get("eps"))
    found = list(_others("", document, _CHECKED.union(silent, of_mechanisms if claim.demand else ())))
    for number, table in enumerate(
        tables if claim.demand and isinstance(tables := document.get("tables"), list) else ()
    ):
        found += _others(f"tables[{number}].", table, ("utilities", "weights", "bundle_values"))
    found += _others("statement.", document["statement"], ("nodes", "roots"))
    for number, case in enumerate(document["cases"]):
        found += _others(f"cases[{number}].", case, _OF_A_TABLE)
    for key in ("witness", "rejected_witness", "attained_by"):
        stored = document.get(key)
        known = [*_OF_A_TABLE, "further_bids", "further_bid_bundle_values", "at_eps", "fails_for", "formula"]
        if claim.is_a_number:  # a value is worked out from the utilities alone
            known = [name for name in known if "bid" not in name or not (isinstance(stored, dict) and stored.get(name))]
        found += _others(f"{key}.", stored, known)
    for number, lemma in enumerate(document.get("lemmas", ())):
        found += _others(f"lemmas[{number}].", lemma, _OF_A_LEMMA)
        found += _others(f"lemmas[{number}].statement.", lemma["statement"], ("nodes", "roots"))
    roots = certificate.roots
    found += ["statement (the names of its notions)"] * (not all_names_are_genuine(*roots))
    has_runs = any(node.op == "algorithm" and node.data.records for node in walk(*roots))
    return found + ["statement (the recorded runs)"] * has_runs


def _others(prefix: str, stored: Any, known: Collection[str]) -> Iterator[str]:
    return (prefix + key for key in (stored if isinstance(stored, dict) else ()) if key not in known)
