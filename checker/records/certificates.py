"""Reading a certificate. Nothing in it is run, and nothing in it is believed until it has been replayed."""

import json
import math
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple, get_args

from checker.language.cases import Case
from checker.language.claims import VERDICTS, Claim, Kind, read_supremum
from checker.language.demands import Demand
from checker.language.errors import ClaimError, Location
from checker.language.exact import exact
from checker.language.families import Entries, Entry, read_entry
from checker.language.files import read_at_most
from checker.language.limits import MAX_CERTIFICATE_BYTES
from checker.language.models import GOODS, Model, restore_model
from checker.language.scope import (
    Size,
    Span,
    check_enumerable,
    check_numbered,
    check_table,
    read_counts,
    smallest_first,
)
from checker.language.storing import restore
from checker.language.tree import NUMBER, TRUTH, Node, mentions
from checker.records.tables import read_stored

FORMATS = 1, 2, 3
OF_FORMAT_2 = "spans", "lemmas", "using"
POWERS = "randomized", "online", "partial"
_ABOUT_MECHANISMS = "no_mechanism", "best_possible"  # just these have format 3


class WrongError(Exception):
    """A certificate states something that is not so."""


class StoredWitness(NamedTuple):
    case: Case
    lies: tuple[Entries, ...]
    at_eps: Fraction | None


class StoredFamily(NamedTuple):
    cases: tuple[Case, ...]  # each with the family's interval, if it is in ε
    formula: Entry | None  # its bound in ε


@dataclass(frozen=True)
class Certificate:
    claim: Claim
    verdict: str
    proved: tuple[Size, ...]
    empty: tuple[Size, ...]
    document: dict[str, Any]
    in_general: tuple[Span, ...] = ()
    lemmas: tuple["Certificate", ...] = ()  # all of them, each after those that it uses
    using: tuple[int, ...] = ()  # positions among the lemmas of the whole file

    @property
    def roots(self) -> list[Node]:
        """Those of its claim and its lemmas."""
        return [root for each in (self, *self.lemmas) for root in each.claim.roots]

    def witness(self, key: str = "witness") -> StoredWitness | None:
        """Raises WrongError for a table that is no table of utilities."""
        if (stored := self.document.get(key)) is None:
            return None
        try:
            case, model = _case(stored, self.claim.model), self.claim.model
            listed = stored.get("further_bids", [])
            by_bundle = stored.get("further_bid_bundle_values", [None] * len(listed))
            if len(listed) != len(by_bundle):
                raise ClaimError("`further_bid_bundle_values` needs a table for each of `further_bids`")
            further = [read_stored(stored, model, *bids).bids for bids in zip(listed, by_bundle, strict=True)]
            at_eps = exact(stored["at_eps"]) if "at_eps" in stored else None
        except (ClaimError, TypeError) as error:
            raise WrongError(f"its {key.replace('_', ' ')} is not valid: {getattr(error, 'message', error)}") from None
        return StoredWitness(case, tuple(filter(None, [case.bids, *further])), at_eps)

    def family(self) -> StoredFamily:
        """The tables on which no mechanism exists. Raises WrongError for one that is no table of utilities."""
        eps, formula = self.document.get("eps"), self.document.get("formula")
        try:
            listed = _field(self.document, "tables", list | None) or ()
            cases = tuple(_case({**stored, "eps": eps, "bids": None}, self.claim.model) for stored in listed)
            return StoredFamily(cases, read_entry(formula) if eps and formula else None)
        except (ClaimError, TypeError) as error:
            raise WrongError(f"its family is not valid: {getattr(error, 'message', error)}") from None

    def bound(self, key: str) -> Fraction | float | None:
        try:
            return read_supremum(self.document.get(key))
        except ClaimError as error:
            raise WrongError(f"its `{key}` is not valid: {error.message}") from None

    def general_bound(self) -> Fraction | float:
        """What no value of a worst case exceeds in `in_general`: its upper bound, or without one its lower."""
        return next((x for x in map(self.bound, ("upper", "lower")) if x is not None and x < math.inf), math.inf)


def read_certificate(path: Path) -> Certificate:
    return parse_certificate(read_at_most(path, MAX_CERTIFICATE_BYTES), Location(str(path)))


def parse_certificate(raw: bytes, where: Location) -> Certificate:
    if len(raw) > MAX_CERTIFICATE_BYTES:
        raise ClaimError(f"larger than the limit of {MAX_CERTIFICATE_BYTES:,} bytes for a certificate", where)
    try:
        document = json.loads(raw, object_pairs_hook=_without_repeats)
    except (ValueError, RecursionError) as error:
        raise ClaimError(f"not a whole JSON document ({error}); write the certificate again", where) from None
    if not isinstance(document, dict) or "format" not in document or "claims" in document:
        raise ClaimError("not a certificate; write one with checker verify --certificates DIR", where)
    if type(document["format"]) is not int or document["format"] not in FORMATS:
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


def _case(stored: Any, model: Model) -> Case:
    _field(stored, "utilities", list)
    return read_stored(stored, model, _field(stored, "bids", list | None), stored.get("bid_bundle_values"))


def _model(document: dict[str, Any], statement: Node) -> Model:
    """That of the statement, which is what gets checked. The field only repeats it."""
    model = statement.model or GOODS
    if model != GOODS and document["format"] == 1:
        raise ClaimError("a statement in this model needs format 2")
    if (restore_model(document["model"]) if "model" in document else GOODS) != model:
        raise ClaimError("`model` is not the model of the statement")
    return model


def _sizes(document: dict[str, Any], key: str) -> tuple[Size, ...]:
    listed = _field(document, key, list)
    if not all(isinstance(size, list) and list(map(type, size)) == [int, int] for size in listed):
        raise ClaimError(f"`{key}` is not a list of [agents, items]")
    return smallest_first(Size(*read_counts("agents", n), *read_counts("items", m)) for n, m in listed)


