"""Reading a certificate. Nothing in it is run, and nothing in it is believed until it has been replayed."""

import json
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple, get_args

from checker.language.cases import Case, read_case
from checker.language.claims import VERDICTS, Claim, Kind, read_supremum
from checker.language.errors import ClaimError, Location
from checker.language.exact import exact
from checker.language.families import Entries
from checker.language.files import read_at_most
from checker.language.limits import MAX_CERTIFICATE_BYTES
from checker.language.scope import Size, check_fits, read_counts, smallest_first
from checker.language.storing import restore
from checker.language.tree import NUMBER, TRUTH, mentions

FORMAT = 1


class WrongError(Exception):
    """A certificate states something that is not so."""


class StoredWitness(NamedTuple):
    case: Case
    lies: tuple[Entries, ...]
    at_eps: Fraction | None


@dataclass(frozen=True)
class Certificate:
    claim: Claim
    verdict: str
    proved: tuple[Size, ...]
    empty: tuple[Size, ...]
    document: dict[str, Any]

    def witness(self, key: str = "witness") -> StoredWitness | None:
        """Raises WrongError for a table that is no table of utilities."""
        if (stored := self.document.get(key)) is None:
            return None
        try:
            case = _case(stored)
            further = [
                read_case(stored["utilities"], bids, stored.get("eps")).bids for bids in stored.get("further_bids", [])
            ]
            at_eps = exact(stored["at_eps"]) if "at_eps" in stored else None
        except (ClaimError, TypeError) as error:
            raise WrongError(f"its {key.replace('_', ' ')} is not valid: {getattr(error, 'message', error)}") from None
        return StoredWitness(case, tuple(filter(None, [case.bids, *further])), at_eps)

    def bound(self, key: str) -> Fraction | float | None:
        try:
            return read_supremum(self.document.get(key))
        except ClaimError as error:
            raise WrongError(f"its `{key}` is not valid: {error.message}") from None


def read_certificate(path: Path) -> Certificate:
    where = Location(str(path))
    raw = read_at_most(path, MAX_CERTIFICATE_BYTES)
    try:
        document = json.loads(raw, object_pairs_hook=_without_repeats)
    except (ValueError, RecursionError) as error:
        raise ClaimError(f"not a whole JSON document ({error}); write the certificate again", where) from None
    if not isinstance(document, dict) or "format" not in document or "claims" in document:
        raise ClaimError("not a certificate; write one with checker verify --certificates DIR", where)
    if type(document["format"]) is not int or document["format"] != FORMAT:
        raise ClaimError(f"certificate format {str(document['format'])[:20]} is not known here; upgrade checker", where)
    try:
        return _certificate(document, where)
    except ClaimError as error:
        raise ClaimError(f"not a valid certificate: {error.message}", where) from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(dict(pairs)) < len(pairs):
        raise ValueError("a key is repeated")
    return dict(pairs)


def _field(document: Any, key: str, kind: Any) -> Any:
    if not isinstance(document, dict) or not isinstance(document.get(key), kind):
        raise ClaimError(f"`{key}` is missing or of the wrong type")
    return document.get(key)


def _case(stored: Any) -> Case:
    return read_case(_field(stored, "utilities", list), _field(stored, "bids", list | None), stored.get("eps"))


def _sizes(document: dict[str, Any], key: str) -> tuple[Size, ...]:
    listed = _field(document, key, list)
    if not all(isinstance(size, list) and list(map(type, size)) == [int, int] for size in listed):
        raise ClaimError(f"`{key}` is not a list of [agents, items]")
    return smallest_first(Size(*read_counts("agents", n), *read_counts("items", m)) for n, m in listed)


def _certificate(document: dict[str, Any], where: Location) -> Certificate:
    kind, verdict, sizes = _field(document, "kind", str), _field(document, "verdict", str), _sizes(document, "sizes")
    cases = tuple(map(_case, _field(document, "cases", list)))
    if kind not in get_args(Kind) or verdict not in VERDICTS or not sizes:
        raise ClaimError("its kind, verdict or sizes are none that a claim can have")
    roots = restore(document.get("statement"))
    if (
        len(roots) != 2
        or (statement := roots[0]) is None
        or statement.sort != (NUMBER if kind == "worst_case" else TRUTH)
    ):
        raise ClaimError("the statement does not suit the claim's kind")
    if (assumption := roots[1]) and (assumption.sort != TRUTH or kind == "example"):
        raise ClaimError("the assumption does not suit the claim's kind")
    if len(cases) > {"always": 0, "example": len(cases)}.get(kind, 1) or (kind == "example" and not cases):
        raise ClaimError("the given tables do not suit the claim's kind")
    for root in filter(None, roots):
        check_fits(root, smallest_first([*sizes, *(case.size for case in cases)]))
        if mentions(root, "eps") and not (kind == "example" and all(case.eps for case in cases)):
            raise ClaimError("the statement uses eps without an interval")
    name, words = _field(document, "name", str), _field(document, "words", str)
    claim = Claim(
        name,
        kind,
        words,
        where,
        statement,
        assumption,
        sizes,
        cases,
        verdict,
        None,
        None,
        read_supremum(document.get("equals")),
    )
    return Certificate(claim, verdict, _sizes(document, "sizes_proved"), _sizes(document, "sizes_empty"), document)
