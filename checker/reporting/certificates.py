"""Writing certificates: a claim's JSON result, with the statement and scope that `checker replay` needs."""

import json
import re
from collections.abc import Sequence
from itertools import chain, count
from pathlib import Path
from typing import Any

from checker.deciding.results import Result
from checker.language.claims import Claim
from checker.language.errors import ClaimError, Location
from checker.language.exact import Rows
from checker.language.files import write_atomically
from checker.language.models import GOODS
from checker.language.runs import Run
from checker.language.scope import Size, Span
from checker.language.storing import store
from checker.language.tree import PROCEDURAL
from checker.records.certificates import WrongError, parse_certificate
from checker.reporting.documents import case_document, claim_document, extended
from checker.reporting.scopes import as_listed

_INCIDENTAL = frozenset({"file", "line", "seconds", "expected", "remarks", "proved_in_general"}).union(
    {"sizes_open", "sizes_tested", "shapes_ruled_out", "found_in_shape"}
)
_NOT_IN_FORMAT_1 = frozenset({"union", "intersection", "difference", "weight", "entitlement"}).union(
    {"payments", "lotteries", "paid", "outcomes", "heaviest_walk", "position", "pick", "power"}, PROCEDURAL
)


def certificate(result: Result) -> str:
    claim = result.claim
    attained_by = result.supremum.attained_by if result.supremum else None
    runs: dict[str, dict[Rows, Run]] = {}
    for finding in filter(None, [result.witness, result.rejected]):
        for token, records in finding.runs.items():
            runs.setdefault(token, {}).update(records)
    document = {
        "format": 1,
        **{key: value for key, value in claim_document(result).items() if key not in _INCIDENTAL},
        "words": claim.words,
        "sizes": sorted({*claim.sizes, *result.coverage.proved}),
        "cases": [case_document(case, claim.model) for case in claim.cases],
        "equals": extended(claim.equals),
        "attained_by": attained_by and case_document(attained_by.case, claim.model),
        "statement": store(claim.statement, claim.assumption, runs=runs),
    }
    if claim.has_algorithm and result.witness and not claim.is_a_number:
        document |= {"sizes_proved": [], "sizes_empty": []}  # the verdict does not need them, and no replay could
    if claim.spans and claim.is_a_number:
        document |= {"sizes_proved": [], "sizes_empty": []}  # no list of sizes bounds it
    if general := result.coverage.in_general:
        document["proved_in_general"] = as_listed(general)
    lemmas = _Lemmas(result)
    using = lemmas.used_by(result)
    is_newer = claim.model != GOODS or any(node[0] in _NOT_IN_FORMAT_1 for node in document["statement"]["nodes"])
    if claim.spans or using or claim.oversized or is_newer:  # a reader of format 1 would misread or refuse it
        document |= {"format": 2, "proved_in_general": as_listed(general), "spans": as_listed(claim.spans)}
        document |= {"lemmas": lemmas.stored, "using": using}
    else:
        del document["model"]
    return "{\n" + ",\n".join(f" {json.dumps(key)}: {json.dumps(value)}" for key, value in document.items()) + "\n}\n"


class _Lemmas:
    """The lemmas that a result rests on, each once and after those that it uses."""

    def __init__(self, result: Result) -> None:
        self.stored: list[dict[str, Any]] = []
        self._positions: dict[tuple[int, tuple[Span, ...], tuple[Size, ...]], int] = {}
        self._sizes = set(result.claim.sizes)  # a proof at any other single size is of no use to it

    def used_by(self, result: Result) -> list[int]:
        usable = (x for x in result.lemmas if not x.claim.has_algorithm and x.claim.model == result.claim.model)
        for_lemmas = map(self._position, usable)
        return [position for position in for_lemmas if position is not None]

    def _position(self, lemma: Result) -> int | None:
        claim, spans = lemma.claim, lemma.coverage.in_general
        sizes = [x for x in lemma.coverage.proved if x in self._sizes and not any(span.covers(x) for span in spans)]
        key = id(claim), spans, tuple(sizes)
        if (spans or sizes) and key not in self._positions:
            scope = {"sizes_proved": sorted(sizes), "proved_in_general": as_listed(spans), "using": self.used_by(lemma)}
            self._positions[key] = len(self.stored)
            self.stored.append({"name": claim.name, **scope, "statement": store(claim.statement, claim.assumption)})
        return self._positions.get(key)


def file_stems(claims: Sequence[Claim]) -> dict[int, str]:
    """A safe name for each claim's files, by its identity. Claims of one name get their file's name too."""
    stems: dict[int, str] = {}
    taken: set[str] = set()
    for claim in claims:
        shared = sum(other.name == claim.name for other in claims) > 1
        stem = re.sub(r"[^\w-]", "_", f"{Path(claim.where.file).stem}-" * shared + claim.name)[:60]
        candidates = chain([stem], (f"{stem}-{k}" for k in count(2)))
        stems[id(claim)] = next(x for x in candidates if x.casefold() not in taken)
        taken.add(stems[id(claim)].casefold())
    return stems


class CertificateFolder:
    """One file for each claim, named after it."""

    def __init__(self, folder: Path | None, claims: Sequence[Claim]) -> None:
        self.folder, self._names = folder, file_stems(claims)

    def write(self, result: Result) -> None:
        """What is written can be read: a result past one of the limits of `replay` is an error instead."""
        if not self.folder:
            return
        path, text = self.folder / f"{self._names[id(result.claim)]}.json", certificate(result)
        try:
            parse_certificate(text.encode(), Location(str(path))).witness()
        except (ClaimError, WrongError) as error:
            cause = getattr(error, "message", error)
            message = f"{result.claim.name} is {result.verdict}, but replay would refuse its certificate ({cause})"
            raise ClaimError(f"{message}; leave it out with -k, or drop --certificates", result.claim.where) from None
        write_atomically(path, text)