def _spans(document: dict[str, Any], key: str) -> tuple[Span, ...]:
    def count(noun: str, stored: Any) -> int | None:
        return None if stored == "any" else read_counts(noun, stored)[0]

    listed = _field(document, key, list)
    for span in listed:
        if not (isinstance(span, list) and len(span) == 2 and all(x == "any" or type(x) is int for x in span)):
            raise ClaimError(f'`{key}` is not a list of [agents, items], each a number or "any"')
    return tuple(dict.fromkeys(Span(count("agents", n), count("items", m)) for n, m in listed))


def _using(document: dict[str, Any], available: int) -> tuple[int, ...]:
    """Only earlier lemmas are available, so no proof can go in a circle."""
    using = _field(document, "using", list)
    if not all(type(position) is int and 0 <= position < available for position in using):
        raise ClaimError("`using` is not a list of positions of earlier lemmas")
    return tuple(dict.fromkeys(using))


def _lemma(stored: Any, position: int, where: Location, model: Model) -> Certificate:
    """As the certificate of an @always claim whose scope is just where it is said to be proved."""
    try:
        sizes, spans = _sizes(stored, "sizes_proved"), _spans(stored, "proved_in_general")
        statement, assumption = _roots(stored, "always")
        if any(mentions(root, "eps", "algorithm") for root in (statement, assumption) if root):
            raise ClaimError("it uses eps or an algorithm")
        if not (sizes or spans):
            raise ClaimError("it is proved nowhere")
        if (statement.model or GOODS) != model:
            raise ClaimError("the model is not that of the claim")
        for agents, items in (*sizes, *spans):
            model.check_size(agents, items)
        name, using = _field(stored, "name", str), _using(stored, position)
    except ClaimError as error:
        raise ClaimError(f"in lemma {position}, {error.message}") from None
    claim = Claim(name, "always", "", where, statement, assumption, sizes, (), "proved", None)
    return Certificate(claim, "proved", sizes, (), {"format": 2}, spans, (), using)


def _roots(document: dict[str, Any], kind: str) -> tuple[Node, Node | None]:
    roots = restore(document.get("statement"))
    sort = NUMBER if kind in ("worst_case", "best_possible") else TRUTH
    if len(roots) != 2 or (statement := roots[0]) is None or statement.sort != sort:
        raise ClaimError("the statement does not suit the claim's kind")
    if (assumption := roots[1]) and (assumption.sort != TRUTH or kind == "example"):
        raise ClaimError("the assumption does not suit the claim's kind")
    if any(root and mentions(root, "mechanism") for root in roots[kind in _ABOUT_MECHANISMS :]):
        raise ClaimError("an unknown mechanism stands outside the statement of a claim about every mechanism")
    return statement, assumption


def _certificate(document: dict[str, Any], where: Location) -> Certificate:
    kind, verdict, sizes = _field(document, "kind", str), _field(document, "verdict", str), _sizes(document, "sizes")
    is_first = document["format"] == 1
    if is_first and (misplaced := [key for key in OF_FORMAT_2 if key in document]):
        raise ClaimError(f"`{misplaced[0]}` needs format 2")
    general = {key: [] for key in (*OF_FORMAT_2, "proved_in_general")} | document if is_first else document
    spans, in_general = _spans(general, "spans"), _spans(general, "proved_in_general")
    if kind not in get_args(Kind) or verdict not in VERDICTS or not (sizes or spans):
        raise ClaimError("its kind, verdict or sizes are none that a claim can have")
    if (kind in _ABOUT_MECHANISMS) != (document["format"] == 3):
        raise ClaimError("format 3 is for claims about every mechanism, and they need it")
    roots = statement, assumption = _roots(document, kind)
    model = _model(document, statement)
    for agents, items in (*sizes, *spans, *in_general):
        model.check_size(agents, items)
    cases = tuple(_case(stored, model) for stored in _field(document, "cases", list))
    lemmas = tuple(_lemma(stored, k, where, model) for k, stored in enumerate(_field(general, "lemmas", list)))
    if kind == "example" and (spans or in_general or lemmas):
        raise ClaimError("an example has no general proof and no lemmas")
    if len(cases) > {"sometimes": 1, "worst_case": 1, "example": len(cases)}.get(kind, 0) or (
        kind == "example" and not cases
    ):
        raise ClaimError("the given tables do not suit the claim's kind")
    for root in filter(None, roots):
        if is_first:
            given = {case.size for case in cases}
            if others := [size for size in sizes if size not in given]:
                check_enumerable(root, others)
            check_numbered(root, [*sizes, *given])
        for case in cases:  # in format 2 the other sizes may be left to a general proof
            check_table(root, case.utilities)
        if mentions(root, "eps") and not (kind == "example" and all(case.eps for case in cases)):
            raise ClaimError("the statement uses eps without an interval")
    name, words = _field(document, "name", str), _field(document, "words", str)
    claim = Claim(name, kind, words, where, statement, assumption, sizes, cases, verdict, source=None)
    claim = replace(claim, equals=read_supremum(document.get("equals")), spans=spans)
    if kind in _ABOUT_MECHANISMS:
        scope, powers = spans or tuple(Span(*size) for size in sizes), (_field(document, key, bool) for key in POWERS)
        claim = replace(claim, demand=Demand(statement, assumption, scope, *powers))
    proved, empty = _sizes(document, "sizes_proved"), _sizes(document, "sizes_empty")
    return Certificate(claim, verdict, proved, empty, document, in_general, lemmas, _using(general, len(lemmas)))
